import numpy as np
import pytest

from arrayswarm import Design, InputError
from arrayswarm.antenna.size import MAX_ELEMENTS
from arrayswarm.files.designs import write_design
from arrayswarm.files.tables.table import MAX_LINES, MAX_TABLE_BYTES
from arrayswarm.files.units import Scale

CLEAN = "x,amplitude,phase_deg\n-0.75,0.5,-90\n0.25,1,0\n1.5,0.25,180\n"
ROWS = CLEAN.partition("\n")[2]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
MINUS = "\N{MINUS SIGN}"

AS_SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "utf-16 big-endian": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "western code page": f"Größe\nx,amplitude,Phase (°)\n{ROWS}".encode("cp1252"),
    "cyrillic code page": f"Решётка\nx,amplitude,Phase [°]\n{ROWS}".encode("cp1251"),
    "japanese code page": f"配列\nx,amplitude,Phase [°]\n{ROWS}".encode("cp932"),
    "chinese code page": f"阵列\nx [λ],amplitude,Phase [°]\n{ROWS}".encode("gbk"),
    "greek code page": f"x (λ),amplitude,Phase [°]\n{ROWS}".encode("cp1253"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "quoted decimal commas": 'x,amp,phase\n"-0,75","0,5",-90\n"0,25",1,0\n"1,5","0,25",180',
    "excel's hint": f"sep=;\n{GERMAN}",
    "spaces": CLEAN.replace(",", "   "),
    "numpy": f"# {CLEAN}".replace(",", " "),
    "numpy with commas": f"# {CLEAN}",
    "capitals": CLEAN.upper(),
    "unicode minus": CLEAN.replace("-", MINUS),
    "title": f"x, amplitude and phase of array 7\nSaved 2024-01-02; draft\n\n{CLEAN}",
    "empty rows": CLEAN.replace("\n", ",,\n\n,,,,\n"),
    "comments": CLEAN.replace("\n", "\n# checked\n"),
    "units": f"X [wavelengths], Amplitude (linear), Phase / degrees\n{ROWS}",
    "units row": f"x,amplitude,phase\nλ,-,deg\n{ROWS}",
    "units in cells": "x,amplitude,phase_deg\n-0.75,0.5,-90°\n0.25,1,0 deg\n1.5,0.25,180°",
    "labels": ',Element,phase,x,amp\n0,"A, left",-90,-.75,5e-1\n1,#2,0,.25,1\n2,C,180,1.5,.25',
    "radians": f"x,amp,phase_rad\n-0.75,0.5,{-np.pi / 2}\n0.25,1,0\n1.5,0.25,{np.pi}",
    "decibels": "x,amplitude_dB,phase\n-0.75,-6.0206,-90\n0.25,0,0\n1.5,-12.0412,180",
    "complex": "x,real,imag\n-0.75,0,-0.5\n0.25,1,0\n1.5,-0.25,0",
    "markdown": "|x|amp|phase|\n|--|--|--|\n|-0.75|0.5|-90|\n|0.25|1|0|\n|1.5|0.25|180|",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", AS_SAVED)
def test_tables_as_people_save_them(saved, form):
    design = Design.load(saved(AS_SAVED[form]))
    assert design.x.tolist() == [-0.75, 0.25, 1.5]
    assert design.weights == pytest.approx([-0.5j, 1, -0.25], abs=1e-6)


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("x\n0\n0.5", [0, 0.5]),
        ("x\n0\n0,5", [0, 0.5]),
        ("x;y\n0;0\n1,250;0", [0, 1.25]),
        ("x\ty\n0,5\t0\n1,250\t0", [0.5, 1.25]),
        ('x,y\n0.5,0\n"1,250.5",0', [0.5, 1250.5]),
        ("x;y\n0,5;0\n1.250,5;0", [0.5, 1250.5]),
    ],
)
def test_decimal_marks_are_told_from_the_whole_table(saved, text, x):
    assert Design.load(saved(text)).x.tolist() == x


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("where\n0\n0.5", "no header with a column named 'x'"),
        ("x,y\n", "no rows below the header on line 1"),
        ("x,y\n0,0\n0,5,1,5", "line 3 has 4 values under 2 headings; do commas mark decimals"),
        ("x,y\n0,0\n1", "line 3: .* column 'y', found nothing"),
        ("x,y\nabout 1,0\n1,0", "line 2: .* found 'about 1'"),
        ("x,y\n0,0\n#N/A,0", "line 3: .* found '#N/A'"),
        ("x,y\n0,nan", "line 2: expected a finite number"),
        ("x\ty\n0\t0\n1,250\t0", "line 3: .*'1,250' could mark decimals or thousands"),
        ("x;y\n750;0\n1.250;0", "line 3: .*'1.250' could mark decimals or thousands"),
        ("x;y\n0,5;0\n1.5;0", "both points .* and commas"),
        ("x,X\n0,1", "same quantity"),
        ("x,amplitdue\n0,1", "did you mean 'amplitude'"),
        ("x,amplitude\n0,0\n1,-3", "amplitude_db"),
        ("x,amplitude\n0,0\n1,0", "all weights are zero"),
        ("x,phase [grad]\n0,0", "unknown unit 'grad'"),
        ("x,real\n0,1", "both real and imag"),
        ("x,z\n0,0\n1,1", "x-y plane"),
        ("x_mm\n0\n15", "need a frequency"),
        ("x_mm\n0\n1 dB", "found '1 dB'"),
        ("x_mm,y\n0,0\n15,15", "only one has a unit"),
        ("name,x\nA,1\nB,2\nTotal,3", "line 4 is a summary"),
        ('x,note\n0,"left\n1,right\n2,far', "line 2 .* quote is not closed"),
        ("x\n0\n1e9", "limit"),
        (b"PK\x03\x04", "save it as CSV"),
    ],
)
def test_errors_name_the_file_and_the_cause(saved, content, message):
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        Design.load(saved(content))


@pytest.mark.parametrize(
    ("text", "message"),
    [("x,Betrag\n0,1", "'Betrag' is not used"), ("x,phase\n0,0\n1,1.57", "phase_rad")],
)
def test_doubts_are_warned_of(saved, text, message):
    with pytest.warns(UserWarning, match=message):
        Design.load(saved(text))


def test_physical_lengths(saved):
    design = Design.load(saved("x (mm),y_m\n0,0\n29.9792458,0.0149896229"), frequency="10 GHz")
    assert [*design.x, *design.y] == pytest.approx([0, 1, 0, 0.5])


@pytest.mark.parametrize("scale", [Scale(), Scale("mm", 9.4e9), Scale("m", 1e8)])
def test_a_saved_design_is_read_back(tmp_path, scale):
    x, y, real, imag = np.random.default_rng(0).normal(size=(4, 9))
    write_design(Design(x, y, real + 1j * imag), tmp_path / "design.csv", scale)
    again = Design.load(tmp_path / "design.csv")
    for read, written in ((again.x, x), (again.y, y), (again.weights, real + 1j * imag)):
        assert read == pytest.approx(written, rel=1e-14)


def test_limits_on_size(saved):
    assert len(Design.load(saved("x\n" + "1\n" * MAX_ELEMENTS)).x) == MAX_ELEMENTS
    with pytest.raises(InputError, match=f"limit of {MAX_ELEMENTS:,} rows"):
        Design.load(saved("x\n" + "1\n" * (MAX_ELEMENTS + 1)))
    with pytest.raises(InputError, match=f"limit of {MAX_LINES:,} lines"):
        Design.load(saved("x\n" + "\n" * MAX_LINES))
    with (path := saved("x\n")).open("r+b") as file:
        file.truncate(MAX_TABLE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100 MB"):
        Design.load(path)
