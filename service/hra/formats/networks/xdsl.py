"""GeNIe's XDSL."""

import re
from typing import Any

from lxml import etree

from hra.core import limits
from hra.core.graph import inputs_first
from hra.core.wording import quote, quote_all
from hra.formats import safe_xml
from hra.formats.document import Document, numbers
from hra.formats.identifiers import identifiers
from hra.formats.networks import drafts, labels
from hra.formats.networks.drafts import Draft
from hra.formats.reading import Reading
from hra.formats.safe_xml import Element, add_text, as_text
from hra.network.plain import PlainNode

_PARTS = {
    "cpt": ("probabilities",),
    "deterministic": ("resultingstates",),
    "noisymax": ("strengths", "parameters"),
}
_AGRUMS_COMMENT = re.compile(r"<!--\s*+This network was created (?:by|in) (?:py)?agrum", re.I)


def read(document: Document) -> Reading:
    root = safe_xml.parse(document)
    if root.tag != "smile":
        document.unsupported(root.sourceline, f"In XDSL, the root {quote(str(root.tag))}")
        document.raise_errors()
    for section in root:
        if section.tag == "cases":
            _pass_over_cases(section, document)
        elif section.tag not in ("nodes", "extensions", "properties"):
            document.unsupported(section.sourceline, f"The section <{section.tag!s}>")
    elements = root.findall("nodes/*")
    nodes = [_node(element, document) for element in elements]
    known = drafts.by_id(nodes, document, int)
    _check_writer(root, nodes, document)
    document.raise_errors()

    room = limits.FILE_CELLS
    for element, node in zip(elements, nodes, strict=True):
        try:
            room -= _take_definition(element, node, known, room)
        except ValueError as fault:
            document.error(node.table_place, "invalid_value", f"Node {quote(node.id)}: {fault}")
    for layout in root.iterfind("extensions/genie//node"):
        if (name := layout.findtext("name")) and (named := known.get(layout.get("id", ""))):
            named.fields["name"] = name
    return drafts.reading(nodes, document, int)


def _pass_over_cases(section: Element, document: Document) -> None:
    if names := [case.get("name", "") for case in section]:
        message = (
            f"The saved cases were not applied: {quote_all(names)}. "
            'To apply one, give its findings as "evidence" in the options.'
        )
        document.warn(section.sourceline, "passed_over", message)


def _check_writer(root: Element, nodes: list[Draft], document: Document) -> None:
    """aGrUM lists parents in the reverse of its tables' order. It signs a file in two places."""
    at_risk = next((node for node in nodes if len(node.parents) > 1), None)
    app = "".join(genie.get("app", "") for genie in root.iterfind("extensions/genie")).lower()
    prologue = document.text[: document.text.find("<nodes")]
    if at_risk is None or not ("agrum" in app or _AGRUMS_COMMENT.search(prologue)):
        return
    fault = (
        "aGrUM (pyAgrum), which scrambles the table of a node with several parents, "
        f"such as {quote(at_risk.id)}."
    )
    if app.startswith("genie") and "agrum" not in app:
        message = f"This is read as GeNIe shows it, but began in {fault} Check those tables."
        document.warn(at_risk.place, "written_by_agrum", message)
    else:
        message = f"This XDSL was written by {fault} Save the network from pyAgrum as BIF instead."
        document.error(at_risk.place, "unsupported", message)


def _node(element: Element, document: Document) -> Draft:
    node = Draft(element.get("id", ""), element.sourceline or 1)
    kind = str(element.tag)
    if kind not in _PARTS or element.get("dynamic"):
        kind = kind if kind not in _PARTS else "dynamic"
        document.unsupported(node.place, f"The {kind} node {quote(node.id)}")
        return node
    for part in element:
        if part.tag not in ("state", "property", "parents", *_PARTS[kind]):
            document.unsupported(part.sourceline, f"<{part.tag!s}> in node {quote(node.id)}")
        elif part.tag not in ("state", "property") and part is not element.find(part.tag):
            message = f"Node {quote(node.id)} has a second <{part.tag!s}>."
            document.error(part.sourceline, "duplicate_key", message)
        elif part.tag == _PARTS[kind][-1]:
            node.table_place = part.sourceline
    node.states = [state.get("id", "") for state in element.iterfind("state")]
    node.parents = _words(element, "parents")
    node.label = element.findtext(f"property[@id='{labels.PROPERTY}']")
    if len(faults := element.findall("state[@fault='true']")) == 1:
        node.fields["adverse"] = faults[0].get("id")
    return node


def _take_definition(element: Element, node: Draft, known: dict[str, Draft], room: int) -> int:
    """Give the node its probabilities, and return how many cells had to be made for them."""
    if node.table_place is None:
        return 0
    if element.tag == "cpt":
        node.set_table(numbers(element.findtext("probabilities", "")))
        return 0
    if element.tag == "noisymax":
        node.fields["noisy_max" if node.parents else "probabilities"] = _noisy_max(
            element, node, known
        )
        return 0
    outcomes = _words(element, "resultingstates")
    if strangers := sorted(set(outcomes) - set(node.states)):
        raise ValueError(f"the resulting state {quote(strangers[0])} is not one of its states.")
    if (cells := len(outcomes) * len(node.states)) > room:
        raise ValueError(f"it takes the file's tables past {limits.FILE_CELLS:,} cells.")
    node.fields["table"] = [
        [float(state == outcome) for state in node.states] for outcome in outcomes
    ]
    return cells


def _noisy_max(element: Element, node: Draft, known: dict[str, Draft]) -> Any:
    """Each parent lists its states from the strongest, with a distribution each. Then the leak."""
    if strangers := [parent for parent in node.parents if parent not in known]:
        raise ValueError(f"the parent {quote(strangers[0])} is not a node.")
    strengths, cells = _words(element, "strengths"), numbers(element.findtext("parameters", ""))
    width, count = len(node.states), sum(len(known[parent].states) for parent in node.parents)
    if not width or len(strengths) != count or len(cells) != (count + 1) * width:
        raise ValueError(f"it needs {count} strengths and {(count + 1) * width} parameters.")
    columns = (cells[start : start + width] for start in range(0, len(cells), width))
    links = {}
    for parent in node.parents:
        states = {str(index): state for index, state in enumerate(known[parent].states)}
        order, strengths = strengths[: len(states)], strengths[len(states) :]
        if set(order) != set(states):
            raise ValueError(f"the strengths of {quote(parent)} must list each of its states once.")
        links[parent] = {states[index]: next(columns) for index in order}
        if order and any(links[parent][states[order[-1]]][:-1]):
            raise ValueError(f"the weakest state of {quote(parent)} must have no effect.")
    leak = next(columns)
    return {"links": links, "leak": leak, "absent": node.states[-1]} if links else leak


def _words(element: Element, tag: str) -> list[str]:
    return (element.findtext(tag) or "").split()


def write(nodes: list[PlainNode], notes: dict[str, str], remarks: list[str]) -> str:
    ids = identifiers(node.id for node in nodes)
    root = etree.Element("smile", version="1.0", id="hra", numsamples="10000")
    listing = etree.SubElement(root, "nodes")
    layout = etree.SubElement(
        etree.SubElement(root, "extensions"), "genie", version="1.0", app="hra", name="hra"
    )
    add_text(layout, "comment", " ".join(remarks))
    for node, column, row in _in_layers(nodes):
        states = identifiers(node.states)
        cpt = etree.SubElement(listing, "cpt", id=ids[node.id])
        for state in states.values():
            etree.SubElement(cpt, "state", id=state)
        if node.parents:
            add_text(cpt, "parents", " ".join(ids[parent] for parent in node.parents))
        add_text(cpt, "probabilities", " ".join(map(repr, node.table.ravel().tolist())))
        if label := labels.encode(node, ids[node.id], states, notes.get(node.id)):
            add_text(cpt, "property", label).set("id", labels.PROPERTY)

        shape = etree.SubElement(layout, "node", id=ids[node.id])
        add_text(shape, "name", node.name or node.id)
        etree.SubElement(shape, "interior", color="e5f6f7")
        etree.SubElement(shape, "outline", color="000080")
        etree.SubElement(shape, "font", color="000000", name="Arial", size="8")
        left, top = 30 + 150 * column, 30 + 110 * row
        add_text(shape, "position", f"{left} {top} {left + 120} {top + 50}")
    return as_text(root)


def _in_layers(nodes: list[PlainNode]) -> list[tuple[PlainNode, int, int]]:
    """Each node with a column and a row to draw it in, parents first, as GeNIe requires."""
    positions = {node.id: number for number, node in enumerate(nodes)}
    parents = [[positions[parent] for parent in node.parents] for node in nodes]
    rows: dict[int, int] = {}
    widths: dict[int, int] = {}
    placed = []
    for number in inputs_first(parents, range(len(nodes))):
        row = rows[number] = 1 + max((rows[parent] for parent in parents[number]), default=-1)
        widths[row] = widths.get(row, 0) + 1
        placed.append((nodes[number], widths[row] - 1, row))
    return placed
