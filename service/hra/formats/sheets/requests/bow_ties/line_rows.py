"""Which threats and consequences each row is about, and the barriers that it adds to them."""

from collections import Counter

from hra.core import limits
from hra.core.errors import limit_exceeded
from hra.core.wording import quote, suggestion
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.bow_ties import totals
from hra.formats.sheets.requests.bow_ties.barriers import Barriers
from hra.formats.sheets.requests.bow_ties.line_fields import FIELDS, LineFields
from hra.formats.sheets.requests.bow_ties.lines import Gathered, Lines, Placed
from hra.formats.sheets.requests.bow_ties.roles import (
    BARRIER,
    BARRIERS,
    CONSEQUENCE,
    LINE,
    RECOVERY,
    SIDES,
    THREAT,
    TICKED,
)
from hra.formats.sheets.requests.bow_ties.shown import Shown
from hra.formats.sheets.requests.values import text_of
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.table import DATA, Line, Table


def read(lines: Lines, tables: list[Table]) -> None:
    """Those that only add barriers come last, since they refer to the others."""
    if sum(len(table.body) * len(table.columns) for table in tables) > limits.SHEET_CELLS:
        raise limit_exceeded(
            f"Threats and consequences may span {limits.SHEET_CELLS:,} cells, with the empty ones."
        )
    for shown in sorted(map(Shown, tables), key=lambda each: each.only_links):
        _Rows(lines, shown).read()


class _Rows:
    def __init__(self, lines: Lines, shown: Shown) -> None:
        self._lines, self._shown = lines, shown
        self._barriers = Barriers(shown.table, lines.stock, lines.escalations)
        self._fields = LineFields(lines, shown)
        self._above: dict[str, list[Gathered]] = {}
        """By the role of a column of ids: what a row without one belongs to."""
        self._section = ""
        self._firsts: dict[int, Line] = {}
        """The row that first gave each line its frequency or severity."""

    def read(self) -> None:
        totals.sift(self._shown, self._barriers.are_in)
        for row in self._shown.table.body:
            if row.role == DATA:
                self._read_row(row, self._shown.ids(row))
            else:
                self._skip(row, self._shown.ids(row))

    def _skip(self, row: Line, named: dict[str, Cell]) -> None:
        """The further barriers of a line that is struck out are not those of the one above it."""
        first = next(iter(row.cells.values()))
        if len(row.cells) == 1 and key(first.text) in SIDES:
            self._section = SIDES[key(first.text)]
        if row.why != "it repeats the header":
            self._above |= {role: [] for role, cell in named.items() if cell in row.cells.values()}

    def _read_row(self, row: Line, named: dict[str, Cell]) -> None:
        shown = self._shown
        if named and not shown.is_paired:
            self._above.clear()
        self._above |= {role: self._named(row, role, cell) for role, cell in named.items()}
        owners = [line for own in self._above.values() for line in own]
        if not owners:
            self._read_orphan(row)
        elif shown.is_register and not named and not row.is_pinned:
            # In a list of barriers, an empty cell is as likely to mean that it guards no line.
            above = quote(owners[0].cell.text)
            row.doubt(f"it names no line, and was added to {above}, which is above it")
        for line in owners:
            self._fields.add(row, line)
            own = (RECOVERY,) if line.side == CONSEQUENCE else (BARRIER, TICKED)
            self._add_barriers(row, line, own if shown.is_paired else BARRIERS)
        for side, role in ((THREAT, BARRIER), (CONSEQUENCE, RECOVERY)) if shown.is_paired else ():
            if owners and side not in self._above and self._barriers.are_in(row, role):
                _refuse(row, f"This row has barriers, but no {side}.")

    def _read_orphan(self, row: Line) -> None:
        if self._above:
            row.pass_over("it belongs to a row that was passed over", is_doubtful=True)
        elif self._barriers.are_in(row) and self._shown.only_links:
            self._barriers.read(row, (BARRIER, RECOVERY))
            row.doubt("it names no line, so its barrier guards none")
        else:
            _refuse(row, "This row names no threat or consequence.")

    def _named(self, row: Line, role: str, cell: Cell) -> list[Gathered]:
        lines, text = self._lines, text_of(cell, role)
        if self._shown.only_links:
            parts = [text] if lines.find(text) else words.listed(cell.wrapped or text)
            found = [[e for e in lines.find(part) if role in (LINE, e.side)] for part in parts]
            if all(len(each) == 1 for each in found):
                return [each[0] for each in found]
        side = self._side_of(row, cell) if role == LINE else role
        return [lines.add(side, cell)] if side else []

    def _side_of(self, row: Line, cell: Cell) -> str | None:
        if typed := self._shown.cell(row, "type"):
            if key(typed.text) not in SIDES:
                message = f'{quote(typed.text)} must be "threat" or "consequence".'
                typed.error("invalid_value", message)
            return SIDES.get(key(typed.text))
        own = [side for side, roles in FIELDS.items() if self._shown.cell(row, roles[0])]
        known = [line.side for line in self._lines.find(cell.text)]
        for sides in ([self._section] if self._section else [], own, known):
            if len(sides) == 1:
                return sides[0]
        advice = 'Add a column "type".'
        if self._shown.only_links:
            names = [e.cell.text for side in self._lines.sides.values() for e in side.values()]
            advice = suggestion(cell.text, names)
        message = f"Nothing says whether {quote(cell.text)} is a threat or a consequence."
        cell.error("missing", f"{message} {advice}")
        return None

    def _add_barriers(self, row: Line, line: Gathered, roles: tuple[str, ...]) -> None:
        found = self._barriers.read(row, roles)
        order = self._shown.cell(row, "order")
        counts = Counter(event for event, _ in found)
        # A barrier a row is one line. A full row beside another that starts anew may be two.
        full_rows = (len(found) > 1) + line.has_a_full_row
        own = self._shown.table.field(row, FIELDS[line.side][0])
        starts_anew = bool(own and own.text and line.barriers)
        adds_barriers = bool(counts.keys() - line.barriers.keys())
        if own and own.text:
            self._refuse_twin(
                row, line, own, differs=starts_anew and adds_barriers and full_rows > 0
            )
        elif full_rows > 1 and adds_barriers:
            message = f"{quote(line.cell.text)} has barriers in another row too, and all must now "
            found[0][1].warn("doubtful_row", message + "fail. If they are two, name them apart.")
        line.has_a_full_row |= len(found) > 1
        for event, cell in found:
            placed = Placed(event, cell, (order and order.number) or 0)
            if line.barriers.setdefault(event, placed) is not placed and counts[event] > 1:
                message = f"{quote(event)} is in this line twice, and was counted once. "
                cell.warn("doubtful_value", message + "If they are two, name them apart.")

    def _refuse_twin(self, row: Line, line: Gathered, own: Cell, *, differs: bool) -> None:
        """Taken for one, two lines would lose a frequency, and gain each other's barriers."""
        first = self._firsts.setdefault(id(line), row)
        apart = [
            column.heading
            for column in self._shown.qualifiers
            if all(cells := [self._shown.table.cell(each, column).text for each in (first, row)])
            and key(cells[0]) != key(cells[1])
        ]
        if apart or differs:
            what = quote(apart[0]) if apart else "list of barriers"
            message = f"{quote(line.cell.text)} stands in another row too, with another {what}. If "
            message += "they are two, name them apart. If they are one, leave this cell empty."
            own.error("duplicate_id", message)


def _refuse(row: Line, message: str) -> None:
    next(iter(row.cells.values())).error("missing", message)
