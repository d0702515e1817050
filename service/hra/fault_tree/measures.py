"""A model of gates and events under measures that would improve it."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from hra.core.findings import Findings
from hra.fault_tree.events import Events
from hra.fault_tree.occasions import Occasions
from hra.fault_tree.reach import within_reach
from hra.fault_tree.top import Top
from hra.fault_tree.tree import Basis
from hra.sensitivity.improvements import Changeable, Improvements, ImprovementsResult, improve
from hra.slim.bn import changes as operations


def assess_measures(top: Top, asked: Improvements, findings: Findings) -> ImprovementsResult | None:
    def total(events: Events) -> float:
        return float(Occasions(top.solver, events).means()[0])

    with within_reach("The improvements", findings):
        model = changeable(
            top.structure.tree, top.events, total, is_monotone=top.structure.coherent
        )
        return improve(asked, model, findings)
    return None


def changeable(
    tree: Basis, events: Events, total_of: Callable[[Events], float], *, is_monotone: bool
) -> Changeable:
    numbers = {event.id: number for number, event in enumerate(tree.events)}
    operation, surface = events.operation, events.surface

    def total(shifts: Mapping[str, float], probabilities: Mapping[str, float]) -> float:
        changed = events.with_probabilities({numbers[name]: p for name, p in probabilities.items()})
        if operation and surface and shifts:
            changed = replace(changed, surface=operations.improved(operation, surface, shifts))
        return total_of(changed)

    def doubts(shifts: Mapping[str, float]) -> dict[str, str]:
        return operations.doubts_after(operation, surface, shifts) if operation and surface else {}

    return Changeable(
        total,
        doubts,
        operation.psfs if operation else (),
        -1 if surface and surface.line.a_ln > 0 else 1,
        dict(zip(numbers, events.occurs.tolist(), strict=False)),
        is_monotone=is_monotone,
    )
