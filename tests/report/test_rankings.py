import math

import numpy as np
import pytest
from report.synthetic import ranking, study

from arrayswarm.report import conclusions
from arrayswarm.report.figures import progress
from arrayswarm.report.statistics.overall import overall
from arrayswarm.report.statistics.rankings import rankings
from arrayswarm.report.tables import summary


def order(found):
    return [entry.name for entry in found.entries]


def across(outcomes):
    return overall([measures[0] for measures in rankings(study(outcomes))])


def test_feasible_then_least_violation_then_failed():
    found = ranking(
        {"failed": ["boom"], "far": [(-90, 2)], "near": [(-80, 1)], "poor": [5], "good": [-20]}
    )
    assert order(found) == ["good", "poor", "near", "far", "failed"]
    shown = [row[2] for row in summary.summary_table(found).cells]
    assert shown == ["-20.000", "5.0000", "miss 1", "miss 2", "failed"]


def test_infeasible_runs_count_in_the_median_and_the_tests():
    found = ranking({"lucky": [-50, (-60, 1), (-60, 1)], "steady": [-10, -11, (-99, 1)]})
    assert order(found) == ["steady", "lucky"]
    row = summary.row(found, found.leader)
    assert (row["median"], row["best"], row["feasible"]) == (-10, -11, 2)
    # Each of steady's feasible runs beats two of lucky's; its infeasible one ties with two.
    assert found.differences[tuple(found.entries)].vargha_delaney == pytest.approx(5 / 9)


def test_no_infeasible_run_ever_ranks_above_a_feasible_one():
    rng = np.random.default_rng(0)
    for _ in range(30):
        outcomes = {
            name: [(rng.normal(), rng.integers(3) * rng.random()) for _ in range(5)]
            for name in "abc"
        }
        entries = ranking(outcomes).entries
        ranks = np.concatenate([entry.ranks for entry in entries])
        feasible = np.array([run.feasible for entry in entries for run in entry.runs])
        assert ranks[feasible].max(initial=0) < ranks[~feasible].min(initial=99)
        mostly_feasible = [entry.feasible >= 3 for entry in entries]
        assert mostly_feasible == sorted(mostly_feasible, reverse=True)


def test_summary_row():
    found = ranking({"a": [1, 2, 3, 4, 10], "b": [2, 6, 7, (0, 1), "boom"]}, target=2)
    a, b = summary.summary_table(found).rows
    assert [a[key] for key in ("median", "q1", "q3", "iqr", "best")] == [3, 2, 4, 2, 1]
    assert (a["successes"], a["expected_evaluations"]) == (2, (100 + 101 + 3 * 1000) / 2)
    assert (b["success_rate"], b["expected_evaluations"]) == (0.2, 100 + 4 * 1000)
    assert (b["median"], b["feasible"], b["failed"], b["evaluations"]) == (7, 3, 1, 1000)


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
        ({"a": range(4), "b": range(4, 8), "c": range(8, 12)}, "at least 5 runs"),
        ({"a": [1], "b": [2]}, "too few runs"),
        ({"a": range(9), "b": range(1, 10), "c": range(20, 29)}, "not clearly better than b."),
        ({"a": [0] * 9, "b": [0] * 9}, "a and b share the best median; there is no clear winner"),
        ({"a": [0] * 9, "b": [0.001] * 9}, "under 0.01 dB"),
        ({"a": [-math.inf] * 9, "b": [0] * 9}, "a is best"),
        ({"a": [1, 2]}, "only algorithm"),
        ({"a": [(1, 2)], "b": [(1, 1)]}, "b came closest"),
        ({"a": ["boom"], "b": ["boom"]}, "Every run failed"),
    ],
)
def test_verdicts(outcomes, words):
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
    assert (ranks.names, ranks.mean_ranks.tolist()) == (["b", "a", "c"], [1.25, 1.75, 3])
    assert "too few" in conclusions.across_problems(ranks).headline


@pytest.mark.parametrize(("problems", "real"), [(6, False), (7, True)])
def test_a_lead_across_problems_takes_enough_of_them(problems, real):
    ranks = across({f"p{i}": {"a": [1], "b": [2], "c": [3]} for i in range(problems)})
    assert ranks.p_holm[1:] == pytest.approx([3 * 2 / 2**problems] * 2)
    assert conclusions.across_problems(ranks).real == real != ranks.too_few_problems


def test_winning_every_problem_is_real_however_many_take_part():
    ranks = across({f"p{i}": {f"a{j}": [j] for j in range(20)} for i in range(27)})
    assert conclusions.across_problems(ranks).real


def test_trading_places_is_no_real_lead():
    ranks = across({f"p{i}": {"a": [i % 3], "b": [1], "c": [5]} for i in range(10)})
    assert (ranks.record(0, 1), ranks.beaten) == ((4, 3), [False, False, True])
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
    found = ranking({"a": [{"best": 5, "trace": trace}, "boom"]})
    at = np.array([1, 9, 10, 39, 40, 1000])
    assert progress.best_so_far(found.leader, at)[0].tolist() == [math.inf, math.inf, 8, 8, 5, 5]
    assert progress.share_reached(found, at)["a"].tolist() == [0, 0, 0, 0, 0.5, 0.5]
