"""The report of /bow-tie."""

from hra import bow_tie
from hra.reports import notes
from hra.reports.cells import shown
from hra.reports.content import Report, sheet_of


def report(study: bow_tie.Study, result: bow_tie.Result) -> Report:
    columns = {"Consequence": "id", "Frequency": "frequency", "Limit": "limit", "Action": "action"}
    return Report(
        f"Bow-tie: {shown(study.top)}",
        [f"{'Every' if result.tolerable else 'Not every'} consequence is within its limit."],
        list,
        [sheet_of("Consequences", result.consequences, **columns)],
        [notes.sheet(study)],
        "The frequencies are exact.",
    )
