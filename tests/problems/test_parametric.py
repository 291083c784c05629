"""Arrays that a function builds, against a plain pattern."""

import sys

import numpy as np
import pytest
import reference
import reference_dense as dense
from pytest import approx

from arrayswarm import InputError, compare, load_problem, solve
from arrayswarm.pymoo import ComplexWeights, Parametric

MIMO = """import numpy as np

def mimo(v):
    tx, rx = np.r_[0, v[:2].cumsum()], np.r_[0, v[2:].cumsum()]
    return np.add.outer(tx, rx).ravel(), None, None
"""


def mimo(v):
    tx, rx = np.r_[0, v[:2].cumsum()], np.r_[0, v[2:].cumsum()]
    return np.add.outer(tx, rx).ravel(), None, None


def line(v):
    """v[0] elements at a spacing of v[1], on a pedestal of v[2]."""
    along = np.linspace(-1, 1, int(v[0]))
    return 7 + np.arange(v[0]) * v[1], None, 1 - (1 - v[2]) * along**2


def ring(v):
    places = v[1] * np.exp(2j * np.pi * np.arange(v[0]) / v[0])
    return np.r_[0, places.real], np.r_[0, places.imag], None


LINE = {"bounds": [(4, 20), (0.4, 0.8), (0.1, 1)], "integer": [0]}


@pytest.mark.parametrize("scan", [0, 20])
def test_arrays_of_any_count_score_as_a_plain_pattern_does(scan):
    problem = Parametric(line, **LINE, scan=scan, main_lobe=40)
    points = np.random.default_rng(0).uniform(problem.xl, problem.xu, (12, 3))
    for point, (score,) in zip(points, problem.evaluate(points), strict=True):
        x, _, weights = line([round(point[0]), *point[1:]])
        steered = weights * np.exp(-2j * np.pi * x * dense.sind(scan))
        assert score == approx(dense.sidelobe_level(x, steered, scan, 40), abs=0.01)
        assert problem.design(point).x == approx(x) and problem.evaluate(point)[0] == score


def test_an_array_may_be_far_larger_than_the_first_ones():
    def spike(v):
        return np.arange(8) ** 1.3 * (30 if 0.300 < v[0] < 0.301 else 0.5), None, None

    problem = Parametric(spike, [(0, 1)], main_lobe=60)
    expected = problem.design([0.3005]).measure().psll_db
    assert problem.evaluate(np.array([0.3005]))[0] == approx(expected, abs=0.01)


def test_a_planar_array_over_a_scan():
    problem = Parametric(
        ring, [(5, 12), (0.4, 1)], integer=[True, False], scan=(20, 30), main_lobe=70
    )
    point = np.array([7.2, 0.7])
    assert len(problem.design(point).x) == 8
    assert problem.evaluate(point)[0] == approx(reference.psll(problem.design(point)), abs=0.02)


def test_a_planar_array_stays_one_when_its_elements_lie_in_a_row():
    problem = Parametric(lambda v: (np.arange(6) / 2, v, None), [(-1, 1)] * 6, main_lobe=40)
    assert problem.evaluate(np.zeros(6))[0] == approx(0, abs=1e-6)  # a fan beam
    assert problem.design(np.zeros(6)).measure().psll_db == approx(0, abs=1e-6)


def test_the_middle_of_the_bounds_may_radiate_nothing():
    problem = Parametric(lambda v: (np.arange(4) / 2, None, v[:4] + 1j * v[4:]), [(-1, 1)] * 8)
    assert not compare(problem, "pso", budget=200, runs=1).failures


@pytest.mark.slow
def test_the_solver_finds_a_good_mimo_array():
    design = solve(Parametric(mimo, bounds=[(0.5, 4)] * 5, main_lobe=10))
    assert dense.sidelobe_level(design.x, design.weights, 0, 10) < -15.01


def test_the_solver_reaches_the_convex_optimum_in_any_unit():
    def taper(v):
        return np.arange(12) / 2, None, np.r_[v, v[::-1]] / 1000

    design = solve(Parametric(taper, [(10, 1000)] * 6, main_lobe=26), budget=1500)
    assert design.measure().psll_db == approx(
        solve(ComplexWeights(12, main_lobe=26)).bound, abs=0.02
    )


def test_the_solver_steps_whole_numbers():
    design = solve(
        Parametric(line, **LINE, limits={"aperture": 6, "psll": -20}, objectives="hpbw"),
        budget=3000,
    )
    assert design.feasible and np.ptp(design.x) == approx(6, abs=0.01)
    assert design.variables[0] == len(design.x)


def test_a_file_and_a_study_notice_an_edited_function(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (module := tmp_path / "my_layout.py").write_text(MIMO)
    (path := tmp_path / "p.toml").write_text(
        'problem="parametric"\nbuild="my_layout:mimo"\nmain_lobe=10\nbounds=['
        + "[0.5,4]," * 5
        + "]"
    )
    assert load_problem(path).n_var == 5
    study = {"budget": 60, "out": tmp_path / "study"}
    results = compare(path, "random", runs=1, **study)
    (run,) = results.runs
    assert results.problems[0].design(run).measure().psll_db == approx(run.best, abs=0.01)
    assert len(compare(path, "random", runs=2, **study).runs) == 2
    module.write_text(MIMO.replace("outer(tx", "outer(2 * tx"))
    del sys.modules["my_layout"]
    with pytest.raises(InputError, match="build"):
        compare(path, "random", runs=3, **study)
    del sys.modules["my_layout"]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda v: 1 / 0, "build raised ZeroDivisionError.*at the variables"),
        (lambda v: np.arange(3.0), r"must return \(x, y, weights\)"),
        (lambda v: ([0, np.nan], None, None), "build's x must be finite"),
        (lambda v: ([0, 1], None, [1, 1, 1]), "build's weights must have 2 entries"),
        (lambda v: (np.eye(2), None, None), r"not shape \(2, 2\)"),
        (lambda v: (np.array([0, 1j]), None, None), "must be real"),
        (lambda v: (np.random.default_rng().random(3), None, None), "the same array"),
        ("nothing", "must be a function"),
    ],
)
def test_a_bad_function_gets_a_clear_error(build, message):
    with pytest.raises(InputError, match=message):
        Parametric(build, [(0, 1)])


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"bounds": (0, 1)}, "for each variable"),
        ({"bounds": [(2, 1)] * 5}, "min above its max"),
        ({"integer": [5]}, "at most 4"),
        ({"elements": 8}, "leave elements out"),
        ({"coupling": np.zeros((12, 12))}, "only for fixed positions"),
    ],
)
def test_bad_keywords_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        Parametric(mimo, **{"bounds": [(0.5, 4)] * 5} | keywords)
