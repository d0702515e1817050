"""Whether a column of numbers beside the sequences only repeats what is computed here."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import islice
from math import prod

from hra.formats.sheets.requests.event_trees.paths import Paths
from hra.formats.sheets.requests.event_trees.roles import COMPUTED
from hra.formats.sheets.requests.safeguards.stock import Stock
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.table import Column

_COMPARED = 100
_ROUNDING = 1.06**2
_OF_A_PATH = re.compile(r"prob\w*|freq\w*|chance|likelihood|share|[pf]|pr|ccdp|cdf")
_OF_AN_ORDER = re.compile(r"rank\w*|risk|cumulative")
_IDLE = re.compile(
    r"seq\w*|path|scenario|branch|outcome|end|state|result\w*|total|joint|conditional|annual|"
    r"calc\w*|computed|mean|of|the|per|y|yr|year|\d+"
)
_MEND = "If it is a factor, such as a recovery, give it a fork of its own"


def columns_of(paths: Paths) -> list[Column]:
    return [column for column in paths.table.columns if column.why == COMPUTED]


def agrees(
    paths: Paths, column: Column, chances: Mapping[str, float], turned: Collection[str]
) -> bool:
    """In proportion, since they may be frequencies."""
    ratios = list(_ratios(paths, column, chances, turned))
    return len(ratios) > 1 and _are_alike(ratios)


def doubt_strangers(paths: Paths, turned: Collection[str], stock: Stock, start: object) -> None:
    """Its numbers must follow from the forks or, where no product can show that, its heading say
    no more than "probability" or "frequency". `start` is the initiator's frequency."""
    chances = _independent_chances(paths, stock)
    for column in columns_of(paths):
        said = [word for word in words.tokens(column.heading) if not _IDLE.fullmatch(word)]
        is_plain = bool(column.heads) and all(map(_OF_A_PATH.fullmatch, said))
        if said and all(map(_OF_AN_ORDER.fullmatch, said)):
            continue
        if chances is not None:
            if not _follows(paths, column, chances, turned, start if is_plain else None):
                why = "its numbers are not the products along the paths, and were not applied. "
                column.pass_over(why + _MEND, is_doubtful=True)
        elif not is_plain or len(column.numbers) > 1 == len(set(column.numbers)):
            why = "its numbers may be no results of your own, and were not applied. "
            column.pass_over(why + _MEND, is_doubtful=True)


def _independent_chances(paths: Paths, stock: Stock) -> dict[str, float] | None:
    events = {name: stock.events.get(name, {}) for name in paths.forks}
    if any("probability" not in event or "depends_on" in event for event in events.values()):
        return None
    return {name: event["probability"] for name, event in events.items()}


def _follows(
    paths: Paths,
    column: Column,
    chances: Mapping[str, float],
    turned: Collection[str],
    start: object,
) -> bool:
    """Many leave the successes out of a product."""
    for with_successes in (True, False):
        ratios = list(_ratios(paths, column, chances, turned, with_successes=with_successes))
        if len(ratios) == 1:
            # Any one number is in proportion, so it must be the probability or the frequency.
            scales = [1.0, *([start] if isinstance(start, float) and start else [])]
            if any(_are_alike([ratios[0] * scale, 1]) for scale in scales):
                return True
        elif not ratios or _are_alike(ratios):
            return True
    return False


def _are_alike(ratios: list[float]) -> bool:
    return 0 < max(ratios) <= _ROUNDING * min(ratios)


def _ratios(
    paths: Paths,
    column: Column,
    chances: Mapping[str, float],
    turned: Collection[str],
    *,
    with_successes: bool = True,
) -> Iterator[float]:
    for row, own in islice(paths.marks.items(), _COMPARED):
        if result := paths.table.cell(row, column).number:
            ways = ((chances[e], mark.holds != (e in turned)) for e, mark in own.items())
            factors = (p if occurs else 1 - p * with_successes for p, occurs in ways)
            yield prod(factors) / result
