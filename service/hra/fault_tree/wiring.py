"""From a checked tree to the engine's circuit."""

from collections.abc import Collection

from hra.core.findings import Findings
from hra.core.graph import ancestry, inputs_first
from hra.core.wording import quote, quote_all
from hra.fault_tree.engine.circuit import FALSE, TRUE, Circuit
from hra.fault_tree.tree import Gate, Tree, repeats_success


class Wiring:
    """Numbers the tree's events and then its gates, and wires any of them into a circuit."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._numbers = {thing.id: n for n, thing in enumerate((*tree.events, *tree.gates))}
        self._inputs: list[list[int]] = [[] for _ in tree.events] + [
            [self._numbers[name] for name in gate.inputs] for gate in tree.gates
        ]
        self._repeats: dict[int, int] = {}
        """For each dependent event, the extra event that makes it repeat the earlier one."""
        self._with_earlier = list(self._inputs)
        for number, event in enumerate(tree.events):
            if event.depends_on is not None:
                self._repeats[number] = len(tree.events) + len(self._repeats)
                self._with_earlier[number] = [self._numbers[event.depends_on.event]]

    def circuit(
        self, wanted: Collection[str], prevented: Collection[str] = (), *, dependent: bool = True
    ) -> tuple[Circuit, list[int]]:
        """A circuit, and the literal of each wanted gate or event in it."""
        events, gates = self._tree.events, self._tree.gates
        circuit, inputs = (
            Circuit(len(events) + len(self._repeats)),
            self._with_earlier if dependent else self._inputs,
        )
        literals = {self._numbers[name]: FALSE for name in prevented}
        tops = [self._numbers[name] for name in wanted]
        for number in inputs_first(inputs, tops):
            if number in literals:
                continue
            below = [literals[each] for each in inputs[number]]
            if number >= len(events):
                literals[number] = _gate(circuit, gates[number - len(events)], below)
            elif (state := events[number].state) is not None:
                literals[number] = TRUE if state else FALSE
            elif below:
                repeats, own = circuit.event(self._repeats[number]), circuit.event(number)
                if repeats_success(events[number]):
                    own = circuit.all_of([repeats ^ 1, own])
                literals[number] = circuit.any_of([circuit.all_of([repeats, *below]), own])
            else:
                literals[number] = circuit.event(number)
        return circuit, [literals[top] for top in tops]

    def marginals(self, occurs: list[float]) -> list[float]:
        """Each event's chance, its repeats included."""
        chances = occurs[: len(self._tree.events)]
        for number in inputs_first(self._with_earlier, self._repeats):
            for earlier in self._with_earlier[number]:
                repeats = occurs[self._repeats[number]]
                kept = 1 - repeats * (
                    1 if repeats_success(self._tree.events[number]) else chances[earlier]
                )
                chances[number] = repeats * chances[earlier] + kept * occurs[number]
        return chances

    def warn_of_the_unreached(self, findings: Findings) -> None:
        reached = ancestry(self._with_earlier, [self._numbers[self._tree.top]])
        if unreached := [name for name, number in self._numbers.items() if number not in reached]:
            message = (
                f"These do not lead to the top, {quote(self._tree.top)}: {quote_all(unreached)}."
            )
            findings.at("top").warn("unused", message)


def _gate(circuit: Circuit, gate: Gate, inputs: list[int]) -> int:
    match gate.type:
        case "and" | "nand":
            return circuit.all_of(inputs) ^ (gate.type == "nand")
        case "or" | "nor" | "not":
            return circuit.any_of(inputs) ^ (gate.type != "or")
        case "atleast":
            return circuit.at_least(gate.min or 1, inputs)
        case "xor":
            return circuit.odd_of(inputs)
