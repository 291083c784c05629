import math

import numpy as np
import pytest
from report.synthetic import across, ranking

from arrayswarm.report import conclusions
from arrayswarm.report.figures import progress
from arrayswarm.report.tables import summary


def order(found):
    return [entry.label for entry in found.entries]


def test_feasible_then_least_violation_then_failed():
    found = ranking(
        {"failed": ["boom"], "far": [(-90, 2)], "near": [(-80, 1)], "poor": [5], "good": [-20]}
    )
    assert order(found) == ["good", "poor", "near", "far", "failed"]
    shown = [row[2].text for row in summary.summary_table(found).cells]
    assert shown == ["-20.000", "5.0000", "miss 1", "miss 2", "failed"]


def test_infeasible_runs_count_in_the_median_and_the_tests():
    found = ranking({"lucky": [-50, (-60, 1), (-60, 1)], "steady": [-10, -11, (-99, 1)]})
    assert order(found) == ["steady", "lucky"]
    row = summary.row(found, found.leader)
    assert (row["median"], row["best"], row["feasible"]) == (-10, -11, 2)
    # Each of steady's feasible runs beats two of lucky's; its infeasible one ties with two.
    assert found.differences[tuple(found.entries)].vargha_delaney == pytest.approx(5 / 9)


def test_no_infeasible_median_ever_ranks_above_a_feasible_one():
    rng = np.random.default_rng(0)
    for _ in range(30):
        outcomes = {
            name: [(rng.normal(), rng.integers(3) * rng.random()) for _ in range(5)]
            for name in "abc"
        }
        entries = ranking(outcomes).entries
        mostly_feasible = [entry.feasible >= 3 for entry in entries]
        assert mostly_feasible == sorted(mostly_feasible, reverse=True)


def test_summary_row():
    found = ranking({"a": [1, 2, 3, 4, 10], "b": [2, 6, 7, (0, 1), "boom"]}, target=2)
    a, b = summary.summary_table(found).rows
    assert [a[key] for key in ("median", "q1", "q3", "iqr", "best")] == [3, 2, 4, 2, 1]
    assert (a["successes"], a["expected_evaluations"]) == (2, (100 + 101 + 3 * 1000) / 2)
    assert (b["success_rate"], b["expected_evaluations"]) == (0.2, 100 + 4 * 1000)
    assert (b["median"], b["feasible"], b["failed"], b["evaluations"]) == (7, 3, 1, 1000)
    assert (a["mean"], a["std"], a["worst"]) == pytest.approx((4, math.sqrt(50 / 4), 10))
    assert (b["mean"], b["std"]) == pytest.approx((5, math.sqrt(14 / 2)))
    shown = [cell.text for cell in summary.summary_table(found).cells[1]]
    assert shown[2:7] == ["7.0000", "(5.0000)", "(2.65)", "2.0000", "failed"]


def test_a_maximised_quantity_has_its_natural_sign():
    found = ranking(
        {"low": [-10] * 5, "high": [-11, -12, -13, -14, -20]}, objectives=("directivity_dbi",)
    )
    row = summary.row(found, found.leader)
    assert [row[key] for key in ("algorithm", "median", "q1", "q3", "best")] == [
        "high",
        13,
        12,
        14,
        20,
    ]
    assert (row["mean"], row["worst"]) == (14, 11)
    assert "higher is better" in summary.title(found)


def test_a_weighted_objective_is_shown_in_its_own_unit():
    found = ranking({"a": [-8, -16, -24]}, weight=0.8, target=-20)
    (row,) = summary.summary_table(found).rows
    assert (row["median"], row["best"], row["target"], row["successes"]) == (-20, -30, -25, 1)


def test_holm_covers_all_pairs():
    found = ranking({"a": range(5), "b": range(5, 10), "c": range(10, 15)})
    assert [d.p_holm for d in found.differences.values()] == pytest.approx([3 * 2 / 252] * 6)


def test_equal_algorithms_share_a_place():
    found = ranking({"a": [1, 2], "b": [2, 1], "c": [3, 3]})
    assert [found.place(entry) for entry in found.entries] == [1, 1, 3]


@pytest.mark.parametrize(
    ("outcomes", "words"),
    [
        ({"a": range(4), "b": range(4, 8)}, "a is best, and the difference is real"),
        ({"a": range(3), "b": range(4, 7)}, "too few runs"),
        ({"a": range(4), "b": range(4, 8), "c": range(8, 12)}, "at least 5 finished runs"),
        ({"a": [1], "b": [2]}, "too few runs"),
        ({"a": range(9), "b": range(1, 10), "c": range(20, 29)}, "not clearly better than b."),
        ({"a": [0] * 9, "b": [0] * 9}, "a and b share the best median; there is no clear winner"),
        ({"a": range(9), "b": ["boom"] * 9}, "Only a finished any runs"),
        ({"a": range(9), "b": [20] + ["boom"] * 8}, "too few runs"),
        ({"a": range(9), "b": [1, 3, 5, 7] + ["boom"] * 30}, "not clearly better than b"),
        ({"a": range(9), "b": [*range(20, 28), "boom"]}, "a is best"),
        ({"a": range(9), "b": range(20, 29), "c": ["boom"] * 9}, "a is best of those that fin"),
        ({"a": [(0, 1)] * 9, "b": [(0, 2)] * 9}, "No algorithm found a feasible result"),
        ({"a": range(9), "b": range(20, 29), "c": []}, "a is best of those that finished"),
        ({"a": range(9), "b": [(0, 2)] * 9}, "a is best"),
        ({"a": range(9), "b": [3, 5]}, "from 2 to 9 runs each"),
        ({"a": [-math.inf] * 9, "b": [0] * 9}, "a is best"),
        ({"a": [1, 2]}, "only algorithm"),
        ({"a": [(1, 2)], "b": [(1, 1)]}, "b came closest"),
        ({"a": ["boom"], "b": ["boom"]}, "Every run failed"),
    ],
)
def test_conclusions(outcomes, words):
    conclusion = conclusions.on_problem(ranking(outcomes))
    assert words in f"{conclusion.headline} {conclusion.evidence}"
    assert conclusion.real == ("is best" in words)


def test_equal_algorithms_are_seldom_told_apart():
    rng = np.random.default_rng(0)
    studies = [ranking({name: rng.normal(size=10) for name in "abcd"}) for _ in range(200)]
    false_alarms = [any(d.significant for d in s.differences.values()) for s in studies]
    assert np.mean(false_alarms) <= 0.08  # 0.05, and two standard errors


def test_friedman_ranks_with_a_tie_and_an_infeasible_result():
    ranks = across(
        {"p": {"a": [3], "b": [1], "c": [(0, 1)]}, "q": {"a": [5], "b": [5], "c": [6]}},
    )
    assert (ranks.labels, ranks.mean_ranks.tolist()) == (["b", "a", "c"], [1.25, 1.75, 3])
    assert "too few" in conclusions.across_problems(ranks).headline


@pytest.mark.parametrize(("problems", "real"), [(6, False), (7, True)])
def test_a_lead_across_problems_takes_enough_of_them(problems, real):
    ranks = across({f"p{i}": {"a": [1], "b": [2], "c": [3]} for i in range(problems)})
    assert [ranks.records["a", b].p_holm for b in "bc"] == pytest.approx([3 * 2 / 2**problems] * 2)
    assert conclusions.across_problems(ranks).real == real != ranks.too_few_problems


def test_winning_every_problem_is_real_however_many_take_part():
    ranks = across({f"p{i}": {f"a{j}": [j] for j in range(20)} for i in range(27)})
    assert conclusions.across_problems(ranks).real


def test_trading_places_is_no_real_lead():
    ranks = across({f"p{i}": {"a": [i % 3], "b": [1], "c": [5]} for i in range(10)})
    assert (ranks.records["a", "b"][:2], ranks.beaten) == ((4, 3), ["c"])
    assert "not clearly above b." in conclusions.across_problems(ranks).headline


def test_ranks_leave_out_what_is_incomplete_and_say_so():
    full = {"a": [1], "b": [2], "c": [3]}
    assert across({"p": full, "q": full, "r": {"a": [1]}}).left_out == ["r"]
    ranks = across({"p": full, "q": {"a": [1], "b": [2]}})
    assert "missing runs: c" in conclusions.across_problems(ranks).evidence
    assert across({"p": full}) is None
    assert across({"p": {"a": [1]}, "q": {"a": [1]}}) is None


def test_progress_counts_feasible_points_only():
    trace = np.array([[1, -50, 2], [10, 8, 0], [40, 5, 0]], float)
    found = ranking({"a": [{"best": 5, "trace": trace}, "boom"]}, success_at=6)
    at = np.array([1, 9, 10, 39, 40, 1000])
    assert progress.best_so_far(found.leader, at)[0].tolist() == [math.inf, math.inf, 8, 8, 5, 5]
    assert progress.share_reached(found, at)["a"].tolist() == [0, 0, 0, 0, 0.5, 0.5]


def on_eight_problems(outcomes, **problem):
    return across({f"p{i}": outcomes for i in range(8)}, **problem)


@pytest.mark.parametrize(
    ("outcomes", "words"),
    [
        ({"a": [(0, 1)] * 6, "b": [(0, 2)] * 6}, "there is no winner"),
        ({"a": [1] * 6, "b": ["boom"] * 6}, "Only a finished any runs"),
        ({"a": [1] * 6, "b": [0, 0, "boom", "boom", "boom"]}, "not clearly above b"),
        ({"a": ["boom"], "b": ["boom"]}, "there is no winner"),
    ],
)
def test_infeasible_and_failed_runs_give_nobody_a_win(outcomes, words):
    ranks = on_eight_problems(outcomes)
    conclusion = conclusions.across_problems(ranks)
    assert words in conclusion.headline and not conclusion.real
    assert ranks.records["a", "b"][:2] == (0, 0)
    assert not any(found.significant for found in ranking(outcomes).differences.values())


def test_one_feasible_problem_among_many_makes_no_general_claim():
    hard = {f"p{i}": {"a": [(0, 1)], "b": [(0, 2)]} for i in range(9)}
    ranks = across(hard | {"easy": {"a": [1], "b": [2]}})
    assert (ranks.records["a", "b"][:2], ranks.first_places("a")) == ((1, 0), 1)
    conclusion = conclusions.across_problems(ranks)
    assert not conclusion.real and "No median is feasible on p0" in conclusion.evidence


def test_no_lead_is_real_while_runs_are_missing():
    outcomes = {"a": range(9), "b": range(20, 29)}
    assert conclusions.across_problems(on_eight_problems(outcomes)).real
    for conclusion in (
        conclusions.on_problem(ranking(outcomes, missing=[("case", "c", 0)])),
        conclusions.across_problems(on_eight_problems(outcomes, missing=[("p8", "a", 0)])),
    ):
        assert "so far, but 1 planned run is not done" in conclusion.headline
        assert not conclusion.real


def test_an_algorithm_with_few_problems_changes_no_other_record():
    pair = {"a": [1], "b": [2]}
    ranks = across({f"p{i}": pair | {"c": [3]} if i else pair for i in range(9)})
    assert ranks.left_out == ["p0"] and ranks.records["a", "b"][:2] == (9, 0)
    assert not conclusions.across_problems(ranks).real
