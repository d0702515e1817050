"""Threats and consequences from their rows. One may have many rows, even in several tables."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hra.core import limits
from hra.core.errors import limit_exceeded
from hra.core.wording import quote, suggestion
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.book import Book, noted
from hra.formats.sheets.requests.bow_ties.barriers import Barriers
from hra.formats.sheets.requests.bow_ties.escalations import Escalations
from hra.formats.sheets.requests.bow_ties.frequencies import Frequencies
from hra.formats.sheets.requests.bow_ties.roles import (
    BARRIER,
    CONSEQUENCE,
    LINE,
    RECOVERY,
    SIDES,
    THREAT,
    TICKED,
)
from hra.formats.sheets.requests.safeguards import chances
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.values import is_given, number_of, text_of
from hra.formats.sheets.tables import merged, words
from hra.formats.sheets.tables.table import DATA, PASSED_OVER, Line, Table

_FIELDS = {
    THREAT: ("frequency", "error_factor"),
    CONSEQUENCE: ("severity", "matrix_severity", "given"),
}


class Placed(NamedTuple):
    event: str
    cell: Cell
    order: float


@dataclass
class Gathered:
    """One threat or consequence."""

    cell: Cell
    fields: dict[str, tuple[Any, Cell]] = field(default_factory=dict)
    barriers: dict[str, Placed] = field(default_factory=dict)
    has_a_full_row: bool = False


class Lines:
    def __init__(self, book: Book, stock: Stock, escalations: Escalations) -> None:
        self.book, self.stock, self.escalations = book, stock, escalations
        self.sides: dict[str, dict[str, Gathered]] = {THREAT: {}, CONSEQUENCE: {}}
        """By the key of the id."""

    def read(self, tables: list[Table]) -> None:
        """Those that only add barriers come last, since they refer to the others."""
        if sum(len(table.body) * len(table.columns) for table in tables) > limits.SHEET_CELLS:
            raise limit_exceeded(
                f"Threats and consequences may span {limits.SHEET_CELLS:,} cells, with the empty ones."
            )
        for table in sorted(tables, key=_only_links):
            _Reader(self, table).read()

    def find(self, text: str) -> list[tuple[str, Gathered]]:
        """With its side, by its id or else by its name."""
        name = key(text)
        found = [(side, own[name]) for side, own in self.sides.items() if name in own]
        return found or [
            (side, line)
            for side, own in self.sides.items()
            for line in own.values()
            if "name" in line.fields and key(line.fields["name"][0]) == name
        ]


def _only_links(table: Table) -> bool:
    return not (table.columns_of("frequency") or table.columns_of("severity"))


class _Reader:
    def __init__(self, lines: Lines, table: Table) -> None:
        self._lines, self._table = lines, table
        self._barriers = Barriers(table, lines.stock, lines.escalations)
        columns = {c.role: c for c in reversed(table.columns) if c.role != PASSED_OVER}
        self._shown = {
            role: dict(zip(table.body, merged.down(table, table.body, column), strict=True))
            for role, column in columns.items()
        }
        self._frequencies = [
            Frequencies(lines.book, table, c) for c in table.columns_of("frequency")
        ]
        self._above: dict[str, list[tuple[str, Gathered]]] = {}
        """By the role of a column of ids: what a row without one belongs to."""
        self._section = ""
        self._is_paired = any(
            self._cell(r, THREAT) and self._cell(r, CONSEQUENCE) for r in table.body
        )

    def read(self) -> None:
        for row in self._table.body:
            named = {
                role: c for role in (THREAT, CONSEQUENCE, LINE) if (c := self._cell(row, role))
            }
            if row.role != DATA:
                self._skip(row, named)
            elif self._is_total(row, named):
                row.pass_over("it is named as a total")
            else:
                self._read_row(row, named)

    def _cell(self, row: Line, role: str) -> Cell | None:
        cell = self._shown.get(role, {}).get(row)
        return cell if is_given(cell) else None

    def _skip(self, row: Line, named: dict[str, Cell]) -> None:
        """The further barriers of a line that is struck out are not those of the one above it."""
        first = next(iter(row.cells.values()))
        if len(row.cells) == 1 and key(first.text) in SIDES:
            self._section = SIDES[key(first.text)]
        if row.why != "it repeats the header":
            own = {role: [] for role, cell in named.items() if cell in row.cells.values()}
            self._above |= own

    def _is_total(self, row: Line, named: dict[str, Cell]) -> bool:
        is_named = any(
            words.SUMMARY.fullmatch(key(cell.text)) or key(cell.text).startswith("total ")
            for cell in named.values()
        )
        return (
            is_named
            and not row.is_pinned
            and not self._barriers.are_in(row)
            and not self._cell(row, "severity")
        )

    def _read_row(self, row: Line, named: dict[str, Cell]) -> None:
        if named and not self._is_paired:
            self._above.clear()
        for role, cell in named.items():
            self._above[role] = list(self._named(row, role, cell))
        owners = [each for own in self._above.values() for each in own]
        if not owners:
            if self._above:
                row.pass_over("it belongs to a row that was passed over", is_doubtful=True)
            elif self._barriers.are_in(row) and _only_links(self._table):
                self._barriers.read(row, (BARRIER, RECOVERY))
            else:
                next(iter(row.cells.values())).error(
                    "missing", "This row names no threat or consequence."
                )
            return
        if not named and _only_links(self._table) and not self._is_paired:
            self._doubt_link(row, owners[0][1])
        for side, line in owners:
            self._add_fields(row, side, line, is_named=bool(named))
            own = (RECOVERY,) if side == CONSEQUENCE else (BARRIER, TICKED)
            self._add_barriers(row, line, own if self._is_paired else (BARRIER, RECOVERY, TICKED))
        if self._is_paired:
            self._require_owners(row, {side for side, _ in owners})

    def _doubt_link(self, row: Line, line: Gathered) -> None:
        """In a list of barriers, an empty cell is as likely to mean that it guards no line."""
        ids = [c.at for c in self._table.columns if c.role in (THREAT, CONSEQUENCE, LINE)]
        if any(c.at < min(ids) for c in self._table.columns_of(BARRIER)):
            row.doubt(
                f"it names no line, and was added to {quote(line.cell.text)}, which is above it"
            )

    def _require_owners(self, row: Line, sides: set[str]) -> None:
        for side, role in ((THREAT, BARRIER), (CONSEQUENCE, RECOVERY)):
            if side not in sides and side not in self._above and self._barriers.are_in(row, role):
                next(iter(row.cells.values())).error(
                    "missing", f"This row has barriers, but no {side}."
                )

    def _named(self, row: Line, role: str, cell: Cell) -> Iterator[tuple[str, Gathered]]:
        lines, text = self._lines, text_of(cell, role)
        if _only_links(self._table):
            parts = [text] if lines.find(text) else words.listed(cell.wrapped or text)
            found = [
                [each for each in lines.find(part) if role in (LINE, each[0])] for part in parts
            ]
            if all(len(each) == 1 for each in found):
                yield from (each[0] for each in found)
                return
        side = self._side_of(row, cell) if role == LINE else role
        if side:
            yield side, lines.sides[side].setdefault(key(text), Gathered(cell))

    def _side_of(self, row: Line, cell: Cell) -> str | None:
        if typed := self._cell(row, "type"):
            if key(typed.text) not in SIDES:
                typed.error(
                    "invalid_value", f'{quote(typed.text)} must be "threat" or "consequence".'
                )
            return SIDES.get(key(typed.text))
        own = [side for side, roles in _FIELDS.items() if self._cell(row, roles[0])]
        known = [side for side, _ in self._lines.find(cell.text)]
        for sides in ([self._section] if self._section else [], own, known):
            if len(sides) == 1:
                return sides[0]
        names = [line.cell.text for side in self._lines.sides.values() for line in side.values()]
        advice = (
            suggestion(cell.text, names) if _only_links(self._table) else 'Add a column "type".'
        )
        cell.error(
            "missing",
            f"Nothing says whether {quote(cell.text)} is a threat or a consequence. {advice}",
        )
        return None

    def _add_fields(self, row: Line, side: str, line: Gathered, *, is_named: bool) -> None:
        for role in _FIELDS[side]:
            if cell := self._cell(row, role):
                value = self._value(row, role, cell)
                first, other = line.fields.setdefault(role, (value, cell))
                if first != value and key(str(first)) != key(str(value)):
                    message = f"{quote(line.cell.text)} has another {role.replace('_', ' ')} in {other.reference}."
                    mend = (
                        "If they are two, name them apart."
                        if is_named
                        else f"Name this row's {side}."
                    )
                    cell.error("conflicting_fields", f"{message} {mend}")
                elif role == "frequency" and other is cell and _is_borrowed(cell, row, line):
                    message = f"This merged frequency was read for {quote(line.cell.text)} too. If it is a sum, share it out."
                    cell.warn("doubtful_value", message)
                    line.fields[role] = (value, line.cell)
        is_second = side == CONSEQUENCE and THREAT in self._shown
        if name := self._cell(row, "consequence_name" if is_second else "name"):
            line.fields.setdefault("name", (name.text, name))
        if (
            not (is_second and self._is_paired)
            and (note := noted(self._table, row))
            and not _only_links(self._table)
        ):
            line.fields.setdefault("note", (note["note"], line.cell))
        for role in (
            _FIELDS[THREAT if side == CONSEQUENCE else CONSEQUENCE] if not self._is_paired else ()
        ):
            if cell := self._cell(row, role):
                cell.warn(
                    "passed_over",
                    f"This was passed over: a {side} is given no {role.replace('_', ' ')}.",
                )

    def _value(self, row: Line, role: str, cell: Cell) -> float | str:
        if role == "frequency":
            return self._frequencies[0].read(cell, self._unit(row))
        if role == "given":
            heading = merged.heading(self._table, self._table.columns_of(role)[0])
            return chances.chance_in(cell, heading, role)
        read = number_of if role == "error_factor" else text_of
        return read(cell, role.replace("_", " "))

    def _unit(self, row: Line) -> Cell | None:
        unit = self._cell(row, "unit")
        own = self._table.field(row, "unit")
        if (
            own
            and not unit
            and self._table.columns_of("unit")[0].body
            and self._table.field(row, "frequency").text
        ):
            own.error("missing", "The unit is empty, unlike those of other frequencies.")
        return unit

    def _add_barriers(self, row: Line, line: Gathered, roles: tuple[str, ...]) -> None:
        found = self._barriers.read(row, roles)
        order = self._cell(row, "order")
        is_new = [event not in line.barriers for event, _ in found]
        if len(found) > 1 and line.has_a_full_row and any(is_new):
            message = (
                f"{quote(line.cell.text)} has barriers in another row too, and all must now fail. "
            )
            found[0][1].warn("doubtful_row", message + "If they are two lines, name them apart.")
        line.has_a_full_row |= len(found) > 1
        for event, cell in found:
            placed = Placed(event, cell, (order and order.number) or 0)
            if (
                line.barriers.setdefault(event, placed) is not placed
                and sum(e == event for e, _ in found) > 1
            ):
                message = f"{quote(event)} is in this line twice. It fails only once, so it was counted once."
                cell.warn("repeated_barrier", message)


def _is_borrowed(cell: Cell, row: Line, line: Gathered) -> bool:
    """From a merged cell that starts beside another threat."""
    is_own = cell in row.cells.values() or merged.is_ditto(cell)
    return not is_own and line.cell in row.cells.values() and bool(cell.grid.merged)
