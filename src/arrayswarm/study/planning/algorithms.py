"""From whatever names an algorithm to its `AlgorithmSpec`. Hosts are imported only if needed."""

import importlib
import inspect
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from arrayswarm.checks import InputError, choice, flag, integer
from arrayswarm.references import is_instance, is_reference, resolve
from arrayswarm.study.catalog import ALGORITHMS, RUNNERS
from arrayswarm.study.planning.host_objects import (
    NO_PYGMO,
    build,
    is_maker,
    is_pygmo,
    unwrapped,
    wrapped,
)
from arrayswarm.study.provenance.readings import as_released
from arrayswarm.study.runners import with_function, with_numpy
from arrayswarm.study.runners.spec import AlgorithmSpec
from arrayswarm.swarm.catalog import SWARMS, get_settings
from arrayswarm.swarm.core.plugin import Plugin
from arrayswarm.swarm.core.settings import Settings

_OPTIONAL = {  # by the file in `runners`
    "with_pygmo": ("pygmo", NO_PYGMO),
    "with_minion": ("minionpy", "minionpy is not installed; install arrayswarm[baselines]"),
}


def missing_library(algorithm: object) -> str:
    """Return what to install so that a named baseline can run; empty if nothing is missing."""
    for file, (library, advice) in _OPTIONAL.items():
        if isinstance(algorithm, str) and algorithm in RUNNERS[file]:
            try:
                importlib.import_module(library)
            except ImportError:
                return advice
    return ""


def spec(
    algorithm: Any, options: Mapping[str, Any], population: Any = None, released: bool = False
) -> AlgorithmSpec:
    """`algorithm` is a name, `module:name`, an optimizer, a class, or an object of either host.

    With `released`, a swarm reads its paper as earlier releases did, unless an option says how.
    """
    if isinstance(algorithm, str) and is_reference(algorithm):
        algorithm = resolve(algorithm)
    options = dict(options)
    start = flag("start", options.pop("start")) if _start_is_ours(algorithm, options) else None
    if "population" in options and _leaves_population(algorithm):
        population = options.pop("population")
    if isinstance(algorithm, str) and algorithm not in SWARMS:
        found = _named(choice("algorithm", algorithm, ALGORITHMS), options)
    elif with_function.is_optimizer(algorithm):
        found = with_function.spec(algorithm, options)
    else:
        is_name = isinstance(algorithm, str)
        made = get_settings(algorithm, **options) if is_name else build(algorithm, options)
        unrecorded: list[str] = []
        if released and isinstance(unwrapped(made), Settings):
            made, unrecorded = as_released(unwrapped(made), options)
        found, population = _of_object(made, population)
        recorded = {key: value for key, value in found.settings.items() if key not in unrecorded}
        found = replace(found, settings=recorded)
    if population is not None:
        raise InputError("only a pygmo algorithm of your own takes `population`; use `options`")
    if start is None:
        return found
    if found.sees_terms and not start:
        raise InputError("its starts are part of its method, so start cannot be false")
    return replace(found, start=start, settings=found.settings | {"start": start})


def _start_is_ours(algorithm: Any, options: Mapping[str, Any]) -> bool:
    """Whether the option `start` is given, and is no keyword of the user's class or function."""
    if "start" not in options or not is_maker(algorithm):
        return "start" in options
    try:
        return "start" not in inspect.signature(algorithm).parameters
    except ValueError:  # a class that is written in C++
        return True


def _leaves_population(algorithm: Any) -> bool:
    """Whether it is a pygmo algorithm, or makes one, that has no keyword for its population."""
    if not is_maker(algorithm):
        return is_pygmo(algorithm, "evolve")
    try:
        inspect.signature(algorithm).bind_partial(population=None)
    except (TypeError, ValueError):  # the second is for a class that is written in C++
        return not with_function.is_optimizer(algorithm)
    return False


def _of_object(algorithm: Any, population: Any) -> tuple[AlgorithmSpec, Any]:
    """The spec, and the `population` if that found no use."""
    inner = unwrapped(algorithm)
    if isinstance(inner, Settings) and (not isinstance(inner, Plugin) or inner.acts_as_swarm()):
        return with_numpy.swarm(inner), population
    if is_instance(algorithm, "pymoo.core.algorithm:Algorithm"):
        found = _runner("with_pymoo").own(algorithm)
    elif is_pygmo(algorithm, "evolve"):
        size = None if population is None else integer("population", population, 2)
        algorithm = wrapped("algorithm", algorithm)
        found, population = _runner("with_pygmo").own(algorithm, size), None
    elif with_function.is_optimizer(algorithm):
        found = with_function.spec(algorithm, {})
    else:
        raise InputError(
            "expected a name, a function with @arrayswarm.optimizer, a pymoo Algorithm or a pygmo "
            f"algorithm, not {algorithm!r}"
        )
    if isinstance(inner, Settings):  # its host runs it, but it knows its own needs
        own = with_numpy.swarm(inner)
        found = replace(own, search=found.search, settings=found.settings)
    return found, population


def _named(name: str, options: Mapping[str, Any]) -> AlgorithmSpec:
    if name in ("minimax", "random") and options:
        raise InputError("it takes no options")
    if name == "minimax":
        return with_numpy.minimax()
    file = next(file for file, names in RUNNERS.items() if name in names)
    return _runner(file).BASELINES[name].spec(name, options)


def _runner(file: str) -> Any:
    return importlib.import_module(f"arrayswarm.study.runners.{file}")
