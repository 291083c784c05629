"""Microphones and sonar: every physical length is turned into wavelengths at the wave speed."""

from pathlib import Path

import numpy as np
import pytest

from arrayswarm import Design, InputError, load_problem

SOUND = 'problem = "complex-weights"\nfrequency = "4 kHz"\nelements = 8\nspacing = "40 mm"\n'
WAVELENGTH_MM = 343_000 / 4000
TABLE = "x_mm\n0\n40\n80\n120\n"
POSITIONS = np.arange(4) * 40 / WAVELENGTH_MM


def write(name, text):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize(
    "keys",
    [
        'problem = "complex-weights"\nelements = 8\nspacing = "40 mm"',
        'problem = "position-complex"\nelements = 8\nspacing = ["20 mm", "120 mm"]',
        'problem = "complex-weights"\nlength_unit = "m"\npositions = [0, 0.04, 0.08]',
        'problem = "planar"\nelements = [4, 4]\nspacing = "40 mm"',
        'problem = "complex-weights"\npositions = "table.csv"',
    ],
)
def test_sound_without_its_speed_is_questioned(arrayswarm, keys):
    write("table.csv", TABLE)
    text = f'frequency = "4 kHz"\n{keys}\n'
    ran = arrayswarm(f"solve {write('p.toml', text)}")
    assert ran.status == 2
    assert "Are the units right? For sound, add wave_speed = 343" in ran.err
    evaluator = load_problem(write("p.toml", text + "wave_speed = 343")).evaluator
    assert np.ptp(evaluator.design(evaluator.start).x) > 0.9


@pytest.mark.parametrize("speed", [343, "343 m/s", "0.343 km/s", "343", "1125.328084 ft/s"])
@pytest.mark.parametrize("frequency", [4000, "4000", "4 kHz"])
def test_the_forms_of_a_wave(arrayswarm, frequency, speed):
    design = Design.load(write("table.csv", TABLE), frequency=frequency, wave_speed=speed)
    assert design.x == pytest.approx(POSITIONS)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("wave_speed = 343", "wave_speed needs a frequency"),
        ("wave_speed = 0\nfrequency = 4000", "wave_speed must be above 0"),
        ('wave_speed = "343 m"\nfrequency = 4000', "wave_speed has the unknown unit 'm'"),
        ("wave_speed = 3e8\nfrequency = 10", "frequency 10 needs its unit"),
        ('wave_speed = 343\nfrequency = 4\nspacing = "40 mm"', "Are the units right?"),
    ],
)
def test_a_wave_that_cannot_be_meant(arrayswarm, keys, message):
    with pytest.raises(InputError, match=message):
        load_problem(write("p.toml", f'problem = "complex-weights"\nelements = 8\n{keys}'))


@pytest.mark.slow
def test_a_solved_design_carries_its_wave_speed(arrayswarm):
    write("p.toml", SOUND + "wave_speed = 343")
    assert arrayswarm("solve p.toml --out out").status == 0
    table = np.loadtxt("out/design_mm.csv", delimiter=",", skiprows=1)
    assert np.diff(table[:, 0]) == pytest.approx(40)
    alone = arrayswarm("measure out/design_mm.csv --json")
    assert alone.json["aperture"] == pytest.approx(7 * 40 / WAVELENGTH_MM)
    assert not alone.err
    checked = arrayswarm(f"measure {write('own.csv', TABLE)} --problem p.toml --json")
    assert checked.json["aperture"] == pytest.approx(POSITIONS[-1])


def test_a_tiny_table_is_warned_of_until_it_has_a_wave_speed(arrayswarm):
    write("table.csv", TABLE)
    with pytest.warns(UserWarning, match="--wave-speed 343 .*wave_speed=343"):
        Design.load("table.csv", frequency="4 kHz")
    ran = arrayswarm("measure table.csv --frequency 4000 --wave-speed 343 --json")
    assert ran.json["aperture"] == pytest.approx(POSITIONS[-1])
    assert not ran.err


def test_the_wave_speed_of_a_note_and_one_that_is_not_used(arrayswarm):
    write("noted.csv", "# speed of sound: 343 m/s\n# frequency: 4000\n" + TABLE)
    assert Design.load("noted.csv").x == pytest.approx(POSITIONS)
    with pytest.warns(UserWarning, match="its own wave_speed, 343 m/s, is not used"):
        Design.load("noted.csv", wave_speed=1500)
    with pytest.warns(UserWarning, match="the wave speed is not used"):
        Design.load(write("plain.csv", "x\n0\n0.5\n"), wave_speed=343)


def test_sound_is_exported_at_the_radio_frequency_of_the_same_wavelength(arrayswarm):
    write("table.csv", TABLE)
    ran = arrayswarm("export table.csv --frequency 4kHz --wave-speed 343 --format cst --out a.tsv")
    assert "At 3.49612 GHz they have the same wavelength as 4 kHz at 343 m/s" in ran.out
    assert np.loadtxt("a.tsv")[:, 1] == pytest.approx([0, 0.04, 0.08, 0.12])
    assert Design.load("a.tsv").x == pytest.approx(POSITIONS)
