"""The request of /bow-tie, put together."""

import re
from collections.abc import Iterator

from hra.bow_tie.tolerance import SIRA_LIMITS
from hra.core.errors import invalid
from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.basis import MODELS
from hra.formats.sheets.requests.book import Book, Fields, Route
from hra.formats.sheets.requests.bow_ties import criteria, line_tables
from hra.formats.sheets.requests.bow_ties.barriers import ESCALATIONS, Escalations, names_in
from hra.formats.sheets.requests.bow_ties.line_columns import CONSEQUENCE, THREAT
from hra.formats.sheets.requests.bow_ties.lines import Lines
from hra.formats.sheets.requests.bow_ties.measures import MEASURES, measures
from hra.formats.sheets.requests.safeguards import strays
from hra.formats.sheets.requests.safeguards.sense import Sense
from hra.formats.sheets.requests.safeguards.stock import EVENTS, Stock
from hra.formats.sheets.requests.settings import COMMON, Setting, Settings
from hra.formats.sheets.requests.tree_tables import GATES
from hra.formats.sheets.requests.values import is_given, number_of, text_of
from hra.formats.sheets.tables.evidence import SAMPLE
from hra.formats.sheets.tables.table import PASSED_OVER

_TOPS = ("top", "top event", "loss of control")
_NEEDED = {THREAT: "frequency", CONSEQUENCE: "severity"}
_SETTINGS = Settings(
    {name: setting for name, setting in COMMON.items() if name not in ("rule", "joint hep floor")}
    | dict.fromkeys(_TOPS, COMMON["top"])
    | dict.fromkeys(
        ("flights per year", "annual flights"),
        Setting(("flights_per_year",), number_of, is_scaled=True),
    )
    | {
        "budget": Setting(("improvements", "budget"), number_of),
        "hazard": Setting(("hazard",), lambda cell, _: cell),
    }
)


def _bow_tie(book: Book) -> Fields:
    tables = book.tables(*line_tables.KINDS, required=True)
    if hazard := book.settings.pop("hazard", None):
        hazard.warn(
            "passed_over", "The hazard was passed over: a bow-tie is named by its top event."
        )
    stock = Stock(book)
    escalations = Escalations(book, stock)
    lines = Lines(book, stock, escalations)
    lines.read(tables)
    for table in book.tables(ESCALATIONS):
        escalations.read(table)
    limits = criteria.limits(book)
    asked = book.options.get("limits")
    severities = [*limits, *(asked if isinstance(asked, dict) else ())]
    own = {f"{side}s": list(_lines(book, lines, side, severities)) for side in _NEEDED}
    barriers = [name for side in own.values() for line in side for name in line["barriers"]]
    fields: Fields = {**own, "escalations": escalations.fields(), "limits": limits}
    named = [n for e in fields["escalations"] for n in (e["id"], e["barrier"], *e["controls"])]
    _add_measures(book, measures(book, lines))
    fields |= {"matrix": criteria.matrix(book)} | stock.fields([*barriers, *named])
    _doubt_likely_successes(
        stock, [*barriers, *(n for e in fields["escalations"] for n in e["controls"])]
    )
    _doubt_the_unread(book, lines)
    _find_top(book)
    book.raise_errors()
    _require(book, fields)
    return {name: value for name, value in fields.items() if value}


def _lines(book: Book, lines: Lines, side: str, severities: list[str]) -> Iterator[Fields]:
    for position, line in enumerate(lines.sides[side].values()):
        book.note(place := (f"{side}s", position), line.cell)
        fields: Fields = {"id": line.cell.text}
        for name, (value, cell) in line.fields.items():
            book.note((*place, name), cell)
            fields[name] = criteria.spelt(value, severities) if name == "severity" else value
        if _NEEDED[side] not in fields:
            line.cell.error(
                "missing", f"The {side} {quote(line.cell.text)} has no {quote(_NEEDED[side])}."
            )
        placed = sorted(line.barriers.values(), key=lambda each: each.order)
        barriers = {lines.stock.require(each.event, each.cell): each.cell for each in placed}
        for number, cell in enumerate(barriers.values()):
            book.note((*place, "barriers", number), cell)
        yield fields | {"barriers": list(barriers)}


def _add_measures(book: Book, found: list[Fields]) -> None:
    """The options may add a budget to them."""
    asked = book.options.get("improvements")
    if found:
        book.settings.setdefault("improvements", {})["measures"] = found
    if found and isinstance(asked, dict):
        book.options = {**book.options, "improvements": book.settings["improvements"] | asked}


def _doubt_likely_successes(stock: Stock, barriers: list[str]) -> None:
    for name in dict.fromkeys(barriers):
        is_high = 0.5 < stock.events.get(name, {}).get("probability", 0) < 1
        if (
            is_high
            and not stock.is_said_to_fail(name)
            and stock.sense_of(name) is not Sense.FAILURE
        ):
            message = (
                f"This was read as the chance that {quote(name)} fails, and is high for that. "
            )
            stock.cells[name].warn(
                "doubtful_value", message + 'Head it "failure probability", or "effectiveness".'
            )


def _doubt_the_unread(book: Book, lines: Lines) -> None:
    def is_named(cell: Cell) -> bool:
        names = (
            []
            if cell.number is not None or cell.fault or cell.date
            else names_in(cell, lines.stock)
        )
        return bool(names) and all(lines.stock.find(n) or lines.find(n) for n in names[:SAMPLE])

    def is_sign(cell: Cell) -> bool:
        text = key(cell.text)
        return (
            text in (*SIRA_LIMITS, "intolerable", "tolerable")
            or bool(re.match(r"[1-5][a-e]\b", text))
            or is_named(cell)
        )

    strays.doubt_tables(book, is_sign, "it names barriers, lines, severities or bands")
    for table in book.tables(*line_tables.KINDS, EVENTS, ESCALATIONS):
        for column in table.columns:
            cells = column.body[:SAMPLE]
            is_idle = column.role == PASSED_OVER and column.why.startswith("it holds nothing")
            if (
                is_idle
                and cells
                and (
                    2 * sum(map(is_named, cells)) >= len(cells) or lines.stock.find(column.heading)
                )
            ):
                column.doubt("it names barriers or lines, and its heading is not understood")


def _find_top(book: Book) -> None:
    columns = (
        column for table in book.tables(*line_tables.KINDS) for column in table.columns_of("top")
    )
    cells = (
        c
        for column in columns
        for c in column.cells.values()
        if c not in column.heads and is_given(c)
    )
    said = [(text_of(cell, "top event"), cell) for cell in cells]
    if "top" not in book.settings and (title := strays.take_title(book, _TOPS)):
        said.append(title)
    for text, cell in said:
        book.note(("top",), cell)
        if key(top := book.settings.setdefault("top", text)) != key(text):
            message = f"Another top event is {quote(top)}. Send one bow-tie at a time."
            cell.error("conflicting_fields", message)


def _require(book: Book, fields: Fields) -> None:
    for side, needed in _NEEDED.items():
        if not fields[f"{side}s"] and f"{side}s" not in book.options:
            message = (
                f'There are no "{side}s". Add a table with "{side}", "{needed}" and "barriers".'
            )
            raise invalid("missing", message, f"/{side}s")
    if "top" not in book.settings and "top" not in book.options:
        message = (
            'Nothing names the top event. Add the setting "top event", or send the option "top".'
        )
        raise invalid("missing", message, "/top")


ROUTE = Route(
    (*line_tables.KINDS, ESCALATIONS, MEASURES, *criteria.KINDS, GATES, EVENTS, *MODELS),
    ("threats", "events"),
    _bow_tie,
    _SETTINGS,
)
