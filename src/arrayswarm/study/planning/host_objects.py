"""Users' own problems and algorithms: building them, and telling whose kind of object they are."""

import importlib
import inspect
import sys
from collections.abc import Mapping
from functools import partial
from typing import Any

from arrayswarm.checks import InputError
from arrayswarm.references import resolve

NO_PYGMO = "pygmo is not installed (PyPI has it for Linux only; elsewhere get it from conda-forge)"


def build(source: Any, options: Mapping[str, Any]) -> Any:
    """The object itself, or what a class or function makes from the options."""
    found = resolve(source) if isinstance(source, str) else source
    try:
        if inspect.isclass(found) or inspect.isroutine(found) or isinstance(found, partial):
            return found(**options)
    except Exception as error:  # the user's code may raise anything
        raise InputError(f"cannot be loaded: {type(error).__name__}: {error}") from error
    if options:
        raise InputError("options need a class or a function, not a finished object")
    return found


def is_ours(value: object) -> bool:
    """Whether its class is one that our host modules export, and not a user's subclass of one."""
    hosts = [sys.modules.get(f"arrayswarm.{host}") for host in ("pymoo", "pygmo")]
    return any(getattr(host, type(value).__name__, None) is type(value) for host in hosts)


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
