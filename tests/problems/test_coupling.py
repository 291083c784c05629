"""Coupling by dipoles, an S matrix and embedded patterns, against NEC-2 and circuit theory."""

from pathlib import Path

import numpy as np
import pytest
import reference_built
from problems.solver_data import (
    LINE_FIELDS,
    LINE_THETA,
    NEC,
    PLANE,
    element,
    embedded_plane,
    nec_line,
    plane_fields,
    random_s,
)
from pytest import approx

from arrayswarm import Design, InputError, compare, solve
from arrayswarm.antenna.array import at_point
from arrayswarm.antenna.built import dipoles
from arrayswarm.pymoo import ComplexWeights, Planar, PositionOnly, get_problem

BEST = Path(__file__).parents[2] / "comparisons" / "best"
LINE, COARSE = np.array(NEC["line"]["x"]), np.linspace(-90, 90, 37)


def shape(levels):
    """Levels in dB as a field whose peak is 1."""
    return 10 ** ((levels - levels.max()) / 20)


def test_the_textbook_impedances():
    found = dipoles.mutual(np.array([0, 0.5, 0]), np.array([0, 0, 0.5]))
    assert found == approx([73.1 + 42.5j, -12.5 - 29.9j, 26.4 + 20.2j], abs=0.5)


@pytest.mark.parametrize("seed", range(6))
def test_the_closed_form_is_the_integral(seed):
    dx, dy, length = np.random.default_rng(seed).uniform([0.1, -2, 0.3], [2, 2, 0.7])
    (found,) = dipoles.mutual(np.array([dx]), np.array([dy]), length)
    assert found == approx(reference_built.by_integration(dx, dy, length), abs=0.01)


def test_the_coupled_case_holds_in_nec():
    table = Design.load(BEST / "linear32-coupled.csv")
    claimed = get_problem("linear32-coupled").evaluator.verify(table).quantities["psll_db"]
    assert NEC["linear32-coupled"] <= -20.5 and claimed == approx(NEC["linear32-coupled"], abs=0.2)
    assert table.measure(main_lobe=7).psll_db != approx(claimed, abs=1)


def test_a_steered_plane_of_dipoles_is_as_in_nec():
    x, y, built = map(np.array, NEC["plane"].values())
    weights = np.exp(-2j * np.pi * (0.3 * x + 0.2 * y))
    coupled, ideal = (
        np.abs(shape(Design(x, y, weights, **hardware).levels(COARSE, 60)) - built).max()
        for hardware in ({"coupling": "dipoles"}, {"element": "dipole-y"})
    )
    assert coupled < 0.015 < 0.03 < ideal


def test_dipoles_off_their_frequency_are_as_in_nec():
    design = Design(LINE, scan=0, coupling="dipoles", band=(1, 1.08))
    levels = at_point(design, {"frequency": 1.08}).levels(COARSE)
    assert shape(levels) == approx(NEC["line"]["at_1.08"], abs=0.005)


@pytest.mark.parametrize("load", [50, 20 + 35j])
def test_the_dipoles_own_s_matrix_gives_their_pattern(load):
    z = reference_built.side_by_side(np.hypot(LINE[:, None] - LINE, reference_built.RADIUS))
    s = np.linalg.solve(z + 50 * np.eye(6), z - 50 * np.eye(6))
    weights = np.exp(-2j * LINE)
    by_matrix, by_formula = (
        Design(LINE, weights=weights, coupling=coupling, load=load).levels(COARSE)
        for coupling in (s, "dipoles")
    )
    assert by_matrix == approx(by_formula, abs=1e-4)


def test_the_reflection_of_an_s_matrix_is_that_of_its_waves():
    s, weights = random_s(6), np.exp(-2j * LINE) * np.linspace(0.5, 1, 6)
    metrics = Design(LINE, weights=weights, coupling=s).measure()
    lost = np.linalg.norm(s @ weights) ** 2 / np.linalg.norm(weights) ** 2
    assert metrics.active_reflection == approx(np.abs(s @ weights / weights).max())
    assert metrics.realized_gain_dbi == approx(metrics.directivity_dbi + 10 * np.log10(1 - lost))


@pytest.mark.parametrize("scan", [0, 30, 55])
def test_the_reflection_of_dipoles_is_as_in_nec(scan):
    """NEC's currents are no exact sines, so its dipoles have a somewhat higher impedance."""
    x, nec = np.arange(8) / 2, NEC["ports"][str(scan)]
    weights = np.exp(-2j * np.pi * x * np.sin(np.radians(scan)))
    metrics = Design(x, weights=weights, scan=scan, coupling="dipoles").measure()
    assert metrics.active_reflection == approx(max(nec["reflections"]), abs=0.05)
    assert metrics.realized_gain_dbi == approx(nec["realized_gain_dbi"], abs=0.25)


@pytest.mark.slow
def test_a_limit_holds_the_reflection_that_a_warning_names():
    keywords = {"spacing": 0.3, "coupling": "dipoles", "scan": 55, "main_lobe": 60}
    (warning, *_) = solve(ComplexWeights(10, **keywords)).warnings
    assert "91% of the power is reflected" in warning and "reaches 1.44" in warning
    held = solve(ComplexWeights(10, limits={"active_reflection": 0.8}, **keywords), budget=3000)
    voltages = held.weights
    assert held.feasible
    assert np.abs(1 - 100 * reference_built.currents(held) / voltages).max() == approx(
        0.8, abs=0.002
    )
    with pytest.raises(InputError, match="needs the keyword coupling"):
        ComplexWeights(10, objectives="realized_gain")


def test_ports_follow_their_elements_in_any_order():
    x, s = np.array([1.2, 0, 0.5, 2.3, 1.7]), random_s(5)
    problem = ComplexWeights(positions=x, coupling=s, scan=20, nulls=[(-30, -20)])
    design = problem.design(problem.informed_start)
    currents = Design(x, weights=design.weights - s @ design.weights, scan=20)
    assert design.measure().psll_db == approx(currents.measure().psll_db, abs=1e-6)
    assert design.measure().dynamic_range_db == approx(0, abs=1e-9)  # of what is driven
    backwards = Design(x[::-1] + 4, weights=design.weights[::-1])
    found = problem.evaluator.verify(backwards).quantities["null_db"]
    assert found == approx(currents.levels(-30))


def test_free_weights_undo_the_coupling():
    ideal, coupled = (
        solve(ComplexWeights(8, scan=20, coupling=coupling), budget=1000).measure().psll_db
        for coupling in (None, "dipoles")
    )
    assert coupled == approx(ideal, abs=0.02)


def test_weights_solved_on_nec_s_patterns_hold_in_nec():
    found = solve(
        ComplexWeights(**nec_line(), scan=9, main_lobe=60, nulls=[(-42, -60)]), budget=600
    )
    built = np.abs(found.weights @ LINE_FIELDS)
    built = 20 * np.log10(built / built[LINE_THETA == 9])
    assert found.feasible and built[LINE_THETA == -42] <= -59.9
    assert built[np.abs(LINE_THETA - 9) >= 30].max() == approx(found.measure().psll_db, abs=0.1)


@pytest.mark.parametrize("from_origin", [True, False])
def test_two_polarisations_with_either_phase_centre(from_origin):
    weights = np.exp(1j * np.arange(5) / 3)
    patterns = embedded_plane(from_origin)["element"]
    design = Design(*(PLANE + 2).T, weights, element=patterns, scan=(10, 30))

    def power(theta, phi):
        fields = [
            weight * np.array(plane_fields(n, theta, phi)) for n, weight in enumerate(weights)
        ]
        return (np.abs(np.sum(fields, axis=0)) ** 2).sum(axis=0)

    theta, phi = np.random.default_rng(0).uniform(0, [90, 360], (200, 2)).T
    assert 10 ** (design.levels(theta, phi) / 10) == approx(
        power(theta, phi) / power(10, 30), abs=1e-3
    )
    theta, phi = np.meshgrid(
        np.degrees(np.arccos(np.arange(-199, 200, 2) / 200)), np.arange(120) * 3
    )
    directivity = 10 * np.log10(power(10, 30) / power(theta, phi).mean())
    assert design.measure().directivity_dbi == approx(directivity, abs=0.02)


@pytest.mark.parametrize(
    "keywords",
    [
        {"elements": 6, "coupling": "dipoles", "load": 30 + 5j, "band": (0.99, 1.01)},
        {"elements": 6, "coupling": random_s(6), "scan_range": (0, 10)},
        nec_line(),
    ],
)
@pytest.mark.slow
def test_a_study_keeps_the_hardware(keywords, tmp_path):
    from arrayswarm.study.store import load

    compare(ComplexWeights(**keywords), ["random"], budget=6, runs=1, out=tmp_path)
    results = load(tmp_path)
    (info,), (run,) = results.problems, results.runs
    assert info.design(run).measure().psll_db == approx(run.best, abs=0.01)


def test_other_numbers_are_other_settings():
    one, other = (ComplexWeights(6, coupling=random_s(6, seed)).settings() for seed in (0, 1))
    assert one != other
    turned = [
        element(LINE_THETA, 0 * LINE_THETA, 0 * field, field)
        for field in LINE_FIELDS * 1j ** np.c_[:6]
    ]
    assert (
        ComplexWeights(**nec_line()).settings()
        != ComplexWeights(positions=LINE, element=turned).settings()
    )


def line(**changes):
    return ComplexWeights(**nec_line() | changes)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ComplexWeights(5, coupling=random_s(6)), "6 ports .* 5 elements"),
        (lambda: ComplexWeights(6, coupling=9 * random_s(6)), "times the power"),
        (lambda: ComplexWeights(6, coupling=np.ones((6, 5))), "square"),
        (lambda: ComplexWeights(6, coupling="dipole"), 'must be "dipoles"'),
        (lambda: ComplexWeights(6, coupling=random_s(6), band=(0.9, 1.1)), "only at the design"),
        (lambda: ComplexWeights(6, load=75), "only with coupling"),
        (lambda: ComplexWeights(6, coupling="dipoles", load=-1), "load must be at least 0"),
        (lambda: ComplexWeights(6, coupling="dipoles", element="cos"), "leave element out"),
        (lambda: PositionOnly(6, coupling=random_s(6)), "these elements move"),
        (lambda: PositionOnly(6, element=nec_line()["element"]), "these elements move"),
        (lambda: Planar(9, layout="triangular", spacing=0.25, coupling="dipoles"), "overlap"),
        (lambda: line(positions=LINE[:5]), "6 embedded patterns, .* 5 elements"),
        (lambda: line(positions=LINE * 1.5), "do not fit the positions"),
        (lambda: line(element=nec_line()["element"][::-1]), "do not fit the positions"),
        (lambda: line(positions=np.c_[LINE, LINE % 1]), "single cut"),
        (lambda: line(coupling="dipoles"), "already hold the coupling"),
        (lambda: line(band=(0.9, 1.1)), "one frequency"),
        (lambda: line().evaluator.verify(Design(LINE * 1.02)), "other positions"),
    ],
)
def test_what_does_not_fit_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
