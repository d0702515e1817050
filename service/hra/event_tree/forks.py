"""Finds the forks that tell paths apart, from their conditions alone.

Paths are split on a condition that they all state, again and again. A side with no path is a gap,
and what cannot be split further is a tangle: mostly one path. Tangles and gaps exclude each other
and cover every case, so their chances add up, and nothing is ever subtracted.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hra.event_tree.study import Path


class Leaf(NamedTuple):
    when: Path
    """The way to it."""
    members: list[int]
    """The paths that it holds. A gap has none."""


def leaves(paths: Sequence[Path]) -> Iterator[Leaf]:
    pending = [Leaf({}, list(range(len(paths))))]
    while pending:
        when, members = leaf = pending.pop()
        fork = _shared_condition([paths[member] for member in members], when)
        if fork is None:
            yield leaf
            continue
        for side in (True, False):
            pending.append(
                Leaf(when | {fork: side}, [m for m in members if paths[m][fork] == side])
            )


def _shared_condition(paths: Sequence[Path], settled: Path) -> str | None:
    unsettled = (name for path in paths[:1] for name in path if name not in settled)
    return next((name for name in unsettled if all(name in path for path in paths)), None)
