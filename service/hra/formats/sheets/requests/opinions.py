"""The tables of /fuse. Experts' weights in /slim are opinions too."""

import re
from collections.abc import Callable, Sequence
from math import fsum, isclose

from hra.formats.sheets.grids import Cell, key, plain
from hra.formats.sheets.requests.axes import EXPERT
from hra.formats.sheets.requests.book import Book, Fields, Place, Route
from hra.formats.sheets.requests.entries import Entry, gather, names_on
from hra.formats.sheets.requests.values import is_given
from hra.formats.sheets.tables.kind import NAME, NOTE, Axis, Field, Kind
from hra.formats.sheets.tables.names import Names, Spelling
from hra.formats.sheets.tables.table import VALUE, Line, Table

_WHOLE_FRAME = ("dk", "don't know", "dont know", "\u03b8", "theta", "\u03c9", "omega")
_WRAPPED = re.compile(r"m ?\((.*)\)|\{(.*)\}|\((.*)\)|\[(.*)\]", re.S)
_JOINS = (r"[+\u222a\u2228|]", r"[,;\u3001]", r"/", r"\s\S{1,4}\s")

RELIABILITY = Field("reliability")
ABOUT_A_SOURCE = (NAME, NOTE, RELIABILITY)


def add_up(rows: Sequence[Sequence[float]], _: Names) -> float:
    """Shares add up along each expert's opinion, and only by chance across experts."""
    totals = [fsum(row) for row in rows]
    is_whole = any(all(isclose(t, whole, rel_tol=0.011) for t in totals) for whole in (1, 10, 100))
    return 1.5 * (is_whole and len(rows) > 1 and len(rows[0]) > 1)


_HYPOTHESIS = Axis(
    "hypothesis",
    ("hypotheses",),
    marks=re.compile("|".join([*_WHOLE_FRAME, r"m\(.*\)|\{.*\}|.+(\u222a| \+ ).+"])),
)
OPINIONS = Kind(
    "opinions",
    (EXPERT, _HYPOTHESIS),
    value="score",
    fields=ABOUT_A_SOURCE,
    told_by=("expert",),
    gives="sources",
    fits=add_up,
)
RELIABILITIES = Kind("reliabilities", (EXPERT,), fields=(RELIABILITY,), needs=(("reliability",),))


def panel(book: Book) -> Fields:
    tables = _on_one_question(book.tables(OPINIONS, required=True))
    headers = list(dict.fromkeys(names_on(_HYPOTHESIS.name, tables)))
    spelt = Spelling(headers)
    frame, sets = _sets([*dict.fromkeys(map(spelt, headers))])
    found = []
    for place, entry, source in sources(book, tables, ("sources",), _HYPOTHESIS.name, spelt):
        if sets:
            masses = _masses(book, place, entry.across())
            source["masses"] = [
                {"set": sets.get(name, [name]), "mass": m} for name, m in masses.items()
            ]
        else:
            source["scores"] = scores(book, place, entry)
        found.append(source)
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

    across = {table: set(map(key, names_on(_HYPOTHESIS.name, [table]))) for table in tables}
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
    is_whole = any(isclose(total, whole, rel_tol=0.011) for whole in (1, 100))
    given = {
        name: cell
        for name, cell in cells.items()
        if is_given(cell) or not (is_whole or _is_zero(cell))
    }
    amounts = book.amounts((*place, "scores"), given, "score")
    return {name: amounts.get(name, 0.0) / (100 if is_whole and total > 2 else 1) for name in cells}


def _sets(headers: list[str]) -> tuple[list[str], dict[str, list[str]]]:
    """The frame, and the members of each header that is made of other headers."""
    singles = {key(_unwrapped(header)): header for header in headers}
    sets = {}
    for header in headers:
        if members := _members(header, singles):
            sets[header] = [singles.get(key(member), member) for member in members]
    whole = [header for header in headers if key(_unwrapped(header)) in _WHOLE_FRAME]
    for header in headers:
        if header.startswith("{") and header not in (*sets, *whole):
            sets[header] = [header]
    named = (
        name for header in headers if header not in whole for name in sets.get(header, [header])
    )
    unbraced = {name: _unwrapped(name) if name.startswith("{") else name for name in named}
    frame = list(dict.fromkeys(unbraced.values()))
    return frame, {
        h: [unbraced[name] for name in some] for h, some in sets.items() if h not in whole
    } | dict.fromkeys(whole, frame)


def _unwrapped(header: str) -> str:
    for _ in range(2):
        if found := _WRAPPED.fullmatch(header):
            header = next(filter(None, found.groups()), header).strip()
    return header


def _members(header: str, singles: dict[str, str]) -> list[str]:
    """Braces, " + " and a union sign make a set of any names. Other joins need known ones."""
    inside = _unwrapped(header)
    for join in _JOINS:
        parts = [
            part.strip() for part in re.split(join, inside if inside.isascii() else plain(inside))
        ]
        if len(parts) > 1 and all(parts):
            known = [key(part) in singles for part in parts]
            is_plain = (
                (header.startswith("{") and join in _JOINS[:2])
                or " + " in header
                or "\u222a" in header
            )
            if all(known) or is_plain or (any(known) and "+" in header):
                return parts
    # "AB", where A and B have columns.
    return (
        list(inside)
        if 1 < len(inside) == len(set(inside))
        and all(key(c) in singles for c in inside)
        and inside.isalpha()
        else []
    )


ROUTE = Route((OPINIONS, RELIABILITIES), ("sources",), panel)
