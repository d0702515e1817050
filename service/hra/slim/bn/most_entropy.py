"""The distribution of most entropy with a given mean and variance (Jaynes, 1957)."""

from math import exp, floor, log, sqrt
from operator import mul

from hra.core.errors import invalid

_AT_THE_BOUND = 1e-12
_CONVERGED = 1e-24
_MOST_STEPS = 200


def variance_range(values: range, mean: float) -> tuple[float, float]:
    """The variances with all mass on the two values around the mean, and on the two ends."""
    fraction = mean - floor(mean)
    return fraction * (1 - fraction), (mean - values[0]) * (values[-1] - mean)


def most_entropy(values: range, mean: float, variance: float) -> list[float]:
    least, most = variance_range(values, mean)
    if variance <= least + _AT_THE_BOUND:
        return [max(1 - abs(value - mean), 0.0) for value in values]
    if variance >= most * (1 - _AT_THE_BOUND):
        ends = {values[0]: values[-1] - mean, values[-1]: mean - values[0]}
        return [ends.get(value, 0.0) / (values[-1] - values[0]) for value in values]
    standard = [(value - mean) / sqrt(variance) for value in values]
    return _newton(standard, [z * z - 1 for z in standard], start=-0.5 * min(variance, 1))


def _newton(u: list[float], v: list[float], start: float) -> list[float]:
    """p is proportional to exp(a u + b v), at the a and b where the log of its sum is least.

    There the means of u and v, which are that convex function's gradient, are both 0.
    """

    def tilted(a: float, b: float) -> tuple[float, list[float]]:
        exponents = [a * x + b * y for x, y in zip(u, v, strict=True)]
        top = max(exponents)
        total = sum(amounts := [exp(exponent - top) for exponent in exponents])
        return top + log(total), [amount / total for amount in amounts]

    a, b = 0.0, start
    height, p = tilted(a, b)
    for _ in range(_MOST_STEPS):
        pu, pv = [*map(mul, p, u)], [*map(mul, p, v)]
        mean_u, mean_v = sum(pu), sum(pv)
        if mean_u**2 + mean_v**2 < _CONVERGED:
            return p
        # The ridge keeps the step defined while nearly all mass is on two values.
        uu = sum(map(mul, pu, u)) * (1 + 1e-14) - mean_u**2 + 1e-30
        vv = sum(map(mul, pv, v)) * (1 + 1e-14) - mean_v**2 + 1e-30
        uv = sum(map(mul, pu, v)) - mean_u * mean_v
        determinant = uu * vv - uv**2
        step_a, step_b = (uv * mean_v - vv * mean_u), (uv * mean_u - uu * mean_v)
        share = 1 / determinant
        while (trial := tilted(a + share * step_a, b + share * step_b))[0] > height + 1e-13 * (
            1 + abs(a) + abs(b)
        ):
            share /= 2
        a, b, (height, p) = a + share * step_a, b + share * step_b, trial
    raise invalid("impossible_moments", "These moments are too near the edge of what is possible.")
