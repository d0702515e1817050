"""The spread of a result when its inputs are in doubt."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from math import log, sqrt
from statistics import NormalDist
from typing import Annotated

import numpy as np
from pydantic import Field, StrictBool

from hra.core import limits
from hra.core.arrays import ROUNDING, Bools, Floats, Ints, shares
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.core.graph import ancestry
from hra.core.request import Input
from hra.core.schema import Identified, Model, Seed

LEAST_SAMPLES = 100
ErrorFactor = Annotated[float, Field(strict=True, ge=1, le=1000)]

SMALL_PANEL = 10


class Uncertainty(Input):
    """Asks for the spread of the result. Anchors and events carry their own distributions."""

    samples: Annotated[int, Field(strict=True, ge=LEAST_SAMPLES, le=limits.SAMPLES)] = 1000
    """How many times to draw the inputs and compute the result."""
    seed: Seed = 0
    """The seed of the draws."""
    resample_experts: StrictBool = True
    """Draw each panel of experts anew from its own members, with replacement."""
    weight_error_factor: ErrorFactor = 1.0
    """Multiply each weight by a lognormal whose 95th percentile is this many times its median."""


class Spread(Model):
    """A figure's distribution over the draws."""

    mean: float
    """The mean."""
    standard_error: float
    """Of the mean, from the number of draws."""
    p5: float
    """The 5th percentile."""
    p50: float
    """The median."""
    p95: float
    """The 95th percentile."""


class TaskSpread(Spread, Identified):
    """A task's HEP over the draws."""

    chance_worst: float
    """The share of draws in which it has the highest HEP. Ties split a draw."""


class UncertaintyResult(Model):
    """How sure the result is, before any evidence."""

    samples: int
    """The number of draws."""
    total: Spread
    """Of the total HEP, or of the top event's probability."""
    tasks: list[TaskSpread]
    """Of each task's HEP."""
    fixed: list[str]
    """What did not vary, so that the spread leaves out any doubt about it.

    For a fault tree, the ids of events. Otherwise the kinds of input: `ratings` (in BN-SLIM,
    `priors`), `weights` and `calibration`.
    """


class Draws:
    """The random parts of one analysis. Every array has the draw as its first axis."""

    def __init__(
        self,
        uncertainty: Uncertainty,
        values_in_a_draw: int,
        panels: Iterable[Collection[str]] = (),
    ) -> None:
        """`panels` are the groups of named experts that `panel` will be asked for."""
        require_room_to_draw(uncertainty, values_in_a_draw)
        self.count, self.asked = uncertainty.samples, uncertainty
        self.random = np.random.default_rng(uncertainty.seed)
        self.smallest_panel: int | None = None
        """Of those that were resampled."""
        self._circles = _circles(panels)
        self._counts: dict[tuple[str, ...], Ints] = {}

    def lognormal(self, error_factor: float, *shape: int) -> Floats:
        """Factors with a mean of 1."""
        sigma = log_deviation(error_factor)
        return self.random.lognormal(-(sigma**2) / 2, sigma, (self.count, *shape))

    def weights(self, weights: Floats) -> Floats:
        """Noisy copies of some weights, which may have a draw axis already or be [1, ...]."""
        return shares(weights * self.lognormal(self.asked.weight_error_factor, *weights.shape[1:]))

    def panel(self, members: Sequence[str] | int) -> Ints:
        """How often each expert is drawn. Where none of them is, each counts once.

        Panels that have an expert in common share one draw, as do unnamed ones of one size.
        """
        names = [f"\0{i}" for i in range(members)] if isinstance(members, int) else members
        if not self.asked.resample_experts:
            return np.ones((self.count, len(names)), np.int64)
        self.note_panel(len(names))
        circle = self._circles.get(names[0]) or tuple(sorted(names))
        if circle not in self._counts:
            size = len(circle)
            self._counts[circle] = self.random.multinomial(size, [1 / size] * size, self.count)
        counts = self._counts[circle][:, [bisect_left(circle, name) for name in names]]
        if len(names) < len(circle):
            counts[~counts.any(axis=1)] = 1
        return counts

    def note_panel(self, size: int) -> None:
        self.smallest_panel = min(size, self.smallest_panel or size)


def _circles(panels: Iterable[Collection[str]]) -> dict[str, tuple[str, ...]]:
    """For each expert, all those who are linked to them through shared panels, in order."""
    neighbours: dict[str, set[str]] = {}
    for first, *others in panels:
        neighbours.setdefault(first, set()).update(others)
        for other in others:
            neighbours.setdefault(other, set()).add(first)
    names = sorted(neighbours)
    links = [[bisect_left(names, other) for other in neighbours[name]] for name in names]
    circles: dict[str, tuple[str, ...]] = {}
    for number, name in enumerate(names):
        if name not in circles:
            circle = tuple(names[member] for member in sorted(ancestry(links, [number])))
            circles |= dict.fromkeys(circle, circle)
    return circles


def varies(values: Floats) -> Bools:
    """Along the first axis, by more than rounding."""
    return np.asarray(np.ptp(values, axis=0) > ROUNDING * np.abs(values).max(axis=0))


def require_room_to_draw(uncertainty: Uncertainty, values_in_a_draw: int) -> None:
    if uncertainty.samples * values_in_a_draw > limits.DRAWN_VALUES:
        message = f'This would draw over {limits.DRAWN_VALUES:,} values. Lower "samples".'
        raise limit_exceeded(message)


def log_deviation(error_factor: float, level: float = 0.95) -> float:
    return log(error_factor) / NormalDist().inv_cdf(level)


def summarise(
    draws: Draws,
    totals: Floats,
    tasks: Sequence[Identified],
    heps: Floats,
    fixed: list[str],
    findings: Findings,
) -> UncertaintyResult:
    """`heps` is [draw, task]."""
    warn_of_narrow_spread(draws, np.column_stack([totals, heps]), findings)
    is_worst = heps >= heps.max(axis=1, keepdims=True, initial=0) * (1 - ROUNDING)
    chances = (is_worst / is_worst.sum(axis=1, keepdims=True).clip(1)).mean(axis=0).tolist()
    total, *spreads = spreads_of(np.column_stack([totals, heps]))
    return UncertaintyResult(
        samples=len(totals),
        total=total,
        fixed=fixed,
        tasks=[
            TaskSpread(id=task.id, name=task.name, chance_worst=chance, **dict(spread))
            for task, chance, spread in zip(tasks, chances, spreads, strict=True)
        ],
    )


def warn_of_narrow_spread(draws: Draws, values: Floats, findings: Findings) -> None:
    """`values` is [draw, figure]."""
    if not varies(values).any():
        findings.warn("nothing_uncertain", "No input varies, so the spread of 0 says nothing.")
    if (size := draws.smallest_panel) and size < SMALL_PANEL:
        findings.warn(
            "small_panel",
            f"Some input rests on a panel of only {size}. With under {SMALL_PANEL} experts the "
            "spread is too narrow: with 5, a 90% interval covers the truth about 79% of the time.",
        )


def spreads_of(values: Floats) -> list[Spread]:
    """Of each column."""
    errors = values.std(axis=0, ddof=1) / sqrt(len(values))
    rows = np.vstack([values.mean(axis=0), errors, np.percentile(values, [5, 50, 95], axis=0)]).T
    return [Spread(**dict(zip(Spread.model_fields, row, strict=True))) for row in rows.tolist()]
