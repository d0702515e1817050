"""Holds a file against Open-PSA's grammar, so that no part of it can be overlooked later.

This settles which attributes an element has, which children it may have, and that no text stands
between them. It also trims values and unifies spellings. How many children there are, and whether
each suits its place in a formula or an expression, is for the code that gives them meaning.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from lxml import etree

from hra.core.wording import quote, suggestion
from hra.formats import safe_xml
from hra.formats.document import Document
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa import attributes
from hra.formats.trees.open_psa.functions import ARGUMENTS

ROOT, TIME = "opsa-mef", "system-mission-time"
CONTAINERS = ("define-fault-tree", "define-component", "model-data")
KINDS = {
    f"define-{kind}": kind
    for kind in ("gate", "basic-event", "house-event", "parameter", "CCF-group")
}
REMARKS = ("label", "attributes")
REFERENCES = ("gate", "basic-event", "house-event", "event")
CONNECTIVES = ("and", "or", "atleast", "not", "xor", "nand", "nor", "iff", "imply", "cardinality")
CONSTANTS = ("float", "int", "bool", "constant")
TESTS = ("test-initiating-event", "test-functional-event")
EVENT_TREE_KINDS = {f"define-{kind}": kind for kind in ("initiating-event", "event-tree", "rule")}
PART_KINDS = {f"define-{kind}": kind for kind in ("functional-event", "sequence", "branch")}
"""What an event tree defines within itself."""
ENDS = ("fork", "sequence", "branch")
INSTRUCTIONS = frozenset(
    (
        "collect-formula",
        "collect-expression",
        "set-house-event",
        "if",
        "block",
        "rule",
        "event-tree",
    )
)
TRUTH = {"true": True, "1": True, "false": False, "0": False}

_CHOICES = {
    "role": ("private", "public"),
    "type": REFERENCES,
    "direction": ("forward", "backward", "both"),
    "model": ("beta-factor", "MGL", "alpha-factor", "phi-factor"),
    "unit": ("bool", "int", "float", "hours", "hours-1", "years", "years-1", "fit", "demands"),
}
# XFTA's spellings, with the element and the value that each stands for.
_SPELLINGS = {
    "open-psa": (ROOT, None),
    "mission-time": (TIME, None),
    "true": ("constant", "true"),
    "false": ("constant", "false"),
}
# Attributes that tools add to describe an element. Any other might be meant to change a number.
_DESCRIPTIVE = re.compile(
    "author|comment|created|creator|date|desc|description|generator|id|label|note|pure|source"
    "|title|tool|uuid|version"
)
_FREE_FORM = ("label", "attribute")
_OF_XML_ITSELF = "{http://www.w3.org/"
_TEXT = etree.XPath("descendant::text()[normalize-space()]")
_OWN_TEXT = etree.XPath("text()[normalize-space()]")


@dataclass(frozen=True, slots=True)
class _Rule:
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    children: Collection[str] = ()


_TERMS = frozenset((*REFERENCES, *CONNECTIVES, *CONSTANTS, *ARGUMENTS, *TESTS, "parameter", TIME))
_DEFINITIONS = frozenset((*CONTAINERS, *KINDS, *REMARKS))
_BODY = _TERMS.union(REMARKS)
_LEAF = ("label",)
_RULES = {
    ROOT: _Rule((), ("name",), _DEFINITIONS.union(EVENT_TREE_KINDS)),
    **dict.fromkeys(CONTAINERS, _Rule((), ("name", "role"), _DEFINITIONS)),
    **dict.fromkeys(KINDS, _Rule(("name",), ("role",), _BODY)),
    "define-parameter": _Rule(("name",), ("role", "unit"), _BODY),
    "define-CCF-group": _Rule(
        ("name", "model"), ("role",), ("members", "distribution", "factors", "factor", *REMARKS)
    ),
    "members": _Rule(children=("basic-event", "event")),
    "factors": _Rule(children=("factor",)),
    "factor": _Rule((), ("level",), _TERMS),
    **dict.fromkeys(
        (*CONNECTIVES, *ARGUMENTS, "distribution", "bin", "case"), _Rule(children=_TERMS)
    ),
    "atleast": _Rule(("min",), (), _TERMS),
    "cardinality": _Rule(("min", "max"), (), _TERMS),
    "histogram": _Rule(children=_TERMS | {"bin"}),
    "switch": _Rule(children=_TERMS | {"case"}),
    **dict.fromkeys(REFERENCES, _Rule(("name",), ("type",), _LEAF)),
    **dict.fromkeys(CONSTANTS, _Rule(("value",), (), _LEAF)),
    "parameter": _Rule(("name",), ("unit",), _LEAF),
    TIME: _Rule((), ("unit",), _LEAF),
    "label": _Rule(),
    "attributes": _Rule(children=("attribute",)),
    "attribute": _Rule(("name", "value"), ("type",)),
}
_OF_FAULT_TREES = frozenset(_RULES)
_STEPS = INSTRUCTIONS.union(REMARKS)
_RULES |= {
    "define-initiating-event": _Rule(("name",), ("event-tree",), _STEPS | _TERMS),
    "define-event-tree": _Rule(("name",), (), (*PART_KINDS, "initial-state", *REMARKS)),
    "define-functional-event": _Rule(("name",), (), REMARKS),
    **dict.fromkeys(("define-sequence", "define-rule"), _Rule(("name",), (), _STEPS)),
    "define-branch": _Rule(("name",), (), _STEPS.union(ENDS)),
    "initial-state": _Rule(children=INSTRUCTIONS.union(ENDS)),
    "fork": _Rule(("functional-event",), (), ("path",)),
    "path": _Rule(("state",), (), INSTRUCTIONS.union(ENDS)),
    **dict.fromkeys(("sequence", "branch", "rule", "event-tree"), _Rule(("name",), (), _LEAF)),
    **dict.fromkeys(("collect-formula", "collect-expression"), _Rule(children=_TERMS)),
    "set-house-event": _Rule(("name",), ("direction",), ("constant", "bool")),
    "if": _Rule(children=INSTRUCTIONS | _TERMS),
    "block": _Rule(children=INSTRUCTIONS),
    "test-initiating-event": _Rule(("name",), (), _LEAF),
    "test-functional-event": _Rule(("name", "state"), (), _LEAF),
}
_CHECKED_WHEN_USED = frozenset((*KINDS, *EVENT_TREE_KINDS)) - {"define-CCF-group"}


def parse(document: Document) -> Element:
    """The file's root. It can be trusted only once a `Checker` has found no error in it."""
    root = safe_xml.parse(document)
    if namespace := etree.QName(root).namespace:
        for element in root.iter(f"{{{namespace}}}*"):
            element.tag = etree.QName(element).localname
    for element in root.iter(*_SPELLINGS):
        tag, value = _SPELLINGS[str(element.tag)]
        if value is None or "value" not in element.attrib:
            element.tag = tag
            element.attrib.update({"value": value} if value else {})
    return root


class Checker:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._passed_over: set[str] = set()
        self._closed: set[Element] = set()
        """Elements whose content is of no concern: remarks, and whatever was refused."""

    def check_all(self, root: Element) -> None:
        self._check_elements(root, ROOT)
        self._check_text(_TEXT(root))

    def check_outline(self, root: Element) -> None:
        """All but the definitions, of which a plant's model has many that are not used."""
        self._check_elements(root, ROOT, _CHECKED_WHEN_USED)
        for element in root.iter(ROOT, *CONTAINERS, "define-CCF-group"):
            self._check_text((_TEXT if element.tag in KINDS else _OWN_TEXT)(element))

    def check_definition(self, element: Element) -> None:
        """One that the outline left out."""
        if element.tag in _CHECKED_WHEN_USED:
            self._check_elements(element, str(element.tag))
            self._check_text(_TEXT(element))

    def _check_elements(self, top: Element, wanted: str, left_out: Collection[str] = ()) -> None:
        pending: list[tuple[Iterator[Any], Collection[str]]] = [(iter([top]), (wanted,))]
        while pending:
            siblings, allowed = pending[-1]
            for element in siblings:
                if (tag := element.tag) not in allowed:
                    self._refuse(element)
                elif tag in _FREE_FORM and _is_remark(element):
                    self._close(element)
                elif tag not in left_out:
                    rule, given = _RULES[tag], element.items()
                    # Nearly every element has no attribute, or just the one that it needs.
                    if len(given) == 1:
                        ((name, value),) = given
                        if rule.required != (name,) or not value or value != value.strip():
                            self._check_attributes(element, rule)
                    elif given or rule.required:
                        self._check_attributes(element, rule)
                    if len(element):
                        pending.append((iter(element), rule.children))
                        break
            else:
                pending.pop()

    def _check_text(self, texts: Any) -> None:
        for text in texts:
            before = text.getparent()
            holder = before.getparent() if text.is_tail else before
            if holder in self._closed:
                continue
            # A slip of punctuation between definitions can mean nothing.
            if holder.tag not in (ROOT, *CONTAINERS) or re.search(r"\w", text):
                what = f"In {_shown(holder)}, the text {quote(text.strip())}"
                self._document.unsupported(_line_of(text), what)

    def _check_attributes(self, element: Element, rule: _Rule) -> None:
        line = element.sourceline
        for name, padded in element.items():
            if name not in rule.required and name not in rule.optional:
                self._unknown_attribute(element, name)
                continue
            if (value := padded.strip()) != padded:
                element.set(name, value)
            if name in _CHOICES and value not in _CHOICES[name] and element.tag != "attribute":
                message = f"In {_shown(element)}, {quote(value)} is no {name} of Open-PSA."
                advice = suggestion(value, _CHOICES[name])
                self._document.error(line, "invalid_value", f"{message} {advice}")
        for name in rule.required:
            if element.get(name) is None or (name == "name" and not element.get(name)):
                message = f'{_shown(element)} needs the attribute "{name}".'
                self._document.error(line, "missing", message)

    def _unknown_attribute(self, element: Element, name: str) -> None:
        if not name.startswith("{") and not _DESCRIPTIVE.fullmatch(name):
            what = f"In {_shown(element)}, the attribute {quote(name)}"
            self._document.unsupported(element.sourceline, what)
        elif not name.startswith(_OF_XML_ITSELF) and name not in self._passed_over:
            self._passed_over.add(name)
            message = f"The attribute {quote(name)} is no part of Open-PSA, and was passed over."
            self._document.warn(element.sourceline, "passed_over", message)

    def _close(self, element: Element) -> None:
        self._closed.add(element)
        if len(element):
            element.text = etree.tostring(element, method="text", encoding=str, with_tail=False)
            del element[:]

    def _refuse(self, element: Element) -> None:
        self._close(element)
        if str(element.tag).rpartition("}")[2] == "include":
            file = quote(element.get("file") or element.get("href") or "")
            message = f"The include of {file} is not supported. Remove it, and upload both files."
            self._document.error(element.sourceline, "unsupported", message)
            return
        parent = element.getparent()
        place = "" if parent is None else f"In {_shown(parent)}, "
        self._document.unsupported(element.sourceline, place + _shown(element))


def _is_remark(element: Element) -> bool:
    """A label or another tool's attribute may have any form, if it hides no part of a model."""
    if element.tag == "attribute" and element.get("name", "").strip() in attributes.NAMES:
        return False
    return all(inner.tag not in _OF_FAULT_TREES for inner in element.iterdescendants())


def _shown(element: Element) -> str:
    tag, name = quote(str(element.tag))[1:-1], element.get("name")
    return f"<{tag}> {quote(name)}" if name else f"<{tag}>"


def _line_of(text: Any) -> int:
    """lxml knows the lines of tags only, so count on from the last one before the text."""
    before = text.getparent()
    between = text[: len(text) - len(text.lstrip())]
    while text.is_tail and len(before):
        before = before[-1]
        between += before.tail or ""
    return int(before.sourceline + between.count("\n"))
