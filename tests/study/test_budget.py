"""One contract for every algorithm that a study can name."""

import random

import numpy as np
import pytest
from problems.assorted import SMALL_CASES
from study.guests import FOR_SEVERAL, Bowl, Flat, Holes, Terraces, skip_without_host
from study.single import run_one

from arrayswarm.problems.cases import CASES
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.pymoo import get_problem
from arrayswarm.study.catalog import ALGORITHMS, BASELINES
from arrayswarm.study.planning.plan import FOR_ONE
from arrayswarm.study.running.objective import Direct

DECOMPOSED = ["ilpso", "hpsos", "clpso", "pymoo-cmaes", "pygmo-de", "lshade", "scipy-slsqp"]
DECOMPOSED = [f"{name}+decomposed" for name in DECOMPOSED]
BLACK_BOX = [name for name in ALGORITHMS if name != "minimax"] + DECOMPOSED


def objectives(name):
    skip_without_host(name)
    return 2 if name in (*FOR_SEVERAL, *DECOMPOSED) else 1


@pytest.mark.parametrize("name", BLACK_BOX)
@pytest.mark.slow
def test_5003_evaluations_in_bounds_and_the_best_of_them_is_the_result(name):
    problem = Bowl(objectives(name), floor=0.5)
    run = run_one(problem, name, budget=5003)

    seen = problem.seen
    assert len(seen) == run.evaluations == 5003
    assert seen.min() >= -1 and seen.max() <= 2
    best = problem.values(seen[seen[:, 0] >= 0.5]).min(axis=0)
    if problem.n_obj == 1:
        assert run.feasible and run.best == best[0] == problem.values(run.x[None])[0, 0]
    else:
        np.testing.assert_array_equal(run.front.min(axis=0), best)
    if name in BASELINES and name != "random":  # no straw man: the optimum is 0.25, on the limit
        assert best[0] < 0.3


@pytest.mark.parametrize("name", BLACK_BOX)
@pytest.mark.slow
def test_the_seed_decides_and_global_generators_are_left_alone(name):
    def points(seed):
        problem = Terraces(objectives(name), floor=0.5)
        before = np.random.get_state()[1].tolist(), np.random.get_state()[2], random.getstate()  # noqa: NPY002
        run_one(problem, name, budget=260, seed=seed)
        after = np.random.get_state()[1].tolist(), np.random.get_state()[2], random.getstate()  # noqa: NPY002
        assert before == after
        np.random.rand()  # noqa: NPY002
        return problem.seen.tolist()

    assert points(0) == points(0) != points(1)


@pytest.mark.parametrize("name", [*BASELINES, *DECOMPOSED])
@pytest.mark.parametrize("kind", [Holes, Flat])
def test_plateaus_undefined_values_and_fixed_variables(name, kind):
    problem = kind(objectives(name), xl=np.array([-1, -1, 0.5, -1]), xu=np.array([2, 2, 0.5, 2]))
    run = run_one(problem, name, budget=333)
    assert len(problem.seen) == 333
    assert (problem.seen[:, 2] == 0.5).all()
    assert np.isfinite(run.best if run.front is None else run.front).all()


@pytest.mark.parametrize("name", ["pymoo-cmaes", "pygmo-cmaes"])
def test_cmaes_restarts_from_new_points_with_twice_the_population(name):
    problem = Flat(objectives(name))
    run_one(problem, name, budget=1000)
    assert {20, 40, 80} <= set(map(len, problem._seen))
    assert len(np.unique(problem.seen, axis=0)) > 990


@pytest.mark.parametrize("name", ["ilpso", "hpso", "pymoo-de", "pygmo-de", "pygmo-cmaes"])
@pytest.mark.slow
def test_our_own_problems_are_counted_too(name, monkeypatch):
    skip_without_host(name)
    monkeypatch.setattr(Direct, "allows_guesses", lambda self: False)  # see swarm/test_guesses.py
    rows, score = [], Evaluator.score
    monkeypatch.setattr(Evaluator, "score", lambda e, p, n=1: rows.append(n) or score(e, p, n))
    run = run_one("linear32-psll", name, budget=5003)
    assert sum(rows) == 5003
    assert run.metrics["psll_db"] == pytest.approx(run.best, abs=0.02)


@pytest.mark.parametrize("case", [name for name in SMALL_CASES if not name.endswith("front")])
@pytest.mark.slow
def test_the_hosts_own_de_ga_and_cmaes_accept_every_case(case):
    pytest.importorskip("pygmo")
    evaluator = get_problem(case).evaluator
    for name in FOR_ONE[1:]:
        run = run_one(case, {"name": name, "options": {"population": 8}}, budget=45)
        F, G = evaluator.evaluate(run.x[None])
        assert (run.evaluations, run.best) == (45, F[0, 0])
        assert run.violation == pytest.approx(G.clip(0).sum())


@pytest.mark.parametrize("name", [*FOR_SEVERAL, "random"])
@pytest.mark.parametrize("case", [name for name in CASES if name.endswith("front")])
@pytest.mark.slow
def test_fronts_of_the_cases(case, name):
    skip_without_host(name)
    run = run_one(case, name, budget=211)
    assert run.evaluations == 211 and bool(len(run.front)) == run.feasible
    np.testing.assert_array_equal(get_problem(case).evaluator.evaluate(run.front_x)[0], run.front)


@pytest.mark.parametrize("name", ["pygmo-de", "pymoo-cmaes", "scipy-de"])
def test_a_baseline_that_refuses_constraints_gets_the_penalty_form(name):
    skip_without_host(name)
    explicit = run_one(get_problem("linear32-null", constraints="explicit"), name, budget=600)
    penalised = run_one("linear32-null", name, budget=600)
    np.testing.assert_array_equal(explicit.x, penalised.x)


@pytest.mark.parametrize("case", ["linear32-null", "secant60", "taper20-front"])
def test_minimax_spends_the_budget_with_a_jacobian_at_n_var(case, monkeypatch):
    rows, score = [], Evaluator.score
    monkeypatch.setattr(Evaluator, "score", lambda e, p, n=1: rows.append(n) or score(e, p, n))
    run = run_one(case, "minimax", budget=5003)
    on_derivatives = 5003 - sum(rows)
    assert run.evaluations == 5003
    assert on_derivatives > 0 and on_derivatives % len(run.x) == 0
