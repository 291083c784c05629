"""Users' own problems and algorithms: finding them by `module:name`, and telling their host."""

import importlib
import inspect
import pkgutil
import re
import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from arrayswarm.checks import InputError

NO_PYGMO = "pygmo is not installed (PyPI has it for Linux only; elsewhere get it from conda-forge)"
_KNOWN = ("arrayswarm.", "pymoo.")
_HOST_METHODS = (
    *("evaluate", "_evaluate", "fitness", "batch_fitness", "evolve"),
    *("_setup", "_initialize_infill", "_initialize_advance", "_infill", "_advance"),
)


def is_reference(text: str) -> bool:
    return bool(re.fullmatch(r"[\w.]+:[\w.]+", text)) and not text.lower().endswith(".toml")


def import_from(folder: Path) -> None:
    """Let `module:name` find a folder's modules, here and in local workers."""
    if (entry := str(folder.resolve())) not in sys.path:
        sys.path.append(entry)
    importlib.invalidate_caches()


def build(source: Any, options: Mapping[str, Any]) -> Any:
    """The object itself, or what a class or function makes from the options."""
    if isinstance(source, str):
        import_from(Path.cwd())
    try:
        found = pkgutil.resolve_name(source) if isinstance(source, str) else source
        if inspect.isclass(found) or inspect.isroutine(found) or isinstance(found, partial):
            return found(**options)
    except Exception as error:  # the user's code may raise anything
        raise InputError(f"cannot be loaded: {type(error).__name__}: {error}") from error
    if options:
        raise InputError("options need a class or a function, not a finished object")
    return found


def comes_from(value: object, module: str) -> bool:
    """Whether it derives from a class of that module, without importing the module."""
    return any(base.__module__.startswith(module) for base in type(value).__mro__)


def customised(value: object) -> bool:
    """Whether a user's subclass of one of our classes changes what its host would call."""
    theirs = [base for base in type(value).__mro__ if not base.__module__.startswith(_KNOWN)]
    return any(name in vars(base) for base in theirs for name in _HOST_METHODS)


def is_pygmo(value: object, method: str) -> bool:
    """pygmo's own classes hide their methods; anyone else's are known by one."""
    return hasattr(value, method) or comes_from(value, "pygmo")


def import_host(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        if "pygmo" in module:
            raise InputError(NO_PYGMO) from error
        raise


def wrapped(kind: str, value: object) -> Any:
    """As a `pygmo.problem` or a `pygmo.algorithm`, which checks that it is one."""
    wrapper = getattr(import_host("pygmo"), kind)
    try:
        return value if isinstance(value, wrapper) else wrapper(value)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise InputError(f"pygmo does not take it: {' '.join(str(error).split())}") from error
