"""What is asked of an engine, and a diagram as one. `Elimination` is the other."""

from typing import Protocol

import numpy as np

from hra.core.arrays import Floats, Ints
from hra.fault_tree.engine.batch import top_chances
from hra.fault_tree.engine.conditionals import conditionals
from hra.fault_tree.engine.diagram import Diagram
from hra.fault_tree.engine.probability import chances, top_chance


class Conditioner(Protocol):
    size: int
    """What one case costs, in nodes of a diagram."""

    def conditionals(self, occurs: Floats, absent: Floats) -> Floats:
        """[event, 3, case]: the first top's chance given the event, given its absence, and the gap.

        NaN where that is out of reach.
        """


class Engine(Conditioner, Protocol):
    def chances(self, occurs: Floats, absent: Floats) -> Floats:
        """Of each top, in a single case."""

    def top_chances(
        self, occurs: Floats, absent: Floats, varying: Ints, by_case: tuple[Floats, Floats]
    ) -> Floats:
        """[top, case]. The `varying` events take their two chances from their rows of `by_case`."""

    def is_possible(self, occurs: Floats, absent: Floats) -> bool:
        """Whether the first top can be true, however small its chance."""


class OnDiagram:
    def __init__(self, diagram: Diagram) -> None:
        self._diagram, self.size = diagram, len(diagram.nodes)

    def chances(self, occurs: Floats, absent: Floats) -> Floats:
        of_edges = chances(self._diagram, occurs.reshape(-1, 1), absent.reshape(-1, 1))
        of_tops: Floats = np.minimum(of_edges[self._diagram.tops, 0], 1)
        return of_tops

    def top_chances(
        self, occurs: Floats, absent: Floats, varying: Ints, by_case: tuple[Floats, Floats]
    ) -> Floats:
        rows, of_absence = map(np.ascontiguousarray, by_case)
        return top_chances(self._diagram, occurs, absent, varying, rows, of_absence)

    def is_possible(self, occurs: Floats, absent: Floats) -> bool:
        return top_chance(self._diagram, np.sign(occurs), np.sign(absent)) != 0

    def conditionals(self, occurs: Floats, absent: Floats) -> Floats:
        return conditionals(self._diagram, occurs, absent)
