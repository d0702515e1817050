"""The difference between two edges' chances, where subtracting them would leave few digits.

Both functions are split on their top variable, again and again. What they have in common ends
as a pair of equal edges and drops out, and the pairs that remain are far enough apart to subtract.
"""

from heapq import heappop, heappush

from hra.core.arrays import Floats, Ints
from hra.core.compiled import compiled, inlined
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.engine.probability import variable_row
from hra.fault_tree.engine.table import HIGH, LEVEL, LOW

CANCELS_BELOW = 1e-6
"""A difference that is this share of its terms has lost 6 of its 16 digits."""


@inlined
def subtracted(chance: Floats, a: int, b: int, case: int) -> float:
    """Of the two equal differences, that of the smaller numbers has more digits."""
    of_true: float = chance[a, case] - chance[b, case]
    of_false: float = chance[b ^ 1, case] - chance[a ^ 1, case]
    return of_true if chance[a, case] + chance[b, case] < 1 else of_false


@inlined
def cancels(chance: Floats, a: int, b: int, case: int) -> bool:
    terms: float = min(chance[a, case] + chance[b, case], chance[a ^ 1, case] + chance[b ^ 1, case])
    return abs(subtracted(chance, a, b, case)) < CANCELS_BELOW * terms


@compiled
def difference(diagram: Diagram, chance: Floats, a: int, b: int, case: int, steps: Ints) -> float:
    """Each split takes one of `steps[0]`. When none is left, the rest is simply subtracted."""
    nodes, total = diagram.nodes, 0.0
    # Children come before their parents, so all the ways to a pair meet before it is taken.
    pairs = [(0, a, b, 1.0)]
    while pairs:
        _, a, b, weight = heappop(pairs)
        while pairs and pairs[0][1] == a and pairs[0][2] == b:
            weight += heappop(pairs)[3]
        if steps[0] <= 0 or not cancels(chance, a, b, case):
            total += weight * subtracted(chance, a, b, case)
            continue
        steps[0] -= 1
        level_a, level_b = nodes[a >> 1, LEVEL], nodes[b >> 1, LEVEL]
        own = variable_row(diagram, a >> 1 if level_a <= level_b else b >> 1)
        for side, share in ((HIGH, chance[own, case]), (LOW, chance[own ^ 1, case])):
            next_a = nodes[a >> 1, side] ^ a & 1 if level_a <= level_b else a
            next_b = nodes[b >> 1, side] ^ b & 1 if level_b <= level_a else b
            if next_a != next_b and share > 0:
                heappush(pairs, (-next_a - next_b, next_a, next_b, weight * share))
    return total
