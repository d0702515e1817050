"""Copies of gates for the house events that are set on the way: "G@1", "G@2", ..."""

from collections import Counter
from functools import cached_property

from hra.core import limits
from hra.core.graph import inputs_first
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa.builder import Builder
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.event_trees.headings import Headings
from hra.formats.trees.open_psa.formulas import Fields

Flavour = int
"""A bit for each house event that is not as it was defined."""


class Flavours:
    """A gate is copied once for each setting of the house events below it, and no more often."""

    def __init__(self, parts: Builder, headings: Headings) -> None:
        self._parts, self._headings = parts, headings
        self._states = {e["id"]: e["state"] for e in parts.parts["events"] if "state" in e}
        self._bits: dict[str, Flavour] = {}
        self._copies: dict[tuple[str, Flavour], str] = {}
        self._counts, self._inputs = Counter[str](), 0

    def __len__(self) -> int:
        """How many house events were set."""
        return len(self._bits)

    def after_setting(self, flavour: Flavour, house: str, state: bool) -> Flavour:
        bit = self._bits.setdefault(house, 1 << len(self._bits))
        return flavour & ~bit if state == self._states[house] else flavour | bit

    def version(self, name: str, flavour: Flavour, at: Element, user: Definition) -> str:
        """The id of a gate or an event in a flavour. Ask once all settings and gates are known."""
        if not flavour:
            return name
        pending: list[Fields] = []
        found = self._version(name, flavour, pending)
        for copy in pending:
            self._inputs += len(copy["inputs"])
            if self._inputs > limits.COPIED_INPUTS:
                fault = (
                    "sets house events in so many ways that the copies of the gates above them "
                    f"would have over {limits.COPIED_INPUTS:,} inputs."
                )
                raise user.refusal(at, "limit_exceeded", fault)
            copy["inputs"] = [self._version(each, flavour, pending) for each in copy["inputs"]]
        return found

    def _version(self, name: str, flavour: Flavour, pending: list[Fields]) -> str:
        if not (felt := flavour & self._below.get(name, 0)):
            return name
        if (name, felt) not in self._copies:
            self._counts[name] += 1
            original, origin = self._originals[name]
            copy = original | {
                "id": self._headings.unused_id(f"{name}@{self._counts[name]}"),
                "name": original.get("name") or name,
            }
            self._copies[name, felt] = copy["id"]
            if name in self._states:
                self._parts.add("events", origin, [copy | {"state": not copy["state"]}])
            else:
                self._parts.add("gates", origin, [copy])
                pending.append(copy)
        return self._copies[name, felt]

    @cached_property
    def _originals(self) -> dict[str, tuple[Fields, Definition]]:
        return {
            thing["id"]: (thing, origin)
            for part, things in self._parts.parts.items()
            for thing, origin in zip(things, self._parts.origins[part], strict=True)
        }

    @cached_property
    def _below(self) -> dict[str, Flavour]:
        """The house events that each gate feels. A cycle is left for the tree's own checks."""
        numbers = {name: number for number, name in enumerate(self._originals)}
        inputs = [
            [numbers[name] for name in thing.get("inputs", ())]
            for thing, _ in self._originals.values()
        ]
        below = [self._bits.get(name, 0) for name in numbers]
        for number in inputs_first(inputs, range(len(inputs))):
            for each in inputs[number]:
                below[number] |= below[each]
        return dict(zip(numbers, below, strict=True))
