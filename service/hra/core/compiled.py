"""The decorator of compiled kernels. numba is slow to load, so import kernels only when needed."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(kernel: Kernel) -> Kernel:
    return cast("Kernel", numba.njit(cache=True, nogil=True, error_model="numpy")(kernel))


def vectorised(kernel: Kernel) -> Kernel:
    """Also let sums be reordered for SIMD. Only for sums in which nothing cancels."""
    options = numba.njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
    return cast("Kernel", options(kernel))
