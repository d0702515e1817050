"""Directed graphs, given as the inputs of each vertex."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from hra.core.findings import Findings
from hra.core.wording import quote

_LONGEST_CYCLE_SHOWN = 30


def check_acyclic(
    inputs: Mapping[str, Sequence[str]],
    positions: Mapping[str, int],
    findings: Findings,
    field: str,
) -> None:
    """Report a cycle, if there is one, at `field` of its first vertex in the list."""
    if cycle := _a_cycle(inputs):
        shown = [quote(name) for name in cycle[:_LONGEST_CYCLE_SHOWN]]
        if len(cycle) > len(shown):
            shown.append(f"… ({len(cycle) - 1:,} in all)")
        first = min(positions[name] for name in cycle)
        findings.at(first, field).error("cycle", f"These form a cycle: {' → '.join(shown)}.")


def _a_cycle(inputs: Mapping[str, Sequence[str]]) -> list[str]:
    """The vertices of a cycle, each leading to the next, with the first again at the end."""
    unvisited = dict(inputs)
    path: dict[str | None, Iterator[str]] = {None: iter(inputs)}
    while path:
        for vertex in next(reversed(path.values())):
            if vertex in unvisited:
                path[vertex] = iter(unvisited.pop(vertex))
                break
            if vertex in path:
                trail = [step for step in path if step is not None]
                return [vertex, *reversed(trail[trail.index(vertex) :])]
        else:
            path.popitem()
    return []


def ancestry(inputs: Sequence[Sequence[int]], vertices: Iterable[int]) -> set[int]:
    """The vertices, and everything that leads to them."""
    found = set(vertices)
    pending = list(found)
    while pending:
        for vertex in inputs[pending.pop()]:
            if vertex not in found:
                found.add(vertex)
                pending.append(vertex)
    return found


def inputs_first(inputs: Sequence[Sequence[int]], tops: Iterable[int]) -> list[int]:
    """The tops' ancestry in an acyclic graph, depth first, each vertex after its inputs."""
    order: list[int] = []
    seen: set[int] = set()
    path = [(-1, iter(tops))]
    while path:
        for vertex in path[-1][1]:
            if vertex not in seen:
                seen.add(vertex)
                path.append((vertex, iter(inputs[vertex])))
                break
        else:
            order.append(path.pop()[0])
    return order[:-1]
