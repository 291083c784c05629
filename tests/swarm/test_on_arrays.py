"""The swarms on the papers' own problems."""

import numpy as np
import pytest
from pymoo.optimize import minimize

import arrayswarm.pymoo
from arrayswarm.pymoo import get_problem
from arrayswarm.swarm.catalog import SWARMS, get_settings


def best_values(case, name, seeds, enough=-np.inf):
    problem = get_problem(case)
    evaluator, settings = problem.evaluator, get_settings(name)
    for seed in range(seeds):
        search = settings.begin(
            evaluator.lower, evaluator.upper, budget=problem.case.budget, seed=seed
        )
        while left := problem.case.budget - search.spent:
            search.tell(F := evaluator.evaluate(search.ask(left))[0])
            if F.min() < enough:
                break
        yield search.kept()[0].scores[0, 1]


def test_ilpso_on_the_32_element_array():
    assert np.median(list(best_values("linear32-psll", "ilpso", 10))) <= -22.3


@pytest.mark.slow
def test_pso_sg_meets_the_secant_mask_in_half_its_runs():
    assert np.median(list(best_values("secant60", "pso-sg", 15, enough=0.75))) < 0.75


@pytest.mark.parametrize("name", SWARMS)
def test_both_hosts_find_the_same_array(name):
    pg = pytest.importorskip("pygmo")
    from arrayswarm import pygmo

    case = "linear32-front" if name == "mopso" else "jammers10-fit3"
    first = pg.population(pygmo.get_problem(case), 20, seed=0)
    evolved = pg.algorithm(pygmo.get_algorithm(name, budget=283, seed=0)).evolve(first)
    problem, algorithm = arrayswarm.pymoo.get_problem(case), arrayswarm.pymoo.get_algorithm(name)
    result = minimize(problem, algorithm, ("n_eval", 303), seed=0, sampling=first.get_x())
    np.testing.assert_array_equal(result.pop.get("X"), evolved.get_x())


def test_fpso_starts_from_the_uniform_steered_array():
    problem = arrayswarm.pymoo.get_problem("jammers10-fit3")
    algorithm = arrayswarm.pymoo.FPSO().setup(problem, seed=0)
    design = problem.design(algorithm.ask()[0].X)
    steering = np.exp(-2j * np.pi * design.x * np.sin(np.radians(30)))
    assert design.weights / design.weights[0] == pytest.approx(steering / steering[0])
