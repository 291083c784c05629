"""An informed start is offered to every entry, and whoever uses one is marked."""

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from study.guests import FOR_SEVERAL, Bowl, Social, Walk, hill_climb, skip_without_host
from study.single import run_one

from arrayswarm import InputError, compare, optimizer
from arrayswarm.pymoo import FPSO, PSO, get_problem
from arrayswarm.study.catalog import ALGORITHMS

OWN = [Walk(), CMAES(), Social, hill_climb, PSO(callback=lambda algorithm: None)]


def points_seen(case, entry, **options):
    problem, seen = get_problem(case), []
    evaluate = problem.evaluator.evaluate
    problem.evaluator.evaluate = lambda X: seen.extend(X.tolist()) or evaluate(X)
    results = compare(problem, {"name": entry, "options": options}, budget=130, runs=1)
    assert not results.failures
    return np.isclose(seen, problem.evaluator.start).all(axis=1).any(), results.algorithms[
        0
    ].uses_start


@pytest.mark.parametrize("entry", [*(name for name in ALGORITHMS if name != "minimax"), *OWN])
def test_every_entry_takes_the_option(entry):
    skip_without_host(str(entry))
    case = "taper20-front" if entry in FOR_SEVERAL else "jammers10-fit3"
    assert points_seen(case, entry, start=True) == (True, True)
    assert points_seen(case, entry) == (entry == "fpso",) * 2


@pytest.mark.parametrize("entry", ["fpso", FPSO(), FPSO(callback=lambda algorithm: None)])
def test_fpso_may_go_without(entry):
    assert points_seen("jammers10-fit3", entry) == (True, True)
    assert points_seen("jammers10-fit3", entry, start=False) == (False, False)


def test_a_start_is_an_advantage():
    skip_without_host("pygmo")
    informed = {"name": "pygmo-cmaes", "options": {"start": True}}
    runs = compare("jammers10-fit3", {"with": informed, "without": "pygmo-cmaes"}, runs=5).runs
    with_start, without = np.median(np.reshape([run.best for run in runs], (2, 5)), axis=1)
    assert with_start < without


def test_a_function_is_marked_if_it_reads_the_start():
    @optimizer
    def reads(problem, rng):
        problem(problem.lower if problem.start is None else problem.start)

    assert points_seen("jammers10-fit3", reads) == (True, True)
    assert points_seen("jammers10-fit3", reads, start=False) == (False, False)
    assert "uses_start" not in run_one(Bowl(), reads, budget=5).settings


def test_marks_of_minimax_and_refusals():
    (info,) = compare("aperture10", "minimax", budget=20, runs=1).algorithms
    assert info.uses_start and info.uses_derivatives and info.sees_terms
    for problem, name, start, message in [
        (Bowl(), "pso", True, "suggests no point"),
        ("aperture10", "minimax", False, "part of its method"),
        ("aperture10", "pso", "yes", "true or false"),
    ]:
        with pytest.raises(InputError, match=message):
            compare(problem, {"name": name, "options": {"start": start}})
