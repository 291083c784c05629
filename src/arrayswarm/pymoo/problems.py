"""The problems, as pymoo's."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from arrayswarm._typing import Floats
from arrayswarm.files.problems import load_as
from arrayswarm.files.text import AnyPath
from arrayswarm.problems import families
from arrayswarm.problems.array_problem import ArrayProblem


class _Problem(ArrayProblem, Problem):
    """What makes a family a pymoo `Problem`."""

    def __post_init__(self) -> None:
        super().__post_init__()
        evaluator = self.evaluator
        Problem.__init__(
            self,
            n_var=evaluator.n_var,
            n_obj=len(evaluator.objectives),
            n_ieq_constr=len(evaluator.limits) if evaluator.explicit else 0,
            xl=evaluator.lower,
            xu=evaluator.upper,
            vtype=float,
        )

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"], excess = self.evaluator.evaluate(np.ascontiguousarray(x, float))
        if self.n_ieq_constr:
            out["G"] = excess

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Floats | None:
        return self.evaluator.pareto_front()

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


def get_problem(name: AnyPath, **overrides: Any) -> _Problem:
    """A named case or a problem file, with any of its keywords replaced."""
    kinds = PositionOnly, ComplexWeights, PositionPhase, PositionComplex, Planar
    return load_as(kinds, name, overrides)
