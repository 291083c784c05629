"""The problems, as pymoo's."""

from typing import Any

import numpy as np
from pymoo.core.meta import Meta
from pymoo.core.problem import Problem

from arrayswarm._typing import Floats
from arrayswarm.differences import jacobian
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.catalog import hosted
from arrayswarm.families.problem_file import load_as
from arrayswarm.files.text import AnyPath
from arrayswarm.subclassing import overridden

# All that pymoo may call on the way to a value.
_EVALUATING = ("evaluate", "do", "_evaluate_vectorized", "_evaluate", "_format_dict")


class _Problem(ArrayProblem, Problem):
    """What makes a family a pymoo `Problem`."""

    def __post_init__(self) -> None:
        super().__post_init__()
        evaluator = self.evaluator
        Problem.__init__(
            self,
            n_var=evaluator.n_var,
            n_obj=len(evaluator.objectives),
            n_ieq_constr=evaluator.n_constraints,
            xl=evaluator.lower,
            xu=evaluator.upper,
            vtype=self._own_vtype,
        )

    @property
    def _own_vtype(self) -> type:
        return bool if self.evaluator.encoding.binary else float

    @property
    def bounds(self) -> Any:
        """pymoo's method, which the keyword of the same name in `Parametric` must not hide."""
        return super().bounds

    @bounds.setter
    def bounds(self, keyword: Any) -> None:
        owner = getattr(keyword, "__self__", None)  # `dataclasses.replace` passes on the method
        is_method = isinstance(owner, _Problem)
        self.__dict__["bounds"] = vars(owner)["bounds"] if is_method else keyword

    def __setattr__(self, name: str, value: Any) -> None:
        if isinstance(self, Meta):  # one of pymoo's wrappers, which has a `penalty` of its own
            object.__setattr__(self, name, value)
        else:
            super().__setattr__(name, value)

    def scores_as_ours(self) -> bool:
        evaluator = self.evaluator
        sizes = evaluator.n_var, len(evaluator.objectives), evaluator.n_constraints
        same = (self.n_var, self.n_obj, self.n_constr) == sizes and not self.elementwise
        return same and not overridden(self, _Problem, _EVALUATING)

    def is_unchanged(self) -> bool:
        box = np.array_equal(self.bounds(), (self.evaluator.lower, self.evaluator.upper))
        return self.scores_as_ours() and box and self.vtype is self._own_vtype and not self.callback

    def _evaluate_vectorized(
        self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any
    ) -> None:
        super()._evaluate_vectorized(x, out, *args, **kwargs)
        if wanted := [name for name in ("dF", "dG") if name in out and out[name] is None]:
            jacobians = np.array([self._jacobian(point) for point in np.asarray(x, float)])
            parts = {"dF": jacobians[:, : self.n_obj], "dG": jacobians[:, self.n_obj :]}
            out.update({name: parts[name] for name in wanted})

    def _jacobian(self, point: Floats) -> Floats:
        """Of F, then G. A subclass's own values are differenced, since ours may not be theirs."""
        if not overridden(self, _Problem, ["_evaluate"]):
            return np.vstack(self.evaluator.gradient(point))[: self.n_obj + self.n_ieq_constr]

        def values(points: Floats) -> Floats:
            out = self.do(points, ["F", "G"])
            return np.hstack([out["F"], out["G"]])

        return jacobian(values, point, values(point[None]), *self.bounds())

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"], excess = self.evaluator.evaluate(np.ascontiguousarray(x, float))
        if self.n_ieq_constr:
            out["G"] = excess

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Floats | None:
        return self._weighted_front()

    def _calc_pareto_set(self, *args: Any, **kwargs: Any) -> Floats | None:
        return self._reference_front()[1]

    def ideal_point(self, *args: Any, **kwargs: Any) -> Floats | None:
        """Return the best end of each objective's fixed scale; None without such a scale."""
        scale = self.front_scale
        return scale.ideal if scale else super().ideal_point(*args, **kwargs)

    def nadir_point(self, *args: Any, **kwargs: Any) -> Floats | None:
        """Return the worst end of each objective's fixed scale; None without such a scale."""
        scale = self.front_scale
        return scale.nadir if scale else super().nadir_point(*args, **kwargs)

    def name(self) -> str:
        return self.case.name if self.case else type(self).__name__


_FAMILIES = hosted(_Problem)
globals().update({kind.__name__: kind for kind in _FAMILIES.values()})


def get_problem(name: AnyPath, **overrides: Any) -> _Problem:
    """Make the problem of a named case or of a problem file.

    Args:
        name: A case's name, or the path of a TOML file.
        overrides: Keywords that replace its own. It is then no longer that case.

    Returns:
        A pymoo problem.
    """
    return load_as(_FAMILIES, name, overrides)


def load_problem(name_or_path: AnyPath) -> _Problem:
    """Make the problem of a named case or of a problem file.

    Args:
        name_or_path: A case's name, or the path of a TOML file.

    Returns:
        A pymoo problem, which `solve` and `compare` take too.
    """
    return get_problem(name_or_path)
