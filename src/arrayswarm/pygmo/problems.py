"""The problems, as pygmo's user-defined problems."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.files.problems import load_as
from arrayswarm.files.text import AnyPath
from arrayswarm.problems import families
from arrayswarm.problems.array_problem import ArrayProblem


class _Problem(ArrayProblem):
    """What makes a family one of pygmo's user-defined problems."""

    def fitness(self, x: ArrayLike) -> Floats:
        return self._fitness(np.ascontiguousarray(x, float)[None])

    def batch_fitness(self, xs: ArrayLike) -> Floats:
        points, n_var = np.ascontiguousarray(xs, float), self.evaluator.n_var
        if points.size % n_var:
            raise InputError(
                f"{points.size} numbers do not divide into points of {n_var} variables"
            )
        return self._fitness(points.reshape(-1, n_var))

    def _fitness(self, points: Floats) -> Floats:
        values, excess = self.evaluator.evaluate(points)
        return (np.hstack([values, excess]) if self.evaluator.explicit else values).ravel()

    def gradient(self, x: ArrayLike) -> Floats:
        by_values, by_excess = self.evaluator.gradient(np.asarray(x, float))
        return np.r_[by_values, by_excess[: self.get_nic()]].ravel()

    def get_bounds(self) -> tuple[Floats, Floats]:
        return self.evaluator.lower.copy(), self.evaluator.upper.copy()

    def get_nobj(self) -> int:
        return len(self.evaluator.objectives)

    def get_nic(self) -> int:
        return len(self.evaluator.limits) if self.evaluator.explicit else 0

    def get_name(self) -> str:
        return self.case.name if self.case else type(self).__name__

    def pareto_front(self) -> Floats | None:
        """The exact front, where one is known."""
        return self.evaluator.pareto_front()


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
