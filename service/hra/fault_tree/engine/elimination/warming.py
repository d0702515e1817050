"""No example is hard enough to reach these kernels."""

import numpy as np

from hra.fault_tree.engine.circuit import Circuit
from hra.fault_tree.engine.elimination.evaluation import Elimination
from hra.fault_tree.engine.elimination.planning import Planner
from hra.fault_tree.engine.simplification import simplify


def compile_kernels() -> None:
    circuit = Circuit(2)
    top = circuit.any_of([circuit.event(0), circuit.event(1)])
    # The first is so nearly sure that the gap of the second needs doubles.
    absent = np.array([[1e-9], [0.5]])
    Elimination(Planner(simplify(circuit, [top])).plan()).conditionals(1 - absent, absent)
