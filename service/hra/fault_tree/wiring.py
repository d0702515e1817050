"""From a checked tree to the engine's circuit."""

from collections.abc import Collection

from hra.core.findings import Findings
from hra.core.graph import ancestry, inputs_first
from hra.core.wording import quote, quote_all
from hra.fault_tree.engine.circuit import FALSE, TRUE, Circuit
from hra.fault_tree.tree import Gate, Tree


class Wiring:
    """Numbers the tree's events and then its gates, and wires any of them into a circuit."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._numbers = {thing.id: n for n, thing in enumerate((*tree.events, *tree.gates))}
        self._inputs: list[list[int]] = [[] for _ in tree.events] + [
            [self._numbers[name] for name in gate.inputs] for gate in tree.gates
        ]

    def circuit(
        self, wanted: Collection[str], prevented: Collection[str] = ()
    ) -> tuple[Circuit, list[int]]:
        """A circuit, and the literal of each wanted gate or event in it."""
        events, gates = self._tree.events, self._tree.gates
        circuit, literals = Circuit(len(events)), {self._numbers[name]: FALSE for name in prevented}
        tops = [self._numbers[name] for name in wanted]
        for number in inputs_first(self._inputs, tops):
            if number in literals:
                continue
            if number >= len(events):
                inputs = [literals[each] for each in self._inputs[number]]
                literals[number] = _gate(circuit, gates[number - len(events)], inputs)
            elif (state := events[number].state) is None:
                literals[number] = circuit.event(number)
            else:
                literals[number] = TRUE if state else FALSE
        return circuit, [literals[top] for top in tops]

    def warn_of_the_unreached(self, findings: Findings) -> None:
        reached = ancestry(self._inputs, [self._numbers[self._tree.top]])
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
