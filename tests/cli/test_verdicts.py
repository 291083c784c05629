"""What `solve` and `measure` print is what an engineer reads off the plot.

The designs in release/ca00869/faulty are those that release 0.1.0 gave for these problems.
"""

import json
import re
from pathlib import Path

import by_eye
import numpy as np
import pytest
import reference
from pytest import approx
from scipy.signal.windows import chebwin

from arrayswarm import Design, Region

FAULTY = Path(__file__).parents[1] / "release" / "ca00869" / "faulty"
GRID = 'problem = "planar"; elements = [8, 8]; layout = "rectangular"; '
LINE = 'problem = "complex-weights"; '


def skirts(edge, level, *more, phi=""):
    ends = [f"start = -90, stop = -{edge}", f"start = {edge}, stop = 90"]
    regions = [*(f"{end}, upper = {level}{phi}" for end in ends), *more]
    return "mask = [" + ", ".join(f"{{ {region} }}" for region in regions) + "]"


TOP = "start = -20, stop = 20, lower = -1"
PROBLEMS = {
    "grid-loose-width": GRID
    + 'objectives = "directivity_dbi"; limits = { psll_db = -25, hpbw_deg = 25 }',
    "grid-oblique-beam": GRID
    + 'scan = [50, 45]; element = "cos"; main_lobe = 44; limits = { hpbw_deg = 18 }',
    "grid-mask": GRID + skirts(22, -30),
    "grid-area": GRID + skirts(22, -30, phi=', phi = "all"'),
    "weights-shoulder": LINE + "elements = 16; limits = { hpbw_deg = 10 }",
    "flat-top": LINE + "elements = 24; " + skirts(28, -30, TOP),
    "lowest": LINE + f'elements = 24; mask = [{{ {TOP} }}]; main_lobe = 56; objectives = "psll_db"',
    "null-sector": LINE
    + "elements = 32; beamwidth = 12; mask = [{ start = 20, stop = 35, upper = -55 }]",
    "phase-only": LINE
    + "elements = 32; amplitude = 1; "
    + skirts(22, -12, "start = -15, stop = 15, lower = -2"),
    "superdirective": LINE + "elements = 10; spacing = 0.25; scan = 90; beamwidth = 100",
    "squint": LINE + 'elements = 16; scan = 60; element = "cos"; main_lobe = 40',
}


def write(problem):
    Path("problem.toml").write_text(problem.replace("; ", "\n"))


@pytest.fixture
def solved(arrayswarm):
    """The design that `solve` writes, and its result with the printout."""

    def run(problem, options="", **view):
        write(problem)
        ran = arrayswarm(f"solve problem.toml --out out --force {options}")
        table, result = (
            Design.load("out/design.csv"),
            json.loads(Path("out/result.json").read_text()),
        )
        assert (ran.status, result["feasible"]) == (0, True), ran
        design = Design(table.x, table.y, table.weights, **{"scan": 0} | view)
        return design, result | result["metrics"] | {"out": ran.out}

    return run


@pytest.fixture
def faulty(arrayswarm):
    def run(name):
        write(PROBLEMS[name])
        Path("old.csv").write_bytes((FAULTY / f"{name}.csv").read_bytes())
        return arrayswarm("measure old.csv --problem problem.toml --json").json

    return run


@pytest.fixture
def measured(arrayswarm):
    def run(design, options=""):
        design.save("design.csv")
        return arrayswarm(f"measure design.csv --json {options}").json

    return run


def beyond(design, edge):
    """The highest level outside +-edge, relative to the peak."""
    levels = reference.level(design, theta := np.linspace(-90, 90, 18_001))
    return levels[np.abs(theta) >= edge].max() - levels.max()


@pytest.mark.slow
def test_a_loose_width_hides_no_lobe(solved, faulty):
    old = faulty("grid-loose-width")
    assert (old["psll_db"], old["feasible"]) == (approx(-14.71, abs=0.01), False)
    design, _ = solved(PROBLEMS["grid-loose-width"])
    assert by_eye.highest_lobe(design) == approx(-25, abs=0.01)
    assert reference.directivity(design) == approx(19.02, abs=0.01)


def test_a_main_lobe_of_the_user_that_hides_one_gets_a_warning(measured):
    design = Design.load(FAULTY / "grid-loose-width.csv")
    figures = measured(design, "--main-lobe 62.5")
    (warning,) = figures["warnings"]
    level, theta, phi = map(float, re.findall(r"-?\d+\.\d+", warning))
    assert figures["psll_db"] == approx(-25, abs=0.01) and "hides a lobe" in warning
    assert [level, reference.level(design, theta, phi)] == approx([-14.71] * 2, abs=0.02)
    figures = measured(Design.load(FAULTY / "weights-shoulder.csv"), "--main-lobe 60")
    assert "a shoulder of -21.1" in figures["warnings"][0]


@pytest.mark.slow
def test_a_planar_half_power_width_is_the_widest(solved, faulty, measured):
    old = faulty("grid-oblique-beam")
    assert (old["hpbw_deg"], old["feasible"]) == (approx(21.38, abs=0.01), False)
    design, _ = solved(PROBLEMS["grid-oblique-beam"], "--budget 1500", scan=(50, 45), element="cos")
    assert by_eye.half_power_width(design) < 18.001

    x, y = np.indices((8, 8)).reshape(2, -1) / 2
    figures = measured(Design(x, y, np.exp(-2j * np.pi * (x + y) * 0.75**0.5 * 0.5**0.5)))
    assert [figures["hpbw_deg"], figures["e_plane_hpbw_deg"]] == approx([29.6, 21.3], abs=0.05)


@pytest.mark.slow
def test_a_mask_in_cuts_says_so_and_one_over_an_area_holds(solved, faulty):
    (warning,) = faulty("grid-mask")["warnings"]
    assert "only in the cuts at phi 0 and 90" in warning and "-20.59 dB" in warning
    assert "the mask in its cuts only" in solved(PROBLEMS["grid-mask"], "--budget 1000")[1]["out"]
    design, result = solved(PROBLEMS["grid-area"], "--budget 1000")
    assert by_eye.worst_miss(design, [Region(22, 90, -30, phi="all")]) <= 0
    assert result["warnings"] == []


@pytest.mark.parametrize("count", [8, 16])
def test_free_amplitudes_get_a_main_lobe(solved, count):
    design, result = solved(LINE + f"elements = {count}")
    assert "Main lobe, at most" in result["out"] and result["warnings"] == []
    assert -32 < result["psll_db"] == approx(by_eye.highest_lobe(design), abs=0.01)
    assert abs(result["peak_deg"]) < 0.01
    assert result["directivity_dbi"] > 10 * np.log10(count) - 0.8


@pytest.mark.parametrize("scan", [30, 45])
def test_that_main_lobe_does_not_draw_a_scanned_beam_away(solved, scan):
    design, result = solved(LINE + f"elements = 16; spacing = 0.45; scan = {scan}", scan=scan)
    assert by_eye.pointing_error(design) < 0.3 and result["psll_db"] < -29


@pytest.mark.filterwarnings("ignore:This window is not suitable")
@pytest.mark.slow
def test_nothing_is_gained_by_a_shoulder(solved, faulty, measured):
    assert faulty("weights-shoulder")["psll_db"] == approx(-21.1, abs=0.1)
    assert measured(Design.load(FAULTY / "weights-shoulder.csv"))["psll_db"] == approx(
        -21.1, abs=0.1
    )
    design, result = solved(PROBLEMS["weights-shoulder"], "--budget 20000")
    assert by_eye.highest_feature(design, flatness=1) == approx(result["psll_db"], abs=0.01)
    dolph = Design(design.x, weights=chebwin(16, -result["psll_db"]), scan=0)
    assert by_eye.half_power_width(dolph) == approx(10, abs=0.005)


@pytest.mark.slow
def test_nor_by_one_that_is_too_slight_to_count(solved):
    problem = 'problem = "position-phase"; elements = 16; taper = ["gaussian", -15]'
    design, result = solved(problem)
    assert by_eye.highest_feature(design, flatness=0.9) == approx(result["psll_db"], abs=0.02)


def test_a_flat_top_has_the_figures_of_its_whole_beam(faulty):
    old = faulty("flat-top")
    assert old["psll_db"] == approx(-30.06, abs=0.01)
    assert old["hpbw_deg"] == approx(42.9, abs=0.05) and 56 < old["fnbw_deg"] < 60


@pytest.mark.parametrize("name", ["flat-top", "lowest"])
@pytest.mark.slow
def test_a_flat_top_with_the_lowest_sidelobes(solved, name):
    design, result = solved(PROBLEMS[name], "--budget 15000")
    assert -45 > result["psll_db"] == approx(beyond(design, 28), abs=0.05)
    assert by_eye.worst_miss(design, [Region(-20, 20, lower=-1)]) <= 0


@pytest.mark.parametrize(
    ("weights", "edge"),
    [
        (np.exp(-2j * np.pi * np.linspace(-1, 1, 32) ** 2), 28),  # spoiled
        (np.repeat([-1, 1], 8), 14.5),  # a difference beam
    ],
)
def test_measure_notices_a_shaped_beam(measured, weights, edge):
    design = Design(np.arange(len(weights)) / 2, weights=weights, scan=1)
    (warning,) = measured(design)["warnings"]
    suggested = re.search(r"--beam=-?\d+:(\d+)", warning)
    for option, stop in ((f"--beam=-{edge}:{edge}", edge), (suggested[0], int(suggested[1]))):
        figures = measured(design, option)
        assert -10 > figures["psll_db"] == approx(beyond(design, stop), abs=0.01)
        assert figures["warnings"] == []


def test_solve_goes_on_once_a_mask_is_met(solved):
    design, result = solved(PROBLEMS["null-sector"], "--budget 24000")
    assert [result["psll_db"], reference.psll(design)] == approx([-35.21] * 2, abs=0.02)
    assert by_eye.worst_miss(design, [Region(20, 35, -55)]) <= 0
    _, named = solved(PROBLEMS["null-sector"] + '; objectives = "mask_error"')
    assert named["psll_db"] > -30 and named["evaluations"] < 12000


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_a_flat_top_by_phases_alone(solved, seed):
    design, _ = solved(PROBLEMS["phase-only"], f"--seed {seed} --budget 2000")
    assert beyond(design, 22) <= -12
    assert by_eye.worst_miss(design, [Region(-15, 15, lower=-2)]) <= 0


@pytest.mark.slow
def test_only_the_budget_ends_a_search_that_misses(arrayswarm):
    write(LINE + "elements = 4; amplitude = 1; " + skirts(10, -40))  # so that there is no proof
    assert arrayswarm("solve problem.toml --out out --budget 30000").status == 1
    assert json.loads(Path("out/result.json").read_text())["evaluations"] > 29_900


@pytest.mark.slow
def test_superdirectivity_is_named_and_can_be_limited(solved):
    design, result = solved(PROBLEMS["superdirective"], scan=90)
    assert [result["efficiency"], by_eye.efficiency(design)] == approx([0.002] * 2, abs=0.0002)
    assert "a limit on efficiency" in result["warnings"][0]
    held = PROBLEMS["superdirective"] + "; limits = { efficiency = 0.5 }"
    design, result = solved(held, "--budget 4000", scan=90)
    assert by_eye.efficiency(design) == approx(0.5, abs=0.001) and result["warnings"] == []


@pytest.mark.slow
def test_squint_is_named_and_can_be_limited(solved):
    _, result = solved(PROBLEMS["squint"])
    assert [result["peak_deg"], result["pointing_error_deg"]] == approx([54.2, 5.8], abs=0.05)
    assert "a limit on pointing_error_deg" in result["warnings"][0]
    held = PROBLEMS["squint"] + "; limits = { pointing_error_deg = 0.5 }"
    design, result = solved(held, "--budget 5000", scan=60, element="cos")
    assert by_eye.pointing_error(design) == approx(0.5, abs=0.01)
    assert not any("pointing_error_deg" in warning for warning in result["warnings"])


def test_a_beam_at_the_horizon_gets_a_warning(measured):
    ring = np.exp(2j * np.pi * np.arange(16) / 16)
    figures = measured(Design(ring.real, ring.imag, np.exp(-2j * np.pi * ring.real)))
    assert "lies at the horizon" in figures["warnings"][0]
    assert figures["h_plane_fnbw_deg"] is None


def test_errors_in_an_azimuth_cut(measured):
    ring = np.exp(2j * np.pi * np.arange(16) / 16)
    design = Design(ring.real, ring.imag, np.exp(-2j * np.pi * ring.real))
    figures = measured(design, "--azimuth --at 140 --errors 0,0 --plot ring.png")
    assert figures["errors"]["null_db"]["median"] == approx(figures["levels"][0]["level_db"])
    assert figures["errors"]["psll_db"]["median"] == approx(-7.90, abs=0.01)


def test_weights_on_positions_from_a_table(solved):
    x = np.array([75, 0, 14, 31, 45, 59, 92, 106.0])
    Path("layout.csv").write_text("x\n" + "\n".join(map(str, x)))
    units = 'frequency = "10 GHz"; length_unit = "mm"; main_lobe = 40; '
    for positions in ('"layout.csv"', x.tolist()):
        design, result = solved(LINE + units + f"positions = {positions}", main_lobe=40)
        assert design.x * 29.9792458 == approx(x)  # in the user's own order and place
        assert -20 > result["psll_db"] == approx(reference.psll(design), abs=0.01)


def test_a_mask_table_over_an_area(solved):
    Path("mask.csv").write_text("theta,upper\n25,-22\n90,-35\n")
    design, _ = solved(GRID + 'mask = { table = "mask.csv", phi = "all" }', "--budget 800")
    theta, phi = np.meshgrid(np.linspace(25, 90, 131), np.arange(360))
    assert (reference.level(design, theta, phi) <= np.interp(theta, [25, 90], [-22, -35])).all()
