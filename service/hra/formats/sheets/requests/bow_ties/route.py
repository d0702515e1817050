"""The request of /bow-tie, put together."""

from collections.abc import Iterator

from hra.core.errors import invalid
from hra.core.wording import quote
from hra.formats.sheets.grids import key
from hra.formats.sheets.requests.basis import MODELS
from hra.formats.sheets.requests.book import Book, Fields, Route
from hra.formats.sheets.requests.bow_ties import (
    asides,
    criteria,
    doubts,
    line_rows,
    line_tables,
    rival_chances,
)
from hra.formats.sheets.requests.bow_ties.escalations import ESCALATIONS
from hra.formats.sheets.requests.bow_ties.lines import Lines
from hra.formats.sheets.requests.bow_ties.measures import MEASURES, measures
from hra.formats.sheets.requests.bow_ties.roles import CONSEQUENCE, THREAT
from hra.formats.sheets.requests.safeguards import strays
from hra.formats.sheets.requests.safeguards.event_tables import EVENTS
from hra.formats.sheets.requests.settings import COMMON, Setting, Settings
from hra.formats.sheets.requests.tree_tables import GATES
from hra.formats.sheets.requests.values import is_given, number_of, scaled, text_of

_TOPS = ("top", "top event", "loss of control")
_NEEDED = {THREAT: "frequency", CONSEQUENCE: "severity"}
_SETTINGS = Settings(
    {name: setting for name, setting in COMMON.items() if name not in ("rule", "joint hep floor")}
    | dict.fromkeys(_TOPS, COMMON["top"])
    | dict.fromkeys(
        ("flights per year", "annual flights"),
        Setting(("flights_per_year",), number_of, scaled),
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
    line_tables.refuse_outlines(book)
    for table in book.tables(*line_tables.KINDS, EVENTS):
        rival_chances.take_the_safer(table)
    lines = Lines(book)
    stock, escalations = lines.stock, lines.escalations
    for table in book.tables(ESCALATIONS):
        escalations.read_barriers(table)
    line_rows.read(lines, tables)
    for table in book.tables(ESCALATIONS):
        escalations.read(table)
    limits = criteria.limits(book, lines.frequencies)
    criteria.add_own_limits(book, lines.sides[CONSEQUENCE].values(), limits)
    asked = book.options.get("limits")
    severities = [*limits, *(asked if isinstance(asked, dict) else ())]
    own = {f"{side}s": list(_lines(book, lines, side, severities)) for side in _NEEDED}
    barriers = [name for side in own.values() for line in side for name in line["barriers"]]
    fields: Fields = {**own, "escalations": escalations.fields(), "limits": limits}
    named = [n for e in fields["escalations"] for n in (e["id"], e["barrier"], *e["controls"])]
    _add_measures(book, measures(book, lines))
    fields |= {"matrix": criteria.matrix(book, lines.frequencies)} | stock.fields(
        [*barriers, *named]
    )
    _find_top(book)
    controls = [name for each in fields["escalations"] for name in each["controls"]]
    doubts.raise_all(book, lines, [*barriers, *controls])
    asides.doubt_all(book)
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
    said += strays.take_titles(book, _TOPS)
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
