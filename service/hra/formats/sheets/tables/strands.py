"""All values that share one name on one axis, be that a row, a column, a block or a sheet."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.tables.facts import Fact
from hra.formats.sheets.tables.kind import Axis, Kind
from hra.formats.sheets.tables.table import Column, Line, Table


@dataclass(eq=False)
class Strand:
    text: str
    table: Table
    numbers: dict[Hashable, float] = field(default_factory=dict)
    """By the names on the other axes."""
    places: set[Hashable] = field(default_factory=set)
    lines: dict[Line | Table, Cell] = field(default_factory=dict)
    is_formula: bool = True
    is_repeat: bool = False
    is_out: bool = False
    is_summary: bool = False

    @cached_property
    def name(self) -> str:
        return key(self.text)

    @property
    def column(self) -> Column | None:
        """If it is one, or several."""
        first = next(iter(self.lines))
        return first if isinstance(first, Column) else None

    def pass_over(self, why: str, *, is_doubtful: bool = False) -> None:
        if any(isinstance(x, Line) and x.is_pinned and x.role != "passed_over" for x in self.lines):
            return  # what the caller says of one of its lines holds for all
        self.is_out = True
        for position, (line, label) in enumerate(self.lines.items()):
            line.pass_over(why, is_doubtful=is_doubtful and not position)
            _name(line, label)

    def doubt(self, why: str) -> None:
        line, label = next(iter(self.lines.items()))
        if isinstance(line, Line):
            line.doubt(why)
            _name(line, label)
        elif line.pins.kind is None:
            line.doubt(f'{why}. If it is no data, give it the kind "passed_over"')


def _name(line: Line | Table, label: Cell) -> None:
    if isinstance(line, Line) and label.text:
        line.label = label


def along(axis: Axis, kind: Kind, tables: Iterable[Sequence[Fact]]) -> Iterator[list[Strand]]:
    """The strands that stand together: those of one table, or of tables that are one each."""
    alone: list[Strand] = []
    for facts in tables:
        strands = _of_table(axis.name, kind, facts)
        if len(strands) == 1 and axis.may_be_unnamed:
            alone += strands
        elif strands:
            yield strands
    if len({strand.name for strand in alone}) == len(alone) > 0:
        yield alone


def _of_table(axis: str, kind: Kind, facts: Sequence[Fact]) -> list[Strand]:
    found: list[Strand] = []
    latest: dict[str, Strand] = {}
    others = [name for name in facts[0].labels if name != axis] if facts else []
    for labels, cell, row, column, table in facts:
        if (
            (label := labels.get(axis)) is None
            or row.role != "data"
            or column.role == "passed_over"
        ):
            continue
        place = tuple([labels[name].text if name in labels else "" for name in others])
        strand = latest.get(label.text)
        if strand is None or place in strand.places:
            is_repeat = strand is not None
            if strand is not None:
                strand.is_repeat = True
            strand = latest[label.text] = Strand(label.text, table, is_repeat=is_repeat)
            found.append(strand)
        strand.places.add(place)
        strand.lines.setdefault(label.line or table, label.cell)
        strand.is_formula &= cell.is_formula or not cell.text
        if (number := kind.measure(cell)) is not None:
            strand.numbers[place] = number
    return found
