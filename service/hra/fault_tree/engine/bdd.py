"""Builds the binary decision diagram of each gate (Bryant, 1986; Brace et al., 1990)."""

from typing import NamedTuple

import numpy as np

from hra.core.arrays import Ints
from hra.core.compiled import compiled, inlined, unmanaged, wide
from hra.fault_tree.engine.circuit import AND, AT_LEAST, FALSE, LEAF, TRUE
from hra.fault_tree.engine.table import (
    HIGH,
    LEVEL,
    LOW,
    STEPS_LEFT,
    STOPPED,
    Rows,
    Table,
    node,
    recalled,
    remember,
)


class Program(NamedTuple):
    """A circuit as arrays, by vertex."""

    order: Ints
    """The vertices to build, inputs first."""
    kinds: Ints
    minimums: Ints
    starts: Ints
    """Where each vertex's inputs begin in `inputs`."""
    inputs: Ints


@compiled
def build(
    table: Table, program: Program, levels: Ints, edges: Ints, roots: Ints, start: int
) -> int:
    """Fill in `edges` by vertex, from a position in the order, and return how far that got.

    An event or a module has a level, and its users see just that variable. A module's own diagram
    goes to `roots`, by level, negated if need be so that it is false when no event occurs.
    """
    for position in range(start, len(program.order)):
        vertex = program.order[position]
        edge = FALSE if program.kinds[vertex] == LEAF else _gate(table, program, edges, vertex)
        if edge == STOPPED:
            return position
        if levels[vertex] >= 0:
            negated = 1 ^ _value_with_no_events(table.nodes, edge)
            roots[levels[vertex]] = edge ^ negated
            variable = node(
                table.nodes, table.buckets, table.counters, levels[vertex], wide(FALSE), wide(TRUE)
            )
            if variable == STOPPED:
                return position
            if edge > FALSE or program.kinds[vertex] == LEAF:
                edge = 2 * variable ^ negated
        edges[vertex] = edge
    return len(program.order)


@compiled
def _value_with_no_events(nodes: Rows, edge: int) -> int:
    while edge > FALSE:
        edge = nodes[edge >> 1, LOW] ^ edge & 1
    return edge


@compiled
def _gate(table: Table, program: Program, edges: Ints, gate: int) -> int:
    operands = program.inputs[program.starts[gate] : program.starts[gate + 1]].copy()
    # From the bottom up, so that each step only adds to the top of what is built.
    keys = np.empty_like(operands)
    for index, literal in enumerate(operands):
        operands[index] = edge = edges[literal >> 1] ^ literal & 1
        keys[index] = -wide(table.nodes[edge >> 1, LEVEL])
    operands = operands[np.argsort(keys, kind="mergesort")]
    if program.kinds[gate] == AT_LEAST:
        return _at_least(table, operands, program.minimums[gate])
    result: int = operands[0]
    for operand in operands[1:]:
        if program.kinds[gate] == AND:
            result = _and(table, result, operand)
        else:
            result = _or(table, _and(table, result, operand ^ 1), _and(table, result ^ 1, operand))
        if result == STOPPED:
            break
    return result


@compiled
def _at_least(table: Table, operands: Ints, minimum: int) -> int:
    reached = np.full(minimum + 1, FALSE)
    reached[0] = TRUE
    for index, operand in enumerate(operands):
        still_useful = max(minimum - (len(operands) - index), 0)
        for count in range(min(index + 1, minimum), still_useful, -1):
            reached[count] = _or(table, reached[count], _and(table, operand, reached[count - 1]))
            if reached[count] == STOPPED:
                return STOPPED
    return int(reached[minimum])


@compiled
def _or(table: Table, a: int, b: int) -> int:
    neither = STOPPED if STOPPED in (a, b) else _and(table, a ^ 1, b ^ 1)
    return STOPPED if neither == STOPPED else neither ^ 1


@unmanaged
def _and(table: Table, a: int, b: int) -> int:
    nodes, buckets, cache, counters, stack = table
    depth = 0
    while True:
        # Go down the LOW side until the result is known.
        if a > b:
            a, b = b, a
        result = _known_and(cache, a, b)
        if result == STOPPED:
            counters[STEPS_LEFT] -= 1
            if counters[STEPS_LEFT] < 0:
                return STOPPED
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = a, b, LOW
            depth += 1
            a, b = _cofactors(nodes, a, b, LOW)
            continue
        # Finish each step that has both results, up to one that still lacks its HIGH side.
        while depth and stack[depth - 1, 2] == HIGH:
            depth -= 1
            a, b, low = stack[depth, 0], stack[depth, 1], stack[depth, 3]
            if low != result:
                level, negated = min(nodes[a >> 1, LEVEL], nodes[b >> 1, LEVEL]), result & 1
                made = node(nodes, buckets, counters, level, low ^ negated, result ^ negated)
                if made == STOPPED:
                    return STOPPED
                result = 2 * made | negated
            remember(cache, a, b, result)
        if not depth:
            return result
        stack[depth - 1, 2], stack[depth - 1, 3] = HIGH, result
        a, b = _cofactors(nodes, stack[depth - 1, 0], stack[depth - 1, 1], HIGH)


@inlined
def _known_and(cache: Rows, a: int, b: int) -> int:
    if a == TRUE or b == a:
        return b
    if a == FALSE or a == b ^ 1:
        return FALSE
    return recalled(cache, a, b)


@inlined
def _cofactors(nodes: Rows, a: int, b: int, side: int) -> tuple[int, int]:
    """Both edges, with the higher of their two top variables set."""
    level_a, level_b = nodes[a >> 1, LEVEL], nodes[b >> 1, LEVEL]
    return (
        nodes[a >> 1, side] ^ a & 1 if level_a <= level_b else a,
        nodes[b >> 1, side] ^ b & 1 if level_b <= level_a else b,
    )
