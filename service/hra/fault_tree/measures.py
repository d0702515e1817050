"""A fault tree under measures that would improve it."""

from collections.abc import Mapping
from dataclasses import replace

from hra.core.findings import Findings
from hra.fault_tree.occasions import Occasions
from hra.fault_tree.reach import within_reach
from hra.fault_tree.top import Top
from hra.sensitivity.improvements import Changeable, Improvements, ImprovementsResult, improve
from hra.slim.bn import changes as operations


def assess_measures(top: Top, asked: Improvements, findings: Findings) -> ImprovementsResult | None:
    with within_reach("The improvements", findings):
        return improve(asked, _changeable(top), findings)
    return None


def _changeable(top: Top) -> Changeable:
    events, numbers = top.events, top.structure.wiring.numbers
    operation, surface = events.operation, events.surface

    def total(shifts: Mapping[str, float], probabilities: Mapping[str, float]) -> float:
        changed = events.with_probabilities({numbers[name]: p for name, p in probabilities.items()})
        if operation and surface and shifts:
            changed = replace(changed, surface=operations.improved(operation, surface, shifts))
        return float(Occasions(top.diagram, changed).means()[0])

    def doubts(shifts: Mapping[str, float]) -> dict[str, str]:
        return operations.doubts_after(operation, surface, shifts) if operation and surface else {}

    ids = (event.id for event in top.structure.tree.events)
    return Changeable(
        total,
        doubts,
        operation.psfs if operation else (),
        -1 if surface and surface.line.a_ln > 0 else 1,
        dict(zip(ids, events.occurs.tolist(), strict=False)),
        is_monotone=top.structure.coherent,
    )
