"""Decorators for compiled kernels. numba is slow to load, so import kernels only when needed."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

wide = cast("Callable[[Any], int]", np.int64)
"""To 64 bits. A kernel is compiled anew for each type of its arguments, and for each constant."""


def _with_options(**options: Any) -> Callable[[Kernel], Kernel]:
    return cast(
        "Callable[[Kernel], Kernel]", numba.njit(nogil=True, error_model="numpy", **options)
    )


compiled = _with_options(cache=True)

unmanaged = _with_options(cache=True, _nrt=False)
"""For an inner loop that allocates nothing. It skips the reference counts of its arrays."""

inlined = _with_options(forceinline=True, _nrt=False)
"""For the small helpers of an inner loop."""

vectorised = _with_options(cache=True, fastmath={"reassoc", "contract"})
"""Lets sums be reordered for SIMD. Only for sums in which nothing cancels."""
