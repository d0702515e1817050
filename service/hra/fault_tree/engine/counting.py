"""Counts a family's sets by order, exactly, without listing them."""

from math import gcd, prod
from typing import NamedTuple

import numpy as np

from hra.core import limits
from hra.core.arrays import Floats, Ints
from hra.core.compiled import compiled
from hra.core.errors import limit_exceeded
from hra.fault_tree.engine.minimal_sets import Family
from hra.fault_tree.engine.table import EMPTY_SET, HIGH, LEVEL, LOW, NO_SETS

NO_CEILING = 2**31


class Orders(NamedTuple):
    """A cell for each node and each order that its sets can have, in one flat array."""

    least: Ints
    most: Ints
    zeros: Ints
    """Where order 0 of each node would lie."""
    cells: int


def orders_of(family: Family, per_event: int, ceiling: int) -> Orders:
    """With `per_event` 0, all sets count as of order 0, and each node has a single cell."""
    orders = Orders(*_orders(family, per_event, ceiling))
    _require_room(orders.cells)
    return orders


def count_by_order(family: Family) -> dict[int, int]:
    orders, top = orders_of(family, 1, NO_CEILING), family.top
    cells = slice(orders.zeros[top] + orders.least[top], orders.zeros[top] + orders.most[top] + 1)
    bits = _log2_count(family) + 1
    if bits < 63:
        counts = _counts(family, orders, 0)[cells].tolist()
    else:
        # Too many for 64 bits: count modulo enough coprime numbers, and solve for the whole.
        _require_room(orders.cells * int(bits / 30) // 10)
        moduli: list[int] = []
        candidate = 2**31
        while (product := prod(moduli)).bit_length() <= bits:
            candidate -= 1
            moduli += [candidate] * (gcd(candidate, product) == 1)
        total = sum(
            _counts(family, orders, m)[cells].astype(object)
            * (product // m * pow(product // m, -1, m))
            for m in moduli
        )
        counts = np.mod(total, product, dtype=object).tolist()
    return {order: count for order, count in enumerate(counts, orders.least[top].item()) if count}


def _require_room(cells: int) -> None:
    if cells > limits.COUNTING_CELLS:
        raise limit_exceeded(f"They are too varied to count in {limits.COUNTING_CELLS:,} cells.")


@compiled
def _orders(family: Family, per_event: int, ceiling: int) -> tuple[Ints, Ints, Ints, int]:
    nodes = family.nodes
    least, most, zeros = np.zeros((3, len(nodes)), np.int64)
    least[NO_SETS], most[NO_SETS], cells = NO_CEILING, -1, 1
    for index in range(2, len(nodes)):
        level, low, high = nodes[index, LEVEL], nodes[index, LOW], nodes[index, HIGH]
        is_event, root = family.events[level] >= 0, family.roots[level]
        least[index] = min(least[low], least[high] + (per_event if is_event else least[root]))
        most[index] = min(
            max(most[low], most[high] + (per_event if is_event else most[root])), ceiling
        )
        zeros[index] = cells - least[index]
        cells += max(most[index] - least[index] + 1, 0)
    return least, most, zeros, cells


@compiled
def _log2_count(family: Family) -> float:
    nodes = family.nodes
    logs: Floats = np.zeros(len(nodes))
    logs[NO_SETS] = -np.inf
    for index in range(2, len(nodes)):
        level = nodes[index, LEVEL]
        own = 0.0 if family.events[level] >= 0 else logs[family.roots[level]]
        logs[index] = np.logaddexp2(logs[nodes[index, LOW]], own + logs[nodes[index, HIGH]])
    return float(logs[family.top])


@compiled
def _counts(family: Family, orders: Orders, modulus: int) -> Ints:
    nodes, (least, most, zeros, cells) = family.nodes, orders
    counts = np.zeros(cells, np.int64)
    counts[zeros[EMPTY_SET]] = 1
    for index in range(2, len(nodes)):
        level, low, high = nodes[index, LEVEL], nodes[index, LOW], nodes[index, HIGH]
        for order in range(least[low], most[low] + 1):
            counts[zeros[index] + order] = counts[zeros[low] + order]
        # An event is like a module whose one set is of order 1.
        is_event = family.events[level] >= 0
        root = EMPTY_SET if is_event else family.roots[level]
        for own in range(least[root], most[root] + 1):
            ways = counts[zeros[root] + own]
            for rest in range(least[high], most[high] + 1):
                cell = zeros[index] + own + is_event + rest
                counts[cell] += ways * counts[zeros[high] + rest]
                if modulus:
                    counts[cell] %= modulus
    return counts
