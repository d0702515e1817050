"""BN-SLIM (Abrishami, Khakzad, Hosseini and van Gelder, 2020)."""

from collections.abc import Sequence
from math import exp

from hra.core.arrays import at_least_one, jackknife, ranks
from hra.core.findings import Findings, probability_from
from hra.core.request import Admitted, admit
from hra.sensitivity.improvements import improve
from hra.slim.bn import changes, sampling
from hra.slim.bn.diagnosis import Posterior, diagnose
from hra.slim.bn.result import (
    Result,
    TaskErrors,
    TaskResult,
    TotalErrors,
)
from hra.slim.bn.solving import Solution, solve_priors
from hra.slim.bn.study import Study
from hra.slim.bn.surface import Surface, build
from hra.slim.bn.variation import describe_psfs, warn_of_unsure_ranks


def assess(study: Study) -> Result:
    """Find the HEPs over uncertain ratings, and what any evidence says about those ratings."""
    return answer(admit(study))


def answer(admitted: Admitted[Study]) -> Result:
    study, findings, meta = admitted
    surface = build(study, findings)
    with findings.at("tasks").blamed():
        before = solve_priors(surface, study.method, study.seed)
    after = []
    if study.evidence is not None:
        after = diagnose(study, study.evidence, surface, before, findings.at("evidence"))

    independent = [at_least_one(solution.heps) for solution in before]
    errors = None
    if sampled := len(before) > 1 or len(after) > 1:
        warn_of_sampling(findings)
        errors = TotalErrors(
            total_hep=jackknife([solution.error for solution in before]),
            total_hep_independent=jackknife(independent),
            probability_of_evidence=jackknife([exp(each.log_evidence) for each in after]),
            posterior_total_hep=jackknife([each.total_hep for each in after]),
        )
    observed = study.evidence.ratings if study.evidence else ()
    psfs = describe_psfs(study, surface, [each.by_slot for each in after], observed)
    warn_of_unsure_ranks(psfs, findings.at("psfs"))
    log_evidence = min(after[0].log_evidence, 0) if after else None
    uncertainty = improvements = None
    if study.uncertainty is not None:
        with (here := findings.at("uncertainty")).blamed():
            uncertainty = changes.spread(study, surface, study.uncertainty, here)
    if study.improvements is not None:
        with (here := findings.at("improvements")).blamed():
            improvements = improve(study.improvements, changes.changeable(study, surface), here)
    return Result(
        uncertainty=uncertainty,
        improvements=improvements,
        method="sampled" if sampled else "exact",
        total_hep=before[0].error,
        total_hep_independent=independent[0],
        probability_of_evidence=None
        if log_evidence is None
        else probability_from(log_evidence, findings.at("evidence")),
        log_probability_of_evidence=log_evidence,
        posterior_total_hep=after[0].total_hep if after else None,
        standard_errors=errors,
        tasks=_tasks(study, surface, before, after),
        psfs=psfs,
        calibration=surface.line,
        warnings=findings.warnings,
        meta=meta,
    )


def warn_of_sampling(findings: Findings) -> None:
    points = sampling.REPLICATES * sampling.POINTS
    findings.warn(
        "sampled", f"Some values are estimates from {points:,} samples. See the standard errors."
    )


def _tasks(
    study: Study, surface: Surface, before: list[Solution], after: list[Posterior]
) -> list[TaskResult]:
    nothing = [None] * len(study.tasks)
    errors: Sequence[TaskErrors | None] = nothing
    if len(before) > 1 or len(after) > 1:
        columns = [
            jackknife([each.heps for each in versions]) or nothing for versions in (before, after)
        ]
        errors = [TaskErrors(hep=a, posterior_hep=b) for a, b in zip(*columns, strict=True)]
    rows = zip(
        study.tasks,
        before[0].heps.tolist(),
        ranks(before[0].heps).tolist(),
        after[0].heps.tolist() if after else nothing,
        surface.weights.tolist(),
        surface.lookup.tasks if surface.lookup else nothing,
        errors,
        strict=True,
    )
    psfs = [psf.id for psf in study.psfs]
    return [
        TaskResult(
            id=task.id,
            name=task.name,
            hep=hep,
            rank=rank,
            posterior_hep=posterior_hep,
            weights={psf: w for psf, w in zip(psfs, weights, strict=True) if psf in task.weights},
            intervals=discretized.intervals if discretized else None,
            made=discretized.made if discretized else None,
            standard_errors=error,
        )
        for task, hep, rank, posterior_hep, weights, discretized, error in rows
    ]
