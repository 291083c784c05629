"""The array problems and the swarms, as pymoo's own kinds of object."""

from arrayswarm.pymoo.algorithms import APSO, FPSO, HPSO, HPSOS, ILPSO, MOPSO, PSO, get_algorithm
from arrayswarm.pymoo.problems import (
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
