"""Finds what a set of files defines, and what a name refers to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from hra.core.errors import HraError, InvalidInputError, LimitExceededError
from hra.core.wording import quote, suggestion
from hra.formats.document import Document
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa import attributes
from hra.formats.trees.open_psa.attributes import Attributes
from hra.formats.trees.open_psa.grammar import CONTAINERS, KINDS, REMARKS


@dataclass(slots=True, eq=False)
class Definition:
    id: str
    kind: str
    element: Element
    document: Document
    scope: str
    """The path of the fault tree and components around it, with a final dot."""
    attributes: Attributes
    """Those that it inherits and, once it is read, its own."""
    body: Sequence[Element] = ()
    label: str | None = None
    is_read: bool = False

    def read(self) -> Self:
        """Look inside it, once its grammar is checked."""
        if not self.is_read:
            self.is_read, children = True, self.element[:]
            self.body = [child for child in children if child.tag not in REMARKS]
            remarks = [child for child in children if child.tag in REMARKS]
            if labels := [child.text or "" for child in remarks if child.tag == "label"]:
                self.label = " ".join(labels[0].split()) or None
            if len(labels) < len(remarks):
                self.attributes = attributes.of(self.element, self.attributes, self.document)
                self.id = self.attributes.get(attributes.ORIGINAL_ID, self.id)
        return self

    def refusal(self, element: Element, code: str, fault: str) -> HraError:
        """For a fault that leaves no way to go on."""
        self.error(element, code, fault)
        kind = LimitExceededError if code == "limit_exceeded" else InvalidInputError
        return kind(self.document.errors)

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
        self.members: dict[Definition, list[Definition]] = {}
        """Of each common-cause group."""
        self._named: dict[str, dict[str, Definition]] = {
            "event": {},
            "parameter": {},
            "CCF-group": {},
        }

    def collect(self, root: Element, document: Document) -> None:
        pending = [(iter(root), _Container(document, "", False, {}).around(root))]
        while pending:
            children, container = pending[-1]
            for element in children:
                if (tag := element.tag) in KINDS:
                    self._define(element, KINDS[str(tag)], container)
                elif tag in CONTAINERS:
                    pending.append((iter(element), container.around(element)))
                    break
            else:
                pending.pop()

    def _define(self, element: Element, kind: str, container: "_Container") -> Definition:
        name, document, scope = element.get("name", "").strip(), container.document, container.scope
        path, is_private = scope + name, container.keeps_private(element)
        defined = Definition(
            path if is_private else name, kind, element, document, scope, container.attributes
        )
        named = self._named.get(kind, self._named["event"])
        for key in (path,) if is_private else (path, name):
            if named.setdefault(key, defined) is not defined:
                defined.error(element, "duplicate_id", "has a name that is already defined.")
                return defined
        self.all.append(defined)
        if kind == "CCF-group":
            inherited = attributes.handed_down(defined.read().attributes)
            group = _Container(document, scope, is_private, inherited)
            members = element.iterfind("members/*")
            self.members[defined] = [self._define(member, "member", group) for member in members]
        return defined

    def look_up(self, name: str, scope: str, *, is_parameter: bool = False) -> Definition | None:
        named = self._named["parameter" if is_parameter else "event"]
        return named.get(scope + name) or named.get(name)

    def find(self, reference: Element, user: Definition) -> Definition | None:
        """What a reference inside a definition names. None if that is an error, now reported."""
        name, tag = reference.get("name", ""), reference.tag
        if (found := self.look_up(name, user.scope, is_parameter=tag == "parameter")) is None:
            named = self._named["parameter" if tag == "parameter" else "event"]
            advice = suggestion(name, [key for key in named if "." in name or "." not in key])
            fault = f"uses {quote(name)}, which is not defined. {advice}"
            user.error(reference, "unknown_reference", fault)
            return None
        kind = "basic-event" if found.kind == "member" else found.kind
        for wanted in (
            "house-event" if tag == "set-house-event" else tag,
            reference.get("type", "event"),
        ):
            if wanted != kind and wanted != "event":
                fault = f"uses the {found.kind} {quote(name)} as a {wanted!s}."
                user.error(reference, "unknown_reference", fault)
                return None
        return found


@dataclass(frozen=True, slots=True)
class _Container:
    """What a definition takes from the elements around it."""

    document: Document
    scope: str
    is_private: bool
    attributes: Attributes

    def keeps_private(self, element: Element) -> bool:
        role = element.get("role")
        return role.strip() == "private" if role else self.is_private

    def around(self, element: Element) -> "_Container":
        """The container that an element inside this one makes."""
        name = element.get("name") if element.tag in CONTAINERS else None
        return _Container(
            self.document,
            f"{self.scope}{name}." if name else self.scope,
            self.keeps_private(element),
            attributes.handed_down(attributes.of(element, self.attributes, self.document)),
        )
