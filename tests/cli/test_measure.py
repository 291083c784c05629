from pathlib import Path

import numpy as np
import pytest
from scipy.signal.windows import chebwin

approx = pytest.approx


@pytest.fixture
def measure(arrayswarm):
    def run(options="--json", **columns):
        np.savetxt(
            "a.csv",
            np.column_stack(list(columns.values())),
            delimiter=",",
            header=",".join(columns),
        )
        return arrayswarm(f"measure a.csv {options}")

    return run


def half_wave(count):
    return np.arange(count) / 2


def test_a_long_uniform_array(measure):
    figures = measure(x=half_wave(400)).json
    assert figures["psll_db"] == approx(-13.26, abs=0.005)
    assert figures["directivity_dbi"] == approx(10 * np.log10(400), abs=0.005)
    assert figures["fnbw_deg"] == approx(2 * np.degrees(np.arcsin(1 / 200)), rel=1e-3)
    assert (figures["min_spacing"], figures["aperture"], figures["warnings"]) == (0.5, 199.5, [])
    assert measure(x=half_wave(200)).json["hpbw_deg"] == approx(0.508, abs=0.0005)


@pytest.mark.filterwarnings("ignore:This window is not suitable")
@pytest.mark.parametrize("level", [30, 80])
@pytest.mark.parametrize("count", [8, 33, 200])
def test_chebyshev_tapers(measure, count, level):
    figures = measure(x=half_wave(count), amplitude=chebwin(count, level)).json
    assert figures["psll_db"] == approx(-level, abs=0.01)


@pytest.mark.parametrize("side", [1, -1])
def test_a_beam_at_endfire(measure, side):
    x = np.arange(20) / 4
    figures = measure(x=x, phase_deg=-360 * side * x).json
    assert figures["peak_deg"] == approx(90 * side, abs=0.01)
    assert figures["psll_db"] == approx(-13.19, abs=0.01)
    assert figures["directivity_dbi"] == approx(10 * np.log10(20), abs=0.01)
    assert figures["fnbw_deg"] == approx(2 * np.degrees(np.arccos(1 - 1 / 5)), abs=0.01)


@pytest.mark.parametrize("columns", [{"x": [3]}, {"x": [0, 0.5, 1], "amplitude": [0, 1, 0]}])
def test_a_single_element_and_a_flat_pattern(measure, columns):
    figures = measure(**columns).json
    assert (figures["psll_db"], figures["hpbw_deg"], figures["peak_deg"]) == (None, None, 0)
    assert (figures["directivity_dbi"], figures["warnings"]) == (approx(0, abs=1e-3), [])
    assert "no sidelobe" in measure("", **columns).out


def test_all_zero_weights(measure):
    status, _, err = measure(x=[0, 1], amplitude=[0, 0])
    assert status == 2
    assert "a.csv: all weights are zero" in err


def test_unsorted_and_coincident_elements(measure):
    plain = measure(x=half_wave(4), amplitude=[1, 2, 2, 1]).json
    ran = measure(x=[1, 0.5, 1.5, 0, 1, 0.5])
    for name in ("psll_db", "hpbw_deg", "fnbw_deg", "directivity_dbi", "aperture"):
        assert ran.json[name] == approx(plain[name], abs=1e-3)
    assert ran.json["min_spacing"] == 0
    assert "same place" in ran.err


@pytest.mark.parametrize("options", ["", "--json"])
def test_grating_lobes_are_warned_of(measure, options):
    assert "warning: grating lobes" in measure(options, x=np.arange(8) * 1.2).err


def test_levels_scan_main_lobe_and_element(measure):
    def level(theta):
        u = np.sin(np.radians(theta))
        return 20 * np.log10(abs(np.sinc(4 * u) / np.sinc(u / 2)) * np.cos(np.radians(theta)))

    figures = measure(
        "--json --element cos --scan 2 --main-lobe 10 --at 20,-40 --at 5", x=half_wave(8)
    ).json
    assert [row["level_db"] for row in figures["levels"]] == approx(
        level(np.array([20, -40, 5])) - level(2)
    )
    assert figures["psll_db"] == approx(level(-3) - level(2), abs=0.01)


def test_a_planar_array_in_millimetres(measure):
    x, y = (axis.ravel() for axis in np.meshgrid(half_wave(8), half_wave(6)))
    columns = {"x_mm": 20 * x, "y_mm": 20 * y, "phase_deg": -360 * 0.5 * y}
    figures = measure("--json --frequency 14.9896229GHz --at 30:90 --plot a.svg", **columns).json
    assert (figures["peak_deg"], figures["peak_phi_deg"]) == approx((30, 90), abs=0.01)
    assert figures["min_spacing"] == approx(0.5)
    assert figures["levels"][0]["level_db"] == approx(0, abs=1e-4)
    assert "<svg" in Path("a.svg").read_text(encoding="utf-8")


def test_checking_against_a_problem(measure):
    assert measure("--problem linear32-psll", x=half_wave(32)).status == 0
    ran = measure("--problem linear32-null --json", x=half_wave(32))
    missed = [row for row in ran.json["requirements"] if not row["met"]]
    u = np.sin(np.radians(9))
    assert (ran.status, ran.json["feasible"], len(missed)) == (1, False, 1)
    assert missed[0]["margin"] == approx(-60 - 20 * np.log10(np.sinc(16 * u) / np.sinc(u / 2)))
    assert "MISSES" in measure("--problem linear32-psll", x=half_wave(30)).out


def test_a_sampled_mask_that_is_broken_between_its_steps(measure):
    keys = "elements = 8\nmask_step = 30\nmask = [{ start = 30, stop = 90, upper = -17 }]"
    Path("a.toml").write_text(f'problem = "complex-weights"\n{keys}')
    ran = measure("--problem a.toml", x=half_wave(8))
    assert ran.status == 0
    assert "strays by 0.57 dB" in ran.err  # the second sidelobe is at -16.43 dB


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--scan 100", "--scan must be at most 90"),
        ("--at left", "--at takes THETA"),
        ("--main-lobe 0", "above 0"),
        ("--element dipol", "did you mean 'dipole'"),
        ("--plot a.csv", "--plot"),
        ("--problem secant60 --scan 0", "leave those out"),
        ("--problem disc100", "planar"),
    ],
)
def test_bad_options(measure, options, message):
    status, _, err = measure(options, x=half_wave(4))
    assert status == 2
    assert message in err
