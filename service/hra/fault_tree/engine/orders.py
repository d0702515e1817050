"""Variable orders. A diagram's size depends on the order, and no order is best for every tree."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import NamedTuple

from hra.core.graph import inputs_first
from hra.fault_tree.engine.simplification import Simplified

# Most trees are done before a second order is worth making, and few need the last.
_SECOND_AFTER, _LAST_AFTER = 1, 4_000_000


@dataclass(frozen=True)
class Order:
    """Each module's variables are a block of levels, and come after the module's own level."""

    vertices: list[int]
    """By level."""
    owners: list[int]
    """By level: the level of the module that the variable is in, or -1 outside any."""


class Rival(NamedTuple):
    enters_after: float
    """So many steps."""
    order: Callable[[], Order]


def depth_first(graph: Simplified) -> list[Rival]:
    """Orders that differ in which input they visit first."""
    below = graph.below
    users = Counter(chain.from_iterable(below[vertex] for vertex in graph.reached))
    leaves = [1] * len(below)
    for vertex in graph.reached:
        if below[vertex] and vertex not in graph.modules:
            leaves[vertex] = sum([leaves[each] for each in below[vertex]])
    return [
        Rival(0, partial(_walked, graph, lambda v: (-users[v], -leaves[v]))),
        Rival(_SECOND_AFTER, partial(_walked, graph, lambda v: (leaves[v], -users[v]))),
        Rival(_LAST_AFTER, partial(_walked, graph, lambda v: (-leaves[v], -users[v]))),
    ]


def by_place(graph: Simplified, places: Mapping[int, int], direction: int) -> Order:
    """Within each module, by some given places: rising for 1, and falling for -1."""
    return _walked(graph, None, lambda vertex: direction * places.get(vertex, 0))


def _walked(
    graph: Simplified,
    first: Callable[[int], tuple[int, int]] | None,
    place: Callable[[int], int] | None = None,
) -> Order:
    below = graph.below
    inside = [
        sorted(some, key=first) if some and v not in graph.modules else []
        for v, some in enumerate(below)
    ]
    order = Order([], [])
    blocks = [(graph.root, -1)]
    for module, owner in blocks:
        met = inputs_first(inside, sorted(below[module], key=first))
        variables = [vertex for vertex in met if vertex and not inside[vertex]]
        for vertex in sorted(variables, key=place) if place else variables:
            if vertex in graph.modules:
                blocks.append((vertex, len(order.vertices)))
            order.vertices.append(vertex)
            order.owners.append(owner)
    return order
