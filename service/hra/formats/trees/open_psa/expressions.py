"""Evaluates Open-PSA expressions at the mission time, with deviates at their means."""

from math import isfinite, isnan, nan
from typing import Any

import numpy as np

from hra.core.wording import quote
from hra.formats.document import numbers
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa.definitions import Definition, Definitions
from hra.formats.trees.open_psa.deviates import DEVIATES
from hra.formats.trees.open_psa.functions import FUNCTIONS

TRUTH = {"true": True, "1": True, "false": False, "0": False}

_PAIRS = {"histogram": "bin", "switch": "case"}
_UNCONVERTED_UNITS = ("years", "years-1", "fit")


class Evaluator:
    """A fault is reported where it is found. Its value is then NaN, which silences all above it."""

    def __init__(self, definitions: Definitions, mission_time: float | None) -> None:
        self._definitions, self._mission_time = definitions, mission_time
        self._parameters: dict[str, float | None] = {}
        self._has_warned_of_deviates = self.has_used_the_time = False

    def single(self, holder: Element, body: list[Element], user: Definition) -> float:
        """The value of the one expression that an element should hold."""
        if len(body) != 1:
            user.error(
                holder, "wrong_shape" if body else "missing", "needs exactly one expression."
            )
            return nan
        try:
            return self._value(body[0], user)
        except RecursionError:
            user.error(holder, "limit_exceeded", "has an expression that is nested too deeply.")
            return nan

    def parameter(self, defined: Definition) -> float:
        if defined.id not in self._parameters:
            self._parameters[defined.id] = None
            self._warn_of_unit(defined.element, defined)
            self._parameters[defined.id] = self.single(defined.element, defined.body, defined)
        if (value := self._parameters[defined.id]) is None:
            defined.error(defined.element, "cycle", "is defined in terms of itself.")
            return nan
        return value

    def _value(self, element: Element, user: Definition) -> float:
        match element.tag:
            case "float" | "int" | "bool":
                return self._constant(element, user)
            case "parameter":
                found = self._definitions.find(element, user)
                return self.parameter(found) if found else nan
            case "system-mission-time":
                self._warn_of_unit(element, user)
                self.has_used_the_time = True
                if self._mission_time is None:
                    user.error(
                        element, "missing", 'needs the "mission_time". Give it in the options.'
                    )
                    self._mission_time = nan
                return self._mission_time
            case str(tag) if tag in FUNCTIONS:
                return self._call(tag, element, user)
        user.unsupported(element)
        return nan

    def _constant(self, element: Element, user: Definition) -> float:
        text = element.get("value", "").strip()
        try:
            (value,) = [float(TRUTH[text])] if element.tag == "bool" else numbers(text)
        except (ValueError, KeyError):
            value = nan
        if not isfinite(value):
            user.error(
                element, "invalid_value", f"has {quote(text)}, which is not a finite number."
            )
            return nan
        return value

    def _call(self, tag: str, element: Element, user: Definition) -> float:
        function, least, most = FUNCTIONS[tag]
        operands = _operands(element)
        if not least <= len(operands) <= most or (
            tag in _PAIRS and len(operands) != 2 * len(element) - 1
        ):
            user.unsupported(element, f"<{tag}> with these {len(element)} arguments")
            return nan
        if tag in DEVIATES and not self._has_warned_of_deviates:
            self._has_warned_of_deviates = True
            user.document.warn(
                element.sourceline,
                "deviates_at_mean",
                'Deviates are taken at their means, except in "uncertainty".',
            )
        arguments = [self._value(operand, user) for operand in operands]
        if any(map(isnan, arguments)):
            return nan
        try:
            if isfinite(value := float(function(*arguments))):
                return value
            reason = "its value is not finite"
        except (ValueError, ArithmeticError) as fault:
            reason = str(fault)
        user.error(element, "invalid_value", f"has a <{tag}> that cannot be evaluated: {reason}.")
        return nan

    def _warn_of_unit(self, element: Element, user: Definition) -> None:
        if (unit := element.get("unit")) in _UNCONVERTED_UNITS:
            message = f'The unit "{unit}" is not converted: rates and times must be in one unit.'
            user.document.warn(element.sourceline, "unit_not_converted", message)


class Drawer:
    """Evaluates sound expressions again, for many draws at once. A parameter is drawn only once."""

    def __init__(
        self, definitions: Definitions, evaluator: Evaluator, samples: int, seed: int
    ) -> None:
        self._definitions, self._evaluator, self._samples = definitions, evaluator, samples
        self._random = np.random.default_rng([seed, 1])
        self._parameters: dict[str, Any] = {}

    def value(self, element: Element, user: Definition) -> Any:
        """An array with a value for each draw or, if nothing in the expression varies, a number."""
        tag = str(element.tag)
        if tag == "parameter" and (found := self._definitions.find(element, user)):
            if found.id not in self._parameters:
                self._parameters[found.id] = self.value(found.body[0], found)
            return self._parameters[found.id]
        if tag not in FUNCTIONS:
            return self._evaluator.single(element, [element], user)
        arguments = [self.value(operand, user) for operand in _operands(element)]
        try:
            if tag in DEVIATES:
                return DEVIATES[tag](self._random, self._samples, *arguments)
            rows = zip(
                *(np.ravel(each).tolist() for each in np.broadcast_arrays(0, *arguments)),
                strict=True,
            )
            values = np.array([FUNCTIONS[tag][0](*row[1:]) for row in rows], dtype=np.float64)
        except (ValueError, ArithmeticError) as fault:
            user.error(
                element, "invalid_value", f"has a <{tag}> that fails for some draws: {fault}."
            )
            return 1.0
        return values if len(values) > 1 else float(values[0])


def _operands(element: Element) -> list[Element]:
    operands: list[Element] = []
    for child in element:
        operands += (
            child if child.tag == _PAIRS.get(str(element.tag)) and len(child) == 2 else [child]
        )
    return operands
