"""The steps of a swarm that a user's variant may override, and the checks on what they do."""

import difflib
import dis
import inspect
import itertools
from collections.abc import Callable
from types import MethodType
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.describe import names_in, own_methods

HOOKS = {  # with their arguments
    "prepare": ("swarm",),
    "before_sweep": ("swarm",),
    "update_velocity": ("swarm", "rows"),
    "update_position": ("swarm", "rows"),
    "after_sweep": ("swarm",),
}
_LATER = ("update_position", "after_sweep")
_ALIKE = 0.75  # "after_step" is this close to "after_sweep"; "update_inertia" is close to none
_SHAPES = (
    "swarm.inertia has one value for each particle, and swarm.x, v, r1 and r2 have a row for each."
    " For the particles that move, write swarm.inertia[rows, None] and swarm.v[rows]."
)


def check_hooks(settings: Any) -> None:
    """Refuse a method that looks like a hook, but that could never be called as one."""
    methods, cls = own_methods(settings), type(settings).__name__
    called = {name for method in methods.values() for name in names_in(method.__code__)}
    ours = _our_bases(settings)
    for name in sorted({name.rpartition(".")[2] for name in methods} - called):
        nearest = difflib.get_close_matches(name.lower(), HOOKS, n=1, cutoff=_ALIKE)
        if not nearest or any(hasattr(base, name) for base in ours):
            continue
        has_hook = any(hasattr(base, nearest[0]) for base in ours)
        advice = (
            f"did you mean {nearest[0]}?" if has_hook else "hooks need a subclass of PSO or MOPSO"
        )
        raise InputError(f"{cls}.{name} would never be called; {advice}")
    for name in later_hooks(settings):
        try:
            inspect.signature(getattr(settings, name)).bind(*HOOKS[name])
        except TypeError:
            raise InputError(f"{cls}.{name} must take (self, {', '.join(HOOKS[name])})") from None


def later_hooks(settings: Any) -> list[str]:
    """Return which of the hooks that release 0.2.0 lacked a user's variant defines.

    A variant for that release may have a helper with such a name, which it calls in each sweep.
    """
    methods = [(name.rpartition(".")[2], method) for name, method in own_methods(settings).items()]
    helpers = {
        second.argval
        for name, method in methods
        if name != "prepare"
        for first, second in itertools.pairwise(dis.get_instructions(method))
        if first.opname.startswith("LOAD_FAST") and second.opname in ("LOAD_METHOD", "LOAD_ATTR")
    }
    return [name for name in _LATER if name in dict(methods) and name not in helpers]


def hook(settings: Any, name: str) -> Callable[..., Any]:
    """Return one of those two hooks: the user's, or else this package's own."""
    if name in later_hooks(settings):
        return getattr(settings, name)
    owner = next(base for base in _our_bases(settings) if name in vars(base))
    return MethodType(vars(owner)[name], settings)


def _our_bases(settings: Any) -> list[type]:
    """Return those of a variant's classes that belong to this package, the nearest first."""
    return [base for base in type(settings).__mro__ if base.__module__.startswith("arrayswarm.")]


def rows_from(method: Callable[..., Any], swarm: Any, rows: np.ndarray) -> Floats:
    """Call a hook that returns a row for each of these particles, and check its result."""
    try:
        result = method(swarm, rows)
    except ValueError as error:
        if "broadcast" in str(error):
            raise InputError(f"{method.__name__}: {str(error).strip()}. {_SHAPES}") from error
        raise
    found, shape = np.asarray(result, float), swarm.x[rows].shape
    if found.shape != shape or np.isnan(found).any():
        raise InputError(f"{method.__name__} must return numbers of shape {shape}, with no NaN")
    return found


def spread(name: str, value: Any, shape: tuple[int, ...]) -> Floats:
    """Return a value that a hook gave, such as a number, as an array of this shape."""
    if type(value) is np.ndarray and value.shape == shape and value.dtype == float:
        return value
    try:
        return np.array(np.broadcast_to(value, shape), float, order="C")
    except (TypeError, ValueError):
        raise InputError(f"swarm.{name} must be a number, or an array of shape {shape}") from None
