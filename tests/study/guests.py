"""Problems and algorithms as users write them, in a module that workers can import."""

import os
import signal
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem

import arrayswarm
from arrayswarm.study.catalog import BASELINES

FOR_SEVERAL = ["mopso", *(name for name in BASELINES if "several objectives" in BASELINES[name])]


class Bowl(Problem):
    """A bowl for each objective, which logs every point that it is asked for."""

    def __init__(self, n_obj=1, floor=None, xl=-1.0, xu=2.0, centre=0.0):
        super().__init__(n_var=4, n_obj=n_obj, n_ieq_constr=int(floor is not None), xl=xl, xu=xu)
        self.floor, self.centre = floor, centre
        self._seen = []

    @property
    def seen(self):
        return np.concatenate(self._seen) if self._seen else np.empty((0, 4))

    def values(self, X):
        return np.column_stack([((X - self.centre - k) ** 2).sum(1) for k in range(self.n_obj)])

    def _evaluate(self, X, out):
        self._seen.append(X.copy())
        out["F"] = self.values(X)
        if self.floor is not None:
            out["G"] = self.floor - X[:, 0]


class Holes(Bowl):
    def values(self, X):
        return np.where(X[:, :1] > 1, np.nan, np.where(X[:, 1:2] > 1, np.inf, super().values(X)))


class Flat(Bowl):
    def values(self, X):
        return np.ones((len(X), self.n_obj))


class Terraces(Bowl):
    """Full of ties, in value and in violation, which algorithms break at random."""

    def _evaluate(self, X, out):
        super()._evaluate(X, out)
        out["F"], out["G"] = np.floor(out["F"]), np.ceil(out["G"])


class Walk(Algorithm):
    """Draws from numpy's global generator, and can be made to misbehave at one seed."""

    def __init__(self, step=0.1, trouble=None, at=1):
        super().__init__()
        self.step, self.trouble, self.at = step, trouble, at

    def _initialize_infill(self):
        if self.seed == self.at:
            misbehave(self.trouble)
        return Population.new(X=np.random.uniform(*self.problem.bounds(), (25, self.problem.n_var)))  # noqa: NPY002

    def _infill(self):
        steps = self.step * np.random.randn(25, self.problem.n_var)  # noqa: NPY002
        return Population.new(X=self.opt[0].X + steps)

    def _advance(self, infills=None):
        self.pop = Population.merge(self.opt, infills)


class Idle(Walk):
    def _infill(self):
        return None

    def _advance(self, infills=None):
        pass


@arrayswarm.optimizer
def hill_climb(problem, rng, *, step=0.1, trouble=None):
    x = rng.uniform(problem.lower, problem.upper)
    value = problem(x)
    misbehave(trouble)
    while True:
        trials = x + step * (problem.upper - problem.lower) * rng.normal(size=(7, len(x)))
        values = problem(trials)
        if values.min() < value:
            x, value = trials[values.argmin()], values.min()


@arrayswarm.swarm.variant
class Social(arrayswarm.swarm.PSO):
    """It forgets its own best points."""

    gain: float = 1.5

    def update_velocity(self, swarm, rows):
        towards = swarm.best_x[swarm.leaders[rows]] - swarm.x[rows]
        return 0.5 * swarm.v[rows] + self.gain * swarm.r2[rows] * towards


def broken():
    return Walk(trouble="raise")


def misbehave(trouble):
    if trouble == "raise":
        raise ZeroDivisionError("on purpose")
    if trouble == "swallow Ctrl-C":
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    while trouble == "sleep":
        with suppress(BaseException):
            time.sleep(1000)
    if trouble == "die":
        os._exit(3)
    if trouble == "wait" and (gate := os.environ.get("GATE")):  # until the test removes the file
        Path(f"{gate}.{os.getpid()}").touch()
        while Path(gate).exists():
            time.sleep(0.02)


class Shuffle:
    """A pygmo algorithm that tries one new point for each call."""

    def set_seed(self, seed):
        self._rng = np.random.default_rng(seed)

    def evolve(self, population):
        population.set_x(
            population.worst_idx(), self._rng.uniform(*population.problem.get_bounds())
        )
        return population


def outcomes(results):
    """All of a study's results that must not depend on how it was run."""
    return {
        (run.problem, run.algorithm, run.seed): (
            run.evaluations,
            run.error,
            *(None if a is None else a.tolist() for a in (run.x, run.trace, run.front)),
        )
        for run in results.runs
    }


def skip_without_host(name):
    if name.startswith("pygmo"):
        pytest.importorskip("pygmo")
