"""The store of nodes, for both kinds of decision diagram.

A node is a row of `nodes`: the LEVEL of its variable (0 is at the top), its LOW and HIGH children
(the variable false and true), and the NEXT node in its hash bucket. A node comes after its
children, so one loop over the rows stands in for a recursion.

In a BDD, children are *edges*: twice the node, plus 1 for its complement. Node 0 is true, so the
edges 0 and 1 are the literals TRUE and FALSE. A HIGH edge is never complemented.

A ZBDD is a family of sets, and children are plain node numbers. Node 0 is NO_SETS, node 1 holds
just the EMPTY_SET, and a variable that a path skips is absent from the set.

A kernel that runs out of room or of steps returns STOPPED. It can be called again once there is
more, and then finds most of its earlier work in `cache`.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from hra.core.arrays import Ints
from hra.core.compiled import compiled, inlined

Rows = NDArray[np.int32]

LEVEL, LOW, HIGH, NEXT = range(4)
NO_SETS, EMPTY_SET = 0, 1
BOTTOM = 2**31 - 1
"""The level of the terminal nodes."""
STOPPED = -1
FIRST_CAPACITY = 1 << 14
SIZE, STEPS_LEFT = range(2)


class Table(NamedTuple):
    nodes: Rows
    buckets: Rows
    cache: Rows
    """Rows of (operand, operand, result). A new result overwrites an old one."""
    counters: Ints
    stack: Rows
    """Rows of (operand, operand, stage, LOW result), for operations that would recurse."""

    @classmethod
    def empty(cls, capacity: int, levels: int) -> Self:
        """`capacity` is a power of two."""
        nodes = np.empty((capacity, 4), np.int32)
        nodes[:2] = BOTTOM, 0, 0, 0
        cache = np.zeros((capacity // 2, 3), np.int32)
        stack = np.empty((levels + 2, 4), np.int32)
        return cls(nodes, np.zeros(capacity, np.int32), cache, np.array([2, 0], np.int64), stack)

    @property
    def is_full(self) -> bool:
        return bool(self.counters[SIZE] == len(self.nodes))

    def grown(self) -> Self:
        larger = self.empty(
            len(self.nodes) * (4 if len(self.nodes) < 1 << 20 else 2), len(self.stack)
        )
        _copy(self, larger)
        return larger


@inlined
def slot(a: int, b: int, c: int, slots: int) -> int:
    mixed = (a * 0x1E3779B97F4A7C15 + b * 0x42B2AE3D27D4EB4F + c) * 0x165667B19E3779F9
    return (mixed >> 32) & (slots - 1)


@inlined
def node(nodes: Rows, buckets: Rows, counters: Ints, level: int, low: int, high: int) -> int:
    """The one node with these parts."""
    bucket = slot(low, high, level, len(buckets))
    found: int = buckets[bucket]
    while found:
        if nodes[found, LOW] == low and nodes[found, HIGH] == high and nodes[found, LEVEL] == level:
            return found
        found = nodes[found, NEXT]
    fresh: int = counters[SIZE]
    if fresh == len(nodes):
        return STOPPED
    counters[SIZE] += 1
    nodes[fresh, LEVEL], nodes[fresh, LOW], nodes[fresh, HIGH] = level, low, high
    nodes[fresh, NEXT], buckets[bucket] = buckets[bucket], fresh
    return fresh


@inlined
def recalled(cache: Rows, a: int, b: int) -> int:
    row = slot(a, b, 0, len(cache))
    return cache[row, 2] if cache[row, 0] == a and cache[row, 1] == b else STOPPED


@inlined
def remember(cache: Rows, a: int, b: int, result: int) -> None:
    row = slot(a, b, 0, len(cache))
    cache[row, 0], cache[row, 1], cache[row, 2] = a, b, result


@compiled
def _copy(old: Table, new: Table) -> None:
    nodes, buckets, cache = new.nodes, new.buckets, new.cache
    new.counters[SIZE], new.counters[STEPS_LEFT] = old.counters[SIZE], old.counters[STEPS_LEFT]
    for index in range(2, old.counters[SIZE]):
        level, low, high = old.nodes[index, LEVEL], old.nodes[index, LOW], old.nodes[index, HIGH]
        bucket = slot(low, high, level, len(buckets))
        nodes[index, LEVEL], nodes[index, LOW], nodes[index, HIGH] = level, low, high
        nodes[index, NEXT], buckets[bucket] = buckets[bucket], index
    for row in range(len(old.cache)):
        if old.cache[row, 0]:
            remember(cache, old.cache[row, 0], old.cache[row, 1], old.cache[row, 2])


@compiled
def pruned(nodes: Rows, roots: Ints, shift: int) -> tuple[Rows, Ints]:
    """Only the nodes below some roots, in the same order. `shift` is 1 in a BDD, else 0."""
    numbers = np.zeros(len(nodes), np.int32)
    numbers[:2] = 1
    for root in roots:
        numbers[root >> shift] = 1
    for index in range(len(nodes) - 1, 1, -1):
        if numbers[index]:
            numbers[nodes[index, LOW] >> shift] = numbers[nodes[index, HIGH] >> shift] = 1
    kept, count = np.empty((np.count_nonzero(numbers), 3), np.int32), 0
    for index in range(len(nodes)):
        if numbers[index]:
            numbers[index] = count
            kept[count, LEVEL] = nodes[index, LEVEL]
            for side in (LOW, HIGH):
                child = nodes[index, side]
                kept[count, side] = numbers[child >> shift] << shift | child & shift
            count += 1
    renumbered = roots.copy()
    for position, root in enumerate(roots):
        renumbered[position] = numbers[root >> shift] << shift | root & shift
    return kept, renumbered
