"""What each barrier is worth: the risk with it forced to fail, and forced to hold.

Forcing one changes only the lines that it touches, so only those are solved anew. The risk is
summed afresh from all the lines, since taking a difference would lose the digits of a small one.
"""

from collections.abc import Iterator
from itertools import chain, product
from typing import NamedTuple

from hra.bow_tie.batches import Pair, solved_batches
from hra.bow_tie.lines import Lines, Sides, occasions_of
from hra.bow_tie.result import BarrierResult, Role
from hra.bow_tie.tolerance import action_for
from hra.core import limits
from hra.core.arrays import ROUNDING, Floats
from hra.core.errors import limit_exceeded
from hra.core.findings import Findings
from hra.core.wording import quote_all
from hra.fault_tree.engine.circuit import FALSE
from hra.fault_tree.events import Events
from hra.fault_tree.reach import within_reach
from hra.fault_tree.wiring import Forcing


class _Change(NamedTuple):
    """What forcing one barrier does."""

    threats: list[int]
    consequences: list[int]
    """The positions of those that it cuts off."""
    lines: dict[Pair, Pair]
    """For the other lines that it touches, by position: their two literals."""


def assess_barriers(
    lines: Lines, events: Events, of_barriers: Floats, of_lines: Floats, findings: Findings
) -> list[BarrierResult]:
    ratios: list[Floats | None] = [None] * (2 * len(lines.barriers))
    with within_reach("The risk with each barrier lost or perfect", findings):
        ratios = [*_forced_ratios(lines, events, of_lines)]
    study = lines.study
    names = {thing.id: thing.name for thing in (*study.gates, *study.events)}
    holders: dict[Role, set[str]] = {
        "prevention": {name for each in study.threats for name in each.barriers},
        "recovery": {name for each in study.consequences for name in each.barriers},
        "control": {name for each in study.escalations for name in each.controls},
    }
    results = [
        BarrierResult(
            id=name,
            name=names[name],
            roles=[role for role, some in holders.items() if name in some],
            probability=probability,
            risk_if_lost=None if lost is None else float(lost.sum()),
            risk_if_perfect=None if perfect is None else float(perfect.sum()),
            action_if_lost=None if lost is None else action_for(float(lost.max())),
            over_limit_if_lost=None if lost is None else lines.over_limit(lost),
        )
        for name, probability, lost, perfect in zip(
            lines.barriers, of_barriers.tolist(), ratios[::2], ratios[1::2], strict=True
        )
    ]
    _warn_of_harmful_barriers(results, findings)
    return results


def _forced_ratios(lines: Lines, events: Events, of_lines: Floats) -> Iterator[Floats]:
    """The consequences' ratios with each barrier lost and then perfect."""
    forcing = Forcing(lines.wiring, lines.barriers)
    changes = list(_changes(lines, forcing))
    pairs = list(dict.fromkeys(pair for change in changes for pair in change.lines.values()))
    if len(pairs) * (occasions := occasions_of(events)) > limits.FORCED_CELLS:
        raise limit_exceeded(
            f"That needs {len(pairs):,} lines solved for each of {occasions:,} combinations of "
            f"ratings, and the limit is {limits.FORCED_CELLS:,} in all. Use fewer ratings."
        )
    solved = solved_batches(forcing.circuit, pairs, events)
    chances = dict(zip(pairs, chain.from_iterable(some for _, some in solved), strict=True))
    for change in changes:
        changed = of_lines.copy()
        changed[change.threats, :] = changed[:, change.consequences] = 0
        for place, pair in change.lines.items():
            changed[place] = chances[pair]
        yield lines.ratios(changed)


def _changes(lines: Lines, forcing: Forcing) -> Iterator[_Change]:
    circuit, literals, work = forcing.circuit, forcing.literals, 0
    before = lines.sides(circuit, literals)
    for name, fails in product(lines.barriers, (True, False)):
        rewired = forcing.under(name, occurs=fails)
        forced = literals | rewired
        threats, consequences = (
            [
                old
                if rewired.keys().isdisjoint(end.barriers)
                else circuit.all_of(forced[barrier] for barrier in end.barriers)
                for end, old in zip(ends, olds, strict=True)
            ]
            for ends, olds in zip(lines.ends, before, strict=True)
        )
        yield (change := _change(before, Sides(threats, consequences)))
        if (work := work + len(rewired) + len(change.lines)) > limits.FORCED_LINES:
            raise limit_exceeded(
                f"That changes over {limits.FORCED_LINES:,} lines and gates in all. Analyse fewer "
                "threats or consequences at a time."
            )


def _change(before: Sides, after: Sides) -> _Change:
    cut_off = [[n for n, literal in enumerate(side) if literal == FALSE] for side in after]
    threats, consequences = (
        [n for n, literal in enumerate(side) if literal != FALSE] for side in after
    )
    touched = [
        *product([n for n in threats if after.threats[n] != before.threats[n]], consequences),
        *product(
            threats, [n for n in consequences if after.consequences[n] != before.consequences[n]]
        ),
    ]
    lines = {(t, c): (after.threats[t], after.consequences[c]) for t, c in touched}
    return _Change(cut_off[0], cut_off[1], lines)


def _warn_of_harmful_barriers(results: list[BarrierResult], findings: Findings) -> None:
    if harmful := [
        each.id
        for each in results
        if (each.risk_if_lost or 0) < (each.risk_if_perfect or 0) * (1 - ROUNDING)
    ]:
        findings.warn(
            "loss_lowers_risk",
            f"The risk is lower with these lost than with them perfect: {quote_all(harmful)}. "
            "Check the negations: a barrier's event or gate must stand for its failure.",
        )
