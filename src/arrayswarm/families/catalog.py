"""The one list of families, from which both hosts make their classes."""

import inspect
from collections.abc import Mapping
from typing import Any

from arrayswarm.checks import choice
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.cec2011 import CEC2011P10
from arrayswarm.families.circular import Circular
from arrayswarm.families.linear import ComplexWeights, PositionComplex, PositionOnly, PositionPhase
from arrayswarm.families.parametric import Parametric
from arrayswarm.families.planar import Planar
from arrayswarm.families.thinned import Thinned
from arrayswarm.problems.cases import CASES

Families = Mapping[str, type[ArrayProblem]]  # by the names that problem files give them

_PUBLIC = (
    PositionOnly,
    ComplexWeights,
    PositionPhase,
    PositionComplex,
    Planar,
    Thinned,
    Circular,
    Parametric,
)
PUBLIC_NAMES = [kind.__name__ for kind in _PUBLIC]
FAMILIES: Families = {kind.family: kind for kind in (*_PUBLIC, CEC2011P10)}


def hosted(adapter: type[ArrayProblem]) -> Families:
    """Return a host's class for each family. They belong in the module of its `adapter`."""

    def joined(kind: type[ArrayProblem]) -> type[ArrayProblem]:
        doc = f"{inspect.getdoc(kind)}\n\n{inspect.getdoc(ArrayProblem)}"
        members = {"__doc__": doc, "__module__": adapter.__module__}
        return type(kind.__name__, (adapter, kind), members)

    return {name: joined(kind) for name, kind in FAMILIES.items()}


def named(families: Families, name: str, overrides: Mapping[str, Any]) -> ArrayProblem:
    """Return a named case as one of these classes, with any of its keywords replaced."""
    case = CASES[choice("case", name, CASES)]
    return families[case.family].of_case(case, **overrides)


def get_problem(name: str, **overrides: Any) -> ArrayProblem:
    """Return a named case that belongs to no host."""
    return named(FAMILIES, name, overrides)
