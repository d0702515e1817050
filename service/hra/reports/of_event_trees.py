"""The report of /event-tree."""

from hra import event_tree
from hra.reports import notes
from hra.reports.cells import shown
from hra.reports.content import Report, label, sheet_of


def tree(study: event_tree.Study, result: event_tree.Result) -> Report:
    columns = {"Probability": "probability", "Frequency": "frequency", "Rank": "rank"}
    return Report(
        f"Event tree: {shown(label(study.initiator))}",
        [f"The chance that no sequence holds is {shown(result.uncovered)}."],
        list,
        [
            sheet_of("Sequences", result.sequences, Sequence="id", Outcome="outcome", **columns),
            sheet_of("Outcomes", result.outcomes, Outcome="id", **columns),
        ],
        [notes.sheet(study)],
        "The probabilities are exact, with the successes counted.",
    )
