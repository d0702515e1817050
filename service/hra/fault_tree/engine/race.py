"""Builds a circuit's diagram in several variable orders by turns, until one is done.

Turns are counted in steps, not seconds, so that the same order wins every time.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, chain

import numpy as np

from hra.core import limits
from hra.core.arrays import Ints
from hra.fault_tree.engine import bdd
from hra.fault_tree.engine.circuit import FALSE
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.engine.orders import Order, Rival
from hra.fault_tree.engine.simplification import Simplified
from hra.fault_tree.engine.table import FIRST_CAPACITY, SIZE, STEPS_LEFT, Table, pruned

FIRST_STEPS = 20_000
# The order that is further along gets this many steps for each of the other's.
_LEADERS_SHARE = 4
_FINAL_FROM, _FINALISTS = 8_000_000, 3
_MANY_GATES = 200


@dataclass
class _Racer:
    order: Order
    levels: Ints
    edges: Ints
    roots: Ints
    table: Table
    position: int = 0

    def run(self, program: bdd.Program, steps: int) -> int:
        """Stop when done, out of steps, or full at the greatest size. Returns the steps taken."""
        self.table.counters[STEPS_LEFT] = steps
        while True:
            self.position = bdd.build(
                self.table, program, self.levels, self.edges, self.roots, self.position
            )
            if self.position == len(program.order) or not self.table.is_full or self.is_stuck:
                return steps - max(int(self.table.counters[STEPS_LEFT]), 0)
            self.table = self.table.grown()

    @property
    def is_stuck(self) -> bool:
        return self.table.is_full and len(self.table.nodes) >= limits.DIAGRAM_NODES


class Race:
    def __init__(self, graph: Simplified, rivals: list[Rival]) -> None:
        self._graph, self._waiting, self._racers = graph, rivals, list[_Racer]()
        starts = accumulate(map(len, graph.inputs), initial=0)
        columns = graph.reached, graph.kinds, graph.minimums, starts, chain(*graph.inputs)
        self._program = bdd.Program(*(np.fromiter(column, np.int64) for column in columns))
        self._round: list[tuple[_Racer, int]] = []
        self._steps = FIRST_STEPS
        self._last_round = 0, 0
        """The steps spent and the leader's position when it began."""
        self.spent = 0
        self.diagram: Diagram | None = None

    @property
    def is_over(self) -> bool:
        return not (self._racers or self._waiting)

    def run(self, until: int) -> Diagram | None:
        """Go on from where it stopped, up to some steps in all."""
        while self.spent < until and not self.is_over:
            if not self._round:
                self._round = [*self._next_round()]
                continue
            racer, turn = self._round.pop(0)
            self.spent += racer.run(self._program, min(turn, until - self.spent))
            if racer.position == len(self._program.order):
                self.diagram = self._diagram_of(racer)
                self.end()
        return self.diagram

    def end(self) -> None:
        """Frees the tables."""
        self._waiting, self._racers, self._round = [], [], []

    def _next_round(self) -> Iterator[tuple[_Racer, int]]:
        racers = sorted((r for r in self._racers if not r.is_stuck), key=lambda r: -r.position)
        # The leader may grow to the limit, so the others must stay small.
        racers[1:] = [r for r in racers[1:] if len(r.table.nodes) < limits.DIAGRAM_NODES // 2]
        if self.spent > _FINAL_FROM:
            del racers[_FINALISTS:]
        if racers and self._is_hopeless(racers[0].position):
            self.end()
            return
        self._last_round = self.spent, racers[0].position if racers else 0
        if self._waiting and (self.spent >= self._waiting[0].enters_after or not racers):
            racers.insert(0, _entered(self._waiting.pop(0).order(), len(self._graph.kinds)))
        self._racers = racers
        for place, racer in enumerate(racers):
            yield racer, self._steps // _LEADERS_SHARE if place else self._steps
        self._steps += self._steps // 2

    def _is_hopeless(self, position: int) -> bool:
        """Whether many gates of one module are left, and at this pace they would pass the limit."""
        if self.spent < limits.STEPS_BEFORE_GIVING_UP:
            return False
        spent, began = self._last_round
        pace = (self.spent - spent) / max(position - began, 1)
        left = self._graph.gates_beside(self._graph.reached[position])
        left.intersection_update(self._graph.reached[position:])
        return len(left) > _MANY_GATES and self.spent + pace * len(left) > limits.DIAGRAM_STEPS

    def _diagram_of(self, winner: _Racer) -> Diagram:
        literals = np.array(self._graph.tops, np.int64)
        vertices = np.array(winner.order.vertices, np.int64)
        tops = winner.edges[literals >> 1] ^ literals & 1
        nodes, edges = pruned(
            winner.table.nodes[: winner.table.counters[SIZE]], np.append(tops, winner.roots), 1
        )
        events = np.where(vertices <= self._graph.events, vertices - 1, -1)
        owners = np.array(winner.order.owners, np.int64)
        return Diagram(nodes, edges[: len(tops)], events, edges[len(tops) :], owners)


def _entered(order: Order, vertices: int) -> _Racer:
    levels, count = np.full(vertices, -1), len(order.vertices)
    levels[order.vertices] = np.arange(count)
    edges, roots = np.zeros(vertices, np.int64), np.full(count, FALSE)
    return _Racer(order, levels, edges, roots, Table.empty(FIRST_CAPACITY, count))
