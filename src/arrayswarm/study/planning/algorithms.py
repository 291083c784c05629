"""From whatever names an algorithm to its `AlgorithmSpec`. Hosts are imported only if needed."""

import copy
import importlib
import inspect
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from arrayswarm.checks import InputError, choice, flag, integer
from arrayswarm.describe import describe
from arrayswarm.problems.quantities.lookup import name_of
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
from arrayswarm.study.runners.decomposed import decomposed
from arrayswarm.study.runners.spec import AlgorithmSpec, Attempt
from arrayswarm.swarm.catalog import SWARMS, get_settings, without_suffix
from arrayswarm.swarm.core.decomposition import checked_decomposed
from arrayswarm.swarm.core.plugin import Plugin
from arrayswarm.swarm.core.settings import Settings

_OPTIONAL = {  # by the file in `runners`
    "with_pygmo": ("pygmo", NO_PYGMO),
    "with_minion": ("minionpy", "minionpy is not installed; install arrayswarm[baselines]"),
}


def missing_library(algorithm: object) -> str:
    """Return what to install so that a named baseline can run; empty if nothing is missing."""
    algorithm, _ = without_suffix(algorithm, {})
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
    """Return the spec of a name, `module:name`, optimizer, class, or object of either host.

    With `released`, a swarm reads its paper as earlier releases did, unless an option says how.
    """
    algorithm, options = without_suffix(algorithm, dict(options))
    if isinstance(algorithm, str) and is_reference(algorithm):
        algorithm = resolve(algorithm)
    if _asks_for_objectives(algorithm) and "n_obj" not in options:
        return _by_objectives(algorithm, options, population)
    ours = {key: options.pop(key) for key in _ours(algorithm, options)}
    start = flag("start", ours["start"]) if "start" in ours else None
    count = checked_decomposed(ours.get("decomposed"))
    if "population" in options and _leaves_population(algorithm):
        population = options.pop("population")
    if isinstance(algorithm, str) and algorithm not in SWARMS:
        found = _named(choice("algorithm", algorithm, ALGORITHMS), options)
    elif with_function.is_optimizer(algorithm):
        found = with_function.spec(algorithm, options)
    else:
        made, unrecorded = _made(algorithm, options, released)
        if count and isinstance(unwrapped(made), Settings):  # a swarm decomposes by itself
            made = copy.deepcopy(made)
            vars(unwrapped(made))["decomposed"], count = count, None
        found, population = _of_object(made, population)
        recorded = {key: value for key, value in found.settings.items() if key not in unrecorded}
        found = replace(found, settings=recorded)
    if population is not None:
        raise InputError("only a pygmo algorithm of your own takes `population`; use `options`")
    if start is not None:
        found = _with_start(found, start)
    return decomposed(found, count) if count else found


def _made(algorithm: Any, options: dict[str, Any], released: bool) -> tuple[Any, list[str]]:
    """Return the algorithm as an object, and the settings that the store does not record."""
    is_name = isinstance(algorithm, str)
    made = get_settings(algorithm, **options) if is_name else build(algorithm, options)
    if released and isinstance(unwrapped(made), Settings):
        return as_released(unwrapped(made), options)
    return made, []


def _with_start(found: AlgorithmSpec, start: bool) -> AlgorithmSpec:
    """Return the spec with, or without, the problem's own starting point."""
    if found.sees_terms and not start:
        raise InputError("its starts are part of its method, so start cannot be false")
    return replace(found, start=start, settings=found.settings | {"start": start})


def _by_objectives(factory: Any, options: dict[str, Any], population: Any) -> AlgorithmSpec:
    """Return the spec of a factory that takes `n_obj`, and so makes one for each problem."""

    def made(n_obj: int) -> AlgorithmSpec:
        seen = 1 if options.get("decomposed") else n_obj
        return replace(spec(factory, options | {"n_obj": seen}, population), settings=settings)

    given = options | {"population": population} if population else options
    settings = {"name": name_of(factory), "options": describe(given)}

    def search(attempt: Attempt) -> None:
        own = made(len(attempt.counter.objective.objectives))
        own.search(attempt._replace(start=own.start))

    return AlgorithmSpec(search=search, settings=settings, for_objectives=made)


def _asks_for_objectives(algorithm: Any) -> bool:
    """Whether it is a factory that needs `n_obj`. A default is its user's own choice."""
    keyword = _parameters(algorithm).get("n_obj")
    is_needed = keyword is not None and keyword.default is keyword.empty
    return is_needed and not with_function.is_optimizer(algorithm)


def _parameters(algorithm: Any) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(algorithm).parameters if is_maker(algorithm) else {}
    except ValueError:  # a class that is written in C++
        return {}


def _ours(algorithm: Any, options: Mapping[str, Any]) -> list[str]:
    """Return the options that a study handles for every algorithm that has no such keyword."""
    own = _parameters(algorithm)
    return [key for key in ("start", "decomposed") if key in options and key not in own]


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
