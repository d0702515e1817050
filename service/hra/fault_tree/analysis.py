"""Fault-tree analysis."""

from hra.core.arrays import jackknife
from hra.core.request import Admitted, admit
from hra.fault_tree.result import Result, TreeErrors
from hra.fault_tree.study import Study
from hra.sensitivity.improvements import improve
from hra.slim.bn.assessment import warn_of_sampling
from hra.slim.bn.variation import describe_psfs, warn_of_unsure_ranks


def analyse(study: Study) -> Result:
    """Find the top probability, and whichever of the other analyses are asked for."""
    return answer(admit(study))


def answer(admitted: Admitted[Study]) -> Result:
    # The compiled engine takes half a second to load, which `import hra` should not.
    from hra.fault_tree.solver import Solver

    study, findings, meta = admitted
    with findings.at("top").blamed():
        solver = Solver(study, findings)
    events, estimate, wanted = solver.events, solver.estimate, study.analyses
    psfs = uncertainty = improvements = None
    if is_sampled := len(estimate.chances) > 1:
        warn_of_sampling(findings)
    if events.operation and events.surface:
        psfs = describe_psfs(
            events.operation, events.surface, estimate.by_slot if min(estimate.chances) else []
        )
        warn_of_unsure_ranks(psfs, findings.at("bn_slim", "psfs"))
    if study.uncertainty is not None:
        with (here := findings.at("uncertainty")).blamed():
            uncertainty = solver.changes.spread(study.uncertainty, here)
    if study.improvements is not None:
        with (here := findings.at("improvements")).blamed():
            improvements = improve(
                study.improvements, solver.changes.changeable(coherent=solver.coherent), here
            )
    with findings.at("analyses").blamed():
        return Result(
            top=study.top,
            probability=solver.probability,
            probability_independent=solver.independent,
            method="sampled" if is_sampled else "exact",
            standard_errors=TreeErrors(probability=jackknife(estimate.chances))
            if is_sampled
            else None,
            coherent=solver.coherent,
            uncertainty=uncertainty,
            improvements=improvements,
            cut_sets=solver.minimal_sets(study.list, dual=False) if "cut_sets" in wanted else None,
            path_sets=solver.minimal_sets(study.list, dual=True) if "path_sets" in wanted else None,
            events=solver.describe_events(with_importance="importance" in wanted),
            gates=solver.gates() if "gates" in wanted else None,
            psfs=psfs,
            hfacs=solver.hfacs(),
            judgements=events.weighing,
            warnings=findings.warnings,
            meta=meta,
        )
