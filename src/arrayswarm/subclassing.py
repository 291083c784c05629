"""Telling whether a user has changed what an object of ours does, by a subclass or directly."""

import inspect
from collections.abc import Iterable


def methods(cls: type) -> set[str]:
    """The names through which an instance acts: its methods and properties, but no special ones."""
    return {
        name
        for name in dir(cls)
        if not name.startswith("__")
        and (
            inspect.isfunction(found := inspect.getattr_static(cls, name))
            or isinstance(found, property)
        )
    }


def overridden(value: object, base: type, names: Iterable[str]) -> set[str]:
    """Those of the names that mean something else on the object than on `base`."""
    return {
        name
        for name in names
        if name in vars(value) or getattr(type(value), name, None) is not getattr(base, name, None)
    }
