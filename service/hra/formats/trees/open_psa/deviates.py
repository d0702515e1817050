"""Draws from Open-PSA's deviates. Their arguments are checked, and may be draws themselves."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hra.core.arrays import Floats
from hra.sensitivity.uncertainty import log_deviation

Random = np.random.Generator


def _lognormal(random: Random, count: int, first: Any, second: Any, *level: Any) -> Floats:
    if not level:
        return random.lognormal(first, second, count)
    sigma = np.vectorize(log_deviation)(second, level[0])
    return random.lognormal(np.log(first) - sigma**2 / 2, sigma, count)


DEVIATES: dict[str, Callable[..., Floats]] = {
    "uniform-deviate": lambda random, count, low, high: random.uniform(low, high, count),
    "normal-deviate": lambda random, count, mean, deviation: random.normal(mean, deviation, count),
    "gamma-deviate": lambda random, count, shape, scale: random.gamma(shape, scale, count),
    "beta-deviate": lambda random, count, alpha, beta: random.beta(alpha, beta, count),
    "lognormal-deviate": _lognormal,
}
