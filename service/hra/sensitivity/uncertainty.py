"""The spread of a result when its inputs are in doubt."""

from collections.abc import Sequence
from math import log, sqrt
from statistics import NormalDist
from typing import Annotated

import numpy as np
from pydantic import Field, StrictBool

from hra.core import limits
from hra.core.arrays import ROUNDING, Floats, Ints, shares
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.core.request import Input
from hra.core.schema import Identified, Model, Seed

ErrorFactor = Annotated[float, Field(strict=True, ge=1, le=1000)]


class Uncertainty(Input):
    """Asks for the spread of the result. Anchors and events carry their own distributions."""

    samples: Annotated[int, Field(strict=True, ge=100, le=limits.SAMPLES)] = 1000
    """How many times to draw the inputs and compute the result."""
    seed: Seed = 0
    """The seed of the draws."""
    resample_experts: StrictBool = True
    """Draw each panel of experts anew from its own members, with replacement."""
    weight_error_factor: ErrorFactor = 1.0
    """Multiply each weight by a lognormal whose 95th percentile is this many times its median."""


class Spread(Model):
    """A probability's distribution over the draws."""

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


class Draws:
    """The random parts of one analysis. Every array has the draw as its first axis."""

    def __init__(self, uncertainty: Uncertainty, values_in_a_draw: int) -> None:
        require_room_to_draw(uncertainty, values_in_a_draw)
        self.count, self.asked = uncertainty.samples, uncertainty
        self.random = np.random.default_rng(uncertainty.seed)
        self._panels: dict[tuple[str, ...], Ints] = {}

    def lognormal(self, error_factor: float, *shape: int) -> Floats:
        """Factors with a mean of 1."""
        sigma = log_deviation(error_factor)
        return self.random.lognormal(-(sigma**2) / 2, sigma, (self.count, *shape))

    def weights(self, weights: Floats) -> Floats:
        """Noisy copies of some weights, which may have a draw axis already or be [1, ...]."""
        return shares(weights * self.lognormal(self.asked.weight_error_factor, *weights.shape[1:]))

    def panel(self, members: Sequence[str] | int) -> Ints:
        """How often each expert is drawn. The same names, or unnamed size, share one draw."""
        names = [f"\0{i}" for i in range(members)] if isinstance(members, int) else members
        key = tuple(sorted(names))
        if not self.asked.resample_experts:
            return np.ones((self.count, len(key)), np.int64)
        if key not in self._panels:
            self._panels[key] = self.random.multinomial(
                len(key), [1 / len(key)] * len(key), self.count
            )
        columns = {name: column for column, name in enumerate(key)}
        return self._panels[key][:, [columns[name] for name in names]]


def require_room_to_draw(uncertainty: Uncertainty, values_in_a_draw: int) -> None:
    if uncertainty.samples * values_in_a_draw > limits.DRAWN_VALUES:
        message = f'This would draw over {limits.DRAWN_VALUES:,} values. Lower "samples".'
        raise limit_exceeded(message)


def log_deviation(error_factor: float, level: float = 0.95) -> float:
    return log(error_factor) / NormalDist().inv_cdf(level)


def summarise(
    totals: Floats, tasks: Sequence[Identified], heps: Floats, findings: Findings
) -> UncertaintyResult:
    """`heps` is [draw, task]."""
    if (
        np.ptp(totals) <= ROUNDING * totals.max()
        and (np.ptp(heps, axis=0) <= ROUNDING * heps[0]).all()
    ):
        findings.warn("nothing_uncertain", "No input varies, so the spread of 0 says nothing.")
    is_worst = heps >= heps.max(axis=1, keepdims=True, initial=0) * (1 - ROUNDING)
    chances = (is_worst / is_worst.sum(axis=1, keepdims=True).clip(1)).mean(axis=0).tolist()
    total, *spreads = _spreads(np.column_stack([totals, heps]))
    return UncertaintyResult(
        samples=len(totals),
        total=total,
        tasks=[
            TaskSpread(id=task.id, name=task.name, chance_worst=chance, **dict(spread))
            for task, chance, spread in zip(tasks, chances, spreads, strict=True)
        ],
    )


def _spreads(values: Floats) -> list[Spread]:
    errors = values.std(axis=0, ddof=1) / sqrt(len(values))
    rows = np.vstack([values.mean(axis=0), errors, np.percentile(values, [5, 50, 95], axis=0)]).T
    return [Spread(**dict(zip(Spread.model_fields, row, strict=True))) for row in rows.tolist()]
