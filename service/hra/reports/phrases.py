"""The pieces that findings and captions are made of."""

from collections.abc import Callable, Iterable, Sequence
from math import isclose
from typing import TypeVar

from hra.core.schema import Identified
from hra.reports.cells import printable, shown
from hra.reports.content import label

T = TypeVar("T")

_LONGEST_QUOTE, _MOST_LISTED = 500, 5
_SAME_WITHIN = 1e-9


def quoted(thing: str | Identified) -> str:
    """A long one loses its middle, since labels that look alike tend to differ at an end."""
    text, half = printable(thing if isinstance(thing, str) else label(thing)), _LONGEST_QUOTE // 2
    return f"“{text}”" if len(text) <= _LONGEST_QUOTE else f"“{text[:half]}…{text[-half:]}”"


def joined(parts: Sequence[str]) -> str:
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else parts[0]


def listed(things: Sequence[str | Identified], most: int = _MOST_LISTED) -> str:
    if len(things) <= most:
        return joined([*map(quoted, things)])
    return joined([*map(quoted, things[: most - 1]), f"{len(things) - most + 1:,} more"])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def foremost(noun: str, things: Sequence[str | Identified], which: str = "") -> str:
    """As in: The riskiest task is A. The riskiest tasks, tied, are A and B."""
    if len(things) == 1:
        return f"The {noun}{which} is {quoted(things[0])}"
    plural = f"{noun[:-1]}ies" if noun.endswith("y") else f"{noun}s"
    return f"The {plural}{which}, tied, are {listed(things)}"


def all_of(things: Sequence[object]) -> str:
    return "Both" if len(things) == 2 else f"All {len(things):,}"


def each(things: Sequence[object]) -> str:
    return " each" * (len(things) > 1)


def leaders(things: Iterable[T], by: Callable[[T], float]) -> list[T]:
    """Those with the greatest value, to within rounding."""
    values = [(thing, by(thing)) for thing in things]
    most = max((value for _, value in values), default=0)
    return [thing for thing, value in values if isclose(value, most, rel_tol=_SAME_WITHIN)]


def descending(things: Iterable[T], by: Callable[[T], float]) -> list[T]:
    """Those that differ by rounding alone keep their order."""
    return sorted(things, key=lambda thing: -float(f"{by(thing):.9g}"))


def moves(before: float, after: float) -> str:
    """As in: rises from 0.1 to 0.2."""
    if isclose(before, after, rel_tol=_SAME_WITHIN):
        return f"stays at {shown(after)}"
    verb = "rises" if after > before else "falls"
    if shown(before) == shown(after):
        return f"{verb} only slightly from {shown(before)}"
    return f"{verb} from {shown(before)} to {shown(after)}"


def lowers(what: str, after: float, by: float) -> str:
    """As in: brings the total down to 0.1."""
    if shown(after + by) == shown(after):
        return f"lowers {what} only slightly, by {shown(by)}"
    return f"brings {what} down to {shown(after)}"


def leading(count: int, of: int, what: str, which: str = "that matter most") -> str:
    return f" Only {count:,} of {of:,} {what} are shown: those {which}." if count < of else ""


def first_part(count: int, of: int, what: str) -> str:
    return f" Only the first {count:,} of {of:,} {what} are shown." if count < of else ""
