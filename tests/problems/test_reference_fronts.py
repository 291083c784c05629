"""The reference front and the fixed scale of each case that has several objectives."""

import moocore
import numpy as np
import pytest
import reference
from pytest import approx

from arrayswarm import solve
from arrayswarm.problems.cases import CASES
from arrayswarm.pymoo import ComplexWeights, get_problem

FRONTS = [name for name in CASES if name.endswith("front")]


@pytest.mark.parametrize("name", FRONTS)
def test_every_reference_point_scores_its_stored_values(name):
    problem = get_problem(name)
    front, points = problem.pareto_front(), problem.pareto_set()
    F, G = problem.evaluator.evaluate(points)
    assert approx(front, abs=1e-4) == F and (G <= 0).all()
    assert ((problem.xl <= points) & (points <= problem.xu)).all()
    assert moocore.is_nondominated(front).all()
    assert len(front) >= (25 if problem.vtype is bool else 100)

    ideal, nadir = problem.ideal_point(), problem.nadir_point()
    assert [ideal.tolist(), nadir.tolist()] == CASES[name].reference
    scaled = (front - ideal) / (nadir - ideal)
    assert scaled.min() > -0.25 and scaled.max() < 1.1001  # so that no end is degenerate
    assert (np.ptp(scaled, axis=0) > 0.3).all()


def test_pygmo_has_the_same():
    pytest.importorskip("pygmo")
    from arrayswarm.pygmo import get_problem as for_pygmo

    for member in ("pareto_front", "pareto_set", "ideal_point", "nadir_point"):
        in_pymoo, in_pygmo = (get("nulls16-front") for get in (get_problem, for_pygmo))
        assert np.array_equal(getattr(in_pymoo, member)(), getattr(in_pygmo, member)())
        for get in (get_problem, for_pygmo):
            assert getattr(get("taper10"), member)() is None
            assert getattr(get("nulls16-front", main_lobe=22), member)() is None


def test_the_tapers_front_is_dolphs():
    levels, widths = get_problem("taper20-front").pareto_front().T
    first_null = np.pi / 2 * np.sin(np.radians(widths / 2))
    peak = np.cosh(19 * np.arccosh(np.cos(np.pi / 38) / np.cos(first_null)))
    assert levels == approx(-20 * np.log10(peak), abs=0.01)


def test_a_users_own_exact_front_is_weighted_as_its_values_are():
    keywords = CASES["taper20-front"].keywords
    plain, halved = (ComplexWeights(**keywords, penalty={"objective": w}) for w in (1, 0.5))
    assert halved.pareto_front() == approx(plain.pareto_front() / 2)
    assert halved.ideal_point() == approx(plain.pareto_front().min(axis=0) / 2)


@pytest.mark.parametrize("name", [name for name in FRONTS if CASES[name].proven_front])
def test_a_proven_front_lies_on_its_bounds(name):
    problem = get_problem(name)
    other = problem.evaluator.specification.objectives[1]
    for level, limit in problem.pareto_front()[[10, 150, -30]]:
        limits = {other.name: other.sign * limit}
        assert level == approx(
            solve(get_problem(name, objectives="psll", limits=limits)).bound, abs=0.02
        )


@pytest.mark.parametrize("name", [name for name in FRONTS if name != "flattop20-front"])
def test_the_ends_of_a_front_hold_on_a_dense_pattern(name):
    problem = get_problem(name)
    for row in (0, -1):
        design = problem.design(problem.pareto_set()[row])
        assert reference.psll(design) == approx(problem.pareto_front()[row, 0], abs=0.02)
