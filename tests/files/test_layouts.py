"""Designs whose unit, frequency or columns are not in a plain header."""

import random
import warnings

import numpy as np
import pytest

from arrayswarm import Design, InputError, load_problem
from arrayswarm.files.designs.cst import array_table

pytestmark = pytest.mark.filterwarnings("error")

THREE_METRES = "99.93081933333333 MHz"
HEADING = "# Element\tX \tY \tZ \tMagnitude\tPhase\tPhi\tTheta\tGamma\n"
INDEX = "Source Name  File Name  X  Y  Z\nA[1,1]p:1 part_1 0.0 0.0 0.0\nA[1,2] p:1 part_2 1.5 3 0\n"


def cst(unit="meters", frequency=THREE_METRES, step=1.5, turn=0):
    rows = [f"1,{n}\t{n * step}\t0\t0\t{n + 1}\t{-2 * n}\t0\t{turn}\t0\n" for n in range(3)]
    notes = f"# On 11,11,2020\t\t\n# unit: {unit}\t\t\n# design frequency: {frequency}\t\t\n"
    return notes + HEADING + "".join(rows)


@pytest.mark.parametrize(
    "content",
    [
        cst(),
        cst("mm", "99930819.33333333 Hz", 1500),
        cst("Inches", "0.09993081933333333 GHz", 1.5 / 0.0254),
        cst("wavelengths", step=0.5),
        cst().replace("\n", "\r\n").replace("\t", " "),
    ],
)
def test_csts_array_table(saved, content):
    design = Design.load(saved(content))
    assert design.x == pytest.approx([0, 0.5, 1])
    assert design.weights == pytest.approx([1, 2, 3] * np.exp(-1j * np.radians([0, 2, 4])))


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        ("x,y\n0,0\n1.5,3", "m"),
        ("x_cm,y\n0,0\n150,300", "centimetres"),
        ("x_cm,y_m\n0,0\n150,3", None),
        ("x,y,z\n0,0,0\n1500,3000,1e-13", "mm"),
        ("Units: mm, degrees\nx,y\n0,0\n1500,3000", None),
        ("% length unit = m\nx;y\n0;0\n1,5;3", None),
        ("# x_m y_m\n0,0\n1.5,3", None),
        ("# x_m y_m\n0, 0\n1.5, 3", None),
        ("# x_m,y_m\n0 0\n1.5 3", None),
        (INDEX, None),
    ],
)
def test_wherever_the_unit_is_given(saved, content, unit):
    design = Design.load(saved(content), frequency=THREE_METRES, length_unit=unit)
    assert [*design.x, *design.y] == pytest.approx([0, 0.5, 0, 1])


@pytest.mark.parametrize(
    ("content", "columns", "y"),
    [
        ("0\n1.5\n3", "x", 0),
        ("0,1.5,3", "x", 0),
        ("   0   1,5   3\n", "x", 0),
        ("#station\n0,3\n1.5,3\n3,3", "x, y", 1),
        ("0;3\n1,5;3\n3;3", "x, y", 1),
        ("0\t3\t0\n1.5\t3\t0\n3\t3\t0", "x, y, z", 1),
    ],
)
def test_no_header(saved, content, columns, y):
    with pytest.warns(UserWarning, match=f"read as {columns} of 3 equal elements, in m$"):
        design = Design.load(saved(content), frequency=THREE_METRES, length_unit="m")
    assert [*design.x, *design.y] == pytest.approx([0, 0.5, 1, y, y, y])


@pytest.mark.parametrize(
    ("content", "keywords", "message"),
    [
        ("x\n0\n0.5", {"frequency": "10 GHz"}, "10 GHz is not used"),
        ("x,freq_mhz\n0,30\n5,30", {}, "30 MHz is not used"),
        (cst(), {"frequency": 2e8}, "own frequency, 99.9308 MHz, is not used"),
        (cst(turn=30), {}, "turn its elements"),
        ("x\n0\n0.015\n0.03", {}, "far smaller than a wavelength; if they are in metres"),
        ("x_mm\n0\n15", {"frequency": "10 MHz"}, "far smaller than a wavelength; check"),
        ("Measured in mm\nx\n0\n15", {}, "line 1 speaks of mm"),
        ("0\n0.5", {}, "no header.* in wavelengths"),
        ("x,w\n0,1\n0.5,1", {}, "'w' is not used"),
    ],
)
def test_nothing_is_assumed_in_silence(saved, content, keywords, message):
    with pytest.warns(UserWarning, match=message):
        Design.load(saved(content), **keywords)


@pytest.mark.parametrize(
    ("content", "keywords", "message"),
    [
        (cst("furlongs"), {}, "line 2 gives the unknown unit 'furlongs'"),
        (cst(frequency="10 furlongs"), {}, "line 3: .*unknown unit"),
        (cst(frequency="10"), {}, "line 3: .*needs its unit"),
        (cst(), {"length_unit": "mm"}, "gives x in m, but the length unit given is mm"),
        (cst()[:-4], {}, "line 7: .*found nothing"),
        ("x\n0\n1", {"length_unit": "m"}, "need a frequency"),
        ("x\n0\n1", {"length_unit": "furlongs"}, "unknown unit of length"),
        ("x [yd]\n0\n1", {}, "unknown unit of length 'yd'"),
        ("x,y_yd\n0,0\n1,1", {}, "unknown unit 'yd'"),
        ("# x_yd\n0\n1", {}, "no header"),
        ("x_mm,y_mm\ncm,mm\n0,0\n1,1", {}, "second unit"),
        ("x,real [dB],imag\n0,1,1", {}, "unknown unit 'db'"),
        ("x,z_mm\n0,0\n1,1", {}, "need a frequency"),
        ("# unit: 0.1 mm\nx\n0\n1", {}, "unknown unit '0.1 mm'"),
        ("#DIV/0!,0\n0.5,0\n1,0", {}, "no header"),
        ("0,5\n1,5", {}, "commas could mark decimals"),
        ("0 1 0\n1 1 90\n2 1 180", {}, "what its 3 columns are"),
        ("0.5 1\n1.5\n", {}, "line 2 has 1 values"),
        ("0 90 2\n0 0 1\n1 0 0 0\n1 0 0 0\n", {}, "HFSS far field; it is an element's pattern"),
        (INDEX[:-6], {}, "line 3: expected a port"),
    ],
)
def test_refusals(saved, content, keywords, message):
    with pytest.raises(InputError, match=message):
        Design.load(saved(content), **keywords)


def test_a_low_frequency_with_its_unit(saved):
    half_wave = 299_792_458 / 80_000
    given = Design.load(saved(f"x_m\n0\n{half_wave}"), frequency="40kHz")
    listed = Design.load(saved(f"x_m,frequency_hz\n0,40000\n{half_wave},40000"))
    assert given.x == pytest.approx([0, 0.5]) and listed.x == pytest.approx([0, 0.5])
    saved("theta,power\n-90,1\n-45,2\n0,3\n45,2\n90,1")
    keys = 'problem = "position-only"\nelements = 4\nfrequency = "40 kHz"\nelement = "table.csv"'
    assert load_problem(saved(keys, "low.toml")).element.single_cut


def test_an_exported_table_reads_back(saved):
    rng = np.random.default_rng(0)
    for frequency in 10 ** rng.uniform(3, 12, 20):
        x, y, real, imag = rng.normal(size=(4, 7))
        again = Design.load(saved(array_table(Design(x, y, real + 1j * imag), frequency)))
        for read, written in ((again.x, x), (again.y, y), (again.weights, real + 1j * imag)):
            assert read == pytest.approx(written, rel=1e-14)


@pytest.mark.parametrize("sample", [cst(), INDEX, "# unit: m\n0,0\n1.5,3\n", "0 1.5 3"])
@pytest.mark.slow
def test_a_scrambled_layout_is_read_or_refused(saved, sample):
    rng, outcomes = random.Random(1), set()
    pieces = [*' \n\t,;:"#-.e0', "", "nan", "1e308", "1e-320", "x", "mm", "unit: "]
    for _ in range(400):
        content = sample
        for _ in range(rng.randint(1, 3)):
            at = rng.randint(0, len(content))
            content = content[:at] + rng.choice(pieces) + content[at + rng.choice([0, 1, 9, 999]) :]
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            try:
                outcomes.add(type(Design.load(saved(content), frequency=rng.choice([None, 1e8]))))
            except InputError:
                outcomes.add(InputError)
    assert outcomes == {Design, InputError}
