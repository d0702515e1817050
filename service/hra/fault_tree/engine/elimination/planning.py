"""Searches for a cheap way to eliminate a circuit. Effort is counted in a diagram's steps."""

from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from hra.core import limits
from hra.core.arrays import Ints
from hra.core.graph import inputs_first
from hra.fault_tree.engine.circuit import AT_LEAST, PARITY
from hra.fault_tree.engine.elimination.bracketing import Bracketing, along, anneal, widths
from hra.fault_tree.engine.elimination.factoring import factor
from hra.fault_tree.engine.elimination.min_fill import min_fill
from hra.fault_tree.engine.race import FIRST_STEPS
from hra.fault_tree.engine.rewiring import Conjunctions, rewire
from hra.fault_tree.engine.simplification import Simplified

_STEPS_TO_SET_UP_A_PIN = 40
_WORDS_IN_A_STEP = 60
_LEAST_SWEEPS = 20


class Graph(NamedTuple):
    """AND gates and events, numbered from 0 as *variables*. Literals are of those."""

    events: dict[int, int]
    """The event of each variable that is no gate, or -1 for the constant true."""
    pins: Ints
    """Rows of (gate, input literal)."""
    tops: list[int]
    variables: dict[int, int]
    """By vertex of the circuit that it came from."""
    size: int


class Plan(NamedTuple):
    graph: Graph
    children: list[list[int]]
    """Of a `Bracketing`."""
    widths: list[int]
    cells: float
    """Its cost for one case."""


class Planner:
    def __init__(self, circuit: Simplified) -> None:
        self.circuit = circuit
        self._best: Bracketing | None = None
        self._random = np.random.default_rng(0)
        self.cells = inf
        """The cost of the best plan so far."""
        self.spent = 0
        self.pins = sum(_pins_of(circuit, vertex) for vertex in circuit.reached)
        """Before any factoring."""

    @cached_property
    def steps_to_start(self) -> float:
        if self.pins > limits.ELIMINATED_INPUTS:
            return inf
        pairs = sum(len(self.circuit.inputs[vertex]) ** 2 for vertex in self.circuit.reached)
        return max(_STEPS_TO_SET_UP_A_PIN * self.pins + pairs, FIRST_STEPS)

    def search(self, steps: int) -> None:
        """One more try, which takes about that long."""
        graph = self._graph
        if self._best is None:
            edges = graph.pins >> [0, 1]
            self._best = along(min_fill(edges, self._random.random(graph.size)), edges)
        tree = Bracketing(*map(np.copy, self._best))
        of_a_sweep = len(tree.children) / 2 * (1 / 2 + tree.open.shape[1] / _WORDS_IN_A_STEP)
        sweeps = max(int(steps / of_a_sweep), _LEAST_SWEEPS)
        if (cells := anneal(tree, sweeps, int(self._random.integers(2**62)))) < self.cells:
            self._best, self.cells = tree, max(cells, 1)
        self.spent += max(steps, 1)

    def plan(self) -> Plan:
        if self._best is None:
            self.search(0)
        assert self._best is not None
        children, bits = self._best.children.tolist(), widths(self._best).tolist()
        return Plan(self._graph, children, bits, self.cells)

    def places(self) -> dict[int, int]:
        """The circuit's vertices in a row, with those close that the plan joins early."""
        graph, children, *_ = self.plan()
        below = [pair if pair[0] >= 0 else [] for pair in children]
        sizes = [1] * len(below)
        for node in inputs_first(below, [len(below) - 1]):
            sizes[node] += sum(sizes[child] for child in below[node])
            below[node] = sorted(below[node], key=lambda child: -sizes[child])
        row = {node: place for place, node in enumerate(inputs_first(below, [len(below) - 1]))}
        return {vertex: row[variable] for vertex, variable in graph.variables.items()}

    @cached_property
    def _graph(self) -> Graph:
        circuit = Conjunctions(self.circuit.events)
        literals = rewire(self.circuit, self.circuit.reached, circuit, {})
        tops = [literals[top >> 1] ^ top & 1 for top in self.circuit.tops]
        gates = {vertex: set(circuit.inputs[vertex]) for vertex in circuit.reached(tops)}
        factor(gates)
        numbers = {vertex: number for number, vertex in enumerate(gates)}
        pins = [
            (numbers[gate], 2 * numbers[literal >> 1] | literal & 1)
            for gate, inputs in gates.items()
            for literal in sorted(inputs)
        ]
        return Graph(
            events={numbers[vertex]: vertex - 1 for vertex, inputs in gates.items() if not inputs},
            pins=np.array(pins, np.int64).reshape(-1, 2),
            tops=[2 * numbers[top >> 1] | top & 1 for top in tops],
            variables={v: numbers[new >> 1] for v, new in literals.items() if new >> 1 in numbers},
            size=len(numbers),
        )


def _pins_of(circuit: Simplified, vertex: int) -> int:
    """At most, once it is spelt out in ANDs."""
    inputs, minimum = len(circuit.inputs[vertex]), circuit.minimums[vertex]
    if circuit.kinds[vertex] == AT_LEAST:
        return 4 * minimum * (inputs - minimum + 1)
    return 6 * inputs if circuit.kinds[vertex] == PARITY else inputs
