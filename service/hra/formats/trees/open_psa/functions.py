"""The operations of Open-PSA expressions. Each raises ValueError outside its domain."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from statistics import fmean

import numpy as np

_MANY = 10**6


def _require(condition: bool, rule: str) -> None:
    if not condition:
        raise ValueError(rule)


def _exponential(rate: float, time: float) -> float:
    _require(min(rate, time) >= 0, "the rate and the time must not be negative")
    return -math.expm1(-rate * time)


def _glm(on_demand: float, rate: float, repair_rate: float, time: float) -> float:
    _require(
        0 <= on_demand <= 1 and min(rate, repair_rate) >= 0, "a rate or the chance is out of range"
    )
    settled = _exponential(rate + repair_rate, time)
    return on_demand * (1 - settled) + (settled and settled * rate / (rate + repair_rate))


def _weibull(scale: float, shape: float, shift: float, time: float) -> float:
    _require(min(scale, shape) > 0, "the scale and the shape must be positive")
    return -math.expm1(-math.pow(max(time - shift, 0) / scale, shape))


def _periodic_test(rate: float, *arguments: float) -> float:
    """Tests find every failure at once. Repair is instant, or at the rate that follows `rate`."""
    *repair_rate, interval, first_test, time = arguments
    _require(
        interval > 0 and min(arguments) >= 0, "the interval must be positive, and nothing negative"
    )
    if time <= first_test:
        return _exponential(rate, time)
    tests = math.ceil((time - first_test) / interval)
    since_test = time - first_test - (tests - 1) * interval
    if not repair_rate:
        return _exponential(rate, since_test)

    def unavailable_after(span: float) -> tuple[float, float]:
        """From a working start, and from a start under repair."""
        slow, fast = sorted((rate, repair_rate[0]))
        overlap = _exponential(fast - slow, span) / (fast - slow) if fast > slow else span
        return _exponential(rate, span), 1 - repair_rate[0] * math.exp(-slow * span) * overlap

    # At a test, whatever is unavailable is under repair. So one chance carries over to the next.
    working, in_repair = unavailable_after(interval)
    carried = np.linalg.matrix_power([[in_repair - working, working], [0.0, 1.0]], tests - 1)
    at_last_test = float(carried[0] @ [_exponential(rate, first_test), 1])
    working, in_repair = unavailable_after(since_test)
    return working * (1 - at_last_test) + in_repair * at_last_test


def _lognormal_mean(first: float, second: float, *level: float) -> float:
    """From the mean, an error factor and its level, or else from the log's mean and deviation."""
    if level:
        _require(
            first > 0 and second >= 1 and 0.5 < level[0] < 1,
            "its mean, factor or level is out of range",
        )
        return first
    _require(second >= 0, "its deviation must not be negative")
    return math.exp(first + second**2 / 2)


def _uniform_mean(low: float, high: float) -> float:
    _require(low <= high, "its bounds must not decrease")
    return (low + high) / 2


def _normal_mean(mean: float, deviation: float) -> float:
    _require(deviation >= 0, "its deviation must not be negative")
    return mean


def _gamma_mean(shape: float, scale: float) -> float:
    _require(min(shape, scale) > 0, "its shape and scale must be positive")
    return shape * scale


def _beta_mean(alpha: float, beta: float) -> float:
    _require(min(alpha, beta) > 0, "its shapes must be positive")
    return alpha / (alpha + beta)


def _folded(operation: Callable[[float, float], float]) -> Callable[..., float]:
    return lambda *values: reduce(operation, values)


_UNARY = "acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}

# Each with the least and the most arguments that it takes.
_OPERATIONS: dict[str, tuple[Callable[..., float], int, int]] = {
    **{name: (getattr(math, name), 1, 1) for name in _UNARY.split()},
    **{name: (getattr(operator, python), 2, 2) for name, python in _COMPARISONS.items()},
    "pi": (lambda: math.pi, 0, 0),
    "neg": (operator.neg, 1, 1),
    "abs": (abs, 1, 1),
    "add": (_folded(operator.add), 1, _MANY),
    "sub": (_folded(operator.sub), 2, _MANY),
    "mul": (_folded(operator.mul), 1, _MANY),
    "div": (_folded(operator.truediv), 2, _MANY),
    "min": (_folded(min), 1, _MANY),
    "max": (_folded(max), 1, _MANY),
    "mean": (lambda *values: fmean(values), 1, _MANY),
    "mod": (math.fmod, 2, 2),
    "pow": (math.pow, 2, 2),
    "not": (operator.not_, 1, 1),
    "and": (lambda *values: all(values), 1, _MANY),
    "or": (lambda *values: any(values), 1, _MANY),
    "exponential": (_exponential, 2, 2),
    "GLM": (_glm, 4, 4),
    "Weibull": (_weibull, 4, 4),
    "periodic-test": (_periodic_test, 4, 5),
    "uniform-deviate": (_uniform_mean, 2, 2),
    "normal-deviate": (_normal_mean, 2, 2),
    "lognormal-deviate": (_lognormal_mean, 2, 3),
    "gamma-deviate": (_gamma_mean, 2, 2),
    "beta-deviate": (_beta_mean, 2, 2),
}
FUNCTIONS = {tag: function for tag, (function, _, _) in _OPERATIONS.items()}
ARGUMENTS = {tag: range(least, most + 1) for tag, (_, least, most) in _OPERATIONS.items()} | {
    "ite": range(3, 4),
    "switch": range(1, _MANY, 2),
    "histogram": range(3, _MANY, 2),
}
"""How many each operation takes, also those that are not plain functions of them."""
