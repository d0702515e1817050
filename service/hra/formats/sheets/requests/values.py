"""Ids and numbers from cells, read strictly. After an error, reading goes on to find the others."""

import re
from collections.abc import Iterable

from hra.core.wording import quote
from hra.formats.sheets.grids import BECAME_A_DATE, Cell, parse_number
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.table import Column, Line, Table

_TIMES = re.compile(r"[x*\xd7\xb7] ?(1.*)|(1(?:0 ?\^ ?|e)-\d+)")
_PERCENT = re.compile(r"(in )?(%|per ?cent|pct)")
_TIME = re.compile(r"(?<![^\W\d])(h|hr|hour|day|y|yr|year|a|annum|min|minute|month|sec|second)s?\b")
_PLAIN = re.compile(
    r"|-|0 ?(-|to|\u2013|\.\.) ?1|mean|p|ef|(per |1?/)(?!mil|thou|hund|bil)[^\W\d][a-z -]*|\w+\^?-1"
)
"""What may stand in brackets after a heading, and leaves its numbers as they are."""


def is_given(cell: Cell | None) -> bool:
    return cell is not None and bool(cell.text) and not cell.is_dash


def text_of(cell: Cell, what: str) -> str:
    """An id."""
    if cell.fault or cell.date:
        cell.error("invalid_value", f"The {what} {quote(cell.text)} {cell.fault or BECAME_A_DATE}.")
    elif not cell.text:
        cell.error("missing", f"The {what} is empty.")
    return cell.text


def texts(table: Table, row: Line, *roles: str) -> dict[str, str]:
    """Those of the fields that the row has."""
    cells = {role: table.field(row, role) for role in roles}
    return {
        role: text_of(cell, role.replace("_", " "))
        for role, cell in cells.items()
        if cell and is_given(cell)
    }


def number_of(cell: Cell, what: str) -> float:
    if cell.number is not None and not cell.fault:
        if cell.is_struck:
            cell.warn(
                "doubtful_value",
                f"The {what} is struck out, but was read. Replace it, or restore it.",
            )
        return cell.number
    if not cell.text:
        cell.error("missing", f"The {what} is empty. An empty cell is never read as 0.")
    elif cell.fault or cell.date:
        cell.error("invalid_value", f"The {what} {cell.fault or BECAME_A_DATE}.")
    else:
        cell.error("invalid_value", f"The {what} {quote(cell.text)} is not a number.")
    return 0.0


def in_unit(cell: Cell, column: Column, what: str) -> float:
    """A number, under a heading that may end in "(%)" or "(x 10^-3)"."""
    number, unit = number_of(cell, what), _unit_of(column)
    if factor_in(unit):
        return scaled(number, cell, unit)
    if (
        cell is column.body[0]
        and column.heads
        and not (column.is_pinned or what == "years of service")
    ):
        check_unit(column.heads[-1], unit, what)
    return number


def check_unit(head: Cell, unit: str, what: str) -> None:
    is_plain = _PLAIN.fullmatch(unit) and (what == "rate") >= bool(time_unit(head.text))
    if not (is_plain or factor_in(unit)):
        message = f"{quote(unit)} was not applied. If it changes the numbers, give plain ones."
        head.warn("doubtful_header", message)


def factor_in(unit: str) -> float | None:
    """What "%" or "x 10^-3" multiplies by."""
    if _PERCENT.fullmatch(unit):
        return 0.01
    times = _TIMES.fullmatch(re.sub(r"(?<![\d.])e-", "1e-", unit))
    factor = parse_number(times[1] or times[2]) if times else None
    return factor.value if factor and factor.value < 1 else None


def scaled(number: float, cell: Cell, unit: str) -> float:
    if _PERCENT.fullmatch(unit):
        return number if cell.is_percentage else number / 100
    factor = factor_in(unit)
    return float(f"{number * factor:.15g}") if factor else number


def time_unit(heading: str) -> str:
    """The initial of the unit of time in its brackets, if there is one."""
    found = _TIME.search(words.unit(f"_{heading}"))
    return found[1][0].replace("a", "y") if found else ""


def _unit_of(column: Column) -> str:
    return next(filter(None, (unit_in(cell.text) for cell in reversed(column.heads))), "")


def unit_in(heading: str) -> str:
    return words.unit(f"_{heading}".replace("\u207b", "^-")).strip()


def check_marks(table: Table, cells: Iterable[Cell]) -> None:
    """1,234 is a decimal only if the table shows that its mark is not one for thousands."""
    written = [cell for cell in cells if cell.number is not None and not cell.is_stored]
    delimiter = table.block.grid.delimiter
    foreign = ",." if delimiter is None else "." if delimiter == ";" else ","
    for mark, other in (",.", ".,"):
        marked = [cell for cell in written if cell.mark == mark]
        if marked and all(cell.may_be_thousands for cell in marked):
            # Mission times do reach the thousands, so there a lone number is in doubt too.
            is_setting = bool(table.kind and table.kind.axes and table.kind.axes[0].fixed)
            may_be_large = is_setting or any(cell.text.isdigit() for cell in written)
            if (may_be_large and mark in foreign) or any(cell.mark == other for cell in written):
                text = marked[0].text
                # With any other number of decimals than three, the mark groups nothing.
                decimal = text.rstrip("0").rstrip(mark) if text.endswith("0") else f"{text}0"
                advice = f"Write {text.replace(mark, '')} or {decimal}, whichever is meant."
                marked[0].error(
                    "ambiguous_number", f"{quote(text)} may be thousands or a decimal. {advice}"
                )


def refuse_repeat(cell: Cell, first: Cell, what: str) -> None:
    is_near = first.grid is cell.grid
    where = "" if is_near else f" of {quote(first.sheet or first.document.name)}"
    place = (
        f"row {first.line}" if first.row != cell.row or not is_near else f"column {first.letters}"
    )
    message = f"The {what} {quote(cell.text)} stands in {place}{where} too."
    if cell.number is not None and any(mark in cell.text for mark in ".,"):
        message += f" If it was typed as {cell.text}0, the spreadsheet took it for a number and "
        message += "dropped the zero. Format the column as text, and type it again."
    cell.error("duplicate_id", message)
