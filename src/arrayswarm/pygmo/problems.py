"""The problems, as pygmo's user-defined problems."""

from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.differences import jacobian
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.catalog import hosted
from arrayswarm.families.problem_file import load_as
from arrayswarm.files.text import AnyPath
from arrayswarm.subclassing import overridden

# All that pygmo may call on the way to a value.
_EVALUATING = ("fitness", "batch_fitness", "_fitness", "get_nobj", "get_nic", "get_nec")
# A subclass's `fitness` may itself call `batch_fitness`, which must then give our values.
_in_own_fitness = ContextVar("in_own_fitness", default=False)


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
        points = points.reshape(-1, n_var)
        if not self._only_fitness_is_own("batch_fitness") or _in_own_fitness.get():
            return self._fitness(points)
        return self._own_fitness(points).ravel()

    def _only_fitness_is_own(self, other: str) -> bool:
        """Whether a subclass has its own `fitness`, and leaves it to us to make `other` agree."""
        inherited = type(self).fitness is _Problem.fitness and "fitness" not in vars(self)
        return not (inherited or overridden(self, _Problem, [other]))

    def _own_fitness(self, points: Floats) -> Floats:
        token = _in_own_fitness.set(True)
        try:
            return np.array([self.fitness(x) for x in points], float)
        finally:
            _in_own_fitness.reset(token)

    def _fitness(self, points: Floats) -> Floats:
        values, excess = self.evaluator.evaluate(points)
        return (np.hstack([values, excess]) if self.evaluator.explicit else values).ravel()

    def gradient(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, float)
        if self._only_fitness_is_own("gradient"):
            box = np.array(self.get_bounds(), float)
            return jacobian(self._own_fitness, x, self._own_fitness(x[None]), *box).ravel()
        by_values, by_excess = self.evaluator.gradient(x)
        return np.r_[by_values, by_excess[: self.get_nic()]].ravel()

    def get_bounds(self) -> tuple[Floats, Floats]:
        return self.evaluator.lower.copy(), self.evaluator.upper.copy()

    def get_nobj(self) -> int:
        return len(self.evaluator.objectives)

    def get_nic(self) -> int:
        return self.evaluator.n_constraints

    def get_nix(self) -> int:
        return self.evaluator.n_var if self.evaluator.encoding.binary else 0

    def scores_as_ours(self) -> bool:
        return not overridden(self, _Problem, _EVALUATING)

    def is_unchanged(self) -> bool:
        box = np.array_equal(self.get_bounds(), (self.evaluator.lower, self.evaluator.upper))
        return self.scores_as_ours() and box and not overridden(self, _Problem, ["get_nix"])

    def get_name(self) -> str:
        return self.case.name if self.case else type(self).__name__

    def pareto_front(self) -> Floats | None:
        """Return the reference front, minimised as the fitness is; None if none is known."""
        return self._weighted_front()

    def pareto_set(self) -> Floats | None:
        """Return the points that attain the reference front, row by row."""
        return self._reference_front()[1]

    def ideal_point(self) -> Floats | None:
        """Return the best end of each objective's fixed scale; None without such a scale."""
        scale = self.front_scale
        return scale.ideal if scale else None

    def nadir_point(self) -> Floats | None:
        """Return the worst end of each objective's fixed scale; None without such a scale."""
        scale = self.front_scale
        return scale.nadir if scale else None


_FAMILIES = hosted(_Problem)
globals().update({kind.__name__: kind for kind in _FAMILIES.values()})


def get_problem(name: AnyPath, **overrides: Any) -> _Problem:
    """Make the problem of a named case or of a problem file.

    Args:
        name: A case's name, or the path of a TOML file.
        overrides: Keywords that replace its own. It is then no longer that case.

    Returns:
        A user-defined problem for pygmo.
    """
    return load_as(_FAMILIES, name, overrides)
