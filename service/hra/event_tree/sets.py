"""Each sequence's minimal cut sets. All sequences share one budget, the most probable first."""

from contextlib import suppress

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats
from hra.core.errors import LimitExceededError
from hra.core.findings import Findings
from hra.core.wording import quote_all
from hra.event_tree.endings import wired
from hra.event_tree.study import Sequence, Study
from hra.fault_tree.engine.minimal_sets import Family, minimal_sets
from hra.fault_tree.engine.solver import Solver
from hra.fault_tree.human_errors import review
from hra.fault_tree.result import MinimalSets
from hra.fault_tree.sets import Weigher, listed
from hra.fault_tree.wiring import Wiring

# No one sequence may use up what the others need.
_SHARE_OF_A_SEQUENCE = 1 / 4
_STEPS_TO_WIRE_AN_EVENT = 3


def describe_sets(
    study: Study, weigher: Weigher, chances: Floats, findings: Findings
) -> list[MinimalSets | None]:
    found: list[MinimalSets | None] = [None] * len(study.sequences)
    finder, room = _Finder(weigher.wiring), limits.LISTED_SETS
    for number in np.argsort(-chances, kind="stable").tolist():
        with suppress(LimitExceededError):
            if family := finder.family_of(study.sequences[number]):
                listing = study.list.model_copy(update={"limit": min(study.list.limit, room)})
                found[number] = sets = listed(family, weigher, listing, findings)
                room -= len(sets.sets)
    if missing := [s.id for s, sets in zip(study.sequences, found, strict=True) if sets is None]:
        findings.at("analyses").warn(
            "not_computed",
            f"The cut sets of {quote_all(missing)} could not be computed. They are too complex to "
            f"find within {limits.MINIMAL_SET_STEPS:,} steps for all sequences.",
        )
    every_set = [each for sets in found if sets for each in sets.sets]
    review(weigher, every_set, study.joint_hep_floor, findings)
    return found


class _Finder:
    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self._steps_left = wiring, limits.MINIMAL_SET_STEPS

    def family_of(self, sequence: Sequence) -> Family | None:
        if self._steps_left <= 0:
            return None
        circuit, paths = wired(self._wiring, sequence.paths, dependent=False)
        top = circuit.any_of(paths)
        solver = Solver(circuit, [top])
        steps = min(self._steps_left, int(_SHARE_OF_A_SEQUENCE * limits.MINIMAL_SET_STEPS))
        try:
            diagram = solver.diagram(steps)
        finally:
            self._steps_left -= solver.spent + _STEPS_TO_WIRE_AN_EVENT * circuit.events
        self._steps_left -= steps
        family = minimal_sets(diagram, steps, dual=False, coherent=circuit.is_coherent(top))
        self._steps_left += steps - family.steps
        return family
