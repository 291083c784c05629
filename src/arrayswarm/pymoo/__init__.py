"""The array problems and the swarms, as pymoo's own kinds of object."""

from typing import Any

from arrayswarm.pymoo.algorithms import Adapter as _Adapter
from arrayswarm.pymoo.algorithms import get_algorithm
from arrayswarm.pymoo.problems import (
    Circular,
    ComplexWeights,
    Planar,
    PositionComplex,
    PositionOnly,
    PositionPhase,
    Thinned,
    get_problem,
)
from arrayswarm.swarm.catalog import CLASSES as _SWARMS
from arrayswarm.swarm.core.plugin import exported as _exported

__all__ = [
    "Circular",
    "ComplexWeights",
    "Planar",
    "PositionComplex",
    "PositionOnly",
    "PositionPhase",
    "Thinned",
    "get_algorithm",
    "get_problem",
]
__all__ += list(_SWARMS)


def __getattr__(name: str) -> Any:
    """The swarms' classes, such as PSO, follow from their catalog."""
    return _exported(_Adapter, name)


def __dir__() -> list[str]:
    return __all__
