import re
from dataclasses import fields

import numpy as np
import pytest

from arrayswarm import InputError, load_problem
from arrayswarm.families.template import problem_text
from arrayswarm.problems.cases import CASES
from arrayswarm.pymoo import get_problem

LINE = 'problem = "position-only"\nelements = 8\n'
IN_MM = 'frequency = 14989622900\nlength_unit = "mm"\n'  # a wavelength of 20 mm


@pytest.mark.parametrize("name", CASES)
def test_each_case_is_written_as_a_file_that_gives_it_again(saved, name):
    text, case = problem_text(CASES[name]), get_problem(name)
    assert load_problem(saved(text, "case.toml")).settings() == case.settings()
    offered = set(re.findall(r"^(?:# )?(\w+) = ", text, re.MULTILINE))
    for key in {field.name for field in fields(case)} - offered:
        with pytest.raises(InputError):
            get_problem(name, **{key: True if key == "symmetric" else 3})


@pytest.mark.parametrize(
    "keys",
    [
        f"{IN_MM}spacing = [10, inf]\naperture = [80, 100]\nlimits.aperture = 90",
        'frequency = "14.9896229 GHz"\nspacing = ["1 cm", inf]\naperture = [4, "0.1 m"]\n'
        'limits.aperture = "90mm"',
    ],
)
def test_physical_lengths(saved, keys):
    problem = load_problem(saved(LINE + keys, "a.toml"))
    lengths = [*problem.spacing, *problem.aperture, problem.limits["aperture"]]
    assert lengths == pytest.approx([0.5, np.inf, 4, 5, 4.5])


def test_angles_from_the_axis(saved):
    keys = """angles_from = "axis"
    scan = 92
    nulls = [[60, -50], 30, { angle = 170, level = -70 }]
    mask = [{ start = 0, stop = 80, upper = [-40, -20] },
            { start = 96, stop = 128, upper = 0.5, cosecant = 92 }]"""
    problem = load_problem(saved(LINE + keys, "a.toml"))
    assert problem.scan == -2
    assert problem.evaluator.nulls == ((30, 0, -50), (60, 0, -60), (-80, 0, -70))
    secant = 20 * np.log10(np.cos(np.radians(92)) / np.cos(np.radians(120)))
    assert problem.evaluator.mask.limits([90, 10, -30])[0] == pytest.approx(
        [-40, -20, secant + 0.5]
    )


@pytest.mark.slow
def test_tables_lie_beside_the_file_and_enter_the_objective(saved):
    rows = "".join(f"{t},{np.cos(np.radians(t)) ** 2}\n" for t in range(-90, 91))
    saved(f"theta,power\n{rows}", "radar/patch.csv")
    saved("start,stop,upper\n30,90,-30", "radar/mask.csv")
    tables = 'element = "patch.csv"\nmask = "mask.csv"'
    inline = 'element = "cos"\nmask = [{ start = 30, stop = 90, upper = -30 }]'
    ours, same = (
        load_problem(saved(LINE + keys, "radar/a.toml")).evaluator for keys in (tables, inline)
    )
    point = ours.start[None]
    assert ours.evaluate(point)[0] == pytest.approx(same.evaluate(point)[0], rel=2e-3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_from_windows_editors(saved, encoding):
    text = f"# für 9°\n{LINE}".replace("\n", "\r\n")
    assert load_problem(saved(text.encode(encoding), "a.toml")).elements == 8


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("elements = 8", "'problem' is missing; expected one of position-only"),
        ('problem = "planar"', "'elements' is missing"),
        ('problem = "position only"', "did you mean 'position-only'"),
        (LINE + "spaceing = 1", "unknown key 'spaceing'; did you mean 'spacing'"),
        (LINE + "spacing = 0,5", "line 3.*decimals with a point"),
        (LINE + "element = cos", "line 3.*in quotes"),
        (LINE + 'spacing = "wide"', "spacing: .*number"),
        (LINE + 'spacing = "15 mm"', "spacing: .*need a frequency"),
        (LINE + 'length_unit = "mm"', "length_unit: .*need a frequency"),
        (LINE + "frequency = 10", '"10 GHz"'),
        (LINE + IN_MM + "spacing = [20, 10]", "spacing.*one wavelength is 20 mm"),
        (LINE + "scan = 120", "scan must be at most 90"),
        (LINE + 'angles_from = "axis"\nnulls = [-10]', "nulls: .*from the axis.*at least 0"),
        (LINE + "nulls = [{ angel = 9, level = -60 }]", "nulls: .*did you mean 'angle'"),
        (LINE + "mask = 3", "mask: expected"),
        (LINE + 'element = "dipol"', "element: .*did you mean 'dipole'"),
        (LINE + 'element = "gone.csv"', "element: .*gone.csv: cannot be read"),
        (LINE.replace("8", "1_000_000_000"), "elements must be at most"),
        (LINE + "aperture = 1e9", "limit"),
        (LINE + "#" * 3_000_000, "limit of 2 MB"),
    ],
    ids=lambda value: value[-30:],
)
def test_errors_name_the_file_and_the_key(saved, text, message):
    with pytest.raises(InputError, match=f"a.toml: .*{message}"):
        load_problem(saved(text, "a.toml"))


def test_a_misspelt_case():
    with pytest.raises(InputError, match="did you mean 'secant60'"):
        load_problem("secant-60")
