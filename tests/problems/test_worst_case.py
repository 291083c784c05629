"""Figures over a scan range and a band, against the same hardware at many operating points."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest
import reference
from problems.assorted import points
from pytest import approx
from reference_built import scanned, steered

from arrayswarm import Design, InputError, solve
from arrayswarm.antenna.array import at_point
from arrayswarm.pymoo import ComplexWeights, Planar, PositionComplex, PositionOnly, get_problem

BEST = Path(__file__).parents[2] / "comparisons" / "best"


def drawn(problem, seed=0):
    (point,) = points(problem.evaluator, 1, seed)
    return problem.design(point), problem.evaluator.evaluate(point[None])[0][0]


def test_the_scanned_case_holds_at_every_angle():
    table, problem = Design.load(BEST / "linear32-scan30.csv"), get_problem("linear32-scan30")
    design = reference.as_in(table, problem.design(problem.informed_start))
    assert max(map(reference.psll, scanned(design, 25))) <= -18.94


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "keywords",
    [
        {"scan_range": (-10, 40), "main_lobe": 18},
        {"scan_range": (-35, 20), "element": "cos"},
        {"scan_range": (-30, 30), "coupling": "dipoles"},
        {"scan_range": (5, 25), "band": (0.9, 1.1), "steering": "delay", "main_lobe": 20},
        {"scan": 30, "band": (0.96, 1.04)},
    ],
)
@pytest.mark.slow
def test_no_operating_point_is_worse(keywords, seed):
    ranges = {"phase": (-20, 20), "amplitude": (0.5, 1), "main_lobe": 40}
    design, (score,) = drawn(PositionComplex(8, **ranges | keywords), seed)
    metrics = design.measure()
    scans = np.unique(np.linspace(*design.scan_range or (30, 30), 3 if design.band else 9))
    for scan, frequency in product(scans, np.unique(np.linspace(*design.band or (1, 1), 3))):
        assert reference.psll(steered(design, scan, frequency)) <= metrics.psll_db + 0.002
    where = metrics.worst_at["psll_db"]
    there = steered(design, where.get("scan_deg", 30), where.get("frequency", 1))
    assert [reference.psll(there), score] == approx([metrics.psll_db] * 2, abs=0.005)


@pytest.mark.parametrize("seed", range(4))
def test_a_null_is_the_worst_between_samples_too(seed):
    problem = ComplexWeights(20, scan_range=(-20, 15), nulls=[50], objectives="null_db")
    design, (score,) = drawn(problem, seed)
    shifts = np.sin(np.radians(50)) - np.sin(np.radians(np.linspace(-20, 15, 4001)))
    levels = reference.field(design, shifts) / reference.field(design, 0)
    assert score == approx(20 * np.log10(levels.max()), abs=0.001)


@pytest.mark.parametrize(
    "keywords",
    [{}, {"element": "cos"}, {"band": (0.95, 1.05), "steering": "delay"}, {"main_lobe": 25}],
)
@pytest.mark.slow
def test_a_plane_is_scanned_at_every_phi(keywords):
    free = {"layout": "free", "radius": 1.3, "symmetric": False, "main_lobe": 50}
    problem = Planar(12, scan_range=35, constraints="explicit", **free | keywords)
    design, (score,) = drawn(problem)
    metrics = design.measure()
    around = product([20, 35], range(0, 360, 15), design.band or [1])
    others = [steered(design, (theta, phi), share) for theta, phi, share in around]

    assert max(map(coarse_psll, others)) <= metrics.psll_db + 0.005
    where = metrics.worst_at["psll_db"]
    there = steered(design, (where["scan_deg"], where["scan_phi_deg"]), where.get("frequency", 1))
    assert [reference.psll(there), score] == approx([metrics.psll_db] * 2, abs=0.01)


def coarse_psll(design):
    """On a coarse grid, which can only read low."""
    u, v = np.meshgrid(*[np.linspace(-1, 1, 61)] * 2)
    highest = reference.field(design, u, v)[reference.in_sidelobes(design, u, v)].max()
    return 20 * np.log10(highest / reference.field(design, *reference.look(design)))


@pytest.mark.parametrize(
    ("steering", "peak"), [("phase", np.arcsin(0.5 / 0.9)), ("delay", np.pi / 6)]
)
def test_phase_shifters_squint(steering, peak):
    x = np.arange(8) / 2
    design = Design(x, weights=np.exp(-1j * np.pi * x), band=(0.9, 1.1), steering=steering)
    assert design.measure().pointing_error_deg == approx(np.degrees(peak) - 30, abs=0.01)


def test_the_search_follows_a_ridge_across_scan_and_frequency():
    """A grating lobe is highest along a diagonal, which rises towards the band's low end."""
    ranges = {"scan_range": (-10, 25), "band": (0.98, 1.02), "steering": "delay"}
    design, (score,) = drawn(PositionOnly(5, coupling="dipoles", **ranges))
    edge = [
        Design.of(at_point(design, {"scan_deg": scan, "frequency": 0.98}))
        for scan in np.arange(21, 24, 0.1)
    ]
    highest = max(one.measure().psll_db for one in edge)
    assert [score, design.measure().psll_db] == approx([highest] * 2, abs=0.003)


def test_a_solved_null_holds_over_its_band():
    found = solve(ComplexWeights(12, band=(0.95, 1.05), nulls=[(40, -55)]), budget=2500)
    levels = [
        reference.level(steered(found, 0, share), 40) for share in np.linspace(0.95, 1.05, 101)
    ]
    assert found.feasible and max(levels) <= -55 and found.measure().psll_db < -25


def test_your_own_quantity_is_the_worst_too():
    def off_axis(design):
        return abs(design.scan - 5)

    assert drawn(PositionOnly(6, scan_range=(-20, 25), objectives=off_axis))[1] == approx([25])


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"scan_range": 30}, r"is \(from, to\)"),
        ({"scan_range": (30, -30)}, "lower first"),
        ({"scan_range": (0, 95)}, "at most 90"),
        ({"scan_range": (0, 20), "scan": 30}, "outside scan_range"),
        ({"scan_range": (0, 20), "nulls": [10]}, "within scan_range"),
        ({"scan_range": (0, 40), "mask": [(30, 90, -20)]}, "suppresses a part"),
        ({"scan_range": (0, 20), "beam": (-20, 20)}, "shaped beam"),
        ({"band": (9e9, 10e9)}, "shares of the design frequency"),
        ({"band": (0.9, 1.1), "steering": "time"}, "unknown steering"),
    ],
)
def test_a_range_without_meaning_is_refused(keywords, cause):
    with pytest.raises(InputError, match=cause):
        ComplexWeights(8, **keywords)
