"""Follows every path from an initiating event to its sequences, through branches and links."""

from collections.abc import Sequence

from hra.core import limits
from hra.core.wording import quote
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa import grammar
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.event_trees.instructions import Interpreter, Leg
from hra.formats.trees.open_psa.event_trees.model import Model
from hra.formats.trees.open_psa.event_trees.way import Way


class Walk:
    def __init__(self, model: Model, way: Way, interpreter: Interpreter, start: Leg) -> None:
        """`start` is the initiating event's, with its instructions carried out."""
        self._model, self._way, self._interpreter = model, way, interpreter
        self.legs = [start]
        self.endings: dict[Definition, list[Leg]] = {}
        """For each sequence, the last leg of each path to it."""
        self._paths = 0
        pending = [self._into_tree(start.tree, start)]
        while pending:
            self.legs.append(leg := pending.pop())
            way.go_back_to(leg.depth)
            way.tree = leg.tree
            way.take_steps(1, leg.element, leg.user)
            is_sequence = leg.owner.kind == "sequence"
            pending += reversed(self._end(leg) if is_sequence else self._go_along(leg))

    def _go_along(self, leg: Leg) -> Sequence[Leg]:
        self._way.enter(leg.owner, leg.state, leg.element, leg.user)
        body = leg.owner.body if leg.owner.kind == "branch" else leg.element[:]
        if not body or (end := body[-1]).tag not in grammar.ENDS:
            fault = f"has a <{leg.element.tag!s}> that ends in no fork, sequence or branch."
            raise leg.user.refusal(leg.element, "wrong_shape", fault)
        self._interpreter.run(body[:-1], leg)
        if end.tag == "fork":
            return self._paths_of(end, leg)
        target = self._model.find(str(end.tag), end.get("name", ""), end, leg.user, leg.tree)
        return [self._after(leg, target, target.element, target, leg.tree)]

    def _paths_of(self, fork: Element, leg: Leg) -> list[Leg]:
        name, user = fork.get("functional-event", ""), leg.user
        owner = self._model.functional_event_of(fork, user, leg.tree)
        paths = [self._after(leg, owner, path, user, leg.tree) for path in fork]
        if not paths:
            raise user.refusal(fork, "wrong_shape", f"has a fork on {quote(name)} with no path.")
        states: dict[str, Leg] = {}
        for path in paths:
            path.fork = paths
            if states.setdefault(path.state, path) is not path:
                fault = f"has a fork with two paths for the state {quote(path.state)}."
                raise user.refusal(path.element, "duplicate_id", fault)
        return paths

    def _end(self, leg: Leg) -> Sequence[Leg]:
        self._interpreter.run(leg.owner.body, leg)
        if (link := leg.link) is not None:
            tree = self._model.find("event-tree", link.get("name", ""), link, leg.user, leg.tree)
            return [self._into_tree(tree, leg)]
        self._paths += 1
        if self._paths > limits.PATHS:
            fault = f"has over {limits.PATHS:,} paths, with its branches and links written out."
            tree = self.legs[0].tree
            raise tree.refusal(tree.element, "limit_exceeded", fault)
        self.endings.setdefault(leg.owner, []).append(leg)
        return ()

    def _into_tree(self, tree: Definition, leg: Leg) -> Leg:
        starts = list(tree.element.iterchildren("initial-state"))
        if len(starts) != 1:
            raise tree.refusal(tree.element, "wrong_shape", "needs exactly one <initial-state>.")
        return self._after(leg, tree, starts[0], tree, tree)

    def _after(
        self, leg: Leg, owner: Definition, element: Element, user: Definition, tree: Definition
    ) -> Leg:
        before = leg if leg.formulas or leg.factors else leg.before
        return Leg(owner, element, user, tree, leg.flavour, before, len(self._way))
