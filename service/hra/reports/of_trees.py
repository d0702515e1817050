"""The report of /fault-tree."""

from hra import fault_tree
from hra.core.wording import quote_all
from hra.fault_tree.result import MinimalSets
from hra.reports import decisions, of_judgements, of_studies
from hra.reports.content import (
    Figure,
    Report,
    Sheet,
    chance,
    label,
    sheet_of,
    without_empty_columns,
)
from hra.reports.drawing import charts, trees

_EVENT_COLUMNS = (
    *("Event", "Name", "Probability", "Rate", "Possibility", "State", "Task", "Beta"),
    *("Depends on", "Error factor", "HFACS"),
)


def tree(study: fault_tree.Study, result: fault_tree.Result) -> Report:
    important = sorted(
        (e for e in result.events if (e.fussell_vesely or 0) > 0),
        key=lambda e: -(e.fussell_vesely or 0),
    )

    def figures() -> list[Figure]:
        drawn = trees.diagrams(
            study, lambda _: {event.id: event.probability for event in result.events}
        )
        if result.cut_sets and (
            sets := [
                charts.Estimate(" & ".join(s.events), s.probability)
                for s in result.cut_sets.sets[:15]
                if s.probability
            ]
        ):
            caption = f"The leading {len(sets)} of {result.cut_sets.count:,}." + _filter_of(study)
            drawn.append(charts.ranked("Leading cut sets", "Probability", sets, caption))
        if important:
            rows = [(label(event), event.fussell_vesely or 0) for event in important]
            drawn.append(
                charts.pareto(
                    "Pareto chart of the events",
                    "the summed Fussell-Vesely importance",
                    rows,
                    "",
                )
            )
        return (
            drawn
            + ([of_studies.psf_figure(result.psfs)] if result.psfs else [])
            + decisions.figures(result)
        )

    groups = [*result.hfacs.levels, *result.hfacs.categories] if result.hfacs else []
    events = [
        [
            *(e.id, e.name, e.probability, e.rate, e.possibility, e.state, e.task),
            e.beta and f"{e.beta.alpha!r}; {e.beta.beta!r}",
            e.depends_on and f"{e.depends_on.event} ({e.depends_on.level})",
            *(e.error_factor, e.hfacs),
        ]
        for e in study.events
    ]
    return Report(
        f"Fault tree: {result.top}",
        _tree_findings(study, result, important[0].id if important else None),
        figures,
        [
            sheet_of(
                "Events",
                result.events,
                Event="id",
                Probability="probability",
                Birnbaum="birnbaum",
                Fussell_Vesely="fussell_vesely",
                Posterior="posterior",
                RAW="raw",
                RRW="rrw",
            ),
            _sets("Cut sets", result.cut_sets),
            _sets("Path sets", result.path_sets),
            sheet_of(
                "Gate probabilities", result.gates or (), Gate="id", Probability="probability"
            ),
            sheet_of(
                "HFACS",
                groups,
                Level_or_category="id",
                Any_member="probability",
                Top_without="top_without",
                Share_of_risk="fussell_vesely",
            ),
            *of_studies.psf_sheets(result.psfs or []),
            *decisions.sheets(result),
        ],
        [
            Sheet(
                "Gates",
                ["Gate", "Name", "Type", "Min", "Inputs"],
                [[g.id, g.name, g.type, g.min, "; ".join(g.inputs)] for g in study.gates],
            ),
            without_empty_columns(Sheet("Event definitions", _EVENT_COLUMNS, events)),
            *([of_studies.task_weights(study.bn_slim)] if study.bn_slim else []),
            *([of_judgements.matrices(study.judgements)] if study.judgements else []),
        ],
        f"A binary decision diagram of the tree; the probability is {result.method}. "
        "Events are independent, but "
        "for shared PSFs and declared THERP dependence."
        + ("" if study.mission_time is None else f" The mission time is {study.mission_time:g}."),
    )


def _filter_of(study: fault_tree.Study) -> str:
    if (order := study.list.max_order) is None:
        return ""
    return f" Only sets of up to {order} events are listed. Larger ones may be more probable."


def _tree_findings(
    study: fault_tree.Study, result: fault_tree.Result, most_important: str | None
) -> list[str]:
    findings = [f"The probability of “{result.top}” is {chance(result.probability)}."]
    if errors := result.standard_errors:
        findings.append(f"It is sampled, with a standard error of {errors.probability:.2g}.")
    if f"{result.probability:.3g}" != f"{result.probability_independent:.3g}":
        findings.append(
            "Ignoring the dependence between events would give "
            f"{result.probability_independent:.3g}."
        )
    findings += decisions.findings(result)
    if (cut_sets := result.cut_sets) and cut_sets.sets and cut_sets.sets[0].events:
        findings.append(
            f"Of {cut_sets.count:,} minimal cut sets, "
            f"the first listed is {quote_all(cut_sets.sets[0].events)}." + _filter_of(study)
        )
    if most_important:
        findings.append(
            f"No event has a greater Fussell-Vesely importance than “{most_important}”."
        )
    return findings + of_studies.leading_psf(result.psfs or [], "the top event")


def _sets(title: str, sets: MinimalSets | None) -> Sheet:
    rows = (
        [[len(each.events), "; ".join(each.events), each.probability] for each in sets.sets]
        if sets
        else []
    )
    if sets and sets.truncated:
        rows.append([None, f"({sets.count - len(sets.sets):,} more are not listed)", None])
    return Sheet(title, ["Order", "Events", "Probability"], rows)
