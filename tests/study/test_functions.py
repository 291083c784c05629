"""An algorithm that is written as a function, and gradient methods."""

import copy
import functools
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
import reference
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pytest import approx
from scipy import optimize
from study.guests import Bowl, hill_climb, outcomes
from study.single import run_one

from arrayswarm import InputError, compare, optimizer, solve
from arrayswarm.pymoo import get_problem


@pytest.mark.slow
def test_the_exact_budget_in_bounds_with_the_penalty_and_the_same_on_workers():
    problem = Bowl(floor=0.5)
    run = run_one(problem, hill_climb, budget=503)
    assert len(problem.seen) == run.evaluations == 503
    assert problem.seen.min() >= -1 and problem.seen.max() <= 2
    assert run.feasible and 0.25 <= run.best < 0.4

    named = {"hill_climb": {"name": "study.guests:hill_climb", "options": {"step": 0.3}}}
    there = compare("aperture10", named, budget=200, runs=2, jobs=2)
    here = compare("aperture10", functools.partial(hill_climb, step=0.3), budget=200, runs=2)
    assert outcomes(there) == outcomes(here) and "psll_db" in here.runs[0].metrics


def test_what_the_function_sees():
    posed, point = get_problem("linear32-null", constraints="explicit"), np.full(16, 0.6)
    penalised = get_problem("linear32-null")

    @optimizer
    def looks(problem, rng):
        assert (problem.budget, problem.remaining, problem.integer.any()) == (21, 21, False)
        assert type(problem(list(point))) is float and problem([point, point + 9]).shape == (2,)
        F, G = problem.evaluate(point[None])
        assert np.hstack([F, G]) == approx(np.hstack(posed.evaluate(point[None])))
        assert problem(point) == approx(penalised.evaluate(point)[0])
        slope = problem.gradient(point)
        assert slope == approx(penalised.evaluate(point, return_values_of=["dF"])[0])
        assert problem.remaining == 0

    assert run_one(posed, looks, budget=21).settings["uses_derivatives"]


def test_a_function_that_catches_exceptions_still_ends():
    @optimizer
    def stubborn(problem, rng, *, size=4):
        while True:
            with suppress(Exception):
                problem(rng.random(size))

    assert run_one(Bowl(), stubborn, budget=50).evaluations == 50
    with pytest.raises(InputError, match=r"4 variables.*not shape \(3,\)"):
        run_one(Bowl(), functools.partial(stubborn, size=3), budget=50)


def test_other_libraries_take_three_lines_and_are_restarted():
    starts = []

    @optimizer
    def nelder_mead(problem, rng):
        starts.append(x := rng.uniform(problem.lower, problem.upper))
        optimize.minimize(problem, x, method="Nelder-Mead")

    @optimizer
    def bfgs(problem, rng):
        x, box = (
            rng.uniform(problem.lower, problem.upper),
            optimize.Bounds(problem.lower, problem.upper),
        )
        optimize.minimize(problem, x, jac=problem.gradient, bounds=box)

    results = compare(Bowl(), [nelder_mead, bfgs], budget=1500, runs=1)
    assert [(run.evaluations, run.best < 1e-6) for run in results.runs] == [(1500, True)] * 2
    assert len(np.unique(starts, axis=0)) == len(starts) > 1
    assert [info.uses_derivatives for info in results.algorithms] == [False, True]


def test_several_objectives_and_solve():
    @optimizer
    def scatter(problem, rng):
        assert problem(rng.uniform(problem.lower, problem.upper, (9, 4))).shape == (9, 2)

    assert run_one(Bowl(2), scatter, budget=40).front.shape[1] == 2
    assert reference.psll(solve("aperture10", algorithm=hill_climb, budget=2000)) < -19


def test_changed_code_or_options_are_not_mixed_with_stored_runs(tmp_path):
    def study(function, **options):
        entry = {"name": function, "label": "mine", "options": options}
        compare(Bowl(), entry, budget=9, runs=1, out=tmp_path)

    study(hill_climb), study(hill_climb, step=0.1)
    with pytest.raises(InputError, match=r"step was 0\.1"):
        study(hill_climb, step=0.2)

    def edited(problem, rng, *, step=0.1, trouble=None):
        problem(problem.lower)

    edited.__name__ = "hill_climb"
    with pytest.raises(InputError, match="hill_climb was"):
        study(optimizer(edited))


MODULE = """
import arrayswarm
from arrayswarm.swarm import PSO, variant

SCALE = 0.5

def shrunk(v):
    return [SCALE * row for row in v]  # a remark

@arrayswarm.optimizer
def function(problem, rng):
    problem(shrunk([problem.upper]))

@variant
class Variant(PSO):
    def update_velocity(self, swarm, rows):
        return super().update_velocity(swarm, rows) + shrunk(swarm.v[rows])
"""


@pytest.mark.parametrize("name", ["function", "Variant"])
def test_an_edited_helper_or_constant_is_not_mixed_with_stored_runs(name, tmp_path):
    def study(old, new):
        module = {"__name__": __name__}
        exec(MODULE.replace(old, new), module)
        compare(Bowl(), module[name], budget=130, runs=1, out=tmp_path)

    study("", ""), study("a remark", "another remark")
    with pytest.raises(InputError, match=r"SCALE was 0\.5, and is now 0\.6"):
        study("0.5", "0.6")
    with pytest.raises(InputError, match="shrunk was"):
        study("SCALE * row", "SCALE + row")
    if name == "Variant":
        with pytest.raises(InputError, match=r"Variant\.update_velocity was"):
            study("+ shrunk", "- shrunk")


def test_threads_cannot_overspend_together():
    evaluated = []

    class Slow(Bowl):
        def _evaluate(self, X, out, *args, **kwargs):
            evaluated.append(X)
            time.sleep(0.01)  # so that the other threads get their turn
            super()._evaluate(X, out, *args, **kwargs)

    @optimizer
    def threaded(problem, rng):
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(copy.deepcopy(problem), [problem.lower] * 8))

    assert not compare(Slow(), threaded, budget=2, runs=1).failures
    assert len(evaluated) == 2


def test_no_points_give_no_rows():
    @optimizer
    def empty(problem, rng):
        none = np.empty((0, len(problem.lower)))
        assert problem(none).shape == problem.evaluate(none)[0].shape == (0, 2)
        problem(problem.upper)

    assert not compare("taper20-front", empty, budget=1, runs=1).failures


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (lambda: {"name": hill_climb, "options": {"stpe": 1}}, "did you mean 'step'"),
        (lambda: optimizer(lambda problem, rng, size: None), "missing a required argument: 'size'"),
        (lambda: optimizer(lambda problem: None), "must take a problem and a generator"),
        (lambda: lambda problem, rng: None, "put @arrayswarm.optimizer above it"),
    ],
)
def test_mistakes(entry, message):
    with pytest.raises(InputError, match=message):
        compare(Bowl(), entry())


def gradient_method(name):
    if name == "scipy-slsqp":
        return name
    pg = pytest.importorskip("pygmo")
    return {"name": pg.nlopt("slsqp") if name == "nlopt" else pg.ipopt(), "population": 2}


@pytest.mark.parametrize("name", ["scipy-slsqp", "nlopt", "ipopt"])
def test_gradient_methods_pay_what_minimax_pays(name, monkeypatch):
    problem, rows, gradients = get_problem("aperture10"), [], []
    evaluator = problem.evaluator
    evaluate, gradient = evaluator.evaluate, evaluator.gradient
    evaluator.evaluate = lambda X: rows.append(len(X)) or evaluate(X)
    evaluator.gradient = lambda *given: gradients.append(1) or gradient(*given)
    results = compare(problem, gradient_method(name), budget=3000, runs=1)
    (run,) = results.runs
    assert run.evaluations == 3000 and 0 <= 3000 - sum(rows) - 5 * len(gradients) < 5
    assert run.best < -19.5 and results.algorithms[0].uses_derivatives


def test_slsqp_takes_explicit_constraints():
    problem = get_problem("linear32-null", constraints="explicit")
    run = run_one(problem, "scipy-slsqp", budget=9000)
    design = problem.design(run.x)
    assert run.feasible and run.best < -13.2  # better than the even array, which has no such null
    assert design.levels(9) < -60 + 1e-6


def test_a_pymoo_algorithm_may_ask_for_df():
    class Descent(Algorithm):
        def _initialize_infill(self):
            return Population.new(X=np.ones((1, 4)))

        def _infill(self):
            x = self.pop.get("X")
            return Population.new(X=x - 0.25 * self.problem.evaluate(x, return_values_of=["dF"])[0])

        def _advance(self, infills=None):
            self.pop = infills

    run = run_one(Bowl(), Descent(), budget=1 + 3 * (4 + 1))
    assert run.x == approx([1 / 8] * 4, abs=1e-4)
