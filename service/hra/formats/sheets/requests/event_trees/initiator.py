"""The initiator: from the settings, a table of its own, the tree's first column, or options."""

from hra.core.errors import invalid
from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.book import Book, Fields
from hra.formats.sheets.requests.event_trees import marks
from hra.formats.sheets.requests.event_trees.roles import FORK, OF_FORKS
from hra.formats.sheets.requests.event_trees.sequence_tables import SEQUENCES
from hra.formats.sheets.requests.safeguards import chances, strays
from hra.formats.sheets.requests.settings import COMMON, Setting, Settings
from hra.formats.sheets.requests.values import is_given, number_of, scaled, text_of, unit_in
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.headed import Headings
from hra.formats.sheets.tables.kind import NAME, NOTE, Axis, Field, Kind
from hra.formats.sheets.tables.table import DATA, Table

_CALLED = ("initiator", "initiating event")
_HEADINGS = Headings(
    initiator=r"(initiator|initiating event|ie)s?( id)?",
    error_factor=r"error factor|ef",
    frequency=r"((initiator|initiating event|ie) )?(freq(uency|\.)?|probability|rate)( per .*)?",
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
            "frequency": Setting(("initiator", "frequency"), _frequency, is_scaled=True),
            "error factor": Setting(("initiator", "error_factor"), number_of),
        }.items()
        for called in (*_CALLED, *[""] * (field in ("frequency", "error factor")))
    }
)


INITIATOR = Kind(
    "initiator",
    (Axis("initiator"),),
    fields=(NAME, NOTE, Field("frequency"), Field("error_factor")),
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
    if "id" not in own and (title := strays.take_title(book, _CALLED)):
        _put(book, own, "id", *title)
    asked = book.options.get("initiator")
    if isinstance(asked, dict):
        # The frequency in the file is not that of another initiator.
        is_same = "id" not in own or asked.get("id", own["id"]) == own["id"]
        own = own | asked if is_same else asked
        book.options = {**book.options, "initiator": own}
    book.settings["initiator"] = own
    for table in book.tables(SEQUENCES):
        _take_first_fork(book, table, own)


def require(book: Book) -> None:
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
        for row in (row for row in table.body if row.role in (DATA, chances.PROBABILITY)):
            if not is_given(cell := table.cell(row, column)):
                continue
            if column.role == "error_factor":
                _put(book, own, column.role, number_of(cell, "error factor"), cell)
            elif column.role == "frequency" or (table.kind is SEQUENCES and _is_amount(cell)):
                number = _frequency(cell, "frequency")
                _put(book, own, "frequency", scaled(number, cell, unit_in(column.heading)), cell)
            elif row.role == DATA and not marks.is_mark(cell):
                field = "id" if column.role == "initiator" else column.role
                _put(book, own, field, text_of(cell, column.role), cell)


def _is_amount(cell: Cell) -> bool:
    return cell.number not in (None, 1) or bool(chances.one_in(cell))


def _put(book: Book, own: Fields, field: str, value: str | float, cell: Cell) -> None:
    book.note(("initiator", field), cell)
    if own.setdefault(field, value) != value:
        message = (
            f"The initiator's {field.replace('_', ' ')} is also given as {quote(str(own[field]))}."
        )
        cell.error("conflicting_fields", f"{message} An event tree has one initiator.")


def _take_first_fork(book: Book, table: Table, own: Fields) -> None:
    """A drawn tree starts with a column for the initiator, which goes only one way."""
    for column in table.columns_of(FORK)[:1]:
        said = {marks.word_in(c) for row in table.entries if (c := row.cells.get(column.at))}
        if column.is_pinned or len(said) > 1:
            continue
        if key(column.heading) == key(str(own.get("id"))):
            column.pass_over("it is the initiator, which every sequence starts with")
            for row in (row for row in table.body if row.role in OF_FORKS[:1]):
                if is_given(cell := table.cell(row, column)):
                    _put(book, own, "frequency", _frequency(cell, "frequency"), cell)
        elif len(table.entries) > 1 and all(column.at in row.cells for row in table.entries):
            column.doubt("it goes only one way. If it is the initiator, it is now counted twice")
