"""The request of /bn-slim, from its tables."""

from collections.abc import Sequence

from hra.formats.sheets.requests import anchors, priors
from hra.formats.sheets.requests.axes import PSF, TASK
from hra.formats.sheets.requests.book import Book, Fields, Place, Route, by_standing
from hra.formats.sheets.requests.entries import gather, names_on
from hra.formats.sheets.requests.opinions import add_up
from hra.formats.sheets.requests.priors import MEAN, PRIORS, SD, VOTES
from hra.formats.sheets.requests.values import is_given
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.facts import facts, row_labels
from hra.formats.sheets.tables.kind import NAME, NOTE, Kind
from hra.formats.sheets.tables.names import Names, Spelling
from hra.formats.sheets.tables.summaries import is_whole
from hra.formats.sheets.tables.table import VALUE, Line, Table


def _are_weights(rows: Sequence[Sequence[float]], names: Names) -> float:
    """Two entries at one end may be the PSFs' means and deviations."""
    return max(add_up(some, names) for some in (rows, rows[2:], rows[:-2]))


TASK_WEIGHTS = Kind(
    "task_weights",
    (TASK, PSF),
    value="weight",
    fields=(NAME, NOTE),
    told_by=("task",),
    gives="tasks",
    fits=_are_weights,
    spare_rows=(MEAN.name, SD.name),
)
KINDS = (anchors.ANCHORS, TASK_WEIGHTS, PRIORS, VOTES)


def operation(book: Book, place: Place = ()) -> Fields:
    here = (*place, "psfs")
    psfs = _priors_among_weights(book, here) or priors.psfs(book, here)
    tables, seen = book.tables(TASK_WEIGHTS, required=True), set()
    for table in by_standing(tables):
        if (listed := frozenset(names_on(TASK.name, [table]))) in seen:
            table.pass_over("another table has the same tasks", is_doubtful=True)
        seen.add(listed)
    tables = [table for table in tables if table.kind]
    spelt = Spelling((psf["id"] for psf in psfs), names_on(PSF.name, tables))
    tasks: list[Fields] = []
    for position, entry in enumerate(gather(tables, TASK.name, PSF.name, spelt)):
        here = (*place, "tasks", position)
        cells = {psf: cell for psf, cell in entry.across().items() if is_given(cell)}
        task = book.identity(here, entry.first.table, entry.first.row, entry.label, "task")
        tasks.append(task | {"weights": book.amounts((*here, "weights"), cells, "weight")})
    calibration = anchors.calibration(book, place, [task["id"] for task in tasks])
    return {"psfs": psfs, "tasks": tasks} | calibration


def _priors_among_weights(book: Book, place: Place) -> list[Fields]:
    """Where no table has them, two entries of the weights may be a mean and a deviation."""
    tables = [] if book.tables(PRIORS, VOTES) else book.tables(TASK_WEIGHTS)
    if len(tables) != 1 or not _find_moments(table := tables[0]):
        return []
    found: dict[str, Fields] = {}
    for role in TASK_WEIGHTS.spare_rows:
        for fact in facts(table, role):
            label = fact.labels[PSF.name]
            psf = found.setdefault(label.text, {"id": label.text, "prior": {}})
            here = (*place, list(found).index(label.text))
            book.note(here, label.cell)
            psf["prior"][role] = book.on_scale((*here, "prior", role), fact.cell, role)
    return list(found.values())


def _find_moments(table: Table) -> bool:
    rows = {row: labels[TASK.name].text for row, labels in row_labels(table) if TASK.name in labels}
    for field in (MEAN, SD):
        for row in [row for row, name in rows.items() if words.says(name, field.words)][:1]:
            row.settle(field.name)

    def is_task(row: Line) -> bool:
        return is_whole([table.cell(row, c).number or 0 for c in table.columns_of(VALUE)])

    odd = [row for row in rows if len(row.cells) > 1 and not is_task(row)]
    for row, field in zip(odd, (MEAN, SD), strict=True) if len(odd) == 2 < len(rows) else ():
        if row.role not in TASK_WEIGHTS.spare_rows:
            row.settle(field.name, "only its values say so", is_doubtful=True)
    return {row.role for row in rows} >= {MEAN.name, SD.name}


ROUTE = Route(KINDS, ("tasks", "psfs", "calibration"), operation)
