"""One cell of a spreadsheet, and how names and numbers are written in it."""

import re
import unicodedata
from dataclasses import dataclass

from hra.core import limits
from hra.core.schema import Notice
from hra.formats.document import Document

BLANKS = ("", "-", "\N{EN DASH}", "\N{EM DASH}")
BECAME_A_DATE = "was turned into a date by the spreadsheet. Format it as text, and type it again"

_NUMBER = re.compile(r"([-+]?(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)(?:[eE][-+]?[0-9]{1,3})?) ?(%?)")


@dataclass(slots=True)
class Cell:
    document: Document
    sheet: str | None
    row: int
    column: int
    text: str = ""
    """As it is shown, trimmed."""
    stored: float | None = None
    """The number that a workbook holds in it."""
    is_percentage: bool = False
    fault: str | None = None
    """Why it cannot be used, as the end of a sentence."""

    @property
    def letters(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters

    def notice(self, code: str, message: str) -> Notice:
        name = self.document.name
        if self.sheet is None:
            place, pointer = f"line {self.row}, column {self.letters}", f"{name}:{self.row}"
        else:
            place = f"{self.sheet}!{self.letters}{self.row}"
            pointer = f"{name}:{place}"
        return Notice(code=code, message=f"{name}, {place}: {message}", pointer=pointer)

    def warn(self, code: str, message: str) -> None:
        self.document.warnings.append(self.notice(code, message))

    def error(self, code: str, message: str) -> None:
        self.document.add_error(self.notice(code, message))

    def number(self) -> float | None:
        """With either decimal mark. Its table sees to it that this is not ambiguous."""
        if self.stored is not None:
            return self.stored
        found = _NUMBER.fullmatch(plain(self.text).replace("\N{MINUS SIGN}", "-"))
        if not found:
            return None
        self.is_percentage = bool(found[2])
        return float(found[1].replace(",", ".")) / (100 if found[2] else 1)


Grid = list[list[Cell]]


def require_room_for(cells: int, document: Document) -> None:
    if cells > limits.SHEET_CELLS:
        document.error(None, "limit_exceeded", f"It has over {limits.SHEET_CELLS:,} cells.")
        document.raise_errors()


def plain(text: str) -> str:
    """With full-width characters and special spaces made ordinary."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def key(text: str) -> str:
    """What is left of a header when case and spacing are ignored."""
    return " ".join(plain(text).replace("_", " ").replace("\u2019", "'").casefold().split())
