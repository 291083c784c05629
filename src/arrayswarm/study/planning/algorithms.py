"""From whatever names an algorithm to its `AlgorithmSpec`. Hosts are imported only if needed."""

import importlib
from collections.abc import Mapping
from typing import Any

from arrayswarm.checks import InputError, choice, integer
from arrayswarm.references import is_instance, is_reference
from arrayswarm.study.catalog import ALGORITHMS, RUNNERS
from arrayswarm.study.planning.host_objects import build, is_ours, is_pygmo, pygmo, wrapped
from arrayswarm.study.runners import with_numpy
from arrayswarm.study.runners.spec import AlgorithmSpec
from arrayswarm.swarm.catalog import SWARMS
from arrayswarm.swarm.core.settings import Settings
from arrayswarm.swarm.registry import get_settings

PYGMO_POPULATION = 60  # a pygmo algorithm leaves the size of its population to the caller


def needs_missing_pygmo(algorithm: object) -> bool:
    if not (isinstance(algorithm, str) and algorithm in RUNNERS["with_pygmo"]):
        return False
    try:
        pygmo()
    except InputError:
        return True
    return False


def spec(algorithm: Any, options: Mapping[str, Any], population: Any = None) -> AlgorithmSpec:
    """`algorithm` is a name, `module:name`, a class, or an object of either host."""
    if isinstance(algorithm, str) and not is_reference(algorithm):
        found = _named(choice("algorithm", algorithm, ALGORITHMS), options)
    else:
        algorithm = build(algorithm, options)
        inner = algorithm.extract(object) if hasattr(algorithm, "extract") else algorithm
        own_start = getattr(inner, "sampling", None) is not None  # which only pymoo can draw
        if isinstance(inner, Settings) and is_ours(inner) and not own_start:
            found = with_numpy.swarm(inner)
        elif is_instance(algorithm, "pymoo.core.algorithm:Algorithm"):
            found = _runner("with_pymoo").own(algorithm)
        elif is_pygmo(algorithm, "evolve"):
            size = PYGMO_POPULATION if population is None else integer("population", population, 2)
            algorithm = wrapped("algorithm", algorithm)
            return _runner("with_pygmo").own(algorithm, size)
        else:
            raise InputError(
                f"expected a name, a pymoo Algorithm or a pygmo algorithm, not {algorithm!r}"
            )
    if population is not None:
        raise InputError("only a pygmo algorithm of your own takes `population`; use `options`")
    return found


def _named(name: str, options: Mapping[str, Any]) -> AlgorithmSpec:
    if name in SWARMS:
        return with_numpy.swarm(get_settings(name, **options))
    if name in ("minimax", "random") and options:
        raise InputError("it takes no options")
    if name == "minimax":
        return with_numpy.minimax()
    file = next(file for file, names in RUNNERS.items() if name in names)
    return _runner(file).BASELINES[name].spec(name, options)


def _runner(file: str) -> Any:
    return importlib.import_module(f"arrayswarm.study.runners.{file}")
