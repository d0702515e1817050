"""Copies of a circuit: with some events folded away, or in AND gates alone."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

from hra.fault_tree.engine.circuit import AND, AT_LEAST, FALSE, LEAF, TRUE, Circuit
from hra.fault_tree.engine.simplification import Simplified


class Conjunctions(Circuit):
    """Spells out the other kinds of gate in ANDs."""

    def at_least(self, minimum: int, literals: Sequence[int]) -> int:
        reached = [TRUE] + [FALSE] * minimum
        for index, literal in enumerate(literals):
            still_useful = max(minimum - (len(literals) - index), 0)
            for count in range(min(index + 1, minimum), still_useful, -1):
                one_more = self.all_of([literal, reached[count - 1]])
                reached[count] = self.any_of([reached[count], one_more])
        return reached[minimum]

    def odd_of(self, literals: Sequence[int]) -> int:
        def differ(a: int, b: int) -> int:
            return self.any_of([self.all_of([a, b ^ 1]), self.all_of([a ^ 1, b])])

        return reduce(differ, literals)


def rewire(
    source: Circuit | Simplified,
    vertices: Iterable[int],
    target: Circuit,
    constants: Mapping[int, bool],
) -> dict[int, int]:
    """Copy some vertices, given inputs first, and return the literal of each in the target."""
    literals = {0: TRUE}
    for vertex in vertices:
        kind = source.kinds[vertex]
        inputs = [literals[literal >> 1] ^ literal & 1 for literal in source.inputs[vertex]]
        if kind == LEAF:
            state = constants.get(vertex - 1)
            literals[vertex] = 2 * vertex if state is None else TRUE if state else FALSE
        elif kind == AND:
            literals[vertex] = target.all_of(inputs)
        elif kind == AT_LEAST:
            literals[vertex] = target.at_least(source.minimums[vertex], inputs)
        else:
            literals[vertex] = target.odd_of(inputs)
    return literals
