"""Coupling, ranges and errors from the command line, with the files that solvers write."""

import sys
from pathlib import Path

import numpy as np
import pytest
from problems.solver_data import PLANE, plane_fields, random_s
from pytest import approx

from arrayswarm import Design, load_problem

X = np.arange(4) * 0.55
WAVELENGTH = 0.0299792458  # metres, at 10 GHz


def touchstone(name, matrices, ohms=50):
    lines = ["! An array", f"# GHz S RI R {ohms}"]
    for ghz, s in matrices.items():
        rows = [" ".join(f"{one.real:.9f} {one.imag:.9f}" for one in row) for row in s]
        lines += [f"{ghz} {rows[0]}", *rows[1:]]
    Path(name).write_text("\n".join(lines) + "\n")


def hfss_export():
    """The files of five ports, which the index lists backwards."""
    theta, phi = np.meshgrid(np.arange(0, 91, 10), np.arange(0, 361, 20), indexing="ij")
    index = ["Source Name   File Name   X   Y   Z"]
    for port, (x, y) in list(enumerate(PLANE * WAVELENGTH))[::-1]:
        rows = np.stack(plane_fields(port, theta, phi), axis=2).reshape(-1, 2).view(float)
        head = "0 90 10\n0 360 19\nFrequencies 1\nFrequency 1e10"
        np.savetxt(f"element_{port}.ffd", rows, header=head, comments="")
        index.append(f"A[{port}]:1 element_{port} {x:.9e} {y:.9e} 0.0")
    Path("index.txt").write_text("\n".join(index) + "\n")


def test_a_touchstone_file_at_its_own_reference_and_between_its_frequencies(arrayswarm):
    pytest.importorskip("skrf")
    s, unit = random_s(4), np.eye(4)
    Design(X).save("design.csv")
    touchstone("a.s4p", {9: 0.5 * s, 11: 1.5 * s})
    touchstone("b.s4p", {10: s}, ohms=75)
    expected = Design(X, weights=(unit - s).sum(axis=1)).measure().psll_db
    for options in ("a.s4p --frequency 10GHz", "b.s4p --load 75"):
        ran = arrayswarm(f"measure design.csv --json --coupling {options}")
        assert (ran.json["psll_db"], ran.err) == (approx(expected, abs=1e-4), "")

    keys = 'problem = "complex-weights"\nelements = 4\nspacing = 0.55\ncoupling = "a.s4p"\n'
    Path("a.toml").write_text(keys + 'frequency = "10 GHz"\nband = ["11 GHz", "11 GHz"]')
    at_top = Design(1.1 * X, weights=(unit - 1.5 * s).sum(axis=1), scan=0).measure()
    found = arrayswarm("measure design.csv --problem a.toml --json").json
    assert found["directivity_dbi"] == approx(at_top.directivity_dbi, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--coupling a.s4p", "several frequencies (9 GHz to 11 GHz)"),
        ("--coupling a.s4p --frequency 12GHz", "not 12 GHz"),
        ("--coupling a.s4p --frequency 10GHz --band 0.8:1", "band reaches 0.8"),
        ("--coupling three.s3p", "3 ports"),
        ("--coupling short.s4p", "no whole Touchstone file"),
        ("--coupling design.csv", "must end in .sNp"),
        ("--scan-range wide", "FROM:TO"),
        ("--band 9GHz:11GHz", "needs a frequency"),
        ("--errors 0.5", "DB,DEG"),
        ("--errors=-1,3", "at least 0"),
        ("--problem linear32-psll --coupling dipoles", "leave those out"),
    ],
)
def test_bad_options_name_their_cause(arrayswarm, options, cause):
    pytest.importorskip("skrf")
    Design(X).save("design.csv")
    touchstone("a.s4p", {9: random_s(4), 11: random_s(4)})
    touchstone("three.s3p", {10: random_s(3)})
    touchstone("short.s4p", {10: random_s(4)[:3]})
    ran = arrayswarm(f"measure design.csv {options}")
    assert ran.status == 2 and cause in " ".join(ran.err.split())


def test_without_scikit_rf_the_extra_is_named(arrayswarm, monkeypatch):
    monkeypatch.setitem(sys.modules, "skrf", None)
    Design(X).save("design.csv")
    touchstone("a.s4p", {10: random_s(4)})
    assert "[touchstone]" in arrayswarm("measure design.csv --coupling a.s4p").err


def test_embedded_patterns_by_index_and_by_list(arrayswarm):
    hfss_export()
    keys = f'problem = "complex-weights"\npositions = {PLANE.tolist()}\n'
    listed = [f"element_{port}.ffd" for port in range(5)]
    total = np.sum([plane_fields(port, np.array([0, 40]), 100) for port in range(5)], axis=0)
    ahead, aside = np.linalg.norm(total, axis=0)
    for element in ('"index.txt"', listed):
        Path("a.toml").write_text(f"{keys}element = {element}")
        problem = load_problem("a.toml")
        level = problem.design(problem.informed_start).levels(40, 100)
        assert level == approx(20 * np.log10(aside / ahead), abs=1e-4)
    in_python = Design(*PLANE.T, element=[*map(Path, listed)], scan=0)
    assert in_python.levels(40, 100) == approx(level)
    Path("a.toml").write_text(f'{keys}element = {listed}\nfrequency = "11 GHz"')
    assert "at 10 GHz, not at 11 GHz" in " ".join(arrayswarm("solve a.toml").err.split())


def test_errors_follow_their_statistics(arrayswarm):
    """A null of N equal elements fills with a power that is exponential, of mean variance / N."""
    Design(np.arange(40) / 2).save("design.csv")
    line = "measure design.csv --errors 0.5,3 --at 30 --json"
    found = arrayswarm(f"{line} --plot errors.png").json
    variance = (0.5 * np.log(10) / 20) ** 2 + np.radians(3) ** 2
    expected = 10 * np.log10(variance / 40 * np.log([2, 10]))
    errors = found["errors"]
    assert [*errors["null_db"].values()] == approx(expected, abs=0.4)
    loss = found["directivity_dbi"] - errors["directivity_dbi"]["median"]
    assert loss == approx(10 * np.log10(1 + variance), abs=0.003)
    assert errors["directivity_dbi"]["p90"] < errors["directivity_dbi"]["median"]
    assert found["psll_db"] < errors["psll_db"]["median"] < errors["psll_db"]["p90"]
    assert arrayswarm(line).json["errors"] == errors
    assert arrayswarm(f"{line} --seed 1").json["errors"]["psll_db"] != errors["psll_db"]


def test_solve_says_what_it_assumes_and_where_the_worst_is(arrayswarm):
    Path("a.toml").write_text(
        'problem = "position-only"\nelements = 6\ncoupling = "dipoles"\nangles_from = "axis"\n'
        "scan_range = [80, 90]\n"
    )
    out = " ".join(arrayswarm("solve a.toml --budget 30").out.split())
    assert "half-wave dipoles along y, behind 50 ohms; any scan from 0 to 10 degrees" in out
    found = arrayswarm("measure result/design.csv --problem a.toml --json").json
    assert found["worst_at"]["hpbw_deg"] == {"scan_deg": 10}


def test_a_level_is_the_worst_over_the_scans(arrayswarm):
    """Scanning moves the first sidelobe of a long uniform array through its first null."""
    Design(np.arange(40) / 2).save("design.csv")
    found = arrayswarm("measure design.csv --scan-range=-2:0 --at 2.866 --json").json
    assert found["levels"][0]["level_db"] == approx(-13.24, abs=0.01)
