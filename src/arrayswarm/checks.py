"""Checks on what users pass in, with errors that name the cause."""

import difflib
import functools
import inspect
import math
import sys
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


class InputError(ValueError):
    """Input that cannot be used. The message says why."""


class KeywordError(InputError, TypeError):
    """An unknown keyword; a TypeError too, as Python's own is."""


class LengthError(InputError):
    """Lengths that cannot be used. The message gives them in wavelengths."""


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """The message for a name that is not among the known ones, with the nearest of them."""
    known = list(known)
    nearest = difflib.get_close_matches(str(name).lower(), known, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(known)}"
    return f"unknown {what} {name!r}; {hint}"


def choice(what: str, name: Any, known: Iterable[str]) -> str:
    known = list(known)
    if not isinstance(name, str) or name not in known:
        raise InputError(unknown(what, name, known))
    return name


def keywords(given: Iterable[str], known: Iterable[str], what: str = "keyword") -> None:
    known = list(known)
    for name in given:
        if name not in known:
            raise KeywordError(unknown(what, name, known))


def suggests_keywords(cls: Class) -> Class:
    """Make a class answer a misspelt keyword with the nearest one. Its signature stays."""
    init = cls.__init__  # type: ignore[misc]
    known = list(inspect.signature(init).parameters)[1:]

    @functools.wraps(init)
    def checked(self: object, *args: Any, **given: Any) -> None:
        keywords(given, known, f"{type(self).__name__} keyword")
        init(self, *args, **given)

    cls.__init__ = checked  # type: ignore[misc]
    return cls


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number from `low` to `high`."""
    require_holdable(name, value)
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return _within(name, float(value), low, high)


def positive(name: str, value: Any, high: float = math.inf) -> float:
    if number(name, value, high=high) <= 0:
        raise InputError(f"{name} must be above 0, not {value!r}")
    return float(value)


def integer(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> int:
    """A whole number from `low` to `high`; 1e5 counts as one."""
    require_holdable(name, value)
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole:
        raise InputError(f"{name} must be a whole number, not {value!r}")
    _within(name, int(value), low, high)
    return int(value)


def require_holdable(name: str, value: Any) -> None:
    """Refuse a whole number that is too large for a float, and so for any calculation."""
    if isinstance(value, int) and abs(value) > sys.float_info.max:
        raise InputError(f"{name} is too large: it has more than 300 digits")


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r}")
    return value


def _within(name: str, value: float, low: float, high: float) -> float:
    if value < low:
        raise InputError(f"{name} must be at least {low:,.10g}, not {value!r}")
    if value > high:
        raise InputError(f"{name} must be at most {high:,.10g}, not {value!r}")
    return value
