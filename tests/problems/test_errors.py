"""Designing for random errors, and the yield, against a plain simulation."""

import json

import numpy as np
import pytest
import reference_dense as dense
from pytest import approx
from scipy.signal.windows import chebwin, taylor

from arrayswarm import Design, InputError, compare, solve
from arrayswarm.cli.app import main
from arrayswarm.pymoo import ComplexWeights, PositionOnly

X = np.arange(16) / 2


def sidelobes(weights, errors, look=0, count=20_000):
    """Of each built array, beyond 15 degrees from the look direction."""
    theta = np.r_[np.linspace(-90, look - 15, 200), np.linspace(look + 15, 90, 200)]
    return dense.levels(X, dense.built(weights, *errors, count), theta, look).max(axis=1)


@pytest.mark.parametrize(("scan", "confidence"), [(0, 0.9), (25, 0.75)])
def test_an_objective_is_what_a_share_of_built_arrays_reaches(scan, confidence):
    problem = ComplexWeights(16, main_lobe=30, scan=scan, errors=(1, 8), confidence=confidence)
    taper = np.hanning(18)[1:-1]
    point = np.r_[taper, np.zeros(16)]
    expected = np.quantile(sidelobes(problem.design(point).weights, (1, 8), scan), confidence)
    assert problem.evaluate(point)[0] == approx(expected, abs=0.5)  # from 300 draws
    assert problem.evaluate(np.array([problem.xu, point]))[1] == problem.evaluate(point)
    assert solve(problem, start=point, budget=1).quantities["psll_db"] == approx(expected, abs=0.1)


@pytest.mark.slow
def test_the_design_is_as_good_as_the_best_usual_taper():
    design = solve(ComplexWeights(16, main_lobe=30, errors=(0.5, 5)), budget=2500)
    reached = np.quantile(sidelobes(design.weights, (0.5, 5)), 0.9)
    assert design.quantities["psll_db"] == approx(reached, abs=0.1) and design.bound is None
    tapers = [chebwin(16, level) for level in (46, 48)] + [taylor(16, 4, 45)]
    assert reached < min(np.quantile(sidelobes(one, (0.5, 5)), 0.9) for one in tapers) + 0.05


@pytest.mark.slow
def test_a_limit_holds_for_fresh_draws():
    problem = ComplexWeights(16, nulls=[(40, -30)], objectives="directivity", errors=(0.5, 3))
    design = solve(problem, budget=1200)
    share = (dense.levels(X, dense.built(design.weights, 0.5, 3), [40], 0) <= -30).mean()
    assert design.feasible and 0.9 < share < 0.95 and design.yield_ == approx(share, abs=0.01)


def test_each_built_array_has_its_own_worst_scan():
    problem = PositionOnly(
        8,
        spacing=(0.5, 0.6),
        scan_range=(-10, 10),
        nulls=[(50, -20)],
        errors=(1, 5),
        objectives="null_db",
    )
    point = np.full(4, 0.55)
    design = problem.design(point)
    arrays = dense.built(design.weights, 1, 5, 5000)
    ratios = [
        dense.fields(design.x, arrays, dense.sind([50]) - dense.sind(scan))
        for scan in range(-10, 11)
    ]
    worst = 20 * np.log10(np.max(ratios, axis=0)[:, 0] / np.abs(arrays.sum(axis=1)))
    assert problem.evaluate(point)[0] == approx(np.quantile(worst, 0.9), abs=0.3)


@pytest.mark.parametrize(("errors", "status"), [("0.5,5", 1), ("0.05,0.5", 0)])
def test_the_yield_is_part_of_the_verdict(tmp_path, capsys, errors, status):

    (problem := tmp_path / "p.toml").write_text(
        'problem="complex-weights"\nelements=16\n'
        "mask=[{start=-90,stop=-14,upper=-28},{start=14,stop=90,upper=-28}]"
    )
    weights = taylor(16, 4, 34)
    Design(X, weights=weights).save(tmp_path / "d.csv")
    with pytest.raises(SystemExit) as stop:
        main(f"measure {tmp_path}/d.csv --problem {problem} --errors {errors} --json".split())
    theta = np.linspace(-90, 90, 721)
    field = dense.fields(
        X, dense.built(weights, *map(float, errors.split(",")), 10_000), dense.sind(theta)
    )
    share = (
        field[:, np.abs(theta) >= 14].max(axis=1) <= 10 ** (-28 / 20) * field.max(axis=1)
    ).mean()
    found = json.loads(capsys.readouterr().out)
    assert stop.value.code == status and found["feasible"] is (status == 0)
    assert found["yield"] == approx(share, abs=0.015)


def test_a_study_takes_errors():
    (run,) = compare(ComplexWeights(6, errors=(0.5, 3)), "pso", budget=120, runs=1).runs
    assert run.metrics["psll_db"] == approx(run.best, abs=0.6)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"errors": 3}, r"\(dB, degrees\)"),
        ({"errors": (-1, 3)}, "at least 0"),
        ({"errors": (1, 3), "confidence": 90}, "share of 1"),
        ({"confidence": 0.8}, "needs errors"),
    ],
)
def test_bad_errors_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        ComplexWeights(8, **keywords)
