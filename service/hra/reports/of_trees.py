"""The report of /fault-tree."""

from collections.abc import Mapping
from math import inf, nan

from hra import fault_tree
from hra.core.arrays import ROUNDING
from hra.core.findings import Findings
from hra.fault_tree.result import EventResult, MinimalSets
from hra.fault_tree.tree import Event
from hra.reports import notes, of_judgements, psfs, tree_findings
from hra.reports.cells import Term, Value, shown
from hra.reports.content import Figure, Report, Sheet, label, named, without_empty_columns
from hra.reports.decisions import Doubt, Remedies
from hra.reports.drawing import charts, trees
from hra.reports.drawing.labels import fitted
from hra.reports.phrases import descending, listed
from hra.slim.calibration import calibrate

_MOST_SETS_DRAWN = 15
_TOTAL = "the top probability"
_OF_AN_EVENT = (
    "An event's Fussell-Vesely importance is how much lower the risk is where the event is seen "
    "not to occur. Under dependence, seeing that also tells of other events."
)
_OF_A_GROUP = (
    "An HFACS group's Fussell-Vesely importance, its share of the risk, is what would go if all "
    "its members were prevented. The shares need not sum to 1."
)


def tree(study: fault_tree.Study, result: fault_tree.Result) -> Report:
    labels = {thing.id: label(thing) for thing in (*study.gates, *study.events)}
    important = descending(
        (event for event in result.events if (event.fussell_vesely or 0) > ROUNDING),
        lambda event: event.fussell_vesely or 0,
    )
    operation, rated = study.bn_slim, result.psfs or []
    line = calibrate(operation.calibration, {}, Findings()) if operation else None
    favourable = psfs.favourable(line) if line else 1
    doubt = Doubt(result.uncertainty, _TOTAL, _held_fixed(study, result, labels))
    remedies = Remedies(study.improvements, result.improvements, _TOTAL, favourable)
    sets = [
        _sets("Cut sets", result.cut_sets, "cause the top event", "all of them occur"),
        _sets(
            "Path sets", result.path_sets, "prevent the top event by their absence", "none occurs"
        ),
    ]
    main = [_events(result), *sets]
    if result.probability is None:
        main = [sheet for sheet in sets if sheet.rows] or main
    return Report(
        f"Fault tree: {shown(labels[result.top])}",
        [
            *tree_findings.probability(result, labels[result.top]),
            *tree_findings.cautions(result.warnings),
            *doubt.findings(),
            *tree_findings.cut_sets(study, result, labels),
            *tree_findings.importance(study, important),
            *tree_findings.hfacs(study, result),
            *(psfs.suspects(rated, line, "the top event") if line else []),
            *remedies.findings(),
        ],
        lambda: [
            *trees.diagrams(study, lambda ids: _probabilities(study, result, ids)),
            *_leading_sets(study, result, labels),
            *_pareto(important),
            *([psfs.figure(rated, "the top event")] if rated else []),
            *remedies.figures(),
        ],
        [
            *main,
            without_empty_columns(
                Sheet(
                    "Gate probabilities",
                    ["Gate", "Probability"],
                    [[named(gate), gate.probability] for gate in result.gates or ()],
                )
            ),
            _hfacs(study, result),
            *psfs.sheets(rated),
            *doubt.sheets(),
            *remedies.sheets(),
        ],
        [
            _gate_definitions(study),
            _event_definitions(study),
            *([psfs.task_weights(operation)] if operation else []),
            *([of_judgements.matrices(study.judgements)] if study.judgements else []),
            *([psfs.anchors(operation.calibration, line)] if operation and line else []),
            notes.sheet(study),
        ],
        " ".join([*_method(study, result), *([psfs.about_the_line(line)] if line else [])]),
    )


def _method(study: fault_tree.Study, result: fault_tree.Result) -> list[str]:
    if result.probability is None:
        return ["The minimal sets are found exactly, from the logic of the tree alone."]
    is_dependent = bool(tree_findings.dependent_events(study))
    has_humans = any(event.human or event.task or event.depends_on for event in study.events)
    sentences = {
        "The probability is exact: no cut set is left out or counted twice.": result.method
        == "exact",
        "The probability is sampled over the ratings of the PSFs.": result.method != "exact",
        "Events are taken as independent.": not is_dependent,
        "Events are independent, but for shared PSFs and declared THERP dependence.": is_dependent,
        f"The mission time is {study.mission_time or 0:,.12g}.": study.mission_time is not None,
        f"The floor for the joint probability of a cut set's human errors is "
        f"{shown(study.joint_hep_floor)}. It changes no number.": has_humans,
        _OF_AN_EVENT: any(event.fussell_vesely is not None for event in result.events),
        _OF_A_GROUP: result.hfacs is not None,
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def _held_fixed(
    study: fault_tree.Study, result: fault_tree.Result, labels: Mapping[str, str]
) -> list[str]:
    """The answer names only events. Of the tasks' inputs, the request tells."""
    if study.uncertainty is None or result.uncertainty is None:
        return []
    events = [labels[name] for name in result.uncertainty.fixed]
    fixed = []
    if operation := study.bn_slim:
        fixed += psfs.held_fixed(operation, study.uncertainty)
    if any(event.depends_on for event in study.events):
        fixed.append("the levels of dependence")
    if events:
        fixed.append(f"the probabilit{'ies' if len(events) > 1 else 'y'} of {listed(events)}")
    return fixed


def _probabilities(
    study: fault_tree.Study, result: fault_tree.Result, ids: list[str]
) -> dict[str, float | None]:
    # The compiled engine takes half a second to load, which importing a report should not.
    from hra.fault_tree.gates import probabilities_of

    known = {event.id: event.probability for event in result.events}
    known |= {gate.id: gate.probability for gate in result.gates or ()}
    known[result.top] = result.probability
    if result.probability is not None and (wanted := [name for name in ids if name not in known]):
        known |= probabilities_of(study, wanted)
    return known


def _leading_sets(
    study: fault_tree.Study, result: fault_tree.Result, labels: Mapping[str, str]
) -> list[Figure]:
    if (sets := result.cut_sets) is None:
        return []
    drawn = [s for s in sets.sets[:_MOST_SETS_DRAWN] if s.events and s.probability is not None]
    members = list(dict.fromkeys(name for each in drawn for name in each.events))
    ids = {name: line for name, (line,) in zip(members, fitted(members, 200, 1), strict=True)}
    rows = [charts.Estimate(_members(s.events, labels, ids), s.probability or 0) for s in drawn]
    if not rows:
        return []
    caption = "The chance that all events of the set occur." + tree_findings.left_out(study, result)
    return [charts.ranked("Leading cut sets", "Probability", rows, caption, of=sets.count)]


def _members(events: list[str], labels: Mapping[str, str], ids: Mapping[str, str]) -> str:
    """With their names if there is room, since the ids are what tells sets apart."""
    in_full = " & ".join(labels[name] for name in events)
    return in_full if len(in_full) <= 100 else " & ".join(ids[name] for name in events)


def _pareto(important: list[EventResult]) -> list[Figure]:
    if len(rows := [(label(event), event.fussell_vesely or 0) for event in important]) < 2:
        return []
    what = "the summed Fussell-Vesely importance"
    return [charts.pareto("Pareto chart of the events", what, rows, _OF_AN_EVENT)]


def _events(result: fault_tree.Result) -> Sheet:
    rows = [[named(e), e.probability, *_importance(e, result.probability)] for e in result.events]
    header = ["Event", "Probability", "Birnbaum", Term("Fussell Vesely", "Fussell-Vesely")]
    caption = (
        f"{_OF_AN_EVENT} Birnbaum is the top probability given the event, less that given its "
        "absence. The posterior is the chance of the event given the top event. The risk is RAW "
        "times as high given the event, and RRW times as low given its absence."
    ) * any(event.birnbaum is not None for event in result.events)
    return without_empty_columns(
        Sheet("Events", [*header, "Posterior", "RAW", "RRW"], rows, caption)
    )


def _importance(event: EventResult, top: float | None) -> list[Value]:
    """The answer has null both for what is infinite and for 0 / 0."""
    measures = [event.birnbaum, event.fussell_vesely, event.posterior, event.raw, event.rrw]
    if all(measure is None for measure in measures):
        return [*measures]
    infinite_raw = inf if (event.birnbaum or 0) > 0 else nan
    infinite_rrw = inf if top and event.fussell_vesely == 1 else nan
    defaults = [nan, nan, nan, infinite_raw, infinite_rrw]
    return [default if m is None else m for m, default in zip(measures, defaults, strict=True)]


def _sets(title: str, sets: MinimalSets | None, effect: str, outcome: str) -> Sheet:
    rows: list[list[Value]] = [
        [len(s.events), "; ".join(s.events) or Term("", "(no event)"), s.probability]
        for s in (sets.sets if sets else ())
    ]
    caption = f"Events that together {effect}. The order is their number."
    caption += f" The probability is that {outcome}." * any(row[2] is not None for row in rows)
    if sets and sets.truncated:
        rows.append([None, f"({sets.count - len(sets.sets):,} more are not listed)", None])
    return Sheet(title, ["Order", "Events", "Probability"], rows, caption)


def _hfacs(study: fault_tree.Study, result: fault_tree.Result) -> Sheet:
    summary = result.hfacs
    groups = {"level": summary.levels, "category": summary.categories} if summary else {}
    rows = [
        [
            tree_findings.hfacs_term(g.id, study),
            g.probability,
            g.top_without,
            g.fussell_vesely,
            kind,
        ]
        for kind, some in groups.items()
        for g in some
    ]
    header = [
        "Level or category",
        Term("Any member", "Chance of any member"),
        Term("Top without", "Top probability if prevented"),
        Term("Share of risk", "Share of risk removed"),
        "Kind",
    ]
    return without_empty_columns(Sheet("HFACS", header, rows, _OF_A_GROUP))


def _gate_definitions(study: fault_tree.Study) -> Sheet:
    rows = [
        [
            *(gate.id, gate.name),
            Term(gate.type, "at least" if gate.type == "atleast" else gate.type.upper()),
            *(gate.min, "; ".join(gate.inputs)),
        ]
        for gate in study.gates
    ]
    return Sheet("Gates", ["Gate", "Name", "Type", "Min", "Inputs"], rows)


def _event_definitions(study: fault_tree.Study) -> Sheet:
    earlier = {event.depends_on.event for event in study.events if event.depends_on}

    def row(e: Event) -> dict[str, Value]:
        return {
            "Event": e.id,
            "Name": e.name,
            "Probability": e.probability,
            "Rate": e.rate,
            "Possibility": e.possibility,
            "State": e.state,
            "Task": e.task,
            "Beta": f"{e.beta.alpha!r}; {e.beta.beta!r}" if e.beta else None,
            "Depends on": f"{e.depends_on.event} ({e.depends_on.level})" if e.depends_on else None,
            "Error factor": e.error_factor,
            "HFACS": e.hfacs and tree_findings.hfacs_term(e.hfacs, study),
            "Median": e.median,
            "Draw group": e.draw_group,
            "Human": True if e.human or e.task or e.depends_on or e.id in earlier else None,
            "After success": e.depends_on.after_success if e.depends_on else None,
        }

    rows = list(map(row, study.events))
    caption = (
        "An event that depends on another tends to repeat its error. After a success, a "
        "dependent one tends to repeat that too, and an independent one has its own probability."
    ) * bool(earlier)
    cells = [list(each.values()) for each in rows]
    return without_empty_columns(Sheet("Event definitions", list(rows[0]), cells, caption))
