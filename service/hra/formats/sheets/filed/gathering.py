"""Gathers a request from the cells of its input sheets. Each cell is used, or draws a notice."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import groupby
from math import inf, nextafter
from typing import Any

from hra.core import limits
from hra.core.schema import Notice
from hra.core.wording import Step, quote, quote_all, steps_of
from hra.formats.sheets.filed import captions, notation
from hra.formats.sheets.filed.notation import ANY_NAME, ANY_NUMBER, NotationError
from hra.formats.sheets.filed.shapes import Shape
from hra.formats.sheets.filed.spreading import Path, key_headers
from hra.formats.sheets.grids import Cell, Grid, key

SETTINGS_HEADER = ("setting", notation.VALUE)

_ROW_NUMBER = re.compile(r"([0-9]{1,9}(?:[.,][0-9]{1,9})?)(?:: *(.*))?", re.S)
_MAY_SHARE_IDS = (("escalations", ANY_NAME),)
"""An escalation is listed once for each barrier that it defeats."""


@dataclass(slots=True, eq=False)
class _Place:
    cell: Cell
    """The first that names it, or else the one that holds its value."""
    value: Cell | None = None
    parts: dict[Step | float, "_Place"] = field(default_factory=dict)
    """By name or by number. Once it is built, by the steps of a pointer."""
    is_row: bool = False
    caption: str | None = None
    shared_id: str | None = None
    """Its id, if an earlier row is filed under that."""

    def at(self, path: Sequence[Step | float], cell: Cell) -> "_Place":
        place = self
        for step in path:
            place = place.parts.get(step) or place.parts.setdefault(step, _Place(cell))
        return place


class Gatherer:
    def __init__(self, first: Cell) -> None:
        self._root = _Place(first)
        self._listed: dict[Path, str] = {}
        self._captioned: list[tuple[list[Any], list[_Place]]] = []

    def read(self, grid: Grid, pattern: Path, is_record: bool) -> None:
        """`is_record` if a thing exists only as long as it has a row on this sheet."""
        header, *rows = rows_of(grid) or [{}]
        keys = key_headers(pattern) if pattern else SETTINGS_HEADER[:1]
        if [key(header[n].text) for n in range(len(keys)) if n in header] != [*map(key, keys)]:
            message = f"The first row must start with {quote_all(keys)}. Put that back."
            grid.at(1, 0).error("wrong_shape", message)
            return
        columns = {}
        for column, cell in header.items():
            with _blaming(cell):
                columns[column] = _path_in(cell)
        for row in rows:
            if place := self._place_of(row, pattern, is_record):
                for column, cell in row.items():
                    if column >= len(keys):
                        _fill(place, columns.get(column), cell)
        if is_record:
            self._listed[pattern] = grid.sheet or ""

    def fields(self, shape: Shape) -> dict[str, Any]:
        fields = self._built(self._root, shape)
        fields = fields if isinstance(fields, dict) else {}
        expected = captions.of_rows(fields)
        for values, places in self._captioned:
            for place, words in zip(places, expected.get(id(values), ()), strict=False):
                if place.caption not in (None, words):
                    message = f"By its number, this row was read as that of {words}. If that is "
                    message += "right, delete the words after the numbers. If not, renumber them."
                    place.cell.warn("doubtful_row", message)
                    break
        return fields

    def locate(self, notice: Notice) -> Notice:
        place = self._root
        for step in steps_of(notice.pointer):
            if not (part := place.parts.get(step)):
                break
            place = part
        return notice if place is self._root else place.cell.notice(notice.code, notice.message)

    def forget(self, name: str) -> None:
        self._root.parts.pop(name, None)

    def _place_of(self, row: dict[int, Cell], pattern: Path, is_record: bool) -> _Place | None:
        first = next(iter(row.values()))
        place, column, cell = self._root, 0, first.grid.at(first.row, 0)
        try:
            if not pattern:
                path = _path_in(_required(cell))
                return place.at(path, cell) if len(row) > 1 else None
            if not is_record and max(row) < len(key_headers(pattern)):
                return None
            for depth, step in enumerate(pattern, 1):
                if step not in (ANY_NAME, ANY_NUMBER):
                    place = place.at((step,), cell)
                    continue
                cell, column = first.grid.at(first.row, column), column + 1
                is_last = depth == len(pattern)
                label, caption = _label(cell, step, place if is_last else None)
                if label not in place.parts and (home := self._listed.get(pattern[:depth])):
                    message = f"This row was passed over, since {quote(cell.text)} has no row in "
                    cell.warn("doubtful_row", f"{message}{quote(home)}. Add one, or delete this.")
                    return None
                if pattern in _MAY_SHARE_IDS and label in place.parts:
                    twin = _Place(cell, shared_id=str(label))
                    place = place.parts.setdefault(f"{label}\0{cell.row}", twin)
                else:
                    place = place.at((label,), cell)
                place.caption = caption
            if place.is_row:
                message = f"{quote(cell.text)} stands in row {place.cell.row} too."
                message += " Give it another number, or none." * (pattern[-1] == ANY_NUMBER)
                raise NotationError("duplicate_id", message)
        except NotationError as fault:
            cell.error(*fault.args)
            return None
        place.is_row = True
        return place

    def _built(self, place: _Place, shape: Shape) -> Any:
        if place.value and not (place.parts and place.value.text in notation.NOTHING[1:]):
            if place.parts:
                _given_twice(next(iter(place.parts.values())).cell, place.value)
            with _blaming(place.value):
                return notation.read_value(place.value, shape)
            return None
        numbers = [step for step in place.parts if not isinstance(step, str)]
        if not numbers and "id" not in shape.item.fields:
            return {
                name: self._built(part, shape.fields.get(str(name), shape.entry))
                for name, part in place.parts.items()
            }
        if 0 < len(numbers) < len(place.parts):
            place.cell.error("wrong_shape", "Some parts of this have names, and others numbers.")
            return None
        return self._list(place, shape.item, sorted(numbers))

    def _list(self, place: _Place, item: Shape, numbers: list[float]) -> list[Any]:
        parts = [place.parts[number] for number in numbers] or list(place.parts.values())
        if numbers and not parts[0].is_row:
            # A deleted row closes up. An emptied cell must not move its neighbours.
            if not 1 <= numbers[0] <= numbers[-1] <= len(numbers) + limits.COMPARED_ITEMS:
                parts[-1].cell.error("wrong_shape", "Places in a list count up from #1.")
                return []
            gap = _Place(place.cell, Cell(place.cell.grid, 0, 0, "null"))
            parts = [place.parts.get(n, gap) for n in range(1, int(numbers[-1]) + 1)]
        values = [self._built(part, item) for part in parts]
        for name, part, value in zip(() if numbers else place.parts, parts, values, strict=False):
            own = part.shared_id or name
            if isinstance(value, dict) and value.setdefault("id", own) != own:
                _given_twice(part.parts["id"].cell, part.cell)
        if any(part.caption for part in parts):
            self._captioned.append((values, parts))
        place.parts = {str(index): part for index, part in enumerate(parts)}
        return values


def rows_of(grid: Grid) -> list[dict[int, Cell]]:
    rows = groupby(grid.cells.values(), lambda cell: cell.row)
    return [{cell.column: cell for cell in cells} for _, cells in rows]


def _label(cell: Cell, gap: Step, holder: _Place | None) -> tuple[str | float, str | None]:
    """And its caption. In a `holder`, a row without a number follows the row above it."""
    if gap == ANY_NAME:
        return notation.read_name(_required(cell)), None
    if holder and not cell.text:
        above = next(reversed(holder.parts), 0)
        return nextafter(0 if isinstance(above, str) else above, inf), None
    if not (found := _ROW_NUMBER.fullmatch(notation.usable_text(_required(cell)))):
        raise NotationError("invalid_value", f"{quote(cell.text)} is not the number of a row.")
    return float(found[1].replace(",", ".")), found[2]


def _required(cell: Cell) -> Cell:
    if not cell.text:
        raise NotationError("missing", "This cell must say what its row is about.")
    return cell


def _path_in(cell: Cell) -> Path:
    if len(path := notation.read_path(notation.usable_text(cell))) > limits.FILED_PATH_STEPS:
        raise NotationError(
            "limit_exceeded", f"This path has over {limits.FILED_PATH_STEPS} steps."
        )
    return path


def _fill(row: _Place, path: Path | None, cell: Cell) -> None:
    if path is None:
        message = "This cell has no header that can be read. Give it one, or move it to a note."
        cell.error("wrong_shape", message)
    elif (place := row.at(path, cell)).value:
        _given_twice(cell, place.value)
    else:
        place.cell = place.value = cell


def _given_twice(cell: Cell, other: Cell) -> None:
    message = f"This is also given at {other.sheet}!{other.reference}. Keep only one of the two."
    cell.error("conflicting_fields", message)


@contextmanager
def _blaming(cell: Cell) -> Iterator[None]:
    try:
        yield
    except NotationError as fault:
        cell.error(*fault.args)
