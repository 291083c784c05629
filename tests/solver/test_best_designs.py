"""The designs kept in comparisons/best are as good as the cases say, by a dense reference."""

from pathlib import Path

import numpy as np
import pytest
import reference
from problems.assorted import LARGE_CASES

from arrayswarm import Design, solve
from arrayswarm.problems.cases import CASES
from arrayswarm.pymoo import get_problem

FOLDER = Path(__file__).parents[2] / "comparisons" / "best"


def kept(label):
    problem = get_problem(label.partition(".")[0])
    table = Design.load(FOLDER / f"{label}.csv")
    return problem, reference.as_in(table, problem.design(problem.evaluator.start))


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.best_known])
@pytest.mark.slow
def test_the_best_known_level(name):
    problem, design = kept(f"{name}.psll" if name.startswith("jammers") else name)
    assert (psll := reference.psll(design)) == pytest.approx(CASES[name].best_known, abs=0.01)
    if name in LARGE_CASES:  # too dear to measure again in the tests of targets
        assert psll == pytest.approx(CASES[name].best_value, abs=0.0025)
    assert all(requirement.met for requirement in problem.evaluator.verify(design).requirements)
    for theta, _, level in problem.evaluator.nulls:
        assert reference.level(design, theta) <= level


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.proven])
def test_a_level_that_is_called_proven_has_a_bound(name):
    bound = solve(get_problem(name, objectives="psll")).bound
    assert bound == pytest.approx(CASES[name].best_known, abs=0.01)


@pytest.mark.parametrize(
    ("name", "published"), [("fit1", 0.21), ("fit2", 0.24), ("fit3", 0.335), ("positions", 0.2)]
)
def test_the_null_fitness_is_below_the_paper_s(name, published):
    problem, design = kept(f"jammers10-{name}")
    assert reference.null_fitness(design, problem.objectives) < published
    assert all(requirement.met for requirement in problem.evaluator.verify(design).requirements)


def test_the_secant_mask():
    assert reference.secant_error(kept("secant60")[1])[1] < 1e-9
    assert (
        reference.secant_error(kept("secant60.between")[1], np.linspace(0, 180, 36_001))[1] < 1e-9
    )
