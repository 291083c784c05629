"""Users' own problems and algorithms: building them, and telling whose kind of object they are."""

import importlib
import inspect
import sys
from collections.abc import Mapping
from functools import partial
from typing import Any

from arrayswarm.checks import InputError
from arrayswarm.references import is_instance, resolve

NO_PYGMO = "pygmo is not installed (where pip has no wheel for it, get it from conda-forge)"


def is_maker(value: Any) -> bool:
    return inspect.isclass(value) or inspect.isroutine(value) or isinstance(value, partial)


def build(source: Any, options: Mapping[str, Any]) -> Any:
    """The object itself, or what a class or function makes from the options."""
    found = resolve(source) if isinstance(source, str) else source
    if not is_maker(found):
        if options:
            raise InputError("options need a class or a function, not a finished object")
        return found
    try:
        return found(**options)
    except Exception as error:  # the user's code may raise anything
        hint = ""
        if isinstance(error, TypeError) and inspect.isfunction(found):
            hint = "; if this function is the algorithm itself, put @arrayswarm.optimizer above it"
        raise InputError(f"cannot be loaded: {type(error).__name__}: {error}{hint}") from error


def unwrapped(value: Any) -> Any:
    """The Python object inside a `pygmo.problem` or `pygmo.algorithm`; anything else as it is."""
    wrapper = is_instance(value, "pygmo:problem") or is_instance(value, "pygmo:algorithm")
    return value.extract(object) if wrapper else value


def is_pygmo(value: object, method: str) -> bool:
    """pygmo's own classes hide their methods; anyone else's are known by one."""
    own = getattr(sys.modules.get("pygmo"), type(value).__name__, None)
    return hasattr(value, method) or own is type(value)


def pygmo() -> Any:
    try:
        return importlib.import_module("pygmo")
    except ImportError as error:
        raise InputError(NO_PYGMO) from error


def wrapped(kind: str, value: object) -> Any:
    """As a `pygmo.problem` or a `pygmo.algorithm`, which checks that it is one."""
    wrapper = getattr(pygmo(), kind)
    try:
        return value if isinstance(value, wrapper) else wrapper(value)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise InputError(f"pygmo does not take it: {' '.join(str(error).split())}") from error
