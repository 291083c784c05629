"""A problem as a run sees it: ours as it is, and anyone's pymoo or pygmo problem to match."""

import copy
from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.models.compiled import CompiledModel
from arrayswarm.checks import InputError
from arrayswarm.families.base import ArrayProblem
from arrayswarm.jit import COMPILED
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.scale import FrontScale
from arrayswarm.subclassing import overridden
from arrayswarm.swarm.core.search import rounded
from arrayswarm.wrappers import takes_batches

PENALTY = 1e6  # per unit of violation, for a problem that brings no penalty of its own
PYMOO_EQUALITY_TOLERANCE = 1e-4
_MOST_GUESSED_ELEMENTS = 200  # with more, wrong guesses can cost more than the calls that are saved


class Objective(ABC):
    """What every algorithm but `minimax` needs of a problem. Each limit is a column of G <= 0."""

    lower: Floats
    upper: Floats
    integer: np.ndarray  # which variables are
    objectives: tuple[str, ...]
    n_limits: int
    explicit = True  # if not, F holds a penalty, and G only decides what is feasible
    start: Floats | None = None  # the problem's informed point
    array: Evaluator | None = None  # turns a point into a design, if it is an antenna problem
    scored_by: Evaluator | None = None  # the same, if the values are also that one's
    scale: FrontScale | None = None  # of several objectives

    @abstractmethod
    def evaluate(self, X: Floats) -> tuple[Floats, Floats]:
        """F and G, with a row for each point."""

    @property
    def binary(self) -> bool:
        """Whether every variable is 0 or 1."""
        return bool((self.integer & (self.lower == 0) & (self.upper == 1)).all())

    def allows_guesses(self) -> bool:
        """Return whether nobody could tell if points were evaluated ahead, and some discarded."""
        return False

    def for_run(self) -> Self:
        """The objective that one run may use."""
        return self

    def rounded(self, X: Floats) -> Floats:
        """A copy of the points as the problem gets them: integer variables made whole."""
        return rounded(X, self.integer, self.lower, self.upper) if self.integer.any() else X.copy()

    def penalised(self, F: Floats, G: Floats) -> Floats:
        """The penalty form's objectives, from the explicit form's."""
        if self.scored_by is None:
            return F + PENALTY * violation(G)[:, None]
        return self.scored_by.specification.weight * F + self.scored_by.penalty(G)[:, None]


class Direct(Objective):
    """One of our problems, unchanged, so that no host need come between."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = self.array = self.scored_by = evaluator
        self.lower, self.upper, self.start = evaluator.lower, evaluator.upper, evaluator.start
        self.objectives, self.n_limits = evaluator.objectives, len(evaluator.limits)
        self.integer, self.explicit = (
            np.full(evaluator.n_var, evaluator.encoding.binary),
            evaluator.explicit,
        )

    def allows_guesses(self) -> bool:
        """That is so if no user's code runs, and a point's values do not depend on its batch."""
        evaluator, model = self.evaluator, self.evaluator.model
        users_code = (
            evaluator.specification.own_quantities
            or not model.element.is_built_in
            or overridden(evaluator, Evaluator, ["evaluate", "score"])
        )
        by_kernels = COMPILED and isinstance(model, CompiledModel) and model.is_array_factor
        one_pattern = not (model.operating or evaluator.setup.errors)
        small = evaluator.encoding.geometry.count <= _MOST_GUESSED_ELEMENTS
        return by_kernels and one_pattern and small and not users_code

    def evaluate(self, X: Floats) -> tuple[Floats, Floats]:
        return self.evaluator.evaluate(X)


class Hosted(Objective):
    """A problem that is evaluated through its host: someone else's, or ours with changes."""

    def __init__(
        self, problem: Any, inner: Any, bounds: Any, n_obj: int, n_limits: int, n_whole: int
    ) -> None:
        self.problem, self.n_limits = problem, n_limits
        self.lower, self.upper = (np.array(bound, dtype=float) for bound in bounds)
        if not (self.lower.ndim == 1 and np.isfinite(self.lower + self.upper).all()):
            raise InputError("every variable needs a finite lower and upper bound")
        if (self.lower > self.upper).any():
            raise InputError("a lower bound lies above its upper bound")
        self.objectives = tuple(f"f{k + 1}" for k in range(n_obj))
        self.integer = np.arange(len(self.lower)) >= len(self.lower) - n_whole
        if isinstance(inner, ArrayProblem) and inner.evaluator.n_var == len(self.lower):
            self.array = inner.evaluator
            self.start = np.clip(inner.evaluator.start, self.lower, self.upper)
            if inner.scores_as_ours():
                self.scored_by, self.objectives = inner.evaluator, inner.evaluator.objectives
                self.explicit, self.n_limits = inner.evaluator.explicit, len(inner.evaluator.limits)

    def evaluate(self, X: Floats) -> tuple[Floats, Floats]:
        X = self.rounded(X)
        F, G = self._values(X)
        if self.scored_by is not None and self.n_limits and not self.explicit:
            G = self.scored_by.evaluate(X)[1]  # the host's penalty form hides what is feasible
        # NaN becomes infinity, which every host can rank.
        return np.fmin(F, np.inf, order="C"), np.fmin(G, np.inf, order="C")

    @abstractmethod
    def _values(self, X: Floats) -> tuple[Floats, Floats]: ...


class PymooObjective(Hosted):
    """Anyone's pymoo problem."""

    def __init__(self, problem: Any) -> None:
        if getattr(problem, "vars", None) is not None:
            raise InputError("mixed variables (vars=) cannot be compared; use n_var, xl and xu")
        self.vtype = np.dtype(problem.vtype or float)
        n_whole = problem.n_var if self.vtype.kind in "biu" else 0
        super().__init__(
            problem, problem, problem.bounds(), problem.n_obj, problem.n_constr, n_whole
        )

    def _values(self, X: Floats) -> tuple[Floats, Floats]:
        # All three are asked for, as pymoo's own evaluator does: its wrappers count on that.
        out = self.problem.evaluate(
            X.astype(self.vtype), return_values_of=["F", "G", "H"], return_as_dictionary=True
        )
        none = np.empty((len(X), 0))
        equalities = np.abs(out.get("H", none)) - PYMOO_EQUALITY_TOLERANCE
        return out["F"], np.hstack([out.get("G", none), equalities])


class PygmoObjective(Hosted):
    """Anyone's pygmo problem."""

    def __init__(self, problem: Any) -> None:
        sizes = problem.get_nobj(), problem.get_nc(), problem.get_nix()
        super().__init__(problem, problem.extract(object), problem.get_bounds(), *sizes)
        self._batched = takes_batches(problem)

    def for_run(self) -> "PygmoObjective":
        """pygmo's problems count on being copied: each run starts from the same state."""
        objective = PygmoObjective(copy.deepcopy(self.problem))
        objective.scale = self.scale
        return objective

    def _values(self, X: Floats) -> tuple[Floats, Floats]:
        if self._batched:
            values = self.problem.batch_fitness(X.ravel()).reshape(len(X), -1)
        else:
            values = np.array([self.problem.fitness(x) for x in X])
        F, G = np.hsplit(values, [len(self.objectives)])
        equalities = G[:, : self.problem.get_nec()]
        np.abs(equalities, out=equalities)
        return F, G - self.problem.c_tol


def violation(G: Floats) -> Floats:
    """The sum of the amounts by which each point misses its limits."""
    return np.maximum(G, 0.0).sum(axis=1)
