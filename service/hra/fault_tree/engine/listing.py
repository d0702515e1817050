"""The most probable sets of a family, without visiting the others (after Lawler, 1972).

A *goal* is to pick a set of a given order from a node. `best` holds the exact best score of every
goal, so following the best choices always ends in the best set. Each choice that is passed over
becomes a *branch* in a heap, and the best branch then gives the next set.
"""

from heapq import heappop, heappush

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats, log
from hra.core.compiled import compiled, inlined
from hra.core.errors import limit_exceeded
from hra.fault_tree.engine.counting import NO_CEILING, Orders, orders_of
from hra.fault_tree.engine.minimal_sets import Family
from hra.fault_tree.engine.table import EMPTY_SET, HIGH, LEVEL, LOW

# A score is a log probability. That of 0 stays finite, since minus infinity means "no such set".
_SCORE_OF_ZERO = -1e5
_END = -1
_UNDECIDED = -2
_SKIP = -1
"""The choice to leave the node's variable out. Any other is the order that the variable adds."""


def most_probable(
    family: Family, chances: Floats, limit: int, max_order: int | None, cutoff: float
) -> list[list[int]]:
    """Up to `limit` sets of events. Some may be a rounding error below the cutoff."""
    if not limit:
        return []
    per_event = int(max_order is not None)
    orders = orders_of(
        family, per_event, NO_CEILING if max_order is None else min(max_order, NO_CEILING)
    )
    scores = np.maximum(log(chances), _SCORE_OF_ZERO)
    best = _best_scores(family, orders, scores, per_event)
    least_score = float(log(cutoff)) - 1e-9
    flat, complete = _search(
        family, orders, scores, per_event, best, limit, least_score, limits.LISTING_BRANCHES
    )
    if not complete:
        raise limit_exceeded('Listing so many large sets takes too much memory. Lower the "limit".')
    sets: list[list[int]] = [[]]
    for event in flat:
        if event == _END:
            sets.append([])
        else:
            sets[-1].append(event)
    return sets[:-1]


@inlined
def _best(orders: Orders, best: Floats, index: int, order: int) -> float:
    is_possible = orders.least[index] <= order <= orders.most[index]
    return best[orders.zeros[index] + order] if is_possible else -np.inf


@inlined
def _choices(family: Family, orders: Orders, per_event: int, index: int) -> tuple[int, int]:
    """The range of the orders that a node's variable can add."""
    level = family.nodes[index, LEVEL]
    if family.events[level] >= 0:
        return per_event, per_event + 1
    return orders.least[family.roots[level]], orders.most[family.roots[level]] + 1


@inlined
def _score(
    family: Family,
    orders: Orders,
    scores: Floats,
    best: Floats,
    index: int,
    order: int,
    choice: int,
) -> float:
    """The best that a goal can reach after a choice."""
    if choice == _SKIP:
        return _best(orders, best, family.nodes[index, LOW], order)
    level = family.nodes[index, LEVEL]
    event = family.events[level]
    own = scores[event] if event >= 0 else _best(orders, best, family.roots[level], choice)
    return own + _best(orders, best, family.nodes[index, HIGH], order - choice)


@inlined
def _best_choice(
    family: Family,
    orders: Orders,
    scores: Floats,
    per_event: int,
    best: Floats,
    index: int,
    order: int,
) -> tuple[int, float]:
    chosen, highest = _SKIP, _score(family, orders, scores, best, index, order, _SKIP)
    start, stop = _choices(family, orders, per_event, index)
    for choice in range(start, stop):
        score = _score(family, orders, scores, best, index, order, choice)
        if score > highest:
            chosen, highest = choice, score
    return chosen, highest


@compiled
def _best_scores(family: Family, orders: Orders, scores: Floats, per_event: int) -> Floats:
    best = np.zeros(orders.cells)
    for index in range(2, len(family.nodes)):
        for order in range(orders.least[index], orders.most[index] + 1):
            _, score = _best_choice(family, orders, scores, per_event, best, index, order)
            best[orders.zeros[index] + order] = score
    return best


@compiled
def _search(
    family: Family,
    orders: Orders,
    scores: Floats,
    per_event: int,
    best: Floats,
    limit: int,
    least_score: float,
    room: int,
) -> tuple[list[int], bool]:
    """The sets, each closed by _END, and whether there was room to find them all.

    Branches share their open goals and picked events through linked lists. A branch is (its
    negated score, its first goal, the choice there or _UNDECIDED, its last picked event).
    """
    goals, picks, found = [(0, 0, _END)], [(0, _END)], [_END][:0]
    branches = [(0.0, 0, 0, 0)][:0]
    for order in range(orders.least[family.top], orders.most[family.top] + 1):
        score = _best(orders, best, family.top, order)
        if score > -np.inf:
            goals.append((family.top, order, _END))
            heappush(branches, (-score, len(goals) - 1, _UNDECIDED, _END))
    while limit and branches and -branches[0][0] >= least_score:
        cost, goal, choice, pick = heappop(branches)
        while goal != _END:
            index, order, rest = goals[goal]
            if index == EMPTY_SET:
                goal = rest
                continue
            if choice == _UNDECIDED:
                choice = _branch_off(
                    family, orders, scores, per_event, best, branches, goals, (cost, goal, pick)
                )
            goal, pick = _choose(family, goals, picks, goal, choice, pick)
            choice = _UNDECIDED
        while pick != _END:
            found.append(picks[pick][0])
            pick = picks[pick][1]
        found.append(_END)
        limit -= 1
        if len(goals) + len(branches) + len(found) > room:
            return found, False
    return found, True


@compiled
def _branch_off(
    family: Family,
    orders: Orders,
    scores: Floats,
    per_event: int,
    best: Floats,
    branches: list[tuple[float, int, int, int]],
    goals: list[tuple[int, int, int]],
    state: tuple[float, int, int],
) -> int:
    """Return the best choice at a goal, and keep each other one as a branch."""
    cost, goal, pick = state
    index, order, _ = goals[goal]
    chosen, highest = _best_choice(family, orders, scores, per_event, best, index, order)
    start, stop = _choices(family, orders, per_event, index)
    for step in range(start - 1, stop):
        choice = _SKIP if step < start else step
        score = _score(family, orders, scores, best, index, order, choice)
        if choice != chosen and score > -np.inf:
            heappush(branches, (cost + (highest - score), goal, choice, pick))
    return chosen


@compiled
def _choose(
    family: Family,
    goals: list[tuple[int, int, int]],
    picks: list[tuple[int, int]],
    goal: int,
    choice: int,
    pick: int,
) -> tuple[int, int]:
    """The first open goal and the last picked event after a choice."""
    index, order, rest = goals[goal]
    level, low, high = family.nodes[index].astype(np.int64)
    if choice == _SKIP:
        goals.append((low, order, rest))
    else:
        goals.append((high, order - choice, rest))
        if family.events[level] >= 0:
            picks.append((family.events[level], pick))
            return len(goals) - 1, len(picks) - 1
        goals.append((family.roots[level], choice, len(goals) - 1))
    return len(goals) - 1, pick
