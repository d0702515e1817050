"""Puts a checked tree through the engine, and reads each analysis off its diagram."""

from math import isfinite, prod

import numpy as np

from hra.core.arrays import ROUNDING, Floats
from hra.core.findings import Findings
from hra.fault_tree import events
from hra.fault_tree.engine.counting import count_by_order
from hra.fault_tree.engine.diagram import Diagram, compile_circuit
from hra.fault_tree.engine.listing import most_probable
from hra.fault_tree.engine.minimal_sets import minimal_sets
from hra.fault_tree.engine.probability import chances, conditionals
from hra.fault_tree.hfacs import classify
from hra.fault_tree.result import (
    EventResult,
    GateResult,
    HfacsGroup,
    HfacsSummary,
    MinimalSet,
    MinimalSets,
)
from hra.fault_tree.study import Listing
from hra.fault_tree.tree import Event, Tree
from hra.fault_tree.wiring import Wiring

_LEAST_WITH_ALL_DIGITS = 1e-290


class Solver:
    def __init__(self, tree: Tree, findings: Findings) -> None:
        self._tree, self._findings = tree, findings
        self.weighing = events.weigh_judgements(tree, findings)
        self._occurs = np.array(events.probabilities(tree, self.weighing))
        self._wiring = Wiring(tree)
        self._wiring.warn_of_the_unreached(findings)
        circuit, tops = self._wiring.circuit([tree.top])
        self.coherent = circuit.is_coherent(tops[0])
        self._diagram = compile_circuit(circuit, tops)
        (self.probability,) = _top_chances(self._diagram, self._occurs)
        if self.probability < _LEAST_WITH_ALL_DIGITS and self._is_possible():
            message = "The top event is possible, but too improbable for its figures to be written."
            findings.at("top").warn("underflow", message)

    def _is_possible(self) -> bool:
        ways = chances(self._diagram, np.sign(self._occurs), np.sign(1 - self._occurs))
        return bool(ways[self._diagram.tops[0]] != 0)

    def minimal_sets(self, listing: Listing, *, dual: bool) -> MinimalSets | None:
        if dual and not self.coherent:
            message = "Path sets are not defined here, since an event's absence can be a cause."
            self._findings.at("analyses").warn("path_sets_undefined", message)
            return None
        family = minimal_sets(self._diagram, dual=dual, coherent=self.coherent)
        by_order, cutoff = count_by_order(family), listing.cutoff or 0
        each = 1 - self._occurs if dual else self._occurs
        factors, ids = each.tolist(), [event.id for event in self._tree.events]
        found = [
            (prod(sorted([factors[event] for event in members])), sorted(members))
            for members in most_probable(family, each, listing.limit, listing.max_order, cutoff)
        ]
        sets = [
            MinimalSet(events=[ids[event] for event in members], probability=chance)
            for chance, members in sorted(found, key=lambda one: (-one[0], len(one[1]), one[1]))
            if chance >= cutoff * (1 - ROUNDING)
        ]
        count = sum(by_order.values())
        return MinimalSets(
            count=count, count_by_order=by_order, truncated=len(sets) < count, sets=sets
        )

    def events(self, *, with_importance: bool) -> list[EventResult]:
        rows = [None] * len(self._occurs)
        if with_importance:
            given = conditionals(self._diagram, self._occurs, 1 - self._occurs)
            rows = (np.maximum(given, 0) if self.coherent else given).tolist()
        return [
            self._event(event, p, row if event.state is None else None)
            for event, p, row in zip(self._tree.events, self._occurs.tolist(), rows, strict=True)
        ]

    def _event(self, event: Event, p: float, given: list[float] | None) -> EventResult:
        birnbaum = fussell_vesely = posterior = raw = rrw = None
        if given is not None:
            (with_it, without, birnbaum), top = given, self.probability
            raw, rrw = _ratio(with_it, top), _ratio(top, without)
            if top:
                fussell_vesely = 1 if without == 0 else _ratio(p * birnbaum, top)
                posterior = min(p * with_it / top, 1)
        return EventResult(
            id=event.id,
            name=event.name,
            probability=p,
            birnbaum=birnbaum,
            fussell_vesely=fussell_vesely,
            posterior=posterior,
            raw=raw,
            rrw=rrw,
        )

    def gates(self) -> list[GateResult]:
        """From a diagram of their own, since simplifying for the top alone removes gates."""
        if not (gates := self._tree.gates):
            return []
        diagram = compile_circuit(*self._wiring.circuit([gate.id for gate in gates]))
        return [
            GateResult(id=gate.id, name=gate.name, probability=chance)
            for gate, chance in zip(gates, _top_chances(diagram, self._occurs), strict=True)
        ]

    def hfacs(self) -> HfacsSummary | None:
        categories: dict[tuple[str, str | None], list[str]] = {}
        levels: dict[tuple[str, str | None], list[str]] = {}
        for thing in (*self._tree.gates, *self._tree.events):
            if thing.hfacs is not None:
                category, level = classify(thing.hfacs, self._tree.hfacs_categories)
                categories.setdefault((category, level), []).append(thing.id)
                if level is not None:
                    levels.setdefault((level, level), []).append(thing.id)
        if not categories:
            return None
        return HfacsSummary(
            categories=[self._group(*key, members) for key, members in categories.items()],
            levels=[self._group(*key, members) for key, members in levels.items()],
        )

    def _group(self, name: str, level: str | None, members: list[str]) -> HfacsGroup:
        circuit, literals = self._wiring.circuit(members)
        (any_member,) = _top_chances(
            compile_circuit(circuit, [circuit.any_of(literals)]), self._occurs
        )
        inside = set(members)
        is_member = [event.id in inside and event.state is None for event in self._tree.events]
        diagram = self._diagram
        if sum(is_member) < len(members):
            diagram = compile_circuit(*self._wiring.circuit([self._tree.top], prevented=members))
        (without,) = _top_chances(diagram, np.where(is_member, 0, self._occurs))
        return HfacsGroup(
            id=name,
            level=level,
            members=members,
            probability=any_member,
            top_without=without,
            fussell_vesely=_ratio(self.probability - without, self.probability),
        )


def _top_chances(diagram: Diagram, occurs: Floats) -> list[float]:
    tops: list[float] = np.minimum(chances(diagram, occurs, 1 - occurs)[diagram.tops], 1).tolist()
    return tops


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole and isfinite(part / whole) else None
