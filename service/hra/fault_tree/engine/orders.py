"""Variable orders. A diagram's size depends on the order, and no order is best for every tree."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain

from hra.core.graph import inputs_first
from hra.fault_tree.engine.simplification import Simplified


@dataclass(frozen=True)
class Order:
    """Each module's variables are a block of levels, and come after the module's own level."""

    vertices: list[int]
    """By level."""
    owners: list[int]
    """By level: the level of the module that the variable is in, or -1 outside any."""


def rivals(
    graph: Simplified, below: list[list[int]], reached: list[int]
) -> list[Callable[[], Order]]:
    """Depth-first orders that differ in which input they visit first. Each is made on demand."""
    users = Counter(chain.from_iterable(below[vertex] for vertex in reached))
    leaves = [1] * len(below)
    for vertex in reached:
        if below[vertex] and vertex not in graph.modules:
            leaves[vertex] = sum([leaves[each] for each in below[vertex]])

    def shared_and_large_first() -> Order:
        return _depth_first(graph, below, lambda vertex: (-users[vertex], -leaves[vertex]))

    def small_first() -> Order:
        return _depth_first(graph, below, lambda vertex: (leaves[vertex], -users[vertex]))

    def large_first() -> Order:
        return _depth_first(graph, below, lambda vertex: (-leaves[vertex], -users[vertex]))

    return [shared_and_large_first, small_first, large_first]


def _depth_first(
    graph: Simplified, below: list[list[int]], priority: Callable[[int], tuple[int, int]]
) -> Order:
    inside = [
        sorted(some, key=priority) if some and v not in graph.modules else []
        for v, some in enumerate(below)
    ]
    order = Order([], [])
    blocks = [(graph.root, -1)]
    for module, owner in blocks:
        for vertex in inputs_first(inside, sorted(below[module], key=priority)):
            if vertex and not inside[vertex]:
                if vertex in graph.modules:
                    blocks.append((vertex, len(order.vertices)))
                order.vertices.append(vertex)
                order.owners.append(owner)
    return order
