"""Decorators for compiled kernels. numba is slow to load, so import kernels only when needed."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

wide = cast("Callable[[Any], int]", np.int64)
"""To 64 bits. A kernel is compiled anew for each type of its arguments, and for each constant."""


def compiled(kernel: Kernel) -> Kernel:
    return cast("Kernel", numba.njit(cache=True, nogil=True, error_model="numpy")(kernel))


def inlined(kernel: Kernel) -> Kernel:
    """For the small helpers of an inner loop."""
    return cast("Kernel", numba.njit(forceinline=True)(kernel))


def vectorised(kernel: Kernel) -> Kernel:
    """Also let sums be reordered for SIMD. Only for sums in which nothing cancels."""
    options = numba.njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
    return cast("Kernel", options(kernel))
