"""The array problems and the swarms, as pygmo's user-defined problems and algorithms."""

from typing import Any

try:
    import pygmo as _pygmo  # noqa: F401
except ImportError as error:
    raise ImportError(
        "arrayswarm.pygmo needs pygmo, whose wheels exist for Linux only; "
        "elsewhere install it with: conda install -c conda-forge pygmo",
        name="pygmo",
    ) from error

from arrayswarm.pygmo.algorithms import Adapter as _Adapter
from arrayswarm.pygmo.algorithms import get_algorithm
from arrayswarm.pygmo.problems import (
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
