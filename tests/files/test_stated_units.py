"""A unit that a file states, wherever it does, is used or refused."""

import numpy as np
import pytest
from pytest import approx

from arrayswarm import Design, InputError, Region, load_problem, read_element, read_mask

pytestmark = pytest.mark.filterwarnings("error")

ROWS = "20,-1\n48,-10\n"
AT_ONE_METRE = {"frequency": 299_792_458}


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("theta,upper (dBi)\n" + ROWS, {}),
        ("theta,upper_dBic\n" + ROWS, {"unit": "dBi"}),
        ("theta,Upper limit [dB(i)]\n" + ROWS, {}),
        ("theta,upper\ndeg,dBi\n" + ROWS, {}),
        ("theta,upper_db\n(deg),(dBi)\n" + ROWS, {}),
        ("# units: deg, dBi\ntheta,upper\n" + ROWS, {}),
        ("# upper unit: dBi\ntheta,upper\n" + ROWS, {}),
        ("All limits are in dBi.\ntheta,upper\n" + ROWS, {}),
        ("theta,upper\n# deg, dBi\n" + ROWS, {}),
        ("theta,upper\n" + ROWS + "# All levels are in dBi", {}),
        ("# In dB relative to isotropic\ntheta,upper\n" + ROWS, {}),
        ("# ITU-R S.580-6 dBi\ntheta,upper\n" + ROWS, {}),
        ("Azimuth (deg),co-pol (dBi)\n" + ROWS, {}),
        ("Envelope (dBi)\ntheta,upper\n" + ROWS, {}),
        ("theta,upper\n20°,-1 dBi\n48°,\u221210dBi", {}),
        ("theta;upper\n20;-3,15 dBd\n48;-10,0 dBi", {}),
        ("theta,upper (dBd)\n20,-3.15\n48,-12.15", {}),
        ("theta,upper,unit\n20,-1,dBi\n48,-10,dBi", {}),
        ("start,stop,upper,upper_stop,unit\n20,48,-1,-10,dBi", {}),
        ("theta,upper\n" + ROWS, {"unit": "dBi"}),
    ],
)
def test_a_mask_in_dbi(saved, text, keywords):
    (region,) = read_mask(saved(text), **keywords).regions
    assert (region.start, region.stop, region.unit) == (20, 48, "dBi")
    assert region.upper == approx((-1, -10))


@pytest.mark.parametrize(
    "head",
    [
        *(f"theta,upper ({unit})" for unit in ("dB", "dBc", "dBr", "dB rel. to peak")),
        "# Peak gain: 25 dBi\n# Gain (dBi): 25\ntheta,upper",
        "Units: dB, relative to the peak\ntheta,upper",
        "# lower unit: dBi\ntheta,upper",
    ],
)
def test_a_mask_below_the_peak(saved, head):
    assert read_mask(saved(f"{head}\n{ROWS}")).regions == (Region(20, 48, (-1, -10)),)


def test_upper_and_lower_in_different_units(saved):
    mask = read_mask(saved("start,stop,upper (dB),lower (dBi)\n-5,5,0,20\n20,90,-25,-"))
    expected = Region(-5, 5, 0), Region(-5, 5, lower=20, unit="dBi"), Region(20, 90, -25)
    assert mask.regions == expected


def test_a_line_against_log_theta(saved):
    expected = Region(0, 1, (32, 32), unit="dBi"), Region(1, 10, (32, 7), unit="dBi", log=True)
    regions = "start,stop,upper,upper_stop,unit,log\n0,1,32,32,dBi,\n1,10,32,7,dBi,TRUE"
    assert read_mask(saved(regions)).regions == expected
    saved("theta,upper\n0,32\n1,32\n10,7")
    keys = 'problem = "complex-weights"\nelements = 8\n'
    problem = saved(keys + 'mask = { table = "table.csv", unit = "dBi", log = true }', "p.toml")
    assert load_problem(problem).mask.regions == expected


@pytest.mark.parametrize("nothing", ["", "-", "--", "\u2013", "\u2014", "n/a", "NaN", "none"])
def test_cells_that_mean_no_limit(saved, nothing):
    text = f"from,to,max,min\n-5,5,inf,-1\n20,90,-25,{nothing}\n30,40,-40,-inf"
    expected = Region(-5, 5, lower=-1), Region(20, 90, -25), Region(30, 40, -40)
    assert read_mask(saved(text)).regions == expected


@pytest.mark.parametrize(
    ("text", "keywords", "message"),
    [
        *(
            (text.format(unit), {}, "unknown unit")
            for unit in ("dBm", "dBW", "dBuV/m", "dBW/40kHz", "dB(W/m^2)", "dBFS")
            for text in (
                "theta,upper ({})\n" + ROWS,
                "theta,lower,upper_{}\n20,-9,-1\n48,-20,-10",
                "theta,upper\ndeg,{}\n" + ROWS,
                "# levels in {}\ntheta,upper\n" + ROWS,
                "theta,upper\n20,-1 {0}\n48,-10 {0}",
                "start,stop,upper,unit\n20,48,-1,{}",
            )
        ),
        ("# units: W\ntheta,upper\n" + ROWS, {}, "unknown unit"),
        ("# unit: linear\ntheta,upper\n20,0.1\n48,0.01", {}, "unknown unit"),
        ("theta,upper\n20,10%\n48,1%", {}, "unknown unit"),
        ("theta,upper\n" + ROWS, {"unit": "dBm"}, "unknown unit"),
        ("theta,upper (dB)\n" + ROWS, {"unit": "dBi"}, "disagree"),
        ("# unit: dBi\ntheta,upper\n" + ROWS, {"unit": "dB"}, "disagree"),
        ("# unit: dBi\ntheta,upper (dB)\n" + ROWS, {}, "line 1 says dBi, but"),
        ("theta,upper (dBc)\n20,-1 dBi\n48,-10 dBi", {}, "disagree"),
        ("theta,upper\n20,-1 dBi\n48,-10", {}, "line 3: .*needs a unit"),
        ("theta,upper\n20,-1 dBi\n48,-10 dB", {}, "no line joins them"),
        ("start,stop,upper,log\n20,48,-1,no", {"log": True}, "but the keyword is True"),
        ("start,stop,upper,log\n20,48,-1,perhaps", {}, "true or false"),
    ],
)
def test_masks_that_are_refused(saved, text, keywords, message):
    with pytest.raises(InputError, match=message):
        read_mask(saved(text), **keywords)


@pytest.mark.parametrize(
    "text",
    [
        "x,amplitude (W)\n0,4\n0.5,1",
        "x,power_mw\n0,4\n0.5,1",
        "x,power\n0,100%\n0.5,25%",
        "x,power (dBm)\n0,30\n0.5,23.9794",
        "x,amplitude_dbm\n0,30\n0.5,23.9794",
        "x,amplitude\n0,100%\n0.5,50 %",
        "x,amplitude\n0,1 V\n0.5,500 mV",
        "x,amplitude\n0,1 W\n0.5,250 mW",
        "x,amplitude\n0,0\n0.5,-6.0206 dB",
        "# amplitudes are in dB\nx,amp\n0,7\n0.5,0.9794",
        "# units: wavelengths, dBm\nx,weight\n0,7\n0.5,0.9794",
    ],
)
def test_amplitudes_and_powers(saved, text):
    first, second = Design.load(saved(text)).weights
    assert second / first == approx(0.5)


@pytest.mark.parametrize(
    "text",
    [
        "x,phase_turns\n0,0\n0.5,0.25",
        "x,Phase (cycles)\n0,0\n0.5,0.25",
        "x,phase_rad\n0,0\n0.5,90°",
        "x,phase\n0,0\n0.5,1.5707963 rad",
        "# x phase\n# wl rad\n0 0\n0.5 1.5707963",
        "x,phase\n# -, rad\n0,0\n0.5,1.5707963",
        "Phases in radians\nx,phase\n0,0\n0.5,1.5707963",
        "# units: wl, rad\nx,phase\n0,0\n0.5,1.5707963",
    ],
)
def test_phases(saved, text):
    assert Design.load(saved(text)).weights == approx([1, 1j])


@pytest.mark.parametrize(
    "text",
    [
        "x_ft\n0\n2",
        "x (feet)\n0\n2",
        "x\n0\n609.6 mm",
        "x;y\n0 mm;0\n60,96 cm;0",
        "x_mm\n0\n2 ft",
        "# x and y in inches\nx,y\n0,0\n24,0",
        "Positions in mm\nx\n0\n609.6",
    ],
)
def test_positions(saved, text):
    assert Design.load(saved(text), **AT_ONE_METRE).x == approx([0, 0.6096])


@pytest.mark.parametrize("text", ["0 mm\n609.6 mm", "0mm,0mm\n2ft,0mm", "# positions in ft\n0\n2"])
def test_positions_without_a_header(saved, text):
    with pytest.warns(UserWarning, match="no header.* in (mm|ft)$"):
        assert Design.load(saved(text), **AT_ONE_METRE).x == approx([0, 0.6096])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,amplitude\n0,1\n0.5,50%", "line 2: expected a unit"),
        ("x,amplitude\n0,30 dBm\n0.5,0 dBW", "line 3"),
        ("x,amplitude\n0,1 W\n0.5,1 V", "line 3"),
        ("# phase unit: rad\nx,phase_deg\n0,0\n0.5,9", "line 1 gives .* a second unit"),
        ("x,amplitude,unit\n0,0,dB\n0.5,3,dB", "whose unit"),
        ("x,power_w\n0,1\n0.5,-1", "negative"),
        ("x,phase\n0,0 ns\n0.5,1 ns", "line 2"),
        ('x\n0 mm\n"1,250 mm"', "decimals or thousands"),
    ],
)
def test_designs_that_are_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        Design.load(saved(text))


def test_a_note_that_the_heading_overrules_is_named(saved):
    with pytest.warns(UserWarning, match="a note gives the unit mm, which is not used"):
        assert Design.load(saved("# unit: mm\nx_m\n0\n2"), **AT_ONE_METRE).x == approx([0, 2])


def cut(head, row):
    angles = np.arange(-90, 91, 30)
    return "\n".join([head, *(row(angle, -abs(angle) / 10) for angle in angles)])


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Azimuth (deg),co-pol (dB)", "{},{}".format),
        ("Elevation [°],Co-polar (dBi)", "{},{}".format),
        ("Az,El,Amp (dB)", "{},0,{}".format),
        ("theta,azimuth,gain_db", "{},0,{}".format),
        (
            "angle,Co-pol (dB),X-pol (dB)",
            lambda at, db: f"{at},{db - 3 - at / 99},{remainder(at, db)}",
        ),
        ("angle,gain", "{}°,{} dBi".format),
        ("Gain in dBi\nangle,gain", "{},{}".format),
        ("# units: rad, dBi\ntheta,gain", lambda at, db: f"{np.radians(at)},{db}"),
    ],
)
def test_element_patterns(saved, head, row):
    power = read_element(saved(cut(head, row))).power(np.array([-0.5, 0, 0.5]), np.zeros(3))
    assert power / power[1] == approx(10 ** np.array([-0.3, 0, -0.3]))


def remainder(angle, level):
    """The level of the power that the co-polar column above leaves over."""
    return level + 10 * np.log10(1 - 10 ** ((-3 - angle / 99) / 10))


@pytest.mark.parametrize(
    ("head", "row", "message"),
    [
        ("angle,co-pol (dBm),cross-pol (dBW)", "{0},{1},{1}", "give all one unit"),
        ("az,el,gain_db", "{0},10,{1}", "only one cut through 0"),
    ],
)
def test_element_patterns_that_are_refused(saved, head, row, message):
    with pytest.raises(InputError, match=message):
        read_element(saved(cut(head, row.format)))
