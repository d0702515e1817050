"""A block seen one way up: a head and a body of rows, and the columns that cross them.

In a turned table the rows are the sheet's columns, so that nothing else needs to care. Every
decision is a line's role, and a role that the caller has pinned stays as it is.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, wraps
from itertools import pairwise
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.blocks import Block, is_for_a_program
from hra.formats.sheets.tables.kind import Kind, Lexicon

DATA, HEADER, TITLE, VALUE, PASSED_OVER = "data", "header", "title", "value", "passed_over"
SECTION = "section"
"""A heading that says whose the rows below it are."""
_DEEPEST_HEAD = 4
_Found = TypeVar("_Found")
_More = ParamSpec("_More")

Pin = tuple[str, str | None]
"""A role, and the reason that came with it."""


@dataclass
class Pins:
    """What the caller has settled about one block. Rows and columns are the sheet's."""

    kind: str | None = None
    is_turned: bool | None = None
    labels: dict[str, str] | None = None
    why: str | None = None
    rows: dict[int, Pin] = field(default_factory=dict)
    columns: dict[int, Pin] = field(default_factory=dict)


@dataclass(eq=False)
class Line:
    at: int
    cells: dict[int, Cell] = field(default_factory=dict)
    """The filled ones, by the line that crosses there."""
    role: str = ""
    why: str = ""
    is_doubtful: bool = False
    is_pinned: bool = False
    label: Cell | None = None
    """The cell to name it by, if not its first."""

    def settle(self, role: str, why: str = "", *, is_doubtful: bool = False) -> None:
        if not self.is_pinned:
            self.role, self.why, self.is_doubtful = role, why, is_doubtful

    def pass_over(self, why: str, *, is_doubtful: bool = False) -> None:
        self.settle(PASSED_OVER, why, is_doubtful=is_doubtful)

    def doubt(self, why: str) -> None:
        self.settle(self.role, why, is_doubtful=True)

    def pin(self, pin: Pin | None, synonyms: dict[str, str]) -> None:
        if pin:
            self.role, self.why, self.is_pinned = synonyms.get(pin[0], pin[0]), pin[1] or "", True


@dataclass(eq=False)
class Column(Line):
    heads: list[Cell] = field(default_factory=list)
    body: list[Cell] = field(default_factory=list)
    """Neither empty cells nor dashes."""
    is_numeric: bool = False

    @property
    def heading(self) -> str:
        return self.heads[-1].text if self.heads else ""

    @cached_property
    def numbers(self) -> list[float]:
        return [cell.number for cell in self.body if cell.number is not None]

    @cached_property
    def counts_up(self) -> bool:
        numbers = self.numbers
        is_run = all(b == a + 1 for a, b in pairwise(numbers))
        return len(numbers) > 1 and numbers[0] in (0, 1) and is_run


class Table:
    def __init__(
        self,
        block: Block,
        pins: Pins,
        lexicon: Lexicon,
        *,
        is_turned: bool,
        head: Collection[int] | None = None,
    ) -> None:
        self.block, self.pins, self.lexicon, self.is_turned = block, pins, lexicon, is_turned
        self.kind: Kind | None = None
        self.labels: dict[str, str] = dict(pins.labels or {})
        self.why, self.is_doubtful = pins.why or "", False
        self.titles: list[Line] = []
        self.memo: dict[object, Any] = {}
        self.rows, self.columns = self._cross()
        for row in self.rows[:_DEEPEST_HEAD]:
            if not is_turned and is_for_a_program(row.cells.values()):
                row.pass_over("it holds only codes for a program")
        self.head = self._find_head() if head is None else [r for r in self.rows if r.at in head]
        in_head = set(self.head)
        self.body = [row for row in self.rows if row not in in_head]
        self._profile()

    def under(self, head: Iterable[Line]) -> "Table":
        """A fresh copy, with these rows for its header."""
        lines = {row.at for row in head}
        return Table(self.block, self.pins, self.lexicon, is_turned=self.is_turned, head=lines)

    def cell(self, row: Line, column: Line) -> Cell:
        """It may be empty."""
        if found := row.cells.get(column.at):
            return found
        place = (column.at, row.at) if self.is_turned else (row.at, column.at)
        return Cell(self.block.grid, *place)

    def columns_of(self, role: str) -> list[Column]:
        return [column for column in self.columns if column.role == role]

    def field(self, row: Line, role: str) -> Cell | None:
        """None if it has no such column."""
        for column in self.columns:
            if column.role == role:
                return self.cell(row, column)
        return None

    @property
    def entries(self) -> list[Line]:
        return [row for row in self.body if row.role == DATA]

    def runs_down(self, axis: str) -> bool:
        return any(axis in column.role.split("+") for column in self.columns)

    def has(self, axis: str) -> bool:
        """In a column, or in the header."""
        return self.runs_down(axis) or any(axis in row.role.split("+") for row in self.head)

    def records(self) -> Iterator[dict[str, Cell]]:
        """Each entry's cells, by the role of their column."""
        columns = {c.role: c for c in reversed(self.columns) if c.role != PASSED_OVER}
        for row in self.entries:
            yield {role: self.cell(row, column) for role, column in columns.items()}

    @property
    def captions(self) -> list[Cell]:
        """What stands above it, nearest first, and then its corner."""
        above = [cell for row in reversed(self.titles[-3:]) for cell in row.cells.values()]
        return above[:20] + [cell for column in self.columns[:1] for cell in column.heads]

    @property
    def names(self) -> list[str]:
        """Its nearest title, if it has one, and then its sheet's name, which may be empty."""
        titles = [cell.text for cell in self.captions[:1]] if self.titles else []
        return [*titles, self.block.grid.sheet or ""]

    def pass_over(self, why: str, *, is_doubtful: bool = False) -> None:
        if self.pins.kind is None:
            self.kind, self.why, self.is_doubtful = None, why, is_doubtful

    def doubt(self, why: str) -> None:
        self.why, self.is_doubtful = why, True

    def _cross(self) -> tuple[list[Line], list[Column]]:
        rows: dict[int, Line] = {}
        columns: dict[int, Column] = {}
        block, pins = self.block, self.pins
        for index, cells in enumerate(block.titles + block.rows):
            pin = pins.rows.get(cells[0].row)
            is_above = index < len(block.titles)
            if (pin[0] == TITLE or (is_above and pin[0] == PASSED_OVER)) if pin else is_above:
                self.titles.append(Line(cells[0].row, {c.column: c for c in cells}, TITLE))
                self.titles[-1].pin(pin, {})
                continue
            for cell in cells:
                down, across = (
                    (cell.column, cell.row) if self.is_turned else (cell.row, cell.column)
                )
                (rows.get(down) or rows.setdefault(down, Line(down))).cells[across] = cell
                (columns.get(across) or columns.setdefault(across, Column(across))).cells[down] = (
                    cell
                )
        of_rows, of_columns = (
            (pins.columns, pins.rows) if self.is_turned else (pins.rows, pins.columns)
        )
        for at, row in rows.items():
            row.pin(of_rows.get(at), {VALUE: DATA})
        for at, column in columns.items():
            column.pin(of_columns.get(at), {DATA: VALUE})
        return [rows[at] for at in sorted(rows)], [columns[at] for at in sorted(columns)]

    def _find_head(self) -> list[Line]:
        axes = {HEADER, *(axis.name for axis in self.lexicon.axes)}
        rows = [row for row in self.rows if row.role != PASSED_OVER]
        head: list[Line] = []
        for row, below in pairwise(rows[: _DEEPEST_HEAD + 1]):
            is_header = self._goes_on(head, row) if head else self._is_header(row, below)
            if not (row.role.partition("+")[0] in axes if row.is_pinned else is_header):
                break
            head.append(row)
        head += [row for row in rows[len(head) :][:1] if self._heads_the_ids(head, row)]
        late = [row for row in rows[len(head) :] if row.role.partition("+")[0] in axes]
        return head + late[:_DEEPEST_HEAD]

    def _heads_the_ids(self, head: list[Line], row: Line) -> bool:
        """As pandas does in a row of its own, where the corners above name the header's levels."""
        corner = self.columns[0].at
        is_alone = list(row.cells) == [corner] and not row.is_pinned
        if not (is_alone and len(head) > 1 and all(corner in each.cells for each in head)):
            return False
        # Otherwise it may be an entry without values.
        across = [word for axis in self.lexicon.axes if axis.is_shared for word in axis.words]
        return self.lexicon.is_telling(row.cells[corner]) or words.says(
            head[-1].cells[corner].text, across
        )

    def _is_header(self, row: Line, below: Line) -> bool:
        """A first row is, unless it has values where the next has, and no sign of a header."""
        first, *rest = row.cells.values()
        if len(rest) == 1 and key(first.text) in self.lexicon.fixed:
            return False
        if self.lexicon.is_telling(first) or self.columns[0].at not in row.cells:
            return True
        if not any(map(self.lexicon.is_value, rest)) or self.lexicon.told(row.cells.values()):
            return True
        over = (cell for at, cell in row.cells.items() if at in below.cells)
        return (_rises(rest) and first.number is None) or sum(
            map(self.lexicon.is_text, over)
        ) > sum(map(self.lexicon.is_text, below.cells.values()))

    def _goes_on(self, head: list[Line], row: Line) -> bool:
        """Whether a row is a further level of the header."""
        upper, corner, is_text = head[-1], self.columns[0].at, self.lexicon.is_text
        rest = [cell for at, cell in row.cells.items() if at != corner]
        names = [cell.text for at, cell in upper.cells.items() if at != corner]
        spans = len(set(names)) < len(rest)
        if not all(map(is_text, rest)):
            # Experts numbered under each PSF.
            texts = [cell.text for cell in rest]
            turn = len(texts) // max(len(set(names)), 1)
            is_cycle = turn > 1 and texts == [str(n % turn + 1) for n in range(len(texts))]
            return spans and (
                is_cycle or ((corner not in row.cells or len(names) < 2) and _rises(rest))
            )
        last = max(
            reversed(self.rows[len(head) + 1 :][:8] or self.rows), key=lambda each: len(each.cells)
        ).cells
        over_values = (
            self.lexicon.is_value(last[at]) for at in row.cells if at in last and at != corner
        )
        if self.is_turned or corner not in row.cells:
            return any(over_values) or (spans and corner not in row.cells)
        are_units = all(cell.text[0] in "([" for cell in rest)
        return (spans or are_units or corner not in upper.cells) and any(over_values)

    def _profile(self) -> None:
        head = {row.at for row in self.head}
        idle = {row.at for row in self.body if row.role == PASSED_OVER or len(row.cells) == 1}
        for column in self.columns:
            for at, cell in column.cells.items():
                if at in head:
                    column.heads.append(cell)
                elif at not in idle and not cell.is_dash:
                    column.body.append(cell)
            values = sum(self.lexicon.is_value(cell) and not cell.date for cell in column.body)
            column.is_numeric = 3 * values >= len(column.body) > 0


def _rises(cells: list[Cell]) -> bool:
    numbers = [cell.number for cell in cells if cell.number is not None]
    return len(numbers) > 2 and all(a < b for a, b in pairwise(numbers))


def once(
    find: Callable[Concatenate[Table, _More], _Found],
) -> Callable[Concatenate[Table, _More], _Found]:
    """For what is true of a whole table, which each of its columns would ask again."""

    @wraps(find)
    def remembered(table: Table, /, *more: _More.args, **named: _More.kwargs) -> _Found:
        if (asked := (find, *more)) not in table.memo:
            table.memo[asked] = find(table, *more, **named)
        return cast("_Found", table.memo[asked])

    return remembered
