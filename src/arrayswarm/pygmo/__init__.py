"""The array problems and the swarms, as pygmo's user-defined problems and algorithms."""

try:
    import pygmo as _pygmo  # noqa: F401
except ImportError as error:
    raise ImportError(
        "arrayswarm.pygmo needs pygmo, whose wheels exist for Linux only; "
        "elsewhere install it with: conda install -c conda-forge pygmo",
        name="pygmo",
    ) from error

from arrayswarm.pygmo.algorithms import APSO, FPSO, HPSO, HPSOS, ILPSO, MOPSO, PSO, get_algorithm
from arrayswarm.pygmo.problems import (
    ComplexWeights,
    Planar,
    PositionComplex,
    PositionOnly,
    PositionPhase,
    get_problem,
)

__all__ = [
    "APSO",
    "FPSO",
    "HPSO",
    "HPSOS",
    "ILPSO",
    "MOPSO",
    "PSO",
    "ComplexWeights",
    "Planar",
    "PositionComplex",
    "PositionOnly",
    "PositionPhase",
    "get_algorithm",
    "get_problem",
]
