"""The tables of /fuse. Experts' weights in /slim are opinions too."""

from collections.abc import Callable, Sequence
from math import fsum, isclose

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests import hypotheses
from hra.formats.sheets.requests.axes import EXPERT
from hra.formats.sheets.requests.book import Book, Fields, Place, Route
from hra.formats.sheets.requests.entries import Entry, gather, names_on
from hra.formats.sheets.requests.hypotheses import HYPOTHESIS, THETA
from hra.formats.sheets.requests.values import is_given
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.kind import NAME, NOTE, Field, Kind
from hra.formats.sheets.tables.names import Names, Spelling
from hra.formats.sheets.tables.summaries import are_fractions, is_whole
from hra.formats.sheets.tables.table import PASSED_OVER, VALUE, Column, Line, Table

_WHOLE_FRAME = "whole_frame"

ABOUT_A_SOURCE = (NAME, NOTE, Field("reliability"))


def add_up(rows: Sequence[Sequence[float]], _: Names) -> float:
    """Shares add up along each expert's opinion, and only by chance across experts."""
    totals = [fsum(row) for row in rows]
    are_whole = any(all(isclose(t, whole, rel_tol=0.011) for t in totals) for whole in (1, 10, 100))
    return 1.5 * (are_whole and len(rows) > 1 and len(rows[0]) > 1)


def _are_opinions(rows: Sequence[Sequence[float]], names: Names) -> float:
    """A column of fractions that the others do not need is the reliabilities."""
    columns = list(zip(*rows, strict=False))
    for at in (0, -1) if len(columns) > 2 else ():
        rest = [row[1:] if at == 0 else row[:-1] for row in rows]
        is_odd = add_up(rest, names) or max(map(max, rest)) > 1
        if are_fractions(columns[at]) and is_odd and not is_whole(columns[at]):
            return max(add_up(rows, names), 1.2 + add_up(rest, names))
    return add_up(rows, names)


def _is_reliability(column: Column, table: Table, _: Names) -> bool:
    """The only fractions in a roster. Shares of a whole are weights, or one expert's opinion."""
    numeric = [c for c in table.columns[:20] if c.is_numeric and not c.counts_up]
    fractions = [c for c in numeric if are_fractions(c.numbers)] if len(numeric) < 3 else []
    is_rating = words.says(column.heading, ["score", "weight", *words.RESULTS])
    return fractions == [column] and not (is_whole(column.numbers) or is_rating)


OPINIONS = Kind(
    "opinions",
    (EXPERT, HYPOTHESIS),
    value="score",
    fields=(*ABOUT_A_SOURCE, Field(_WHOLE_FRAME)),
    told_by=("expert",),
    gives="sources",
    fits=_are_opinions,
)
RELIABILITIES = Kind(
    "reliabilities",
    (EXPERT,),
    fields=(Field("reliability", looks=_is_reliability),),
    needs=(("reliability",),),
)


def panel(book: Book) -> Fields:
    tables = _on_one_question(book.tables(OPINIONS, required=True))
    find_reliabilities(book, tables)
    headers = list(dict.fromkeys(names_on(HYPOTHESIS.name, tables)))
    headers += [THETA] * any(table.columns_of(_WHOLE_FRAME) for table in tables)
    spelt = Spelling(headers)
    frame, sets = hypotheses.sets([*dict.fromkeys(map(spelt, headers))])
    found, entries = [], []
    for place, entry, source in sources(book, tables, ("sources",), HYPOTHESIS.name, spelt):
        if sets:
            rest = entry.first.table.field(entry.first.row, _WHOLE_FRAME)
            masses = _masses(book, place, entry.across() | ({THETA: rest} if rest else {}))
            source["masses"] = [
                {"set": sets.get(name, [name]), "mass": m} for name, m in masses.items()
            ]
        else:
            source["scores"] = scores(book, place, entry)
        found.append(source)
        entries.append(entry)
    if len(frame) == 1 and tables[0].pins.kind is None:
        tables[0].doubt("it has only one hypothesis. If it is turned, give it its orientation")
    hypotheses.doubt_misreading(entries, frame, sets)
    return {"frame": frame, "sources": found}


def sources(
    book: Book, tables: list[Table], place: Place, across: str, spelt: Callable[[str], str]
) -> list[tuple[Place, Entry, Fields]]:
    """Each expert's entry, and all of its source but the opinion."""
    listed = {
        key(record["expert"].text): (t, row)
        for t in book.tables(RELIABILITIES)
        for row, record in zip(t.entries, t.records(), strict=True)
    }
    found = []
    for position, entry in enumerate(gather(tables, EXPERT.name, across, spelt)):
        here, table, row = (*place, position), entry.first.table, entry.first.row
        source = book.identity(here, table, row, entry.label, "expert")
        if not table.columns_of("reliability"):
            table, row = listed.pop(key(entry.label.text), (table, row))
        _doubt_empty_reliability(table, row)
        found.append((here, entry, source | book.numbers(here, table, row, ["reliability"])))
    for _, row in listed.values():
        row.pass_over("no opinion lacks a reliability under that name", is_doubtful=True)
    return found


def scores(book: Book, place: Place, entry: Entry) -> dict[str, float]:
    cells = {name: cell for name, cell in entry.across().items() if not _is_zero(cell)}
    amounts = book.amounts((*place, "scores"), cells, "score")
    return {name: amounts.get(name, 0.0) for name in entry.across()}


def find_reliabilities(book: Book, tables: list[Table]) -> None:
    """This goes before any names are listed, since it takes a column from the values."""
    for table in () if book.tables(RELIABILITIES) else tables:
        _find_reliability(table)


def _find_reliability(table: Table) -> None:
    """Where no word names it: the one column of fractions that is unlike the others."""
    odd = [
        column
        for column in table.columns
        if (column.role == PASSED_OVER or (column.is_doubtful and "whole" in column.why))
        and len(column.numbers) == len(column.body) > 1
        and are_fractions(column.numbers)
        and not is_whole(column.numbers)
        and not (column.is_pinned or column.why.startswith("it is "))
    ]
    if len(odd) == 1 and table.runs_down(EXPERT.name) and not table.columns_of("reliability"):
        odd[0].settle("reliability", "only its values say so", is_doubtful=True)


def _is_zero(cell: Cell) -> bool:
    return cell.is_dash and not cell.is_null


def _doubt_empty_reliability(table: Table, row: Line) -> None:
    cell = table.field(row, "reliability")
    if (
        cell
        and not is_given(cell)
        and (column := table.columns_of("reliability")[0]).body
        and not column.is_pinned
    ):
        cell.warn(
            "doubtful_value",
            "This reliability is empty, unlike others, and was taken as 1. Fill it in.",
        )


def _on_one_question(tables: list[Table]) -> list[Table]:
    """A roster has experts and numbers too, but none of the hypotheses."""

    def is_roster(table: Table) -> bool:
        return any(not c.is_numeric and c.role == "passed_over" and c.body for c in table.columns)

    across = {table: set(map(key, names_on(HYPOTHESIS.name, [table]))) for table in tables}
    main = max(
        tables,
        key=lambda t: (
            t.pins.kind is not None,
            not is_roster(t) or len(across[t]) > 3,
            len(across[t]),
        ),
    )
    for table in tables:
        if across[table].isdisjoint(across[main]):
            is_plain = is_roster(table) or len(table.columns_of(VALUE)) < 2
            has_fractions = any(n % 1 for column in table.columns for n in column.numbers)
            table.pass_over(
                "it has none of the hypotheses of the main table",
                is_doubtful=has_fractions or not is_plain,
            )
    return [table for table in tables if table.kind]


def _masses(book: Book, place: Place, cells: dict[str, Cell]) -> dict[str, float]:
    """Empty cells are 0 only if the others are all of the belief already."""
    total = fsum(cell.number or 0 for cell in cells.values())
    is_all = any(isclose(total, whole, rel_tol=0.011) for whole in (1, 100))
    given = {
        name: cell
        for name, cell in cells.items()
        if is_given(cell) or not (is_all or _is_zero(cell))
    }
    amounts = book.amounts((*place, "scores"), given, "score")
    return {name: amounts.get(name, 0.0) / (100 if is_all and total > 2 else 1) for name in cells}


ROUTE = Route((OPINIONS, RELIABILITIES), ("sources",), panel)
