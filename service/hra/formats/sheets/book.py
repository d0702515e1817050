"""All tables of an upload, and where each part of the request came from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from hra.core.errors import InvalidInputError, invalid
from hra.core.schema import Notice
from hra.core.wording import Step, pointer, quote, suggestion
from hra.formats.document import Document
from hra.formats.reading import Reading, with_options
from hra.formats.sheets.cells import Cell, key
from hra.formats.sheets.headers import Layouts, find_tables
from hra.formats.sheets.tables import Row, Table, number_of, text_of

Fields = dict[str, Any]
Place = tuple[Step, ...]

_TEXT_SETTINGS = ("rule", "method", "discretization", "top")
_NUMBER_SETTINGS = ("mission time", "scale min", "scale max", "joint hep floor")
_ON_SCALE = ("sli", "mean", "sd", "rating")


class Book:
    def __init__(
        self, documents: Sequence[Document], layouts: Layouts, options: Mapping[str, Any]
    ) -> None:
        self._documents, self._layouts, self.options = (
            documents,
            {"settings": ("setting", "value"), **layouts},
            options,
        )
        self._tables = [
            table for document in documents for table in find_tables(document, self._layouts)
        ]
        self._notes = {
            _row_of(cell): cell.text for table in self._tables for cell in table.take_notes()
        }
        self._cells: dict[str, Cell] = {}
        self.settings = self._read_settings()
        self._scale = options.get("scale", self.settings.get("scale"))

    def tables(self, kind: str, *, required: bool = False) -> list[Table]:
        found = [table for table in self._tables if table.kind == kind]
        if required and not found:
            headers = " and ".join(map(quote, self._layouts[kind]))
            raise invalid(
                "missing", f"There is no {kind} table. It is told by the header {headers}."
            )
        return found

    def note(self, place: Place, cell: Cell) -> None:
        self._cells.setdefault(pointer(place), cell)

    def number(self, place: Place, cell: Cell, what: str) -> float:
        self.note(place, cell)
        return number_of(cell, what)

    def on_scale(self, place: Place, cell: Cell, what: str) -> float:
        """A rating or an SLI, for which 70% is 70 of 100 or 0.7 of 1, and nothing else."""
        number = self.number(place, cell, what)
        if not cell.is_percentage:
            return number
        if (top := self._scale.get("max") if isinstance(self._scale, dict) else None) in (1, 100):
            return round(number * (100 if top == 100 else 1), 12)
        cell.error("ambiguous_number", "A percentage needs a scale that ends at 100, or at 1.")
        return number

    def identity(self, place: Place, row: Row, column: str) -> Fields:
        self.note(place, row[column])
        name = row["name"].text if "name" in row else ""
        return {"id": text_of(row[column], column), "name": name or None} | self.noted(row[column])

    def noted(self, cell: Cell) -> Fields:
        """The `note` in a cell's row, if there is one."""
        return {"note": note} if (note := self._notes.get(_row_of(cell))) else {}

    def amounts(self, place: Place, cells: Mapping[str, Cell], what: str) -> dict[str, float]:
        """Numbers that will be rescaled together, so 25% must not stand beside 25."""
        amounts = {
            name: self.number((*place, name), cell, f"{what} of {quote(name)}")
            for name, cell in cells.items()
        }
        if any(cell.is_percentage for cell in cells.values()):
            for name, cell in cells.items():
                if not cell.is_percentage and amounts[name] > 1:
                    cell.error(
                        "ambiguous_number",
                        f"{quote(cell.text)} has no percent sign, unlike its neighbours.",
                    )
        return amounts

    def optional_numbers(self, place: Place, row: Row, columns: Iterable[str]) -> Fields:
        fields = {column.replace(" ", "_"): row[column] for column in columns if column in row}
        return {
            name: (self.on_scale if name in _ON_SCALE else self.number)((*place, name), cell, name)
            for name, cell in fields.items()
            if cell.text
        }

    def raise_errors(self) -> None:
        if errors := [error for document in self._documents for error in document.errors]:
            raise InvalidInputError(errors)

    def reading(self, fields: Fields) -> Reading:
        self.raise_errors()
        settings = {
            name: value for name, value in self.settings.items() if name not in self.options
        }
        return Reading(with_options(settings | fields, self.options), self._locate)

    def _locate(self, notice: Notice) -> Notice:
        place = notice.pointer
        while place and place not in self._cells:
            place = place.rpartition("/")[0]
        return self._cells[place].notice(notice.code, notice.message) if place else notice

    def _read_settings(self) -> Fields:
        settings: Fields = {}
        for table in self.tables("settings"):
            table.require_only(("setting", "value"))
            for row in table.rows(["value"]):
                name, cell = key(row["setting"].text), row["value"]
                *outer, last = place = tuple(
                    name.split() if name.startswith("scale") else [name.replace(" ", "_")]
                )
                if name not in (known := _TEXT_SETTINGS + _NUMBER_SETTINGS):
                    row["setting"].error(
                        "unknown_field",
                        f"There is no setting {quote(name)}. {suggestion(name, known)}",
                    )
                    continue
                self.note(place, cell)
                holder = settings.setdefault("scale", {}) if outer else settings
                if last in holder:
                    row["setting"].error(
                        "duplicate_key", f"The setting {quote(name)} is given twice."
                    )
                holder[last] = (
                    text_of(cell, name) if name in _TEXT_SETTINGS else number_of(cell, name)
                )
        return settings


def _row_of(cell: Cell) -> tuple[int, str | None, int]:
    return id(cell.document), cell.sheet, cell.row


def spelling(*sources: Iterable[str]) -> Callable[[str], str]:
    """Gives each name as the first source that has it spells it."""
    known: dict[str, str] = {}
    for name in (name for source in sources for name in source):
        known.setdefault(key(name), name)
    return lambda name: known.get(key(name), name)


def refuse_repeat(cell: Cell, first: Cell, what: str) -> None:
    message = f"The {what} {quote(cell.text)} stands in row {first.row} too."
    if cell.number() is not None and any(mark in cell.text for mark in ".,"):
        message += f" If it was typed as {cell.text}0, the spreadsheet took it for a number and "
        message += "dropped the zero. Format the column as text, and type it again."
    cell.error("duplicate_id", message)
