"""The minimal sets of a diagram's top, as a ZBDD (Rauzy, 1993; Minato, 1993)."""

from typing import NamedTuple

import numpy as np

from hra.core import limits
from hra.core.arrays import Bools, Ints
from hra.core.compiled import compiled, inlined, unmanaged, wide
from hra.core.errors import limit_exceeded
from hra.fault_tree.engine.circuit import TRUE
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.engine.table import (
    EMPTY_SET,
    FIRST_CAPACITY,
    HIGH,
    LEVEL,
    LOW,
    NO_SETS,
    SIZE,
    STEPS_LEFT,
    STOPPED,
    Rows,
    Table,
    node,
    pruned,
    recalled,
    remember,
)

# The stages of one step of `_without`.
_NEEDS_LOW, _NEEDS_HIGH_TWICE, _NEEDS_HIGH = range(3)


class Family(NamedTuple):
    """A module in a set stands for any one set of the module's own family."""

    nodes: Rows
    top: int
    events: Ints
    roots: Ints
    """By level, as in a diagram."""
    steps: int
    """That it took."""


def minimal_sets(diagram: Diagram, steps: int, *, dual: bool, coherent: bool) -> Family:
    """The cut sets of the first top or, if `dual`, the path sets of a coherent one."""
    needed = _needed_edges(diagram, int(dual))
    families = np.full(len(needed), NO_SETS, np.int32)
    families[TRUE] = EMPTY_SET
    capacity = max(FIRST_CAPACITY, 1 << len(diagram.nodes).bit_length())
    table, edge = Table.empty(min(capacity, limits.DIAGRAM_NODES), len(diagram.events)), 4
    table.counters[STEPS_LEFT] = steps
    while (edge := _fill(table, diagram.nodes, needed, families, dual, coherent, edge)) < len(
        needed
    ):
        if not table.is_full or len(table.nodes) >= limits.DIAGRAM_NODES:
            raise limit_exceeded(
                f"They are too complex to find within {limits.DIAGRAM_NODES:,} nodes and "
                f"{steps:,} steps."
            )
        table = table.grown()
    wanted = families[np.append(diagram.tops[0], diagram.roots) ^ dual].astype(np.int64)
    nodes, roots = pruned(table.nodes[: table.counters[SIZE]], wanted, 0)
    return Family(
        nodes, int(roots[0]), diagram.events, roots[1:], steps - int(table.counters[STEPS_LEFT])
    )


@compiled
def _needed_edges(diagram: Diagram, dual: int) -> Bools:
    needed = np.zeros(2 * len(diagram.nodes), np.bool_)
    needed[diagram.tops[0] ^ dual] = True
    for edge in range(len(needed) - 1, 3, -1):
        if needed[edge]:
            needed[diagram.nodes[edge >> 1, LOW] ^ edge & 1] = True
            needed[diagram.nodes[edge >> 1, HIGH] ^ edge & 1] = True
            needed[diagram.roots[diagram.nodes[edge >> 1, LEVEL]] ^ dual] = True
    return needed


@unmanaged
def _fill(
    table: Table, bdd: Rows, needed: Bools, families: Rows, dual: bool, coherent: bool, start: int
) -> int:
    """A minimal set lacks the top variable, or has it and holds none of those that lack it."""
    for edge in range(start, len(needed)):
        if needed[edge]:
            lacking = wide(families[bdd[edge >> 1, HIGH if dual else LOW] ^ edge & 1])
            having = wide(families[bdd[edge >> 1, LOW if dual else HIGH] ^ edge & 1])
            having = _without(table, having, lacking, coherent)
            if having != STOPPED:
                having = _family(
                    table.nodes,
                    table.buckets,
                    table.counters,
                    bdd[edge >> 1, LEVEL],
                    lacking,
                    having,
                )
            if having == STOPPED:
                return edge
            families[edge] = having
    return len(needed)


@unmanaged
def _without(table: Table, sets: int, smaller: int, only_equal: bool) -> int:
    """The sets that hold none of the smaller ones.

    In a coherent tree a set can hold one only by being equal to it, which is far quicker to test.
    """
    nodes, buckets, cache, counters, stack = table
    depth = 0
    while True:
        while sets != NO_SETS and nodes[smaller, LEVEL] < nodes[sets, LEVEL]:
            smaller = nodes[smaller, LOW]
        result = _known_without(cache, sets, smaller, only_equal)
        if result == STOPPED:
            counters[STEPS_LEFT] -= 1
            if counters[STEPS_LEFT] < 0:
                return STOPPED
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = sets, smaller, _NEEDS_LOW
            depth += 1
            sets = nodes[sets, LOW]
            continue
        while depth and stack[depth - 1, 2] == _NEEDS_HIGH:
            depth -= 1
            sets, smaller, low = stack[depth, 0], stack[depth, 1], stack[depth, 3]
            result = _family(nodes, buckets, counters, nodes[sets, LEVEL], low, result)
            if result == STOPPED:
                return STOPPED
            remember(cache, sets, smaller, result)
        if not depth:
            return result
        sets, smaller = _next_operands(nodes, stack, depth - 1, result, only_equal)


@inlined
def _known_without(cache: Rows, sets: int, smaller: int, only_equal: bool) -> int:
    if sets in (NO_SETS, smaller) or (smaller == EMPTY_SET and not only_equal):
        return NO_SETS
    return sets if smaller == NO_SETS else recalled(cache, sets, smaller)


@inlined
def _next_operands(
    nodes: Rows, stack: Rows, step: int, result: int, only_equal: bool
) -> tuple[int, int]:
    """Sets with the top variable are held against the smaller ones with it, then those without."""
    sets, smaller = stack[step, 0], stack[step, 1]
    is_shared = nodes[sets, LEVEL] == nodes[smaller, LEVEL]
    if stack[step, 2] == _NEEDS_HIGH_TWICE:
        stack[step, 2] = _NEEDS_HIGH
        return result, wide(nodes[smaller, LOW] if is_shared else smaller)
    stack[step, 2], stack[step, 3] = _NEEDS_HIGH if only_equal else _NEEDS_HIGH_TWICE, result
    return wide(nodes[sets, HIGH]), wide(nodes[smaller, HIGH] if is_shared else NO_SETS)


@inlined
def _family(nodes: Rows, buckets: Rows, counters: Ints, level: int, low: int, high: int) -> int:
    return low if high == NO_SETS else node(nodes, buckets, counters, level, low, high)
