"""Any object's settings as plain data: what a run records, and what shows that they changed."""

import functools
import hashlib
import inspect
import math
import re
from collections.abc import Iterable, Mapping, Set
from datetime import date
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from pathlib import PurePath
from types import CodeType
from typing import Any

import numpy as np

from arrayswarm.references import is_instance

LONGEST_LIST = 64  # a longer array is described by its digest
# State that the runner sets, or that has no effect on the result.
IGNORED = {"seed", "random_state", "verbose", "output", "display", "cache", "elementwise_runner"}
_AS_TEXT = Enum | PurePath | Decimal | Fraction | date | complex | bytes | range
PLAIN = _AS_TEXT | str | int | float | np.generic  # values that hold no other objects


def describe(value: Any, within: tuple[int, ...] = ()) -> Any:
    """JSON-able, and the same in every process. An object is its class and public attributes."""
    if isinstance(value, np.generic):
        value = str(value) if isinstance(value.item(), np.generic) else value.item()  # a long float
    if isinstance(value, _AS_TEXT):
        return str(value)
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if id(value) in within:
        return "..."
    inner = functools.partial(describe, within=(*within, id(value)))
    if isinstance(value, np.ndarray):
        if value.size <= LONGEST_LIST or value.dtype == object:
            return inner(value.tolist())
        return f"array {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()[:16]}"
    if isinstance(value, Mapping):
        return {str(key): inner(item) for key, item in value.items()}
    if isinstance(value, Set):
        return sorted(map(inner, value), key=str)
    if isinstance(value, list | tuple):
        return [inner(item) for item in value]
    if inspect.isclass(value) or inspect.ismodule(value) or isinstance(value, np.ufunc):
        return value.__name__
    return inner(np.asarray(value) if hasattr(value, "__array__") else _parts(value))


def own_attributes(value: Any, taken: Iterable[str] = ()) -> dict[str, Any]:
    """An object's public data, but for the names `taken`; that of a user's classes included."""
    found: dict[str, Any] = {}
    for holder in reversed(_own_classes(value)):
        found |= {name: item for name, item in vars(holder).items() if not hasattr(item, "__get__")}
    return describe(_public(found | getattr(value, "__dict__", {}), {*taken}))


def own_methods(value: Any) -> dict[str, Any]:
    """The methods that a user's classes give an object, without those that dataclasses write."""
    return {
        f"{cls.__name__}.{name}": item
        for cls in _own_classes(value)
        for name, item in vars(cls).items()
        if inspect.isfunction(item) and not name.startswith("__")
    }


def _own_classes(value: Any) -> list[type]:
    libraries = {"arrayswarm", "pymoo", "pygmo", "builtins", "abc"}
    return [cls for cls in type(value).__mro__ if cls.__module__.split(".")[0] not in libraries]


def _public(attributes: Mapping[str, Any], taken: Set[str] = frozenset()) -> dict[str, Any]:
    return {
        name: item
        for name, item in attributes.items()
        if not name.startswith("_") and name not in IGNORED | taken and item is not None
    }


def describe_code(value: Any) -> Any:
    """As `describe`, with a digest of what a function does; its comments do not count."""
    function = value.func if isinstance(value, functools.partial) else value
    if not inspect.isroutine(function):
        function = type(function).__call__
    owner = {"of": describe(value.__self__)} if inspect.ismethod(value) else {}
    return {"settings": describe(value), "code": code_digest(function), **owner}


def code_digest(function: Any) -> str | None:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return code and hashlib.sha256(repr(_instructions(code)).encode()).hexdigest()[:16]


def own_code(functions: Mapping[str, Any]) -> dict[str, Any]:
    """A digest of each function, with the helpers and upper-case constants of its module."""
    found: dict[str, Any] = {}
    waiting = list(functions.items())
    while waiting:
        label, function = waiting.pop()
        if label in found:
            continue
        function = inspect.unwrap(function)
        found[label], module = code_digest(function), getattr(function, "__globals__", {})
        for name in names_in(function.__code__) if module else ():
            value = module.get(name)
            if inspect.isfunction(value) and value.__module__ == function.__module__:
                waiting.append((name, value))
            elif name.isupper() and isinstance(value, int | float | str | tuple):
                found[name] = describe(value)
    return found


def names_in(code: CodeType) -> list[str]:
    """Return the names of the globals and attributes that some code uses."""
    inner = (name for c in code.co_consts if isinstance(c, CodeType) for name in names_in(c))
    return [*code.co_names, *inner]


def _instructions(code: CodeType) -> list[Any]:
    constants = (
        _instructions(c) if isinstance(c, CodeType) else describe(c) for c in code.co_consts
    )
    return [code.co_code, code.co_names, *constants]


def _parts(value: Any) -> dict[str, Any]:
    if isinstance(value, functools.partial):
        return {"name": value.func, "arguments": value.args, **value.keywords}
    if inspect.isfunction(value):
        return _function(value)
    if inspect.isroutine(value):
        return {"name": value.__qualname__}
    if is_instance(value, "arrayswarm.families.base:ArrayProblem"):
        taken = [*value.__dataclass_fields__, "evaluator", "case"]
        return {"class": type(value).__name__, **value.settings(), **own_attributes(value, taken)}
    if is_instance(value, "pygmo:problem") or is_instance(value, "pygmo:algorithm"):
        return _pygmo(value)
    return {"class": type(value).__name__, **_public(getattr(value, "__dict__", {}))}


def _function(function: Any) -> dict[str, Any]:
    parts = {"name": function.__qualname__, "defaults": function.__defaults__}
    parts["closure"] = inspect.getclosurevars(function).nonlocals
    if function.__name__ == "<lambda>":  # its name says nothing, so its terms must
        code = function.__code__
        parts["terms"] = code.co_names + code.co_consts
    return {key: part for key, part in parts.items() if part}


def _pygmo(wrapper: Any) -> dict[str, Any]:
    """pygmo's own classes show their settings only as text."""
    lines = map(str.strip, wrapper.get_extra_info().splitlines())
    info = [line for line in lines if line and not re.match("Seed|Verbosity", line)]
    python = wrapper.extract(object)
    return {"name": wrapper.get_name(), "info": info} if python is None else _parts(python)
