"""A table of threats or consequences as a person sees it, and how its rows are to be taken."""

from math import inf

from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests.bow_ties.roles import BARRIER, BARRIERS, CONSEQUENCE, IDS, THREAT
from hra.formats.sheets.requests.values import is_given
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.table import PASSED_OVER, Line, Table

_OF_A_ROW = ("barrier", "control", "ref", "reference", "id", "no", "nr", "code", "owner", "source")
"""In a row for each barrier, these differ though the line is one."""


class Shown:
    def __init__(self, table: Table) -> None:
        self.table = table
        columns = {c.role: c for c in reversed(table.columns) if c.role != PASSED_OVER}
        self._cells = {
            role: dict(zip(table.body, merged.down(table, table.body, column), strict=True))
            for role, column in columns.items()
        }
        self.only_links = columns.keys().isdisjoint(("frequency", "severity"))
        """It adds barriers to lines that other tables give."""
        order = [column.role for column in table.columns if column.role in (BARRIER, *IDS)]
        self.is_register = self.only_links and order[:1] == [BARRIER]
        """Each row is a barrier, with the lines that it guards."""
        self.is_paired = not self.is_register and any(
            self.cell(row, THREAT) and self.cell(row, CONSEQUENCE) for row in table.body
        )
        """Threats and consequences share rows, as on the two wings of the drawing."""
        start = next((c.at for c in table.columns if c.role in BARRIERS), inf)
        self.qualifiers = [
            column
            for column in table.columns
            if column.role == PASSED_OVER
            and column.at < start
            and not (self.is_paired or column.is_pinned or column.is_numeric)
            and not words.mentions(column.heading, _OF_A_ROW)
        ]
        """Columns such as "Fleet", which may tell lines of one name apart."""

    def cell(self, row: Line, role: str) -> Cell | None:
        cell = self._cells.get(role, {}).get(row)
        return cell if is_given(cell) else None

    def ids(self, row: Line) -> dict[str, Cell]:
        return {role: cell for role in IDS if (cell := self.cell(row, role))}
