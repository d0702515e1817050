"""The conditions that collected formulas stand for."""

from collections.abc import Sequence
from dataclasses import replace

from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa.builder import Builder
from hra.formats.trees.open_psa.definitions import Definition, Definitions
from hra.formats.trees.open_psa.event_trees.flavours import Flavours
from hra.formats.trees.open_psa.event_trees.headings import Condition, Headings, badness
from hra.formats.trees.open_psa.event_trees.instructions import Collected, Leg
from hra.formats.trees.open_psa.grammar import REFERENCES


class Logic:
    """A formula and its negation become the two sides of one condition."""

    def __init__(
        self, legs: Sequence[Leg], definitions: Definitions, parts: Builder, headings: Headings
    ) -> None:
        self._definitions, self._parts, self._headings = definitions, parts, headings
        self._labels = {defined.id: defined.label for defined in definitions.all}
        self._literals: dict[Element, Condition] = {}
        self._nested: dict[str, str] = {}
        """By their form, so that a formula that is written twice is one gate."""
        self._states: dict[tuple[Definition, str], dict[bool, str]] = {}
        """Of a functional event, in which a gate is all that it collects, or its negation."""
        self._gates: dict[tuple[Definition, str], str] = {}
        for leg in legs:
            for formula, user, _ in leg.formulas:
                if formula not in self._literals:
                    self._literals[formula] = self._literal(formula, leg.owner, user)
                name, holds = self._literals[formula]
                if leg.fork and len(leg.formulas) == 1 and not self._is_named_for(name, leg.owner):
                    self._states.setdefault((leg.owner, name), {}).setdefault(holds, leg.state)

    def condition(self, collected: Collected, owner: Definition, flavours: Flavours) -> Condition:
        name, holds = self._literals[collected.formula]
        version = flavours.version(name, collected.flavour, collected.formula, collected.user)
        if (states := self._states.get((owner, name))) is None:
            return version, holds
        is_turned = len(states) == 2 and badness(states[True]) < badness(states[False])
        if (owner, version) not in self._gates:
            gate = {"type": "not" if is_turned else "or", "inputs": [version]}
            state = states.get(not is_turned, states.get(False, ""))
            heading = self._headings.add(owner, state, gate, holds=True in states)
            self._gates[owner, version] = heading
        return self._gates[owner, version], holds != is_turned

    def _is_named_for(self, name: str, owner: Definition) -> bool:
        return name == owner.id and owner.label in (None, self._labels.get(name))

    def _literal(self, formula: Element, owner: Definition, user: Definition) -> Condition:
        holds = True
        while formula.tag == "not" and len(formula) == 1:
            formula, holds = formula[0], not holds
        if formula.tag in REFERENCES:
            found = self._definitions.find(formula, user)
            return found.id if found else "", holds
        form = str([(each.tag, len(each), sorted(each.items())) for each in formula.iter()])
        if form not in self._nested:
            name = self._nested[form] = self._headings.unused_id(f"{owner.id} formula")
            gate = replace(user, id=name, kind="gate", element=formula, body=[formula])
            gate.label, gate.attributes = None, {}
            self._parts.add_gate(gate)
        return self._nested[form], holds
