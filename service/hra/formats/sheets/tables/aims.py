"""Columns that say what a number should be, beside one that says what it is."""

import re

from hra.formats.sheets.grids import key
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.kind import Kind
from hra.formats.sheets.tables.table import Column, Table, once

WHY = "it is headed as a target or as what will be left, and another column may give what is"

_AIM = re.compile(
    r"\b(target|goal|aim\b|objective|residual|requir|desir|planned|propos|future|tolera|allow|"
    r"accepta|limit|soll|ziel|cible|objetivo)|目标"
)


@once
def columns(table: Table, kind: Kind) -> set[Column]:
    """None if nothing else could give the number. Their heading then raises the doubt."""
    numeric = [c for c in table.columns if c.is_numeric and c.numbers and not c.counts_up]
    found = {c for c in numeric if any(_AIM.search(key(cell.text)) for cell in c.heads)}
    hoped = [word for field in kind.fields if field.name in kind.hopes for word in field.words]
    rivals = (
        column
        for column in numeric
        if column not in found
        and (0 < max(column.numbers) <= 1 or words.mentions(column.heading, hoped))
    )
    return found if hoped and any(rivals) else set()
