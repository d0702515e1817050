"""The barriers that one cell lists."""

import re

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.values import is_given, text_of
from hra.formats.sheets.tables import words

Named = tuple[str, Cell]

NONE = frozenset(("none", "no barrier", "no barriers", "nil"))
_STEPS = re.compile(r"->|[>\u2192|]|\s[+/]\s")
_BULLET = re.compile(r"(\d{1,2}[.)]|[-*\u2022\u2013])\s+")


def names_in(cell: Cell, stock: Stock) -> list[str]:
    """As they are written. A list is parted wherever that leaves only known names."""
    text = text_of(cell, "barrier")
    if ";" not in text and stock.find(text):
        return [text]
    if not is_given(cell) or key(text) in NONE:
        return []
    ways = (cell.wrapped.split("\n"), words.listed(text), _STEPS.split(text), text.split())
    cleaned = [[_unbulleted(part, stock) for part in way if part.strip()] for way in ways]
    known = (way for way in cleaned if way and all(map(stock.find, way)))
    return next(known, cleaned[0] if cell.wrapped and _BULLET.match(text) else cleaned[1])


def _unbulleted(part: str, stock: Stock) -> str:
    bullet = _BULLET.match(part := part.strip())
    return part[bullet.end() :] if bullet and not stock.find(part) else part
