"""Users' own algorithms and problems, under the same budget."""

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.functional import FunctionalProblem
from study.guests import Bowl, Shuffle, Walk, outcomes
from study.single import run_one

import arrayswarm.pymoo
from arrayswarm import compare
from arrayswarm.swarm.catalog import SWARMS


@pytest.fixture
def pg():
    return pytest.importorskip("pygmo")


@pytest.mark.parametrize("make", [DE, CMAES, NelderMead, Walk])
def test_a_pymoo_algorithm_gets_the_exact_budget_and_its_seed(make):
    algorithm, problems = make(), [Bowl(floor=0.5), Bowl(floor=0.5)]
    for problem in problems:
        run_one(problem, algorithm, budget=503, seed=0)
    assert len(problems[0].seen) == 503
    np.testing.assert_array_equal(problems[0].seen, problems[1].seen)
    assert algorithm.problem is None


def test_a_run_is_what_pymoo_itself_would_do():
    here, there = Bowl(floor=0.5), Bowl(floor=0.5)
    run_one(here, DE(pop_size=20), budget=410, seed=3)
    minimize(there, DE(pop_size=20), ("n_eval", 410), seed=3)
    np.testing.assert_array_equal(here.seen, there.seen[:410])


def test_pygmo_algorithms_get_the_exact_budget_in_bounds(pg):
    udas = [pg.de(), pg.cmaes(gen=50), pg.algorithm(pg.gaco(gen=3, ker=5)), pg.ihs(9), Shuffle()]
    for uda in udas:
        problems = [Bowl(floor=0.5), Bowl(floor=0.5)]
        for problem in problems:
            run_one(problem, {"name": uda, "population": 12}, budget=303)
        seen = problems[0].seen
        assert len(seen) == 303 and len(problems[0]._seen[0]) == 12
        assert seen.min() >= -1 and seen.max() <= 2
        np.testing.assert_array_equal(seen, problems[1].seen)


def test_an_algorithm_that_evaluates_nothing_fails_rather_than_hangs(pg):
    (run,) = compare(Bowl(), pg.null_algorithm(), budget=200, runs=1).failures
    assert "evaluated nothing" in run.error


@pytest.mark.parametrize("name", SWARMS)
def test_the_runner_evaluates_the_same_points_as_pymoo(name):
    here, there = (Bowl(1 + (name == "mopso"), floor=0.5) for _ in range(2))
    run_one(here, name, budget=703, seed=0)
    minimize(there, arrayswarm.pymoo.get_algorithm(name), ("n_eval", 703), seed=0)
    np.testing.assert_array_equal(here.seen, there.seen)


@pytest.mark.parametrize("name", SWARMS)
def test_the_runner_evaluates_the_same_points_as_pygmo(name, pg):
    from arrayswarm.pygmo import get_algorithm

    here, there = (Bowl(1 + (name == "mopso")) for _ in range(2))

    class Udp:
        def fitness(self, x):
            return there.evaluate(x)

        def get_bounds(self):
            return there.bounds()

        def get_nobj(self):
            return there.n_obj

    run_one(here, name, budget=703, seed=0)
    population = pg.population(Udp())
    for x in here._seen[0]:
        population.push_back(x)
    pg.algorithm(get_algorithm(name, budget=703 - len(population), seed=0)).evolve(population)
    np.testing.assert_array_equal(here.seen, there.seen)


def test_our_host_objects_give_what_their_names_give(pg):
    import arrayswarm.pygmo

    hosts = arrayswarm.pymoo, arrayswarm.pygmo
    problems = ["aperture10", *(host.get_problem("aperture10") for host in hosts)]
    problems.append(pg.problem(problems[-1]))
    algorithms = ["fpso", hosts[0].FPSO(), pg.algorithm(hosts[1].FPSO(budget=5, seed=9))]
    results = compare(problems, algorithms, budget=300, runs=1)
    assert [info.label for info in results.algorithms] == ["fpso", "FPSO", "FPSO-2"]
    assert len(results.runs) == 12
    assert len({(run.best, run.metrics["psll_db"]) for run in results.runs}) == 1


def test_a_subclass_that_changes_our_objective_is_not_bypassed():
    class Raised(arrayswarm.pymoo.PositionOnly):
        def _evaluate(self, X, out, *args, **kwargs):
            super()._evaluate(X, out, *args, **kwargs)
            out["F"] = out["F"] + 100

    assert run_one(Raised(elements=8, spacing=(0.5, 1)), "random", budget=50).best > 50


def test_pygmo_problems_with_equalities_integers_and_several_objectives(pg):
    constrained = pg.problem(pg.hock_schittkowski_71())
    constrained.c_tol = 0.5
    run = run_one(constrained, "pso", budget=3000)
    assert run.feasible and constrained.feasibility_x(run.x)
    assert run.best == constrained.fitness(run.x)[0]

    mixed = pg.problem(pg.minlp_rastrigin(2, 2))
    run = run_one(mixed, "pymoo-de", budget=300)
    assert (run.x[2:] % 1 == 0).all() and run.best == mixed.fitness(run.x)[0]

    run = run_one(pg.dtlz(2, 6, 3), NSGA3(np.eye(3), pop_size=12), budget=101)
    assert run.front.shape[1] == 3 and (np.linalg.norm(run.front, axis=1) > 1 - 1e-9).all()


def test_a_pymoo_equality_is_met_within_its_tolerance():
    problem = FunctionalProblem(2, lambda x: x @ x, constr_eq=[lambda x: x[0] - 1], xl=-2, xu=2)
    run = run_one(problem, "scipy-de", budget=3000)
    assert run.feasible and abs(run.x[0] - 1) <= 1e-4


def test_module_names_with_options_are_the_objects_that_they_make():
    problem = {"name": "pymoo.problems:get_problem", "options": {"name": "ackley", "n_var": 3}}
    algorithm = {"name": "study.guests:Walk", "options": {"step": 0.5}}
    named = compare({"a": problem}, {"w": algorithm}, budget=200, runs=2)
    made = compare({"a": get_problem("ackley", n_var=3)}, {"w": Walk(0.5)}, budget=200, runs=2)
    assert outcomes(named) == outcomes(made)
    assert named.runs[0].settings["step"] == 0.5
