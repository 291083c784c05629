"""Designs as pandas, NumPy, MATLAB, acoular and HFSS write them, and input that is too large."""

import itertools
import os
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from arrayswarm import Design, InputError, load_problem
from arrayswarm.files.embedded import find_elements
from arrayswarm.files.units import Scale
from arrayswarm.pymoo import ComplexWeights

X = np.arange(4) / 2
WEIGHTS = np.array([1, 0.5 - 0.25j, -0.5j, -2e-5 + 1j])
PROBLEM = 'problem = "complex-weights"\nelements = 8\n'


@pytest.mark.parametrize(
    "text",
    [
        "0,1\n0.0,0.0\n0.5,0.0\n1.0,0.0",
        "0\t1\n0.0\t0\n0.5\t0",
        ",0,1\n0,0.0,0.0\n1,0.5,0.0",
        "0,1,2\n0.0,0.5,1.0",
        "1,2\n0.0,0.0\n0.5,0.0",
        "0\n0.0\n0.5",
        "0\n-0.25\n0.25",
    ],
)
def test_the_column_numbers_of_pandas_are_no_element(saved, text):
    with pytest.raises(InputError, match=r"line 1, .* pandas"):
        Design.load(saved(text))


@pytest.mark.parametrize("text", ["0\n0.5\n1.0", "0 1\n0.5 1\n1.0 1"])
def test_a_typed_list_may_start_at_0(saved, text):
    with pytest.warns(UserWarning, match="no header"):
        assert Design.load(saved(text)).x.tolist() == [0, 0.5, 1]


@pytest.mark.parametrize(
    ("first", "second"),
    [("x,amp", "x,amp"), ("x,amp", "X, Amp"), ("# x,amp", "# x,amp"), ("x,amp", "# x amp")],
)
def test_two_tables_are_not_merged(saved, first, second):
    with pytest.raises(InputError, match="line 5 is a second header"):
        Design.load(saved(f"{first}\n0,1\n0.5,.5\n\n{second}\n0,1\n0.7,.5"))


@pytest.mark.parametrize(
    "cells",
    [
        ["1.0+0.0i", "0.5-0.25i", "0-0.5i", "-2e-05+1i"],
        ["(1+0j)", "(0.5-0.25j)", "-0.5j", "(-2e-05+1j)"],
        ["1", "0.5 - 0.25i", "-0.5i", "-0.00002 + i"],
        ["1", "0,5-0,25i", "-j0,5", "-2E-05+j1"],
        ["1", "(0.5+-0.25j)", "\u22120.5j", "-2e-5+1*i"],
    ],
)
def test_complex_weights_in_one_cell(saved, cells):
    text = "x;weight\n" + "\n".join(f"{n};{cell}" for n, cell in enumerate(cells))
    assert Design.load(saved(text)).weights == approx(WEIGHTS)


@pytest.mark.parametrize("delimiter", [",", " "])
def test_a_complex_matrix_from_numpy(tmp_path, delimiter):
    header = delimiter.join(["x", "weights"])
    np.savetxt(tmp_path / "a.txt", np.c_[X, WEIGHTS], delimiter=delimiter, header=header)
    design = Design.load(tmp_path / "a.txt")
    assert (design.x, design.weights) == (approx(X), approx(WEIGHTS))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,weight,phase\n0,1+1i,0\n1,1,90", "or as complex numbers"),
        ("x,weight_db\n0,1+1i\n1,1", "unknown unit"),
        ("x,weight\n0,1\n1+1i,1", "line 3"),
        ("x,weight\n0,1+1i\n1,inf+1i", "line 3"),
        ("<MicArray></MicArray>", "no microphone"),
        ('<MicArray><pos x="0" y="0" z="0"/>', "not whole XML"),
        ('<MicArray><pos x="0" z="0"/></MicArray>', "microphone 1: expected y"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><MicArray/>', "entities"),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(InputError, match=message):
        Design.load(saved(text))


def test_a_layout_of_acoular(saved):
    rows = [f'<pos Name="M {n}" x="\t{n * 0.05}\t" y="{n % 2 * 0.1}" z="0"/>' for n in range(4)]
    rows.insert(1, '<!-- <pos x="9" y="9" z="0"/> -->')
    text = f'<?xml version="1.0" encoding="utf-8"?><MicArray name="a">{"".join(rows)}</MicArray>'
    design = Design.load(saved(text, "mics.xml"), frequency=3430, wave_speed=343)
    assert (design.x, design.y) == (approx(X), approx([0, 1, 0, 1]))


@pytest.mark.slow
def test_two_polarisations_at_each_position(saved, tmp_path):
    theta, phi = np.radians(np.mgrid[0:91:5, 0:361:10]).reshape(2, -1)
    along = np.cos(phi) + 0j, -np.sin(phi) + 0j
    across = 0.5 * np.sin(phi) + 0j, 0.5 * np.cos(phi) + 0j
    head = "0 90 19\n0 360 37\nFrequencies 1\nFrequency 299792458"
    for name, fields in {"a": along, "b": across}.items():
        rows = (np.column_stack(fields) * np.cos(theta)[:, None]).view(float)
        np.savetxt(tmp_path / f"{name}.ffd", rows, header=head, comments="")
    places = [1, 0, 0.5, 0, 0.5, 1]
    rows = [
        f"p{n} {name} {x} 0 0" for n, (name, x) in enumerate(zip("aabbab", places, strict=True))
    ]
    saved("\n".join(["Source Name File Name X Y Z", *rows]), "index.txt")
    weights = np.array([1, 0.7j, 0.2, -1, 0.4, 0.9j])
    angles = np.array([-40.0, -10, 0, 25, 55])
    terms = weights * np.exp(2j * np.pi * np.outer(np.sin(np.radians(angles)), places))
    is_along = np.array([name == "a" for name in "aabbab"])
    power = np.abs(terms @ is_along) ** 2 + np.abs(0.5 * terms @ ~is_along) ** 2
    expected = 10 * np.log10(power * np.cos(np.radians(angles)) ** 2)
    listed = [tmp_path / f"{name}.ffd" for name in "aabbab"]
    for element in (listed, find_elements("index.txt", tmp_path, Scale())):
        found = Design(places, weights=weights, element=element).levels(angles)
        assert found - found[0] == approx(expected - expected[0], abs=1e-3)
    with pytest.raises(InputError, match=r"two ports .* at one position"):
        Design([1, 1e-5, 0.5, 0, 0.5, 1], element=element)


def test_too_many_nulls():
    with pytest.raises(InputError, match="limit of 2,000 nulls"):
        ComplexWeights(elements=8, nulls=itertools.repeat(40))


@pytest.mark.parametrize(
    "line", ["scan = {}", "spacing = {}", "nulls = [[{}, -40]]", "limits.aperture = -{}"]
)
def test_a_number_of_400_digits(saved, line):
    with pytest.raises(InputError, match="too large"):
        load_problem(saved(PROBLEM + line.format(10**400), "p.toml"))


@pytest.mark.parametrize("keyword", ["scan", "elements"])
def test_a_number_of_5000_digits_in_python(keyword):
    with pytest.raises(InputError, match="too large"):
        ComplexWeights(**{"elements": 8, keyword: 10**5000})


@pytest.mark.parametrize("key", ["mask", "element"])
@pytest.mark.parametrize("name", ["a\\u0000.csv", "a" * 5000 + ".csv"], ids=len)
def test_a_name_that_no_file_can_have(saved, key, name):
    with pytest.raises(InputError, match="cannot be read"):
        load_problem(saved(f'{PROBLEM}{key} = "{name}"', "p.toml"))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are always Unicode")
def test_an_accent_in_an_ascii_locale(saved):
    path = saved(PROBLEM + 'mask = "é.csv"', "p.toml")
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    command = [sys.executable, "-c", "from arrayswarm.cli.app import main; main()", "solve", path]
    ran = subprocess.run(command, env=os.environ | ascii_only, capture_output=True, text=True)
    assert ran.returncode == 2
    assert "PYTHONUTF8=1" in ran.stderr
