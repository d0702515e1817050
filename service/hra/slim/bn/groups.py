"""Tasks that share no uncertain PSF, even through others, are separate problems."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, prod

import numpy as np

from hra.core.arrays import Floats, Ints
from hra.core.graph import inputs_first
from hra.inference.ordering import best_order
from hra.slim.bn.surface import Surface

UNSEEN, SUCCESS, ERROR = -1, 0, 1


@dataclass(frozen=True)
class Group:
    surface: Surface
    prior: Floats
    """For every slot, with any observed rating made certain."""
    psfs: Ints
    allowed: list[Ints]
    """For each of the PSFs, the slots whose prior is not 0."""
    tasks: Ints
    outcomes: Ints
    """For each of the tasks: UNSEEN, SUCCESS or ERROR."""

    @property
    def cells(self) -> int:
        return prod(map(len, self.allowed))

    def scopes(self) -> list[tuple[int, ...]]:
        """For each task, the positions among the group's PSFs of those that bear on it."""
        weights = self.surface.weights[self.tasks][:, self.psfs]
        return [tuple(row.nonzero()[0].tolist()) for row in weights]

    def by_slot(self, points: Ints, amounts: Floats) -> Floats:
        """Each slot's sum of the amounts of the points that hold it."""
        sums = np.bincount(points.ravel(), amounts.repeat(points.shape[1]), len(self.prior))
        return sums.astype(np.float64, copy=False)


@dataclass(frozen=True)
class Tally:
    """Sums over a group's ratings of the prior times the chance of the observed outcomes.

    Every sum is in units of exp(`log_unit`). "An error" is one in any unseen task.
    """

    log_unit: float
    total: float
    with_error: float
    by_slot: Floats
    by_slot_with_error: Floats
    by_task: Floats
    """With an error in each unseen task."""


def pooled(tallies: Sequence[Tally]) -> Tally:
    if len(tallies) == 1:
        return tallies[0]
    log_unit = max(tally.log_unit for tally in tallies)
    if log_unit == -inf:
        return tallies[0]
    factors = np.exp([tally.log_unit - log_unit for tally in tallies])
    names = ("total", "with_error", "by_slot", "by_slot_with_error", "by_task")
    return Tally(
        log_unit, *(factors @ np.array([getattr(t, name) for t in tallies]) for name in names)
    )


def split(surface: Surface, prior: Floats, outcomes: Ints) -> list[Group]:
    allowed = [slots.start + prior[slots].nonzero()[0] for slots in surface.slots]
    bears = surface.weights > 0
    links = bears & np.array([len(slots) > 1 for slots in allowed])
    # The tasks with no uncertain PSF make one group between them, since it has a single cell.
    left = links.any(axis=1)
    members = [] if left.all() else [~left]
    while left.any():
        reached = links[left.argmax()]
        while True:
            tasks = links[:, reached].any(axis=1)
            before, reached = reached, links[tasks].any(axis=0)
            if (before == reached).all():
                break
        members.append(tasks)
        left = left & ~tasks
    groups = []
    for tasks in members:
        psfs = bears[tasks].any(axis=0).nonzero()[0]
        own = [allowed[psf] for psf in psfs]
        groups.append(Group(surface, prior, psfs, own, tasks.nonzero()[0], outcomes[tasks]))
    return groups


def grid(allowed: Sequence[Ints], start: int = 0, stop: int | None = None) -> Ints:
    """A run of the points that combine one slot of each list, the last changing fastest."""
    rest = np.arange(start, prod(map(len, allowed)) if stop is None else stop)
    points = np.empty((len(rest), len(allowed)), dtype=np.int64)
    for column in reversed(range(len(allowed))):
        rest, position = np.divmod(rest, len(allowed[column]))
        points[:, column] = allowed[column][position]
    return points


def in_tree_order(
    scopes: Sequence[tuple[int, ...]], sizes: Sequence[int], ceiling: float
) -> tuple[list[int], float] | None:
    """An order of the tasks in which a chain through them all stays cheap, and the PSFs' cost.

    It walks the tree in which the PSFs are summed out. In the order of the request, the chain that
    makes the total could tie distant PSFs together.
    """
    found = best_order(scopes, sizes, ceiling)
    if found is None:
        return None
    turn = {psf: position for position, psf in enumerate(found[0])}
    # Vertices are the tasks, then a bucket for each PSF in turn, then the root.
    root = len(scopes) + len(turn)
    inputs: list[list[int]] = [[] for _ in range(root + 1)]
    reach = [{turn[psf] for psf in scope} for scope in scopes] + [
        set() for _ in range(len(turn) + 1)
    ]
    for vertex in range(root):
        reach[vertex].discard(vertex - len(scopes))
        bucket = len(scopes) + min(reach[vertex], default=len(turn))
        inputs[bucket].append(vertex)
        reach[bucket] |= reach[vertex]
    return [vertex for vertex in inputs_first(inputs, [root]) if vertex < len(scopes)], found[1]
