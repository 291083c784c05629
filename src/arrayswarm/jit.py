"""How kernels are compiled: once, then read from numba's cache."""

import functools
from collections.abc import Callable
from typing import Any

import numba

# Division follows NumPy, so it neither raises nor branches.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use."""
    try:
        return numba.njit(function, cache=True, nogil=True, **_OPTIONS)
    except RuntimeError:  # no folder is writable, not even the user's cache
        return numba.njit(function, nogil=True, **_OPTIONS)


def helper(function: Callable[..., Any], inline: bool = False) -> Any:
    """A part of kernels. It may not allocate, and so spends no time on counting references."""
    private: dict[str, Any] = {"no_cpython_wrapper": True, "_nrt": False}
    return numba.njit(function, forceinline=inline, **_OPTIONS, **private)


inlined = functools.partial(helper, inline=True)
