"""Merges gates, and splits off modules: parts that share no event with the rest."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from hra.core.graph import inputs_first
from hra.fault_tree.engine.circuit import AND, LEAF, Circuit, vertices_of


@dataclass
class Simplified:
    """A circuit whose vertices keep their numbers. `root` is a mock gate above the rest."""

    kinds: list[int]
    minimums: list[int]
    inputs: list[list[int]]
    root: int
    modules: set[int]
    events: int
    tops: Sequence[int]

    @cached_property
    def below(self) -> list[list[int]]:
        return vertices_of(self.inputs)

    @cached_property
    def reached(self) -> list[int]:
        """Inputs first, without the root or the constant."""
        return [vertex for vertex in inputs_first(self.below, [self.root])[:-1] if vertex]

    def gates_beside(self, vertex: int) -> set[int]:
        """Those of the smallest module that holds the vertex."""
        owners = {self.root: self.root}
        for gate in reversed([*self.reached, self.root]):
            for each in self.below[gate]:
                owners[each] = each if each in self.modules else owners[gate]
        return {
            gate for gate in self.reached if self.below[gate] and owners[gate] == owners[vertex]
        }


def simplify(circuit: Circuit, wanted: Sequence[int]) -> Simplified:
    """Every wanted literal keeps its meaning."""
    kinds, minimums = [*circuit.kinds, LEAF], [*circuit.minimums, 0]
    inputs = [*circuit.inputs, list(wanted)]
    graph = Simplified(kinds, minimums, inputs, len(kinds) - 1, set(), circuit.events, wanted)
    reached = inputs_first(below := vertices_of(inputs), [graph.root])
    parents = Counter(chain.from_iterable(below[vertex] for vertex in reached[:-1]))
    graph.inputs[graph.root] = [literal for literal in wanted if literal >> 1 not in parents]
    parents.update(literal >> 1 for literal in wanted)
    _merge(graph, reached, parents)
    reached = _find_modules(graph)
    _group_twins(graph, reached)
    return graph


def _merge(graph: Simplified, reached: list[int], parents: Counter[int]) -> None:
    """Lift the inputs of an AND that only one other AND uses."""
    merged = set()
    for gate in reversed(reached):
        if graph.kinds[gate] != AND or gate in merged:
            continue
        inputs: dict[int, None] = {}
        pending = graph.inputs[gate][::-1]
        while pending:
            literal = pending.pop()
            if not literal & 1 and graph.kinds[literal >> 1] == AND and parents[literal >> 1] == 1:
                merged.add(literal >> 1)
                pending += reversed(graph.inputs[literal >> 1])
            else:
                inputs[literal] = None
        graph.inputs[gate] = list(inputs)


def _find_modules(graph: Simplified) -> list[int]:
    """Dutuit and Rauzy (1996): all visits below a module fall between entering and leaving it.

    Returns the gates, inputs first.
    """
    below = vertices_of(graph.inputs)
    first, last, left = [0] * len(below), [0] * len(below), {}
    clock, path = 0, [(graph.root, iter(below[graph.root]))]
    while path:
        for vertex in path[-1][1]:
            last[vertex] = clock = clock + 1
            if not first[vertex]:
                first[vertex] = clock
                if below[vertex]:
                    path.append((vertex, iter(below[vertex])))
                    break
        else:
            left[path.pop()[0]] = clock
    del left[graph.root]
    for gate, leaving in left.items():
        earliest = min([first[vertex] for vertex in below[gate]])
        latest = max([last[vertex] for vertex in below[gate]])
        if first[gate] < earliest and latest <= leaving:
            graph.modules.add(gate)
        first[gate], last[gate] = min(first[gate], earliest), max(last[gate], latest)
    return list(left)


def _group_twins(graph: Simplified, gates: list[int]) -> None:
    """Events and modules that stand in just the same ANDs become one new module."""
    users: dict[int, list[int]] = {}
    for gate in (*gates, graph.root):
        for literal in graph.inputs[gate]:
            if graph.kinds[literal >> 1] == LEAF or literal >> 1 in graph.modules:
                users.setdefault(literal, []).append(gate)
    twins: dict[tuple[int, ...], list[int]] = {}
    for literal, some in users.items():
        if literal ^ 1 not in users:
            twins.setdefault(tuple(some), []).append(literal)

    replacements, changed = {}, set[int]()
    for some_gates, literals in twins.items():
        is_whole_gate = len(some_gates) == 1 and len(literals) == len(graph.inputs[some_gates[0]])
        if (
            len(literals) > 1
            and not is_whole_gate
            and all(graph.kinds[g] == AND for g in some_gates)
        ):
            module = len(graph.kinds)
            graph.kinds.append(AND)
            graph.minimums.append(0)
            graph.inputs.append(literals)
            graph.modules.add(module)
            replacements.update(dict.fromkeys(literals, 2 * module))
            changed.update(some_gates)
    for gate in changed:
        graph.inputs[gate] = list(
            {replacements.get(each, each): None for each in graph.inputs[gate]}
        )
