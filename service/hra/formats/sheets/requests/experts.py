"""The table of experts and how much each counts, for pairwise judgements."""

from hra.formats.sheets.grids import key
from hra.formats.sheets.requests.axes import EXPERT
from hra.formats.sheets.requests.book import Book, Fields, Place
from hra.formats.sheets.requests.values import number_of
from hra.formats.sheets.tables.facts import row_labels
from hra.formats.sheets.tables.kind import NAME, NOTE, Field, Kind
from hra.formats.sheets.tables.summaries import is_whole
from hra.formats.sheets.tables.table import DATA, Column, Table

_CHOICES = ("position", "education", "job_title")
_PROFILE = (*_CHOICES, "years_of_service")


def _is_share(column: Column, *_: object) -> bool:
    numbers = column.numbers
    return len(numbers) > 1 and (is_whole(numbers) or (max(numbers) <= 1 and min(numbers) < 1))


EXPERTS = Kind(
    "experts",
    (EXPERT,),
    fields=(
        NAME,
        NOTE,
        Field("credibility", ("weight", "reliability"), looks=_is_share, looks_suffice=True),
        Field("score", is_repeated=True),
        *(Field(name, holds="anything") for name in _PROFILE),
    ),
    told_by=("expert",),
)


def experts(book: Book, place: Place) -> list[Fields]:
    found: list[Fields] = []
    for table in book.tables(EXPERTS):
        _keep_one_measure(table)
        for row, labels in row_labels(table):
            if row.role != DATA:
                continue
            here = (*place, len(found))
            expert = book.identity(here, table, row, labels[EXPERT.name], "expert")
            expert |= book.numbers(here, table, row, ["credibility"])
            if scores := table.columns_of("score"):
                expert["scores"] = [
                    number_of(table.cell(row, column), "score") for column in scores
                ]
            cells = {role: cell for role in _CHOICES if (cell := table.field(row, role))}
            profile = {role: key(cell.text).replace(" ", "_") for role, cell in cells.items()}
            if profile := profile | book.numbers(
                (*here, "profile"), table, row, ["years_of_service"]
            ):
                expert["profile"] = profile
            found.append(expert)
    return found


def _keep_one_measure(table: Table) -> None:
    """Papers print the background beside the credibility that follows from it."""
    background = [column for column in table.columns if column.role in (*_PROFILE, "score")]
    has_credibility = any(column.body for column in table.columns_of("credibility"))
    for column in background:
        if has_credibility:
            column.pass_over("the credibility is given")
        elif column.role != "score" and not all(map(table.columns_of, _PROFILE)):
            column.pass_over(
                "a profile needs position, years of service, education and job title",
                is_doubtful=len(background) > 2,
            )
    for column in table.columns if has_credibility else ():
        if column.is_doubtful and column.role == "passed_over":
            column.pass_over("the credibility is given")
