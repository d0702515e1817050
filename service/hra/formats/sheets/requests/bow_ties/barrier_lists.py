"""The barriers that one cell lists."""

import re

from hra.core.wording import quote
from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.requests.values import is_given, text_of
from hra.formats.sheets.tables import words

Named = tuple[str, Cell]

NONE = frozenset(("none", "no barrier", "no barriers", "nil"))
NOT_IN_PLACE = re.compile(
    r"planned|proposed|recommended|missing|inactive|inop(erative)?|deferred|removed|future|retired|"
    r"withdrawn|unserviceable|u/s|^new$|"
    r"not (yet )?(in place|implemented|installed|fitted)|out of service|to be (implemented|done)"
)
_STEPS = re.compile(r"->|[>\u2192|]|\s(?:[+/&]|and|then)\s")
_BULLET = re.compile(r"(\d{1,2}[.)]|[-*\u2022\u2013])\s+")
_MOST_COMMAS = 5
"""In one name."""


def read(cell: Cell, stock: Stock) -> list[str]:
    """`names_in`, with a word about what could be meant otherwise."""
    text, names = text_of(cell, "barrier"), names_in(cell, stock)
    for name in names:
        parts = words.listed(name)
        if len(parts) > 1 and stock.find(name) and all(map(stock.find, parts)):
            message = f"{quote(name)} was read as the one barrier of that name. If it is a list, "
            cell.warn("doubtful_value", message + "part it with semicolons.")
        if (barrier := stock.find(name)) and _has_a_remark(name, barrier, stock):
            message = f"{quote(name)} was read as {quote(barrier)}, in place and at full strength. "
            cell.warn("doubtful_value", message + "If it is not, take it off its line.")
    if len(names) > 1 and text.count(" / ") > sum(name.count(" / ") for name in names):
        message = "These were read as barriers that must all fail. If so, part them with "
        cell.warn("doubtful_value", message + "semicolons. If only one is there, name that one.")
    return names


def names_in(cell: Cell, stock: Stock) -> list[str]:
    """As they are written. A list is parted wherever that leaves only known names."""
    text = cell.text
    if stock.find(text) and (";" not in text or text in stock.ids):
        return [text]
    if not is_given(cell) or key(text) in NONE:
        return []
    lines, listed = cell.wrapped.split("\n"), words.listed(text)
    ways = (lines, listed, _rejoined(text.split(","), stock), _STEPS.split(text), text.split())
    cleaned = [[_unbulleted(part, stock) for part in way if part.strip()] for way in ways]
    known = (way for way in cleaned if way and all(map(stock.find, way)))
    is_in_lines = cell.wrapped and (_BULLET.match(text) or any(map(stock.find, cleaned[0])))
    return next(known, cleaned[0] if is_in_lines else cleaned[1])


def _has_a_remark(written: str, barrier: str, stock: Stock) -> bool:
    """Whether the words beside its code, as in "B2 - day only", are other than its name."""
    name = key(stock.names.get(barrier, ""))
    beside = key(written).replace(key(barrier), "", 1)
    if any(found[0] not in name for found in NOT_IN_PLACE.finditer(beside)):
        return True
    said = re.findall(r"\w+", beside)
    return bool(name and said) and not any(word in name for word in said)


def _rejoined(parts: list[str], stock: Stock) -> list[str]:
    """Parts between commas, where some commas belong to the names."""
    found, start = [], 0
    while start < len(parts):
        ends = range(min(start + _MOST_COMMAS + 1, len(parts)), start + 1, -1)
        end = next((e for e in ends if stock.find(",".join(parts[start:e]).strip())), start + 1)
        found.append(",".join(parts[start:end]))
        start = end
    return found


def _unbulleted(part: str, stock: Stock) -> str:
    bullet = _BULLET.match(part := part.strip())
    return part[bullet.end() :] if bullet and not stock.find(part) else part
