"""One table, whose cells are read strictly."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from hra.core.limits import NOTE_CHARACTERS
from hra.core.wording import quote, suggestion
from hra.formats.sheets.cells import BECAME_A_DATE, Cell, Grid, key, plain

_NOTES = ("note", "notes", "comment", "comments")
REMARKS = (*_NOTES, "remark", "remarks", "description")

_SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|sum|summe|gesamt|\u03c3|∑|合计|总计|average|avg|mean|median)"
    r"( (score|rating|weight|value)s?)?:?"
)
_RESULTS = ("sli", "hep", "rank")
_SELDOM_SCORED = re.compile(r"(credibility|reliability|weight)\W*[^a-z]*|no\.?|id|#|unknown")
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
        self.pass_over([c for c in free if c in REMARKS + _RESULTS or _SUMMARY.fullmatch(c)])
        return [column for column in free if column in self.header]

    def take_notes(self) -> list[Cell]:
        """Remove the column of notes, if each row is one thing that can have a `note`."""
        column = next((name for name in _NOTES if name in self.header), None)
        is_by_expert = self.kind == "ratings" and "expert" in self.header
        if column is None or is_by_expert or self.kind in ("settings", "matrices"):
            return []
        head, notes = self.header.pop(column), []
        for cell in (_at(row, head.column) for row in self.body):
            if len(cell.text) > NOTE_CHARACTERS:
                message = f"This note has over {NOTE_CHARACTERS:,} characters, and was passed over."
                cell.warn("passed_over", message)
            elif cell.text:
                notes.append(replace(cell))
            cell.text = ""
        return notes

    def doubt_scored_columns(self, columns: Sequence[str]) -> None:
        for cell in (self.header[c] for c in columns if _SELDOM_SCORED.fullmatch(c)):
            message = (
                f"The column {quote(cell.text)} is scored like the others. If it is about the "
            )
            message += 'expert, head it "reliability" or "notes"; for ignorance, "Don\'t know".'
            cell.warn("doubtful_header", message)

    def require_only(self, known: Sequence[str]) -> None:
        self.pass_over([c for c in ("name", "source") if c in self.header and c not in known])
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
        self, values: Collection[str], *, keys: Sequence[str] = (), numbers: Collection[str] = ()
    ) -> list[Row]:
        """Those with something under `values`. Headings and totals are named in warnings.

        `keys` are the columns that together tell one row from another.
        """
        keys = [name for name in keys if name in self.header] or [self.id_column]
        rows: list[Row] = []
        above: Row | None = None
        for cells in self.body:
            row = {name: _at(cells, head.column) for name, head in self.header.items()}
            self._check_stray_cells(cells)
            if (first := next((cell for cell in cells if cell.text), None)) is None:
                continue
            labels = [row[name] for name in keys if row[name].text]
            is_heading = values and len(labels) < 2 and not any(row[name].text for name in values)
            if is_heading or any(map(self._is_total, (first, *labels))):
                message = f"The row {quote(first.text)} was passed over, as a heading or a total."
                first.warn("passed_over", message)
                above = None
                continue
            outer = min(keys, key=lambda name: row[name].column)
            if above and labels and not row[outer].text:
                row[outer] = above[outer]  # as under a merged cell
            rows.append(above := row)
        cells = [row[name] for row in rows for name in (*values, *numbers) if name in row]
        self._check_marks([cell for cell in cells if cell.stored is None])
        return rows

    def _is_total(self, cell: Cell) -> bool:
        label = key(cell.text)
        if self.kind == "ratings" and label in ("weight", "weights"):
            return True
        return self.kind not in ("gates", "events") and bool(_SUMMARY.fullmatch(label))

    def _check_stray_cells(self, cells: list[Cell]) -> None:
        columns = [head.column for head in self.header.values()]
        for cell in cells:
            if cell.text and cell.column not in columns:
                if cell.column > min(columns) and cell.number() is not None:
                    cell.error(
                        "wrong_shape",
                        "This number is under no header. Has a comma split one in two?",
                    )
                elif cell.column > min(columns) and self.kind == "gates":
                    cell.error(
                        "wrong_shape",
                        f"{quote(cell.text)} is under no header. If it is an input, put the gate's "
                        'inputs in quotes, or under "input 1", "input 2" and so on.',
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
                # Mission times do reach the thousands, so there a lone number is in doubt too.
                may_be_large = self.kind == "settings" or any(text.isdigit() for _, text in numbers)
                if (may_be_large and mark in self.foreign_mark) or any(
                    other in text for _, text in numbers
                ):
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
