"""A sheet's filled cells. Rows count from 1 and columns from 0, so A1 is at (1, 0)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hra.core.schema import Notice
from hra.formats.document import Document
from hra.formats.sheets.grids.dates import Date

_DASHES = frozenset(
    ("--", "---", "\u2014\u2014", *"-\u2010\u2011\u2012\u2013\u2014\u2015\u2212\uff0d")
)


class Range(NamedTuple):
    """Both ends belong to it. It may be far too large to walk through."""

    top: int
    left: int
    bottom: int
    right: int

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right


@dataclass(slots=True, eq=False)
class Cell:
    grid: "Grid" = field(repr=False)
    row: int
    column: int
    text: str = ""
    """As a person sees it, except that no digit is rounded away. Empty only in an empty cell."""
    number: float | None = None
    """For 5%, it is 0.05. None for a date and for an error value."""
    is_percentage: bool = False
    is_fraction: bool = False
    """Written or shown as 1/3 or ½."""
    mark: str = ""
    """The decimal mark of a number written as text."""
    may_be_thousands: bool = False
    """Text such as 1,234 or 1.234, which `number` takes for a decimal."""
    is_stored: bool = False
    """A true number in a workbook, so that no mark is in doubt."""
    date: Date | None = None
    fault: str | None = None
    """Why it cannot be used, as the end of a sentence."""
    wrapped: str = ""
    """The text with its line breaks, if it has any. In `text`, each is a space. A list, such as
    that of a gate's inputs, may be parted by them: split `wrapped or text`."""
    is_formula: bool = False
    is_struck: bool = False
    """Wholly struck out. To be partly so is a `fault`."""
    is_hidden: bool = False
    """Its row or its column is."""
    is_null: bool = False
    """Such as NA, where that is no name. It says "none" as a dash does, but never means 0."""

    @property
    def document(self) -> Document:
        return self.grid.document

    @property
    def sheet(self) -> str | None:
        return self.grid.sheet

    @property
    def comment(self) -> str:
        return self.grid.comments.get((self.row, self.column), "")

    @property
    def is_dash(self) -> bool:
        return self.is_null or self.text in _DASHES

    @property
    def letters(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters

    @property
    def line(self) -> int:
        """The row as its author counts: in a text file, the line on which it starts."""
        lines = self.grid.lines
        if not lines or self.row < 1:
            return self.row
        known = min(self.row, len(lines))
        return lines[known - 1] + self.row - known

    @property
    def reference(self) -> str:
        return f"{self.letters}{self.line}"

    def notice(self, code: str, message: str) -> Notice:
        name = self.document.name
        if self.sheet is None:
            place, pointer = f"line {self.line}, column {self.letters}", f"{name}:{self.line}"
        else:
            place = f"{self.sheet}!{self.reference}"
            pointer = f"{name}:{place}"
        return Notice(code=code, message=f"{name}, {place}: {message}", pointer=pointer)

    def warn(self, code: str, message: str) -> None:
        self.document.warnings.append(self.notice(code, message))

    def error(self, code: str, message: str) -> None:
        self.document.add_error(self.notice(code, message))


@dataclass(eq=False)
class Grid:
    document: Document = field(repr=False)
    sheet: str | None = None
    """None for a text file."""
    is_hidden: bool = False
    """Nothing has been said of that yet: whoever passes it over gives the warning."""
    delimiter: str | None = None
    merged: list[Range] = field(default_factory=list)
    """What a range shows is in its top left cell."""
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict, repr=False)
    """Only the filled ones, by row and column, in reading order."""
    comments: dict[tuple[int, int], str] = field(default_factory=dict, repr=False)
    """The start of each note that is attached to a cell, by row and column."""
    lines: list[int] = field(default_factory=list, repr=False)
    """The line of each row of a text file. A row of two lines leaves no gap between rows."""

    def at(self, row: int, column: int) -> Cell:
        """The cell there, or an empty one that a notice can name."""
        return self.cells.get((row, column)) or Cell(self, row, column)
