"""Each gate's own probability."""

from collections.abc import Iterable

from hra.core.errors import HraError
from hra.core.findings import Findings
from hra.fault_tree.engine.diagram import compile_circuit
from hra.fault_tree.events import events_of
from hra.fault_tree.occasions import Occasions
from hra.fault_tree.tree import Tree
from hra.fault_tree.wiring import Wiring


def probabilities_of(study: Tree, ids: Iterable[str]) -> dict[str, float]:
    """Of some gates of a checked tree. What is out of reach or has no probability is left out."""
    names = list(ids)
    try:
        diagram = compile_circuit(*Wiring(study).circuit(names))
        means = Occasions(diagram, events_of(study, Findings())).means()
    except HraError:
        return {}
    return dict(zip(names, means.tolist(), strict=True))
