"""Decorators for compiled kernels. numba is slow to load, so import kernels only when needed."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic

from hra.core import kernel_cache

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

wide = cast("Callable[[Any], int]", np.int64)
"""To 64 bits. A kernel is compiled anew for each type of its arguments, and for each constant."""


@intrinsic
def _ones(_: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, given: builder.ctpop(given[0])


ones = cast("Callable[[Any], int]", _ones)
"""In a kernel: how many bits of an integer are set."""


def _with_options(*, cached: bool = True, **options: Any) -> Callable[[Kernel], Kernel]:
    def decorate(function: Kernel) -> Kernel:
        folder = kernel_cache.folder_for(function.__module__) if cached else None
        # numba reads this setting as it decorates. Other code's kernels must not see our value.
        config: Any = numba.config
        before, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
        try:
            jit = numba.njit(nogil=True, error_model="numpy", cache=folder is not None, **options)
            return cast("Kernel", jit(function))
        finally:
            config.CACHE_DIR = before

    return decorate


compiled = _with_options()

unmanaged = _with_options(_nrt=False)
"""For an inner loop that allocates nothing. It skips the reference counts of its arrays."""

inlined = _with_options(cached=False, forceinline=True, _nrt=False)
"""For the small helpers of an inner loop."""

vectorised = _with_options(fastmath={"reassoc", "contract"})
"""Lets sums be reordered for SIMD. Only for sums in which nothing cancels."""
