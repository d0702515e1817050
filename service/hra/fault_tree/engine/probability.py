"""Probabilities on a diagram.

The chances of true and of false are both kept, so that no result rests on 1 - p of a rounded p.
The last axis of every array of chances is the *case*: one set of probabilities for the events.
"""

import numpy as np

from hra.core.arrays import Floats
from hra.core.compiled import compiled, inlined
from hra.fault_tree.engine.circuit import TRUE
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.engine.table import HIGH, LEVEL, LOW


@compiled
def chances(diagram: Diagram, occurs: Floats, absent: Floats) -> Floats:
    """By edge, the chance that its function is true. The rows of `variable_row` come after."""
    nodes, cases = diagram.nodes, occurs.shape[1]
    chance = np.zeros((2 * len(nodes) + 2 * len(occurs), cases))
    for case in range(cases):
        chance[TRUE, case] = 1
    for event in range(len(occurs)):
        row = 2 * (len(nodes) + event)
        for case in range(cases):
            chance[row, case], chance[row + 1, case] = occurs[event, case], absent[event, case]
    for index in range(2, len(nodes)):
        own, low, high = variable_row(diagram, index), nodes[index, LOW], nodes[index, HIGH]
        for case in range(cases):
            p, q = chance[own, case], chance[own ^ 1, case]
            chance[2 * index, case] = p * chance[high, case] + q * chance[low, case]
            chance[2 * index + 1, case] = p * chance[high ^ 1, case] + q * chance[low ^ 1, case]
    return chance


@inlined
def variable_row(diagram: Diagram, node: int) -> int:
    """Where `chances` has a node's variable. An event counts as an edge, after those of nodes."""
    level = diagram.nodes[node, LEVEL]
    event: int = diagram.events[level]
    root: int = diagram.roots[level]
    return 2 * (len(diagram.nodes) + event) if event >= 0 else root


def top_chance(diagram: Diagram, occurs: Floats, absent: Floats) -> float:
    """Of the first top, in a single case."""
    chance = chances(diagram, occurs.reshape(-1, 1), absent.reshape(-1, 1))
    return min(float(chance[diagram.tops[0], 0]), 1)
