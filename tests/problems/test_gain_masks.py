"""Masks in dBi, lines against log theta, and a mask's true margin."""

import numpy as np
import pytest
import reference_dense as dense
from pytest import approx

from arrayswarm import InputError, Region, solve
from arrayswarm.pymoo import ComplexWeights, Planar

SATELLITE = [
    Region(
        20, 48, (32 - 25 * np.log10(20), 32 - 25 * np.log10(48)), phi="all", unit="dBi", log=True
    ),
    Region(48, 90, -10, phi="all", unit="dBi"),
]


def satellite_miss(design):
    theta, phi = np.meshgrid(np.arange(20, 90, 0.1), np.arange(0, 91, 1.0))
    limit = np.where(theta < 48, 32 - 25 * np.log10(theta), -10)
    return (dense.gain_of_cosine_panel(design, theta, phi) - limit).max()


def panel(count, **keywords):
    return Planar((count, count), layout="rectangular", element="cos", mask=SATELLITE, **keywords)


def test_a_uniform_panel_is_over_a_satellite_mask():
    problem = panel(12, objectives="mask_worst_db")
    design = solve(problem, budget=1)
    assert satellite_miss(design) > 10 and not design.feasible
    assert design.quantities["mask_worst_db"] == approx(satellite_miss(design), abs=0.02)


@pytest.mark.slow
def test_the_search_holds_a_mask_in_dbi():
    design = solve(panel(8, objectives="directivity", phase=0), budget=1500)
    mask = design.requirements[0]
    assert design.feasible and -0.2 < satellite_miss(design) <= 0
    assert mask.margin == approx(-satellite_miss(design), abs=0.02)


def test_regions_of_both_units_hold_together():
    """A half-wave line's directivity is |sum w|² over sum |w|²."""
    mask = [
        Region(-90, -20, -22),
        Region(30, 90, -20, unit="dBi"),
        Region(-1, 1, None, 10, unit="dBi"),
    ]
    design = solve(ComplexWeights(16, mask=mask, objectives="mask_worst_db"), budget=3000)
    field = dense.fields(design.x, design.weights, dense.sind(dense.THETA))
    gains = 20 * np.log10(field / np.linalg.norm(design.weights))
    misses = [
        gains[dense.THETA <= -20].max() - gains.max() + 22,
        gains[dense.THETA >= 30].max() + 20,
        10 - gains[np.abs(dense.THETA) <= 1].min(),
    ]
    assert design.feasible and design.requirements[0].margin == approx(-max(misses), abs=0.01)


@pytest.mark.parametrize("lower", [-25, -40])
@pytest.mark.slow
def test_a_lower_limit_holds_at_the_bottom_of_each_dip(lower):
    mask = [(-30, -5, -20), (12, 40, None, lower)]
    design = solve(ComplexWeights(16, scan=6, mask=mask, objectives="directivity"), budget=3000)
    levels = dense.levels(design.x, design.weights, np.linspace(-90, 90, 180_001), 6)
    levels -= levels.max()
    room = min(levels[102_000:130_001].min() - lower, -20 - levels[60_000:85_001].max())
    assert design.feasible and design.requirements[0].margin == approx(room, abs=0.005)


def test_a_beam_inside_a_mask_in_dbi_is_refused():
    with pytest.raises(InputError, match="suppresses the look direction"):
        panel(8, scan=(30, 0), objectives="directivity")


def test_a_log_line_holds_on_the_negative_side_too():
    mask = [Region(-80, -8, upper=(-45, -20), log=True)]
    design = solve(ComplexWeights(8, mask=mask, objectives="mask_worst_db"), budget=1)
    theta = np.linspace(-80, -8, 7201)
    limit = -20 - 25 * np.log10(-theta / 8)
    miss = (dense.levels(design.x, design.weights, theta, 0) - limit).max()
    assert design.quantities["mask_worst_db"] == approx(miss, abs=0.01)


def test_a_mask_that_is_met_has_its_true_margin():
    design = solve(ComplexWeights(16, main_lobe=30, mask=[(20, 90, -15)], objectives="psll"))
    highest = dense.levels(design.x, design.weights, np.linspace(20, 90, 7001), 0).max()
    assert design.requirements[0].margin == approx(-15 - highest, abs=0.01)
    assert design.requirements[0].margin > 10


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"unit": "dBm"}, "unknown unit"),
        ({"log": True, "start": 0}, "one side of 0"),
        ({"upper": 12}, "dBi"),
    ],
)
def test_a_bad_region_is_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        Region(**{"start": 10, "stop": 40, "upper": -5} | keywords)


def test_too_many_regions_are_refused():
    with pytest.raises(InputError, match="at most 10,000"):
        ComplexWeights(8, mask=[(30, 40, -20)] * 30_000)
