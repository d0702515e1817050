"""Spreads a request over tables: one of settings, and one for each list of things."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from hra.core import limits
from hra.core.request import Input
from hra.core.wording import Step
from hra.formats.sheets.filed import captions, notation
from hra.formats.sheets.filed.notation import ANY_NAME, ANY_NUMBER
from hra.formats.sheets.filed.shapes import Shape, shape_of

_MOST_CELLS = 10 * limits.FILED_VALUES  # with the empty ones
_LONGEST_LIST = 32_000  # characters in one cell
# Names get a column each if they are few, or if most rows have them.
_FEW_NAMES, _MOST_NAMES, _LEAST_FILLED = 8, 1_000, 0.5
_KEYS = {
    ("ratings", ANY_NAME): "psf",
    ("weights", ANY_NAME): "weight of",
    ("expert_weights", ANY_NAME): "expert",
    ("matrices", ANY_NAME): "expert",
    ("probabilities", ANY_NAME): "probability of",
    ("calibration", ANY_NUMBER): "anchor no.",
    ("table", ANY_NUMBER): "row no.",
    ("evidence", ANY_NAME): "node",
    ("likelihoods", ANY_NAME): "node",
    ("links", ANY_NAME): "parent",
    ("masses", ANY_NUMBER): "mass no.",
    ("hfacs_categories", ANY_NAME): "category",
    (ANY_NAME, ANY_NAME): "key",
    (ANY_NAME, ANY_NUMBER): "row no.",
}

Path = tuple[Step, ...]
Written = str | float


class TooLargeError(Exception):
    """The request has too many values for a workbook."""


class Row(NamedTuple):
    keys: tuple[Written, ...]
    cells: dict[Path, Written]


@dataclass
class Table:
    pattern: Path
    """Empty for the settings, which are one row."""
    columns: dict[Path, None] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)


Values = list[tuple[Row, Any]]
"""What some rows hold at one path."""


def key_headers(pattern: Path) -> list[str]:
    """Of the first columns, which fill the pattern's gaps: each is named after what it is in."""
    names = [str(step) for step in pattern]
    return [
        _KEYS.get((holder, gap)) or holder.removesuffix("s") + " no." * (gap == ANY_NUMBER)
        for holder, gap in pairwise(names)
        if gap in (ANY_NAME, ANY_NUMBER)
    ]


def spread(request: Input) -> list[Table]:
    """A table comes before those that say more about its rows."""
    content = request.model_dump(exclude_defaults=True, warnings=False)
    if _count(content) > limits.FILED_VALUES:
        raise TooLargeError
    spreader, settings = _Spreader(content), Table((), rows=[Row((), {})])
    spreader.place(settings, (), shape_of(type(request)), [(settings.rows[0], content)])
    if sum(len(table.rows) * len(table.columns) for table in spreader.tables) > _MOST_CELLS:
        raise TooLargeError
    return [*(table for table in spreader.tables if table.columns), settings]


class _Spreader:
    def __init__(self, content: dict[str, Any]) -> None:
        self.tables: list[Table] = []
        self._captions = captions.of_rows(content)

    def place(self, table: Table, path: Path, shape: Shape, values: Values) -> None:
        if shape.fields:
            self._records(table, path, shape, values)
            return
        lists: Values = []
        objects: Values = []
        for row, value in values:
            if isinstance(value, dict) and value:
                objects.append((row, value))
            elif isinstance(value, list) and value and not path and _is_numbered(table):
                self._columns(table, path, shape.item, [(row, dict(enumerate(value, 1)))])
            elif not _fits_a_cell(value, shape):
                lists.append((row, value))
            else:
                _put(table, path, row, notation.write_value(value, shape))
        if lists:
            self._lists(table, path, shape.item, lists)
        if objects:
            self._objects(table, path, shape.entry, objects)

    def _records(self, table: Table, path: Path, shape: Shape, values: Values) -> None:
        before = [len(row.cells) for row, _ in values]
        for name, own in shape.fields.items():
            given = [(row, record[name]) for row, record in values if name in record]
            if name == "id" and not path:
                continue
            if values and not (given or table.pattern) and own.default not in (None, [], {}):
                given = [(values[0][0], _without_nulls(own.default))]
            # Plain fields that are not given still get a place to be typed in.
            if own.is_scalar or (not given and "array" in own.types and _is_word(own.item)):
                table.columns[*path, name] = None
            if given or (own.fields and all(each.is_scalar for each in own.fields.values())):
                self.place(table, (*path, name), own, given)
        for (row, _), count in zip(values, before, strict=True):
            if path and not shape.required and len(row.cells) == count:
                _put(table, path, row, "{}")

    def _lists(self, table: Table, path: Path, item: Shape, lists: Values) -> None:
        has_ids = "id" in item.fields
        items: Values = []
        for row, values in lists:
            words = self._captions.get(id(values))
            for number, value in enumerate(values, 1):
                key = f"{number}: {words[number - 1]}" if words else number
                key = notation.write_text(value["id"]) if has_ids else key
                items.append((Row((*row.keys, key), {}), value))
        self._table((*table.pattern, *path, ANY_NAME if has_ids else ANY_NUMBER), item, items)

    def _objects(self, table: Table, path: Path, entry: Shape, objects: Values) -> None:
        flat = [{k: v for k, v in each.items() if _fits_a_cell(v, entry)} for _, each in objects]
        names, filled = len({name for each in flat for name in each}), sum(map(len, flat))
        is_dense = names <= _MOST_NAMES and filled >= _LEAST_FILLED * names * len(objects)
        if not (table.pattern and (names <= _FEW_NAMES or is_dense)):
            flat = [{} for _ in objects]
        pairs = list(zip(objects, flat, strict=True))
        self._columns(table, path, entry, [(row, own) for (row, _), own in pairs])
        others = [
            (Row((*row.keys, notation.write_text(name)), {}), value)
            for (row, each), own in pairs
            for name, value in each.items()
            if name not in own
        ]
        if others:
            self._table((*table.pattern, *path, ANY_NAME), entry, others)

    def _columns(self, table: Table, path: Path, shape: Shape, objects: Values) -> None:
        for row, each in objects:
            for step, value in each.items():
                _put(table, (*path, step), row, notation.write_value(value, shape))

    def _table(self, pattern: Path, shape: Shape, values: Values) -> None:
        self.tables.append(table := Table(pattern))
        self.place(table, (), shape, values)
        table.rows = [row for row, _ in values if row.cells or shape.fields]


def _put(table: Table, path: Path, row: Row, written: Written) -> None:
    table.columns[path] = None
    row.cells[path] = written


def _without_nulls(value: Any) -> Any:
    return {k: v for k, v in value.items() if v is not None} if isinstance(value, dict) else value


def _is_numbered(table: Table) -> bool:
    return table.pattern[-1:] == (ANY_NUMBER,)


def _is_word(shape: Shape) -> bool:
    return shape.types == {"string"}


def _fits_a_cell(value: Any, shape: Shape) -> bool:
    if not isinstance(value, list):
        return not (isinstance(value, dict) and value)
    if any(isinstance(item, list | dict) for item in value):
        return False
    return len(str(notation.write_value(value, shape))) <= _LONGEST_LIST


def _count(value: Any) -> int:
    if isinstance(value, dict):
        return sum(map(_count, value.values()))
    if isinstance(value, list):
        return len(value) if value and isinstance(value[0], float) else sum(map(_count, value))
    return 1
