"""The exact answer for many PSFs of which each task has a few: a junction tree."""

from collections.abc import Sequence
from math import exp, inf

import numpy as np

from hra.core.arrays import Floats
from hra.inference.marginals import Beliefs, Observations, infer
from hra.inference.tables import Tables
from hra.slim.bn.groups import ERROR, SUCCESS, UNSEEN, Group, Tally, grid

# States are numbered as outcomes are: 0 for success, and 1 for an error.
_EITHER = np.array([[[1.0, 0], [0, 1]], [[0, 1], [0, 1]]])


def by_junction_tree(group: Group, order: Sequence[int]) -> Tally:
    """`order` is that of `in_tree_order`."""
    first_task = len(group.psfs)
    network = Tables([()] * first_task, [group.prior[slots] for slots in group.allowed])
    for task, scope in enumerate(group.scopes()):
        allowed = [group.allowed[psf] for psf in scope]
        heps = group.surface.heps(group.tasks[[task]], group.psfs[list(scope)], grid(allowed))
        network.parents.append(scope)
        network.tables.append(np.stack([1 - heps, heps], axis=-1).reshape(*map(len, allowed), 2))

    outcomes = dict(enumerate(group.outcomes.tolist(), first_task))
    seen = {task: outcome for task, outcome in outcomes.items() if outcome != UNSEEN}
    network.parents.append(())
    network.tables.append(np.eye(2)[SUCCESS])
    for task in order:
        if first_task + task not in seen:
            network.parents.append((len(network.tables) - 1, first_task + task))
            network.tables.append(_EITHER)

    def by_slot(beliefs: Beliefs) -> Floats:
        sums = np.zeros(len(group.prior))
        for psf, slots in enumerate(group.allowed if beliefs.marginals else ()):
            sums[slots] = beliefs.marginals[psf]
        return sums

    given = infer(network, Observations(seen))
    if given.log_evidence == -inf:
        return Tally(-inf, 0, 0, by_slot(given), by_slot(given), np.empty(0))
    given_error = infer(network, Observations(seen | {len(network.tables) - 1: ERROR}))
    with_error = exp(given_error.log_evidence - given.log_evidence)
    by_task = np.array([given.marginals[task][ERROR] for task in outcomes if task not in seen])
    return Tally(
        given.log_evidence,
        1,
        with_error,
        by_slot(given),
        with_error * by_slot(given_error),
        by_task,
    )
