"""Gives inputs that several AND gates have in common a gate of their own.

Redundant trains list the same supports again and again. Each list that is named once takes a
dense block out of the graph. The most shared go first (after Larsson and Moffat's Re-Pair, 2000).
"""

from collections import Counter
from heapq import heapify, heappop, heappush
from itertools import chain

Gates = dict[int, set[int]]
"""The input literals of each vertex. An event has none."""


def factor(gates: Gates) -> None:
    users: dict[int, set[int]] = {}
    for gate, inputs in gates.items():
        for literal in inputs:
            users.setdefault(literal, set()).add(gate)
    fresh = max(gates)
    # A literal's count is an upper bound on the users that it shares with any other.
    queue = [(-len(some), literal) for literal, some in users.items() if len(some) > 1]
    heapify(queue)
    while queue:
        bound, literal = heappop(queue)
        partners = Counter(chain.from_iterable(gates[user] for user in users[literal]))
        del partners[literal]
        if (count := max(partners.values(), default=0)) < 2:
            continue
        heappush(queue, (-count, literal))
        if count < -bound:
            continue
        partner = min(other for other, shared in partners.items() if shared == count)
        sharers, fresh = users[literal] & users[partner], fresh + 1
        gates[fresh] = common = set.intersection(*(gates[user] for user in sharers))
        for each in common:
            users[each] = users[each] - sharers | {fresh}
        for user in sharers:
            gates[user] = gates[user] - common | {2 * fresh}
        users[2 * fresh] = sharers
        heappush(queue, (-count, 2 * fresh))
