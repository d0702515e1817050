"""Array types, and the small numeric routines that several methods share."""

from collections.abc import Sequence
from math import isfinite, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

ROUNDING = 1e-12
"""Values this close, relative to their size, are taken to differ by rounding alone."""


def shares(amounts: ArrayLike) -> Floats:
    """Rescale along the last axis to a sum of 1. Each row needs a positive entry."""
    values = np.asarray(amounts, dtype=np.float64)
    # Scaling by a power of two is exact, and keeps the sum of huge values finite.
    _, exponent = np.frexp(values.max(axis=-1, keepdims=True))
    scaled = np.ldexp(values, -exponent)
    rescaled: Floats = scaled / scaled.sum(axis=-1, keepdims=True)
    return rescaled


def log(values: ArrayLike) -> Floats:
    """The natural logarithm, with log 0 = -inf and no warning."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(values))


def at_least_one(probabilities: Floats) -> float:
    """The chance that any of some independent events occurs, keeping the digits of rare ones."""
    with np.errstate(divide="ignore"):
        return abs(float(np.expm1(np.log1p(-probabilities).sum())))


def ranks(values: Floats) -> Ints:
    """Rank 1 for the greatest value. Ties share the best of their ranks: 1, 2, 2, 4."""
    order = np.argsort(-values, kind="stable")
    falling = values[order]
    starts_tie = np.ones(len(values), dtype=bool)
    starts_tie[1:] = falling[:-1] - falling[1:] > ROUNDING * np.abs(falling[1:])
    ranked = np.empty(len(values), dtype=np.int64)
    ranked[order] = np.maximum.accumulate(starts_tie * np.arange(1, len(values) + 1))
    return ranked


def ratio_of_change(prior: float, posterior: float) -> float | None:
    if prior == 0 or not isfinite(ratio := (posterior - prior) / prior):
        return None
    # What the evidence does not reach differs from its prior by rounding alone.
    return ratio if abs(ratio) > ROUNDING else 0.0


def jackknife(versions: Sequence[Any]) -> Any:
    """The standard error of an estimate, given it and then the estimates without each replicate."""
    if not versions:
        return None
    values = np.array(versions, dtype=np.float64)
    others = values[1:] - values[0] if len(values) > 1 else 0 * values
    # Measured in units of the largest gap, since the square of a tiny one would underflow.
    unit = np.maximum(np.abs(others).max(axis=0), 1e-300)
    return ((others / unit).std(axis=0) * unit * sqrt(len(others) - 1)).tolist()
