"""The event trees of a set of files, and the definitions that one initiating event can lead to."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

from hra.core.wording import quote, suggestion
from hra.formats.document import Document
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa import grammar
from hra.formats.trees.open_psa.definitions import Definition, Definitions
from hra.formats.trees.open_psa.settings import raise_errors

Named = dict[str, Definition]

_NAMING = {*grammar.REFERENCES, "set-house-event", "parameter", "rule", "event-tree", "sequence"}


class Model:
    """Only the outline of the files is checked at first, and each definition when it is used."""

    def __init__(self, documents: Sequence[Document]) -> None:
        self._documents = documents
        self._checkers = {id(document): grammar.Checker(document) for document in documents}
        self.definitions = Definitions()
        self.named: dict[str, Named] = {kind: {} for kind in grammar.EVENT_TREE_KINDS.values()}
        self.parts: dict[Definition, dict[str, Named]] = {}
        """Of each event tree, by kind."""
        self.homes: dict[Definition, Definition] = {}
        """The event tree of each sequence, in the order of the files."""
        self._sequences: dict[str, list[Definition]] = {}
        self._states: dict[Definition, dict[str, dict[str, None]]] = {}
        roots = [grammar.parse(document) for document in documents]
        for root, document in zip(roots, documents, strict=True):
            self._checkers[id(document)].check_outline(root)
        raise_errors(documents)
        for root, document in zip(roots, documents, strict=True):
            self.definitions.collect(root, document)
            for defined in _define(root, grammar.EVENT_TREE_KINDS, self.named, document):
                if defined.kind == "event-tree":
                    self._add_tree(defined)
        raise_errors(documents)
        starts = self.named["initiating-event"].values()
        idle = [start for start in starts if not start.element.get("event-tree")]
        self.all = [*self.definitions.all, *self.parts, *self.named["rule"].values(), *idle]
        """All that could go unused."""

    def read(self, defined: Definition) -> Definition:
        if not defined.is_read:
            self._checkers[id(defined.document)].check_definition(defined.element)
            for named in self.parts.get(defined, {}).values():
                for part in named.values():
                    part.read()
        return defined.read()

    def narrow_to(self, initiator: Definition, tree: Definition) -> set[Definition]:
        """Read what they name, and so on. From then on, `definitions` lists nothing else."""
        members = self.definitions.members
        groups = {member: group for group in members for member in members[group]}
        used, pending = {initiator, tree}, [initiator, tree]
        for defined in pending:
            self.read(defined)
            family = [groups.get(defined), *members.get(defined, ())]
            for found in (*self._named_in(defined), *family):
                if found and found not in used:
                    used.add(found)
                    pending.append(found)
        raise_errors(self._documents)
        self.definitions.all = [defined for defined in self.definitions.all if defined in used]
        return used

    def find(
        self, kind: str, name: str, at: Element, user: Definition, tree: Definition
    ) -> Definition:
        """An event tree, a rule, or a part of `tree`."""
        named = self.named[kind] if kind in self.named else self.parts[tree][kind]
        if found := self._sequence(name, tree) if kind == "sequence" else named.get(name):
            return found
        fault = f"uses the {kind} {quote(name)}, which is not defined. {suggestion(name, named)}"
        raise user.refusal(at, "unknown_reference", fault)

    def functional_event_of(self, fork: Element, user: Definition, tree: Definition) -> Definition:
        """Unless a test can ask for it, it is only a heading, and so can do with no definition."""
        name, named = fork.get("functional-event", ""), self.parts[tree]["functional-event"]
        if name and name not in named and not self._has_tests:
            message = (
                f"The functional-event {quote(name)} is not defined. It was taken as a heading of "
                f"its own, which changes no probability. {suggestion(name, named) if named else ''}"
            )
            user.document.warn(fork.sourceline, "event_tree_reading", message.rstrip())
            named[name] = Definition(name, "functional-event", fork, user.document, "", {})
        return self.find("functional-event", name, fork, user, tree)

    @cached_property
    def _has_tests(self) -> bool:
        holders = (*self.parts, *self.named["rule"].values())
        return any(each.element.find(".//test-functional-event") is not None for each in holders)

    def states_of(self, tree: Definition) -> Mapping[str, Collection[str]]:
        """Those that the forks of a tree have, by functional event."""
        if tree not in self._states:
            states = self._states[tree] = {}
            for fork in tree.element.iter("fork"):
                own = states.setdefault(fork.get("functional-event", ""), {})
                own.update(dict.fromkeys(path.get("state", "") for path in fork))
        return self._states[tree]

    def _add_tree(self, tree: Definition) -> None:
        parts = self.parts[tree] = {kind: {} for kind in grammar.PART_KINDS.values()}
        for part in _define(tree.element, grammar.PART_KINDS, parts, tree.document):
            if part.kind == "sequence":
                self.homes[part] = tree
                self._sequences.setdefault(part.id, []).append(part)

    def _sequence(self, name: str, tree: Definition) -> Definition | None:
        """The tree's own or, as in SCRAM, the only one of that name."""
        others = self._sequences.get(name, [])
        own = self.parts.get(tree, {}).get("sequence", {}).get(name)
        return own or (others[0] if len(others) == 1 else None)

    def _named_in(self, user: Definition) -> Iterator[Definition | None]:
        """None for an unknown name, which is reported where it is given its meaning."""
        for element in user.element.iter():
            if (tag := str(element.tag)) not in _NAMING:
                continue
            name = element.get("name", "")
            if tag in self.named:
                yield self.named[tag].get(name)
            elif tag == "sequence":
                yield (sequence := self._sequence(name, user)) and self.homes[sequence]
            else:
                yield self.definitions.look_up(name, user.scope, is_parameter=tag == "parameter")


def warn_of_the_unused(unused: Sequence[Definition]) -> None:
    if unused:
        first, kinds = unused[0], Counter(defined.kind for defined in unused)
        counts = ", ".join(f"{n:,} {kind}{'s' * (n > 1)}" for kind, n in kinds.items())
        message = (
            f"What no sequence uses was passed over, and may be unchecked: {counts}. The first is "
            f"{quote(first.id)}."
        )
        first.document.warn(first.element.sourceline, "unused", message)


def _define(
    parent: Element, kinds: Mapping[str, str], named: Mapping[str, Named], document: Document
) -> Iterator[Definition]:
    for element in parent.iterchildren(*kinds):
        name, kind = element.get("name", "").strip(), kinds[str(element.tag)]
        defined = Definition(name, kind, element, document, "", {})
        if named[kind].setdefault(name, defined) is defined:
            yield defined
        else:
            defined.error(element, "duplicate_id", "has a name that is already defined.")
