import numpy as np
import pytest
import reference
from convex_reference import Plain, draw
from problems.solver_data import nec_line
from pytest import approx
from scipy.optimize import linprog

from arrayswarm import Region, solve
from arrayswarm.antenna.built.operating import OperatingPoint
from arrayswarm.antenna.models.operated import operated
from arrayswarm.pymoo import Circular, ComplexWeights, Planar, PositionOnly, get_problem
from arrayswarm.solver.convex.certificate import Certificate, Weighted
from arrayswarm.solver.convex.interior_point import Cones, maximise
from arrayswarm.solver.convex.rows import Rows
from arrayswarm.solver.convex.variables import Variables


def grid(side, **keywords):
    return Planar((side, side), **{"layout": "rectangular", **keywords})


def dolph(count, main_lobe):
    """The exact optimum of a half-wave line, in dB."""
    edge = np.pi / 2 * np.sin(np.radians(main_lobe / 2))
    return -20 * np.log10(np.cosh((count - 1) * np.arccosh(1 / np.cos(edge))))


@pytest.mark.parametrize("keywords", [{}, {"symmetric": True}, {"phase": 90}])
@pytest.mark.parametrize(("count", "main_lobe"), [(7, 40), (24, 14), (33, 24), (200, 2)])
def test_dolph_chebyshev_lies_between_the_design_and_the_bound(count, main_lobe, keywords):
    found = solve(ComplexWeights(count, main_lobe=main_lobe, **keywords))
    optimum = dolph(count, main_lobe)
    assert optimum - 0.01 < found.bound <= optimum
    assert reference.psll(found) == approx(optimum, abs=0.01)


@pytest.mark.parametrize("seed", [0, 1, 10, 11, 13, 14, 28, 37, 41, 44])
@pytest.mark.slow
def test_random_problems_against_cvxpy(seed):
    pytest.importorskip("cvxpy")
    plain = Plain(draw(seed))
    found, optimum = solve(plain.problem), plain.optimum()
    assert found.feasible and found.bound <= optimum.everywhere
    assert found.quantities["psll_db"] - found.bound < 0.05
    assert plain.level(found) == approx(optimum.on_samples, abs=0.02)


def test_the_highest_directivity_has_a_closed_form():
    x = np.array([0, 0.4, 0.9, 1.25, 1.8, 2.2])
    look = np.exp(2j * np.pi * x * 0.5)
    best = 10 * np.log10((look.conj() @ np.linalg.solve(np.sinc(2 * (x[:, None] - x)), look)).real)
    found = solve(ComplexWeights(positions=x, scan=30, objectives="directivity"))
    assert best <= found.bound < best + 0.01
    assert found.quantities["directivity_dbi"] == approx(best, abs=0.01)


@pytest.mark.slow
def test_a_large_panel_has_the_level_of_a_line():
    # A principal cut is a line's pattern, and Baklanov's weights nearly have that level all over.
    found, line = solve(grid(32, main_lobe=10)), dolph(32, 10)
    level = reference.psll(found)
    assert line - 0.01 < found.bound <= level + 0.002 < min(found.bound + 0.02, line + 0.1)
    assert found.measure().efficiency > 0.6


def test_the_bound_holds_for_a_beam_whose_peak_is_not_where_it_looks():
    """A mask is relative to the peak, so a squint relaxes it, which the usual programme misses."""
    pytest.importorskip("cvxpy")
    keywords = {"positions": np.arange(12)[:, None] / 2, "scan": 0, "main_lobe": 24}
    keywords |= {"element": "isotropic", "objectives": "psll", "mask": [Region(12, 90, upper=-45)]}
    plain = Plain(keywords)
    found = solve(plain.problem)
    assert found.feasible and reference.psll(found) < plain.optimum().on_samples - 0.1
    assert found.bound <= reference.psll(found) + 1e-3


@pytest.mark.parametrize("seed", range(5))
def test_no_multipliers_give_a_false_bound(seed):
    rng, u = np.random.default_rng(seed), np.linspace(np.sin(np.radians(10)), 1, 60)
    rows = np.cos(np.pi * np.outer(np.r_[0, u], np.arange(8) + 0.5))[:, None]
    multipliers = rng.random(60) ** rng.integers(1, 12)
    objective = Weighted(rows[1:], multipliers, False)
    certificate = Certificate(objective, [], np.zeros((2, 8)), rows[:1], 1e-6, 0.001)
    least_squares = np.linalg.solve(rows[1:, 0].T * multipliers @ rows[1:, 0], rows[0, 0]).sum()
    (bound,) = certificate.bounds(rows[:1])
    assert bound == approx((least_squares * multipliers.sum()) ** -0.5, rel=1e-3)
    assert 20 * np.log10(bound) < dolph(16, 20)


def test_the_interior_point_method_on_a_linear_programme_and_on_a_ball():
    rng = np.random.default_rng(0)
    rows, gain = rng.standard_normal((40, 6)), rng.standard_normal(6)
    signs = Cones(Rows(np.empty((6, 0, 6))), np.eye(6))
    blocks = [Cones(Rows(rows[:, None]), np.zeros((1, 6)), 1.0), signs]
    expected = linprog(-gain, np.r_[rows, -rows], np.ones(80)).x
    assert maximise(gain, 1e-12, blocks, 1e-8, lambda: None).z == approx(expected, abs=1e-6)
    ball = [Cones(Rows(np.eye(6)[None]), np.zeros((1, 6)), 2.0)]
    on_it = 2 * gain / np.linalg.norm(gain)
    assert maximise(gain, 1e-12, ball, 1e-8, lambda: None).z == approx(on_it, abs=1e-6)


@pytest.mark.parametrize(
    ("keywords", "count"),
    [
        ({}, 10),  # an eighth
        ({"element": "dipole"}, 16),
        ({"main_lobe": (40, 44)}, 16),
        ({"scan": (20, 0)}, 32),
        ({"nulls": [(50, 45, -60)]}, 36),
        ({"scan": (20, 30)}, 64),  # conjugate pairs alone
        ({"scan": (20, 30), "phase": 0}, 32),
        ({"mask": [Region(50, 90, upper=-35, phi="all")], "objectives": "psll"}, 64),
    ],
)
def test_symmetry_is_used_only_where_the_whole_problem_has_it(keywords, count):
    problem = grid(8, **{"symmetric": False, "main_lobe": 40, **keywords})
    assert Variables(problem.evaluator, 0.0).count == count


@pytest.mark.parametrize("keywords", [{"element": "dipole"}, {"nulls": [(50, 45, -60)]}])
def test_symmetry_costs_nothing(keywords):
    places = np.indices((6, 6)).reshape(2, -1).T * 0.55
    askew = places + 1e-7 * np.random.default_rng(0).standard_normal(places.shape)
    even, uneven = (
        solve(ComplexWeights(positions=each, main_lobe=44, **keywords)) for each in (places, askew)
    )
    assert even.bound <= uneven.quantities["psll_db"] and uneven.bound <= even.quantities["psll_db"]
    assert even.bound == approx(uneven.bound, abs=0.02)


UNEVEN = {"symmetric": False, "scan": (30, 20), "element": "cos"}


@pytest.mark.parametrize(
    "make",
    [
        lambda: grid(30, scan=(30, 20), element="cos"),
        lambda: grid(41),
        lambda: grid(21, phase=0, amplitude=(0.2, 1), **UNEVEN),
        lambda: grid(16, layout="triangular", spacing=0.58, **UNEVEN),
        lambda: grid(20, radius=4.5, **UNEVEN),
        lambda: grid(30, subarray_size=(2, 2), **UNEVEN),
        lambda: Planar((17, 14), layout="rectangular", pitch=(0.5, 0.7), **UNEVEN),
        lambda: ComplexWeights(211, spacing=1.7, scan=20),
    ],
)
def test_the_fast_products_on_a_grid_are_those_of_the_rows(make):
    evaluator = make().evaluator
    variables = Variables(evaluator, 0.0)
    rng = np.random.default_rng(0)
    u, v, ceilings, factors, tails = rng.uniform(-0.5, 0.5, (5, 600))
    model = operated(evaluator.model, OperatingPoint(10.0, 0.0, 1.2))
    first = variables.rows(evaluator.model, u[:200] / 2, v[:200] / 2, 1 + ceilings[:200])
    second = variables.rows(model, u[200:], v[200:], 1 + ceilings[200:])
    rows = first.joined([second]).scaled(3.0)
    assert not rows.exact

    matrix = rows.array[:, 0]
    z = rng.standard_normal(variables.count)
    assert np.allclose(rows.times(z)[:, 0], matrix @ z, 0, 1e-8)
    assert np.allclose(rows.transposed_times(tails[:, None]), tails @ matrix, 0, 1e-8)
    normal = np.zeros((len(z), len(z)), order="F")
    rows.add_gram(factors, tails[:, None], normal)
    expected = matrix.T * factors**2 * (1 + 2 * tails**2) @ matrix
    assert np.allclose(normal, np.triu(expected), 0, 1e-8)


@pytest.mark.parametrize("main_lobe", [1, 3])  # -44 dB and -144 dB
@pytest.mark.parametrize("accuracy", [None, 1e-8, 1e-5])
@pytest.mark.slow
def test_the_optimum_is_proven_however_poor_the_fast_products_are(main_lobe, accuracy, monkeypatch):
    if accuracy:
        monkeypatch.setattr("arrayswarm.solver.convex.grid._ACCURACY", accuracy)
    found = solve(ComplexWeights(420, main_lobe=main_lobe))
    optimum = dolph(420, main_lobe)
    assert optimum - 0.01 < found.bound <= optimum
    assert reference.psll(found) == approx(optimum, abs=0.01)


@pytest.mark.slow
def test_a_grid_has_the_optimum_of_positions_just_off_it():
    places = np.indices((15, 14)).reshape(2, -1).T * 0.5
    places -= places.mean(axis=0)
    errors = 1e-7 * np.random.default_rng(0).standard_normal(places.shape)
    askew = places + errors - errors[::-1]  # opposite elements stay opposite
    keywords = {"scan": (30, 20), "element": "cos", "main_lobe": 22, "nulls": [(50, 100, -80)]}
    on, off = (solve(ComplexWeights(positions=each, **keywords)) for each in (places, askew))
    assert on.feasible and off.bound <= reference.psll(on) < on.bound + 0.01
    assert on.bound <= reference.psll(off)


@pytest.mark.parametrize(
    "make",
    [
        lambda: ComplexWeights(24, spacing=0.6, scan_range=(-30, 30)),
        lambda: ComplexWeights(16, scan_range=(-20, 40), element="cos", nulls=[(-60, -45)]),
        lambda: ComplexWeights(16, scan=25, coupling="dipoles"),
        lambda: ComplexWeights(16, phase=0, main_lobe=18, limits={"dynamic_range_db": 6}),
        lambda: ComplexWeights(16, main_lobe=20, limits={"hpbw_deg": 12}),  # which does not bind
        lambda: ComplexWeights(**nec_line(), scan=10, nulls=[-45]),
        lambda: Circular(12, spacing=0.5, phase=(-180, 180), main_lobe=60, nulls=[(120, -50)]),
        lambda: get_problem("jammers10-fit3", objectives="psll"),  # its phases are absolute
        lambda: grid(8, spacing=0.55, scan_range=30),
        lambda: grid(8, layout="triangular", radius=2, limits={"efficiency": 0.7}),
    ],
)
@pytest.mark.slow
def test_other_kinds_of_problem_are_proven_too(make):
    found = solve(make())
    assert found.feasible and 0 <= found.quantities["psll_db"] - found.bound < 0.02


@pytest.mark.parametrize(
    "problem",
    [
        PositionOnly(8),
        ComplexWeights(12, amplitude=1, main_lobe=20),
        ComplexWeights(12, amplitude=(0.6, 1)),
        ComplexWeights(12, main_lobe=26, limits={"hpbw_deg": 9.5}),
        ComplexWeights(12, limits={"efficiency": 0.9}),  # it has no cap
        ComplexWeights(12, mask=[Region(-10, 10, lower=-1), Region(30, 90, upper=-20)]),
        ComplexWeights(12, phase_bits=4),
        ComplexWeights(12, scan=20, band=(0.9, 1.1)),
    ],
)
@pytest.mark.slow
def test_without_a_proof_nothing_is_claimed(problem):
    found = solve(problem, budget=1500)
    assert found.bound is None and not found.impossible


def test_sidelobes_within_a_wide_cap_count_in_the_design_but_not_in_the_bound():
    limits = {"efficiency": 0.9}
    found, narrow = (solve(ComplexWeights(20, main_lobe=cap, limits=limits)) for cap in (24, 15))
    assert found.feasible and reference.psll(found) <= reference.psll(narrow) + 0.01
    assert found.bound < reference.psll(found) - 0.5


def test_a_superdirective_optimum_is_found_and_named():
    found = solve(ComplexWeights(8, spacing=0.25, main_lobe=40))
    assert reference.psll(found) == approx(found.bound, abs=0.01)
    assert any("superdirective" in warning for warning in found.warnings)


@pytest.mark.parametrize("objective", ["psll", "directivity"])
def test_a_level_out_of_reach(objective):
    found = solve(ComplexWeights(16, main_lobe=14, limits={"psll": -40}, objectives=objective))
    assert found.impossible and not found.feasible
    assert dolph(16, 14) - 0.01 < found.proof.bound <= dolph(16, 14)
    assert reference.psll(found) == approx(dolph(16, 14), abs=0.01)


def test_a_mask_out_of_reach_and_the_same_one_just_within():
    def mask(level):
        return [Region(8, 90, upper=level), Region(-90, -8, upper=level)]

    best = dolph(16, 16)
    found = solve(ComplexWeights(16, mask=mask(-45)))
    assert found.impossible and found.bound is None
    assert found.proof.bound == approx(best + 45, abs=0.01)
    assert found.quantities["mask_worst_db"] == approx(best + 45, abs=0.01)
    within = solve(ComplexWeights(16, mask=mask(best + 0.02)))
    assert within.feasible and within.bound == 0 and not within.impossible


def test_a_mask_is_proven_where_the_sidelobes_have_no_cap():
    mask = [Region(20, 90, upper=-30), Region(-90, -20, upper=-30)]
    tight, loose = (
        solve(ComplexWeights(16, mask=mask, limits={"efficiency": share}), budget=1500)
        for share in (0.99, 0.8)
    )
    assert tight.impossible and loose.feasible and loose.bound == 0


def test_out_of_reach_but_not_convex_gets_the_general_solver_s_design():
    keywords = {"amplitude": (0.6, 1), "main_lobe": 20}
    found = solve(ComplexWeights(16, **keywords, limits={"psll": -40}), budget=2000)
    assert found.impossible and reference.psll(found) < -21  # clipping Dolph's taper gives -18.5


@pytest.mark.parametrize(
    "keywords",
    [
        {"main_lobe": 180},
        {"mask": [Region(20, 90, upper=0)]},
        {"mask": [Region(20, 90, upper=3)], "objectives": "psll"},
        {"mask": [Region(20, 90, upper=0)], "objectives": "mask_error"},
    ],
)
def test_a_region_that_limits_nothing(keywords):
    assert solve(ComplexWeights(8, **keywords), budget=500).feasible


def test_limits_that_conflict():
    x, null = np.arange(16) / 2, np.sin(np.radians(3))
    most = 1 - abs(np.exp(2j * np.pi * x * null).mean()) ** 2  # of the projected uniform weights
    problem = ComplexWeights(16, main_lobe=20, nulls=[(3, -120)], limits={"efficiency": 0.9})
    found = solve(problem)
    assert found.impossible and found.proof.quantity.name == "efficiency"
    assert most <= found.proof.bound < most + 0.002


@pytest.mark.parametrize("budget", [1, 20, 40, 70])
def test_a_short_budget_is_kept(budget):
    found = solve(ComplexWeights(16, main_lobe=20), budget=budget)
    assert found.evaluations <= budget
    assert found.bound is None or found.bound <= dolph(16, 20)


def test_a_start_is_not_made_worse():
    problem = ComplexWeights(16, main_lobe=20)
    first = solve(problem)
    again = solve(problem, start=first, budget=40)
    assert again.quantities["psll_db"] <= first.quantities["psll_db"] + 1e-9
