"""The tables of /fuse and /fuse/pairwise."""

import re
from collections.abc import Callable

from hra.core.wording import quote
from hra.formats.sheets.book import Book, Fields, Place, spelling
from hra.formats.sheets.cells import BLANKS, Cell, key, plain
from hra.formats.sheets.headers import Layouts
from hra.formats.sheets.tables import Row, Table, number_of, text_of

FUSE: Layouts = {"opinions": ("expert",)}
PAIRWISE: Layouts = {"matrices": ("expert", "item"), "experts": ("expert",)}

_ABOUT_A_SOURCE = ("expert", "name", "reliability")
_WHOLE_FRAME = ("dk", "don't know", "dont know", "θ")
_PROFILE = ("position", "education", "job title")


def panel(book: Book) -> Fields:
    tables = book.tables("opinions", required=True)
    headers = [
        table.header[column].text
        for table in tables
        for column in table.free_columns(_ABOUT_A_SOURCE)
    ]
    spelt, known = spelling(headers), set(map(key, headers))
    sets = {
        spelt(header): list(map(spelt, members))
        for header in headers
        if (members := _members(header, known))
    }
    named = (name for header in map(spelt, headers) for name in sets.get(header, [header]))
    frame = [name for name in dict.fromkeys(named) if key(name) not in _WHOLE_FRAME]
    sets |= {spelt(header): frame for header in headers if key(header) in _WHOLE_FRAME}
    found = sources(book, tables, ("sources",), spelt)
    for source in found if sets else ():
        source["masses"] = [
            {"set": sets.get(name, [name]), "mass": m} for name, m in source.pop("scores").items()
        ]
    return {"frame": frame, "sources": found}


def _members(header: str, known: set[str]) -> list[str]:
    """Of a header that names a set: "{a, b}", "a + b", or "a+b" where a or b has a column too."""
    is_braced = header.startswith("{") and header.endswith("}")
    parts = [part.strip() for part in (header[1:-1].split(",") if is_braced else header.split("+"))]
    is_sum = len(parts) > 1 and (" + " in header or not known.isdisjoint(map(key, parts)))
    return parts if all(parts) and (is_braced or is_sum) else []


def sources(
    book: Book, tables: list[Table], place: Place, spelt: Callable[[str], str]
) -> list[Fields]:
    found: list[Fields] = []
    for table in tables:
        columns = table.free_columns(_ABOUT_A_SOURCE)
        table.doubt_scored_columns(columns)
        for row in table.rows(columns):
            here, cells = (
                (*place, len(found)),
                {spelt(table.header[c].text): row[c] for c in columns},
            )
            source = book.identity(here, row, "expert") | book.optional_numbers(
                here, row, ["reliability"]
            )
            found.append(source | {"scores": book.amounts((*here, "scores"), cells, "score")})
    return found


def judgements(book: Book, place: Place = ()) -> Fields:
    comparisons: dict[tuple[str, frozenset[str]], Fields] = {}
    for table in book.tables("matrices", required=True):
        columns = table.free_columns(("expert", "item", "parent"))
        rows, parent = table.rows(columns, keys=("expert", "item")), ""
        for row in rows:
            parent = (row["parent"].text or parent) if "parent" in row else ""
            fresh: Fields = {
                "parent": parent or None,
                "items": [table.header[c].text for c in columns],
                "matrices": {},
            }
            comparison = comparisons.setdefault((parent, frozenset(columns)), fresh)
            here = (*place, "comparisons", list(comparisons).index((parent, frozenset(columns))))
            book.note(here, table.header["item"])
            _take_matrix_row(book, comparison, row, here)
    experts = _experts(book, (*place, "experts"))
    named = dict.fromkeys(expert for each in comparisons.values() for expert in each["matrices"])
    for comparison in comparisons.values():
        size = len(comparison["items"])
        for expert, given in comparison["matrices"].items():
            comparison["matrices"][expert] = [
                given.get(index, [None] * size) for index in range(size)
            ]
    fields: Fields = {"comparisons": list(comparisons.values())}
    if experts or place or "experts" not in book.options:
        fields["experts"] = experts or [{"id": name} for name in named]
    return fields


def _take_matrix_row(book: Book, comparison: Fields, row: Row, place: Place) -> None:
    columns, item = list(map(key, comparison["items"])), text_of(row["item"], "item")
    rows = comparison["matrices"].setdefault(expert := text_of(row["expert"], "expert"), {})
    book.note((*place, "matrices", expert), row["expert"])
    if key(item) not in columns:
        row["item"].error("unknown_reference", f"The item {quote(item)} has no column.")
    elif (index := columns.index(key(item))) in rows:
        row["item"].error(
            "duplicate_id", f"Expert {quote(expert)} has a second row for {quote(item)}."
        )
    else:
        rows[index] = [_judgement(row[column]) for column in columns]
        for position, column in enumerate(columns):
            book.note((*place, "matrices", expert, index, position), row[column])


def _judgement(cell: Cell) -> float | str | list[str] | None:
    if cell.text in BLANKS:
        return None
    if cell.fault or cell.number() is not None:
        return number_of(cell, "judgement")
    inside = plain(cell.text).strip("()[] ")
    parts = (
        inside.replace(",", ".").split(";")
        if ";" in inside
        else re.split(r"\s*,\s*|\s+(?=\d)", inside)
    )
    return parts if len(parts) > 1 else inside


def _experts(book: Book, place: Place) -> list[Fields]:
    experts: list[Fields] = []
    for table in book.tables("experts"):
        scores = [column for column in table.header if column.startswith("score")]
        table.require_only(
            ["expert", "name", "credibility", "years of service", *_PROFILE, *scores]
        )
        for row in table.rows([*table.header.keys() - {"expert"}]):
            here = (*place, len(experts))
            expert = book.identity(here, row, "expert") | book.optional_numbers(
                here, row, ["credibility"]
            )
            if scores:
                expert["scores"] = [number_of(row[column], "score") for column in scores]
            profile = {
                c.replace(" ", "_"): key(row[c].text).replace(" ", "_")
                for c in _PROFILE
                if c in row
            }
            if profile := profile | book.optional_numbers(
                (*here, "profile"), row, ["years of service"]
            ):
                expert["profile"] = profile
            experts.append(expert)
    return experts
