"""The array problems and the swarms, as pymoo's own kinds of object."""

from typing import Any

from arrayswarm.families.catalog import PUBLIC_NAMES as _FAMILIES
from arrayswarm.pymoo import problems as _problems
from arrayswarm.pymoo.algorithms import Adapter as _Adapter
from arrayswarm.pymoo.algorithms import get_algorithm
from arrayswarm.pymoo.problems import get_problem
from arrayswarm.swarm.catalog import CLASSES as _SWARMS
from arrayswarm.swarm.core.plugin import exported as _exported

__all__ = ["get_algorithm", "get_problem"]
__all__ += [*_FAMILIES, *_SWARMS]


def __getattr__(name: str) -> Any:
    """Return the class of a family or of a swarm. These follow from their catalogs."""
    return getattr(_problems, name) if name in _FAMILIES else _exported(_Adapter, name)


def __dir__() -> list[str]:
    return __all__
