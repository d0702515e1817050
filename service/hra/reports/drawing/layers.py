"""Lays a small acyclic graph out in layers (Sugiyama, Tagawa and Toda, 1981).

Every arc runs to a later layer, and has a *bend* in each layer that it passes. Nodes and bends are
both vertices, numbered with the nodes first. Each layer is put in an order with few crossings, and
each vertex is then moved as near to its neighbours as that order allows.
"""

from bisect import bisect, insort
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import fmean

from hra.core.graph import inputs_first

Arc = tuple[int, int]
Links = list[list[int]]

_SWEEPS = 6
_BEND_BREADTH = 5


@dataclass(frozen=True)
class Layout:
    layers: list[int]
    """Each vertex's layer."""
    places: list[float]
    """Where the middle of each vertex lies along its layer, from 0 to `breadth`."""
    routes: list[list[int]]
    """For each arc, the vertices from its tail to its head."""
    breadth: float


def lay_out(nodes: int, arcs: Sequence[Arc], node_breadth: float, most_abreast: int) -> Layout:
    layers, routes = _layers(nodes, arcs, most_abreast), []
    for tail, head in arcs:
        passed = range(layers[tail] + 1, layers[head])
        routes.append([tail, *range(len(layers), len(layers) + len(passed)), head])
        layers += passed
    before, after = _links(len(layers), [step for route in routes for step in pairwise(route)])
    breadths = [node_breadth] * nodes + [_BEND_BREADTH] * (len(layers) - nodes)
    places = _places(_ordered(layers, before, after), before, after, breadths)
    least = min(place - each / 2 for place, each in zip(places, breadths, strict=True))
    most = max(place + each / 2 for place, each in zip(places, breadths, strict=True))
    return Layout(layers, [place - least for place in places], routes, most - least)


def _links(vertices: int, arcs: Sequence[Arc]) -> tuple[Links, Links]:
    before: Links = [[] for _ in range(vertices)]
    after: Links = [[] for _ in range(vertices)]
    for tail, head in arcs:
        before[head].append(tail)
        after[tail].append(head)
    return before, after


def _layers(nodes: int, arcs: Sequence[Arc], most_abreast: int) -> list[int]:
    """Each node goes as late as there is room, and then earlier where that shortens the arcs."""
    parents, children = _links(nodes, arcs)
    order, layers, sizes = inputs_first(parents, range(nodes)), [0] * nodes, Counter[int]()
    for node in reversed(order):
        layers[node] = min((layers[child] - 1 for child in children[node]), default=0)
        while sizes[layers[node]] >= most_abreast:
            layers[node] -= 1
        sizes[layers[node]] += 1
    for node in order:
        if len(parents[node]) > len(children[node]):
            sizes[layers[node]] -= 1
            layers[node] = max(layers[parent] for parent in parents[node]) + 1
            while sizes[layers[node]] >= most_abreast:
                layers[node] += 1
            sizes[layers[node]] += 1
    used = sorted(set(layers))
    return [used.index(layer) for layer in layers]


def _ordered(layers: list[int], before: Links, after: Links) -> Links:
    """The best order met while sorting each layer by its neighbours' mean position, to and fro."""
    rows: Links = [[] for _ in range(max(layers) + 1)]
    for vertex in inputs_first(before, (v for v, heads in enumerate(after) if not heads)):
        rows[layers[vertex]].append(vertex)
    positions = {vertex: (n + 0.5) / len(row) for row in rows for n, vertex in enumerate(row)}
    tried = [[row.copy() for row in rows]]
    for links, sweep in [(before, rows), (after, rows[::-1])] * _SWEEPS:
        for row in sweep:
            row.sort(key=lambda vertex: fmean([positions[v] for v in links[vertex] or [vertex]]))
            positions |= {vertex: (n + 0.5) / len(row) for n, vertex in enumerate(row)}
        tried.append([row.copy() for row in rows])
    return min(tried, key=lambda order: _crossings(order, after))


def _crossings(rows: Links, after: Links) -> int:
    count = 0
    for row, following in pairwise(rows):
        positions, ends = {vertex: n for n, vertex in enumerate(following)}, list[int]()
        for vertex in row:
            for end in sorted(positions[head] for head in after[vertex]):
                count += len(ends) - bisect(ends, end)
                insort(ends, end)
    return count


def _places(rows: Links, before: Links, after: Links, breadths: list[float]) -> list[float]:
    places = [0.0] * len(breadths)
    for row in (rows + rows[::-1]) * _SWEEPS:
        wanted = [fmean([places[v] for v in before[each] + after[each]] or [0]) for each in row]
        for vertex, place in zip(row, _apart(wanted, [breadths[v] for v in row]), strict=True):
            places[vertex] = place
    return places


def _apart(wanted: list[float], breadths: list[float]) -> list[float]:
    """The nearest places that keep the order and do not overlap, by pooling those that would."""
    offsets = [end - each / 2 for end, each in zip(accumulate(breadths), breadths, strict=True)]
    pools: list[tuple[float, int]] = []
    for place, offset in zip(wanted, offsets, strict=True):
        total, count = place - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            more, others = pools.pop()
            total, count = total + more, count + others
        pools.append((total, count))
    shifts = [total / count for total, count in pools for _ in range(count)]
    return [shift + offset for shift, offset in zip(shifts, offsets, strict=True)]
