"""From a gate's formula to gates of ours. Those nested in "g" are named "g#1", "g#2", ..."""

from typing import Any

from hra.core.wording import quote
from hra.formats.document import whole_number
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa.definitions import Definition, Definitions
from hra.formats.trees.open_psa.grammar import CONNECTIVES, REFERENCES, TRUTH

Fields = dict[str, Any]


class Formula:
    def __init__(self, defined: Definition, identity: Fields, definitions: Definitions) -> None:
        self.gates: list[Fields] = []
        self.constants: list[Fields] = []
        """As house events."""
        self._defined, self._definitions, self._nested = defined, definitions, 0
        if len(defined.body) != 1:
            defined.error(defined.element, "wrong_shape", "needs exactly one formula.")
            return
        # A list that grows, since formulas may nest deeper than Python's calls.
        self._pending = [(defined.body[0], identity)]
        for element, gate in self._pending:
            self.gates.append(gate)
            if element.tag in CONNECTIVES:
                gate |= self._logic(element, [self._input(argument) for argument in element])
            else:
                gate |= {"type": "or", "inputs": [self._input(element)]}

    def _input(self, argument: Element) -> str:
        if (tag := argument.tag) in REFERENCES:
            found = self._definitions.find(argument, self._defined)
            return found.id if found else ""
        if tag in ("constant", "bool"):
            return self._constant(truth(argument, self._defined))
        name = self._new_name()
        if tag in CONNECTIVES:
            self._pending.append((argument, {"id": name}))
        else:
            self._defined.unsupported(argument)
        return name

    def _logic(self, element: Element, inputs: list[str]) -> Fields:
        match element.tag:
            case "atleast":
                return {"type": "atleast", "inputs": inputs, "min": self._count(element, "min")}
            case "cardinality":
                return {"type": "and", "inputs": self._bounds(element, inputs)}
            case "iff" if len(inputs) > 1:
                return self._iff(element, inputs)
            case "iff":
                return {"type": "or", "inputs": inputs}
            case "imply" if len(inputs) == 2:
                return {"type": "or", "inputs": [self._gate("not", inputs[:1]), inputs[1]]}
            case "imply":
                fault = f"has an <imply> of {len(inputs)} formulas, not two."
                self._defined.error(element, "wrong_shape", fault)
        return {"type": element.tag, "inputs": inputs}

    def _iff(self, element: Element, inputs: list[str]) -> Fields:
        """It is associative, so each step negates an xor, and every two negations cancel."""
        if len(inputs) > 2:
            message = (
                f"In the gate {quote(self._defined.id)}, <iff> is true when an even number of its "
                'inputs are false, not when "all agree".'
            )
            self._defined.document.warn(element.sourceline, "xor_is_parity", message)
        parity = inputs[0]
        for name in inputs[1:]:
            same = name == parity
            parity = self._constant(False) if same else self._gate("xor", [parity, name])
        return {"type": "or" if len(inputs) % 2 else "not", "inputs": [parity]}

    def _bounds(self, element: Element, inputs: list[str]) -> list[str]:
        """What must all hold for a cardinality to be met."""
        least, most = self._count(element, "min"), self._count(element, "max")
        if least is None or most is None:
            return []
        if least > min(most, len(inputs)) or not inputs:
            fault = f"asks for {least} to {most} of {len(inputs)} formulas."
            self._defined.error(element, "out_of_range", fault)
        bounds = [self._gate("atleast", inputs, least)] if least else []
        if most < len(inputs):
            bounds.append(self._gate("not", [self._gate("atleast", inputs, most + 1)]))
        return bounds or [self._gate("or", [self._constant(True), *inputs])]

    def _count(self, element: Element, name: str) -> int | None:
        if (count := whole_number(text := element.get(name, ""))) is None:
            fault = f'has the "{name}" {quote(text)}, which is not a count.'
            self._defined.error(element, "wrong_type", fault)
        return count

    def _gate(self, kind: str, inputs: list[str], least: int | None = None) -> str:
        name = self._new_name()
        self.gates.append({"id": name, "type": kind, "inputs": inputs, "min": least})
        return name

    def _constant(self, state: bool) -> str:
        name = self._new_name()
        self.constants.append({"id": name, "state": state})
        return name

    def _new_name(self) -> str:
        self._nested += 1
        return f"{self._defined.id}#{self._nested}"


def truth(element: Element, defined: Definition) -> bool:
    text = element.get("value", "")
    if element.tag not in ("constant", "bool") or text not in TRUTH or len(defined.body) > 1:
        defined.error(element, "invalid_value", "needs one <constant> that is true or false.")
    return TRUTH.get(text, False)
