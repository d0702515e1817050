"""What a row says about its threat or consequence, other than the barriers."""

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.book import noted
from hra.formats.sheets.requests.bow_ties.lines import Gathered, Lines
from hra.formats.sheets.requests.bow_ties.roles import CONSEQUENCE, THREAT
from hra.formats.sheets.requests.bow_ties.shown import Shown
from hra.formats.sheets.requests.safeguards import chances
from hra.formats.sheets.requests.values import number_of, text_of
from hra.formats.sheets.tables import merged
from hra.formats.sheets.tables.table import Line

FIELDS = {
    THREAT: ("frequency", "error_factor"),
    CONSEQUENCE: ("severity", "matrix_severity", "given", "limit"),
}


class LineFields:
    """Those of one table."""

    def __init__(self, lines: Lines, shown: Shown) -> None:
        self._lines, self._shown, self._table = lines, shown, shown.table
        self._frequencies = {
            role: lines.frequencies.under(self._table, column)
            for role in ("frequency", "limit")
            for column in self._table.columns_of(role)[:1]
        }

    def add(self, row: Line, line: Gathered) -> None:
        shown = self._shown
        for role in FIELDS[line.side]:
            if cell := shown.cell(row, role):
                self._add_field(row, line, role, cell)
        is_second = line.side == CONSEQUENCE and bool(self._table.columns_of(THREAT))
        if name := shown.cell(row, "consequence_name" if is_second else "name"):
            self._lines.name(line, name)
        is_about_it = not (shown.only_links or (is_second and shown.is_paired))
        if is_about_it and (note := noted(self._table, row)):
            line.fields.setdefault("note", (note["note"], line.cell))
        other = THREAT if line.side == CONSEQUENCE else CONSEQUENCE
        for role in () if shown.is_paired else FIELDS[other]:
            if cell := shown.cell(row, role):
                what = role.replace("_", " ")
                cell.warn("passed_over", f"This was passed over: a {line.side} is given no {what}.")

    def _add_field(self, row: Line, line: Gathered, role: str, cell: Cell) -> None:
        value, name = self._value(row, role, cell), quote(line.cell.text)
        first, other = line.fields.setdefault(role, (value, cell))
        if key(str(first)) != key(str(value)):
            message = f"{name} has another {role.replace('_', ' ')} in {other.reference}. If "
            cell.error("conflicting_fields", f"{message}this is another {line.side}, name it so.")
        elif role == "frequency" and other is cell and _is_borrowed(cell, row, line):
            message = f"This merged frequency was read for {name} too. "
            cell.warn("doubtful_value", message + "If it is a sum, share it out.")
            line.fields[role] = (value, line.cell)

    def _value(self, row: Line, role: str, cell: Cell) -> float | str:
        if role == "frequency":
            return self._frequencies[role].read(cell, self._unit(row))
        if role == "limit":
            return self._frequencies[role].read(cell, self._shown.cell(row, "unit"))
        if role == "given":
            heading = merged.heading(self._table, self._table.columns_of(role)[0])
            return chances.chance_in(cell, heading, role)
        what = role.replace("_", " ")
        return number_of(cell, what) if role == "error_factor" else text_of(cell, what)

    def _unit(self, row: Line) -> Cell | None:
        table, unit = self._table, self._shown.cell(row, "unit")
        has_its_own = table.columns_of("frequency")[0].at in row.cells
        for column in table.columns_of("unit")[:1] if has_its_own and not unit else ():
            if column.body:
                message = "The unit is empty, unlike those of other frequencies."
                table.cell(row, column).error("missing", message)
        return unit


def _is_borrowed(cell: Cell, row: Line, line: Gathered) -> bool:
    """From a merged cell that starts beside another threat."""
    is_own = cell in row.cells.values() or merged.is_ditto(cell)
    return not is_own and line.cell in row.cells.values() and bool(cell.grid.merged)
