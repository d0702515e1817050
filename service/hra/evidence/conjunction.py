"""The conjunctive combination, on which every rule is built.

Masses are multiplied as logarithms. Rescaling after each source would not be enough: a
hypothesis can fall 1e-400 behind under some sources and lead again after the rest.
"""

from dataclasses import dataclass

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats, Ints, log
from hra.core.errors import LimitExceededError, limit_exceeded
from hra.evidence.masses import MassFunction, MassTable

EMPTY = -1
"""Stands in `Plan.moves` for the empty set."""


@dataclass(frozen=True)
class Conjunction:
    """The non-empty intersections of one set from each source, with the mass of each."""

    sets: list[int]
    log_masses: Floats
    step_conflicts: list[float]

    @property
    def masses(self) -> MassFunction:
        return dict(zip(self.sets, np.exp(self.log_masses).tolist(), strict=True))

    @property
    def conflict(self) -> float:
        """K, from whichever of K and 1 - K is the smaller and so has all its digits."""
        surviving = float(np.exp(self.log_masses).sum())
        return 1 - surviving if surviving < 0.5 else sum(self.step_conflicts, 0.0)


@dataclass(frozen=True)
class Plan:
    """Which sets arise as sources are added, worked out before any mass is multiplied."""

    moves: list[Ints]
    """For each source, [set so far, source's set] -> position among the sets after it."""
    sets: list[int]
    """The sets after the last source."""


def conjoin(table: MassTable) -> Conjunction:
    if all(focal.bit_count() == 1 for focal in table.sets[:-1]):
        return _conjoin_singletons(table)
    return conjoin_any(list(table.rows()), table.frame_size)


def _conjoin_singletons(table: MassTable) -> Conjunction:
    """The closed form for masses on single hypotheses and the whole frame, in linear time.

    With u the mass on the frame, m(h) = prod(m_i(h) + u_i) - prod(u_i). Row k of each running
    array holds the result of sources 0 to k.
    """
    single, unsure = table.masses[:, :-1], table.masses[:, -1:]
    with np.errstate(divide="ignore", over="ignore"):
        odds = np.divide(single, unsure, out=np.zeros_like(single), where=single > 0)
    # The difference of the two products, written as a ratio so that nothing cancels.
    committed = -np.expm1(-np.log1p(odds).cumsum(axis=0))
    log_single = log(single + unsure).cumsum(axis=0) + log(committed)
    steps = (np.exp(log_single[:-1]) * _sum_of_others(single[1:])).sum(axis=1)
    return Conjunction(table.sets, np.append(log_single[-1], log(unsure).sum()), steps.tolist())


def _sum_of_others(rows: Floats) -> Floats:
    """For each cell, the sum of the rest of its row. `sum - cell` would lose small sums."""
    others = np.zeros_like(rows)
    others[:, 1:] += rows[:, :-1].cumsum(axis=1)
    others[:, :-1] += rows[:, :0:-1].cumsum(axis=1)[:, ::-1]
    return others


def conjoin_any(sources: list[MassFunction], frame_size: int) -> Conjunction:
    planned = plan(sources, frame_size)
    log_masses, conflicts = np.zeros(1), []
    for source, moves in zip(sources, planned.moves, strict=True):
        log_products = log_masses[:, None] + np.log(list(source.values()))
        lost = moves == EMPTY
        conflicts.append(float(np.exp(log_products[lost]).sum()))
        log_masses = np.full(moves.max(initial=EMPTY) + 1, -np.inf)
        np.logaddexp.at(log_masses, moves[~lost], log_products[~lost])
    return Conjunction(planned.sets, log_masses, conflicts[1:])


def plan(sources: list[MassFunction], frame_size: int) -> Plan:
    """Follow the sets alone through the combination, and refuse one that would blow up."""
    most_sets = min(limits.COMBINED_SETS, limits.COMBINED_SET_CELLS // frame_size)
    sets, moves, intersections = [~0], [], 0
    for source in sources:
        intersections += len(sets) * len(source)
        if intersections > limits.INTERSECTIONS:
            raise _blow_up(f"take more than {limits.INTERSECTIONS:,} intersections")
        positions = {0: EMPTY}
        move = np.empty((len(sets), len(source)), dtype=np.int64)
        for row, before in enumerate(sets):
            move[row] = [
                positions.setdefault(before & focal, len(positions) - 1) for focal in source
            ]
            if len(positions) - 1 > most_sets:
                raise _blow_up(f"give more than {most_sets:,} sets")
        moves.append(move)
        sets = list(positions)[1:]
    return Plan(moves, sets)


def _blow_up(outcome: str) -> LimitExceededError:
    return limit_exceeded(
        f"Combining these sources would {outcome}. Use fewer sources or fewer sets. Masses on "
        'single hypotheses or the whole frame blow up only under "dubois_prade" and "pcr6".'
    )
