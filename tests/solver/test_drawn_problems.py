"""Problems drawn at random are solved briefly, and every figure and verdict is checked by eye.

ARRAYSWARM_DRAWS=400 makes the long run.
"""

import os

import by_eye
import numpy as np
import pytest
import reference
from pytest import approx

from arrayswarm import Region, solve
from arrayswarm.pymoo import ComplexWeights, Planar, PositionComplex, PositionOnly, PositionPhase

DRAWS = int(os.environ.get("ARRAYSWARM_DRAWS", "16"))
AT_THE_HORIZON = 81, 83, 341  # draws whose highest lobe is hard to find there
DB = 0.06  # the dense plot's own error
BETWEEN_RAYS = 0.6  # dB; where a ridge joins a planar beam, its start depends on the ways out


def draw_array(rng):
    """A family, its keywords, whether it is planar, and about its half-power width."""
    count, side = int(rng.integers(6, 21)), int(rng.integers(4, 8))
    scattered = np.indices((side, 4)).reshape(2, -1).T * 0.55 + rng.uniform(0, 0.2, (4 * side, 2))
    family, keywords = [
        (PositionOnly, {"elements": count, "symmetric": bool(rng.integers(2))}),
        (PositionOnly, {"elements": count, "spacing": (0.25, np.inf), "aperture": 0.7 * count}),
        (PositionPhase, {"elements": count, "taper": ("gaussian", -10)}),
        (PositionComplex, {"elements": count, "spacing": (0.4, 0.7), "symmetric": True}),
        (ComplexWeights, {"elements": count, "spacing": rng.choice([0.35, 0.5, 0.6])}),
        (ComplexWeights, {"positions": np.cumsum(rng.uniform(0.4, 0.7, count))}),
        (ComplexWeights, {"positions": scattered}),
        (Planar, {"elements": (side, 5), "amplitude": (0, 1), "spacing": (0.5, 0.7)}),
        (Planar, {"elements": (side, 6), "layout": "rectangular", "pitch": (0.5, 0.6)}),
        (Planar, {"elements": (7, 8), "layout": "triangular", "radius": 1.7}),
        (Planar, {"elements": 2 * count, "layout": "free", "radius": 0.55 * count**0.5 + 0.3}),
    ][rng.integers(11)]
    planar = family is Planar or keywords.get("positions") is scattered
    return family, keywords, planar, 24 if planar else 110 / count


def draw_problem(seed):
    rng = np.random.default_rng(seed)
    family, keywords, planar, width = draw_array(rng)
    theta = float(rng.choice([0, 0, 15, 35, 55]))
    keywords["scan"] = (theta, float(rng.choice([0, 45, 200]))) if planar else theta
    keywords["element"] = rng.choice(["isotropic", "isotropic", "cos", "dipole"])
    width, level = width * rng.uniform(1, 1.8) / np.cos(np.radians(theta)), -rng.uniform(14, 32)
    edge, area = min(1.3 * width, 60), {"phi": "all"} if planar and rng.random() < 0.7 else {}
    skirts = [Region(-90, -edge, level, **area), Region(edge, 90, level, **area)]
    sector = {"phi": (330, 40)} if planar else {}
    goal = [
        {},
        {"limits": {"hpbw_deg": width}},
        {"beamwidth": 2.2 * width},
        {"main_lobe": min(2.5 * width, 150)},
        {"objectives": "directivity", "limits": {"psll": level, "hpbw": 1.5 * width}},
        {"objectives": "hpbw", "limits": {"psll": level}},
        {"limits": {"efficiency": rng.uniform(0.5, 0.9), "pointing_error": 0.3}},
        {"limits": {"directivity": 10 * np.log10(9000 / width**2 if planar else 70 / width)}},
        {"nulls": [(-50, 0, -50) if planar else (-50, -50)]},
        {"mask": skirts, "scan": None},
        {"mask": [*skirts, Region(-edge / 3, edge / 3, lower=-3, **area)], "scan": None},
        {"mask": [Region(50, 70, level - 10, **sector)], "scan": 0},
    ][rng.integers(12)]
    return family(**keywords | goal)


@pytest.mark.parametrize("seed", sorted({*range(DRAWS), *AT_THE_HORIZON}))
@pytest.mark.slow
def test_every_figure_and_every_met_is_true(seed):
    problem = draw_problem(seed)
    design = solve(problem, budget=60 * problem.n_var, seed=seed)
    metrics, warnings = design.measure(), " ".join(design.warnings)

    ridge = BETWEEN_RAYS if design.planar else 0
    plain = max(by_eye.highest_lobe(design), by_eye.highest_feature(design, flatness=0.35) - ridge)
    if plain > metrics.psll_db + (0.2 if problem.main_lobe else DB):
        assert problem.main_lobe and "hides a lobe" in warnings
    faint = max(plain, by_eye.highest_feature(design, flatness=0.7))
    if metrics.psll_db > max(faint, -150) + 0.3:  # then it is the flank, where the main lobe ends
        assert design.main_lobe and metrics.psll_db == approx(reference.psll(design), abs=DB)
        assert problem.main_lobe or metrics.psll_db < faint + 1 or "flank" in warnings

    seen = {
        "peak sidelobe level": metrics.psll_db,
        "half-power width": by_eye.half_power_width(design),
        "directivity": by_eye.directivity(design),
        "taper efficiency": by_eye.efficiency(design),
    }
    assert metrics.directivity_dbi == approx(seen["directivity"], abs=0.02)
    assert metrics.efficiency == approx(seen["taper efficiency"], rel=0.005)
    share = 0.05 if design.planar and metrics.hpbw_deg > 80 else 0.002  # it jumps at the horizon
    if not design.beam and "hides a lobe" not in warnings:
        assert metrics.hpbw_deg == approx(seen["half-power width"], rel=share, nan_ok=True)
    if design.scan is not None and not metrics.grating_lobes and not design.beam:
        seen["pointing error"] = by_eye.pointing_error(design)
        assert metrics.pointing_error_deg == approx(seen["pointing error"], abs=0.05)
    if not design.planar and design.scan is not None and metrics.fnbw_deg < 60:
        seen["first-null width"] = reference.fnbw(design)
    if problem.mask:
        seen["worst mask violation"] = by_eye.worst_miss(design, problem.mask)
    for null in problem.evaluator.nulls:
        seen[str(null)] = reference.level(design, null.theta, null.phi)
    for name, value, *_, met in design.requirements:
        if met and name in seen:
            assert value == approx(seen[name], abs=0.01, rel=0.002), name
