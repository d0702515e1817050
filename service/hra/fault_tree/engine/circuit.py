"""A fault tree as a Boolean circuit.

A *literal* is twice a vertex, plus 1 if it is negated. Vertex 0 is the constant true, the events
follow, and then the gates. With negation on the edges, three kinds of gate are enough.
"""

from collections.abc import Iterable, Sequence

from hra.core.graph import inputs_first

TRUE, FALSE = 0, 1
LEAF, AND, AT_LEAST, PARITY = range(4)


def vertices_of(inputs: list[list[int]]) -> list[list[int]]:
    return [[literal >> 1 for literal in some] if some else some for some in inputs]


class Circuit:
    """Its methods return literals. They fold constants, and reuse a gate that exists already."""

    def __init__(self, events: int) -> None:
        self.events = events
        self.kinds = [LEAF] * (events + 1)
        self.minimums = [0] * (events + 1)
        self.inputs: list[list[int]] = [[] for _ in self.kinds]
        self._known: dict[tuple[int, ...], int] = {}

    @staticmethod
    def event(index: int) -> int:
        return 2 * (index + 1)

    def all_of(self, literals: Iterable[int]) -> int:
        distinct = dict.fromkeys(literals)
        distinct.pop(TRUE, None)
        if FALSE in distinct:
            return FALSE
        return self._gate(AND, list(distinct)) if len(distinct) > 1 else next(iter(distinct), TRUE)

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def at_least(self, minimum: int, literals: Sequence[int]) -> int:
        minimum -= literals.count(TRUE)
        varying = [literal for literal in literals if literal > FALSE]
        if not 0 < minimum <= len(varying):
            return TRUE if minimum <= 0 else FALSE
        if minimum == 1:
            return self.any_of(varying)
        if minimum == len(varying):
            return self.all_of(varying)
        return self._gate(AT_LEAST, varying, minimum)

    def odd_of(self, literals: Sequence[int]) -> int:
        flipped = literals.count(TRUE) % 2
        varying = [literal for literal in literals if literal > FALSE]
        if len(varying) > 1:
            return self._gate(PARITY, varying) ^ flipped
        return (varying[0] if varying else FALSE) ^ flipped

    def _gate(self, kind: int, inputs: list[int], minimum: int = 0) -> int:
        vertex = self._known.setdefault((kind, minimum, *sorted(inputs)), len(self.kinds))
        if vertex == len(self.kinds):
            self.kinds.append(kind)
            self.minimums.append(minimum)
            self.inputs.append(inputs)
        return 2 * vertex

    def reached(self, tops: Iterable[int]) -> list[int]:
        """The vertices that some literals rest on, inputs first."""
        return inputs_first(vertices_of(self.inputs), [top >> 1 for top in tops])

    def is_coherent(self, top: int) -> bool:
        """Whether every event reaches the top under an even number of negations, and no parity."""
        seen, pending = {top}, [top]
        while pending:
            vertex, negated = divmod(pending.pop(), 2)
            if self.kinds[vertex] == PARITY or (negated and 0 < vertex <= self.events):
                return False
            fresh = {literal ^ negated for literal in self.inputs[vertex]} - seen
            seen |= fresh
            pending += fresh
        return True
