"""Optimisers and objectives that swallow errors, hang, or change what they are given."""

import sys
import threading

import numpy as np
import pytest
from pytest import approx
from report.reading import terminal

import arrayswarm
from arrayswarm import InputError, Quantity, compare, solve
from arrayswarm.pymoo import PositionOnly
from arrayswarm.study.running import monitor


def one_run(function, budget=25):
    return compare("aperture10", arrayswarm.optimizer(function), budget=budget, runs=1).runs[0]


def guess(problem, rng):
    return problem(rng.uniform(problem.lower, problem.upper, (10, len(problem.lower))))


def translates(problem, rng):
    try:
        while True:
            guess(problem, rng)
    except BaseException:
        raise RuntimeError("the callback failed") from None


def swallows(problem, rng):
    while True:
        try:  # noqa: SIM105
            guess(problem, rng)
        except:  # noqa: E722
            pass


def swallows_twice(problem, rng):
    def safely():
        try:
            return guess(problem, rng)
        except BaseException:
            return np.inf

    while True:
        try:
            for _ in range(3):
                safely()
        except BaseException:
            continue


@pytest.mark.parametrize("function", [translates, swallows, swallows_twice])
def test_the_budget_ends_the_run_whatever_is_caught(function):
    tracer, run = sys.gettrace(), one_run(function)
    assert (run.error, run.evaluations, sys.gettrace()) == (None, 25, tracer)
    assert run.best == one_run(translates).best


def test_a_point_with_nan_fails_the_run_even_if_the_error_is_swallowed():
    def lost(problem, rng):
        while True:
            try:  # noqa: SIM105
                problem(np.nan * problem.lower)
            except BaseException:
                pass

    run = one_run(lost)
    assert "holds NaN" in run.error and not run.feasible
    assert "problem(np.nan * problem.lower)" in run.traceback


def test_a_failure_is_stored_with_the_users_own_frames(tmp_path, store_only):
    def helper():
        return 1 / 0

    @arrayswarm.optimizer
    def broken(problem, rng):
        helper()

    compare("aperture10", broken, budget=10, runs=2, out=tmp_path)
    results = arrayswarm.study.store.load(tmp_path)
    lines = results.runs[0].traceback.splitlines()
    assert [line.split()[-1] for line in lines if "File" in line] == ["broken", "helper"]
    assert terminal(results).count("return 1 / 0") == 1


def test_an_objective_cannot_change_the_design():
    def careless(design):
        x, weights = design.x, design.weights
        x *= 30
        weights[:] = 0
        return np.ptp(x)

    def solved(function):
        problem = PositionOnly(6, objectives=Quantity("length", function))
        return solve(problem, algorithm="random", budget=20)

    found, careful = solved(careless), solved(lambda design: np.ptp(30 * design.x))
    assert np.array_equal(found.x, careful.x) and found.feasible
    assert found.quantities == careful.quantities and found.measure() == careful.measure()


@pytest.mark.parametrize("wrapped", [False, True])
def test_a_decorated_fitness_is_used_for_batches_too(wrapped):
    pg = pytest.importorskip("pygmo")
    plain = arrayswarm.pygmo.get_problem("aperture10")
    problem = pg.decorator_problem(plain, fitness_decorator=lambda f: lambda p, x: f(p, x) + 7)
    problem = pg.translate(problem, [0.0] * 5) if wrapped else problem
    (run,) = compare(problem, "pso", budget=120, runs=1).runs
    assert run.best == approx(plain.fitness(run.x)[0] + 7)
    swarm = pg.algorithm(arrayswarm.pygmo.PSO(gen=3, seed=0))
    population = swarm.evolve(pg.population(problem, 10, seed=0))
    assert population.champion_f == approx(plain.fitness(population.champion_x) + 7)


@pytest.fixture
def hang(monkeypatch):
    monkeypatch.setattr(monitor, "_GRACE", 0.3)
    ended = threading.Event()
    yield ended.wait
    ended.set()


def test_solve_ends_with_what_a_hung_algorithm_had_found(hang):
    @arrayswarm.optimizer
    def stuck(problem, rng):
        guess(problem, rng)
        hang()

    found = solve("aperture10", algorithm=stuck, time_limit=0.5)
    assert (found.stopped, found.evaluations) == ("time limit", 10)
    assert solve("aperture10", algorithm="random", budget=5).evaluations == 5


@pytest.mark.parametrize("algorithm", ["minimax", "pso"])
def test_solve_ends_with_a_hung_objective(hang, algorithm):
    problem = PositionOnly(6, objectives=Quantity("stuck", lambda design: hang()))
    with pytest.raises(InputError, match="s ended with no design"):
        solve(problem, algorithm=algorithm, time_limit=0.1)
