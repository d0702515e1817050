"""A tree's logic alone. It needs no probabilities."""

from dataclasses import dataclass

from hra.core.findings import Findings
from hra.core.wording import quote
from hra.fault_tree.engine.solver import Solver
from hra.fault_tree.tree import Tree
from hra.fault_tree.wiring import Wiring


@dataclass(frozen=True)
class Structure:
    tree: Tree
    wiring: Wiring
    solver: Solver
    """Of the top, from the gates alone."""
    coherent: bool


def structure_of(tree: Tree, findings: Findings) -> Structure:
    wiring = Wiring(tree)
    wiring.warn_of_the_unreached([tree.top], f"the top, {quote(tree.top)}", findings.at("top"))
    circuit, tops = wiring.circuit([tree.top], dependent=False)
    return Structure(tree, wiring, Solver(circuit, tops), circuit.is_coherent(tops[0]))
