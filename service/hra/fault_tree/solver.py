"""Puts a checked tree through the engine, and reads each analysis off its diagram.

With independent events, one diagram serves nearly everything. With dependence, each figure is the
chance of a Boolean function of the events, which gets a diagram and is averaged over the ratings.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import prod

import numpy as np

from hra.core import limits
from hra.core.arrays import ROUNDING, Floats
from hra.core.errors import LimitExceededError
from hra.core.findings import Findings
from hra.fault_tree.changes import Changes
from hra.fault_tree.engine.circuit import Circuit
from hra.fault_tree.engine.counting import count_by_order
from hra.fault_tree.engine.diagram import compile_circuit
from hra.fault_tree.engine.listing import most_probable
from hra.fault_tree.engine.minimal_sets import minimal_sets
from hra.fault_tree.engine.probability import chances, conditionals
from hra.fault_tree.events import events_of
from hra.fault_tree.hfacs import classify
from hra.fault_tree.importance import Given, describe_event, ratio
from hra.fault_tree.occasions import Estimate, Occasions
from hra.fault_tree.result import (
    EventResult,
    GateResult,
    HfacsGroup,
    HfacsSummary,
    MinimalSet,
    MinimalSets,
)
from hra.fault_tree.study import Listing, Study
from hra.fault_tree.wiring import Wiring

_LEAST_WITH_ALL_DIGITS = 1e-290

Combine = Callable[[Circuit, list[int]], list[int]]


class Solver:
    def __init__(self, study: Study, findings: Findings) -> None:
        self._tree, self._findings = study, findings
        self.events = events_of(study, findings)
        self._occurs, self._ids = self.events.occurs, [event.id for event in study.events]
        self._wiring = Wiring(study)
        self._wiring.warn_of_the_unreached(findings)
        circuit, tops = self._wiring.circuit([study.top], dependent=False)
        self.coherent = circuit.is_coherent(tops[0])
        self._diagram = wired = compile_circuit(circuit, tops)
        self.independent = self._independent_top(self._occurs)
        if has_repeats := len(self._occurs) > len(self._ids):
            wired = compile_circuit(*self._wiring.circuit([study.top]))
        self._is_dependent = has_repeats or self.events.surface is not None
        self.estimate = Estimate([self.independent], [])
        if self._is_dependent:
            self.estimate = Occasions(wired, self.events).estimate(study.seed)
        self.probability = self.estimate.chances[0]
        self.changes = Changes(study, self.events, wired)
        if self.probability < _LEAST_WITH_ALL_DIGITS:
            ways = chances(wired, np.sign(self._occurs), np.sign(1 - self._occurs))
            if ways[wired.tops[0]] != 0:
                message = (
                    "The top event is possible, but too improbable for its figures to be written."
                )
                findings.at("top").warn("underflow", message)

    def _independent_top(self, occurs: Floats) -> float:
        return min(float(chances(self._diagram, occurs, 1 - occurs)[self._diagram.tops[0]]), 1)

    def _chances(
        self,
        what: str,
        names: Sequence[str],
        combine: Combine | None = None,
        prevented: Sequence[str] = (),
    ) -> list[float] | None:
        """Of gates and events, or functions of them. None, with a warning, if out of reach."""
        circuit, literals = self._wiring.circuit(names, prevented)
        if not (tops := combine(circuit, literals) if combine else literals):
            return []
        occasions = Occasions(compile_circuit(circuit, tops), self.events)
        if occasions.can_be_exact:
            return list(occasions.means().tolist())
        self._leave_null(what)
        return None

    def _leave_null(self, what: str) -> None:
        message = f"{what} are null: this model is too large to find them under its dependence."
        if all(warning.message != message for warning in self._findings.warnings):
            self._findings.at("analyses").warn("not_computed", message)

    def minimal_sets(self, listing: Listing, *, dual: bool) -> MinimalSets | None:
        if dual and not self.coherent:
            message = "Path sets are not defined here, since an event's absence can be a cause."
            self._findings.at("analyses").warn("path_sets_undefined", message)
            return None
        family = minimal_sets(self._diagram, dual=dual, coherent=self.coherent)
        by_order, cutoff = count_by_order(family), listing.cutoff or 0
        each, count = 1 - self._occurs if dual else self._occurs, sum(by_order.values())
        found = most_probable(
            family, each, listing.limit, listing.max_order, 0 if self._is_dependent else cutoff
        )
        factors = each.tolist()
        alone = [prod(sorted([factors[event] for event in members])) for members in found]
        true = self._under_dependence(found, dual, count, listing) if self._is_dependent else alone
        rows = zip(true or alone, map(sorted, found), strict=True)
        sets = [
            MinimalSet(events=[self._ids[e] for e in members], probability=chance if true else None)
            for chance, members in sorted(rows, key=lambda row: (-row[0], len(row[1]), row[1]))
            if chance >= cutoff * (1 - ROUNDING) or not true
        ]
        return MinimalSets(
            count=count, count_by_order=by_order, truncated=len(sets) < count, sets=sets
        )

    def _under_dependence(
        self, sets: list[list[int]], dual: bool, count: int, listing: Listing
    ) -> list[float] | None:
        if 0 < listing.limit == len(sets) < count:
            message = (
                "The sets are chosen as if independent, so a more probable one may be left out."
            )
            self._findings.at("list").warn("listed_as_if_independent", message)

        def of_sets(circuit: Circuit, events: list[int]) -> list[int]:
            return [circuit.all_of(events[event] ^ dual for event in members) for members in sets]

        return self._chances("The probabilities of sets", self._ids, of_sets)

    def describe_events(self, *, with_importance: bool) -> list[EventResult]:
        alone = self._occurs[: len(self._ids)].tolist()
        marginals = self._wiring.marginals(self._occurs.tolist())
        given: Sequence[Given | None] = [None] * len(alone)
        if with_importance and self._is_dependent:
            given = self._given_under_dependence(marginals) or given
        elif with_importance:
            rows = conditionals(self._diagram, self._occurs, 1 - self._occurs)
            given = [
                Given(*row) for row in (np.maximum(rows, 0) if self.coherent else rows).tolist()
            ]
        columns = zip(self._tree.events, marginals, alone, given, strict=True)
        return [
            describe_event(event, p, own, self.probability, one) for event, p, own, one in columns
        ]

    def _given_under_dependence(self, marginals: list[float]) -> list[Given | None] | None:
        """Seeing an event now also tells of the others, through the ratings and the repeats."""

        def top_with_and_without(circuit: Circuit, literals: list[int]) -> list[int]:
            top, *events = literals
            return [circuit.all_of([top, event ^ absent]) for event in events for absent in (0, 1)]

        what, joint = "The importance measures", None
        if len(self._ids) * len(self.changes.diagram.nodes) <= limits.DEPENDENT_IMPORTANCE_NODES:
            with suppress(LimitExceededError):
                joint = self._chances(what, [self._tree.top, *self._ids], top_with_and_without)
        if joint is None:
            self._leave_null(what)
            return None
        return [
            Given(a / p, b / (1 - p), a / p - b / (1 - p)) if 0 < p < 1 else None
            for p, a, b in zip(marginals, joint[::2], joint[1::2], strict=True)
        ]

    def gates(self) -> list[GateResult]:
        """From a diagram of their own, since simplifying for the top alone removes gates."""
        gates = self._tree.gates
        found = self._chances("The probabilities of gates", [gate.id for gate in gates])
        return [
            GateResult(id=gate.id, name=gate.name, probability=found[index] if found else None)
            for index, gate in enumerate(gates)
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
        what, inside = "The HFACS figures", set(members)
        any_member = self._chances(
            what, members, lambda circuit, literals: [circuit.any_of(literals)]
        )
        is_member = [event.id in inside and event.state is None for event in self._tree.events]
        without: list[float] | None
        if self._is_dependent or sum(is_member) < len(members):
            without = self._chances(what, [self._tree.top], prevented=members)
        else:
            without = [self._independent_top(np.where(is_member, 0, self._occurs))]
        return HfacsGroup(
            id=name,
            level=level,
            members=members,
            probability=any_member[0] if any_member else None,
            top_without=without[0] if without else None,
            fussell_vesely=ratio(self.probability - without[0], self.probability)
            if without
            else None,
        )
