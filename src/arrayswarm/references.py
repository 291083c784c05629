"""Finding a user's own object by "module:name"."""

import importlib
import pkgutil
import re
import sys
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from arrayswarm.checks import InputError

_folders: list[str] = []  # that were added to sys.path here


def is_reference(text: str) -> bool:
    return bool(re.fullmatch(r"[\w.]+:[\w.]+", text)) and not text.lower().endswith(".toml")


def is_instance(value: object, reference: str) -> bool:
    """`isinstance`, without importing the class: until its module is loaded, nothing is one."""
    module, _, name = reference.partition(":")
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def import_from(folder: Path) -> None:
    """Let "module:name" find a folder's modules, here and in local workers."""
    if (entry := str(folder.resolve())) not in sys.path:
        sys.path.append(entry)
        _folders.append(entry)
    importlib.invalidate_caches()


def resolve(reference: str, folder: Path | None = None) -> Any:
    """The object, from a module that is installed, in `folder` or in the current folder."""
    for place in (folder, Path.cwd()):
        if place is not None:
            import_from(place)
    if folder is not None:
        _prefer(str(folder.resolve()), re.split("[.:]", reference)[0])
    try:
        return pkgutil.resolve_name(reference)
    except Exception as error:  # importing runs the user's code, which may raise anything
        cause = f"{type(error).__name__}: {error}"
        hint = f"; write {reference.replace('.py:', ':')}" if ".py:" in reference else ""
        raise InputError(f"{reference} cannot be loaded: {cause}{hint}") from error


def _prefer(folder: str, module: str) -> None:
    """Two problem files may each have a `mine.py` beside them, and each must get its own."""
    if (own := PathFinder.find_spec(module, [folder])) is None or own.origin is None:
        return
    added = [index for index, entry in enumerate(sys.path) if entry in _folders]
    if folder in _folders and added:
        sys.path.remove(folder)
        sys.path.insert(added[0], folder)
    loaded = getattr(sys.modules.get(module), "__file__", None)
    if loaded and Path(loaded).resolve() != Path(own.origin).resolve():
        if not any(Path(loaded).is_relative_to(other) for other in _folders):
            raise InputError(f"{own.origin} has the name of another module, {loaded}; rename it")
        del sys.modules[module]
