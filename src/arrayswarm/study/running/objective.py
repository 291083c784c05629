"""A problem as a run sees it: ours as it is, and anyone's pymoo or pygmo problem to match."""

import copy
from typing import Any, Protocol

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.problems.evaluator import Evaluator

PENALTY = 1e6  # per unit of violation, for a problem that brings no penalty of its own
PYMOO_EQUALITY_TOLERANCE = 1e-4


class Objective(Protocol):
    """The part of a `Evaluator` that every algorithm but `minimax` needs."""

    @property
    def lower(self) -> Floats: ...
    @property
    def upper(self) -> Floats: ...
    @property
    def objectives(self) -> tuple[str, ...]: ...
    @property
    def limits(self) -> tuple[Any, ...]: ...
    @property
    def explicit(self) -> bool: ...
    @property
    def start(self) -> Floats | None: ...
    def evaluate(self, X: Floats) -> tuple[Floats, Floats]: ...


class Foreign:
    """Someone else's problem, with every constraint as G <= 0."""

    start = None
    explicit = True

    def __init__(self, problem: Any, bounds: Any, n_obj: int, n_limits: int, n_whole: int) -> None:
        self.problem = problem
        self.lower, self.upper = (np.array(bound, dtype=float) for bound in bounds)
        if not (self.lower.ndim == 1 and np.isfinite(self.lower + self.upper).all()):
            raise InputError("every variable needs a finite lower and upper bound")
        if (self.lower > self.upper).any():
            raise InputError("a lower bound lies above its upper bound")
        self.objectives = tuple(f"f{k + 1}" for k in range(n_obj))
        self.limits = tuple(f"g{k + 1}" for k in range(n_limits))
        self.whole = np.arange(len(self.lower)) >= len(self.lower) - n_whole

    def rounded(self, X: Floats) -> Floats:
        """A copy of the points as the problem gets them: integer variables made whole."""
        return np.where(self.whole, np.rint(X), X)

    def evaluate(self, X: Floats) -> tuple[Floats, Floats]:
        F, G = self._values(self.rounded(X))
        # NaN becomes infinity, which every host can rank.
        return np.fmin(F, np.inf, order="C"), np.fmin(G, np.inf, order="C")

    def _values(self, X: Floats) -> tuple[Floats, Floats]:
        raise NotImplementedError


class PymooObjective(Foreign):
    """Anyone's pymoo problem."""

    def __init__(self, problem: Any) -> None:
        if getattr(problem, "vars", None) is not None:
            raise InputError("mixed variables (vars=) cannot be compared; use n_var, xl and xu")
        self.vtype = np.dtype(problem.vtype or float)
        n_whole = problem.n_var if self.vtype.kind in "biu" else 0
        super().__init__(problem, problem.bounds(), problem.n_obj, problem.n_constr, n_whole)

    def _values(self, X: Floats) -> tuple[Floats, Floats]:
        out = self.problem.evaluate(X.astype(self.vtype), return_as_dictionary=True)
        none = np.empty((len(X), 0))
        equalities = np.abs(out.get("H", none)) - PYMOO_EQUALITY_TOLERANCE
        return out["F"], np.hstack([out.get("G", none), equalities])


class PygmoObjective(Foreign):
    """Anyone's pygmo problem."""

    def __init__(self, problem: Any) -> None:
        sizes = problem.get_nobj(), problem.get_nc(), problem.get_nix()
        super().__init__(problem, problem.get_bounds(), *sizes)

    def __copy__(self) -> "PygmoObjective":
        """pygmo's problems count on being copied: each run starts from the same state."""
        return PygmoObjective(copy.deepcopy(self.problem))

    def _values(self, X: Floats) -> tuple[Floats, Floats]:
        if self.problem.has_batch_fitness():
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


def penalised(objective: Objective, F: Floats, G: Floats) -> Floats:
    """The penalty form's objectives, from the explicit form's."""
    if isinstance(objective, Evaluator):
        return objective.specification.weight * F + objective.penalty(G)[:, None]
    return F + PENALTY * violation(G)[:, None]
