"""The <attribute>s that mean something to us. Values are percent-encoded, to hold any text."""

from collections.abc import Mapping
from urllib.parse import quote, unquote

from lxml import etree

from hra.core import wording
from hra.formats.document import Document
from hra.formats.safe_xml import Element

Attributes = Mapping[str, str]

ORIGINAL_ID, TOP = "hra-id", "hra-top"
NOTE, HUMAN, DRAW_GROUP = "hra-note", "hra-human", "hra-draw-group"
OUTCOME = "hra-outcome"
OF_AN_INITIATOR = {"frequency": "hra-frequency", "error_factor": "hra-error-factor"}
CATEGORY = "hfacs"
OF_A_CATEGORY = {"level": "hfacs-level", "name": "hfacs-name", "note": "hfacs-note"}
"""By the field of a category of the user's own."""
NAMES = (
    ORIGINAL_ID,
    TOP,
    NOTE,
    HUMAN,
    DRAW_GROUP,
    OUTCOME,
    CATEGORY,
    *OF_A_CATEGORY.values(),
    *OF_AN_INITIATOR.values(),
)


def of(element: Element, inherited: Attributes, document: Document) -> Attributes:
    own: dict[str, str] = {}
    for attribute in element.iterfind("attributes/attribute"):
        name, value = attribute.get("name", ""), unquote(attribute.get("value", ""))
        if name in NAMES and own.setdefault(name, value) != value:
            message = f'The attribute "{name}" is given twice, with different values.'
            document.error(attribute.sourceline, "duplicate_key", message)
        elif name not in NAMES and name.casefold().startswith(("hra-", "hra_", CATEGORY)):
            message = f"The attribute {wording.quote(name)} was passed over."
            advice = wording.suggestion(name, NAMES)
            document.warn(attribute.sourceline, "passed_over", f"{message} {advice}")
    if CATEGORY in inherited and own.get(CATEGORY, inherited[CATEGORY]) != inherited[CATEGORY]:
        of_the_other = OF_A_CATEGORY.values()
        inherited = {name: value for name, value in inherited.items() if name not in of_the_other}
    return {**inherited, **own}


def handed_down(attributes: Attributes) -> Attributes:
    """All but those that single out one definition."""
    return {name: value for name, value in attributes.items() if name not in (ORIGINAL_ID, TOP)}


def add(element: Element, attributes: Mapping[str, str | None]) -> None:
    if given := {name: value for name, value in attributes.items() if value}:
        holder = etree.SubElement(element, "attributes")
        for name, value in given.items():
            etree.SubElement(holder, "attribute", name=name, value=quote(value, safe=""))
