"""The exact answer for tasks that share most PSFs: visit every combination, a block at a time."""

from math import inf

import numpy as np

from hra.core.arrays import Floats, Ints
from hra.slim.bn.groups import ERROR, UNSEEN, Group, Tally, grid, pooled
from hra.slim.bn.surface import CERTAIN

# A row stays in the processor's first cache, and a block in its second.
_MOST_COLUMNS = 1024
_CELLS_IN_A_BLOCK = 1 << 16
_TALLIES_KEPT = 64


def sweep(group: Group) -> Tally:
    from hra.slim.bn import sweep_kernels as kernels

    split, columns = _inner_psfs(group)
    rows = group.cells // columns
    seen = group.outcomes != UNSEEN
    unseen = ~seen
    lookup = group.surface.lookup.heps if group.surface.lookup else np.empty(0)
    inner_points = grid(group.allowed[split:])
    inner = _coordinates(group, group.psfs[split:], inner_points, with_base=False)
    inner_seen, inner_unseen = inner[seen], inner[unseen]
    log_inner_prior = np.log(group.prior[inner_points]).sum(axis=1)
    least = _least_factors(group)[seen] if len(inner_seen) else np.empty(0)

    tallies: list[Tally] = []
    step = max(_CELLS_IN_A_BLOCK // max(columns, len(group.tasks)), 1)
    for start in range(0, rows, step):
        points = grid(group.allowed[:split], start, min(start + step, rows))
        outer = _coordinates(group, group.psfs[:split], points, with_base=True)
        log_prior = np.log(group.prior[points]).sum(axis=1)
        if len(inner_seen):
            logs = kernels.log_likelihoods(
                outer[seen], inner_seen, lookup, group.outcomes[seen], least
            )
            logs += log_prior[:, None] + log_inner_prior
            log_unit = float(logs.max())
            weights = np.exp(logs - (log_unit if log_unit > -inf else 0))
        else:
            log_unit = float(log_prior.max())
            weights = np.multiply.outer(np.exp(log_prior - log_unit), np.exp(log_inner_prior))
        with_error, by_task = kernels.any_error(outer[unseen], inner_unseen, lookup, weights)
        with_error *= weights
        totals, by_slots = [], []
        for block in (weights, with_error):
            by_row = block.sum(axis=1)
            totals.append(float(by_row.sum()))
            by_slots.append(
                group.by_slot(points, by_row) + group.by_slot(inner_points, block.sum(axis=0))
            )
        tallies.append(Tally(log_unit, totals[0], totals[1], by_slots[0], by_slots[1], by_task))
        if len(tallies) == _TALLIES_KEPT:
            tallies = [pooled(tallies)]
    return pooled(tallies)


def _inner_psfs(group: Group) -> tuple[int, int]:
    """Where the inner PSFs begin among the group's, and how many points they have."""
    split, columns = len(group.allowed), 1
    while split and columns * len(group.allowed[split - 1]) <= _MOST_COLUMNS:
        split -= 1
        columns *= len(group.allowed[split])
    return split, columns


def _coordinates(group: Group, psfs: Ints, points: Ints, *, with_base: bool) -> Floats:
    surface, tasks = group.surface, group.tasks
    if surface.lookup:
        base = surface.lookup.starts[tasks, None] if with_base else 0
        coordinates: Floats = surface.positions(tasks, psfs, points) + base
        return coordinates
    base = surface.ln_worst[tasks, None] if with_base else 0
    factors: Floats = np.exp(surface.ln_factors(tasks, psfs, points) + base)
    return factors


def _least_factors(group: Group) -> Floats:
    """For each task, a bound below which the chance of its outcome can only be 0."""
    surface, tasks = group.surface, group.tasks
    if surface.lookup:
        heps = [surface.lookup.tasks[task].heps for task in tasks]
        lowest, highest = np.array([[some.min(), some.max()] for some in heps]).T
    else:
        best = [slots[np.abs(surface.gaps[slots]).argmax()] for slots in group.allowed]
        lowest = surface.heps(tasks, group.psfs, np.array([best]))[:, 0]
        highest = np.exp(surface.ln_worst[tasks])
    least: Floats = np.where(group.outcomes == ERROR, lowest, np.maximum(1 - highest, 1 - CERTAIN))
    return least
