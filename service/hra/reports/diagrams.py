"""Fault trees and networks as SVG. Graphviz places the boxes, and templates draw them."""

import re
import textwrap
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from hra.fault_tree.tree import Gate, Tree
from hra.reports.content import Figure, label, leading, shortened
from hra.reports.page import render

# So many leaves fit across a page at a readable size.
_MOST_LEAVES, _MOST_LEVELS, _MOST_PARTS, _MOST_NODES = 8, 5, 8, 30
_SYMBOLS = {"nand": "and", "nor": "or", "atleast": "or"}


@dataclass
class _Box:
    lines: list[str]
    symbol: str = ""
    mark: str = ""
    negated: bool = False
    is_dominant: bool = False
    is_observed: bool = False
    x: float = 0
    y: float = 0


def _wrapped(text: str, width: int, lines: int) -> list[str]:
    if any(unicodedata.east_asian_width(character) == "W" for character in text[:100]):
        width = width * 3 // 5
    # A word that is too long for a box is hyphenated.
    text = re.sub(rf"[^\W\d]{{{width - 2}}}(?=[a-z]{{3}})", r"\g<0>- ", shortened(text, 100))
    return textwrap.wrap(text, width, max_lines=lines, placeholder="…")


def _lay_out(
    boxes: Sequence[_Box], edges: Sequence[tuple[int, int]], size: tuple[int, int], **style: Any
) -> tuple[dict[str, float], list[str]]:
    """Set each box's centre, and return the drawing's size and each edge's curve."""
    import pygraphviz

    graph = pygraphviz.AGraph(directed=True, **style)
    graph.node_attr.update(
        shape="box", label="", fixedsize=True, width=size[0] / 72, height=size[1] / 72
    )
    graph.add_nodes_from(range(len(boxes)))
    graph.add_edges_from(edges)
    graph.layout("dot")
    *_, width, height = map(float, graph.graph_attr["bb"].split(","))

    def point(text: str) -> tuple[float, float]:
        x, y = map(float, text.split(","))
        return round(x + 3, 1), round(height - y + 3, 1)

    for number, box in enumerate(boxes):
        box.x, box.y = point(graph.get_node(number).attr["pos"])
    curves = []
    for edge in edges:
        _, start, *rest = graph.get_edge(*edge).attr["pos"].split()
        curves.append(
            "M{} {}C".format(*point(start)) + " ".join("{} {}".format(*point(p)) for p in rest)
        )
    return {"width": width + 6, "height": height + 6}, curves


@dataclass
class _Part:
    """A gate, with those of its inputs that are still to be drawn."""

    gate: Gate
    inputs: list[str]


class _TreeParts:
    """Cuts a tree into parts that fit a page, joined by numbered transfer triangles."""

    def __init__(self, tree: Tree, probabilities: Mapping[str, float]) -> None:
        self._gates, self._events = {g.id: g for g in tree.gates}, {e.id: e for e in tree.events}
        self._probabilities = probabilities
        self.parts = [_Part(gate, gate.inputs)] if (gate := self._gates.get(tree.top)) else []
        self._numbers = {tree.top: 1}
        self.drawn: set[str] = set()

    def draw(self, part: _Part) -> str:
        boxes, edges, leaves = [self._gate_box(part.gate)], [], min(len(part.inputs), _MOST_LEAVES)
        opened = [(0, part, 1)]
        for parent, (gate, inputs), level in ((n, (p.gate, p.inputs), d) for n, p, d in opened):
            self.drawn.add(gate.id)
            shown = inputs if len(inputs) <= _MOST_LEAVES else inputs[: _MOST_LEAVES - 1]
            for name in shown:
                edges.append((parent, len(boxes)))
                below = self._gates.get(name)
                fits = (
                    below
                    and name not in self._numbers
                    and leaves + len(below.inputs) <= _MOST_LEAVES + 1
                )
                if below and fits and level < _MOST_LEVELS:
                    leaves += len(below.inputs) - 1
                    opened.append((len(boxes), _Part(below, below.inputs), level + 1))
                    boxes.append(self._gate_box(below))
                else:
                    boxes.append(self._transfer_box(below) if below else self._event_box(name))
            if rest := inputs[len(shown) :]:
                self.parts.append(_Part(gate, rest))
                edges.append((parent, len(boxes)))
                boxes.append(
                    _Box([f"{len(rest):,} more", "inputs"], "transfer", str(len(self.parts)))
                )
        size, _ = _lay_out(boxes, edges, (60, 80), ordering="out", nodesep=0.05, ranksep=0.25)
        return render(
            "tree.svg", boxes=boxes, edges=[(boxes[a], boxes[b]) for a, b in edges], **size
        )

    def _gate_box(self, gate: Gate) -> _Box:
        mark = f"≥{gate.min}" if gate.min else ""
        return _Box(
            _wrapped(label(gate), 13, 5),
            _SYMBOLS.get(gate.type, gate.type),
            mark,
            gate.type[0] == "n",
        )

    def _transfer_box(self, gate: Gate) -> _Box:
        if gate.id not in self._numbers:
            self.parts.append(_Part(gate, gate.inputs))
            self._numbers[gate.id] = len(self.parts)
        return _Box(_wrapped(label(gate), 13, 5), "transfer", str(self._numbers[gate.id]))

    def _event_box(self, name: str) -> _Box:
        event = self._events[name]
        value = (
            f"{self._probabilities[name]:.2g}" if event.state is None else str(event.state).lower()
        )
        return _Box(
            [*_wrapped(label(event), 13, 4), value], "event" if event.state is None else "house"
        )


def fault_tree(tree: Tree, probabilities: Mapping[str, float]) -> list[Figure]:
    cut, svgs = _TreeParts(tree, probabilities), list[str]()
    while len(svgs) < min(len(cut.parts), _MOST_PARTS):
        svgs.append(cut.draw(cut.parts[len(svgs)]))
    key = (
        "A flat-bottomed gate is AND, a curved one OR, a circle a basic event, "
        "and a triangle leads to that part."
    )
    captions = [key, *[""] * (len(svgs) - 1)]
    if len(svgs) < len(cut.parts):
        captions[-1] += (
            f" Only the leading {len(svgs)} parts are shown, "
            f"with {len(cut.drawn):,} of {len(tree.gates):,} gates."
        )
    return [
        Figure(
            f"The fault tree, part {number}" if len(cut.parts) > 1 else "The fault tree",
            svg,
            caption,
        )
        for number, (svg, caption) in enumerate(zip(svgs, captions, strict=False), 1)
    ]


def network(
    parents: Mapping[str, Sequence[str]],
    by_interest: Sequence[str],
    notes: Mapping[str, str],
    path: Sequence[str],
    observed: Collection[str],
) -> Figure:
    shown = set(list(dict.fromkeys([*path[::-1], *by_interest, *parents]))[:_MOST_NODES])
    numbers = {
        name: number for number, name in enumerate(name for name in parents if name in shown)
    }
    boxes = [
        _Box([*_wrapped(n, 18, 2), notes[n]], is_dominant=n in path, is_observed=n in observed)
        for n in numbers
    ]
    arcs = [(parent, child) for child in numbers for parent in parents[child] if parent in shown]
    edges = [(numbers[parent], numbers[child]) for parent, child in arcs]
    size, curves = _lay_out(boxes, edges, (88, 36), rankdir="LR", nodesep=0.12, ranksep=0.45)
    if size["width"] > 700:
        size, curves = _lay_out(boxes, edges, (88, 36), nodesep=0.1, ranksep=0.35)
    dominant = set(pairwise(path))
    svg = render(
        "network.svg",
        boxes=boxes,
        curves=[(c, arc in dominant) for c, arc in zip(curves, arcs, strict=True)],
        **size,
    )
    caption = (
        "Each node shows the chance of its ranked state, before and after. "
        "Observed nodes are shaded."
    )
    caption += " The dominant path is bold." * bool(dominant) + leading(
        len(shown), len(parents), "nodes"
    )
    return Figure("The network", svg, caption)
