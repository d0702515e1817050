"""Sums of products to 32 digits (Dekker, 1971), for a difference that would cancel in 16.

A number is the sum of two floats. It is stored as a complex one, so that numpy can move it about.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hra.core.compiled import compiled, inlined

Doubles = NDArray[Any]
_SPLITTER = 2.0**27 + 1


def multiplied(a: Doubles, b: Doubles) -> Doubles:
    """Stacks of matrices, with no negative entry."""
    return _multiplied(np.array(a, complex, order="C"), np.array(b, complex, order="C"))


@compiled
def _multiplied(a: Doubles, b: Doubles) -> Doubles:
    out = np.zeros((a.shape[0], a.shape[1], b.shape[2]), np.complex128)
    for stack in range(a.shape[0]):
        for row in range(a.shape[1]):
            for inner in range(a.shape[2]):
                x = a[stack, row, inner]
                if x.real == 0:
                    continue
                for column in range(b.shape[2]):
                    term = _product(x, b[stack, inner, column])
                    out[stack, row, column] = _sum(out[stack, row, column], term)
    return out


@inlined
def _product(x: complex, y: complex) -> complex:
    (x_high, x_low), (y_high, y_low) = _halves(x.real), _halves(y.real)
    rounded = x.real * y.real
    lost = x_high * y_high - rounded + x_high * y_low + x_low * y_high + x_low * y_low
    return complex(rounded, lost + (x.real * y.imag + x.imag * y.real))


@inlined
def _halves(x: float) -> tuple[float, float]:
    high = _SPLITTER * x - (_SPLITTER * x - x)
    return high, x - high


@inlined
def _sum(x: complex, y: complex) -> complex:
    rounded = x.real + y.real
    of_y = rounded - x.real
    lost = (x.real - (rounded - of_y)) + (y.real - of_y) + x.imag + y.imag
    high = rounded + lost
    return complex(high, lost - (high - rounded))
