"""The chance of a diagram's first top given each event, in one pass for all events.

Every path either tests a variable or jumps over its level. Adding up both kinds, rather than
subtracting one from the total, keeps a chance that is tiny or 0 exact. That is done within each
module, and the modules are then put together. Cases are the last axis, as in `probability`.
"""

import numpy as np

from hra.core.arrays import Bools, Floats, Ints
from hra.core.compiled import compiled, inlined, wide
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.engine.differences import CANCELS_BELOW, cancels, difference, subtracted
from hra.fault_tree.engine.probability import chances, variable_row
from hra.fault_tree.engine.table import HIGH, LEVEL, LOW

# A level's module is true or false with the variable, or without it. GAP is between the trues.
_TRUE_WITH, _FALSE_WITH, _TRUE_WITHOUT, _FALSE_WITHOUT, _GAP = range(5)
_SPLITS, _SPLITS_OF_A_CASE = 10_000, 32


@compiled
def conditionals(diagram: Diagram, occurs: Floats, absent: Floats) -> Floats:
    """[event, 3, case]: the top's chance given the event, given its absence, and their gap."""
    chance = chances(diagram, occurs, absent)
    top, levels, cases = diagram.tops[0], len(diagram.events), occurs.shape[1]
    within = _within_modules(diagram, chance)
    by_level, by_event = np.zeros((levels + 1, 3, cases)), np.zeros((len(occurs), 3, cases))
    for case in range(cases):
        by_level[levels, 0, case] = by_level[levels, 2, case] = 1
    for event in range(len(occurs)):
        for case in range(cases):
            by_event[event, 0, case] = by_event[event, 1, case] = chance[top, case]
    for level in range(levels):
        event, own, outer = diagram.events[level], within[level], by_level[diagram.owners[level]]
        out = by_event[event] if event >= 0 else by_level[level]
        for case in range(cases):
            if_true, if_false = outer[0, case], outer[1, case]
            out[0, case] = own[_TRUE_WITH, case] * if_true + own[_FALSE_WITH, case] * if_false
            out[1, case] = own[_TRUE_WITHOUT, case] * if_true + own[_FALSE_WITHOUT, case] * if_false
            out[2, case] = own[_GAP, case] * outer[2, case]
    return by_event


@compiled
def _within_modules(diagram: Diagram, chance: Floats) -> Floats:
    nodes, levels, cases = diagram.nodes, len(diagram.events), chance.shape[1]
    within, jumps = np.zeros((levels, 5, cases)), np.zeros((2 * levels, 2, cases))
    reach, is_reached = np.zeros((2 * len(nodes), cases)), np.zeros(2 * len(nodes), np.bool_)
    ends, passing = _module_ends(diagram), np.empty((2, cases))
    for level in range(levels):
        if level == 0 or ends[level - 1] == level:
            owner = diagram.owners[level]
            root = diagram.roots[owner] if owner >= 0 else diagram.tops[0]
            is_reached[root] = True
            for case in range(cases):
                reach[root, case] += 1
                passing[0, case], passing[1, case] = chance[root, case], chance[root ^ 1, case]
            _add_over(jumps, level, min(nodes[root >> 1, LEVEL], ends[level]), passing, cases)

    # Knowing that there is one case, the compiler drops the inner loops.
    if cases == 1:
        _walk(diagram, chance, reach, is_reached, within, jumps, ends, passing, wide(1))
    else:
        _walk(diagram, chance, reach, is_reached, within, jumps, ends, passing, cases)
    _mend_gaps(diagram, chance, reach, is_reached, within)
    _add_jumps(within, jumps)
    return within


@inlined
def _walk(
    diagram: Diagram,
    chance: Floats,
    reach: Floats,
    is_reached: Bools,
    within: Floats,
    jumps: Floats,
    ends: Ints,
    passing: Floats,
    cases: int,
) -> None:
    """Down from the modules' roots. `reach` is the chance of coming to an edge."""
    nodes = diagram.nodes
    for edge in range(len(reach) - 1, 3, -1):
        if not is_reached[edge]:
            continue
        level, own = nodes[edge >> 1, LEVEL], variable_row(diagram, edge >> 1)
        high, low = nodes[edge >> 1, HIGH] ^ edge & 1, nodes[edge >> 1, LOW] ^ edge & 1
        for column, child, branch in ((_TRUE_WITH, high, own), (_TRUE_WITHOUT, low, own ^ 1)):
            is_reached[child] = True
            for case in range(cases):
                here, share = reach[edge, case], chance[branch, case]
                true, false = here * chance[child, case], here * chance[child ^ 1, case]
                within[level, column, case] += true
                within[level, column + 1, case] += false
                reach[child, case] += here * share
                passing[0, case], passing[1, case] = share * true, share * false
            _add_over(jumps, level + 1, min(nodes[child >> 1, LEVEL], ends[level]), passing, cases)
        for case in range(cases):
            within[level, _GAP, case] += reach[edge, case] * subtracted(chance, high, low, case)


@compiled
def _module_ends(diagram: Diagram) -> Ints:
    """By level, the first level after its module."""
    levels = len(diagram.events)
    ends = np.full(levels, levels)
    for level in range(levels - 2, -1, -1):
        is_last = diagram.owners[level + 1] != diagram.owners[level]
        ends[level] = level + 1 if is_last else ends[level + 1]
    return ends


@inlined
def _add_over(jumps: Floats, start: int, stop: int, amounts: Floats, cases: int) -> None:
    """Add to a range of levels in a segment tree, whose leaves are the second half of its rows."""
    start, stop = start + len(jumps) // 2, stop + len(jumps) // 2
    while start < stop:
        if start & 1:
            _add_to(jumps, start, amounts, cases)
        if stop & 1:
            _add_to(jumps, stop - 1, amounts, cases)
        start, stop = (start + 1) >> 1, stop >> 1


@inlined
def _add_to(jumps: Floats, cell: int, amounts: Floats, cases: int) -> None:
    for case in range(cases):
        jumps[cell, 0, case] += amounts[0, case]
        jumps[cell, 1, case] += amounts[1, case]


@compiled
def _add_jumps(within: Floats, jumps: Floats) -> None:
    levels, _, cases = within.shape
    for cell in range(2, 2 * levels):
        for case in range(cases):
            jumps[cell, 0, case] += jumps[cell >> 1, 0, case]
            jumps[cell, 1, case] += jumps[cell >> 1, 1, case]
    for level in range(levels):
        for column in range(_GAP):
            for case in range(cases):
                within[level, column, case] += jumps[levels + level, column % 2, case]


@compiled
def _mend_gaps(
    diagram: Diagram, chance: Floats, reach: Floats, is_reached: Bools, within: Floats
) -> None:
    """Find anew those that have lost digits. `within` has only the paths that test a variable."""
    nodes, (levels, _, cases) = diagram.nodes, within.shape
    is_lost, has_lost = np.zeros((levels, cases), np.bool_), np.zeros(levels, np.bool_)
    for level in range(levels):
        for case in range(cases):
            true = within[level, _TRUE_WITH, case] + within[level, _TRUE_WITHOUT, case]
            false = within[level, _FALSE_WITH, case] + within[level, _FALSE_WITHOUT, case]
            if abs(within[level, _GAP, case]) < CANCELS_BELOW * min(true, false):
                is_lost[level, case] = has_lost[level] = True
                within[level, _GAP, case] = 0
    if not has_lost.any():
        return
    steps = np.full(1, _SPLITS + _SPLITS_OF_A_CASE * cases)
    for edge in range(len(reach) - 1, 3, -1):
        level = nodes[edge >> 1, LEVEL]
        if not (is_reached[edge] and has_lost[level]):
            continue
        high, low = nodes[edge >> 1, HIGH] ^ edge & 1, nodes[edge >> 1, LOW] ^ edge & 1
        for case in range(cases):
            if is_lost[level, case] and reach[edge, case] > 0:
                gap = subtracted(chance, high, low, case)
                if steps[0] > 0 and cancels(chance, high, low, case):
                    gap = difference(diagram, chance, high, low, case, steps)
                within[level, _GAP, case] += reach[edge, case] * gap
