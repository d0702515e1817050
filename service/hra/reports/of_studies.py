"""The reports of /slim and /bn-slim."""

from hra import slim
from hra.reports import decisions, of_judgements
from hra.reports.content import Figure, Report, Sheet, chance, label, sheet_of
from hra.reports.drawing import charts
from hra.slim import bn
from hra.slim.bn.result import PsfResult
from hra.slim.calibration import Calibration

_ROUNDING = 1e-9


def plain_slim(study: slim.Study, result: slim.Result) -> Report:
    psfs, ranked = (
        {psf.id: psf.name or psf.id for psf in study.psfs},
        sorted(result.tasks, key=lambda task: task.rank),
    )
    worst, fusion = ranked[0], result.fusion
    findings = [
        f"No task is more prone to error than “{label(worst)}”, with a HEP of {worst.hep:.3g}."
    ]
    for driver in worst.drivers[:1]:
        findings.append(
            f"“{psfs[driver]}” costs it most. With that alone at its best, "
            f"the HEP would be {worst.hep_at_best[driver]:.3g}."
        )
    findings.append(
        f"The chance of at least one error in the operation is {chance(result.total_hep)}, "
        "if the tasks are independent."
    )

    def figures() -> list[Figure]:
        rows = [(label(task), [task.ratings.get(psf) for psf in psfs]) for task in ranked]
        ends = (
            (study.scale.max, study.scale.min)
            if result.calibration.a_ln <= 0
            else (study.scale.min, study.scale.max)
        )
        return [
            decisions.heps([(task, task.hep) for task in ranked], result),
            charts.heat_map(
                "Ratings",
                rows,
                list(psfs.values()),
                ends,
                "Darker is less favourable. The riskiest task is first.",
            ),
            *(of_judgements.disagreement(fusion, psfs) if fusion else []),
            *decisions.figures(result),
        ]

    weights = (
        [[s.id, *of_judgements.shares_of(s, fusion)] for s in fusion.sources] if fusion else []
    )
    weights += [["Used", *result.weights.values()]] if result.weights else []
    weights += [[f"Task {t.id}", *map(t.weights.get, psfs)] for t in result.tasks if t.weights]
    return Report(
        "Human error probabilities by SLIM",
        findings + decisions.findings(result),
        figures,
        [
            sheet_of(
                "HEPs",
                result.tasks,
                Task="id",
                Name="name",
                SLI="sli",
                ln_HEP="ln_hep",
                HEP="hep",
                Rank="rank",
            ),
            Sheet(
                "HEP at best",
                ["Task", *psfs],
                [[t.id, *map(t.hep_at_best.get, psfs)] for t in result.tasks],
            ),
            *(of_judgements.about_the_experts(fusion) if fusion else []),
            *decisions.sheets(result),
        ],
        [
            sheet_of("PSFs", study.psfs, PSF="id", Name="name"),
            Sheet(
                "Ratings",
                ["Task", *psfs],
                [[t.id, *map(t.ratings.get, psfs)] for t in result.tasks],
            ),
            _experts_ratings(study),
            Sheet("Weights", ["Source", *psfs], weights),
            _anchors(result.calibration),
        ],
        "The success likelihood index method. The SLI is the weighted mean of ratings from "
        f"{study.scale}. {_line(result.calibration)}"
        + (f" The experts' weights are fused under the rule {fusion.rule}." if fusion else ""),
    )


def bn_slim(study: bn.Study, result: bn.Result) -> Report:
    findings = [
        f"{'Before the evidence, the' if study.evidence else 'The'} chance of at least one error "
        f"is {chance(result.total_hep)}. "
        f"Taking the tasks as independent gives {result.total_hep_independent:.3g}."
    ]
    if result.posterior_total_hep is not None:
        findings.append(f"Given the evidence, it is {chance(result.posterior_total_hep)}.")
    if errors := result.standard_errors:
        findings.append(
            f"Some values are sampled. The total has a standard error of {errors.total_hep:.2g}."
        )
    observed = study.evidence or bn.Evidence()
    facts = [["Any task", observed.total]] * (observed.total is not None)
    evidence = [*facts, *observed.tasks.items(), *observed.ratings.items()]
    return Report(
        "Human error probabilities by BN-SLIM",
        findings + decisions.findings(result) + leading_psf(result.psfs, "the evidence"),
        lambda: [
            decisions.heps([(t, t.hep) for t in result.tasks], result),
            psf_figure(result.psfs),
            *decisions.figures(result),
        ],
        [
            sheet_of(
                "HEPs",
                result.tasks,
                Task="id",
                Name="name",
                HEP="hep",
                Rank="rank",
                Posterior_HEP="posterior_hep",
                MADE="made",
            ),
            *psf_sheets(result.psfs),
            Sheet(
                "Intervals",
                ["Task", "Low", "High", "Count", "HEP"],
                [[t.id, *dict(i).values()] for t in result.tasks for i in t.intervals or ()],
            ),
            *decisions.sheets(result),
        ],
        [
            task_weights(study),
            _anchors(result.calibration),
            Sheet("Evidence", ["On", "Error or rating"], evidence),
        ],
        f"BN-SLIM (Abrishami et al., 2020), {result.method}, "
        f"with the discretization {study.discretization}. Each HEP is "
        f"averaged over the ratings, which all tasks share. {_line(result.calibration)}",
    )


def leading_psf(psfs: list[PsfResult], given: str) -> list[str]:
    return [
        f"Given {given}, “{label(psf)}” ranks first: "
        f"its mean rating falls from {psf.prior.mean:.3g} to {psf.posterior.mean:.3g}."
        for psf in psfs
        if psf.rank == 1 and psf.posterior and (psf.mean_variation or 0) > _ROUNDING
    ][:1]


def psf_figure(psfs: list[PsfResult]) -> Figure:
    panels = [
        charts.Distribution(
            label(psf),
            psf.ratings,
            psf.prior.probabilities,
            psf.posterior.probabilities if psf.posterior else None,
        )
        for psf in sorted(psfs, key=lambda psf: psf.rank or len(psfs))
    ]
    return charts.distributions("Ratings of the PSFs", panels, "The probability of each rating.")


def psf_sheets(psfs: list[PsfResult]) -> list[Sheet]:
    moments = [
        [
            psf.id,
            psf.prior.mean,
            psf.prior.sd,
            *((psf.posterior.mean, psf.posterior.sd) if psf.posterior else (None, None)),
            psf.mean_variation,
            psf.rank,
        ]
        for psf in psfs
    ]
    ratings = [
        [
            psf.id,
            rating,
            psf.prior.probabilities[i],
            psf.posterior.probabilities[i] if psf.posterior else None,
            psf.ratio_of_variation[i] if psf.ratio_of_variation else None,
        ]
        for psf in psfs
        for i, rating in enumerate(psf.ratings)
    ]
    return [
        Sheet(
            "PSFs",
            [
                "PSF",
                "Prior mean",
                "Prior SD",
                "Posterior mean",
                "Posterior SD",
                "Mean variation",
                "Rank",
            ],
            moments,
        ),
        Sheet("Ratings", ["PSF", "Rating", "Prior", "Posterior", "Ratio of variation"], ratings),
    ]


def task_weights(operation: bn.Operation) -> Sheet:
    psfs = [psf.id for psf in operation.psfs]
    return Sheet(
        "Task weights",
        ["Task", *psfs],
        [[task.id, *map(task.weights.get, psfs)] for task in operation.tasks],
    )


def _experts_ratings(study: slim.Study) -> Sheet:
    rows = [
        [task.id, psf, expert, rating]
        for task in study.tasks
        for psf, given in task.ratings.items()
        if isinstance(given, dict | list)
        for expert, rating in (given.items() if isinstance(given, dict) else enumerate(given, 1))
    ]
    return Sheet("Ratings by expert", ["Task", "PSF", "Expert", "Rating"], rows)


def _anchors(line: Calibration) -> Sheet:
    return sheet_of("Anchors", line.anchors, SLI="sli", HEP="hep", Fitted_HEP="fitted_hep")


def _line(line: Calibration) -> str:
    return f"The anchors give ln HEP = {line.a_ln:.5g} SLI {line.b_ln:+.5g}, capped at a HEP of 1."
