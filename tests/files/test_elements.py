import numpy as np
import pytest

from arrayswarm import InputError, read_element

UNEVEN = [-90, -70, -41, -20, -7.5, 0, 5, 20, 33, 60, 90]
CST = "Theta [deg.]  Phi   [deg.]  {}   Abs(Theta)[dBi   ]  Phase(Phi  )[deg.]\n" + "-" * 80


def power(theta, phi=0):
    """Lopsided in both u and v, so that a wrong sign or plane shows."""
    theta, phi = np.radians(theta), np.radians(phi)
    return 2 + np.cos(theta) + np.sin(theta) * (0.6 * np.cos(phi) + 0.3 * np.sin(phi))


def db(theta, phi=0):
    return 10 * np.log10(power(theta, phi))


def table(header, row, thetas, phis=(0,), mark=","):
    rows = [mark.join(map(str, row(theta, phi))) for phi in phis for theta in thetas]
    return "\n".join([header, *rows])


def assert_pattern(element, theta, phi):
    uv = np.sin(np.radians(theta)) * np.exp(1j * np.radians(phi))
    assert element.power(uv.real, uv.imag) / element.power(0.0) == pytest.approx(
        power(theta, phi) / 3
    )


def parts(theta, phi):
    field = np.sqrt(power(theta, phi))
    return phi, theta, -0.1 * field, 0.7 * field, 500 * field, -500 * field


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("theta,gain_db", lambda t, _: (t, db(t))),
        ("Angle (°),Gain (dBi)", lambda t, _: (t, db(t))),
        ("theta_deg,dB", lambda t, _: (t, db(t))),
        ("theta,power", lambda t, _: (t, power(t))),
        ("field,theta_rad", lambda t, _: (power(t) ** 0.5, np.radians(t))),
        ("theta,gain_db", lambda t, _: (t % 360, db(t))),
        ("theta,phi,gain_db", lambda t, _: (abs(t), 180 * (t < 0), db(t))),
    ],
)
def test_a_cut_with_uneven_steps(saved, header, row):
    element = read_element(saved(table(header, row, UNEVEN[::-1])))
    assert element.single_cut
    assert_pattern(element, np.array(UNEVEN), 0)


SIGNED, HALF = range(-180, 181, 15), range(0, 180, 30)
UPPER, ROUND = range(0, 181, 15), range(0, 361, 30)
GRIDS = {
    "hfss": table(
        '"Phi [deg]","Theta [deg]","dB(GainTotal) []"', lambda t, p: (p, t, db(t, p)), SIGNED, HALF
    ),
    "hfss linear": table(
        '"THETA [DEG]","realizedgaintotal []","PHI [DEG]"',
        lambda t, p: (t, power(t, p), p),
        UPPER,
        range(-180, 181, 30),
    ),
    "hfss fields": table(
        '"Phi [deg]","Theta [deg]","re(rETheta) [V]","im(rETheta) [V]",'
        '"re(rEPhi) [mV]","im(rEPhi) [mV]"',
        parts,
        SIGNED,
        ROUND,
    ),
    "hfss traces": table(
        '"Theta [deg]",'
        + ",".join(f"\"dB(GainTotal) [] - Freq='9GHz' Phi='{p}deg'\"" for p in HALF),
        lambda t, _: (t, *db(t, np.array(HALF))),
        SIGNED,
    ),
    "cst": table(
        CST.format("Abs(Dir.)[dBi   ]"), lambda t, p: (t, p, db(t, p), -3, 10), UPPER, ROUND, "    "
    ),
    "cst linear": table(
        CST.format("Abs(Gain)[      ]"), lambda t, p: (t, p, power(t, p), 1, 10), UPPER, ROUND, "  "
    ),
    "cst field": table(
        CST.format("Abs(E   )[V/m   ]"),
        lambda t, p: (t, p, power(t, p) ** 0.5, 1, 10),
        SIGNED,
        HALF,
        " ",
    ),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", GRIDS)
def test_field_solvers_exports(saved, form):
    element = read_element(saved(GRIDS[form]))
    assert not element.single_cut
    assert_pattern(element, *np.meshgrid([15, 45, 75], [0, 60, 150, 180, 270, 330]))


def test_each_plane_may_have_its_own_steps(saved):
    text = table("theta,phi,power", lambda t, p: (t, p, power(t, p)), UNEVEN, (0, 60, 120))
    assert_pattern(read_element(saved(text)), *np.meshgrid(UNEVEN[1:-1], [0, 60, 120]))


def test_several_frequencies_need_a_choice(saved):
    def row(theta, ghz):
        return ghz, theta, db(theta) if ghz == 9.4 else 0

    path = saved(table('"Freq [GHz]","Theta [deg]","dB(GainTotal) []"', row, UNEVEN, (9, 9.4)))
    assert_pattern(read_element(path, frequency="9400 MHz"), np.array(UNEVEN), 0)
    with pytest.raises(InputError, match=r"several frequencies \(9, 9.4 GHz\)"):
        read_element(path)
    with pytest.raises(InputError, match=r"not at 9\.2 GHz"):
        read_element(path, frequency=9.2e9)


def test_half_a_sphere_gives_only_its_cut(saved):
    text = table("theta,phi,power", lambda t, p: (t, p, power(t, p)), UPPER, range(0, 181, 30))
    with pytest.warns(UserWarning, match="only the cut along x"):
        assert read_element(saved(text)).single_cut


@pytest.mark.parametrize(
    ("header", "thetas", "phis", "message"),
    [
        ("theta,phi,gain_db", range(-60, 61, 10), [0], "from -60 to 60 .* never extrapolated"),
        ("theta,phi,gain_db", UPPER, [0], "from 0 to 180 .* never extrapolated"),
        ("theta,phi,gain_db", range(0, 81, 10), ROUND, "to 80 degrees"),
        ("theta,phi,gain_db", UPPER, [0, 45, 90], "phi"),
        ("theta,phi,gain_db", SIGNED, [90], "phi"),
        ("theta,phi,gain_db", [-90, -80, 80, 90], [0], "no value between theta -80 and 80"),
        ("theta,width,gain_db", UNEVEN, [0, 90], "another variable was swept"),
        ("theta,phi,gain", UNEVEN, [0], "negative values"),
        ("theta,phi,level", UNEVEN, [0], "could be dB, power or field"),
        ("theta,phi,re(rETheta) [V]", UNEVEN, [0], "all its theta and phi parts"),
    ],
)
def test_unusable_patterns(saved, header, thetas, phis, message):
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        read_element(saved(table(header, lambda t, p: (t, p, db(t, p) - 4), thetas, phis)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("theta,field [dBuV/m]", lambda t: db(t) + 100),
        ("theta,Field (dB\N{MICRO SIGN}V/m)", lambda t: db(t) + 100),
        ("theta,field_dbmv/m", lambda t: db(t) + 40),
        ("theta,Abs(P)[dB(W/m^2)]", lambda t: db(t) + 9),
        ("# unit: dBm\ntheta,power", lambda t: db(t) + 9),
        ("# field unit = dBV\ntheta,field", lambda t: db(t) + 9),
        ("theta,magnitude [mW]", power),
        ("theta,power (a.u.)", power),
        ("theta,gain [%]", power),
        ("Unit: B12\ntheta,power", power),
        ("Units: SI\ntheta,power", power),
        ("theta,level [uV/m]", lambda t: power(t) ** 0.5),
        ("# theta gain_db", db),
    ],
)
def test_the_unit_says_what_the_pattern_is(saved, header, value):
    element = read_element(saved(table(header, lambda t, _: (t, value(t)), UNEVEN)))
    assert_pattern(element, np.array(UNEVEN), 0)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("theta,field [furlongs]", "unknown unit 'furlongs'"),
        ("theta,gain (dBsm)", "unknown unit 'dbsm'"),
        ("theta [grad],gain_db", "unknown unit 'grad'"),
        ("# units: furlongs\ntheta,power", "line 1 gives the unknown unit 'furlongs'"),
        ("theta,power [V/m]", "named as a power"),
        ("theta,dB(GainLHCP) []", "both circular hands"),
        ("theta,\"dB(GainTotal) [] - Phi='90deg'\"", "one cut must be at phi 0"),
    ],
)
def test_headings_that_leave_a_doubt(saved, header, message):
    with pytest.raises(InputError, match=message):
        read_element(saved(table(header, lambda t, _: (t, power(t)), UNEVEN)))


@pytest.mark.parametrize(("peak", "where"), [(90, "at the horizon"), (180, "behind the array")])
def test_a_peak_far_from_broadside_is_warned_of(saved, peak, where):
    def row(angle, _):
        return angle, 10 * np.cos(np.radians(angle - peak))

    with pytest.warns(UserWarning, match=f"peaks {where}"):
        read_element(saved(table("angle,gain_db", row, range(0, 360, 10))))
