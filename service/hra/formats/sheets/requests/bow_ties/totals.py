"""Rows of totals among threats. Read as a threat, one would reach the top past every barrier."""

import re
from collections.abc import Callable
from math import isclose

from hra.formats.sheets.grids import key
from hra.formats.sheets.requests.bow_ties.shown import Shown
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.table import Line

_HINT = re.compile(r"\b((sub-?)?totals?|sum|all|overall|combined|top event)\b")
_ROUNDING = 0.03


def sift(shown: Shown, has_barriers: Callable[[Line], bool]) -> None:
    rows = shown.table.entries
    others_have_barriers = any(map(has_barriers, rows))
    count, total = 0, 0.0
    for row, below in zip(rows, [*rows[1:], None], strict=False):
        names = [key(cell.text) for cell in shown.ids(row).values()]
        cell = shown.table.field(row, "frequency")
        number = (cell and cell.number) or 0
        goes_on = below is not None and not shown.ids(below) and has_barriers(below)
        if not (row.is_pinned or goes_on or has_barriers(row) or shown.cell(row, "severity")):
            is_sum = count > 1 and number > 0 and isclose(number, total, rel_tol=_ROUNDING)
            is_hinted = bool(number) and any(map(_HINT.search, names))
            if any(map(words.SUMMARY.fullmatch, names)) or (is_sum and (is_hinted or not names)):
                row.pass_over("it is a total")
                continue
            if is_sum and others_have_barriers:
                row.pass_over("it has no barriers, and sums the rows above", is_doubtful=True)
                continue
            if is_hinted or (is_sum and below is None):
                row.doubt("it may be a total")
        count, total = count + bool(number), total + number
