"""Compiles a circuit, racing variable orders within a budget."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from hra.core import limits
from hra.core.arrays import Ints
from hra.core.errors import LimitExceededError, limit_exceeded
from hra.core.graph import inputs_first
from hra.fault_tree.engine import bdd
from hra.fault_tree.engine.circuit import FALSE, Circuit
from hra.fault_tree.engine.orders import Order, rivals
from hra.fault_tree.engine.simplification import simplify
from hra.fault_tree.engine.table import SIZE, STEPS_LEFT, Rows, Table, pruned

FIRST_CAPACITY = 1 << 14
_FIRST_STEPS = 20_000
# Most trees are done before a second order is worth making, and few need the third.
_ENTERS_AFTER = (0, 1, 4_000_000)
# The order that is further along gets this many steps for each of the other's.
_LEADERS_SHARE = 4


class Diagram(NamedTuple):
    """The BDDs of some literals, and of the modules in them. The last three arrays are by level."""

    nodes: Rows
    tops: Ints
    """An edge for each wanted literal."""
    events: Ints
    """The variable's event, or -1 for a module."""
    roots: Ints
    """For a module, the edge of its own diagram."""
    owners: Ints


@dataclass
class _Racer:
    order: Order
    levels: Ints
    edges: Ints
    roots: Ints
    table: Table
    position: int = 0

    def run(self, program: bdd.Program, steps: int) -> None:
        """Stop when done, out of steps, or full at the greatest size."""
        self.table.counters[STEPS_LEFT] = steps
        while True:
            self.position = bdd.build(
                self.table, program, self.levels, self.edges, self.roots, self.position
            )
            if self.position == len(program.order) or not self.table.is_full or self.is_stuck:
                return
            self.table = self.table.grown()

    @property
    def is_stuck(self) -> bool:
        return self.table.is_full and len(self.table.nodes) >= limits.DIAGRAM_NODES


def compile_circuit(circuit: Circuit, wanted: Sequence[int], steps: int | None = None) -> Diagram:
    """`steps` is a smaller budget than the limit."""
    graph = simplify(circuit, wanted)
    below = graph.below()
    reached = [vertex for vertex in inputs_first(below, [graph.root])[:-1] if vertex]
    columns = reached, graph.kinds, graph.minimums, accumulate(map(len, graph.inputs), initial=0)
    program = bdd.Program(*(np.fromiter(c, np.int64) for c in (*columns, chain(*graph.inputs))))

    entrants = (_entered(order(), len(below)) for order in rivals(graph, below, reached))
    winner = _race(program, entrants, min(steps or limits.DIAGRAM_STEPS, limits.DIAGRAM_STEPS))
    literals, vertices = np.array(wanted), np.array(winner.order.vertices, dtype=np.int64)
    tops = winner.edges[literals >> 1] ^ literals & 1
    nodes, edges = pruned(
        winner.table.nodes[: winner.table.counters[SIZE]], np.append(tops, winner.roots), 1
    )
    events = np.where(vertices <= circuit.events, vertices - 1, -1)
    owners = np.array(winner.order.owners, dtype=np.int64)
    return Diagram(nodes, edges[: len(tops)], events, edges[len(tops) :], owners)


def _entered(order: Order, vertices: int) -> _Racer:
    levels, count = np.full(vertices, -1), len(order.vertices)
    levels[order.vertices] = np.arange(count)
    edges, roots = np.zeros(vertices, np.int64), np.full(count, FALSE)
    return _Racer(order, levels, edges, roots, Table.empty(FIRST_CAPACITY, count))


def _race(program: bdd.Program, entrants: Iterator[_Racer], budget: int) -> _Racer:
    """Turns are counted in steps, not seconds, so that the same order wins every time."""
    racers: list[_Racer] = []
    steps, spent, entries = _FIRST_STEPS, 0, list(_ENTERS_AFTER)
    while spent < budget:
        if entries and (spent >= entries[0] or not racers):
            del entries[0]
            racers.insert(0, next(entrants))
        if not racers:
            break
        for place, racer in enumerate(racers):
            turn = min(steps // _LEADERS_SHARE if place else steps, budget - spent)
            racer.run(program, turn)
            if racer.position == len(program.order):
                return racer
            spent += turn
        racers = sorted((each for each in racers if not each.is_stuck), key=lambda r: -r.position)
        # The leader may grow to the limit, so the others must stay small.
        racers[1:] = [
            each for each in racers[1:] if len(each.table.nodes) < limits.DIAGRAM_NODES // 2
        ]
        steps += steps // 2
    raise _too_complex(budget)


def _too_complex(steps: int) -> LimitExceededError:
    return limit_exceeded(
        f"This tree is too complex to solve exactly within {limits.DIAGRAM_NODES:,} nodes and "
        f'{steps:,} steps. Analyse its branches apart, by setting "top" to each.'
    )
