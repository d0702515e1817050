"""From a plan to small tables, and the pairs in which to join them.

Where a join brings two parts of a gate together, they pass through an AND of two inputs. A part
that holds only pins *offers* their conjunction. The part that holds the gate itself *asks* for
the conjunction of the pins that are still to come.
"""

from collections import Counter
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from hra.core.arrays import Floats
from hra.core.graph import inputs_first
from hra.fault_tree.engine.elimination.planning import Plan
from hra.inference.tables import Scope


class Factors(NamedTuple):
    """First a leaf for each event, then one for each top, and then the ANDs. State 1 is true."""

    scopes: list[Scope]
    ands: list[Floats]
    pairs: list[tuple[int, int]]
    variables: int


class _Part(NamedTuple):
    message: int | None
    """A leaf, or ~ a join. None while it holds no table."""
    gates: dict[int, int]
    """For each gate that is open here, the literal that is offered or asked for."""


def factors_of(plan: Plan) -> Factors:
    builder = _Builder(plan)
    below = [pair if pair[0] >= 0 else [] for pair in plan.children]
    parts: dict[int, _Part] = {}
    for node in inputs_first(below, [len(below) - 1]):
        if below[node]:
            small, large = sorted(below[node], key=plan.widths.__getitem__)
            parts[node] = builder.join(parts.pop(small), parts.pop(large))
        else:
            parts[node] = builder.leaf(node)
    return builder.finish()


class _Builder:
    def __init__(self, plan: Plan) -> None:
        graph = plan.graph
        self._count, self._pins = graph.size, graph.pins.tolist()
        self._variables = graph.size
        self._unary = [*graph.events, *(top >> 1 for top in graph.tops)]
        self._leaves: dict[int, list[int]] = {}
        for leaf, variable in enumerate(self._unary):
            self._leaves.setdefault(variable, []).append(leaf)
        self._joins_left = Counter(gate for gate, _ in self._pins)
        self._asked: dict[int, int] = {}
        self._asking: dict[int, list[int]] = {}
        """By gate, the AND whose last input is asked for."""
        self._ands: list[list[int]] = []
        """Literals: the output and two inputs."""
        self._pairs: list[tuple[int, int]] = []

    def leaf(self, node: int) -> _Part:
        if node >= self._count:
            gate, literal = self._pins[node - self._count]
            return _Part(None, {gate: literal})
        message = None
        for leaf in self._leaves.get(node, ()):
            message = self._paired(message, leaf)
        self._asked[node] = 2 * node
        return _Part(message, {node: 2 * node} if node in self._joins_left else {})

    def join(self, small: _Part, large: _Part) -> _Part:
        message, gates = small.message, large.gates
        for gate, literal in small.gates.items():
            if gate not in gates:
                gates[gate] = literal
            elif self._meet(gate, literal, gates):
                message = self._paired(message, len(self._unary) + len(self._ands) - 1)
        # On the right, the large message keeps its last axes, and so is quick to rearrange.
        return _Part(self._paired(message, large.message), gates)

    def _meet(self, gate: int, one: int, gates: dict[int, int]) -> bool:
        """Bring two parts of a gate together, and say whether that took a new AND."""
        other, asked = gates.pop(gate), self._asked.get(gate)
        offered = other if one == asked else one
        self._joins_left[gate] -= 1
        if not self._joins_left[gate]:
            if gate in self._asking:
                self._asking[gate][2] = offered
                return False
            self._ands.append([2 * gate, offered, offered])
            return True
        gates[gate] = fresh = 2 * self._variables
        self._variables += 1
        if asked in (one, other):
            self._asked[gate], self._asking[gate] = fresh, [one + other - offered, offered, fresh]
            self._ands.append(self._asking[gate])
        else:
            self._ands.append([fresh, one, other])
        return True

    def _paired(self, left: int | None, right: int | None) -> int | None:
        if left is None or right is None:
            return right if left is None else left
        self._pairs.append((left, right))
        return ~(len(self._pairs) - 1)

    def finish(self) -> Factors:
        scopes, tables = [(variable,) for variable in self._unary], list[Floats]()
        wide: list[Scope] = []
        for literals in self._ands:
            wide.append(scope := tuple(dict.fromkeys([literal >> 1 for literal in literals])))
            tables.append(_table(*[2 * scope.index(each >> 1) | each & 1 for each in literals]))
        leaves = len(scopes) + len(wide)
        pairs = [
            (a if a >= 0 else leaves + ~a, b if b >= 0 else leaves + ~b) for a, b in self._pairs
        ]
        return Factors([*scopes, *wide], tables, pairs, self._variables)


@cache
def _table(*literals: int) -> Floats:
    """1 where the first literal is the AND of the other two. Their variables are the axes."""
    table = np.zeros((2,) * (max(literals) // 2 + 1))
    for states in product((0, 1), repeat=table.ndim):
        out, a, b = (states[literal >> 1] ^ literal & 1 for literal in literals)
        table[states] = out == a & b
    return table
