"""How kernels are compiled: once, then read from numba's cache."""

from collections.abc import Callable
from typing import Any

import numba


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first use. Division follows NumPy, so it neither raises nor branches."""
    options |= {"error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}
    try:
        return numba.njit(function, cache=True, **options)
    except RuntimeError:  # no folder is writable, not even the user's cache
        return numba.njit(function, **options)
