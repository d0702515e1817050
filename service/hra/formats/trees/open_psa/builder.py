"""Makes a tree's gates and events from a model's definitions."""

from collections.abc import Collection
from itertools import compress

from hra.core.schema import Notice
from hra.core.wording import quote
from hra.formats.trees.open_psa import attributes, common_cause, grammar
from hra.formats.trees.open_psa.chances import Chances, Single
from hra.formats.trees.open_psa.definitions import Definition, Definitions
from hra.formats.trees.open_psa.formulas import Fields, Formula, truth


class Builder:
    """It leaves the probabilities to `chances`, and tells it where each will come from."""

    def __init__(self, definitions: Definitions, chances: Chances) -> None:
        self.parts: dict[str, list[Fields]] = {"gates": [], "events": []}
        self.origins: dict[str, list[Definition]] = {"gates": [], "events": []}
        self.categories: dict[str, Fields] = {}
        self.bare: dict[Definition, None] = {}
        """The basic events that have no expression."""
        self._definitions, self._chances = definitions, chances
        for defined in definitions.all:
            match defined.kind:
                case "gate":
                    self.add_gate(defined)
                case "basic-event":
                    self._basic_event(defined)
                case "house-event":
                    house = self._event(defined) | {"state": _state(defined)}
                    self.add("events", defined, [house])
                case "CCF-group":
                    self._group(defined, definitions.members[defined])

    def add_gate(self, defined: Definition) -> None:
        formula = Formula(defined, self._identity(defined), self._definitions)
        self.add("gates", defined, formula.gates)
        self.add("events", defined, formula.constants)

    def keep_only(self, ids: Collection[str]) -> None:
        for part, things in self.parts.items():
            kept = [thing["id"] in ids for thing in things]
            self.parts[part] = list(compress(things, kept))
            self.origins[part] = list(compress(self.origins[part], kept))

    def fields(self) -> Fields:
        categories = {"hfacs_categories": list(self.categories.values())} if self.categories else {}
        return {**self.parts, **categories}

    def locate(self, notice: Notice, pointer: str, advice: str = "") -> Notice:
        """At its line, if it is about a gate or an event. `advice` is for a bare event."""
        match pointer.split("/")[1:]:
            case ["gates" | "events" as part, index, *_]:
                defined, message = self.origins[part][int(index)], notice.message
                if notice.code == "missing" and defined in self.bare:
                    message = (
                        f"The basic-event {quote(defined.id)} has no expression for its "
                        f"probability. Give it one{advice}."
                    )
                return defined.document.notice(defined.element.sourceline, notice.code, message)
        return notice

    def add(self, part: str, defined: Definition, things: list[Fields]) -> None:
        self.parts[part] += things
        self.origins[part] += [defined] * len(things)

    def _identity(self, defined: Definition) -> Fields:
        fields: Fields = {"id": defined.id, "name": defined.label}
        if given := defined.attributes:
            fields["note"] = given.get(attributes.NOTE)
            if category := given.get(attributes.CATEGORY):
                fields["hfacs"] = category
                self._note_category(category, defined)
        return fields

    def _note_category(self, category: str, defined: Definition) -> None:
        own = {f: defined.attributes.get(name) for f, name in attributes.OF_A_CATEGORY.items()}
        if level := own["level"]:
            known = self.categories.setdefault(category, {"id": category, **own})
            if known["level"] != level:
                fault = f"puts the category {quote(category)} in a second level, {quote(level)}."
                defined.error(defined.element, "conflicting_fields", fault)

    def _event(self, defined: Definition) -> Fields:
        event = self._identity(defined)
        if defined.attributes and _is_human(defined):
            event["human"] = True
        return event

    def _basic_event(self, defined: Definition) -> None:
        events = [self._event(defined)]
        self.add("events", defined, events)
        if not defined.body:
            self.bare[defined] = None
            return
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
        marks: Fields = {"human": True} if _is_human(defined) else {}
        for cause in group.causes():
            events.append(marks | {"id": (name := f"[{' '.join(cause)}]")})
            for member in cause:
                gates[member]["inputs"].append(name)
        self.add("events", defined, events)
        self.add("gates", defined, list(gates.values()))
        self._chances.sources.append((group, events))


def _is_human(defined: Definition) -> bool:
    if (text := defined.attributes.get(attributes.HUMAN, "false")) not in grammar.TRUTH:
        fault = f'has the "{attributes.HUMAN}" {quote(text)}, not true or false.'
        defined.error(defined.element, "invalid_value", fault)
    return grammar.TRUTH.get(text, False)


def _state(house: Definition) -> bool:
    if house.body:
        return truth(house.body[0], house)
    message = f"The house event {quote(house.id)} has no value. Open-PSA takes it as false."
    house.document.warn(house.element.sourceline, "taken_as_false", message)
    return False
