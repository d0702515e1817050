"""Chooses items: those that make a total least within a budget, or the cheapest that suffice."""

from collections.abc import Callable, Collection, Sequence
from math import fsum, inf, isclose

from hra.core.arrays import ROUNDING

Total = Callable[[Collection[int]], float]
Choice = frozenset[int]


def exactly(total: Total, costs: Sequence[float], budget: float, *, all_help: bool) -> Choice:
    """Tries every affordable choice. If all items help, it skips those that cannot win."""
    best = Choice()
    order = sorted(range(len(costs)), key=lambda item: total([item]))
    pending = [(best, order)]
    while pending:
        chosen, rest = pending.pop()
        rest = [item for item in rest if _affordable(chosen | {item}, costs, budget)]
        if all_help and total(chosen.union(rest)) > total(best) * (1 + ROUNDING):
            continue
        if rest:
            pending += [(chosen, rest[1:]), (chosen | {rest[0]}, rest[1:])]
        else:
            best = _better(best, chosen, total, costs)
    return best


def greedily(total: Total, costs: Sequence[float], budget: float) -> Choice:
    """Fills the budget by gain for cost, from nothing and from the best single item. Then swaps."""
    affordable = [item for item in range(len(costs)) if _affordable({item}, costs, budget)]

    def filled(chosen: Choice) -> Choice:
        while True:
            fitting = [
                i
                for i in affordable
                if i not in chosen and _affordable(chosen | {i}, costs, budget)
            ]
            gains = {item: total(chosen) - total(chosen | {item}) for item in fitting}
            if not (useful := [item for item in fitting if gains[item] > ROUNDING * total(chosen)]):
                return chosen
            chosen |= {min(useful, key=lambda item: costs[item] / gains[item])}

    single = Choice(sorted(affordable, key=lambda item: total([item]))[:1])
    best = _better(filled(Choice()), filled(single), total, costs)
    for item in affordable:
        for swapped in [best - {old} | {item} for old in sorted(best)]:
            if _affordable(swapped, costs, budget):
                best = _better(best, swapped, total, costs)
    return filled(best)


def _affordable(chosen: Collection[int], costs: Sequence[float], budget: float) -> bool:
    return _cost(chosen, costs) <= budget * (1 + ROUNDING)


def _better(one: Choice, other: Choice, total: Total, costs: Sequence[float]) -> Choice:
    if abs(total(one) - total(other)) > ROUNDING * total(one):
        return min(one, other, key=total)
    return min(one, other, key=lambda chosen: (_cost(chosen, costs), len(chosen)))


def cheapest(
    excess: Total, total: Total, costs: Sequence[float], *, all_help: bool, exhaustive: bool
) -> tuple[Choice | None, bool]:
    """The cheapest choice that leaves no excess, if one is found, and whether that is certain.

    Of those that cost the same, it is the one with the least total.
    """
    if all_help and excess(range(len(costs))):
        return None, True
    if exhaustive:
        return _cheapest_of_all(excess, total, costs, all_help=all_help), True
    if not excess(()):
        return Choice(), True
    return _cheap(excess, total, costs), False


def _cheapest_of_all(
    excess: Total, total: Total, costs: Sequence[float], *, all_help: bool
) -> Choice | None:
    """Dear items are left out first, so that a cheap choice soon bounds the rest."""
    best: Choice | None = None
    pending = [(Choice(), sorted(range(len(costs)), key=lambda item: -costs[item]))]
    while pending:
        chosen, rest = pending.pop()
        bound = inf if best is None else _cost(best, costs)
        rest = [item for item in rest if _affordable(chosen | {item}, costs, bound)]
        if not _affordable(chosen, costs, bound) or (all_help and excess(chosen.union(rest))):
            continue
        if rest:
            pending += [(chosen | {rest[0]}, rest[1:]), (chosen, rest[1:])]
        elif not excess(chosen):
            best = chosen if best is None else _cheaper(best, chosen, total, costs)
    return best


def _cheap(excess: Total, total: Total, costs: Sequence[float]) -> Choice | None:
    """Adds by gain for cost, or starts from all, and drops what is spare. Then tries swaps."""
    everything, grown = Choice(range(len(costs))), Choice()

    def trimmed(chosen: Choice, keeping: int | None = None) -> Choice:
        for item in sorted(chosen - {keeping}, key=lambda item: (-costs[item], item)):
            if not excess(chosen - {item}):
                chosen -= {item}
        return chosen

    while left := excess(grown):
        gains = {item: left - excess(grown | {item}) for item in sorted(everything - grown)}
        if not (useful := [item for item, gain in gains.items() if gain > ROUNDING * left]):
            break
        grown |= {min(useful, key=lambda item: costs[item] / gains[item])}
    if not (found := [trimmed(start) for start in (grown, everything) if not excess(start)]):
        return None
    best = _cheaper(found[0], found[-1], total, costs)
    for item in sorted(everything):
        if item not in best and costs[item] < _cost(best, costs) and not excess(best | {item}):
            best = _cheaper(best, trimmed(best | {item}, item), total, costs)
    return best


def _cost(chosen: Collection[int], costs: Sequence[float]) -> float:
    return fsum(costs[item] for item in chosen)


def _cheaper(one: Choice, other: Choice, total: Total, costs: Sequence[float]) -> Choice:
    if not isclose(_cost(one, costs), _cost(other, costs), rel_tol=ROUNDING):
        return min(one, other, key=lambda chosen: _cost(chosen, costs))
    return _better(one, other, total, costs)
