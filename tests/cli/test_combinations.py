"""Thinned, circular and quantised arrays together with coupling, scan ranges and bands."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from arrayswarm import InputError, solve
from arrayswarm.plots.sheet import design_sheet
from arrayswarm.problems.checking.tolerance import Tolerance
from arrayswarm.problems.quantities.errors import Errors
from arrayswarm.pymoo import Circular, ComplexWeights, Thinned

S = 0.15j * np.eye(8, k=1) + 0.15j * np.eye(8, k=-1)


def level(design, weights, at, look):
    """In dB, at the direction cosines `at` over those of `look`."""
    fields = np.exp(2j * np.pi * np.array([at, look]) @ [design.x, design.y]) @ weights
    return 20 * np.log10(abs(fields[0] / fields[1]))


def test_a_quantised_ring_has_the_null_of_its_coupled_currents():
    problem = Circular(8, spacing=0.4, coupling=S, scan=90, nulls=[(180, -30)], phase_bits=6)
    design = solve(problem, budget=400)
    null = level(design, (np.eye(8) - S) @ design.weights, (-1, 0), (0, 1))
    assert design.feasible and null <= -30
    assert design.quantities["null_db"] == approx(null, abs=0.01)


def test_a_quantised_null_holds_over_a_band():
    problem = ComplexWeights(8, nulls=[(30, -30)], phase_bits=5, band=(0.95, 1.05))
    design = solve(problem, budget=200)
    shares = np.linspace(0.95, 1.05, 101)
    null = max(level(design, design.weights, (share / 2, 0), (0, 0)) for share in shares)
    assert design.quantities["null_db"] == approx(null, abs=0.02)


def test_a_thinned_null_holds_over_a_scan_range():
    design = solve(Thinned(24, scan_range=(-20, 20), nulls=[(90, -15)]), budget=50)
    looks = np.sin(np.radians(np.linspace(-20, 20, 801)))
    null = max(level(design, design.weights, (1 - u, 0), (0, 0)) for u in looks)
    assert design.quantities["null_db"] == approx(null, abs=0.02)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [({"coupling": S}, "spacing as one number"), ({"steering": "dealy"}, "steering")],
)
def test_a_ring_refuses_with_advice_that_it_can_follow(keywords, cause):
    with pytest.raises(InputError, match=cause):
        Circular(8, **keywords)


def test_a_steered_ring_has_no_broadside(arrayswarm):
    Path("ring.toml").write_text('problem = "circular"\nelements = 8\nscan = 200\n')
    printed = arrayswarm("solve ring.toml --budget 50 --out ring").out
    assert "Main lobe, at most" in printed and "broadside" not in printed


def test_a_ring_has_its_errors_drawn_all_the_way_round():
    problem = Circular(8, scan=200)
    design = problem.design(problem.informed_start)
    figure = design_sheet(design, "", tolerance=Tolerance(design, Errors(0, 0)))
    (line,) = (one for ax in figure.axes for one in ax.lines if "errors" in one.get_label())
    azimuths, levels = line.get_data()
    assert np.ptp(azimuths) == 360
    assert levels == approx(design.levels(90, azimuths), abs=0.01)
