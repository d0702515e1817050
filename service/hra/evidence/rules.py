"""The combination rules. Each takes all sources at once, so their order does not matter."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from math import prod

import numpy as np

from hra.core import limits
from hra.core.arrays import shares
from hra.core.errors import invalid, limit_exceeded
from hra.evidence.conjunction import EMPTY, Conjunction, conjoin, conjoin_any, plan
from hra.evidence.masses import MassFunction, MassTable
from hra.evidence.panel import Rule


def dempster(_: MassTable, conjunction: Conjunction) -> MassFunction:
    """Discard the conflict, and rescale what survives (Dempster, 1967)."""
    greatest = conjunction.log_masses.max(initial=-np.inf)
    if greatest == -np.inf:
        raise invalid(
            "total_conflict",
            "Every hypothesis is ruled out by some source (K = 1), so Dempster's rule is "
            "undefined. Give the sources a reliability below 1, or choose another rule.",
        )
    # By the surviving mass itself: 1 - K has no digits left when K is near 1.
    masses = shares(np.exp(conjunction.log_masses - greatest))
    return dict(zip(conjunction.sets, masses.tolist(), strict=True))


def mean(table: MassTable, _: Conjunction) -> MassFunction:
    """The plain average of the sources."""
    return dict(zip(table.sets, table.masses.mean(axis=0).tolist(), strict=True))


def conflict_redistribution(table: MassTable, conjunction: Conjunction) -> MassFunction:
    """Share out the conflict by the mean masses (Qin et al., 2025, equation 13)."""
    conflict = conjunction.conflict
    shared = {focal: conflict * mass for focal, mass in mean(table, conjunction).items()}
    return _added(conjunction.masses, shared)


def murphy(table: MassTable, _: Conjunction) -> MassFunction:
    """Dempster's rule on as many copies of the mean as there are sources (Murphy, 2000)."""
    copies = replace(table, masses=np.broadcast_to(table.masses.mean(axis=0), table.masses.shape))
    return dempster(copies, conjoin(copies))


def yager(table: MassTable, conjunction: Conjunction) -> MassFunction:
    """Count the conflict as ignorance (Yager, 1987)."""
    return _added(conjunction.masses, {table.whole_frame: conjunction.conflict})


def dubois_prade(table: MassTable, _: Conjunction) -> MassFunction:
    """Give a conflict to the union of the sets in it (Dubois and Prade, 1988)."""
    size, frame = table.frame_size, table.whole_frame

    # A union is the complement of the intersection of complements. So with its complement
    # written beside each set, one conjunction tracks both. The top bit keeps it from being empty.
    def with_complement(focal: int) -> int:
        return 1 << 2 * size | (frame ^ focal) << size | focal

    sources = [{with_complement(focal): m for focal, m in row.items()} for row in table.rows()]
    combined: MassFunction = defaultdict(float)
    for both, mass in conjoin_any(sources, size).masses.items():
        intersection, union = both & frame, ~(both >> size) & frame
        combined[intersection or union] += mass
    return combined


def pcr6(table: MassTable, conjunction: Conjunction) -> MassFunction:
    """Return a conflict to the sets in it, by their masses (Martin and Osswald, 2006)."""
    sources = list(table.rows())
    if prod(map(len, sources)) * len(sources) > limits.PCR6_TERMS:
        raise limit_exceeded(
            '"pcr6" visits every way to pick one set from each source. Here that makes more than '
            f'{limits.PCR6_TERMS:,} terms. Use fewer sources, or "conflict_redistribution".'
        )
    rows = [np.array(list(source.values())) for source in sources]
    # An entry for each way to pick the sets, the last source changing fastest.
    products, sums, intersections = np.ones(1), np.zeros(1), np.zeros(1, dtype=np.int64)
    for row, moves in zip(rows, plan(sources, table.frame_size).moves, strict=True):
        products = np.multiply.outer(products, row).ravel()
        sums = np.add.outer(sums, row).ravel()
        once_empty_always_empty = np.full(len(row), EMPTY)
        intersections = np.vstack([moves, once_empty_always_empty])[intersections].ravel()
    per_unit_mass = np.where(intersections == EMPTY, products / sums, 0.0)

    returned, earlier_picks = [], 1
    for source, row in zip(sources, rows, strict=True):
        gains = row * per_unit_mass.reshape(earlier_picks, len(row), -1).sum(axis=(0, 2))
        returned.append(dict(zip(source, gains.tolist(), strict=True)))
        earlier_picks *= len(row)
    return _added(conjunction.masses, *returned)


def _added(*parts: MassFunction) -> MassFunction:
    total: MassFunction = defaultdict(float)
    for part in parts:
        for focal, mass in part.items():
            total[focal] += mass
    return total


RULES: dict[Rule, Callable[[MassTable, Conjunction], MassFunction]] = {
    "dempster": dempster,
    "conflict_redistribution": conflict_redistribution,
    "mean": mean,
    "murphy": murphy,
    "yager": yager,
    "dubois_prade": dubois_prade,
    "pcr6": pcr6,
}
