"""The steps of a swarm that a user's variant may override, and the checks on what they do."""

import difflib
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.describe import names_in, own_methods

HOOKS = ("prepare", "before_sweep", "update_velocity", "update_position", "after_sweep")
_ALIKE = 0.75  # "after_step" is this close to "after_sweep"; "update_inertia" is close to none
_SHAPES = (
    "swarm.inertia has one value for each particle, and swarm.x, v, r1 and r2 have a row for each."
    " For the particles that move, write swarm.inertia[rows, None] and swarm.v[rows]."
)


def check_hook_names(settings: Any) -> None:
    """Refuse a method that looks like a hook, but that nothing would ever call."""
    methods = own_methods(settings)
    called = {name for method in methods.values() for name in names_in(method.__code__)}
    ours = [cls for cls in type(settings).__mro__ if cls.__module__.startswith("arrayswarm.")]
    for name in sorted({name.rpartition(".")[2] for name in methods} - called):
        nearest = difflib.get_close_matches(name.lower(), HOOKS, n=1, cutoff=_ALIKE)
        if not nearest or any(hasattr(cls, name) for cls in ours):
            continue
        has_hook = any(hasattr(cls, nearest[0]) for cls in ours)
        advice = f"did you mean {nearest[0]}?" if has_hook else "hooks need a subclass of PSO"
        raise InputError(f"{type(settings).__name__}.{name} would never be called; {advice}")


def takes(method: Callable[..., Any], count: int) -> bool:
    """Return whether a method can be called with so many arguments."""
    try:
        inspect.signature(method).bind(*range(count))
    except TypeError:
        return False
    return True


def rows_from(hook: Callable[..., Any], swarm: Any, rows: np.ndarray) -> Floats:
    """Call a hook that returns a row for each of these particles, and check its result."""
    try:
        result = hook(swarm, rows)
    except ValueError as error:
        if "broadcast" in str(error):
            raise InputError(f"{hook.__name__}: {str(error).strip()}. {_SHAPES}") from error
        raise
    found, shape = np.asarray(result, float), swarm.x[rows].shape
    if found.shape != shape or np.isnan(found).any():
        raise InputError(f"{hook.__name__} must return numbers of shape {shape}, with no NaN")
    return found


def spread(name: str, value: Any, shape: tuple[int, ...]) -> Floats:
    """Return a value that a hook gave, such as a number, as an array of this shape."""
    if type(value) is np.ndarray and value.shape == shape and value.dtype == float:
        return value
    try:
        return np.array(np.broadcast_to(value, shape), float, order="C")
    except (TypeError, ValueError):
        raise InputError(f"swarm.{name} must be a number, or an array of shape {shape}") from None
