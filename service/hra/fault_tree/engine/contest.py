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
        return wiring + self._race.spent + self._planner.spent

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
        """Give one of the two a turn, if that is still worth it."""
        race, planner = self._race, self._planner
        owed, effort = self._cells(self._uses, self._cases), race.spent + planner.spent
        if owed <= min(most_cells, _CELLS_IN_A_STEP * effort):
            return False
        longest = min(budget, limits.DIAGRAM_STEPS)
        if owed <= most_cells:
            longest = min(longest, _LONGEST_RACE_AGAINST_A_PLAN)
        can_race = not race.is_over and race.spent < longest
        is_promising = self._cells(1, 1) < _PROMISE * _CELLS_IN_A_STEP * effort
        share = _SHARE_IF_PROMISING if is_promising else _SHARE_IF_NOT
        due = planner.spent / share if planner.spent else planner.steps_to_start
        room = min(budget, limits.PLANNING_STEPS) - planner.spent
        can_plan = room > 0 and planner.steps_to_start < budget
        if can_plan and (
            race.spent >= due or (not can_race and (is_promising or not planner.spent))
        ):
            planner.search(int(min(max(planner.spent, FIRST_STEPS), room)))
        elif can_race:
            race.run(int(min(max(due if can_plan else inf, FIRST_STEPS) + 1, longest)))
        else:
            return False
        return True

    def _cells(self, uses: int, cases: int) -> float:
        return cells_for(self._planner, len(self._graph.tops), uses, cases)


def _planned(planner: Planner, direction: int) -> orders.Order:
    return orders.by_place(planner.circuit, planner.places(), direction)


def _too_complex() -> LimitExceededError:
    return limit_exceeded(
        f"This is too complex to solve exactly, both as a diagram of {limits.DIAGRAM_NODES:,} "
        f"nodes and by variable elimination over {limits.ELIMINATION_WORK:,} cells. Analyse its "
        "parts one at a time."
    )
