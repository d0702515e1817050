"""Probabilities on a diagram.

The chances of true and of false are both kept, so that no result rests on 1 - p of a rounded p.
"""

import numpy as np

from hra.core.arrays import Floats
from hra.core.compiled import compiled, inlined
from hra.fault_tree.engine.circuit import FALSE, TRUE
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.engine.table import HIGH, LEVEL, LOW


@compiled
def chances(diagram: Diagram, occurs: Floats, absent: Floats) -> Floats:
    """By edge, the chance that its function is true, from each event's two chances."""
    nodes = diagram.nodes
    chance = np.zeros(2 * len(nodes))
    chance[TRUE], chance[FALSE] = 1.0, 0.0
    for index in range(2, len(nodes)):
        p, q = _of_variable(diagram, occurs, absent, chance, nodes[index, LEVEL])
        low, high = nodes[index, LOW], nodes[index, HIGH]
        chance[2 * index] = p * chance[high] + q * chance[low]
        chance[2 * index + 1] = p * chance[high ^ 1] + q * chance[low ^ 1]
    return chance


@inlined
def _of_variable(
    diagram: Diagram, occurs: Floats, absent: Floats, chance: Floats, level: int
) -> tuple[float, float]:
    event, root = diagram.events[level], diagram.roots[level]
    return (occurs[event], absent[event]) if event >= 0 else (chance[root], chance[root ^ 1])


@compiled
def conditionals(diagram: Diagram, occurs: Floats, absent: Floats) -> Floats:
    """By event: the chance of the first top given the event, given its absence, and their gap."""
    chance = chances(diagram, occurs, absent)
    top, levels = diagram.tops[0], len(diagram.events)
    within = _within_modules(diagram, occurs, absent, chance)
    by_level, by_event = np.empty((levels + 1, 3)), np.zeros((len(occurs), 3))
    by_level[-1, 0], by_level[-1, 1], by_level[-1, 2] = 1.0, 0.0, 1.0
    by_event[:, :2] = chance[top]
    for level in range(levels):
        if_true, if_false, gap = by_level[diagram.owners[level]]
        by_level[level, 0] = within[level, 0] * if_true + within[level, 1] * if_false
        by_level[level, 1] = within[level, 2] * if_true + within[level, 3] * if_false
        by_level[level, 2] = within[level, 4] * gap
        if diagram.events[level] >= 0:
            for column in range(3):
                by_event[diagram.events[level], column] = by_level[level, column]
    return by_event


@compiled
def _within_modules(diagram: Diagram, occurs: Floats, absent: Floats, chance: Floats) -> Floats:
    """By level: its module true and false given the variable, the same given its absence, the gap.

    Every path either tests the variable or jumps over its level. Adding up both kinds, rather
    than subtracting one from the total, keeps a chance that is tiny or 0 exact.
    """
    nodes, levels = diagram.nodes, len(diagram.events)
    within, reach, jumps = np.zeros((levels, 5)), np.zeros(len(chance)), np.zeros((2 * levels, 2))
    ends = np.empty(levels, np.int64)
    for level in range(levels - 1, -1, -1):
        owner = diagram.owners[level]
        is_last = level == levels - 1 or diagram.owners[level + 1] != owner
        ends[level] = level + 1 if is_last else ends[level + 1]
        if level == 0 or diagram.owners[level - 1] != owner:
            root = diagram.roots[owner] if owner >= 0 else diagram.tops[0]
            reach[root] += 1
            _add_over(
                jumps,
                level,
                min(nodes[root >> 1, LEVEL], ends[level]),
                chance[root],
                chance[root ^ 1],
            )

    for edge in range(len(chance) - 1, 3, -1):
        if reach[edge] == 0:
            continue
        level = nodes[edge >> 1, LEVEL]
        high, low = nodes[edge >> 1, HIGH] ^ edge & 1, nodes[edge >> 1, LOW] ^ edge & 1
        p, q = _of_variable(diagram, occurs, absent, chance, level)
        for column, child, share in ((0, high, p), (2, low, q)):
            true, false = reach[edge] * chance[child], reach[edge] * chance[child ^ 1]
            within[level, column] += true
            within[level, column + 1] += false
            reach[child] += reach[edge] * share
            stop = min(nodes[child >> 1, LEVEL], ends[level])
            _add_over(jumps, level + 1, stop, share * true, share * false)
        # Of the two equal differences, that of the smaller numbers has more digits.
        if chance[high] + chance[low] < 1:
            within[level, 4] += reach[edge] * (chance[high] - chance[low])
        else:
            within[level, 4] += reach[edge] * (chance[low ^ 1] - chance[high ^ 1])

    for level in range(levels):
        cell = level + levels
        while cell:
            for column in range(4):
                within[level, column] += jumps[cell, column % 2]
            cell >>= 1
    return within


@inlined
def _add_over(jumps: Floats, start: int, stop: int, true: float, false: float) -> None:
    """Add to a range of levels in a segment tree, whose leaves are the second half of its rows."""
    start, stop = start + len(jumps) // 2, stop + len(jumps) // 2
    while start < stop:
        if start & 1:
            jumps[start, 0] += true
            jumps[start, 1] += false
        if stop & 1:
            jumps[stop - 1, 0] += true
            jumps[stop - 1, 1] += false
        start, stop = (start + 1) >> 1, stop >> 1
