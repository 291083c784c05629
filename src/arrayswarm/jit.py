"""How kernels are compiled: once, then read from numba's cache."""

import functools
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


def helper(function: Callable[..., Any], inline: bool = False) -> Any:
    """A part of kernels. It may not allocate, and so spends no time on counting references."""
    return numba.njit(
        function,
        error_model="numpy",
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        forceinline=inline,
        _nrt=False,
    )


inlined = functools.partial(helper, inline=True)
