"""A quantised scan range: its beam table, checked beam by beam with a plain pattern."""

import json
from pathlib import Path

import numpy as np
import pytest
import reference
import reference_dense as dense
from pytest import approx
from reference_built import currents
from scipy.signal.windows import chebwin

from arrayswarm import Design, InputError, solve
from arrayswarm.pymoo import ComplexWeights, Planar, PositionOnly

LINE = """problem="position-phase"\nelements=32\nspacing=0.5\ntaper=["chebyshev",-30]
phase_bits=4\nscan_range=[-40,40]\nscan_step=2\nmain_lobe=14\n"""


def rounded(x, weights, scan, step):
    codes = np.floor(-360 * x * dense.sind(scan) / step + 0.5 + 1e-9)
    return weights * np.exp(1j * np.radians(step * codes))


@pytest.mark.filterwarnings("ignore:This window")
def test_plain_rounding_is_what_a_design_and_a_host_see():
    x, taper = (np.arange(32) - 15.5) / 2, chebwin(32, 30)
    ranges = {"scan_range": (-40, 40), "scan_step": 2, "phase_bits": 4, "main_lobe": 14}
    worst = max(
        dense.sidelobe_level(x, rounded(x, taper, scan, 22.5), scan, 14)
        for scan in range(-40, 41, 2)
    )
    assert Design(x, weights=taper, **ranges).measure().psll_db == approx(worst, abs=0.01)
    assert ComplexWeights(32, phase=0, **ranges).evaluate(taper)[0] == approx(worst, abs=0.01)


@pytest.mark.slow
def test_solve_writes_the_codes_that_give_its_figures(arrayswarm):
    Path("p.toml").write_text(LINE)
    assert arrayswarm("solve p.toml --budget 20000").status == 0
    design = Design.load("result/design.csv")
    table = np.genfromtxt("result/beams.csv", delimiter=",", names=True).reshape(41, 32)
    assert table.dtype.names == ("theta", "phi", "element", "amplitude", "phase_deg")
    assert table["theta"][:, 0].tolist() == list(range(-40, 41, 2))
    assert (table["element"] == np.arange(1, 33)).all() and (table["phase_deg"] % 22.5 == 0).all()
    assert table["amplitude"] == approx(np.tile(np.abs(design.weights), (41, 1)))
    weights = table["amplitude"] * np.exp(1j * np.radians(table["phase_deg"]))
    worst = max(
        dense.sidelobe_level(design.x, row, scan, 14)
        for row, scan in zip(weights, table["theta"][:, 0], strict=True)
    )
    reported = json.loads(Path("result/result.json").read_text())["metrics"]["psll_db"]
    assert reported == approx(worst, abs=0.01) and worst < -24

    measure = "measure result/design.csv --problem p.toml --json"
    assert arrayswarm(measure).json["psll_db"] == approx(reported, abs=1e-6)
    lines = Path("result/beams.csv").read_text().splitlines()
    Path("result/beams.csv").write_text("\n".join(lines[:-32]))
    assert "no beam at 40.0" in arrayswarm(measure).err
    Path("result/beams.csv").unlink()
    ran = arrayswarm(measure)
    assert "plainly rounded" in ran.err and ran.json["psll_db"] > -20


@pytest.mark.slow
def test_a_planar_table_has_rings_of_beams():
    keywords = {"layout": "rectangular", "main_lobe": 50, "scan_range": 30, "element": "cos"}
    design = solve(Planar((6, 6), phase_bits=4, scan_step=15, **keywords))
    theta, phi, weights = design.beams
    assert [np.count_nonzero(theta == ring) for ring in (0, 15, 30)] == [1, 8, 12]
    beams = [
        Design(design.x, design.y, row, scan=scan, main_lobe=50, element="cos")
        for *scan, row in zip(theta, phi, weights, strict=True)
    ]
    assert design.measure().psll_db == approx(max(map(reference.psll, beams)), abs=0.03)
    plain = design.problem.design(design.variables).measure().psll_db
    assert design.measure().psll_db < plain - 0.5


@pytest.mark.parametrize(
    "more",
    [
        {"coupling": "dipoles"},
        {"band": (0.98, 1.02)},
        {"subarray_size": 2, "steer_by": "subarray"},
        {"nulls": [(60, -35)]},
    ],
    ids=lambda more: next(iter(more)),
)
@pytest.mark.slow
def test_a_table_combines_with_the_rest(more):
    problem = ComplexWeights(
        12, main_lobe=36, scan_range=(3, 9), scan_step=3, phase_bits=5, phase=0, **more
    )
    design = solve(problem, budget=12_000)
    levels = []
    for scan, row in zip(design.beams.theta, design.beams.weights, strict=True):
        flowing = currents(Design(design.x, weights=row, coupling=design.coupling))
        for share in np.linspace(*more.get("band", (1, 1)), 3):
            levels.append(dense.sidelobe_level(share * design.x, flowing, scan, 36))
        if "nulls" in more:
            assert dense.levels(design.x, row, [60], scan) <= -35
        if "subarray_size" in more:
            assert row[::2] == approx(row[1::2])
    assert design.feasible and design.measure().psll_db == approx(max(levels), abs=0.03)
    assert design.weights == approx(design.beams.weights[1])


@pytest.mark.parametrize(
    "more",
    [
        {"limits": {"efficiency": 0.9}},
        {"limits": {"dynamic_range": 5}, "amplitude_step_db": 3},
        {"mask": [(55, 90, -26)], "objectives": "directivity"},
    ],
    ids=["efficiency", "range", "mask"],
)
@pytest.mark.slow
def test_the_taper_leaves_room_for_the_steps(more):
    ranges = {"scan_range": (-20, 20), "scan_step": 10, "phase_bits": 4, "main_lobe": 24}
    design = solve(ComplexWeights(16, phase=0, **ranges, **more), budget=30_000)
    assert design.feasible
    narrower = design.measure(scan_range=np.array([-10, 20]))
    assert narrower.psll_db <= design.measure().psll_db + 1e-9  # so the table still serves


def test_fixed_weights_and_other_algorithms_have_a_table_too():
    problem = PositionOnly(8, scan_range=(0, 10), scan_step=5, phase_bits=3)
    design = solve(problem, algorithm="random", budget=10)
    for scan, row in zip(design.beams.theta, design.beams.weights, strict=True):
        assert row == approx(rounded(design.x, 1, scan, 45))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"scan_step": 2}, "give those too"),
        (
            {"phase_bits": 4, "scan_range": (-30, 30), "scan_step": 15, "scan": 7},
            "none of the beams",
        ),
        ({"phase_bits": 4, "scan_range": (-80, 80), "scan_step": 0.01}, "over 10,000 beams"),
        ({"phase_bits": 4, "band": (0.9, 1.1), "steering": "delay"}, "phase shifters"),
    ],
)
def test_a_bad_table_is_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        ComplexWeights(8, **keywords)
