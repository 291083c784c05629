"""The array problems and the swarms, as pymoo's own kinds of object."""

from arrayswarm.pymoo.algorithms import APSO, FPSO, HPSO, HPSOS, ILPSO, MOPSO, PSO, get_algorithm

__all__ = ["APSO", "FPSO", "HPSO", "HPSOS", "ILPSO", "MOPSO", "PSO", "get_algorithm"]
