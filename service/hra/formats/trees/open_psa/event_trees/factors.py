"""The events that collected expressions stand for. Every path keeps the product that it collects.

The paths of a fork exclude each other if their numbers leave room for that. Each then has an event,
with its chance given that no later path is taken. What is left when none occurs is the first path
or, if the numbers sum to less than 1, a gap.
"""

from collections.abc import Hashable, Sequence
from math import fsum

import numpy as np

from hra.core.arrays import Floats
from hra.core.findings import Findings
from hra.core.wording import quote
from hra.formats.trees.open_psa.chances import Chances, Single
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.event_trees.headings import Condition, Headings, badness
from hra.formats.trees.open_psa.event_trees.instructions import Leg
from hra.formats.trees.open_psa.expressions import Call, Expression
from hra.formats.trees.open_psa.formulas import Fields
from hra.sensitivity.uncertainty import Uncertainty, require_room_to_draw

_SAME_WITHIN = 1e-9
_MOST_STATES_NAMED = 3
_KEPT_APART_BELOW = 1e-4
"""1 - p would lose the digits of so small a rest, which therefore becomes the basic event."""

_Chain = tuple[list[str], dict[str, int]]
"""The conditions of a fork, and the place of each state among them."""


class Factors:
    """Make it before `chances` is evaluated, and ask it afterwards."""

    def __init__(self, legs: Sequence[Leg], chances: Chances, headings: Headings) -> None:
        self._headings = headings
        self._values: dict[tuple[Expression, ...], Fields] = {}
        self._chains: dict[Hashable, _Chain | None] = {}
        self._of_forks: dict[Leg, _Chain | None] = {}
        self._lone: dict[Hashable, str] = {}
        self._drawn = 0
        for leg in legs:
            if (factors := tuple(leg.factors)) and factors not in self._values:
                value = self._values[factors] = {}
                product = Call("mul", leg.factors, leg.element, leg.user)
                chances.sources.append((Single(leg.user, product), [value]))

    def conditions(self, leg: Leg) -> list[Condition]:
        if leg.fork and (chain := self._chain_of(leg.fork)):
            names, places = chain
            return [
                (name, n == places[leg.state])
                for n, name in enumerate(names[: places[leg.state] + 1])
            ]
        if not leg.factors:
            return []
        # A sequence can be passed in each of two linked trees, and then counts twice.
        if (key := (leg.owner, leg.tree, leg.state, *leg.factors)) not in self._lone:
            chance, draws = self._mean(leg), self._draws(leg)
            self._lone[key] = self._headings.add(leg.owner, leg.state, self._event(chance, draws))
        return [(self._lone[key], True)]

    def _chain_of(self, fork: Sequence[Leg]) -> _Chain | None:
        if fork[0] not in self._of_forks:
            key = fork[0].owner, *((leg.state, bool(leg.formulas), *leg.factors) for leg in fork)
            if key not in self._chains:
                self._chains[key] = self._chain(fork) if any(leg.factors for leg in fork) else None
            self._of_forks[fork[0]] = self._chains[key]
        return self._of_forks[fork[0]]

    def _chain(self, fork: Sequence[Leg]) -> _Chain | None:
        legs = sorted(fork, key=lambda leg: (badness(leg.state), -self._mean(leg)))
        means = [*map(self._mean, legs)]
        total, has_formulas = fsum(means), any(leg.formulas for leg in legs)
        if abs(total - 1) > _SAME_WITHIN and len(legs) > 1 and not has_formulas:
            _warn_of_sum(fork[0], total)
        if has_formulas or total > 1 + _SAME_WITHIN or not all(leg.factors for leg in legs):
            return None
        has_gap = total < 1 - _SAME_WITHIN
        sides = _sides(np.array([1 - total] * has_gap + means))
        drawn = self._drawn_shares(legs, means, has_gap)
        drawn_sides = None if drawn is None else _sides(drawn)
        linked = legs if has_gap else legs[1:]
        names = [
            self._link(
                leg.owner,
                _given_no_later(linked, n),
                sides[:, n],
                None if drawn_sides is None else drawn_sides[:, n],
            )
            for n, leg in enumerate(linked)
        ]
        return names[::-1], {leg.state: place for place, leg in enumerate(reversed(legs))}

    def _link(self, owner: Definition, state: str, sides: Floats, drawn: Floats | None) -> str:
        side = int(0 < sides[1] < _KEPT_APART_BELOW)
        event = self._event(float(sides[side]), None if drawn is None else drawn[side])
        name = self._headings.add(owner, state, event, holds=not side)
        if side:
            return self._headings.add(owner, state, {"type": "not", "inputs": [name]})
        return name

    def _drawn_shares(self, legs: list[Leg], means: list[float], has_gap: bool) -> Floats | None:
        """A row for any gap and then for each path. Each column is a draw, and sums to 1."""
        draws = [*map(self._draws, legs)]
        varies = np.array([each is not None for each in draws])
        if not varies.any():
            return None
        rows = [mean if each is None else each for mean, each in zip(means, draws, strict=True)]
        self._require_room(max(map(np.size, rows)), len(legs))
        shares = np.array(np.broadcast_arrays(*rows))
        totals, fixed = shares.sum(axis=0), shares[~varies, 0].sum()
        is_off = totals > 1 + _SAME_WITHIN if has_gap else abs(totals - 1) > _SAME_WITHIN
        mend = "each was scaled to that"
        if has_gap:
            shares = np.vstack([np.maximum(1 - totals, 0), shares])
        elif fixed and is_off.any():
            mend = "the paths that do not vary took what the others left"
            shares[~varies] *= np.maximum(1 - shares[varies].sum(axis=0), 0) / fixed
        if count := np.count_nonzero(is_off):
            message = f"In {count:,} draws, {_fork(legs[0])} did not sum to 1, so {mend}."
            legs[0].user.document.warn(legs[0].element.sourceline, "rescaled", message)
        return shares

    def _mean(self, leg: Leg) -> float:
        mean: float = self._values[tuple(leg.factors)]["probability"] if leg.factors else 1.0
        if not -_SAME_WITHIN <= mean <= 1 + _SAME_WITHIN:
            fault = f"collects {mean:g}, which is no probability."
            if not leg.fork:
                fault += " A frequency belongs in <define-initiating-event>."
            raise leg.user.refusal(leg.element, "out_of_range", fault)
        return min(max(mean, 0.0), 1.0)

    def _draws(self, leg: Leg) -> Floats | None:
        if (given := self._values.get(tuple(leg.factors), {}).get("draws")) is None:
            return None
        draws = np.array(given)
        if capped := np.count_nonzero((draws < 0) | (draws > 1)):
            message = f"{capped:,} draws of what is collected here were moved to 0 or 1."
            leg.user.document.warn(leg.element.sourceline, "draws_capped", message)
        return draws.clip(0, 1)

    def _event(self, chance: float, draws: Floats | None) -> Fields:
        if draws is None:
            return {"probability": chance}
        self._require_room(len(draws), 1)
        self._drawn += 1
        return {"probability": chance, "draws": draws.tolist()}

    def _require_room(self, samples: int, more: int) -> None:
        with Findings().at("uncertainty").blamed():
            require_room_to_draw(Uncertainty(samples=samples), self._drawn + more)


def _sides(shares: Floats) -> Floats:
    """For each share but the first: its part of those up to it, and the part of those before it."""
    totals = shares.cumsum(axis=0)
    sides = np.array([shares[1:], totals[:-1]])
    np.divide(sides, totals[1:], out=sides, where=totals[1:] > 0)
    return sides


def _given_no_later(legs: Sequence[Leg], place: int) -> str:
    """A conditional chance must not pass for the state's own, in a report or in a what-if."""
    state, later = legs[place].state, len(legs) - place - 1
    if later > _MOST_STATES_NAMED:
        return f"{state} if no later state"
    return state + " if not " * bool(later) + " or ".join(leg.state for leg in legs[place + 1 :])


def _fork(leg: Leg) -> str:
    return f"the paths of the fork on {quote(leg.owner.id)}"


def _warn_of_sum(leg: Leg, total: float) -> None:
    effect = 'The rest is "uncovered".'
    if total > 1:
        effect = (
            "Each keeps its number, which is 1 if it collects none. They cannot exclude each "
            'other, so "uncovered" and any overlap take them as independent.'
        )
    message = f"The chances of {_fork(leg)} sum to {total:.10g}, and not to 1. {effect}"
    leg.user.document.warn(leg.element.sourceline, "sum_not_one", message)
