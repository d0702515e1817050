"""The initiator: from the settings, a table of its own, the tree's first column, or options."""

import re

from hra.core.errors import invalid
from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.book import Book, Fields
from hra.formats.sheets.requests.event_trees import frequency_units, marks
from hra.formats.sheets.requests.event_trees.roles import FORK, OF_FORKS
from hra.formats.sheets.requests.event_trees.sequence_rows import label_of
from hra.formats.sheets.requests.event_trees.sequence_tables import SEQUENCES
from hra.formats.sheets.requests.safeguards import chances, strays
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.settings import COMMON, Setting, Settings
from hra.formats.sheets.requests.values import is_given, number_of, scaled, text_of, unit_in
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.kind import NAME, NOTE, Axis, Field, Kind
from hra.formats.sheets.tables.table import Column, Line, Table

_CALLED = ("initiator", "initiating event")
_HOW_OFTEN = re.compile(r"\d ?(?:per |/ ?[a-z]|in \d|e-\d|times )|\b0[.,]\d|freq", re.IGNORECASE)
_HEADINGS = Headings(
    initiator=r"(initiator|initiating event|ie)s?( id)?",
    error_factor=r"error factor|ef",
    frequency=r"((initiator|initiating event|ie) )?(freq(uency|\.)?|probability|rate)( per .*)?",
    unit=r"(frequency )?units?",
    name=r"name|description",
    note="|".join(words.NOTES),
)


def _frequency(cell: Cell, what: str) -> float:
    written = chances.one_in(cell)
    return written[0] if written else number_of(cell, what)


SETTINGS = Settings(
    {name: COMMON[name] for name in COMMON if name not in ("top", "rule")}
    | {
        f"{called} {field}".strip(): setting
        for field, setting in {
            "": Setting(("initiator", "id"), text_of),
            "name": Setting(("initiator", "name"), text_of),
            "note": Setting(("initiator", "note"), text_of),
            "frequency": Setting(("initiator", "frequency"), _frequency, frequency_units.apply),
            "error factor": Setting(("initiator", "error_factor"), number_of),
        }.items()
        for called in (*_CALLED, *[""] * (field in ("frequency", "error factor")))
    }
)


INITIATOR = Kind(
    "initiator",
    (Axis("initiator"),),
    fields=(NAME, NOTE, Field("frequency"), Field("error_factor"), Field("unit", holds="anything")),
    told_by=("initiator", "frequency"),
    also_told_by=(("initiating event", "frequency"),),
    has_summaries=False,
    has_bare_rows=True,
    # Turned, it is a table of settings.
    find=_HEADINGS.finder(("initiator",), ("frequency",), may_turn=False),
)


def settle(book: Book) -> None:
    """Leaves it among the settings or, where they speak of it too, among the options."""
    own: Fields = book.settings.pop("initiator", {})
    for table in book.tables(INITIATOR, SEQUENCES):
        _read(book, table, own)
    for title in () if "id" in own else strays.take_titles(book, _CALLED):
        _put(book, own, "id", *title)
    asked = book.options.get("initiator")
    if isinstance(asked, dict):
        # The frequency in the file is not that of another initiator.
        is_same = "id" not in own or asked.get("id", own["id"]) == own["id"]
        own = own | asked if is_same else asked
        book.options = {**book.options, "initiator": own}
    book.settings["initiator"] = own
    for table in book.tables(SEQUENCES):
        _take_forks(book, table, own)


def require(book: Book, stock: Stock) -> None:
    own = book.settings["initiator"]
    event = stock.find(own["id"]) if isinstance(own.get("id"), str) else None
    if "frequency" not in own and event and (cell := stock.cells.get(event)):
        message = "This was not taken for the initiator's frequency. If it is that, move it to "
        cell.warn("doubtful_value", message + 'the setting "frequency".')
    if "initiator" not in book.options and "id" not in book.settings["initiator"]:
        raise invalid(
            "missing",
            'Nothing names the "initiator". Add the settings "initiator" and "frequency", or '
            'send the option "initiator", such as {"id": "Wrong turn", "frequency": 0.001}.',
            "/initiator",
        )


def _read(book: Book, table: Table, own: Fields) -> None:
    roles = (
        "initiator",
        "frequency",
        *("error_factor", "name", "note") * (table.kind is INITIATOR),
    )
    for column in (column for column in table.columns if column.role in roles):
        if column.role in ("initiator", "frequency"):
            _read_above(book, table, column, own)
        for row in table.entries:
            if not is_given(cell := table.cell(row, column)):
                continue
            if column.role == "error_factor":
                _put(book, own, column.role, number_of(cell, "error factor"), cell)
            elif column.role == "frequency" or (table.kind is SEQUENCES and _is_amount(cell)):
                _put(book, own, "frequency", _in_units(table, row, column), cell)
            elif not marks.is_mark(cell):
                field = "id" if column.role == "initiator" else column.role
                _put(book, own, field, text_of(cell, column.role), cell)


def _read_above(book: Book, table: Table, column: Column, own: Fields) -> None:
    """Its numbers in the rows that hold those of the forks."""
    for row in (row for row in table.body if row.role in OF_FORKS):
        cell = table.cell(row, column)
        if not is_given(cell) or (cell.number is None and not _is_amount(cell)):
            continue
        if row.role == "error_factor":
            _put(book, own, row.role, number_of(cell, "error factor"), cell)
        elif row.role in (chances.PROBABILITY, chances.RATE):
            number = scaled(_in_units(table, row, column), cell, unit_in(label_of(row)))
            # Under "Initiator", a 1 only says that it is given.
            if number != 1 or not words.says(column.heading, (*_CALLED, "ie")):
                _put(book, own, "frequency", number, cell)
        elif not row.is_pinned:
            message = "This was not taken for the initiator's frequency, given its row's label. "
            cell.warn("doubtful_value", message + 'Give the mean as the setting "frequency".')


def _in_units(table: Table, row: Line, column: Column) -> float:
    """A multiplier may stand in its heading, or in a column of units."""
    cell, beside = table.cell(row, column), table.field(row, "unit")
    per = "".join(words.bare(column.heading).partition(" per ")[1:]).strip()
    units = (
        per,
        unit_in(column.heading),
        key(beside.text.replace("\u207b", "^-")) if beside else "",
    )
    number = _frequency(cell, "frequency")
    is_settled = column.is_pinned or column.role != "frequency"
    for unit in dict.fromkeys(units):
        number = frequency_units.apply(number, cell, unit, is_settled=is_settled)
    return number


def _is_amount(cell: Cell) -> bool:
    return cell.number not in (None, 1) or bool(chances.one_in(cell))


def _put(book: Book, own: Fields, field: str, value: str | float, cell: Cell) -> None:
    book.note(("initiator", field), cell)
    if field == "id" and "frequency" not in own and _HOW_OFTEN.search(str(value)):
        message = "All of this was read as the initiator's name. If it holds a frequency, give "
        cell.warn("doubtful_value", message + 'that as the setting "frequency".')
    if own.setdefault(field, value) != value:
        message = (
            f"The initiator's {field.replace('_', ' ')} is also given as {quote(str(own[field]))}."
        )
        mend = " If this is a note, delete it or pass its row over." * (field == "id")
        cell.error("conflicting_fields", f"{message} An event tree has one initiator.{mend}")


def _take_forks(book: Book, table: Table, own: Fields) -> None:
    """A drawn tree has a column for the initiator, which goes only one way."""
    rows = table.entries
    for position, column in enumerate(table.columns_of(FORK)):
        cells = [c for row in rows if (c := row.cells.get(column.at)) and not marks.is_not_asked(c)]
        if column.is_pinned or len(set(map(marks.word_in, cells))) > 1:
            continue
        if key(column.heading) == key(str(own.get("id"))) and (
            not position or len(cells) == len(rows)
        ):
            column.settle("initiator")
            _read_above(book, table, column, own)
        elif len(cells) == len(rows) > 1:
            column.doubt("it goes only one way. If it is the initiator, it is now counted twice")
