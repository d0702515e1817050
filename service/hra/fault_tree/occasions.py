"""Averages a circuit over the ratings of the PSFs that its tasks share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats, Ints, log
from hra.core.errors import limit_exceeded
from hra.fault_tree.engine.circuit import Circuit
from hra.fault_tree.engine.engines import Engine
from hra.fault_tree.engine.solver import Solver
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


def exact_chances(
    circuit: Circuit, tops: Sequence[int], events: Events, steps: int | None = None
) -> list[float]:
    """Of any functions of the events, under all their dependence."""
    if not tops:
        return []
    return list(Occasions(Solver(circuit, tops, steps), events).means().tolist())


class Occasions:
    def __init__(self, solver: Solver, events: Events, *, every_task: bool = False) -> None:
        """Unless `every_task` is asked for, only the tasks that lead to a top vary."""
        self._solver, self._events = solver, events
        self._group: Group | None = None
        if (surface := events.surface) is None:
            return
        if len(tasks := np.flatnonzero(np.isin(events.of_tasks, solver.events) | every_task)):
            psfs = np.flatnonzero(surface.weights[tasks].any(axis=0))
            allowed = [surface.allowed(psf) for psf in psfs.tolist()]
            self._group = Group(
                surface, surface.prior, psfs, allowed, tasks, np.full(len(tasks), UNSEEN)
            )

    @property
    def cells(self) -> int:
        return self._group.cells if self._group else 1

    @property
    def varying(self) -> Ints:
        return self._events.of_tasks[self._group.tasks if self._group else slice(0)]

    @cached_property
    def _engine(self) -> Engine:
        events, cases = self._events, min(self.cells, limits.SWEPT_CELLS // _WORK_OF_A_TASK)
        return self._solver.engine(events.occurs, events.absent, self.varying.tolist(), cases)

    @property
    def work(self) -> int:
        if (group := self._group) is None:
            return self._engine.size
        return group.cells * (
            _WORK_OF_A_NODE * self._engine.size + _WORK_OF_A_TASK * len(group.tasks)
        )

    @property
    def can_be_exact(self) -> bool:
        return self.work <= limits.SWEPT_CELLS

    def means(self) -> Floats:
        """The exact chance of each top."""
        if self._group is None:
            return self._engine.chances(self._events.occurs, self._events.absent)
        if not self.can_be_exact:
            raise limit_exceeded(
                "This needs an exact probability, and the tree's tasks have too many PSFs for one."
            )
        blocks = self._blocks(self._group)
        means: Floats = np.minimum(sum(tops @ weights for _, weights, tops in blocks), 1)
        return means

    def estimate(self, seed: int) -> Estimate:
        """Of the first top: exact if that can be, and otherwise sampled."""
        surface, group = self._events.surface, self._group
        if group is None:
            chance = float(self.means()[0])
            return Estimate([chance], [surface.prior * chance] if surface else [])
        if self.can_be_exact:
            parts = [
                group.by_slot(points, weights * tops[0])
                for points, weights, tops in self._blocks(group)
            ]
            versions = [np.sum(parts, axis=0)]
        else:
            parts = []
            for sample in sampling.samples(group, np.random.default_rng(seed), self._log_top):
                ln_top = log(self._tops_at(group, sample.points)[0])
                weights = np.exp(sample.log_weights + ln_top) / sampling.POINTS
                parts.append(group.by_slot(sample.points, weights))
            versions = [
                np.mean(parts, axis=0),
                *(np.sum(parts, axis=0) - parts).clip(0) / (len(parts) - 1),
            ]
        chances = [min(float(version[group.allowed[0]].sum()), 1) for version in versions]
        # The PSFs of tasks that lead to no top keep their priors.
        outside = np.ones(len(group.prior))
        outside[np.concatenate(group.allowed)] = 0
        return Estimate(
            chances, [v + outside * group.prior * c for v, c in zip(versions, chances, strict=True)]
        )

    def cases(self, at_once: int) -> Iterator[tuple[Floats, tuple[Floats, Floats]]]:
        """Blocks of points: their log priors, and all the events' two chances, [event, point]."""
        events = self._events
        if (group := self._group) is None:
            yield np.zeros(1), (events.occurs.reshape(-1, 1), events.absent.reshape(-1, 1))
            return
        varying, ln_prior = self.varying, log(group.prior)
        for points in _points(group, at_once):
            occurs, absent = (
                each[:, None].repeat(len(points), axis=1) for each in (events.occurs, events.absent)
            )
            occurs[varying], absent[varying] = group.surface.chances(
                group.tasks, group.psfs, points
            )
            yield ln_prior[points].sum(axis=1), (occurs, absent)

    def _blocks(self, group: Group) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Points, their priors, and the tops' chances there."""
        for points in _points(group, _POINTS_AT_ONCE):
            yield points, group.prior[points].prod(axis=1), self._tops_at(group, points)

    def _tops_at(self, group: Group, points: Ints) -> Floats:
        return self._tops(*group.surface.chances(group.tasks, group.psfs, points))

    def _tops(self, heps: Floats, successes: Floats) -> Floats:
        events = self._events
        by_point = heps, successes
        return self._engine.top_chances(events.occurs, events.absent, self.varying, by_point)

    def _log_top(self, heps: Floats) -> Floats:
        """It only steers the samples, so it need not keep the digits of a rare success."""
        return log(self._tops(heps, 1 - heps)[0])


def _points(group: Group, at_once: int) -> Iterator[Ints]:
    for start in range(0, group.cells, at_once):
        yield grid(group.allowed, start, min(start + at_once, group.cells))
