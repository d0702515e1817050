"""From Open-PSA files to the fields of a fault tree."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np

from hra.core.errors import InvalidInputError, invalid
from hra.core.findings import Findings
from hra.core.logic import Logic
from hra.core.schema import Notice
from hra.core.wording import quote
from hra.formats import safe_xml
from hra.formats.document import Document
from hra.formats.reading import Reading, only_top, with_options
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa.common_cause import causes, drawn_causes
from hra.formats.trees.open_psa.definitions import TOP, Definition, Definitions
from hra.formats.trees.open_psa.expressions import TRUTH, Drawer, Evaluator
from hra.sensitivity.uncertainty import Uncertainty, require_room_to_draw

ROOT = "opsa-mef"

_REFERENCES = ("gate", "basic-event", "house-event", "event")
_CONNECTIVES = get_args(Logic.model_fields["type"].annotation)


def read(documents: Sequence[Document], options: Mapping[str, Any], prefix: str = "") -> Reading:
    """`prefix` is the pointer of the tree in its request."""
    definitions = Definitions()
    for document in documents:
        root = safe_xml.parse(document)
        if root.tag == ROOT:
            definitions.collect(root, document)
        else:
            document.unsupported(
                root.sourceline, f"As a fault tree, the XML format {quote(str(root.tag))}"
            )
    tree = _Builder(definitions, _mission_time(options, prefix))
    if options.get("uncertainty") is not None and not any(
        document.errors for document in documents
    ):
        with Findings().at("uncertainty").blamed():
            tree.draw(options["uncertainty"])
    if errors := [error for document in documents for error in document.errors]:
        raise InvalidInputError(errors)
    if options.get("mission_time") is not None and not tree.evaluator.has_used_the_time:
        message = 'The "mission_time" has no effect, since nothing uses <system-mission-time>.'
        documents[0].warn(None, "unused", message)
    fields: dict[str, Any] = {"gates": tree.parts["gates"], "events": tree.parts["events"]}
    if tree.categories:
        fields["hfacs_categories"] = [
            {"id": c, "level": level} for c, level in tree.categories.items()
        ]
    if "top" not in options:
        marked = [defined.id for defined in definitions.all if TOP in defined.attributes]
        gates = [gate for gate in fields["gates"] if gate["id"] not in tree.members]
        fields["top"] = marked[0] if len(marked) == 1 else only_top(gates, prefix)

    def locate(notice: Notice) -> Notice:
        match notice.pointer.removeprefix(prefix).split("/")[1:]:
            case ["gates" | "events" as part, index, *_]:
                document, line = tree.places[part][int(index)]
                return document.notice(line, notice.code, notice.message)
        return notice

    return Reading(with_options(fields, options), locate)


def _mission_time(options: Mapping[str, Any], prefix: str) -> float | None:
    time = options.get("mission_time")
    if time is None:
        return None
    if type(time) not in (int, float) or not 0 <= time < 1e300:
        raise invalid(
            "invalid_value",
            "The mission time must be a number from 0 up.",
            f"{prefix}/mission_time",
        )
    return float(time)


class _Builder:
    def __init__(self, definitions: Definitions, mission_time: float | None) -> None:
        self.parts: dict[str, list[dict[str, Any]]] = {"gates": [], "events": []}
        self.places: dict[str, list[tuple[Document, int | None]]] = {"gates": [], "events": []}
        self.categories: dict[str, str] = {}
        self.members: set[str] = set()
        self._groups: dict[str, tuple[list[str], list[str]]] = {}
        self._definitions, self.evaluator = definitions, Evaluator(definitions, mission_time)
        for defined in definitions.all:
            match defined.kind:
                case "gate":
                    self._gate(defined)
                case "basic-event":
                    probability = self.evaluator.single(defined.element, defined.body, defined)
                    self._add(
                        "events", defined, self._identity(defined) | {"probability": probability}
                    )
                case "house-event":
                    state = self._state(defined)
                    self._add("events", defined, self._identity(defined) | {"state": state})
                case "CCF-group":
                    self._group(defined)
                case "parameter":
                    self.evaluator.parameter(defined)

    def draw(self, asked: Any) -> None:
        """Give each event whose expression has a deviate its draws."""
        try:
            uncertainty = Uncertainty.model_validate(asked)
        except InvalidInputError:
            return  # the request's own checks will say why
        drawer = Drawer(self._definitions, self.evaluator, uncertainty.samples, uncertainty.seed)
        events, drawn = {event["id"]: event for event in self.parts["events"]}, 0
        for defined in self._definitions.all:
            if defined.kind == "basic-event":
                found = [(defined.id, drawer.value(defined.body[0], defined))]
            elif defined.kind == "CCF-group":
                members, names = self._groups[defined.id]
                found = list(zip(names, drawn_causes(defined, members, drawer), strict=True))
            else:
                continue
            for name, values in found:
                if np.ndim(values):
                    require_room_to_draw(uncertainty, drawn := drawn + 1)
                    events[name]["draws"] = values.tolist()

    def _add(self, part: str, defined: Definition, fields: dict[str, Any]) -> None:
        self.parts[part].append(fields)
        self.places[part].append((defined.document, defined.element.sourceline))

    def _identity(self, defined: Definition) -> dict[str, Any]:
        category = defined.attributes.get("hfacs")
        if category and (level := defined.attributes.get("hfacs-level")):
            self.categories[category] = level
        return {"id": defined.id, "name": defined.label, "hfacs": category}

    def _state(self, house: Definition) -> bool:
        if house.body:
            return self._truth(house.body[0], house)
        message = f"The house event {quote(house.id)} has no value. Open-PSA takes it as false."
        house.document.warn(house.element.sourceline, "taken_as_false", message)
        return False

    def _truth(self, element: Element, defined: Definition) -> bool:
        text = element.get("value", "").strip()
        if element.tag != "constant" or text not in TRUTH or len(defined.body) > 1:
            defined.error(element, "invalid_value", "needs one <constant> that is true or false.")
        return TRUTH.get(text, False)

    def _gate(self, defined: Definition) -> None:
        """A nested formula becomes a gate of its own, named after this one: "g#1", "g#2", ..."""
        if len(defined.body) != 1:
            defined.error(defined.element, "wrong_shape", "needs exactly one formula.")
            return
        formulas, nested = [(defined.body[0], self._identity(defined))], 0
        for formula, gate in formulas:
            is_connective = formula.tag in _CONNECTIVES
            gate |= {"type": formula.tag if is_connective else "or", "inputs": []}
            if (minimum := formula.get("min")) is not None:
                gate["min"] = (
                    int(minimum) if minimum.strip().isdecimal() and len(minimum) < 10 else minimum
                )
            for argument in formula if is_connective else [formula]:
                if (tag := argument.tag) in _REFERENCES:
                    found = self._definitions.find(argument, defined)
                    gate["inputs"].append(found and found.id)
                    continue
                nested += 1
                gate["inputs"].append(name := f"{defined.id}#{nested}")
                if tag in _CONNECTIVES:
                    formulas.append((argument, {"id": name}))
                elif tag == "constant":
                    self._add(
                        "events", defined, {"id": name, "state": self._truth(argument, defined)}
                    )
                else:
                    defined.unsupported(argument)
            self._add("gates", defined, gate)

    def _group(self, group: Definition) -> None:
        """Each member becomes an OR of the causes that it shares in: "[A]", "[A B]", ..."""
        found = [
            self._definitions.find(each, group) for each in group.element.iterfind("members/*")
        ]
        inputs: dict[str, list[str]] = {member.id: [] for member in found if member}
        self._groups[group.id] = list(inputs), []
        for members, probability in causes(group, list(inputs), self.evaluator):
            name = f"[{' '.join(members)}]"
            self._groups[group.id][1].append(name)
            self._add("events", group, {"id": name, "probability": probability})
            for member in members:
                inputs[member].append(name)
        for member, names in inputs.items():
            self.members.add(member)
            self._add("gates", group, {"id": member, "type": "or", "inputs": names})
