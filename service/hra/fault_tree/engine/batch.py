"""The chances of a diagram's tops under many sets of probabilities at once.

The diagram becomes a list of *steps*, each of five edges: out = a b + c d. An event counts as an
edge too, numbered after those of the nodes.
"""

import numpy as np

from hra.core.arrays import Bools, Floats, Ints
from hra.core.compiled import compiled, unmanaged
from hra.fault_tree.engine.circuit import FALSE, TRUE
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.engine.probability import variable_row
from hra.fault_tree.engine.table import HIGH, LOW

_MOST_LANES = 256
_MOST_CELLS = 1 << 23


@compiled
def top_chances(
    diagram: Diagram,
    occurs: Floats,
    absent: Floats,
    varying: Ints,
    occurs_by_case: Floats,
    absent_by_case: Floats,
) -> Floats:
    """[top, case]. The `varying` events take their chances from their rows of the last two.

    Cases run side by side in lanes. Steps that no varying event reaches run only once.
    """
    first_event, cases = 2 * len(diagram.nodes), occurs_by_case.shape[1]
    varies = np.zeros(first_event + 2 * len(occurs), np.bool_)
    for event in varying:
        varies[first_event + 2 * event] = varies[first_event + 2 * event + 1] = True
    steps, fixed = _steps(diagram, varies)
    rows = _assign_rows(diagram, steps, fixed, varies)
    lanes = max(min(_MOST_LANES, _MOST_CELLS // (rows.max() + 1), cases), 1)
    chance = np.zeros((rows.max() + 1, lanes))
    chance[rows[TRUE]] = 1
    for event in range(len(occurs)):
        chance[rows[first_event + 2 * event]] = occurs[event]
        chance[rows[first_event + 2 * event + 1]] = absent[event]
    _run(steps[:fixed], chance)
    tops = np.empty((len(diagram.tops), cases))
    for start in range(0, cases, lanes):
        used = min(lanes, cases - start)
        for index, event in enumerate(varying):
            row = rows[first_event + 2 * event]
            for lane in range(used):
                chance[row, lane] = occurs_by_case[index, start + lane]
                chance[row + 1, lane] = absent_by_case[index, start + lane]
        _run(steps[fixed:], chance)
        for index, top in enumerate(diagram.tops):
            for lane in range(used):
                tops[index, start + lane] = min(chance[rows[top], lane], 1)
    return tops


@compiled
def _steps(diagram: Diagram, varies: Bools) -> tuple[Ints, int]:
    """Those that the tops need, and how many at the start are fixed. It completes `varies`."""
    nodes = diagram.nodes
    needed = np.zeros(len(varies), np.bool_)
    for top in diagram.tops:
        needed[top] = True
    steps, start = np.empty((2 * len(nodes), 5), np.int64), 2 * len(nodes)
    for edge in range(2 * len(nodes) - 1, 3, -1):
        if needed[edge]:
            node, side, start = nodes[edge >> 1], edge & 1, start - 1
            own = variable_row(diagram, edge >> 1)
            step = steps[start]
            step[0], step[1], step[2] = edge, own, node[HIGH] ^ side
            step[3], step[4] = own ^ 1, node[LOW] ^ side
            for factor in (1, 3):
                if step[factor + 1] == FALSE:
                    step[factor] = FALSE  # which may spare a whole module its complement
            for operand in step:
                needed[operand] = True
    steps = steps[start:]
    moves = np.empty(len(steps), np.bool_)
    for index, step in enumerate(steps):
        moves[index] = varies[step[0]] = varies[step[1:]].any()
    return np.concatenate((steps[~moves], steps[moves])), len(steps) - moves.sum()


@compiled
def _assign_rows(diagram: Diagram, steps: Ints, fixed: int, varies: Bools) -> Ints:
    """Turn the steps' edges into rows. A row is reused after its last use, to stay in the cache."""
    first_event = 2 * len(diagram.nodes)
    last_use = np.full(len(varies), -1)
    for index, step in enumerate(steps):
        for operand in step[1:]:
            if 3 < operand < first_event:
                last_use[operand] = index if index < fixed or varies[operand] else -1
    for top in diagram.tops:
        last_use[top] = -1
    rows, count = np.zeros(len(varies), np.int64), 4 + len(varies) - first_event
    for row in range(count):
        rows[row if row < 4 else first_event + row - 4] = row
    free, spare = np.empty(len(steps), np.int64), 0
    for index, step in enumerate(steps):
        if spare:
            spare -= 1
            rows[step[0]] = free[spare]
        else:
            rows[step[0]], count = count, count + 1
        for column, edge in enumerate(step):
            step[column] = rows[edge]
            if last_use[edge] == index:
                free[spare], spare, last_use[edge] = rows[edge], spare + 1, -1
    return rows


@unmanaged
def _run(steps: Ints, chance: Floats) -> None:
    for index in range(len(steps)):
        out, a, b = chance[steps[index, 0]], chance[steps[index, 1]], chance[steps[index, 2]]
        c, d = chance[steps[index, 3]], chance[steps[index, 4]]
        for lane in range(len(out)):
            out[lane] = a[lane] * b[lane] + c[lane] * d[lane]
