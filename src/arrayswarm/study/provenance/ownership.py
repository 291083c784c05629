"""Which modules, classes and functions are a user's own, and not part of an installed package."""

import functools
import importlib
import importlib.util
import inspect
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

# The modules that compiled libraries name as the home of their helper types.
_GENERATED = ("pybind11", "_cython", "<")


def is_own(value: Any) -> bool:
    """Return whether a module, a class or a function is the user's."""
    if inspect.ismodule(value):
        return _is_own(value.__name__, _file_of(value))
    if inspect.isfunction(value):
        return _is_own(value.__globals__.get("__name__", ""), value.__globals__.get("__file__"))
    name = str(getattr(value, "__module__", None) or "builtins")
    return _is_own(name, _file_of(sys.modules.get(name) or sys.modules.get(name.split(".")[0])))


def own_module(name: str, package: str | None) -> ModuleType | None:
    """Import a module of the user's. Return None for any other, which is not imported."""
    try:
        name = importlib.util.resolve_name(name, package)
        top = name.partition(".")[0]
        if top in sys.modules:
            file = _file_of(sys.modules[top])
        elif spec := importlib.util.find_spec(top):
            file = spec.origin or next(iter(spec.submodule_search_locations or ()), None)
        else:
            return None
        return importlib.import_module(name) if _is_own(top, file) else None
    except Exception:  # if a run reaches this import, it fails and says why
        return None


def _file_of(module: ModuleType | None) -> str | None:
    found = {} if module is None else vars(module)
    return found.get("__file__") or next(iter(found.get("__path__", ())), None)


@functools.cache
def _is_own(module: str, file: str | None) -> bool:
    package = module.partition(".")[0]
    if package == "arrayswarm":
        return False
    if file is None or not Path(file).is_absolute():  # a notebook, or built into Python
        return package not in sys.stdlib_module_names and not package.startswith(_GENERATED)
    installed = {"site-packages", "dist-packages"} & {*Path(file).parts}
    standard = Path(file).is_relative_to(Path(inspect.__file__).parent)
    return package == "__main__" or not (installed or standard)
