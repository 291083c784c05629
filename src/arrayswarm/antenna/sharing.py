"""Sharing one table among all the models that need it."""

import functools
import weakref
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Result = TypeVar("Result")
_KEPT = 16  # recent results, which stay even if nothing uses them


def shared(function: Callable[..., Result]) -> Callable[..., Result]:
    """Cache a function's results for as long as anything uses them.

    A search over a band goes round more frequencies than a cache of fixed size should keep.
    """
    in_use: weakref.WeakValueDictionary[Any, Result] = weakref.WeakValueDictionary()

    @functools.lru_cache(maxsize=_KEPT)
    def cached(*arguments: Hashable) -> Result:
        result = in_use.get(arguments)
        if result is None:
            result = in_use[arguments] = function(*arguments)
        return result

    return cached
