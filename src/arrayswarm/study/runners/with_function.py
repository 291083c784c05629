"""Runs a user's algorithm that is written as a plain function."""

import inspect
import threading
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, keywords
from arrayswarm.describe import describe, own_code
from arrayswarm.study.runners.spec import AlgorithmSpec, Attempt
from arrayswarm.study.running.view import View

Function = TypeVar("Function", bound=Callable[..., Any])
_MARK = "_arrayswarm_optimizer"


def optimizer(function: Function) -> Function:
    """Let a function enter a study, or `solve`, as an algorithm.

    The run ends by itself when the budget is spent, and a function that returns before that is
    called again.

    Args:
        function: It is called as `function(problem, rng, **options)`. `problem(X)` gives the values
            to minimise, and `rng` is NumPy's generator for the run.

    Returns:
        The same function, with a mark.
    """
    if not inspect.isfunction(function):
        raise InputError(f"@optimizer takes a function, not {function!r}")
    try:
        inspect.signature(function).bind_partial("problem", "rng")
    except TypeError:
        raise InputError(f"{function.__name__} must take a problem and a generator") from None
    setattr(function, _MARK, True)
    return function


def is_optimizer(value: Any) -> bool:
    return getattr(value.func if isinstance(value, partial) else value, _MARK, False) is True


class CountedProblem:
    """What the function gets. A point outside the box counts as the nearest one inside it."""

    def __init__(self, attempt: Attempt) -> None:
        counter, self._attempt = attempt.counter, attempt
        self._penalised = View(counter, takes_constraints=False)
        self._constrained = View(counter, takes_constraints=True)
        objective = counter.objective
        self.lower, self.upper = objective.lower.copy(), objective.upper.copy()
        self.integer = objective.integer.copy()  # which variables are; they are rounded for you
        self.budget, self.n_obj = counter.budget, len(objective.objectives)
        self._turn = threading.Lock()  # or the function's threads could overspend together

    def __deepcopy__(self, memo: object) -> "CountedProblem":
        return self  # every copy must draw on one budget

    @property
    def remaining(self) -> int:
        return self._attempt.counter.remaining

    @property
    def start(self) -> Floats | None:
        """The problem's informed point, if it has one. Reading it marks the algorithm.

        In a subproblem of a front, it is the best point for that one so far, and leaves no mark.
        """
        return self._attempt.informed_start()

    @property
    def ideal(self) -> Floats | None:
        """The best end of each objective's fixed scale; None without such a scale."""
        scale = self._attempt.scale()
        return scale.ideal if scale else None

    @property
    def nadir(self) -> Floats | None:
        """The worst end of each objective's fixed scale; None without such a scale."""
        scale = self._attempt.scale()
        return scale.nadir if scale else None

    def __call__(self, X: ArrayLike) -> Any:
        """The value of one point, or those of rows of points, with any penalty included."""
        with self._turn, self._attempt.counter.guard():
            values = self._penalised.evaluate(self._rows(X)).copy()
        values = values[:, 0] if self.n_obj == 1 else values
        if np.ndim(X) == 2:
            return values
        return float(values[0]) if self.n_obj == 1 else values[0]

    def evaluate(self, X: ArrayLike) -> tuple[Floats, Floats]:
        """F and G <= 0, as pymoo's `evaluate` gives them. The penalty form has no columns in G."""
        with self._turn, self._attempt.counter.guard():
            values = self._constrained.evaluate(self._rows(X)).copy()
        values = values if np.ndim(X) == 2 else values[0]
        return values[..., : self.n_obj], values[..., self.n_obj :]

    def gradient(self, x: ArrayLike) -> Floats:
        """Of `problem(x)`. It costs one evaluation for each variable."""
        with self._turn, self._attempt.counter.guard():
            if np.ndim(x) != 1:
                raise InputError(f"gradient takes one point, not shape {np.shape(x)}")
            rows = self._penalised.gradient(self._rows(x)[0])
        return rows[0] if self.n_obj == 1 else rows

    def _rows(self, X: ArrayLike) -> Floats:
        points = np.asarray(X, float)
        if points.ndim not in (1, 2) or points.shape[-1] != len(self.lower):
            raise InputError(
                f"the problem takes a point of {len(self.lower)} variables, or rows of such "
                f"points; not shape {points.shape}"
            )
        return np.atleast_2d(points)


def spec(function: Callable[..., Any], options: Mapping[str, Any]) -> AlgorithmSpec:
    signature = inspect.signature(function)
    parameters = list(signature.parameters.values())[2:]
    if not any(one.kind is one.VAR_KEYWORD for one in parameters):
        keywords(options, [one.name for one in parameters], "option")
    try:
        bound = signature.bind("problem", "rng", **options)
    except TypeError as error:
        raise InputError(f"its options do not fit: {error}") from None
    bound.apply_defaults()

    def search(attempt: Attempt) -> None:
        problem = CountedProblem(attempt)
        if attempt.informed:
            problem(attempt.first_points(1, attempt.rng))
        try:
            function(problem, attempt.rng, **options)
        except (IndexError, TypeError, ValueError) as error:
            if problem.n_obj > 1:
                error.add_note(
                    f"This problem has {problem.n_obj} objectives. If your algorithm takes only "
                    "one, add +decomposed to its name."
                )
            raise

    plain = function.func if isinstance(function, partial) else function
    # Lists and the like are left out: in a closure they are more often logs than settings.
    fixed = {
        name: value
        for name, value in inspect.getclosurevars(plain).nonlocals.items()
        if not isinstance(value, list | dict | set)
    }
    given = describe(fixed | dict(list(bound.arguments.items())[2:]))
    settings = {"name": plain.__name__, "options": given, "code": own_code({plain.__name__: plain})}
    return AlgorithmSpec(search=search, settings=settings, scope="any")
