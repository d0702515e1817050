"""Estimates for groups too large to solve exactly, by quasi-random importance sampling.

Drawn from the priors, samples would miss the few bad occasions behind a rare error. So half of
them come from the priors tilted by one task's HEP, the task drawn by its mean HEP (after Karp
and Luby, 1983). That bounds the weight of an error, however rare it is. Observed outcomes first
move the priors toward the posterior, by the cross-entropy method (Rubinstein, 1999).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats, Ints, log, shares
from hra.core.errors import LimitExceededError, limit_exceeded
from hra.slim.bn.groups import ERROR, SUCCESS, UNSEEN, Group, Tally

REPLICATES = 32
POINTS = 4096

_TILTED_SHARE = 0.5
# Keeps every allowed rating in the sample, so that none is reported as impossible.
_UNIFORM_SHARE = 0.02
_MOST_ADAPTATIONS = 40
_ADAPTING_SHARE = 0.1
_LEAST_EFFECTIVE_POINTS = 1000

Aim = Callable[[Floats], Floats]
"""From the tasks' HEPs, the log chance of something that the samples should be drawn toward."""


@dataclass(frozen=True)
class Sample:
    points: Ints
    log_weights: Floats
    """Of the prior times the chance of the observed outcomes, over the chance of the draw."""
    heps: Floats
    """[task, point]"""


def replicates(group: Group, random: np.random.Generator) -> list[Tally]:
    """Independent estimates of the group's tally."""
    tallies, log_weights = [], []
    for sample in samples(group, random):
        log_unit = float(sample.log_weights.max())
        weights = np.exp(sample.log_weights - (log_unit if log_unit > -inf else 0)) / POINTS
        heps = sample.heps[group.outcomes == UNSEEN]
        with_error = weights * -np.expm1(_log_successes(heps).sum(axis=0))
        by_slots = [group.by_slot(sample.points, amounts) for amounts in (weights, with_error)]
        tallies.append(
            Tally(
                log_unit, weights.sum(), with_error.sum(), by_slots[0], by_slots[1], heps @ weights
            )
        )
        log_weights.append(sample.log_weights)
    if _effective_points(np.concatenate(log_weights)) < _LEAST_EFFECTIVE_POINTS:
        raise _out_of_reach()
    return tallies


def samples(group: Group, random: np.random.Generator, aim: Aim | None = None) -> Iterator[Sample]:
    cells = len(group.tasks) * sum(map(len, group.allowed))
    if len(group.psfs) > limits.SAMPLED_PSFS or cells > limits.SAMPLED_CELLS:
        raise limit_exceeded(
            f"{len(group.tasks):,} tasks are linked through {len(group.psfs):,} PSFs, too closely "
            f"for an exact answer. Sampling takes at most {limits.SAMPLED_PSFS} PSFs, and "
            f"{limits.SAMPLED_CELLS:,} for the tasks times the ratings of all their PSFs."
        )
    proposal = _Proposal(group, _adapted(group, random, aim), group.tasks[group.outcomes == UNSEEN])
    for _ in range(REPLICATES):
        yield proposal.draw(random)


class _Proposal:
    """A mixture of product distributions: a base, and the base tilted by each of some tasks."""

    def __init__(self, group: Group, base: Floats, tasks: Ints) -> None:
        surface = group.surface
        self._group, self._tasks = group, tasks
        self._log_ratios = log(group.prior) - log(np.where(base > 0, base, 1))
        self._cumulative = []
        self._ln_means = np.zeros(len(tasks))
        for psf, slots in zip(group.psfs, group.allowed, strict=True):
            tilted = base[slots] * np.exp(surface.ln_factors(tasks, psf[None], slots[:, None]))
            self._ln_means += np.log(tilted.sum(axis=1))
            self._cumulative.append(shares(np.vstack([base[slots], tilted])).cumsum(axis=1)[:, :-1])
        self._mixture = np.ones(1)
        if len(tasks):
            means = np.exp(np.minimum(surface.ln_worst[tasks] + self._ln_means, 0))
            self._mixture = np.append(1 - _TILTED_SHARE, _TILTED_SHARE * shares(means))

    def draw(self, random: np.random.Generator) -> Sample:
        from scipy.stats import qmc

        group, surface = self._group, self._group.surface
        first, *uniforms = qmc.Sobol(len(group.psfs) + 1, rng=random).random(POINTS).T
        parts = self._mixture.cumsum()[:-1].searchsorted(first, side="right")
        draws = zip(group.allowed, self._cumulative, uniforms, strict=True)
        points = np.column_stack(
            [slots[(c[parts] <= u[:, None]).sum(axis=1)] for slots, c, u in draws]
        )

        tilts = surface.ln_factors(self._tasks, group.psfs, points)
        tilts -= self._ln_means[:, None]
        density = self._mixture[0] + self._mixture[1:] @ np.exp(tilts, out=tilts)
        heps = surface.heps(group.tasks, group.psfs, points)
        log_weights = self._log_ratios[points].sum(axis=1) - np.log(density)
        log_weights += np.log(heps[group.outcomes == ERROR]).sum(axis=0)
        log_weights += _log_successes(heps[group.outcomes == SUCCESS]).sum(axis=0)
        return Sample(points, log_weights, heps)


def _adapted(group: Group, random: np.random.Generator, aim: Aim | None) -> Floats:
    """For each slot, its chance under a product distribution that is near the posterior."""
    base = _with_every_rating(group, group.prior)
    if aim is None and (group.outcomes == UNSEEN).all():
        return base
    settled = 0
    for _ in range(_MOST_ADAPTATIONS):
        sample = _Proposal(group, base, group.tasks[:0]).draw(random)
        log_weights = sample.log_weights + (aim(sample.heps) if aim else 0)
        if log_weights.max() == -inf:
            if aim:
                break
            # Every draw has a certain error in a task that succeeded. Move toward lower HEPs.
            succeeded = group.tasks[group.outcomes == SUCCESS]
            ln_heps = group.surface.ln_factors(succeeded, group.psfs, sample.points)
            log_weights = -100 * (ln_heps + group.surface.ln_worst[succeeded, None]).max(axis=0)
        # Flatten the weights until enough points count, so that no few of them decide the move.
        power, wanted = 1.0, _ADAPTING_SHARE * np.isfinite(log_weights).sum()
        while _effective_points(power * log_weights) < wanted:
            power *= 0.7
        weights = shares(np.exp(power * (log_weights - log_weights.max())))
        base = _with_every_rating(group, 0.2 * base + 0.8 * group.by_slot(sample.points, weights))
        settled += power == 1 and wanted > _ADAPTING_SHARE * POINTS / 2
        if settled == 3:
            break
    return base


def _with_every_rating(group: Group, chances: Floats) -> Floats:
    mixed = np.zeros_like(chances)
    for slots in group.allowed:
        mixed[slots] = (1 - _UNIFORM_SHARE) * shares(chances[slots]) + _UNIFORM_SHARE / len(slots)
    return mixed


def _log_successes(heps: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log1p(-heps)


def _effective_points(log_weights: Floats) -> float:
    if (top := log_weights.max()) == -inf:
        return 0
    weights = np.exp(log_weights - top)
    return float(weights.sum() ** 2 / (weights @ weights))


def _out_of_reach() -> LimitExceededError:
    return limit_exceeded(
        "This model is too large for an exact answer, and its evidence is impossible or so "
        "improbable that sampling gives no reliable one. Observe fewer tasks, or fix some ratings."
    )
