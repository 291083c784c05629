"""A newcomer's usual mistakes get a message that says what to do."""

from pathlib import Path

import pytest

from arrayswarm import Design, InputError, compare, load_problem, optimizer


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ('frequency = "10 GHz"\nlength_unit = "mm"\nspacing = [0.45, 1]', "check that it is in mm"),
        ("spacing = [24, 40]", 'add length_unit = "mm"'),
    ],
)
def test_gaps_in_the_wrong_unit(keys, advice, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(f'problem = "position-only"\nelements = 8\n{keys}')
    with pytest.warns(UserWarning, match=advice):
        load_problem(path)


@pytest.mark.parametrize("cases", ["perturb10,aperture16", ["aperture16"]])
def test_a_case_outside_the_suite(cases):
    with pytest.raises(InputError, match="aperture16 is not among those here: linear32-psll"):
        compare(suite="core", cases=cases)


def test_a_file_in_place_of_a_module():
    with pytest.raises(InputError, match="write absent:search"):
        compare("taper10", "absent.py:search")


def test_a_result_s_folder_in_place_of_its_design(tmp_path):
    Path(tmp_path, "design.csv").write_text("x\n0\n0.5\n")
    with pytest.raises(InputError, match=r"its design is .*design\.csv"):
        Design.load(tmp_path)


@optimizer
def for_one_objective(problem, rng):
    assert problem(problem.lower) < 0


def test_an_algorithm_for_one_objective_on_a_front():
    (failure,) = compare("taper20-front", for_one_objective, budget=10, runs=1).failures
    assert "add +decomposed" in failure.traceback
