"""The order in which variables are summed out, which decides the cost of inference."""

from collections.abc import Callable, Iterable, Sequence
from heapq import heapify, heappop, heappush
from math import inf, prod

from hra.inference.tables import Scope

Graph = dict[int, set[int]]
Score = Callable[[int, Graph, Sequence[int]], tuple[float, float]]

# With two or more states each, this many neighbours are past any limit. Not scoring such a
# variable keeps a hub with thousands of children from taking quadratic time.
_MOST_NEIGHBOURS = 40
_NOT_YET = (inf, inf)
# Another search takes about as long as propagating this many cells for each variable.
_CELLS_WORTH_A_SEARCH = 3_000


def best_order(
    scopes: Sequence[Scope], sizes: Sequence[int], ceiling: float
) -> tuple[list[int], float] | None:
    """The cheapest order found and the cells of its cliques, or None if all pass the ceiling."""
    best = None
    for score in (_weight, _fill, _weighted_fill):
        best = _greedy(_graph(scopes), sizes, score, best[1] if best else ceiling) or best
        if best and best[1] <= _CELLS_WORTH_A_SEARCH * len(best[0]):
            break
    return best


def _graph(scopes: Iterable[Scope]) -> Graph:
    graph: Graph = {}
    for scope in scopes:
        for variable in scope:
            graph.setdefault(variable, set()).update(scope)
    for variable, neighbours in graph.items():
        neighbours.remove(variable)
    return graph


def _greedy(
    graph: Graph, sizes: Sequence[int], score: Score, ceiling: float
) -> tuple[list[int], float] | None:
    """Each time, take the variable of least score and join up its neighbours."""
    scores = {variable: score(variable, graph, sizes) for variable in graph}
    queue = [(value, variable) for variable, value in scores.items()]
    heapify(queue)
    order, cells = [], 0.0
    while graph:
        value, variable = heappop(queue)
        if scores.get(variable) is not value:
            continue
        cells += value[1]
        if cells > ceiling:
            return None
        order.append(variable)
        del scores[variable]
        for changed in _eliminate(graph, variable, fill_matters=score is not _weight):
            scores[changed] = value = score(changed, graph, sizes)
            heappush(queue, (value, changed))
    return order, cells


def _eliminate(graph: Graph, variable: int, *, fill_matters: bool) -> set[int]:
    """Remove a variable, and return those whose score may have changed."""
    neighbours = graph.pop(variable)
    changed = set(neighbours)
    for one in neighbours:
        around = graph[one]
        around.remove(variable)
        if fill_matters:
            for other in neighbours - around:
                if other > one:
                    changed |= around & graph[other]
        around |= neighbours
        around.remove(one)
    return changed


# Each score is (what to minimise, the cells of the clique that eliminating the variable makes).


def _weight(variable: int, graph: Graph, sizes: Sequence[int]) -> tuple[float, float]:
    neighbours = graph[variable]
    if len(neighbours) > _MOST_NEIGHBOURS:
        return _NOT_YET
    message = prod([sizes[one] for one in neighbours])
    return message, message * sizes[variable]


def _fill(variable: int, graph: Graph, sizes: Sequence[int]) -> tuple[float, float]:
    """The number of edges that would be added."""
    _, cells = _weight(variable, graph, sizes)
    if cells == inf:
        return _NOT_YET
    neighbours = graph[variable]
    return sum([len(neighbours - graph[one]) - 1 for one in neighbours]), cells


def _weighted_fill(variable: int, graph: Graph, sizes: Sequence[int]) -> tuple[float, float]:
    """The same, with each edge counted by the states of its ends."""
    _, cells = _weight(variable, graph, sizes)
    if cells == inf:
        return _NOT_YET
    neighbours = graph[variable]
    return sum(
        [sizes[a] * sizes[b] for a in neighbours for b in neighbours - graph[a] if a < b]
    ), cells
