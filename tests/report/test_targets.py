"""Success, ERT and the runtime distributions, on targets that come from the problem."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import reference
from problems.assorted import SMALL_CASES
from report.reading import page_text, svg_texts, write
from report.synthetic import ranking, rows, study

from arrayswarm import Design
from arrayswarm.problems.cases import CASES
from arrayswarm.pymoo import get_problem
from arrayswarm.report.contents import Contents
from arrayswarm.report.figures import progress

BEST = Path(__file__).parents[2] / "comparisons" / "best"


@pytest.mark.parametrize("name", [name for name in SMALL_CASES if not CASES[name].reference])
@pytest.mark.slow
def test_a_cases_best_value_is_that_of_its_best_design(name):
    evaluator = get_problem(name).evaluator
    design = reference.as_in(Design.load(BEST / f"{name}.csv"), evaluator.design(evaluator.start))
    (objective,) = evaluator.specification.objectives
    if objective.name == "psll_db":
        value = reference.psll(design)
    elif objective.name == "mask_error":
        value = reference.secant_error(design)[0]
    elif name == "cec2011-p10":
        value = reference.cec2011_p10(design)
    else:
        value = reference.null_fitness(design, objective.name)
    assert CASES[name].best_value == pytest.approx(value, abs=objective.resolution / 4)


def test_a_stronger_algorithm_changes_no_other_success():
    weak = {"a": [-19.995, -19.992, -19.98, -19]}
    both, at = weak | {"b": [-25] * 4}, np.array([1, 100, 1000])
    for outcomes in (weak, both):
        row = rows(outcomes, best_value=-20)["a"]
        assert (row["successes"], row["expected_evaluations"]) == (2, (100 + 101 + 2000) / 2)
    alone, beside = (progress.share_reached(ranking(o, best_value=-20), at) for o in (weak, both))
    assert alone["a"].tolist() == beside["a"].tolist()
    # Of the 16 steps from 0.01 to 10 dB, the runs end within 16, 16, 14 and 6.
    assert alone["a"][-1] == (16 + 16 + 14 + 6) / 64


def test_targets_are_cocos_for_a_problem_without_a_unit():
    found = ranking({"a": [1]}, objectives=("f1",), best_value=0)
    assert found.targets.values == pytest.approx(np.logspace(-8, 2, 51))


@pytest.mark.parametrize(
    ("problem", "target", "successes"),
    [
        ({"success_at": 15}, 15, 0),
        ({"success_at": 9.5}, 9.5, 2),
        ({"success_at": 19, "weight": 0.5}, 19, 2),
        ({"target": -9.5}, 9.5, 2),
        ({"best_value": 10.005}, 9.995, 1),
        ({"best_value": 10, "resolution": 1}, 9, 3),
    ],
)
def test_success_on_a_quantity_that_is_maximised(problem, target, successes):
    row = rows({"a": [-10, -9.6, -9.1, -8]}, objectives=("directivity_dbi",), **problem)["a"]
    assert (row["target"], row["successes"]) == pytest.approx((target, successes))


def test_an_old_store_has_targets_only_for_a_sidelobe_level():
    # The best known level was rounded, here from -22.637.
    assert rows({"a": [-22.637]}, best_known=-22.64, resolution=1e-6)["a"]["successes"] == 1
    assert ranking({"a": [0.5]}, best_known=-29.3, objectives=("fit3",)).targets is None


def test_without_a_target_the_page_says_how_to_set_one(tmp_path):
    write(study({"p": {"a": [1], "b": [2]}}), tmp_path)
    assert "give it success_at" in page_text(tmp_path)
    assert "Success" not in (tmp_path / "tables" / "summary.md").read_text("utf-8")
    assert not list(tmp_path.glob("figures/*runtimes*"))


def test_the_distribution_over_all_problems_is_per_dimension(tmp_path):
    solved = {"a": [{"best": 0, "trace": np.array([[100.0, 0, 0]])}]}
    results = study({"small": solved, "large": solved}, best_value=0)
    small, large = results.problems
    results = replace(results, problems=(small, replace(large, n_var=20)))
    along, shares = progress.pooled_shares(Contents(results).leading, ["a"])
    assert shares["a"].tolist() == [((x >= 100 / 20) + 1.0 * (x >= 100 / 2)) / 2 for x in along]
    write(results, tmp_path)
    assert "Evaluations / dimension" in svg_texts(tmp_path / "figures" / "runtimes.svg")
