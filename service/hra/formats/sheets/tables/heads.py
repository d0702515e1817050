"""The names that a header gives to columns of values: on one level or several, whole or in two."""

import re
from collections.abc import Sequence

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.tables.table import Column, Line, Table

_VERSUS = re.compile(r"\s+(?:vs?\.?|versus)\s+", re.I)
_QUESTION = re.compile(r"(\S++ \S++ [^\[]{1,500}?)(?: \[(.+)\]| - (.+))")
_SEPARATORS = (
    _VERSUS,
    *map(re.compile, (r"\s[-\u2013\u2014]\s", r"\[", ":", r"\|", "/", "_", r"\.", "-", " ")),
)


def cells_over(table: Table, row: Line, columns: Sequence[Column], *, is_alone: bool) -> list[Cell]:
    """An upper level's name spans the columns to its right. A lone level may stand in any row."""
    cells: list[Cell] = []
    for column in columns:
        cell = table.cell(row, column)
        if not cell.text and is_alone and column.heads:
            cell = column.heads[-1]
        elif not cell.text and cells and not is_alone and row is not table.head[-1]:
            cell = cells[-1]
        cells.append(cell)
    return cells


def levels(table: Table, columns: Sequence[Column]) -> list[Line]:
    """The rows of the header that it takes to tell the columns apart."""
    pinned = [row for row in table.head if row.is_pinned and row.role != "header"]
    if pinned and all(row.is_pinned for row in table.head):
        return pinned
    head = [row for row in table.head if row in pinned or not row.is_pinned]
    variety = {
        row: len({cell.text for cell in cells_over(table, row, columns, is_alone=False)} - {""})
        for row in head
    }
    telling = [row for row in head if variety[row] > 1]
    for row in reversed(telling):
        texts = [row.cells[c.at].text for c in columns if c.at in row.cells]
        is_whole = row is head[-1] or len(texts) == len(columns)
        if is_whole and len(set(texts)) == len(texts) and variety[row] == max(variety.values()):
            return [row]
    return telling or [row for row in head if variety[row]][-1:]


def halves(names: Sequence[str]) -> list[tuple[str, str]] | None:
    """Each name cut in two, if the halves cross as two axes do, or pair off one list."""
    distinct = list(dict.fromkeys(filter(None, names)))
    for separator in _SEPARATORS:
        for side in (0, -1):
            cut = {name: _cut(name, separator, side) for name in distinct}
            pairs = [pair for pair in cut.values() if all(pair)]
            if (
                pairs
                and len(pairs) >= 0.7 * len(distinct)
                and (separator is _VERSUS or _cross(pairs))
            ):
                return [cut.get(name, ("", "")) for name in names]
    return None


def without_question(names: Sequence[str]) -> Sequence[str]:
    """A survey puts one question before each name, as in "How likely is it? [Rust]"."""
    found = [_QUESTION.fullmatch(name) for name in names]
    matches = [each for each in found if each]
    if len(matches) < max(len(names), 2) or len({each[1] for each in matches}) > 1:
        return names
    return [each[2] or each[3] for each in matches]


def _cut(name: str, separator: re.Pattern[str], side: int) -> tuple[str, str]:
    if not (found := list(separator.finditer(name))):
        return name, ""
    return name[: found[side].start()].strip(), name[found[side].end() :].strip(" ]")


def _cross(pairs: list[tuple[str, str]]) -> bool:
    firsts, seconds = ({key(pair[half]) for pair in pairs} for half in (0, 1))
    items = len(firsts | seconds)
    if items > 2 and len(pairs) == items * (items - 1) // 2:
        return True
    return min(len(firsts), len(seconds)) > 1 and len(firsts) * len(seconds) <= 1.25 * len(pairs)
