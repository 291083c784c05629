"""From whatever names an algorithm to a contender. A host is imported only when it is needed."""

import importlib
from collections.abc import Mapping
from typing import Any

from arrayswarm.checks import InputError, choice, integer
from arrayswarm.study import with_numpy
from arrayswarm.study.catalog import ALGORITHMS
from arrayswarm.study.contender import Contender
from arrayswarm.study.objects import (
    build,
    comes_from,
    customised,
    import_host,
    is_pygmo,
    is_reference,
    wrapped,
)
from arrayswarm.swarm.catalog import SWARMS
from arrayswarm.swarm.registry import get_settings
from arrayswarm.swarm.settings import Settings

PYGMO_POPULATION = 60  # a pygmo algorithm leaves the size of its population to the caller


def needs_missing_pygmo(algorithm: object) -> bool:
    if not (isinstance(algorithm, str) and algorithm in ALGORITHMS and "pygmo" in algorithm):
        return False
    try:
        importlib.import_module("pygmo")
    except ImportError:
        return True
    return False


def contender(algorithm: Any, options: Mapping[str, Any], population: Any = None) -> Contender:
    """`algorithm` is a name, `module:name`, a class, or an object of either host."""
    if isinstance(algorithm, str) and not is_reference(algorithm):
        found = _named(choice("algorithm", algorithm, ALGORITHMS), options)
    else:
        algorithm = build(algorithm, options)
        inner = algorithm.extract(object) if hasattr(algorithm, "extract") else algorithm
        own_start = getattr(inner, "sampling", None) is not None  # which only pymoo can draw
        if isinstance(inner, Settings) and not (own_start or customised(inner)):
            found = with_numpy.swarm(inner)
        elif comes_from(algorithm, "pymoo.core.algorithm"):
            found = _host("pymoo").own(algorithm)
        elif is_pygmo(algorithm, "evolve"):
            size = PYGMO_POPULATION if population is None else integer("population", population, 2)
            return _host("pygmo").own(wrapped("algorithm", algorithm), size)
        else:
            raise InputError(
                f"expected a name, a pymoo Algorithm or a pygmo algorithm, not {algorithm!r}"
            )
    if population is not None:
        raise InputError("only a pygmo algorithm of your own takes `population`; use `options`")
    return found


def _named(name: str, options: Mapping[str, Any]) -> Contender:
    if name in SWARMS:
        return with_numpy.swarm(get_settings(name, **options))
    if name in ("minimax", "random") and options:
        raise InputError("it takes no options")
    if name == "minimax":
        return with_numpy.minimax()
    host = {"random": "numpy", "pymoo-cmaes": "cma"}.get(name, name.partition("-")[0])
    return _host(host).BASELINES[name].contender(name, options)


def _host(name: str) -> Any:
    return import_host(f"arrayswarm.study.with_{name}")
