"""Fault-tree analysis."""

from hra.core.request import admit
from hra.fault_tree.result import Result
from hra.fault_tree.study import Study


def analyse(study: Study) -> Result:
    """Find the exact top probability, and whichever of the other analyses are asked for."""
    # The compiled engine takes half a second to load, which `import hra` should not.
    from hra.fault_tree.solver import Solver

    study, findings, meta = admit(study)
    wanted = study.analyses
    with findings.at("top").blamed():
        solver = Solver(study, findings)
    with findings.at("analyses").blamed():
        return Result(
            top=study.top,
            probability=solver.probability,
            coherent=solver.coherent,
            cut_sets=solver.minimal_sets(study.list, dual=False) if "cut_sets" in wanted else None,
            path_sets=solver.minimal_sets(study.list, dual=True) if "path_sets" in wanted else None,
            events=solver.events(with_importance="importance" in wanted),
            gates=solver.gates() if "gates" in wanted else None,
            hfacs=solver.hfacs(),
            judgements=solver.weighing,
            warnings=findings.warnings,
            meta=meta,
        )
