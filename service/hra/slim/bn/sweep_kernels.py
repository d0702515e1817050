"""The inner loops of a sweep.

A block of the grid has a row for each point of the outer PSFs, and a column for each point of
the inner ones. `outer` is [task, row] and `inner` is [task, column]. Their product is the task's
HEP or, if there is a `lookup` table, their sum is its position there.
"""

import numpy as np

from hra.core.arrays import Floats, Ints
from hra.core.compiled import vectorised
from hra.slim.bn.groups import ERROR
from hra.slim.bn.surface import CERTAIN


@vectorised
def _fill_heps(heps: Floats, outer: float, inner: Floats, lookup: Floats) -> None:
    if len(lookup):
        for column in range(len(heps)):
            hep = lookup[int(outer + inner[column])]
            heps[column] = hep if hep <= CERTAIN else 1.0
    else:
        for column in range(len(heps)):
            hep = outer * inner[column]
            heps[column] = hep if hep <= CERTAIN else 1.0


@vectorised
def any_error(
    outer: Floats, inner: Floats, lookup: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """[row, column]: the chance of an error in any task. And each task's weighted sum of HEPs."""
    chances, sums = np.zeros_like(weights), np.zeros(len(inner))
    heps = np.empty(inner.shape[1])
    for row in range(len(weights)):
        chance, weight = chances[row], weights[row]
        for task in range(len(inner)):
            _fill_heps(heps, outer[task, row], inner[task], lookup)
            total = 0.0
            for column in range(len(heps)):
                # 1 - (1 - q)(1 - h) would lose the digits of rare errors.
                chance[column] += heps[column] * (1 - chance[column])
                total += heps[column] * weight[column]
            sums[task] += total
    return chances, sums


@vectorised
def log_likelihoods(
    outer: Floats, inner: Floats, lookup: Floats, outcomes: Ints, least: Floats
) -> Floats:
    """[row, column]: the log of the chance of the outcomes. `least` bounds each task's factor."""
    logs = np.zeros((outer.shape[1], inner.shape[1]))
    heps, product = np.empty(inner.shape[1]), np.ones(inner.shape[1])
    for row in range(len(logs)):
        bound = 1.0
        for task in range(len(inner)):
            _fill_heps(heps, outer[task, row], inner[task], lookup)
            failed = outcomes[task] == ERROR
            for column in range(len(heps)):
                product[column] *= heps[column] if failed else 1 - heps[column]
            # Logarithms are slow, so take them only before the product could underflow.
            bound *= least[task]
            if bound < 1e-150 or task == len(inner) - 1:
                for column in range(len(heps)):
                    logs[row, column] += np.log(product[column])
                    product[column] = 1.0
                bound = 1.0
    return logs
