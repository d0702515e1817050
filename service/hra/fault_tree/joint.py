"""Many functions of one model's events at once: what event trees and bow-ties ask of the engine."""

from collections.abc import Sequence

from hra.core.arrays import Floats
from hra.core.findings import Findings
from hra.fault_tree.engine.circuit import Circuit
from hra.fault_tree.engine.solver import Solver
from hra.fault_tree.events import Events
from hra.fault_tree.occasions import Occasions
from hra.fault_tree.spread import Drawn, drawn_chances
from hra.fault_tree.tree import Basis
from hra.sensitivity.uncertainty import Draws


class Joint:
    """Some literals of a circuit, compiled once. What is out of reach raises `limit_exceeded`."""

    def __init__(self, circuit: Circuit, tops: Sequence[int]) -> None:
        self._solver = Solver(circuit, tops)

    def __len__(self) -> int:
        return len(self._solver.tops)

    def chances(self, events: Events) -> Floats:
        """Of each literal, exactly, with shared PSFs and `depends_on` honoured."""
        return Occasions(self._solver, events).means()

    def drawn(self, tree: Basis, events: Events, draws: Draws, findings: Findings) -> Drawn:
        return drawn_chances(tree, self._solver, events, draws, findings)
