"""The problems, as pymoo's."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from arrayswarm.arrays import Floats
from arrayswarm.problems import families
from arrayswarm.problems.family import Family


class _Problem(Family, Problem):
    def __post_init__(self) -> None:
        super().__post_init__()
        synthesis = self.synthesis
        Problem.__init__(
            self,
            n_var=synthesis.n_var,
            n_obj=len(synthesis.objectives),
            n_ieq_constr=len(synthesis.limits) * synthesis.explicit,
            xl=synthesis.lower,
            xu=synthesis.upper,
            vtype=float,
        )

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"], excess = self.synthesis.evaluate(np.ascontiguousarray(x, float))
        if self.n_ieq_constr:
            out["G"] = excess

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Floats | None:
        return self.synthesis.pareto_front()

    def name(self) -> str:
        return self.case.name if self.case else type(self).__name__


class PositionOnly(families.PositionOnly, _Problem):
    __doc__ = families.PositionOnly.__doc__


class ComplexWeights(families.ComplexWeights, _Problem):
    __doc__ = families.ComplexWeights.__doc__


class PositionPhase(families.PositionPhase, _Problem):
    __doc__ = families.PositionPhase.__doc__


class PositionComplex(families.PositionComplex, _Problem):
    __doc__ = families.PositionComplex.__doc__


class Planar(families.Planar, _Problem):
    __doc__ = families.Planar.__doc__


def get_problem(name: str, **overrides: Any) -> _Problem:
    """A named case, with any of its keywords replaced."""
    return families.named(_Problem.__subclasses__(), name, overrides)
