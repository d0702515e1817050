"""From Open-PSA files to the fields of an event tree."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from hra.core import limits
from hra.core.schema import Notice
from hra.core.wording import quote, quote_all
from hra.formats.document import Document
from hra.formats.reading import Reading, with_options
from hra.formats.trees.open_psa import attributes, settings
from hra.formats.trees.open_psa.builder import Builder
from hra.formats.trees.open_psa.chances import Chances
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.event_trees.factors import Factors
from hra.formats.trees.open_psa.event_trees.flavours import Flavours
from hra.formats.trees.open_psa.event_trees.headings import Condition, Headings
from hra.formats.trees.open_psa.event_trees.initiator import OPTION, Initiator, chosen
from hra.formats.trees.open_psa.event_trees.instructions import Interpreter, Leg
from hra.formats.trees.open_psa.event_trees.logic import Logic
from hra.formats.trees.open_psa.event_trees.model import Model, warn_of_the_unused
from hra.formats.trees.open_psa.event_trees.walk import Walk
from hra.formats.trees.open_psa.event_trees.way import Way
from hra.formats.trees.open_psa.expressions import Expressions
from hra.formats.trees.open_psa.formulas import Fields
from hra.formats.trees.open_psa.settings import raise_errors

When = dict[str, bool]


def read(documents: Sequence[Document], options: Mapping[str, Any]) -> Reading:
    model = Model(documents)
    start, tree = chosen(model, options)
    used, definitions, way = (
        model.narrow_to(start, tree),
        model.definitions,
        Way(model, start, tree),
    )
    chances = Chances(Expressions(definitions, way.settle), settings.mission_time_in(options))
    parts = Builder(definitions, chances)
    raise_errors(documents)

    headings = Headings(parts)
    flavours = Flavours(parts, headings)
    interpreter = Interpreter(model, way, chances, flavours)
    initiator = Initiator(start, tree, interpreter, definitions)
    walk = Walk(model, way, interpreter, initiator.leg)
    logic, factors = (
        Logic(walk.legs, definitions, parts, headings),
        Factors(walk.legs, chances, headings),
    )
    raise_errors(documents)
    meaning = settings.meaning_in(options) or chances.likely_meaning()
    settings.set_chances(chances, meaning, options, documents)
    settings.warn_of_idle_options(options, chances.expressions, documents[0])

    paths = _Paths(tree, logic, factors, flavours, headings)
    whens = {s: [*map(paths.when, walk.endings[s])] for s in model.homes if s in walk.endings}
    _keep_what_is_collected(
        parts, [when for some in whens.values() for when in some], paths, initiator
    )
    _warn_of_the_unreached(model, walk)
    _warn_of_idle_outcomes(walk)
    warn_of_the_unused([defined for defined in model.all if defined not in used])

    own = initiator.fields(chances, meaning)
    if "error_factor" in own and options.get("uncertainty") is not None:
        initiator.require_own_draws(chances, meaning)
    of_the_request = {
        name: value for name, value in options.items() if name not in ("histogram", OPTION)
    }
    if isinstance(options.get("initiator"), dict):
        own = with_options(own, of_the_request.pop("initiator"))
    fields = parts.fields() | {"initiator": own, "sequences": _sequences(whens, model)}

    def locate(notice: Notice) -> Notice:
        match notice.pointer.split("/")[1:]:
            case ["sequences", index, *_]:
                defined = list(whens)[int(index)]
            case ["sequences"]:
                defined = tree
            case ["initiator", *_] if "initiator" not in options:
                defined = start
            case _:
                return parts.locate(notice, notice.pointer)
        return defined.document.notice(defined.element.sourceline, notice.code, notice.message)

    return Reading(with_options(fields, of_the_request), locate)


class _Paths:
    """Makes a `when` of all that a path collects."""

    def __init__(
        self,
        tree: Definition,
        logic: Logic,
        factors: Factors,
        flavours: Flavours,
        headings: Headings,
    ) -> None:
        self._tree, self._logic, self._factors = tree, logic, factors
        self._flavours, self._headings = flavours, headings
        self._of_legs: dict[Leg, list[Condition]] = {}
        self._constants: dict[bool, str] = {}
        self._entries = 0

    def when(self, last: Leg) -> When:
        when: When = {}
        for leg in reversed(list(last.trail())):
            self._entries += len(conditions := self._conditions(leg))
            if self._entries > limits.CONDITIONS:
                fault = f"collects over {limits.CONDITIONS:,} conditions, counted path by path."
                raise self._tree.refusal(self._tree.element, "limit_exceeded", fault)
            for name, holds in conditions:
                if when.setdefault(name, holds) != holds:
                    when[self.constant(False)] = True
        return when

    def constant(self, state: bool) -> str:
        if state not in self._constants:
            name = "Nothing collected" if state else "Contradiction"
            self._constants[state] = self._headings.constant(self._tree, name, state)
        return self._constants[state]

    def _conditions(self, leg: Leg) -> list[Condition]:
        if leg not in self._of_legs:
            formulas = [self._logic.condition(f, leg.owner, self._flavours) for f in leg.formulas]
            self._of_legs[leg] = formulas + self._factors.conditions(leg)
        return self._of_legs[leg]


def _keep_what_is_collected(
    parts: Builder, whens: list[When], paths: _Paths, initiator: Initiator
) -> None:
    """An <if> that is never taken, or a flavour, may leave out some of what the trees name."""
    if not any(whens):
        tree = initiator.leg.tree
        message = f"No path of {quote(tree.id)} has a condition, so each has the probability 1."
        tree.document.warn(tree.element.sourceline, "event_tree_reading", message)
        for when in whens:
            when[paths.constant(True)] = True
    inputs = {gate["id"]: gate["inputs"] for gate in parts.parts["gates"]}
    reached = {name for when in whens for name in when}
    pending = list(reached)
    while pending:
        pending += (more := set(inputs.get(pending.pop(), ())) - reached)
        reached |= more
    parts.keep_only(reached)
    for event in initiator.events:
        if event.id in reached:
            fault = "is both the initiating event and a part of what follows it."
            raise event.refusal(event.element, "unsupported", fault)


def _sequences(whens: Mapping[Definition, list[When]], model: Model) -> list[Fields]:
    counts, sequences = Counter(defined.id for defined in whens), []
    for defined, paths in whens.items():
        name = defined.id
        if counts[name] > 1:
            name = f"{model.homes[defined].id}.{name}"
            message = f"Several sequences are named {quote(defined.id)}. This is {quote(name)}."
            defined.document.warn(defined.element.sourceline, "event_tree_reading", message)
        sequences.append(
            {
                "id": name,
                "name": defined.label,
                "note": defined.attributes.get(attributes.NOTE),
                "when": paths if len(paths) > 1 else paths[0],
                "outcome": defined.attributes.get(attributes.OUTCOME),
            }
        )
    return sequences


def _warn_of_the_unreached(model: Model, walk: Walk) -> None:
    passed: Collection[Definition] = {leg.owner for leg in walk.legs}
    trees = [parts for tree, parts in model.parts.items() if tree in passed]
    for kind, plural in (("sequence", "sequences"), ("branch", "branches")):
        if unreached := [p for parts in trees for p in parts[kind].values() if p not in passed]:
            names, first = quote_all([part.id for part in unreached]), unreached[0]
            message = f"No path reaches these {plural}, so the answer leaves them out: {names}."
            first.document.warn(first.element.sourceline, "unused", message)


def _warn_of_idle_outcomes(walk: Walk) -> None:
    for defined in dict.fromkeys(leg.owner for leg in walk.legs):
        if attributes.OUTCOME in defined.attributes and defined not in walk.endings:
            message = (
                f"No path ends at the {defined.kind} {quote(defined.id)}, so its "
                f'"{attributes.OUTCOME}" was passed over. Give it to the last sequences.'
            )
            defined.document.warn(defined.element.sourceline, "passed_over", message)
