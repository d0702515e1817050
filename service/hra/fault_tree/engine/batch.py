"""The chances of a diagram's tops under many sets of probabilities at once."""

import numpy as np

from hra.core.arrays import Bools, Floats, Ints
from hra.core.compiled import vectorised
from hra.fault_tree.engine.circuit import TRUE
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.engine.table import HIGH, LEVEL, LOW

_MOST_LANES = 64
_MOST_CELLS = 1 << 22


@vectorised
def top_chances(diagram: Diagram, occurs: Floats, varying: Ints, values: Floats) -> Floats:
    """[top, case]. The `varying` events take their rows of `values`, and the others `occurs`.

    Cases run side by side in the lanes of `chance`, which has a row for each edge and then two
    for each event. Nodes above no varying event are computed for the first cases only.
    """
    nodes, cases = diagram.nodes, values.shape[1]
    lanes = max(min(_MOST_LANES, _MOST_CELLS // len(nodes), cases), 1)
    chance = np.zeros((2 * (len(nodes) + len(occurs)), lanes))
    varies = np.zeros(len(nodes) + len(occurs), np.bool_)
    chance[TRUE] = 1
    for event in range(len(occurs)):
        chance[2 * (len(nodes) + event)] = occurs[event]
        chance[2 * (len(nodes) + event) + 1] = 1 - occurs[event]
    tops = np.empty((len(diagram.tops), cases))
    for start in range(0, cases, lanes):
        used = min(lanes, cases - start)
        for row, event in enumerate(varying):
            varies[len(nodes) + event] = True
            for lane in range(used):
                chance[2 * (len(nodes) + event), lane] = values[row, start + lane]
                chance[2 * (len(nodes) + event) + 1, lane] = 1 - values[row, start + lane]
        _update(diagram, chance, varies, start == 0)
        for row, top in enumerate(diagram.tops):
            for lane in range(used):
                tops[row, start + lane] = min(chance[top, lane], 1)
    return tops


@vectorised
def _update(diagram: Diagram, chance: Floats, varies: Bools, everything: bool) -> None:
    nodes = diagram.nodes
    for index in range(2, len(nodes)):
        level, low, high = nodes[index, LEVEL], nodes[index, LOW], nodes[index, HIGH]
        event = diagram.events[level]
        own = 2 * (len(nodes) + event) if event >= 0 else diagram.roots[level]
        varies[index] = varies[own >> 1] or varies[low >> 1] or varies[high >> 1]
        if varies[index] or everything:
            for side in range(2):
                for lane in range(chance.shape[1]):
                    with_it = chance[own, lane] * chance[high ^ side, lane]
                    without = chance[own ^ 1, lane] * chance[low ^ side, lane]
                    chance[2 * index + side, lane] = with_it + without
