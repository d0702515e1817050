"""The checks of each kind of node."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from hra.core.findings import SUM_SILENT_WITHIN, Findings
from hra.core.logic import Logic, check_logic
from hra.core.wording import quote, quote_all
from hra.evidence.panel import check_sources
from hra.network.nodes import (
    Distribution,
    Fuzzy,
    Node,
    NoisyMax,
    NoisyOr,
    Opinions,
    Row,
    Weighted,
    combination,
)

_FOR_ROOTS = ("probabilities", "opinions")
_FOR_ANY_NODE = ("table", "rows")
_FOR_TWO_STATES = ("gate", "noisy_or", "weighted", "fuzzy")


@dataclass(slots=True)
class NodeCheck:
    """Checks a node that has one kind, and known parents. Each kind has a method of its name."""

    node: Node
    parent_states: list[list[str]]
    subject: str

    def run(self, kind: str, findings: Findings) -> None:
        node = self.node
        if kind in _FOR_ROOTS and node.parents:
            fault = f'has parents, but "{kind}" is for roots. Give it a "table"'
        elif kind not in _FOR_ROOTS + _FOR_ANY_NODE and not node.parents:
            fault = f'has no parents, which "{kind}" needs'
        elif kind in _FOR_TWO_STATES and len(node.states) != 2:
            fault = f'has {len(node.states)} states, but "{kind}" needs two'
        else:
            getattr(self, kind)(getattr(node, kind), findings.at(kind))
            return
        findings.at(kind).error("wrong_shape", f"{self.subject} {fault}.")

    def probabilities(self, distribution: Distribution, findings: Findings) -> None:
        self._distribution(distribution, findings, self.subject)

    def opinions(self, opinions: Opinions, findings: Findings) -> None:
        kind = f"a state of {quote(self.node.id)}"
        check_sources(opinions.sources, self.node.states, findings.at("sources"), kind=kind)

    def table(self, table: list[list[float]], findings: Findings) -> None:
        needed, width = prod(map(len, self.parent_states)), len(self.node.states)
        if len(table) != needed:
            findings.error(
                "wrong_shape",
                f"{self.subject} has {len(table):,} rows, but needs {_count(needed)}: one for each "
                "combination of its parents' states.",
            )
            return
        sums = [*map(sum, table)]
        if {*map(len, table)} == {width} and max(max(sums) - 1, 1 - min(sums)) <= SUM_SILENT_WITHIN:
            return
        for index, row in enumerate(table):
            if len(row) != width or abs(sum(row) - 1) > SUM_SILENT_WITHIN:
                subject = (
                    f"{self.subject}, row {index + 1}{self._given(self._states_of_row(index))}"
                )
                self._distribution(row, findings.at(index), subject)

    def rows(self, rows: list[Row], findings: Findings) -> None:
        seen: set[tuple[str, ...]] = set()
        for index, row in enumerate(rows):
            here, subject = findings.at(index), f"{self.subject}, row {index + 1}"
            if self._names_a_combination(row, here.at("when"), subject):
                states = combination(row, self.node.parents)
                subject += self._given(states)
                if states in seen:
                    here.at("when").error("duplicate_id", f"{subject} repeats an earlier row.")
                seen.add(states)
            self._distribution(row.probabilities, here.at("probabilities"), subject)
        absent = next((each for each in product(*self.parent_states) if each not in seen), None)
        if absent is not None:
            findings.error(
                "missing",
                f"{self.subject} lacks a row{self._given(absent)}. It has {len(seen):,} of the "
                f"{_count(prod(map(len, self.parent_states)))} combinations.",
            )

    def gate(self, gate: Logic, findings: Findings) -> None:
        check_logic(gate, len(self.node.parents), findings, self.subject)

    def noisy_or(self, noisy_or: NoisyOr, findings: Findings) -> None:
        self._one_for_each_parent(noisy_or.links, findings.at("links"), "link")

    def noisy_max(self, noisy_max: NoisyMax, findings: Findings) -> None:
        self._one_for_each_parent(noisy_max.links, findings.at("links"), "link")
        for parent, states in zip(self.node.parents, self.parent_states, strict=True):
            here, effects = findings.at("links", parent), noisy_max.links.get(parent, {})
            kind = f"a state of {quote(parent)}"
            here.require_keys_in(effects, states, said=f"{self.subject} has a link from", kind=kind)
            for state, effect in effects.items():
                subject = f"{self.subject}, link from {quote(parent)} = {quote(state)}"
                self._distribution(effect, here.at(state), subject)
        if noisy_max.leak is not None:
            self._distribution(noisy_max.leak, findings.at("leak"), f"{self.subject}, leak")
        if noisy_max.absent not in (self.node.states[0], self.node.states[-1]):
            message = (
                f'{self.subject}: its states are levels, so "absent" is the first or the last.'
            )
            findings.at("absent").error("invalid_value", message)

    def weighted(self, weighted: Weighted, findings: Findings) -> None:
        here = findings.at("weights")
        self._one_for_each_parent(weighted.weights, here, "weight")
        here.require_some_positive(weighted.weights.values(), f"{self.subject}: the weights")

    def fuzzy(self, fuzzy: Fuzzy, findings: Findings) -> None:
        if fuzzy.state not in self.node.states:
            said, kind = f"{self.subject} gives the membership to", "one of its states"
            findings.at("state").unknown(fuzzy.state, self.node.states, said=said, kind=kind)
        if sorted(fuzzy.membership) != fuzzy.membership:
            message = f"{self.subject}: the four corners of the trapezoid must not decrease."
            findings.at("membership").error("invalid_value", message)
        self._one_for_each_parent(fuzzy.scores, findings.at("scores"), "score")
        for parent, states in zip(self.node.parents, self.parent_states, strict=True):
            if parent in fuzzy.scores:
                findings.at("scores", parent).require_keys(
                    fuzzy.scores[parent],
                    states,
                    self.subject,
                    "score",
                    f"a state of {quote(parent)}",
                )

    def _distribution(self, given: Distribution, findings: Findings, subject: str) -> None:
        states = self.node.states
        if isinstance(given, dict):
            if not findings.require_keys(
                given, states, subject, "probability", "one of its states"
            ):
                return
        elif len(given) != len(states):
            message = (
                f"{subject} has {len(given):,} probabilities for the states {quote_all(states)}."
            )
            findings.error("wrong_shape", message)
            return
        total = sum(given.values() if isinstance(given, dict) else given)
        findings.require_sum_of_one(total, f"{subject}: the probabilities")

    def _one_for_each_parent(self, given: Collection[Any], findings: Findings, what: str) -> bool:
        return findings.require_keys(
            given, self.node.parents, self.subject, what, "one of its parents"
        )

    def _names_a_combination(self, row: Row, findings: Findings, subject: str) -> bool:
        parents, errors_before = self.node.parents, len(findings.errors)
        if isinstance(row.when, dict):
            if not findings.require_keys(row.when, parents, subject, "state", "one of its parents"):
                return False
        elif len(row.when) != len(parents):
            message = f"{subject} names {len(row.when)} states for {len(parents)} parents."
            findings.error("wrong_shape", message)
            return False
        for index, state in enumerate(combination(row, parents)):
            if state not in (known := self.parent_states[index]):
                here = findings.at(parents[index] if isinstance(row.when, dict) else index)
                kind = f"a state of {quote(parents[index])}"
                here.unknown(state, known, said=f"{subject} is for", kind=kind)
        return len(findings.errors) == errors_before

    def _states_of_row(self, index: int) -> list[str]:
        states = []
        for choices in reversed(self.parent_states):
            index, position = divmod(index, len(choices))
            states.append(choices[position])
        return states[::-1]

    def _given(self, states: Sequence[str]) -> str:
        pairs = zip(self.node.parents, states, strict=True)
        listed = ", ".join(f"{quote(parent)} = {quote(state)}" for parent, state in pairs)
        return f" ({listed})" if listed else ""


def _count(number: int) -> str:
    return f"{number:,}" if number < 10**15 else "over 1e15"
