"""Columns that may say that a barrier is not in place. It is counted all the same, in doubt."""

import re
from collections import Counter

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.bow_ties.barrier_lists import NOT_IN_PLACE
from hra.formats.sheets.requests.bow_ties.roles import BARRIERS, NO_TICKS, heads_a_label
from hra.formats.sheets.requests.safeguards import sense
from hra.formats.sheets.tables.table import PASSED_OVER, Column, Table

_IN_PLACE = re.compile(
    r"\b(in (place|use|service)|implemented|installed|fitted|active|existing|current|live|ok|"
    r"serviceable|operati(onal|ve)|available|effective)\b"
)
_STATUS = re.compile(r"\b(status|state)\b")
_OUT = re.compile(rf"\b({NOT_IN_PLACE.pattern})\b")
_MOST_WORDS, _FEWEST_NAMES = 6, 4


def doubt(table: Table, column: Column) -> None:
    if column.is_pinned or column.role not in (PASSED_OVER, "note"):
        return
    texts = [cell for cell in column.body if cell.number is None and not cell.date]
    short = [cell for cell in texts if len(cell.text.split()) <= _MOST_WORDS]
    is_of_barriers = _is_of_barriers(table, column)
    asks = _IN_PLACE.search(key(column.heading))
    says = _OUT.search if is_of_barriers else _OUT.fullmatch
    out = [c for c in short if says(key(c.text)) or (asks and key(c.text) in NO_TICKS)]
    for cell in out:
        message = f"{quote(cell.text)} was passed over, and this row counted as in place. If "
        cell.warn("doubtful_value", message + "it is not, take it off its line.")
    is_unknown = column.role == PASSED_OVER and not (column.is_doubtful or out)
    if is_unknown and is_of_barriers and 2 * len(short) >= len(texts):
        for cell in _odd_one(table, column, texts):
            message = f"{quote(cell.text)} was passed over, like all of {quote(column.heading)}. "
            message += "Each barrier was counted in full, so take any that is out off its line."
            cell.warn("doubtful_value", message)


def _is_of_barriers(table: Table, column: Column) -> bool:
    """Before a line's barriers, a column is about the line."""
    starts = [each.at for each in table.columns if each.role in BARRIERS]
    if not (table.columns_of("frequency") or table.columns_of("severity")):
        return True
    return bool(starts) and (column.at > starts[0] or bool(_STATUS.search(key(column.heading))))


def _odd_one(table: Table, column: Column, cells: list[Cell]) -> list[Cell]:
    """Whatever its words, a column that sets some barriers apart may say which are in place."""
    heading, rows = key(column.heading), len(table.entries)
    if heads_a_label(column) or sense.heads_a_chance(heading):
        return []
    counts = Counter(key(cell.text) for cell in cells)
    fine = {text for text in counts if _IN_PLACE.fullmatch(text)}
    fine |= counts.keys() & {"yes", "y", "true"} if _IN_PLACE.search(heading) else set()
    is_uniform = len(counts) == 1 and len(cells) >= rows
    are_names = len(counts) >= max(rows, _FEWEST_NAMES)
    if (is_uniform or are_names) and not (fine or _STATUS.search(heading)):
        return []
    others = [cell for cell in cells if key(cell.text) not in fine]
    if fine and not others and len(cells) < _rows_with_barriers(table):
        column.doubt("it says of only some barriers that they are in place, and all were counted")
    return sorted(others, key=lambda cell: counts[key(cell.text)])[:1]


def _rows_with_barriers(table: Table) -> int:
    places = {column.at for column in table.columns if column.role in (*BARRIERS, "event")}
    return sum(not places.isdisjoint(row.cells) for row in table.entries)
