"""Threats and consequences as they are gathered. One may have many rows, in several tables."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.book import Book
from hra.formats.sheets.requests.bow_ties.escalations import Escalations
from hra.formats.sheets.requests.bow_ties.frequencies import Frequencies
from hra.formats.sheets.requests.bow_ties.roles import CONSEQUENCE, THREAT
from hra.formats.sheets.requests.safeguards.stock import Stock


class Placed(NamedTuple):
    event: str
    cell: Cell
    order: float


@dataclass
class Gathered:
    """One threat or consequence."""

    side: str
    cell: Cell
    fields: dict[str, tuple[Any, Cell]] = field(default_factory=dict)
    barriers: dict[str, Placed] = field(default_factory=dict)
    has_a_full_row: bool = False


class Lines:
    def __init__(self, book: Book) -> None:
        self.stock, self.frequencies = Stock(book), Frequencies(book)
        self.escalations = Escalations(book, self.stock)
        self.sides: dict[str, dict[str, Gathered]] = {THREAT: {}, CONSEQUENCE: {}}
        """By the key of the id."""
        self._by_name: dict[str, list[Gathered]] = {}

    def add(self, side: str, cell: Cell) -> Gathered:
        return self.sides[side].setdefault(key(cell.text), Gathered(side, cell))

    def name(self, line: Gathered, cell: Cell) -> None:
        if "name" not in line.fields:
            line.fields["name"] = cell.text, cell
            self._by_name.setdefault(key(cell.text), []).append(line)

    def find(self, text: str) -> list[Gathered]:
        """By id, or else by name."""
        name = key(text)
        found = [own[name] for own in self.sides.values() if name in own]
        return found or self._by_name.get(name, [])
