"""How strongly a run of names speaks for an axis. Fits are compared by the sum of this."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from statistics import fmean

from hra.formats.sheets.grids import key
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.kind import Axis, Kind
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.table import Line, Table

PINNED = 100.0
SHARED = 5.0
"""Another table has the same names on that axis."""
SELF_NAMED = 4.5
"""As "Expert 1" is."""
HEADED = 4.0
MENTIONED = 3.0
ECHOED = 1.5
"""Another block has the same names, in a role that is not known."""
HINTED = 1.0
"""As by "E1"."""

SAMPLE = 60


@dataclass(eq=False)
class Slot:
    """Names that run down a column, or across a row of the header."""

    line: Line
    names: Sequence[str]
    heading: str = ""
    is_across: bool = False
    part: int | None = None
    """Which half of names such as "T1 - Training"."""
    is_whole: bool = True
    """Its names are not each made of two, so that one may hold a name from elsewhere."""
    corner: str = ""
    """For names across: the heading before them, which is more likely about its own column."""

    def __post_init__(self) -> None:
        self.distinct = list(dict.fromkeys(filter(None, self.names)))
        self.sample = self.distinct[:SAMPLE]
        self.stems = [words.stem(words.bare(name)) or "" for name in self.sample]

    @cached_property
    def variety(self) -> int:
        """In all of its line, of which `names` may be only the start."""
        return len(self.distinct if self.is_across else {c.text for c in self.line.cells.values()})


@dataclass(eq=False)
class Fit:
    """One way to read a table."""

    table: Table
    kind: Kind
    score: float = 0.0
    roles: dict[Line, str] = field(default_factory=dict)
    doubts: dict[Line, str] = field(default_factory=dict)
    names: dict[str, Sequence[str]] = field(default_factory=dict)
    """On each axis."""
    is_told: bool = False
    """By words, or by names that words vouch for elsewhere."""
    is_linked: bool = True
    """It has names in common with others, wherever its kind should."""
    doubts_axes: bool = False
    """Its doubts already say that its axes may be the other way round."""
    runner_up: "Fit | None" = None
    """Another reading of its block that was nearly as good."""


def weigh(slot: Slot, axis: Axis, table: Table, names: Names) -> float:
    if slot.line.is_pinned:
        roles = slot.line.role.split("+")
        is_meant = roles[slot.part or 0 :][:1] == [axis.name] and (slot.part is None) == (
            len(roles) == 1
        )
        return PINNED if is_meant else -PINNED
    sample, block = slot.sample, table.block
    if not sample:
        return HEADED * (axis.is_inherited and words.says(slot.heading, axis.words))

    def most(count: int) -> bool:
        return 2 * count >= len(sample) + (len(sample) > 2 or bool(axis.fixed))

    found = [_weigh_heading(slot, axis)]
    is_known = names.finds if slot.is_across and slot.is_whole and axis.is_shared else names.knows
    known = sum(is_known(axis.name, name, block) for name in sample)
    if most(known) or known > 2 or (known > 1 and axis.is_shared):
        are_numbers = all(name.isdigit() for name in sample) and not axis.is_shared
        # With a heading too, it outweighs a mere list of the same names.
        found.append(max(found) + HINTED if are_numbers else SHARED + max(found) / 10)
    stems = slot.stems
    if most(sum(stem.startswith(axis.words) for stem in stems if len(stem) < 12)):
        found.append(SELF_NAMED if len(slot.distinct) > 1 else MENTIONED)
    elif most(stems.count(axis.name[0])):
        found.append(max(found) + (HINTED if max(found) < MENTIONED else 0.1))
    if axis.marks and any(axis.marks.fullmatch(key(name)) for name in sample):
        found.append(SELF_NAMED)
    return max(found)


def _weigh_heading(slot: Slot, axis: Axis) -> float:
    if words.says(slot.heading, axis.words):
        return HEADED + 0.2 * (words.tokens(slot.heading)[-1] in words.NUMBERING)
    if words.mentions(slot.heading, axis.words):
        return MENTIONED
    return ECHOED * words.says(slot.corner, axis.words)


def echo(slot: Slot, table: Table, names: Names) -> float:
    """In how many other blocks its names stand, if most of them do."""
    counts = [count for name in slot.sample if (count := names.echoes(name, table.block))]
    return fmean(counts) if counts and 2 * len(counts) >= len(slot.sample) else 0.0


def are_plainly_peers(labels: Sequence[str]) -> bool:
    """Two unexplained copies may be before and after. More, with unrelated names, are a panel."""
    keys = sorted(map(key, labels[:SAMPLE]))
    is_variant = any(b.startswith(f"{a} ") for a, b in pairwise(keys))
    return len(keys) > 2 and not is_variant
