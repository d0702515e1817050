"""Mass functions as arrays.

A set of hypotheses is an int, whose bit i stands for hypothesis i of the frame.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hra.core import limits
from hra.core.arrays import Bools, Floats, shares
from hra.core.errors import limit_exceeded
from hra.evidence.panel import Source

MassFunction = dict[int, float]


@dataclass(frozen=True)
class MassTable:
    """Several mass functions: a row for each source, a column for each set."""

    frame_size: int
    sets: list[int]
    """In reading order, so the whole frame, which is always among them, comes last."""
    masses: Floats

    @classmethod
    def of(cls, sources: Sequence[Source], frame: Sequence[str]) -> Self:
        bits = {hypothesis: 1 << position for position, hypothesis in enumerate(frame)}
        stated = [_stated_masses(source, bits) for source in sources]
        sets = sorted({sum(bits.values())}.union(*stated), key=reading_order)
        if len(sets) > limits.STATED_SETS or len(sets) * len(sources) > limits.MASS_TABLE_CELLS:
            raise limit_exceeded(
                f"{len(sources):,} sources name {len(sets):,} different sets. The limits are "
                f"{limits.STATED_SETS:,} sets, and {limits.MASS_TABLE_CELLS:,} sources times sets."
            )
        rows = [[masses.get(focal, 0.0) for focal in sets] for masses in stated]
        return cls(len(frame), sets, shares(rows))

    @property
    def whole_frame(self) -> int:
        return self.sets[-1]

    def discounted(self, reliabilities: Floats) -> Self:
        """Shafer's discounting: what is not trusted becomes "don't know"."""
        masses = self.masses * reliabilities[:, None]
        masses[:, -1] += 1 - reliabilities
        return replace(self, masses=masses)

    def rows(self) -> Iterator[MassFunction]:
        """Each source's positive masses."""
        for row in self.masses.tolist():
            yield {focal: mass for focal, mass in zip(self.sets, row, strict=True) if mass > 0}


def _stated_masses(source: Source, bits: dict[str, int]) -> MassFunction:
    if source.scores is not None:
        return {bits[hypothesis]: score for hypothesis, score in source.scores.items()}
    return {sum(bits[member] for member in focal.set): focal.mass for focal in source.masses or ()}


def members(focal: int) -> list[int]:
    """The positions in the frame of a set's hypotheses."""
    found = []
    while focal:
        lowest = focal & -focal
        found.append(lowest.bit_length() - 1)
        focal ^= lowest
    return found


def reading_order(focal: int) -> tuple[int, list[int]]:
    return focal.bit_count(), members(focal)


def membership(sets: Sequence[int], frame_size: int) -> Bools:
    """A row for each set and a column for each hypothesis, true where the set holds it."""
    width = (frame_size + 7) // 8
    packed = np.frombuffer(b"".join(focal.to_bytes(width, "little") for focal in sets), np.uint8)
    return np.unpackbits(packed.reshape(-1, width), 1, frame_size, "little").astype(bool)
