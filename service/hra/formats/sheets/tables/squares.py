"""A matrix has the same items down and across. What is on one side only is not of it."""

from collections import defaultdict
from collections.abc import Sequence
from math import isclose

from hra.formats.sheets.grids import Cell
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.facts import Fact
from hra.formats.sheets.tables.kind import Kind
from hra.formats.sheets.tables.summaries import is_whole
from hra.formats.sheets.tables.table import PASSED_OVER, VALUE, Line, Table


def sift(kind: Kind, tables: Sequence[Sequence[Fact]]) -> None:
    assert kind.square
    down, across = (axis.name for axis in kind.square)
    everywhere = {words.bare(fact.labels[down].text) for facts in tables for fact in facts}
    for facts in tables:
        if not facts or facts[0].labels[down].line is facts[0].labels[across].line:
            continue  # it lists pairs
        _drop_margin(facts, down, across, kind)
        facts = [fact for fact in facts if PASSED_OVER not in (fact.row.role, fact.column.role)]
        own = {words.bare(fact.labels[across].text) for fact in facts}
        columns: dict[Line, list[Fact]] = defaultdict(list)
        rows: dict[Line, list[Fact]] = defaultdict(list)
        for fact in facts:
            if words.bare(fact.labels[across].text) not in everywhere:
                columns[fact.column].append(fact)
            elif words.bare(fact.labels[down].text) not in own:
                rows[fact.row].append(fact)
        is_full = all(
            fact.cell.text for fact in facts if fact.row not in rows and fact.column not in columns
        )
        is_slip = False
        for row, some in rows.items():
            if not _adds_up(some, facts, kind) and _could_be_an_item(
                some[0].labels[down].text, [fact.cell for fact in some], kind, needs_all=True
            ):
                is_slip = True
            else:
                row.pass_over("no column has that name")
        _sift_columns(columns, kind, may_lack_a_row=is_slip or not is_full or len(everywhere) < 2)


def drop_workings(kind: Kind, tables: Sequence[Table]) -> None:
    """A matrix whose columns were rescaled to 1 is a step towards its weights."""

    def is_rescaled(table: Table) -> bool:
        rows = table.entries[: len(columns := table.columns_of(VALUE))]
        numbers = [[kind.measure(table.cell(row, c)) or 0 for row in rows] for c in columns[:2]]
        return all(is_whole(each, [1]) and max(each) < 1 for each in numbers)

    workings = [table for table in tables if is_rescaled(table)]
    for table in workings if len(workings) < len(tables) else ():
        table.pass_over("its columns add up to 1, as those of a normalised matrix do")


def _adds_up(own: Sequence[Fact], facts: Sequence[Fact], kind: Kind) -> bool:
    """Whether a row holds the sums of the columns."""
    totals: dict[Line, float] = defaultdict(float)
    for fact in facts:
        totals[fact.column] += (kind.measure(fact.cell) or 0) * (fact.row.at < own[0].row.at)
    return all(isclose(kind.measure(f.cell) or 0, totals[f.column], rel_tol=0.02) for f in own)


def _sift_columns(columns: dict[Line, list[Fact]], kind: Kind, *, may_lack_a_row: bool) -> None:
    """The last row of an upper triangle says nothing, and is often left out."""
    assert kind.square
    across = kind.square[1].name
    for column, some in columns.items():
        cells = [fact.cell for fact in some if fact.row.role == "data"]
        is_index = [cell.number for cell in cells[:3]] == [1, 2, 3]
        if is_index or not _could_be_an_item(
            some[0].labels[across].text, cells, kind, needs_all=False
        ):
            column.pass_over("no row has that name")
        elif not may_lack_a_row:
            column.pass_over("no row has that name", is_doubtful=True)
        else:
            column.doubt("no row has that name")


def _drop_margin(facts: Sequence[Fact], down: str, across: str, kind: Kind) -> None:
    """Totals both down and across look like one more item, but for the cell where they cross."""
    diagonal = [
        f for f in facts if words.bare(f.labels[down].text) == words.bare(f.labels[across].text)
    ]
    last = [fact for fact in diagonal if fact.column is diagonal[-1].column]
    others = {
        kind.measure(fact.cell) for fact in diagonal if fact.column is not diagonal[-1].column
    }
    if (
        len(diagonal) > 2
        and others <= {1, None}
        and all(kind.measure(fact.cell) != 1 for fact in last)
    ):
        name = words.bare(last[0].labels[down].text)
        is_said = bool(words.STATISTIC.search(name) or words.SUMMARY.fullmatch(name))
        cells = [f.cell for f in facts if f.column is last[0].column and f not in last]
        is_judged = _could_be_an_item(name, cells, kind, needs_all=False)
        if is_said or (others == {1} and not is_judged):
            for line in (last[0].column, *(fact.row for fact in last)):
                line.pass_over("it has no 1 on the diagonal", is_doubtful=not is_said)


def _could_be_an_item(name: str, cells: list[Cell], kind: Kind, *, needs_all: bool) -> bool:
    """Judgements are whole numbers, their reciprocals, triangles or terms. Results seldom are."""
    name = words.bare(name)
    if (
        words.STATISTIC.search(name)
        or words.SUMMARY.fullmatch(name)
        or name in words.NUMBERING
        or not name
    ):
        return False
    filled = [cell for cell in cells if cell.text]
    numbers = [number for cell in filled if (number := kind.measure(cell))]
    if (
        not filled
        or (needs_all and len(filled) < len(cells))
        or abs(sum(numbers) - 1) < 0.02 < len(numbers) - 1
    ):
        return False
    ratios = [max(number, 1 / number) for number in numbers]
    return all(
        ratio <= 9.1 and abs(2 * ratio - round(2 * ratio)) < 0.07 * ratio / 3 for ratio in ratios
    )
