"""From an event tree to an Open-PSA file, in the subset that SCRAM reads too."""

from collections.abc import Mapping

from lxml import etree

from hra.core import limits
from hra.core.errors import limit_exceeded
from hra.core.noted import Noted
from hra.event_tree import Tree
from hra.formats.identifiers import identifiers
from hra.formats.safe_xml import Element, as_text
from hra.formats.trees.forks import Fork, Node, arranged
from hra.formats.trees.open_psa import attributes
from hra.formats.trees.open_psa.writer import add_basis, define, names_of, new_model

_TREE = "hra-sequences"
_STATES = {False: "success", True: "failure"}


def write(tree: Tree, probabilities: list[float], remarks: list[str]) -> str:
    root, initiator = new_model(remarks), tree.initiator
    numbers = {name: getattr(initiator, f) for f, name in attributes.OF_AN_INITIATOR.items()}
    own = {name: repr(number) for name, number in numbers.items() if number is not None}
    name = identifiers([initiator.id])[initiator.id]
    define(root, "initiating-event", initiator, name, own).set("event-tree", _TREE)
    _Writer(tree).write(etree.SubElement(root, "define-event-tree", name=_TREE))
    add_basis(root, tree, probabilities)
    return as_text(root)


class _Writer:
    """Paths that no one fork tells apart become the cases of a fork that collects nothing.

    It names no branch, since SCRAM 0.16 can give one branch the content of another.
    """

    def __init__(self, tree: Tree) -> None:
        self._tree, self._names = tree, names_of(tree)
        self._sequences = identifiers(sequence.id for sequence in tree.sequences)
        self._owners = [sequence.id for sequence in tree.sequences for _ in sequence.paths]
        self._root, self._columns = arranged([p for s in tree.sequences for p in s.paths])
        first = {name: column for column, name in reversed(list(enumerate(self._columns)))}
        # No identifier of ours has a hyphen, so these names are free.
        self._headings = [
            self._names[name] + f"-{column + 1}" * (first[name] != column)
            for column, name in enumerate(self._columns)
        ]
        self._with_cases: set[int] = set()

    def write(self, holder: Element) -> None:
        start = etree.Element("initial-state")
        pending = [(start, self._root, 0)]
        for parent, node, depth in pending:
            if (depth := depth + node.has_cases + bool(node.forks)) > limits.NESTED_FORKS:
                message = f"An Open-PSA file may have {limits.NESTED_FORKS:,} forks on one path."
                raise limit_exceeded(message, "/sequences")
            pending += [(path, below, depth) for path, below in self._add_node(parent, node)]
        things: Mapping[str, Noted] = {t.id: t for t in (*self._tree.gates, *self._tree.events)}
        for column in range(len(self._columns) + 1):
            if column in self._with_cases:
                etree.SubElement(holder, "define-functional-event", name=_cases(column))
            if column < len(self._columns):
                thing = things[self._columns[column]].model_copy(update={"note": None})
                define(holder, "functional-event", thing, self._headings[column])
        for sequence in self._tree.sequences:
            outcome = {attributes.OUTCOME: sequence.outcome}
            define(holder, "sequence", sequence, self._sequences[sequence.id], outcome)
        holder.append(start)

    def _add_node(self, parent: Element, node: Node) -> list[tuple[Element, Node]]:
        """Gives the paths that are still to be ended."""
        holders = [parent]
        if node.has_cases:
            count = len(node.ends) + len(node.forks)
            column = min((fork.column for fork in node.forks), default=len(self._columns))
            self._with_cases.add(column)
            cases = _fork(parent, _cases(column))
            holders = [etree.SubElement(cases, "path", state=f"case-{n + 1}") for n in range(count)]
        for holder, end in zip(holders, node.ends, strict=False):
            etree.SubElement(holder, "sequence", name=self._sequences[self._owners[end]])
        forks = zip(holders[len(node.ends) :], node.forks, strict=True)
        return [path for holder, fork in forks for path in self._add_fork(holder, fork)]

    def _add_fork(self, parent: Element, fork: Fork) -> list[tuple[Element, Node]]:
        element, paths = _fork(parent, self._headings[fork.column]), []
        for occurs, below in fork.sides.items():
            path = etree.SubElement(element, "path", state=_STATES[occurs])
            formula = etree.SubElement(path, "collect-formula")
            formula = formula if occurs else etree.SubElement(formula, "not")
            etree.SubElement(formula, "event", name=self._names[fork.condition])
            paths.append((path, below))
        return paths


def _fork(parent: Element, functional_event: str) -> Element:
    return etree.SubElement(parent, "fork", {"functional-event": functional_event})


def _cases(column: int) -> str:
    return f"hra-cases-{column + 1}"
