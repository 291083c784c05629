"""Far fields as the field solvers write them, against the formula that they were made from."""

import random
import warnings

import numpy as np
import pytest
from files.solver_files import EVERY_FORMAT, NATIVE, WITH_FIELDS, Sweep, fields, power, text

from arrayswarm import Element, InputError, read_element
from arrayswarm.antenna.normalised_element import normalised
from arrayswarm.describe import describe

pytestmark = pytest.mark.filterwarnings("error")

SWEEPS = {
    "phi from 0": Sweep(),
    "phi from -180": Sweep(phis=range(-180, 181, 45)),
    "negative theta": Sweep(range(-180, 181, 30), range(0, 180, 45)),
    "theta to 360": Sweep(range(0, 361, 30), range(-90, 90, 45)),
}
THETA, PHI = np.meshgrid(np.arange(0.0, 181, 30), np.arange(0.0, 360, 45), indexing="ij")
PRINTED = 1e-3  # NEC has the fewest digits


def assert_pattern(element, ghz=10):
    expected = power(THETA, PHI, ghz)
    assert element.magnitude(THETA, PHI) ** 2 == pytest.approx(expected / expected.max(), PRINTED)


@pytest.mark.parametrize("sweep", SWEEPS)
@pytest.mark.parametrize("form", EVERY_FORMAT)
def test_every_format_gives_the_same_pattern(saved, form, sweep):
    element = read_element(saved(text(EVERY_FORMAT[form](SWEEPS[sweep])), "any.txt"))
    assert_pattern(element)
    kept = element._components
    assert (kept is not None) == (form in WITH_FIELDS)
    if kept:
        assert (kept.theta.tolist(), kept.phi.tolist()) == (THETA[:, 0].tolist(), PHI[0].tolist())
        assert np.array([kept.e_theta, kept.e_phi]) == pytest.approx(
            np.array(fields(THETA, PHI)), abs=PRINTED
        )


@pytest.mark.parametrize("ending", ["\r\n", "\r", " \n\n"])
@pytest.mark.parametrize("form", NATIVE)
def test_frequencies_and_line_endings(saved, form, ending):
    path = saved(text(NATIVE[form](Sweep(ghz=(3, 7.5, 10))), ending).rstrip())
    element = read_element(path, frequency="7500 MHz")
    assert_pattern(element, 7.5)
    assert element._frequency == 7.5e9
    with pytest.raises(InputError, match=r"several frequencies \(3, 7.5, 10 GHz\)"):
        read_element(path)


def test_an_ffd_for_any_frequency(saved):
    lines = NATIVE["ffd"](Sweep())
    path = saved(text(lines[:2] + lines[4:]))
    with pytest.warns(UserWarning, match="the one given is not used"):
        assert_pattern(read_element(path, frequency=3e9))


def test_a_cut_keeps_its_components(saved):
    element = read_element(saved(text(NATIVE["nec"](Sweep(range(-90, 91, 30), range(1))))))
    kept = element._components
    assert element.single_cut and kept.phi.tolist() == [0, 180]
    assert kept.e_phi == pytest.approx(fields(kept.theta[:, None], kept.phi)[1], abs=PRINTED)


def test_components_in_a_trace_for_each_plane(saved):
    titles = [
        f"{part}(rE{name}) [] - Phi='{phi}deg'"
        for phi in PHI[0]
        for name in ("Theta", "Phi")
        for part in ("mag", "ang_rad")
    ]
    both = np.stack(fields(THETA, PHI), axis=-1)
    values = np.stack([abs(both), np.angle(both)], axis=-1).reshape(len(THETA), -1)
    rows = [",".join(map(str, row)) for row in np.column_stack([THETA[:, 0], values])]
    kept = read_element(saved(text([",".join(["Theta [deg]", *titles]), *rows])))._components
    assert np.stack([kept.e_theta, kept.e_phi], axis=-1) == pytest.approx(both)


def test_components_are_no_part_of_the_name_but_tell_elements_apart(saved):
    def table(sign):
        rows = [f"{t},{p},3,{sign * 4},0,0" for p in (0, 90, 180, 270) for t in (0, 45, 90)]
        return text(["theta,phi,re(rETheta),im(rETheta),re(rEPhi),im(rEPhi)", *rows])

    one, again, other = (read_element(saved(table(sign))) for sign in (1, 1, -1))
    plain = Element.from_grid([0, 45, 90], [0, 90, 180, 270], np.ones((3, 4)))
    assert describe(one) == describe(other) == describe(plain)
    assert one == again
    assert [normalised(each).source._components.e_theta[0, 0] for each in (one, other)] == [
        3 + 4j,
        3 - 4j,
    ]


def test_nec_over_a_ground_and_at_a_range(saved):
    lines = text(NATIVE["nec"](Sweep(range(0, 91, 30)))).replace("RP   0  4", "RP   0  7")
    lines = lines.replace(
        " ---- ANGLES", "EXP(-JKR)/R= 5.00000E-01 AT PHASE  90.00 DEGREES\n ANGLES"
    )
    kept = read_element(saved(lines))._components
    assert kept.e_phi * 0.5j == pytest.approx(fields(THETA[:4], PHI[:4])[1], abs=PRINTED)


@pytest.mark.parametrize("form", NATIVE)
@pytest.mark.slow
def test_a_file_cut_anywhere_is_refused_with_its_line(saved, form):
    whole = text(NATIVE[form](Sweep(range(0, 91, 45), range(0, 360, 90), (9, 10)))).rstrip()
    start = whole.index(
        "#Frequency:   1.0" if form == "ffe" else "\n", 400
    )  # FEKO counts no blocks
    stop = whole.rindex("EN") if form == "nec" else len(whole)
    for end in {*range(start + 1, stop, 7), *range(stop - 30, stop)}:
        with pytest.raises(InputError, match=r"line \d+|cut short"):
            read_element(saved(whole[:end]), frequency=9e9)


@pytest.mark.parametrize("form", ["cst field", "hfss abs"])
def test_a_table_that_is_cut_is_refused_or_warned_of(saved, form):
    lines = EVERY_FORMAT[form](Sweep(phis=range(0, 360, 45)))
    with pytest.raises(InputError, match=f"cut short at line {len(lines) - 2}: .* 5 of the 7"):
        read_element(saved(text(lines[:-2])))
    with pytest.warns(UserWarning, match="no value between phi 270 and 360"):
        read_element(saved(text(lines[:-7])))
    with pytest.warns(UserWarning, match=f"line {len(lines)} ends in a shorter number"):
        read_element(saved(text(lines)[:-6]))
    with pytest.warns(UserWarning, match="ends at theta 120"):
        read_element(saved(text(EVERY_FORMAT[form](Sweep(range(0, 121, 30))))))


@pytest.mark.parametrize(
    ("form", "old", "new", "message"),
    [
        ("ffd", "0 180 7", "0 180 6", "line 59 is beyond the rows"),
        ("ffd", "0 180 7", "0 180 8", "cut short at line 67; expected row 64 of 72"),
        ("ffd", "0 180 7", "0 180 7.5", "line 1: .* whole number"),
        ("ffd", "0 180 7", "0 180 1e15", "line 1: .* at most 4,000,000"),
        ("ffd", "7\n0 360 9", "4000000\n0 360 4000000", "cut short at line 67"),
        ("ffd", "Frequencies 1", "Frequencies 2", "cut short at line 67"),
        ("ffd", "e+10", "e+10 furlongs", "line 4: .*unknown unit"),
        ("ffs", "\n9 7", "\n7 9", "line 22 announces 9 values of theta by 7 of phi"),
        ("ffs", "\n9 7", "\n9 0", "line 22: .* at least 1"),
        ("ffs", "Frequencies\n1", "Frequencies\n3999999", "line 22: expected the radiated power"),
        ("ffs", "\nFarfield", "\nMultipoles", "line 6: .*'Multipoles'; export"),
        ("ffs", "3.0 ", "1.1", "line 4: .*version 1.1; export"),
        ("ffe", "Theta Samples: 7", "Theta Samples: 6", "line 8 announces 6 values of theta"),
        ("ffe", "Phi Samples: 9", f"Phi Samples: {10**20}", "line 8: .* at most"),
        ("ffe", "Far field", "Electric near field", "line 1: .*near field'; export"),
        ("ffe", "Spherical", "Cartesian", "line 6: .*cartesian'; export"),
        ("ffe", "Type: Directivity", "Type: RCS", "line 9: .*rcs'; export"),
        ("nec", "RP   0  7", "RP   0  99999999", "line 74 after 63 rows, but its RP card"),
    ],
)
def test_counts_and_keys_that_do_not_fit(saved, form, old, new, message):
    with pytest.raises(InputError, match=message):
        read_element(saved(text(NATIVE[form](Sweep())).replace(old, new)))


def test_turned_axes_are_warned_of(saved):
    with pytest.warns(UserWarning, match="axes are turned"):
        read_element(saved(text(NATIVE["ffs"](Sweep())).replace("\n0 0 1", "\n0 1 0")))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("A horn\n0.0 0.5 2 0.0 3 1 2\n1 0 0 0\n1 0 0 0\n", "GRASP cut file; export a table"),
        ("NAME panel\nGAIN 15 dBd\nHORIZONTAL 360\n0 0.0\n1 0.1\n", "MSI Planet file; export"),
        ("! two ports\n# GHz S MA R 50\n1 0.5 30\n", "Touchstone"),
        ("NUMERICAL ELECTROMAGNETICS CODE\nRUN TIME: 1\n", "needs an RP card"),
        ("CE\nGW 1 11 0 -1 0 0 1 0 0.01\nGE 0\n", "NEC input deck; run NEC"),
        ("Source Name File Name X Y Z\nA:1 a_1 0 0 0\n", "index .* one of the .ffd"),
    ],
)
def test_a_format_that_is_not_read_is_named(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_element(saved(content))


PIECES = [*' \n\r\t,;"#/*-.E0', "", "nan", "1e308", "1e-320", "9" * 30, "-1", "Frequency", "THETA"]


@pytest.mark.parametrize("form", [*NATIVE, "cst field", "hfss magnitude and angle"])
@pytest.mark.slow
def test_a_scrambled_file_is_read_or_refused(saved, form):
    rng, outcomes = random.Random(1), set()
    whole = EVERY_FORMAT[form](Sweep(range(0, 91, 45), range(0, 360, 90)))
    for _ in range(300):
        lines = list(whole)
        for _ in range(rng.randint(1, 2)):
            one, other = rng.randrange(len(lines)), rng.randrange(len(lines))
            at = rng.randint(0, len(lines[one]))
            spoilt = (
                lines[one][:at] + rng.choice(PIECES) + lines[one][at + rng.choice([0, 1, 15]) :]
            )
            lines[one] = rng.choice([spoilt, spoilt, spoilt, "", lines[other]])
        content = text(lines)
        path = saved(content[: rng.choice([None, None, rng.randrange(len(content))])])
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            try:
                outcomes.add(type(read_element(path)).__name__)
            except InputError as error:
                assert str(error).startswith(str(path))
                outcomes.add("refused")
    assert outcomes == {"Tabulated", "refused"}
