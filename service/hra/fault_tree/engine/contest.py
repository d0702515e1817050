"""Chooses between a diagram and elimination.

A diagram is cheap to use but of unknown cost to build. Elimination has a known price for each use.
So the diagram is built, and a cheaper plan is sought, only until that effort matches the price of
all that has been asked. All is counted in steps, so the same request always gets the same engine.
"""

from collections.abc import Sequence
from functools import partial
from math import inf

from hra.core import limits
from hra.core.errors import LimitExceededError, limit_exceeded
from hra.fault_tree.engine import orders
from hra.fault_tree.engine.circuit import Circuit
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.engine.elimination.evaluation import Elimination, cells_for
from hra.fault_tree.engine.elimination.planning import Planner
from hra.fault_tree.engine.engines import Engine, OnDiagram
from hra.fault_tree.engine.race import FIRST_STEPS, Race
from hra.fault_tree.engine.simplification import simplify

_CELLS_IN_A_STEP = 20
_STEPS_TO_WIRE_A_VERTEX = 50
# A plan is promising while its price is within this many times the effort so far.
_PROMISE = 4_000
_SHARE_IF_PROMISING, _SHARE_IF_NOT = 3, 1 / 8
_LONGEST_RACE_AGAINST_A_PLAN = 10_000_000
_PLANS_TO_THEIR_ORDERS = 4


class Contest:
    def __init__(self, circuit: Circuit, tops: Sequence[int]) -> None:
        self._graph = graph = simplify(circuit, tops)
        self._planner = planner = Planner(graph)
        rivals = orders.depth_first(graph)
        if planner.steps_to_start < inf:
            # What suits elimination often suits a diagram too.
            after = _PLANS_TO_THEIR_ORDERS * planner.steps_to_start
            rivals += [orders.Rival(after, partial(_planned, planner, way)) for way in (-1, 1)]
        self._race = Race(graph, sorted(rivals, key=lambda rival: rival.enters_after))
        self._elimination: Elimination | None = None
        self._uses = self._cases = 0

    @property
    def spent(self) -> int:
        wiring = _STEPS_TO_WIRE_A_VERTEX * len(self._graph.reached)
        return wiring + self._effort

    def diagram(self, budget: int) -> Diagram | None:
        return self._race.run(min(budget, limits.DIAGRAM_STEPS))

    def engine(self, cases: int, budget: int | None = None) -> Engine:
        """For one more use. A `budget` in steps is for what is not worth a long wait."""
        self._uses, self._cases = self._uses + 1, self._cases + cases
        most = min(limits.ELIMINATION_WORK, _CELLS_IN_A_STEP * (budget or inf))
        while not self._race.diagram and self._tries_on(most, budget or inf):
            pass
        if self._race.diagram:
            return OnDiagram(self._race.diagram)
        if self._cells(1, 1) > most:
            raise _too_complex()
        if self._race.spent >= _LONGEST_RACE_AGAINST_A_PLAN:
            self._race.end()
        if self._elimination is None or self._elimination.cells > self._planner.cells:
            self._elimination = Elimination(self._planner.plan())
        return self._elimination

    def _tries_on(self, most_cells: float, budget: float) -> bool:
        """Give the planner or the race a turn, unless the plan at hand is good enough."""
        price = self._cells(self._uses, self._cases)
        if price <= min(most_cells, _CELLS_IN_A_STEP * self._effort):
            return False
        longest = _LONGEST_RACE_AGAINST_A_PLAN if price <= most_cells else inf
        longest = min(longest, budget, limits.DIAGRAM_STEPS)
        can_race = not self._race.is_over and self._race.spent < longest
        steps, due = self._next_search(budget)
        is_worth_it_alone = self._is_promising or not self._planner.spent
        if steps and (self._race.spent >= due or (is_worth_it_alone and not can_race)):
            self._planner.search(steps)
        elif can_race:
            self._race.run(int(min(max(due, FIRST_STEPS) + 1, longest)))
        else:
            return False
        return True

    def _next_search(self, budget: float) -> tuple[int, float]:
        """Its steps, which are 0 if there is none, and the race's steps at which it is due."""
        planner = self._planner
        room = min(budget, limits.PLANNING_STEPS) - planner.spent
        if room <= 0 or planner.steps_to_start >= budget:
            return 0, inf
        share = _SHARE_IF_PROMISING if self._is_promising else _SHARE_IF_NOT
        due = planner.spent / share if planner.spent else planner.steps_to_start
        return int(min(max(planner.spent, FIRST_STEPS), room)), due

    @property
    def _effort(self) -> int:
        return self._race.spent + self._planner.spent

    @property
    def _is_promising(self) -> bool:
        return self._cells(1, 1) < _PROMISE * _CELLS_IN_A_STEP * self._effort

    def _cells(self, uses: int, cases: int) -> float:
        return cells_for(self._planner, len(self._graph.tops), uses, cases)


def _planned(planner: Planner, direction: int) -> orders.Order:
    return orders.by_place(planner.circuit, planner.places(), direction)


def _too_complex() -> LimitExceededError:
    return limit_exceeded(
        f"This is too complex to solve exactly, both as a diagram of {limits.DIAGRAM_NODES:,} "
        f"nodes in {limits.DIAGRAM_STEPS:,} steps, and by variable elimination over "
        f"{limits.ELIMINATION_WORK:,} cells. Analyse its parts one at a time."
    )
