"""Reads expressions, and finds every fault that shows without evaluating them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from math import isfinite, nan

from hra.core.wording import quote
from hra.formats.document import numbers
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa.definitions import Definition, Definitions
from hra.formats.trees.open_psa.deviates import DEVIATES
from hra.formats.trees.open_psa.functions import ARGUMENTS
from hra.formats.trees.open_psa.grammar import CONSTANTS, TESTS, TIME, TRUTH

_PAIRS = {"histogram": "bin", "switch": "case"}
_UNCONVERTED_UNITS = ("years", "years-1", "fit")
_NO_UNITS = (None, "bool", "int", "float")


@dataclass(slots=True, eq=False)
class Call:
    """An operation, or the mission time. Bins and cases are spread out among the operands."""

    tag: str
    operands: list["Expression"]
    element: Element
    user: Definition


@dataclass(slots=True, eq=False)
class Parameter:
    defined: Definition
    unit: str | None
    expression: "Expression" = nan
    needs: list["Parameter"] = field(default_factory=list)
    is_used: bool = False


Expression = float | Call | Parameter
"""NaN stands in for a part whose fault was reported."""


def parameters_in(expressions: Iterable[Expression]) -> set[Parameter]:
    """Also those that they use in turn."""
    found, pending = set[Parameter](), list(expressions)
    while pending:
        if isinstance(each := pending.pop(), Call):
            pending += each.operands
        elif isinstance(each, Parameter) and each not in found:
            found.add(each)
            pending.append(each.expression)
    return found


class Expressions:
    def __init__(
        self, definitions: Definitions, settle: Callable[[Element, Definition], bool] | None = None
    ) -> None:
        """In an event tree, `settle` says whether a test of the way so far holds."""
        self._definitions, self._settle = definitions, settle
        self.histograms: list[Call] = []
        self.uses_the_time = self._has_deviates = False
        self._parameters = {
            defined: Parameter(defined, defined.element.get("unit"))
            for defined in definitions.all
            if defined.kind == "parameter"
        }
        for defined in self._parameters:
            _warn_of_unit(defined.element, defined)
        for defined, parameter in self._parameters.items():
            parameter.expression = self.single(defined.element, defined.body, defined)
        self.parameters = self._in_order()
        """Each comes after those that it needs."""

    def single(self, holder: Element, body: Sequence[Element], user: Definition) -> Expression:
        """The one expression that an element should hold."""
        if len(body) != 1:
            code = "wrong_shape" if body else "missing"
            user.error(holder, code, "needs exactly one expression.")
            return nan
        try:
            return self._read(body[0], user)
        except RecursionError:
            user.error(holder, "limit_exceeded", "has an expression that is nested too deeply.")
            return nan

    def _read(self, element: Element, user: Definition) -> Expression:
        tag = str(element.tag)
        if tag in CONSTANTS:
            return _constant(tag, element, user)
        if tag == "parameter":
            return self._reference(element, user)
        if tag == TIME:
            _warn_of_unit(element, user)
            self.uses_the_time = True
            return Call(tag, [], element, user)
        if tag in TESTS and self._settle:
            return float(self._settle(element, user))
        return self._call(tag, element, user)

    def _call(self, tag: str, element: Element, user: Definition) -> Expression:
        if tag not in ARGUMENTS:
            user.unsupported(element)
            return nan
        operands = _operands(tag, element)
        if operands is None or len(operands) not in ARGUMENTS[tag]:
            user.unsupported(element, f"<{tag}> with these {len(element)} arguments")
            return nan
        if (tag in DEVIATES or tag == "histogram") and not self._has_deviates:
            self._has_deviates = True
            message = 'Deviates are taken at their means, except in "uncertainty".'
            user.document.warn(element.sourceline, "deviates_at_mean", message)
        call = Call(tag, [self._read(operand, user) for operand in operands], element, user)
        if tag == "histogram":
            self.histograms.append(call)
        return call

    def _reference(self, element: Element, user: Definition) -> Expression:
        if (found := self._definitions.find(element, user)) is None:
            return nan
        parameter, unit = self._parameters[found], element.get("unit")
        parameter.is_used = True
        if user in self._parameters:
            self._parameters[user].needs.append(parameter)
        if unit not in _NO_UNITS and parameter.unit in _NO_UNITS:
            parameter.unit = unit
            _warn_of_unit(element, user)
        elif unit not in (*_NO_UNITS, parameter.unit):
            fault = f'uses {quote(found.id)} in the unit "{unit}", but it is in "{parameter.unit}".'
            user.error(element, "conflicting_fields", fault)
        return parameter

    def _in_order(self) -> list[Parameter]:
        needs = {parameter: parameter.needs for parameter in self._parameters.values()}
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as cycle:
            defined = cycle.args[1][0].defined
            defined.error(defined.element, "cycle", "is defined in terms of itself.")
            return []


def _constant(tag: str, element: Element, user: Definition) -> float:
    text = element.get("value", "")
    if tag in ("bool", "constant"):
        value, wanted = float(TRUTH.get(text, nan)), "true or false"
    else:
        wanted = "a whole number" if tag == "int" else "a finite number"
        try:
            (value,) = numbers(text)
        except ValueError:
            value = nan
    if not isfinite(value) or (tag == "int" and not value.is_integer()):
        user.error(element, "invalid_value", f"has the <{tag}> {quote(text)}, not {wanted}.")
    return value


def _operands(tag: str, element: Element) -> list[Element] | None:
    """None unless bins come after a histogram's start, and cases before a switch's default."""
    children = list(element)
    if tag not in _PAIRS or not children:
        return children
    lone = children.pop(0 if tag == "histogram" else -1)
    if any(pair.tag != _PAIRS[tag] or len(pair) != 2 for pair in children):
        return None
    paired = [operand for pair in children for operand in pair]
    return [lone, *paired] if tag == "histogram" else [*paired, lone]


def _warn_of_unit(element: Element, user: Definition) -> None:
    if (unit := element.get("unit")) in _UNCONVERTED_UNITS:
        message = f'The unit "{unit}" is not converted: rates and times must be in one unit.'
        user.document.warn(element.sourceline, "unit_not_converted", message)
