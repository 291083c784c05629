"""`measure` on field solvers' files, and `export`, against plain NumPy."""

from pathlib import Path

import numpy as np
import pytest
from files.solver_files import NATIVE, Sweep, power, text

from arrayswarm import Design

approx = pytest.approx

X = np.arange(8) / 2
WAVELENGTH = 299_792_458 / 10e9
STEERED = Design(X, weights=np.exp(-2j * np.pi * X * np.sin(np.radians(20))))


def array_level(theta):
    return 20 * np.log10(abs(np.exp(2j * np.pi * X * np.sin(np.radians(theta))).mean()))


def save(name, header, *columns):
    np.savetxt(name, np.column_stack(columns), delimiter=",", header=header, comments="")


def cards(name):
    lines = Path("a.nec").read_text().splitlines()
    return np.array([line.split()[1:] for line in lines if line.startswith(name)], float)


def test_a_design_goes_to_cst_and_is_measured_there(arrayswarm):
    STEERED.save("a.csv")
    assert arrayswarm("export a.csv --format cst --frequency 10GHz --out a.tsv").err == ""
    assert "# unit: meters\n# design frequency: 10000000000 Hz\n" in Path("a.tsv").read_text()
    rows = np.loadtxt("a.tsv", delimiter="\t")
    assert rows[:, 1] == approx(X * WAVELENGTH)
    assert rows[:, 4] * np.exp(1j * np.radians(rows[:, 5])) == approx(STEERED.weights)
    ran = arrayswarm("measure a.tsv --json")
    assert (ran.json["peak_deg"], ran.json["aperture"]) == approx((20, 3.5), abs=1e-3)
    assert ran.json["psll_db"] == approx(max(map(array_level, np.arange(15, 30, 0.05))), abs=0.005)
    assert ran.err == ""


def test_metres_without_a_unit(arrayswarm):
    save("a.csv", "x", X * WAVELENGTH)
    ran = arrayswarm("measure a.csv --frequency 10GHz --json")
    for doubt in ("10 GHz is not used", "far smaller than a wavelength"):
        assert ran.err.count(doubt) == str(ran.json["warnings"]).count(doubt) == 1
    ran = arrayswarm("measure a.csv --frequency 10GHz --length-unit m --json")
    assert (ran.json["directivity_dbi"], ran.err) == (approx(10 * np.log10(8), abs=0.005), "")


def test_a_frequency_in_kilohertz(arrayswarm):
    save("a.csv", "x_m", X * 299_792_458 / 40e3)
    assert arrayswarm("measure a.csv --frequency 40kHz --json").json["aperture"] == approx(3.5)


@pytest.mark.parametrize("form", NATIVE)
@pytest.mark.parametrize("options", ["a.csv --frequency 10GHz", "metres.csv"])
def test_the_frequency_chooses_the_element(arrayswarm, form, options):
    save("a.csv", "x", X)
    save("metres.csv", "x_m,freq_ghz", X * WAVELENGTH, np.full(8, 10))
    Path("element").write_text(text(NATIVE[form](Sweep(ghz=(2, 10)))))
    ran = arrayswarm(f"measure {options} --element element --scan 0 --at 60 --json")
    expected = array_level(60) + 10 * np.log10(power(60, 0) / power(0, 0))
    assert (ran.json["levels"][0]["level_db"], ran.err) == (approx(expected, abs=0.005), "")


def test_a_nec_deck_has_the_designs_field(arrayswarm):
    design = Design(X - 1.234567891, weights=STEERED.weights * [1, 2, 0, 4, 4, 3, 2, 1])
    design.save("a.csv")
    assert arrayswarm("export a.csv --format nec --frequency 77GHz --out a.nec").status == 0
    lines = Path("a.nec").read_text().splitlines()
    order = list(dict.fromkeys(line[:2] for line in lines))
    assert order == ["CM", "CE", "GW", "GE", "LD", "FR", "EX", "RP", "EN"]
    assert max(map(len, lines)) <= 80

    wires, sources, wavelength = cards("GW"), cards("EX"), 299.792458 / cards("FR")[0, 4]
    assert wires[:, 5:8] - wires[:, 2:5] == approx(np.tile([0, wavelength / 2, 0], (8, 1)))
    assert sources[:, 1].tolist() == [1, 2, 4, 5, 6, 7, 8]  # NEC would drive a 0 with 1 V
    assert set(2 * sources[:, 2] - 1) == set(wires[:, 1])
    x, u = wires[sources[:, 1].astype(int) - 1, 2] / wavelength, np.linspace(-1, 1, 9)
    field = np.exp(2j * np.pi * np.outer(u, x)) @ (sources[:, 4] + 1j * sources[:, 5])
    assert 4 * field == approx(design.field(u), abs=1e-3)


def test_dipoles_never_touch(arrayswarm):
    save("a.csv", "x,y", [0, 0, 0.5], [0, 0.5, 0])
    ran = arrayswarm("export a.csv --format nec --out a.nec")
    assert "0.47 wavelengths long" in ran.err and "299.792 MHz" in ran.out
    assert cards("GW")[0, 6] < cards("GW")[1, 3]
    save("a.csv", "x,y", [0, 0.5, 0], [0, 0, 0.4])
    assert "elements 1 and 3 would touch" in arrayswarm("export a.csv --format nec --out b.nec").err
    assert not Path("b.nec").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--format nec --out mine", "already exists"),
        ("--format cst --out mine --force", "--frequency 10GHz"),
        ("--format hfss --out mine --force", "unknown format 'hfss'"),
        ("--format nec --out gone/a.nec", "cannot write gone/a.nec"),
        ("--format nec --out . --force", "not an ordinary file"),
    ],
)
def test_a_refused_export_changes_nothing(arrayswarm, options, message):
    STEERED.save("a.csv")
    Path("mine").write_text("mine")
    status, _, err = arrayswarm(f"export a.csv {options}")
    assert status == 2 and message in err
    assert sorted(map(str, Path().iterdir())) == ["a.csv", "mine"]
    assert Path("mine").read_text() == "mine"


def test_a_full_disk_leaves_the_old_file(arrayswarm, monkeypatch):
    def write_half(path, content, write_bytes=Path.write_bytes):
        write_bytes(path, content[:20])
        raise OSError(28, "No space left on device")

    STEERED.save("a.csv")
    Path("a.nec").write_text("mine")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", write_half)
        assert "a.nec: No space" in arrayswarm("export a.csv --format nec --out a.nec --force").err
    assert (len(list(Path().iterdir())), Path("a.nec").read_text()) == (2, "mine")
    assert arrayswarm("export a.csv --format nec --out a.nec --force").status == 0
    assert len(cards("GW")) == 8
