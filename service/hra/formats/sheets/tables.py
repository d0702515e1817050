"""Finds the tables in a sheet by their headers, and reads their cells strictly."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from hra.core.wording import quote, suggestion
from hra.formats.document import Document
from hra.formats.sheets import delimited, workbook
from hra.formats.sheets.cells import BECAME_A_DATE, Cell, Grid, key, plain

Layouts = Mapping[str, tuple[str, ...]]
"""The headers that tell each kind of table, with its id column first. The first match wins."""

_SUMS = ("total", "totals", "sum", "σ", "∑", "summe", "gesamt", "合计", "总计", "average", "mean")  # noqa: RUF001
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_SYNONYMS = {
    "tasks": "task",
    "task id": "task",
    "experts": "expert",
    "source": "expert",
    "psfs": "psf",
}
_DATE = re.compile(
    r"\d{1,2}[-. ]{1,2}(jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
    r"([-. ]\d{2,4})?"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[- ]\d\d"
    r"|\d{1,2}[./-]\d{1,2}[./-](19|20)\d\d|(19|20)\d\d[/-]\d\d?[/-]\d\d?( 0?0:00.*)?|\d+月\d+日",
    re.I,
)
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")

Row = dict[str, Cell]
"""By the key of each header."""


@dataclass
class Table:
    kind: str
    id_column: str
    header: Row
    foreign_mark: str
    """The mark that is more likely to group thousands than to start decimals, in this file."""
    body: Grid = field(default_factory=list)

    def free_columns(self, fixed: Collection[str]) -> list[str]:
        """Those that the author names, such as one for each PSF."""
        free = [column for column in self.header if column not in fixed]
        self.pass_over([column for column in free if column in _SUMS + _REMARKS])
        return [column for column in free if column in self.header]

    def require_only(self, known: Sequence[str]) -> None:
        for column in self.free_columns(known):
            message = (
                f"The {self.kind} table has no column {quote(column)}. {suggestion(column, known)}"
            )
            self.header[column].error("unknown_field", message)

    def pass_over(self, columns: Sequence[str]) -> None:
        for cell in map(self.header.pop, columns):
            cell.warn("passed_over", f"The column {quote(cell.text)} was passed over.")
            for row in self.body:
                if cell.column < len(row):
                    row[cell.column].text = ""

    def rows(
        self,
        values: Collection[str],
        *,
        fill_down: str | None = None,
        numbers: Collection[str] = (),
    ) -> list[Row]:
        """Those with something under `values`. Headings and totals are named in warnings."""
        rows: list[Row] = []
        for cells in self.body:
            row = {name: _at(cells, head.column) for name, head in self.header.items()}
            self._check_stray_cells(cells)
            first, label = next((cell for cell in cells if cell.text), None), row[self.id_column]
            if first is None:
                continue
            if (values and not any(row[name].text for name in values)) or key(first.text) in _SUMS:
                first.warn(
                    "passed_over",
                    f"The row {quote(first.text)} was passed over, as a heading or a total.",
                )
                continue
            if not label.text and rows and fill_down in row and row[fill_down].text:
                row[self.id_column] = rows[-1][self.id_column]  # as under a merged cell
            rows.append(row)
        self._check_marks(
            [
                row[name]
                for row in rows
                for name in (*values, *numbers)
                if name in row and row[name].stored is None
            ]
        )
        return rows

    def _check_stray_cells(self, cells: list[Cell]) -> None:
        columns = [head.column for head in self.header.values()]
        for cell in cells:
            if cell.text and cell.column not in columns:
                if cell.column > min(columns) and cell.number() is not None:
                    cell.error(
                        "wrong_shape",
                        "This number is under no header. Has a comma split one in two?",
                    )
                else:
                    cell.warn(
                        "passed_over",
                        f"{quote(cell.text)} is under no header, and was passed over.",
                    )

    def _check_marks(self, cells: list[Cell]) -> None:
        """1,234 is a decimal only if the table shows that its mark is not one for thousands."""
        numbers = [
            (cell, plain(cell.text)) for cell in cells if cell.text and cell.number() is not None
        ]
        for mark, other in (",.", ".,"):
            marked = [(cell, text) for cell, text in numbers if mark in text]
            if marked and all(_MAYBE_THOUSANDS.fullmatch(text) for _, text in marked):
                has_whole = mark in self.foreign_mark and any(text.isdigit() for _, text in numbers)
                if has_whole or any(other in text for _, text in numbers):
                    cell, text = marked[0]
                    advice = f"Write {text.replace(mark, '')} or {text}0, whichever is meant."
                    cell.error(
                        "ambiguous_number", f"{quote(text)} may be thousands or a decimal. {advice}"
                    )


def _at(cells: list[Cell], column: int) -> Cell:
    if column < len(cells):
        return cells[column]
    return Cell(cells[0].document, cells[0].sheet, cells[0].row, column)


def text_of(cell: Cell, what: str) -> str:
    """An id."""
    if cell.fault or _DATE.fullmatch(cell.text):
        cell.error("invalid_value", f"The {what} {quote(cell.text)} {cell.fault or BECAME_A_DATE}.")
    elif not cell.text:
        cell.error("missing", f"The {what} is empty.")
    return cell.text


def number_of(cell: Cell, what: str) -> float:
    """After an error, 0 stands in, so that reading can go on to find the others."""
    if not cell.text:
        cell.error("missing", f"The {what} is empty. An empty cell is never read as 0.")
    elif cell.fault or _DATE.fullmatch(cell.text):
        cell.error("invalid_value", f"The {what} {cell.fault or BECAME_A_DATE}.")
    elif (number := cell.number()) is None:
        cell.error("invalid_value", f"The {what} {quote(cell.text)} is not a number.")
    else:
        return number
    return 0.0


def find_tables(document: Document, layouts: Layouts) -> Iterator[Table]:
    if workbook.is_workbook(document):
        grids, foreign_mark = workbook.read(document), ",."
    else:
        grid, delimiter = delimited.read(document, lambda texts: bool(_kind(texts, layouts)))
        grids, foreign_mark = [grid], "." if delimiter == ";" else ","
    for grid in grids:
        tables, before = _split(grid, layouts, foreign_mark)
        if tables:
            for cell in before:
                cell.warn("passed_over", f"{quote(cell.text)}, above the header, was passed over.")
        elif grid and grid[0] and (sheet := grid[0][0].sheet):
            document.warn(
                None, "passed_over", f"The sheet {quote(sheet)} has no table, and was passed over."
            )
        elif not workbook.is_workbook(document):
            headers = "; ".join(f"{kind}: {', '.join(names)}" for kind, names in layouts.items())
            raise document.unreadable(
                None, f"No table was found. Each needs these headers. {headers}."
            )
        yield from tables


def _split(grid: Grid, layouts: Layouts, foreign_mark: str) -> tuple[list[Table], list[Cell]]:
    """A header starts a table. Also returns the first cell of each row above them all."""
    tables: list[Table] = []
    before = []
    for row in grid:
        filled = [cell for cell in row if cell.text]
        is_data = tables and filled and filled[0].number() is not None
        if not is_data and (kind := _kind([cell.text for cell in filled], layouts)):
            tables.append(Table(kind, layouts[kind][0], _header(filled), foreign_mark))
        elif tables and filled:
            tables[-1].body.append(row)
        elif filled:
            before.append(filled[0])
    return tables, before


def _kind(texts: list[str], layouts: Layouts) -> str | None:
    keys = {_SYNONYMS.get(name, name) for name in map(key, texts) if name}
    return next(
        (kind for kind, names in layouts.items() if len(keys) > 1 and keys >= set(names)), None
    )


def _header(cells: list[Cell]) -> Row:
    header: Row = {}
    for cell in cells:
        name = key(text_of(cell, "header"))
        if header.setdefault(_SYNONYMS.get(name, name), cell) is not cell:
            cell.error("duplicate_id", f"The header {quote(cell.text)} stands twice.")
    return header
