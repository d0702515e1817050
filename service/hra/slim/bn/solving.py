"""Chooses how to solve each group, and puts the groups together."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate
from math import inf, log, prod

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats, Ints
from hra.core.errors import LimitExceededError, limit_exceeded
from hra.slim.bn import sampling
from hra.slim.bn.groups import UNSEEN, Group, Tally, in_tree_order, pooled, split
from hra.slim.bn.junction import by_junction_tree
from hra.slim.bn.surface import Surface
from hra.slim.bn.sweep import sweep

# Costs, in units of one task at one cell of a sweep.
_OF_A_SWEPT_CELL = 12
_OF_A_CLIQUE_CELL = 300
_OF_A_TASK_IN_A_TREE = 2_000_000


@dataclass(frozen=True)
class Solution:
    """What follows from priors and observed outcomes. "An error" is one in an unseen task."""

    log_evidence: float
    error: float
    heps: Floats
    """For each task. An observed one has 0 or 1."""
    by_slot: Floats
    by_slot_with_error: Floats
    """The chance of both the rating and an error."""


def solve(
    surface: Surface, prior: Floats, outcomes: Ints, method: str, seed: int
) -> list[Solution]:
    """The solution and, if it was sampled, the solution without each replicate in turn.

    Impossible outcomes have no solution.
    """
    groups = split(surface, prior, outcomes)
    random = np.random.default_rng(seed) if method != "exact" else None
    tallies = [_tallies(group, method, random) for group in groups]
    if any(versions[0].total == 0 for versions in tallies):
        return []
    return [
        _combined(
            groups, [versions[min(version, len(versions) - 1)] for versions in tallies], outcomes
        )
        for version in range(max(map(len, tallies)))
    ]


def solve_priors(surface: Surface, method: str, seed: int) -> list[Solution]:
    solutions = solve(surface, surface.prior, np.full(len(surface.weights), UNSEEN), method, seed)
    exact = surface.product_form_heps()
    return [replace(each, heps=np.where(np.isnan(exact), each.heps, exact)) for each in solutions]


def work_to_solve(surface: Surface) -> float:
    """Roughly, and as if every group that is too large to sweep had a junction tree."""
    work = 0
    for group in split(surface, surface.prior, np.full(len(surface.weights), UNSEEN)):
        by_sweep = group.cells * (len(group.tasks) + _OF_A_SWEPT_CELL)
        cells = sum(prod(len(group.allowed[psf]) for psf in scope) for scope in group.scopes())
        work += min(
            by_sweep, len(group.tasks) * _OF_A_TASK_IN_A_TREE + 2 * cells * _OF_A_CLIQUE_CELL
        )
    return work


def _tallies(group: Group, method: str, random: np.random.Generator | None) -> list[Tally]:
    if (method != "sampled" or group.cells == 1) and (exact := _exactly(group)):
        return [exact]
    if random is None:
        raise limit_exceeded(
            f"{len(group.tasks):,} tasks are linked through {len(group.psfs):,} PSFs, too closely "
            'for the exact answer that "method", "uncertainty" or "improvements" asks for.'
        )
    replicates = sampling.replicates(group, random)
    subsets = [replicates, *(replicates[:i] + replicates[i + 1 :] for i in range(len(replicates)))]
    return [_mean(subset) for subset in subsets]


def _mean(replicates: Sequence[Tally]) -> Tally:
    total = pooled(replicates)
    return replace(total, log_unit=total.log_unit - log(len(replicates)))


def _exactly(group: Group) -> Tally | None:
    sweep_cost = group.cells * (len(group.tasks) + _OF_A_SWEPT_CELL)
    can_sweep = sweep_cost <= limits.SWEPT_CELLS
    room = (sweep_cost if can_sweep else inf) - len(group.tasks) * _OF_A_TASK_IN_A_TREE
    if room > 0:
        scopes, sizes = group.scopes(), [len(slots) for slots in group.allowed]
        cells = 2 * sum(prod(sizes[psf] for psf in scope) for scope in scopes)
        ceiling = (
            min(room / _OF_A_CLIQUE_CELL - cells, limits.INFERENCE_CELLS) if cells < 1e18 else 0
        )
        if cells <= limits.TABLE_CELLS // 2 and (found := in_tree_order(scopes, sizes, ceiling)):
            with suppress(LimitExceededError):
                return by_junction_tree(group, found[0])
    return sweep(group) if can_sweep else None


def _combined(groups: list[Group], tallies: list[Tally], outcomes: Ints) -> Solution:
    errors = [min(tally.with_error / tally.total, 1) for tally in tallies]
    before, after = _running_errors(errors), _running_errors(errors[::-1])[::-1]
    prior, heps, log_evidence = groups[0].prior, outcomes.astype(np.float64), 0.0
    by_slot, by_slot_with_error = prior.copy(), prior * before[-1]
    for index, (group, tally) in enumerate(zip(groups, tallies, strict=True)):
        unseen = group.outcomes == UNSEEN
        heps[group.tasks[unseen]] = np.minimum(tally.by_task / tally.total, 1)
        if not unseen.all():
            log_evidence += tally.log_unit + log(tally.total)
        elsewhere = before[index] + after[index + 1] * (1 - before[index])
        own = np.concatenate(group.allowed)
        by_slot[own] = alone = tally.by_slot[own] / tally.total
        with_own_error = tally.by_slot_with_error[own] / tally.total
        by_slot_with_error[own] = with_own_error * (1 - elsewhere) + alone * elsewhere
    return Solution(log_evidence, before[-1], heps, by_slot, by_slot_with_error)


def _running_errors(errors: list[float]) -> list[float]:
    """The chance of an error in the first 0, 1, 2, ... of some independent groups."""
    return list(accumulate(errors, lambda q, error: q + error * (1 - q), initial=0.0))
