"""From a fault tree to an Open-PSA file, in the subset that SCRAM reads too."""

from math import exp
from urllib.parse import quote

from lxml import etree

from hra.fault_tree.tree import Classified, Event, Gate, Tree
from hra.formats.identifiers import identifiers
from hra.formats.safe_xml import Element, add_text, as_text
from hra.formats.trees.open_psa.attributes import ORIGINAL_ID, TOP
from hra.formats.trees.open_psa.grammar import ROOT
from hra.sensitivity.uncertainty import log_deviation


def write(tree: Tree, probabilities: list[float], remarks: list[str]) -> str:
    names = identifiers(thing.id for thing in (*tree.gates, *tree.events))
    levels = {category.id: category.level for category in tree.hfacs_categories}

    def define(parent: Element, kind: str, thing: Classified) -> Element:
        element = etree.SubElement(parent, f"define-{kind}", name=names[thing.id])
        if thing.name and thing.name.strip():
            add_text(element, "label", thing.name)
        attributes = {
            ORIGINAL_ID: thing.id if thing.id != names[thing.id] else None,
            "hfacs": thing.hfacs,
            "hfacs-level": levels.get(thing.hfacs or ""),
            TOP: "true" if thing.id == tree.top else None,
        }
        if given := {name: value for name, value in attributes.items() if value}:
            holder = etree.SubElement(element, "attributes")
            for name, value in given.items():
                etree.SubElement(holder, "attribute", name=name, value=quote(value, safe=""))
        return element

    root = etree.Element(ROOT)
    root.append(etree.Comment(f" {' '.join(remarks)} "))
    fault_tree = etree.SubElement(root, "define-fault-tree", name="hra")
    for gate in tree.gates:
        define(fault_tree, "gate", gate).append(_formula(gate, names))
    data = etree.SubElement(root, "model-data")
    for event, probability in zip(tree.events, probabilities, strict=True):
        if event.state is not None:
            etree.SubElement(
                define(data, "house-event", event), "constant", value=str(event.state).lower()
            )
        else:
            define(data, "basic-event", event).append(
                _expression(event, probability, tree.mission_time)
            )
    return as_text(root)


def _expression(event: Event, probability: float, mission_time: float | None) -> Element:
    def number(value: float | None) -> Element:
        return etree.Element("float", value=repr(value))

    if event.beta is not None:
        return _connective("beta-deviate", [number(event.beta.alpha), number(event.beta.beta)])
    given = number(mean := probability if event.rate is None else event.rate)
    if mean and (event.error_factor or 1) > 1:
        given = _connective("lognormal-deviate", [given, number(event.error_factor), number(0.95)])
        sigma = log_deviation(event.error_factor or 1)
        # SCRAM refuses a probability that passes 1 within three deviations. We cap our draws too.
        if event.rate is None and mean * exp(3 * sigma) > 1:
            given = _connective("min", [given, number(1.0)])
    return (
        given if event.rate is None else _connective("exponential", [given, number(mission_time)])
    )


def _formula(gate: Gate, names: dict[str, str]) -> Element:
    """SCRAM refuses a connective that a simpler one could stand for, and an xor of over two."""
    inputs = [etree.Element("event", name=names[name]) for name in dict.fromkeys(gate.inputs)]
    if len(inputs) == 1:
        return _connective("not", inputs) if gate.type in ("not", "nand", "nor") else inputs[0]
    if gate.type == "xor":
        return _parity(inputs)
    if gate.min in (1, len(inputs)):
        return _connective("or" if gate.min == 1 else "and", inputs)
    formula = _connective(gate.type, inputs)
    if gate.min is not None:
        formula.set("min", str(gate.min))
    return formula


def _parity(inputs: list[Element]) -> Element:
    if len(inputs) == 1:
        return inputs[0]
    half = len(inputs) // 2
    return _connective("xor", [_parity(inputs[:half]), _parity(inputs[half:])])


def _connective(tag: str, inputs: list[Element]) -> Element:
    element = etree.Element(tag)
    element.extend(inputs)
    return element
