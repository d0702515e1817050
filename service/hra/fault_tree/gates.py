"""Each gate's own probability, from a circuit of their own: the top's has lost most gates."""

from collections.abc import Iterable
from contextlib import suppress

from hra.core.errors import HraError, LimitExceededError
from hra.core.findings import Findings
from hra.fault_tree.engine.solver import Solver
from hra.fault_tree.events import Events, events_of
from hra.fault_tree.occasions import Occasions, exact_chances
from hra.fault_tree.reach import SMALL_STEPS, within_reach
from hra.fault_tree.result import GateResult
from hra.fault_tree.top import Top
from hra.fault_tree.tree import Tree
from hra.fault_tree.wiring import Wiring

_SMALL_WORK = 200_000_000


def describe_gates(top: Top, findings: Findings) -> list[GateResult]:
    gates, found = top.structure.tree.gates, dict[str, float]()
    names = [gate.id for gate in gates]
    with within_reach("The probabilities of gates", findings):
        chances = exact_chances(*top.structure.wiring.circuit(names), top.events)
        found = dict(zip(names, chances, strict=True))
    return [
        GateResult(id=gate.id, name=gate.name, probability=found.get(gate.id)) for gate in gates
    ]


def probabilities_of(study: Tree, ids: Iterable[str]) -> dict[str, float]:
    """Of some gates of a checked tree. What is not quick to find, or has none, is left out."""
    try:
        events = events_of(study, Findings())
    except HraError:
        return {}
    wiring, names = Wiring(study), list(dict.fromkeys(ids))
    if not names:
        return {}
    return _if_quick(wiring, names, events) or _of_the_smallest(wiring, names, events)


def _of_the_smallest(wiring: Wiring, names: list[str], events: Events) -> dict[str, float]:
    """Of as many as are quick, though all are not. That number is found by bisection."""
    names, found, too_many = sorted(names, key=wiring.size_of), dict[str, float](), len(names)
    while (count := (len(found) + too_many) // 2) > len(found):
        if more := _if_quick(wiring, names[:count], events):
            found = more
        else:
            too_many = count
    return found


def _if_quick(wiring: Wiring, names: list[str], events: Events) -> dict[str, float]:
    with suppress(LimitExceededError):
        occasions = Occasions(Solver(*wiring.circuit(names), SMALL_STEPS), events)
        if occasions.work <= _SMALL_WORK:
            return dict(zip(names, occasions.means().tolist(), strict=True))
    return {}
