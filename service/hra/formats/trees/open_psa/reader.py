"""From Open-PSA files to the fields of a fault tree."""

from collections.abc import Mapping, Sequence
from typing import Any, cast, get_args

from hra.core.errors import InvalidInputError, invalid
from hra.core.findings import Findings
from hra.core.schema import Notice
from hra.core.wording import quote
from hra.formats.document import Document
from hra.formats.reading import Reading, only_top, with_options
from hra.formats.trees.open_psa import attributes, common_cause, grammar
from hra.formats.trees.open_psa.chances import Chances, Single
from hra.formats.trees.open_psa.definitions import Definition, Definitions
from hra.formats.trees.open_psa.expressions import Expressions
from hra.formats.trees.open_psa.formulas import Fields, Formula, truth
from hra.formats.trees.open_psa.histograms import Meaning
from hra.sensitivity.uncertainty import Uncertainty


def read(documents: Sequence[Document], options: Mapping[str, Any], prefix: str = "") -> Reading:
    """`prefix` is the pointer of the tree in its request."""
    roots = [grammar.parse(document) for document in documents]
    _raise_errors(documents)
    definitions = Definitions()
    for root, document in zip(roots, documents, strict=True):
        definitions.collect(root, document)
    chances = Chances(Expressions(definitions), _mission_time(options, prefix))
    tree = _Builder(definitions, chances)
    _raise_errors(documents)

    meaning = _meaning(options, prefix) or chances.likely_meaning()
    chances.set_probabilities(meaning)
    _raise_errors(documents)
    if uncertainty := _uncertainty(options):
        with Findings().at("uncertainty").blamed():
            chances.set_draws(meaning, uncertainty)
        _raise_errors(documents)
    _warn_of_idle_options(options, chances.expressions, documents[0])

    fields: Fields = dict(tree.parts)
    if tree.categories:
        fields["hfacs_categories"] = list(tree.categories.values())
    if "top" not in options:
        marked = [defined.id for defined in definitions.all if attributes.TOP in defined.attributes]
        members = {member.id for group in definitions.members.values() for member in group}
        gates = [gate for gate in fields["gates"] if gate["id"] not in members]
        fields["top"] = marked[0] if len(marked) == 1 else only_top(gates, prefix)

    def locate(notice: Notice) -> Notice:
        match notice.pointer.removeprefix(prefix).split("/")[1:]:
            case ["gates" | "events" as part, index, *_]:
                defined = tree.origins[part][int(index)]
                line = defined.element.sourceline
                return defined.document.notice(line, notice.code, notice.message)
        return notice

    of_the_request = {name: value for name, value in options.items() if name != "histogram"}
    return Reading(with_options(fields, of_the_request), locate)


def _raise_errors(documents: Sequence[Document]) -> None:
    if errors := [error for document in documents for error in document.errors]:
        raise InvalidInputError(errors)


def _mission_time(options: Mapping[str, Any], prefix: str) -> float | None:
    time = options.get("mission_time")
    if time is None:
        return None
    if type(time) not in (int, float) or not 0 <= time < 1e300:
        message = "The mission time must be a number from 0 up."
        raise invalid("invalid_value", message, f"{prefix}/mission_time")
    return float(time)


def _meaning(options: Mapping[str, Any], prefix: str) -> Meaning | None:
    if (meaning := options.get("histogram")) not in (None, *get_args(Meaning)):
        message = 'The option "histogram" must be "specification" or "scram".'
        raise invalid("invalid_value", message, f"{prefix}/histogram")
    return cast(Meaning | None, meaning)


def _uncertainty(options: Mapping[str, Any]) -> Uncertainty | None:
    try:
        asked = options.get("uncertainty")
        return None if asked is None else Uncertainty.model_validate(asked)
    except InvalidInputError:
        return None  # the request's own checks will say why


def _warn_of_idle_options(
    options: Mapping[str, Any], expressions: Expressions, document: Document
) -> None:
    for option, tag, is_used in (
        ("mission_time", grammar.TIME, expressions.uses_the_time),
        ("histogram", "histogram", bool(expressions.histograms)),
    ):
        if options.get(option) is not None and not is_used:
            message = f'The "{option}" has no effect, since nothing uses <{tag}>.'
            document.warn(None, "unused", message)


class _Builder:
    """Makes the gates and events, and tells `chances` where each event's will come from."""

    def __init__(self, definitions: Definitions, chances: Chances) -> None:
        self.parts: dict[str, list[Fields]] = {"gates": [], "events": []}
        self.origins: dict[str, list[Definition]] = {"gates": [], "events": []}
        self.categories: dict[str, Fields] = {}
        self._chances = chances
        for defined in definitions.all:
            match defined.kind:
                case "gate":
                    formula = Formula(defined, self._identity(defined), definitions)
                    self._add("gates", defined, formula.gates)
                    self._add("events", defined, formula.constants)
                case "basic-event":
                    self._basic_event(defined)
                case "house-event":
                    house = self._identity(defined) | {"state": _state(defined)}
                    self._add("events", defined, [house])
                case "CCF-group":
                    self._group(defined, definitions.members[defined])

    def _add(self, part: str, defined: Definition, things: list[Fields]) -> None:
        self.parts[part] += things
        self.origins[part] += [defined] * len(things)

    def _identity(self, defined: Definition) -> Fields:
        category = defined.attributes.get(attributes.CATEGORY) or None
        if category and (level := defined.attributes.get(attributes.LEVEL)):
            known = self.categories.setdefault(category, {"id": category, "level": level})
            if known["level"] != level:
                fault = f"puts the category {quote(category)} in a second level, {quote(level)}."
                defined.error(defined.element, "conflicting_fields", fault)
        return {"id": defined.id, "name": defined.label, "hfacs": category}

    def _basic_event(self, defined: Definition) -> None:
        events = [self._identity(defined)]
        self._add("events", defined, events)
        expression = self._chances.expressions.single(defined.element, defined.body, defined)
        self._chances.sources.append((Single(defined, expression), events))

    def _group(self, defined: Definition, members: list[Definition]) -> None:
        """Each member becomes an OR of the causes that it shares in: "[A]", "[A B]", ..."""
        names = [member.id for member in members]
        if (group := common_cause.read(defined, names, self._chances.expressions)) is None:
            return
        gates: dict[str, Fields] = {
            member.id: self._identity(member) | {"type": "or", "inputs": []} for member in members
        }
        events: list[Fields] = []
        for cause in group.causes():
            events.append({"id": (name := f"[{' '.join(cause)}]")})
            for member in cause:
                gates[member]["inputs"].append(name)
        self._add("events", defined, events)
        self._add("gates", defined, list(gates.values()))
        self._chances.sources.append((group, events))


def _state(house: Definition) -> bool:
    if house.body:
        return truth(house.body[0], house)
    message = f"The house event {quote(house.id)} has no value. Open-PSA takes it as false."
    house.document.warn(house.element.sourceline, "taken_as_false", message)
    return False
