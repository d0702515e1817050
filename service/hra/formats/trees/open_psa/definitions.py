"""Finds what a set of files defines, and what a name refers to."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import unquote

from hra.core.wording import quote, suggestion
from hra.formats.document import Document
from hra.formats.safe_xml import Element

# Attributes that our own exports carry.
ORIGINAL_ID, TOP = "hra-id", "hra-top"

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_KINDS = {
    f"define-{kind}": kind
    for kind in ("gate", "basic-event", "house-event", "parameter", "CCF-group")
}
_REMARKS = ("label", "attributes")


@dataclass(slots=True)
class Definition:
    id: str
    kind: str
    element: Element
    document: Document
    scope: str
    """The path of the fault tree and components around it, with a final dot."""
    body: list[Element]
    label: str | None = None
    attributes: dict[str, str] = field(default_factory=dict)

    def error(self, element: Element, code: str, fault: str) -> None:
        self.document.error(element.sourceline, code, f"The {self.kind} {quote(self.id)} {fault}")

    def unsupported(self, element: Element, what: str | None = None) -> None:
        what = what or f"<{element.tag!s}>"
        self.document.unsupported(
            element.sourceline, f"In the {self.kind} {quote(self.id)}, {what}"
        )


class Definitions:
    """Events and gates share one set of names. Parameters have their own, and so have groups."""

    def __init__(self) -> None:
        self.all: list[Definition] = []
        self._named: dict[str, dict[str, Definition]] = {
            "event": {},
            "parameter": {},
            "CCF-group": {},
        }

    def collect(self, root: Element, document: Document) -> None:
        pending = [(iter(root), "", False)]
        while pending:
            children, scope, is_private = pending[-1]
            for element in children:
                tag, private = (
                    element.tag,
                    element.get("role", "private" if is_private else "") == "private",
                )
                if tag in _KINDS:
                    self._define(element, _KINDS[str(tag)], document, scope, private)
                elif tag in _CONTAINERS:
                    name = element.get("name")
                    pending.append((iter(element), f"{scope}{name}." if name else scope, private))
                    break
                elif tag not in _REMARKS:
                    name = quote(element.get("name", element.get("file", "")))
                    document.unsupported(element.sourceline, f"<{tag!s}> {name}")
            else:
                pending.pop()

    def _define(
        self, element: Element, kind: str, document: Document, scope: str, is_private: bool
    ) -> None:
        name, children = element.get("name", ""), list(element)
        body = [child for child in children if child.tag not in _REMARKS]
        defined = Definition(
            scope + name if is_private else name, kind, element, document, scope, body
        )
        if len(body) < len(children):
            defined.label = " ".join(element.findtext("label", "").split()) or None
            defined.attributes = dict(_attributes(element))
            if ORIGINAL_ID in defined.attributes:
                defined.id = defined.attributes[ORIGINAL_ID]
        named = self._named.get(kind, self._named["event"])
        for key in {scope + name} if is_private else {scope + name, name}:
            if named.setdefault(key, defined) is not defined:
                defined.error(element, "duplicate_id", "has a name that is already defined.")
                return
        self.all.append(defined)
        if kind == "CCF-group":
            for member in element.iterfind("members/*"):
                self._define(member, "member", document, scope, is_private)

    def find(self, reference: Element, user: Definition) -> Definition | None:
        """What a reference inside a definition names. None if that is an error, now reported."""
        name, wanted = reference.get("name", ""), reference.get("type") or reference.tag
        named = self._named["parameter" if wanted == "parameter" else "event"]
        found = named.get(user.scope + name) or named.get(name)
        if found is None:
            advice = suggestion(name, [key for key in named if "." in name or "." not in key])
            user.error(
                reference,
                "unknown_reference",
                f"uses {quote(name)}, which is not defined. {advice}",
            )
        elif wanted not in ("event", "basic-event" if found.kind == "member" else found.kind):
            user.error(
                reference,
                "unknown_reference",
                f"uses the {found.kind} {quote(name)} as a {wanted!s}.",
            )
            return None
        return found


def _attributes(element: Element) -> Iterator[tuple[str, str]]:
    for attribute in element.iterfind("attributes/attribute"):
        yield attribute.get("name", ""), unquote(attribute.get("value", ""))
