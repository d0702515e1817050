"""The normal form of an array, however it was laid out: each value with its name on each axis."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.tables import heads
from hra.formats.sheets.tables.table import DATA, PASSED_OVER, SECTION, VALUE, Column, Line, Table


class Label(NamedTuple):
    text: str
    cell: Cell
    line: Line | None
    """The row or column that it names. None if it names all of a table."""


Labels = dict[str, Label]
"""By axis."""


class Fact(NamedTuple):
    labels: Labels
    cell: Cell
    row: Line
    column: Column
    table: Table


def facts(table: Table, role: str = DATA) -> Iterator[Fact]:
    """Empty cells too. Of records, the numbers: each field then stands for itself."""
    assert table.kind
    fixed = {axis: Label(text, table.block.first, None) for axis, text in table.labels.items()}
    if table.kind.value:
        across = column_labels(table)
    else:
        numeric = {field.name for field in table.kind.fields if field.holds == "numbers"}
        across = [
            (c, {"": Label(str(c.at), table.block.first, c)})
            for c in table.columns
            if c.role in numeric
        ]
    for row, down in row_labels(table):
        if row.role == role:
            for column, labels in across:
                yield Fact(down | labels | fixed, table.cell(row, column), row, column, table)


def column_labels(table: Table) -> list[tuple[Column, Labels]]:
    columns = table.columns_of(VALUE)
    levels = [row for row in table.head if row.role != "header"]
    found: list[Labels] = [{} for _ in columns]
    for row in levels:
        cells = heads.cells_over(table, row, columns, is_alone=len(levels) == 1)
        for labels, column, cell, names in zip(
            found, columns, cells, _named(row, cells), strict=True
        ):
            labels |= {axis: Label(name, cell, column) for axis, name in names}
    # The template's own form keeps its headers whole.
    for axis in found[0] if found and table.columns[0].role == PASSED_OVER else ():
        answers = heads.without_question([labels[axis].text for labels in found])
        for labels, answer in zip(found, answers, strict=True):
            labels[axis] = labels[axis]._replace(text=answer)
    if table.kind and table.kind.square:
        _name_as_the_rows(table, found, *(axis.name for axis in table.kind.square))
    return list(zip(columns, found, strict=True))


def _name_as_the_rows(table: Table, found: list[Labels], down: str, across: str) -> None:
    """Where the header of a matrix only abbreviates its items, or numbers them."""
    items = list(
        dict.fromkeys(
            own[down].text for row, own in row_labels(table) if down in own and row.role == DATA
        )
    )
    named = {key(labels[across].text) for labels in found if across in labels}
    if len(items) == len(named) == len(found) > 1 and named.isdisjoint(map(key, items)):
        for labels, item in zip(found, items, strict=True):
            labels[across] = labels[across]._replace(text=item)


def row_labels(table: Table) -> list[tuple[Line, Labels]]:
    """For every row of the body. A name given once holds for the rows that belong under it."""
    assert table.kind
    axes = {axis.name: axis for axis in table.kind.all_axes}
    columns = [column for column in table.columns if column.role.partition("+")[0] in axes]
    absent = [name for name, axis in axes.items() if axis.may_be_unnamed and not table.has(name)]
    found: list[Labels] = [{} for _ in table.body]
    for position, column in enumerate(columns):
        axis = axes[column.role.partition("+")[0]]
        always = axis.is_inherited or bool(table.kind.square and absent)
        inner = [each.at for each in columns[position + 1 :]]
        cells: list[Cell] = []
        for row in table.body:
            is_under = column.at not in row.cells and (
                always or any(at in row.cells for at in inner)
            )
            cells.append(cells[-1] if cells and is_under else table.cell(row, column))
        for labels, row, cell, names in zip(
            found, table.body, cells, _named(column, cells), strict=True
        ):
            for name, text in names:
                labels[name] = Label(text, cell, row)
    section = None
    for labels, row in zip(found, table.body, strict=True):
        section = next(iter(row.cells.values())) if row.role == SECTION else section
        if section and absent:
            labels[absent[0]] = Label(section.text, section, row)
    return list(zip(table.body, found, strict=True))


def _named(line: Line, cells: Sequence[Cell]) -> Iterator[Iterator[tuple[str, str]]]:
    """For each cell, its axes and their names. A role such as "task+psf" has two."""
    axes, texts = line.role.split("+"), [cell.text for cell in cells]
    parts = heads.halves(texts) if len(axes) > 1 else None
    for each in parts or [(text, "") for text in texts]:
        yield zip(axes, each, strict=False)
