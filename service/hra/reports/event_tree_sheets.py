"""The tables of an event tree's report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import Any

from hra import event_tree
from hra.event_tree.study import Path
from hra.reports import notes
from hra.reports.cells import Term, Value, given
from hra.reports.content import Priority, Sheet, listing, named, without_empty_columns
from hra.reports.event_tree_findings import held_fixed
from hra.sensitivity.uncertainty import Spread

_FIGURES = ["Probability", "Frequency", "Rank"]
_GIVEN = "A probability is given the initiator."
_MOST_NAMED = 20


def sequences(result: event_tree.Result) -> Sheet:
    rows = [[named(s), s.outcome, s.probability, s.frequency, s.rank] for s in result.sequences]
    sheet = Sheet("Sequences", ["Sequence", "Outcome", *_FIGURES], rows, _GIVEN)
    return without_empty_columns(sheet).keeping_highest("Probability", "probabilities")


def outcomes(result: event_tree.Result) -> Sheet:
    rows = [
        [o.id, o.probability, o.frequency, o.rank, _some_of(o.sequences)]
        for o in sorted(result.outcomes, key=lambda outcome: outcome.rank)
    ]
    caption = "The chance that at least one of its sequences holds, given the initiator."
    sheet = Sheet("Outcomes", ["Outcome", *_FIGURES, "Sequences"], rows, caption)
    return without_empty_columns(sheet).keeping_highest("Probability", "probabilities")


def _some_of(names: list[str]) -> Term:
    """A cell cannot hold thousands. The table of sequences has each one's outcome."""
    if len(names) <= _MOST_NAMED:
        return listing(names)
    return Term(f"({len(names):,} sequences)")


def uncertainty(study: event_tree.Study, result: event_tree.Result) -> list[Sheet]:
    if (spread := result.uncertainty) is None:
        return []
    endings = [
        *(("outcome", o) for o in spread.outcomes),
        *(("sequence", s) for s in spread.sequences),
    ]
    of_chances = [[named(e), kind, *_summary(e)] for kind, e in endings]
    of_rates = [[named(e), kind, *_summary(e.frequency)] for kind, e in endings if e.frequency]
    header = ["Of", "Kind", "Mean", "Standard error", "5%", "Median", "95%"]
    caption = f"Over {spread.samples:,} draws of the inputs.{held_fixed(study, spread.fixed)}"
    first = Priority(
        "of outcomes, then with the highest means", lambda r: r[2] if r[1] == "sequence" else 1e30
    )
    return [
        Sheet(
            "Uncertainty", header, of_chances, f"Of the probability. {caption}", range(2, 7), first
        ),
        Sheet("Uncertainty of frequency", header, of_rates, caption, range(2, 7), first),
        Sheet("Held fixed", ["Input"], [[n] for n in spread.fixed], "None of these varied at all."),
    ]


def _summary(spread: Spread) -> list[float]:
    return [spread.mean, spread.standard_error, spread.p5, spread.p50, spread.p95]


def cut_sets(study: event_tree.Study, result: event_tree.Result) -> list[Sheet]:
    found = [(sequence, sets) for sequence in result.sequences if (sets := sequence.cut_sets)]
    # A sequence whose sets were out of reach keeps its row, so that it is not taken to have none.
    counts = [
        [named(s), s.cut_sets.count, len(s.cut_sets.sets)] if s.cut_sets else [named(s), None, 0]
        for s in result.sequences
        if "cut_sets" in study.analyses
    ]
    of_counts = "No count means that the sets were out of reach." * (len(found) < len(counts))
    called = _qualified(study)
    rows = [
        [named(sequence), len(s.events), _events(s.events, called, "(no event)"), s.probability]
        for sequence, sets in found
        for s in sets.sets
    ]
    caption = (
        "Events that bring the sequence about when no other occurs. The order is their number. The "
        "probability is that all of them occur. It leaves out the successes, so it can overstate."
    )
    sets_sheet = Sheet("Cut sets", ["Sequence", "Order", "Events", "Probability"], rows, caption)
    return [
        sets_sheet.keeping(_first_of_each(result, rows)),
        Sheet(
            "Counts of cut sets", ["Sequence", "Minimal cut sets", "Listed"], counts, of_counts
        ).keeping(likeliest(result)),
    ]


def _first_of_each(result: event_tree.Result, rows: Sequence[Sequence[Any]]) -> Priority:
    """By probability alone, the sets of harmless or impossible sequences would fill a page."""
    chances = {sequence.id: sequence.probability for sequence in result.sequences}
    places = [n for _, own in groupby(rows, itemgetter(0)) for n, _ in enumerate(own)]
    order = sorted(
        zip(places, rows, strict=True),
        key=lambda pair: (not chances[pair[1][0]], pair[0], -chances[pair[1][0]]),
    )
    weights = {tuple(row): -turn for turn, (_, row) in enumerate(order)}
    return Priority("that lead each sequence that can occur", lambda row: weights[tuple(row)])


def likeliest(result: event_tree.Result) -> Priority:
    return Priority.by_id(
        "of the likeliest sequences", {s.id: s.probability for s in result.sequences}
    )


def initiator(study: event_tree.Study) -> Sheet:
    own = study.initiator
    row: list[Value] = [own.id, own.name, given(own.frequency), given(own.error_factor)]
    return without_empty_columns(
        Sheet("Initiating event", ["Initiator", "Name", "Frequency", "Error factor"], [row])
    )


def paths(study: event_tree.Study) -> Sheet:
    called = _qualified(study)
    rows = [
        [named(sequence), _those(path, called, occur=True), _those(path, called, occur=False)]
        for sequence in study.sequences
        for path in sequence.paths
    ]
    return Sheet("Paths", ["Sequence", "Occur", "Do not occur"], rows)


def _those(path: Path, called: Mapping[str, str], *, occur: bool) -> Term:
    return _events([name for name, occurs in path.items() if occurs == occur], called, "(none)")


def _qualified(study: event_tree.Study) -> dict[str, str]:
    """The names that quote their id, as "Failure of 'Alarm works'". Alone, such an id misleads."""
    nodes = (*study.gates, *study.events)
    return {node.id: node.name for node in nodes if node.name and f"'{node.id}'" in node.name}


def _events(ids: Sequence[str], called: Mapping[str, str], if_none: str) -> Term:
    for_people = listing([called.get(each, each) for each in ids])
    return Term(listing(ids), for_people.words) if ids else Term("", if_none)


def all_notes(study: event_tree.Study) -> Sheet:
    sheet, own = notes.sheet(study), study.initiator
    first = [["Initiator", named(own), own.note]] if own.note else []
    return replace(sheet, rows=[*first, *sheet.rows])
