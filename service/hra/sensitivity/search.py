"""Chooses the items that make a total least within a budget."""

from collections.abc import Callable, Collection, Sequence
from math import fsum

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
    return fsum(costs[item] for item in chosen) <= budget * (1 + ROUNDING)


def _better(one: Choice, other: Choice, total: Total, costs: Sequence[float]) -> Choice:
    if abs(total(one) - total(other)) > ROUNDING * total(one):
        return min(one, other, key=total)
    return min(one, other, key=lambda chosen: (fsum(costs[item] for item in chosen), len(chosen)))
