"""A quick way through a BIF file in the usual machine-written layout.

It reads a whole file or declines. Whatever it declines, faults included, goes to the full reader.
"""

import re
from functools import partial
from itertools import product
from math import prod

import orjson

from hra.formats.networks.drafts import Draft

_NAME = r"""[^\s,|{}()\[\];"*]++"""
_NAMES = rf"{_NAME}(?:, {_NAME})*+"
_HEADER = re.compile(rf"network {_NAME} {{\s*+}}")
_VARIABLE = re.compile(
    rf"\s*+variable ({_NAME}) {{\s*+type discrete \[ (\d+) \] {{ ({_NAMES}) }};\s*+}}"
)
_BLOCK = re.compile(rf"\s*+probability \( ({_NAME})(?: \| ({_NAMES}))? \) {{\s*+(table\s)?")


def read(text: str) -> list[Draft] | None:
    if "//" in text or not (header := _HEADER.match(text)):
        return None
    nodes: dict[str, Draft] = {}
    position = header.end()
    while found := _VARIABLE.match(text, position):
        node = Draft(found[1], found.start(1), found[3].split(", "))
        if nodes.setdefault(node.id, node) is not node or str(len(node.states)) != found[2]:
            return None
        position = found.end()
    try:
        while found := _BLOCK.match(text, position):
            position = text.index("}", found.end()) + 1
            _fill(nodes[found[1]], nodes, found, text[found.end() : position - 1])
    except (KeyError, ValueError):
        return None
    return None if text[position:].strip() else list(nodes.values())


def _fill(node: Draft, nodes: dict[str, Draft], heading: re.Match[str], body: str) -> None:
    """Raises KeyError or ValueError at anything out of the ordinary."""
    node.parents = heading[2].split(", ") if heading[2] else []
    states = [nodes[parent].states for parent in node.parents]
    before, *parts = (("()" if heading[3] else "") + body).replace(")", "(").split("(")
    labels, numbers = parts[::2], parts[1::2]
    # With brackets around them the rows are JSON, whose parser is the quickest that reads numbers.
    *rows, _ = orjson.loads("[[" + "[".join(numbers).replace(";", "],") + "0]")
    if (
        "[" in body
        or not body.rstrip().endswith(";")
        or body.count("(") != body.count(")")
        or before
        or node.table_place
        or not len(labels) == len(rows) == prod(map(len, states))
    ):
        raise ValueError
    by_label = dict(zip(labels, rows, strict=True))
    ordered = [*map(", ".join, product(*states))]
    node.fields["table"] = [*map(by_label.pop, ordered)]
    node.table_place = heading.start(1)
    if node.parents:
        node.place_of_row = partial(_place_of_row, heading, ordered)


def _place_of_row(heading: re.Match[str], labels: list[str], row: int) -> int:
    return max(heading.string.find(f"({labels[row]})", heading.end()), heading.start(1))
