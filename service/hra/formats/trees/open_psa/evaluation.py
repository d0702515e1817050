"""Evaluates sound expressions: once with deviates at their means, or for many draws at once.

A value is a number or, where it varies, an array with an entry for each of some draws. A branch
of `ite` or `switch` is evaluated only for the draws that choose it.
"""

from collections.abc import Callable
from functools import partial
from math import isfinite

import numpy as np

from hra.core.arrays import Floats, Ints
from hra.formats.safe_xml import Element
from hra.formats.trees.open_psa import histograms
from hra.formats.trees.open_psa.definitions import Definition
from hra.formats.trees.open_psa.deviates import DEVIATES
from hra.formats.trees.open_psa.expressions import Call, Expression, Parameter
from hra.formats.trees.open_psa.functions import FUNCTIONS
from hra.formats.trees.open_psa.grammar import TIME

Value = float | Floats


class EvaluationError(Exception):
    """It is reported only if it reaches an event, since a branch not taken may well fail."""

    def __init__(self, user: Definition, element: Element, code: str, fault: str) -> None:
        self.report = partial(user.error, element, code, fault)
        self.refusal = partial(user.refusal, element, code, fault)


class Evaluator:
    """With a `seed` it draws the deviates. A parameter has one value in a draw."""

    def __init__(
        self,
        mission_time: float | None,
        meaning: histograms.Meaning,
        samples: int = 1,
        seed: int | None = None,
    ) -> None:
        self._time, self.meaning, self._all = mission_time, meaning, np.arange(samples)
        self._random = None if seed is None else np.random.default_rng([seed, 1])
        self._known: dict[Parameter, Value | EvaluationError] = {}
        self._no_time: EvaluationError | None = None

    def value(self, expression: Expression, user: Definition) -> Value:
        try:
            return self._value(expression, self._all)
        except RecursionError:
            fault = "has an expression that is nested too deeply."
            raise EvaluationError(user, user.element, "limit_exceeded", fault) from None

    def _value(self, expression: Expression, draws: Ints) -> Value:
        if isinstance(expression, float):
            return expression
        if isinstance(expression, Parameter):
            return self._parameter(expression, draws)
        if expression.tag == TIME:
            return self._mission_time(expression)
        if expression.tag in ("ite", "switch"):
            return self._chosen(expression.operands, draws)
        arguments = [self._value(operand, draws) for operand in expression.operands]
        try:
            return self._applied(expression.tag, arguments, len(draws))
        except (ValueError, ArithmeticError) as reason:
            fails = "cannot be evaluated" if self._random is None else "fails for some draws"
            fault = f"has a <{expression.tag}> that {fails}: {reason}."
            raise EvaluationError(
                expression.user, expression.element, "invalid_value", fault
            ) from None

    def _parameter(self, parameter: Parameter, draws: Ints) -> Value:
        """One that varies is NaN in the draws that have not needed it yet."""
        known = self._known.get(parameter)
        if isinstance(known, EvaluationError):
            raise known.with_traceback(None)
        if isinstance(known, float):
            return known
        new = draws if known is None else draws[np.isnan(known[draws])]
        try:
            value = self._value(parameter.expression, new) if len(new) else np.empty(0)
        except EvaluationError as error:
            self._known[parameter] = error
            raise
        if isinstance(value, float):
            self._known[parameter] = value
            return value
        if known is None:
            known = self._known[parameter] = np.full(len(self._all), np.nan)
        known[new] = value
        return known[draws]

    def _mission_time(self, call: Call) -> float:
        if self._time is not None:
            return self._time
        fault = 'needs the "mission_time". Give it in the options.'
        self._no_time = self._no_time or EvaluationError(call.user, call.element, "missing", fault)
        raise self._no_time.with_traceback(None)

    def _chosen(self, operands: list[Expression], draws: Ints) -> Value:
        """Each condition is followed by its value. The default comes last."""
        chosen = operands[-1]
        values, undecided = None, np.arange(len(draws))
        for condition, branch in zip(operands[::2], operands[1::2], strict=False):
            holds = self._value(condition, draws[undecided])
            if not isinstance(holds, float) and values is None:
                values = np.empty(len(draws))
            if np.all(holds):
                chosen = branch
                break
            if values is not None and np.any(holds):
                taken, undecided = undecided[holds != 0], undecided[holds == 0]
                values[taken] = self._value(branch, draws[taken])
        if values is None:
            return self._value(chosen, draws)
        values[undecided] = self._value(chosen, draws[undecided])
        return values

    def _applied(self, tag: str, arguments: list[Value], count: int) -> Value:
        draw: Callable[..., Floats] | None
        if tag == "histogram":
            mean = _for_each_draw(partial(histograms.mean, self.meaning), arguments)
            draw = partial(histograms.draw, self.meaning)
        else:
            mean, draw = _for_each_draw(FUNCTIONS[tag], arguments), DEVIATES.get(tag)
        if draw is None or self._random is None:
            return mean
        with np.errstate(all="ignore"):
            return _finite(draw(self._random, count, *arguments))


def _for_each_draw(function: Callable[..., float], arguments: list[Value]) -> Value:
    if all(isinstance(argument, float) for argument in arguments):
        return _finite(float(function(*arguments)))
    rows = zip(*(each.tolist() for each in np.broadcast_arrays(*arguments)), strict=True)
    return _finite(np.array([function(*row) for row in rows], dtype=np.float64))


def _finite(value: Value) -> Value:
    if not (isfinite(value) if isinstance(value, float) else np.isfinite(value).all()):
        raise ValueError("its value is not finite")
    return value
