"""Circular arrays and the azimuth cut, against closed forms and plain patterns."""

import json

import numpy as np
import pytest
import reference
from problems.assorted import points
from pytest import approx
from scipy.special import j0, jn_zeros

from arrayswarm import Design, InputError, Region, load_problem, solve
from arrayswarm.cli.app import main
from arrayswarm.pymoo import Circular, PositionOnly, get_problem


def even_ring(count, circumference, scan):
    angles = 2 * np.pi * np.arange(count) / count
    weights = np.exp(-1j * circumference * np.cos(np.radians(scan) - angles))
    radius = circumference / (2 * np.pi)
    return radius * np.cos(angles), radius * np.sin(angles), weights


@pytest.mark.parametrize("scan", [0, 200, 359])
def test_a_dense_ring_has_the_pattern_of_a_bessel_function(scan):
    metrics = Design(*even_ring(48, 6, scan), azimuth=True).measure()
    assert metrics.psll_db == approx(20 * np.log10(-j0(jn_zeros(1, 1)[0])), abs=1e-5)
    assert metrics.fnbw_deg == approx(4 * np.degrees(np.arcsin(jn_zeros(0, 1)[0] / 12)), abs=1e-5)
    assert (metrics.peak_deg - scan + 180) % 360 == approx(180, abs=1e-4)


def test_the_variables_are_arcs_amplitudes_and_phases():
    problem = Circular(6, spacing=(0.2, 1.5), scan=310)
    (point,) = points(problem.evaluator, 1)
    arcs, amplitudes, phases = point.reshape(3, -1)
    angles, phi = 2 * np.pi * arcs.cumsum() / arcs.sum(), np.radians([[310], [0], [77], [190]])
    terms = np.exp(1j * arcs.sum() * (np.cos(phi - angles) - np.cos(phi[0] - angles)))
    field = np.abs(terms @ (amplitudes * np.exp(1j * np.radians(phases))))
    levels, design = 20 * np.log10(field[1:] / field[0]), problem.design(point)
    assert design.levels(90, [360, 77, -170]) == approx(levels)


@pytest.mark.parametrize("main_lobe", [25, 359])
def test_scores_match_a_dense_pattern(main_lobe):
    names = ("psll_db", "fnbw_deg", "hpbw_deg")
    problem = Circular(9, scan=355, phase=(-20, 20), main_lobe=main_lobe, objectives=names)
    tried = points(problem.evaluator, 4)
    for point, values in zip(tried, problem.evaluate(tried), strict=True):
        dense = reference.in_azimuth(problem.design(point), step=0.0125)
        assert values == approx([dense[name] for name in names], abs=0.025)


@pytest.mark.parametrize("region", [(340, 25, -25), Region(-20, 25, -25), Region(340, 385, -25)])
def test_a_mask_and_a_null_hold_across_zero(region):
    keywords = {"scan": 170, "nulls": [(359, -60)], "mask": [region], "objectives": "psll"}
    found = solve(Circular(10, spacing=0.4, **keywords), budget=1500)
    field = reference.round_the_horizon(found, np.arange(0, 360, 0.05))
    assert (
        found.feasible and 20 * np.log10(np.r_[field[6800:], field[:501]] / field.max()).max() < -25
    )
    assert field[7180] / field[3400] < 1e-3


def test_a_sector_beam_is_main_lobe_as_a_whole():
    mask = [{"start": 330, "stop": 30, "lower": -1.5}, {"start": 60, "stop": 300, "upper": -15}]
    found = solve(Circular(16, spacing=0.4, mask=mask), budget=6000)
    field = reference.round_the_horizon(found, np.arange(-60, 300.01, 0.05))
    levels = 20 * np.log10(field / field.max())
    assert found.feasible and levels[600:1801].min() > -1.5 and found.measure().psll_db < -15


def test_a_problem_file_has_azimuths_and_units(tmp_path):
    (tmp_path / "mask.csv").write_text("start,stop,upper\n300,20,-12\n")
    (tmp_path / "ring.toml").write_text(
        'problem = "circular"\nelements = 8\nfrequency = "2.99792458 GHz"\nscan = 180\n'
        'circumference = "500 mm"\nmask = "mask.csv"\nnulls = [[270, -40]]\n'
    )
    problem = load_problem(tmp_path / "ring.toml")
    assert problem.circumference == approx(5)
    assert problem.evaluator.mask.limits([299, 300, 0, 20, 21])[0].tolist() == [0, -12, -12, -12, 0]


def test_measure_in_azimuth(tmp_path, capsys):
    ring = Design(*even_ring(16, 6.3, 40), scan=40, azimuth=True)
    ring.save(path := tmp_path / "ring.csv")

    def measured(*options):
        with pytest.raises(SystemExit):
            main(["measure", str(path), "--json", *options])
        return json.loads(capsys.readouterr().out)

    assert any("--azimuth" in warning for warning in measured()["warnings"])
    found, dense = measured("--azimuth", "--at", "220"), reference.in_azimuth(ring)
    assert {name: found[name] for name in dense} == approx(dense, abs=0.011)
    assert found["levels"][0]["level_db"] == approx(
        reference.level(Design(ring.x, ring.y, ring.weights, scan=(90, 40)), 90, 220), abs=1e-4
    )
    assert found["peak_deg"] == approx(40, abs=1e-3) and not found["warnings"]


@pytest.mark.slow
def test_the_cec_benchmark():
    amplitudes = [0.9999989880157676, 0.3984502632205237, 0.4193703817487001]
    amplitudes += [0.2000000495257409, 0.41441498256613585, 0.62548792402221]
    phases = [-30.82776157064812, 30.658416181270095, -89.8793265931939]
    phases += [-53.838279300809546, 85.18884698288304, -17.074026734919684]
    problem = get_problem("cec2011-p10")
    assert problem.evaluate(np.r_[amplitudes, phases]) == approx(-21.8424, abs=5e-5)
    assert reference.cec2011_p10(solve(problem, budget=6000)) < -21.8


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Circular(8, circumference=3), "cannot have circumference"),
        (lambda: Circular(8, aperture=3), "not an aperture"),
        (lambda: Circular(8, symmetric=True), "cannot be symmetric"),
        (lambda: Circular(8, scan=(90, 20)), "one azimuth"),
        (lambda: Circular(8, nulls=[360]), "lies in the look direction"),
        (lambda: Circular(8, element="cos"), "does not radiate"),
        (lambda: Circular(8, mask=[Region(100, 200, -20, phi=0)]), "no phi"),
        (lambda: PositionOnly(8, mask=[Region(20, 200, -20)]), "at most 90"),
        (lambda: get_problem("cec2011-p10", scan=10), "fixed benchmark"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()
