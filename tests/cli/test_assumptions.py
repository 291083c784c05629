"""A verdict names what it rests on, and the beam is where the user points it."""

import json
from pathlib import Path

import numpy as np
import pytest
import reference_dense as dense
from pytest import approx
from reference_built import steered

from arrayswarm import Design, InputError, solve
from arrayswarm.pymoo import ComplexWeights, Planar, get_problem

PANEL = """problem="planar"\nlayout="rectangular"\nelements=[8,8]\nelement="cos"\n"""
ONE_SIDED = PANEL + "scan=[30,0]\nmain_lobe=40\nnulls=[[55,0,-50]]\nlimits={psll_db=-27}\n"
COLUMN = {"spacing": 0.8, "element": "cos", "mask": [(-30, -3, -18), (10, 25, None, -18)]}


@pytest.fixture
def solved(arrayswarm):
    def run(text):
        Path("p.toml").write_text(text)
        ran = arrayswarm("solve p.toml --force")
        return ran, json.loads(Path("result/result.json").read_text())

    return run


@pytest.mark.slow
def test_a_default_is_not_called_impossible(solved):
    ran, result = solved(ONE_SIDED)
    assert ran.status == 1 and "cannot be met" not in ran.out and result["impossible"] is None
    assert "With symmetric = false, the peak sidelobe level reaches -27.3" in ran.out
    symmetry = result["assumptions"][0]
    assert symmetry["name"] == "symmetric" and symmetry["feasible"]
    ran, lifted = solved(ONE_SIDED + "symmetric=false")
    assert ran.status == 0 and lifted["metrics"]["psll_db"] == approx(symmetry["reached"], abs=0.01)
    assert [one["name"] for one in lifted["assumptions"]] == ["spacing"]


def test_a_trial_that_is_not_finished_proves_nothing(solved, monkeypatch):
    monkeypatch.setattr("arrayswarm.solver.assumptions.convex_optimum", lambda *_: None)
    ran, result = solved(ONE_SIDED)
    assert result["impossible"] is None and "symmetric = false, a better design may" in ran.out


def test_a_stated_symmetry_is_a_requirement(tmp_path):
    (path := tmp_path / "p.toml").write_text(ONE_SIDED)
    assert not solve(get_problem(path)).impossible
    design = solve(get_problem(path, symmetric=True, spacing=0.5))
    assert design.impossible and design.assumptions == ()


@pytest.mark.slow
def test_a_bound_says_how_much_each_default_costs(solved):
    mask = 'mask=[{start=55,stop=90,upper=-32,phi="all"}]\nobjectives="psll_db"\n'
    ran, result = solved(PANEL + "scan=[20,45]\nnulls=[[40,200,-55]]\n" + mask)
    reached = {one["name"]: one["reached"] for one in result["assumptions"]}
    assert result["bound"] == approx(-28.68, abs=0.02)
    assert reached["symmetric"] == approx(-30.62, abs=0.02) and reached["main_lobe"] < -31
    assert "symmetric = true, main_lobe = 41.0, spacing = 0.5" in ran.out
    defaults = result["defaults"]
    assert (defaults["main_lobe"], defaults["amplitude"], defaults["symmetric"]) == (
        41,
        [0, 1],
        True,
    )


def test_a_symmetry_that_costs_nothing_is_no_assumption():
    design = solve(Planar((6, 6), layout="rectangular", spacing=0.5, main_lobe=50))
    assert design.bound is not None and design.assumptions == ()


def test_a_chosen_main_lobe_follows_the_frequency():
    design = solve(ComplexWeights(12, spacing=0.5, band=(0.125, 1), steering="delay", scan=20))
    bands = [steered(design, 20, share) for share in np.linspace(0.125, 1, 15)]
    worst = max(dense.sidelobe_level(one.x, one.weights, 20) for one in bands)
    assert worst == approx(design.measure().psll_db, abs=0.02) and worst < -29.5
    assert design.assumptions[0].name == "main_lobe" and design.assumptions[0].reached < -35


@pytest.mark.parametrize("objectives", ["directivity", "psll", None])
@pytest.mark.slow
def test_a_tilted_column_fills_its_nulls(objectives):
    design = solve(ComplexWeights(10, scan=6, objectives=objectives, **COLUMN), budget=4000)
    theta = dense.THETA[1:-1]
    pattern = dense.levels(design.x, design.weights, theta, 6) + 20 * np.log10(
        np.cos(np.radians(theta)) / np.cos(np.radians(6))
    )
    metrics = design.measure()
    assert design.feasible and theta[pattern.argmax()] == approx(6, abs=0.31)
    assert pattern[(theta >= 10) & (theta <= 25)].min() > -18
    assert metrics.hpbw_deg == approx(np.ptp(theta[pattern > -3.01]), abs=0.1)
    peaks = np.r_[False, (pattern[1:-1] > pattern[:-2]) & (pattern[1:-1] > pattern[2:]), False]
    assert metrics.psll_db == approx(pattern[peaks & ((theta < 0) | (theta > 25))].max(), abs=0.02)


@pytest.mark.slow
def test_it_does_so_over_a_range_of_tilts():
    problem = ComplexWeights(10, scan_range=(5, 8), objectives="directivity", **COLUMN)
    design = solve(problem, budget=1200)
    assert design.feasible
    for tilt in np.linspace(5, 8, 13):
        pattern = steered(design, tilt).levels(dense.THETA)
        assert dense.THETA[pattern.argmax()] == approx(tilt, abs=0.31)
        assert pattern[(dense.THETA >= 10) & (dense.THETA <= 25)].min() - pattern.max() > -18


@pytest.mark.slow
def test_a_planar_difference_beam_has_its_peak_inside():
    problem = Planar((8, 8), layout="rectangular", beam=((-25, 25), (-20, 20)), nulls=[(0, 0, -40)])
    design = solve(problem, budget=3000)
    assert design.feasible and design.measure().peak_deg < 25 and design.measure().psll_db < -3


@pytest.mark.parametrize(
    ("text", "y"),
    [(PANEL + "beam=[0,20]", 1), ('problem="complex-weights"\nelements=8\nbeam=[-20,20]', 0)],
)
def test_a_peak_outside_the_beam_is_a_miss(arrayswarm, text, y):
    Path("p.toml").write_text(text)
    columns, rows = np.indices((8, 1 + 7 * y)).reshape(2, -1) / 2
    Design(columns, rows, np.exp(-2j * np.pi * columns * dense.sind(50))).save("d.csv")
    ran = arrayswarm("measure d.csv --problem p.toml --json")
    (missed,) = [one for one in ran.json["requirements"] if not one["met"]]
    assert ran.status == 1 and missed["name"] == "level outside the beam" and missed["value"] > 5


def test_keywords_without_an_effect_are_pointed_out():
    with pytest.warns(UserWarning, match="without a band"):
        ComplexWeights(8, steering="delay")
    with pytest.raises(InputError, match="amplitude = 1"):
        ComplexWeights(8, limits={"dynamic_range_db": 0})
