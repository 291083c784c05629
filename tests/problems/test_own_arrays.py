"""Users' own positions and grids, shaped beams, and masks over areas."""

import by_eye
import numpy as np
import pytest
import reference
from problems.assorted import points
from pytest import approx

from arrayswarm import Design, InputError, Region, compare, solve
from arrayswarm.antenna.mask import Mask
from arrayswarm.pymoo import Circular, ComplexWeights, Planar, PositionOnly, get_problem

ROWS = (np.indices((4, 3)).reshape(2, -1).T * [0.5, 0.7] + [10, -3])[::-1]


def test_given_positions_score_as_the_same_even_array():
    even, given = ComplexWeights(9, spacing=0.6), ComplexWeights(positions=0.6 * np.arange(9) + 5)
    tried = points(even.evaluator, 20)
    assert given.evaluate(tried) == approx(even.evaluate(tried), abs=1e-6)


@pytest.mark.parametrize(("symmetric", "variables"), [(False, 24), (True, 8)])
def test_planar_positions_keep_their_order_and_place(symmetric, variables):
    rows = np.random.default_rng(0).permutation(ROWS)
    problem = ComplexWeights(positions=rows, symmetric=symmetric, main_lobe=60, scan=(10, 30))
    assert problem.n_var == variables
    for point in points(problem.evaluator, 2):
        design = problem.design(point)
        assert np.c_[design.x, design.y] == approx(rows)
        assert problem.evaluate(point)[0] == approx(reference.psll(design), abs=0.01)


def test_another_layout_misses_and_a_changed_table_is_noticed(tmp_path):
    Design(*ROWS.T).save(table := tmp_path / "layout.csv")
    problem = ComplexWeights(positions=table)
    (*_, check) = problem.evaluator.verify(moved := Design(*(1.1 * ROWS).T)).requirements
    assert (check.name, check.met) == ("distance from the given positions", False)
    compare(problem, "random", budget=5, runs=1, out=tmp_path / "study")
    moved.save(table)
    with pytest.raises(InputError, match="positions was"):
        compare(ComplexWeights(positions=table), "random", budget=5, runs=1, out=tmp_path / "study")


@pytest.mark.parametrize("layout", ["rectangular", "triangular"])
def test_a_grid_with_two_spacings_and_a_round_outline(layout):
    def places(**more):
        problem = Planar((9, 7), layout=layout, pitch=(0.5, 0.65), taper=("taylor", -25, 3), **more)
        design = problem.design(problem.informed_start)
        return design.x + 1j * design.y, design.weights

    (whole, taper), (trimmed, kept) = places(), places(radius=2)
    assert [whole[1] - whole[0], (whole[9] - whole[0]).imag] == approx([0.5, 0.65])
    assert trimmed == approx(whole[abs(whole) <= 2]) and len(trimmed) < 50
    assert kept == approx(taper[abs(whole) <= 2])


def test_an_area_runs_across_zero_and_through_the_opposite_side():
    mask = Mask([Region(20, 40, -30, phi=(350, 10)), Region(-60, -50, -20, phi=(80, 100))])
    theta, phi = [30, 30, 30, 30, -30, 55, 55], [355, 5, 11, 180, 175, 270, 90]
    assert mask.limits(theta, phi)[0].tolist() == [-30, -30, 0, 0, -30, -20, 0]


@pytest.mark.slow
def test_a_null_sector_over_an_area_holds_there_and_not_elsewhere():
    sector = Region(35, 55, -45, phi=(340, 20))
    design = solve(Planar(36, layout="rectangular", symmetric=False, mask=[sector]), budget=6000)
    assert design.feasible and by_eye.worst_miss(design, [sector]) <= 0
    assert by_eye.worst_miss(design, [Region(35, 55, -45, phi=(70, 110))]) > 5


def test_a_difference_beam_can_be_posed():
    design = solve(ComplexWeights(16, beam=(-20, 20), nulls=[(0, -60)]), budget=6000)
    theta = np.linspace(-90, 90, 9001)
    field = reference.field(design, np.sin(np.radians(theta)))
    levels = 20 * np.log10(field / field.max())
    assert design.feasible and levels[4500] <= -60 + 1e-3
    assert -25 > design.measure().psll_db == approx(levels[abs(theta) >= 20].max(), abs=0.01)
    assert design.levels(theta) == approx(levels, abs=0.01)


def test_the_lobes_between_two_beams_count():
    x = np.arange(20) / 2
    design = Design(x, weights=np.cos(2 * np.pi * 0.3 * (x - x.mean())), scan=17.5)
    levels = reference.level(design, theta := np.linspace(-90, 90, 18_001))
    between = levels[abs(theta) <= 11].max() - levels.max()
    assert design.measure(beam=[(-60, -11), (11, 60)]).psll_db == approx(between, abs=0.01)


def test_a_named_case_keeps_its_main_lobe_however_it_is_posed():
    keywords = {
        "spacing": 0.5,
        "symmetric": True,
        "phase": 0,
        "objectives": ("psll_db", "fnbw_deg"),
    }
    case, posed = get_problem("taper20-front"), ComplexWeights(20, **keywords)
    other = ComplexWeights(20, **keywords, limits={"aperture": 99})
    tried = points(case.evaluator, 400) ** 4  # uneven tapers have shoulders
    assert (posed.evaluate(tried) == case.evaluate(tried)).all()
    assert (other.evaluate(tried) - case.evaluate(tried)).max() > 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ComplexWeights(), "elements, or their positions"),
        (lambda: ComplexWeights(positions=[0]), "number of positions"),
        (lambda: ComplexWeights(positions=[[0, 1, 2], [3, 4, 5]]), r"\(x, y\) rows"),
        (lambda: ComplexWeights(positions=[0, 1, 1]), "same place"),
        (lambda: ComplexWeights(positions=[(0, 0), (1, 1), (2, 2)]), "on one line"),
        (lambda: ComplexWeights(positions=[0, np.nan]), "finite"),
        (lambda: ComplexWeights(4, positions=[0, 1, 2]), "there are 3 positions"),
        (lambda: ComplexWeights(positions=[0, 1, 2], spacing=1), "leave those out"),
        (lambda: ComplexWeights(positions=[0, 1, 3], symmetric=True), "not symmetric"),
        (lambda: ComplexWeights(positions=ROWS, absolute_phase=True), "linear arrays only"),
        (lambda: Planar(16, pitch=(0.5, 0.6)), "takes no pitch"),
        (lambda: Planar(16, layout="rectangular", pitch=0.5), "must be a pair"),
        (lambda: Planar(16, layout="rectangular", pitch=(1, 1), spacing=1), "not both"),
        (lambda: Planar(16, layout="rectangular", radius=0.1), "fewer than two rows"),
        (lambda: ComplexWeights(8, beam=(20, -20)), "must be below its stop"),
        (lambda: ComplexWeights(8, beam=20), "start, stop"),
        (lambda: ComplexWeights(8, beam=[(0, 20), (10, 30)]), "overlap"),
        (lambda: Planar(16, beam=(10, 30)), "a disc about broadside"),
        (lambda: ComplexWeights(8, beam=(0, 9), objectives="pointing_error"), "no meaning"),
        (lambda: ComplexWeights(8, limits={"efficiency": 80}), "a share of 1"),
        (lambda: ComplexWeights(8, mask=[Region(20, 90, -20, phi="all")]), "takes no phi"),
        (lambda: Circular(8, scan_range=(350, 10), nulls=[5]), "within scan_range"),
        (lambda: Design(*ROWS.T, azimuth=True, scan_range=20), "in azimuth, scan_range is"),
        (lambda: Region(20, 90, -20, phi="any"), 'or "all"'),
        (lambda: Region(20, 90, -20, phi=(10, 10)), "must differ"),
        (
            lambda: Mask([Region(0, 30, lower=-3, phi="all"), Region(20, 90, -20, phi=(30, 40))]),
            "lower limit is above its upper",
        ),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.slow
def test_the_half_power_width_of_wild_designs():
    problem = ComplexWeights(12, element="cos", objectives="hpbw", scan=40)
    for point in points(problem.evaluator, 300):
        (width,), design = problem.evaluate(point), problem.design(point)
        assert width > 0
        if design.measure().peak_db < 20:  # or the look direction lies in a narrow null
            assert width == approx(by_eye.half_power_width(design), abs=0.02)


@pytest.mark.parametrize("scan", [0, 20, 55])
def test_the_first_null_width_has_a_smooth_gradient_with_an_element(scan):
    evaluator = PositionOnly(
        10, symmetric=False, element="cos", objectives="fnbw", scan=scan
    ).evaluator
    steps = 1e-6 * np.eye(evaluator.n_var)
    for point in points(evaluator, 20):
        ahead, behind = (evaluator.evaluate(point + sign * steps)[0][:, 0] for sign in (1, -1))
        slopes = (ahead - behind) / 2e-6
        assert evaluator.gradient(point)[0][0] == approx(slopes, abs=0.005 * abs(slopes).max())
