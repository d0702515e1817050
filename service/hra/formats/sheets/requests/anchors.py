"""The table of known HEPs, for /slim and /bn-slim."""

from collections.abc import Collection

from hra.formats.sheets.grids import key
from hra.formats.sheets.requests.axes import EXPERT, PSF, TASK
from hra.formats.sheets.requests.book import Book, Fields, Place, by_standing, noted
from hra.formats.sheets.requests.values import is_given, number_of, text_of
from hra.formats.sheets.tables.kind import NOTE, Field, Kind
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.summaries import is_whole
from hra.formats.sheets.tables.table import Column, Line, Table


def _is_hep(column: Column, table: Table, _: Names) -> bool:
    """Small chances, far apart, in a small table."""
    numbers = column.numbers
    is_small = 1 < len(numbers) == len(column.body) <= 12 and len(table.columns) < 6
    is_small &= not is_whole(numbers) or min(numbers) < 0.01
    return is_small and 0 < 4 * min(numbers) < max(numbers) <= 1 and min(numbers) < 0.05


def _is_sli(column: Column, table: Table, names: Names) -> bool:
    low, high = names.scale
    is_beside_tasks = any(_is_task(other, table, names) for other in table.columns)
    is_index = column.counts_up and sum(other.is_numeric for other in table.columns) > 2
    is_on_scale = column.is_numeric and all(min(low, 0) <= n <= high for n in column.numbers)
    return is_on_scale and not is_index and not is_beside_tasks and len(set(column.numbers)) > 1


def _is_task(column: Column, table: Table, names: Names) -> bool:
    is_text = not column.is_numeric or (
        not column.counts_up
        and column is table.columns[0]
        and any("." in c.text for c in column.body)
    )
    texts = [cell.text for cell in column.body[:50]]
    if is_text and texts and all(names.knows(TASK.name, text, table.block) for text in texts):
        return True
    # No table is known to list the tasks, but one has these names, and not as PSFs.
    return (
        not (column.is_numeric or names.are_listed(TASK.name, table.block))
        and bool(texts)
        and all(names.echoes(text, table.block) for text in texts)
        and not any(names.knows(axis.name, texts[0], table.block) for axis in (PSF, EXPERT))
    )


ANCHORS = Kind(
    "anchors",
    fields=(
        Field("hep", looks=_is_hep, looks_suffice=True),
        Field("task", holds="anything", looks=_is_task, looks_suffice=True),
        Field("sli", looks=_is_sli, looks_suffice=True),
        Field("error_factor", ("ef",)),
        NOTE,
    ),
    needs=(("hep",), ("sli", "task")),
    told_by=("hep", "sli"),
    gives="calibration",
    has_summaries=False,
)


def calibration(book: Book, place: Place, tasks: Collection[str]) -> Fields:
    anchors: list[Fields] = []
    for table in _chosen(book, tasks):
        for row in table.entries:
            anchors.append(anchor(book, (*place, "calibration", len(anchors)), table, row))
    return {"calibration": anchors} if anchors else {}


def anchor(book: Book, place: Place, table: Table, row: Line) -> Fields:
    hep, task = table.field(row, "hep"), table.field(row, "task")
    assert hep
    book.note(place, hep)
    found = book.numbers(place, table, row, ["hep", "sli", "error_factor"]) | noted(table, row)
    if "hep" not in found:
        number_of(hep, "HEP")
    if task and is_given(task) and "sli" not in found:
        found["task"] = text_of(task, "task")
    return found


def _chosen(book: Book, tasks: Collection[str]) -> list[Table]:
    """Results have the columns of anchors, and so do last year's anchors. Neither may join in."""
    tables = sorted(
        by_standing(book.tables(ANCHORS)), key=lambda table: not table.columns_of("sli")
    )
    for table in tables:
        named = {cell.text for column in table.columns_of("task") for cell in column.body}
        if tasks and named.issuperset(tasks) and table.pins.kind is None:
            is_only = "calibration" not in book.options and sum(bool(t.kind) for t in tables) == 1
            if not is_only:
                table.pass_over(
                    "it has a HEP for every task, as results do", is_doubtful=len(named) < 3
                )
            elif len(named) > 2:
                table.doubt(
                    "it has a HEP for every task, as results do. If it is, give it the "
                    'kind "passed_over"'
                )
    kept: list[Table] = []
    seen: set[object] = set()
    for table in (table for table in tables if table.kind):
        points = {
            c.number if role == "sli" else key(c.text)
            for role in ("sli", "task")
            for column in table.columns_of(role)
            for c in column.body
        }
        if not seen.isdisjoint(points):
            table.pass_over("another table has anchors at the same points", is_doubtful=True)
        elif len(seen) > 1 and len(table.entries) > 1 and table.columns_of("sli"):
            table.pass_over("another table has enough anchors", is_doubtful=True)
        elif len(seen) > 1 and len(table.entries) > 1 and table.pins.kind is None:
            table.doubt(
                "it joins an earlier table of anchors. If it should not, give it the "
                'kind "passed_over"'
            )
        if table.kind:
            kept.append(table)
            seen |= points
    return kept
