"""What an empty cell under a fork means. The sequences of a tree exclude each other, which tells.

It means "not asked", unless the sequences would then overlap, and do not if it means "as above".
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations

from hra.formats.sheets.grids import Cell
from hra.formats.sheets.requests.event_trees.marks import Mark

Row = dict[int, Mark | None]
"""By the number of the fork. None is a dash, and an empty cell is absent."""

_MOST_COMPARED = 300


def settle(rows: list[Row], first_blank: Cell | None, width: int) -> list[Row]:
    """`first_blank` is the first that has a filled cell to its right."""
    if first_blank is None:
        return rows
    readings = [rows, _filled(rows, None), _filled(rows, width)]
    sound = [each for each in readings if _exclude_each_other(each)]
    whole = [each for each in sound if _are_complete(each)]
    chosen = next(iter(whole or sound), rows)
    meaning = "not asked" if chosen is rows else "as above"
    if not whole and any(_asked(e) != _asked(chosen) for e in (rows, *(sound or readings))):
        message = f'Empty cells such as this were read as "{meaning}", which the sequences do not '
        first_blank.warn(
            "doubtful_value", message + 'prove. Fill them in, with a dash for "not asked".'
        )
    elif chosen is not rows:
        message = 'Empty cells such as this were read as "as above". Only so do the sequences '
        first_blank.warn("converted", message + "exclude each other.")
    return chosen


def _filled(rows: list[Row], width: int | None) -> list[Row]:
    """From above. With no `width`, only the cells before a row's first, as in a drawn tree."""
    found: list[Row] = []
    for row in rows:
        end = min(row, default=0) if width is None else width
        above = found[-1] if found else {}
        found.append(dict(sorted(({n: m for n, m in above.items() if n < end} | row).items())))
    return found


def _asked(rows: Sequence[Row]) -> list[dict[int, bool]]:
    return [{fork: mark.holds for fork, mark in row.items() if mark} for row in rows]


def _are_complete(rows: Sequence[Row]) -> bool:
    return sum(Fraction(1, 2 ** len(path)) for path in _asked(rows)) == 1


def _exclude_each_other(rows: Sequence[Row]) -> bool:
    """Splits them at a fork that all ask, as the tree does. A few others are compared in pairs."""
    groups = [_asked(rows)]
    while groups:
        if len(group := groups.pop()) < 2:
            continue
        for fork in group[0]:
            if {path.get(fork) for path in group} == {True, False}:
                groups += [[path for path in group if path[fork] is way] for way in (True, False)]
                break
        else:
            if len(group) > _MOST_COMPARED or not all(_differ(*p) for p in combinations(group, 2)):
                return False
    return True


def _differ(one: Mapping[int, bool], other: Mapping[int, bool]) -> bool:
    return any(other.get(fork, way) != way for fork, way in one.items())
