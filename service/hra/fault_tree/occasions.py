"""Averages a diagram over the ratings of the PSFs that its tasks share."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats, Ints, log
from hra.core.errors import limit_exceeded
from hra.fault_tree.engine.batch import top_chances
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.events import Events
from hra.slim.bn import sampling
from hra.slim.bn.groups import UNSEEN, Group, grid

_POINTS_AT_ONCE = 4096
# In units of one task at one cell of a BN-SLIM sweep.
_WORK_OF_A_NODE, _WORK_OF_A_TASK = 4, 40


@dataclass(frozen=True)
class Estimate:
    """Each list has the value and then, if it was sampled, the value without each replicate."""

    chances: list[float]
    by_slot: list[Floats]
    """The chance of both each rating and the top. Empty without PSFs."""


class Occasions:
    def __init__(self, diagram: Diagram, events: Events) -> None:
        self._diagram, self._events = diagram, events
        self._group: Group | None = None
        tasks = np.flatnonzero(np.isin(events.of_tasks, diagram.events))
        if (surface := events.surface) and len(tasks):
            psfs = np.flatnonzero(surface.weights[tasks].any(axis=0))
            allowed = [
                surface.slots[p].start + surface.prior[surface.slots[p]].nonzero()[0] for p in psfs
            ]
            self._group = Group(
                surface, surface.prior, psfs, allowed, tasks, np.full(len(tasks), UNSEEN)
            )

    @property
    def work(self) -> int:
        if (group := self._group) is None:
            return len(self._diagram.nodes)
        return group.cells * (
            _WORK_OF_A_NODE * len(self._diagram.nodes) + _WORK_OF_A_TASK * len(group.tasks)
        )

    @property
    def can_be_exact(self) -> bool:
        return self.work <= limits.SWEPT_CELLS

    def means(self) -> Floats:
        """The exact chance of each top."""
        if not self.can_be_exact:
            raise limit_exceeded(
                "This needs an exact probability, and the tree's tasks have too many PSFs for one."
            )
        means: Floats = np.minimum(sum(tops @ weights for _, weights, tops in self._blocks()), 1)
        return means

    def estimate(self, seed: int) -> Estimate:
        """Of the first top: exact if that can be, and otherwise sampled."""
        surface, group = self._events.surface, self._group
        if group is None:
            chance = float(self.means()[0])
            return Estimate([chance], [surface.prior * chance] if surface else [])
        if self.can_be_exact:
            parts = [
                group.by_slot(points, weights * tops[0]) for points, weights, tops in self._blocks()
            ]
            versions = [np.sum(parts, axis=0)]
        else:
            parts = []
            for sample in sampling.samples(group, np.random.default_rng(seed), self._log_top):
                weights = np.exp(sample.log_weights + self._log_top(sample.heps)) / sampling.POINTS
                parts.append(group.by_slot(sample.points, weights))
            versions = [
                np.mean(parts, axis=0),
                *(np.sum(parts, axis=0) - parts).clip(0) / (len(parts) - 1),
            ]
        chances = [min(float(version[group.allowed[0]].sum()), 1) for version in versions]
        # The PSFs of no task in the diagram keep their priors.
        outside = np.ones(len(group.prior))
        outside[np.concatenate(group.allowed)] = 0
        return Estimate(
            chances, [v + outside * group.prior * c for v, c in zip(versions, chances, strict=True)]
        )

    def _blocks(self) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Points, their priors, and the tops' chances there."""
        if (group := self._group) is None:
            yield np.empty((1, 0), np.int64), np.ones(1), self._tops(np.empty((0, 1)))
            return
        for start in range(0, group.cells, _POINTS_AT_ONCE):
            points = grid(group.allowed, start, min(start + _POINTS_AT_ONCE, group.cells))
            heps = group.surface.heps(group.tasks, group.psfs, points)
            yield points, group.prior[points].prod(axis=1), self._tops(heps)

    def _tops(self, heps: Floats) -> Floats:
        events = self._events
        varying = events.of_tasks[self._group.tasks] if self._group else events.of_tasks[:0]
        return top_chances(self._diagram, events.occurs, varying, np.ascontiguousarray(heps))

    def _log_top(self, heps: Floats) -> Floats:
        return log(self._tops(heps)[0])
