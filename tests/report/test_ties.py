"""Results closer than the resolution are a tie, everywhere."""

import numpy as np
import pytest
from report.synthetic import across, ranking, rows

from arrayswarm.report import conclusions

NOISE = np.linspace(0, 1e-6, 10)


def places(outcomes, **problem):
    return {label: row["rank"] for label, row in rows(outcomes, **problem).items()}


@pytest.mark.parametrize(
    ("first", "second", "problem"),
    [
        (-19.713985, -19.713979, {}),
        (-19.71501, -19.71499, {}),  # these round apart
        (-19.72001, -19.71999, {}),  # these would be cut apart
        (-19.719, -19.710, {}),
        (-16.0, -15.9925, {"weight": 0.8}),
        (3, 3.4, {"resolution": 0.5}),
    ],
)
def test_close_results_tie_in_every_statistic(first, second, problem):
    outcomes = {"a": first + NOISE, "b": second + NOISE}
    found = ranking(outcomes, **problem)
    assert places(outcomes, **problem) == {"a": 1, "b": 1}
    assert {(one.p, one.vargha_delaney) for one in found.differences.values()} == {(1, 0.5)}
    assert "share the best median" in conclusions.on_problem(found).headline
    ranks = across({f"p{i}": outcomes for i in range(8)}, **problem)
    assert (ranks.mean_ranks.tolist(), ranks.records["a", "b"][:2]) == ([1.5, 1.5], (0, 0))
    assert "no clear winner" in conclusions.across_problems(ranks).headline


def test_noise_near_zero_is_a_tie_unless_the_problem_says_otherwise():
    outcomes = {"a": [4e-21] * 10, "b": [1e-17] * 10}
    assert not conclusions.on_problem(ranking(outcomes, objectives=("f1",))).real
    assert conclusions.on_problem(ranking(outcomes, objectives=("f1",), resolution=0)).real


def test_one_whole_step_is_a_difference_at_any_level():
    for level in np.arange(-2000, -1980):
        assert places({"a": [level / 100], "b": [(level + 1) / 100]}) == {"a": 1, "b": 2}


def test_small_steps_do_not_chain_into_one_tie():
    chain = {f"a{step}": 0.006 * step + NOISE for step in range(5)}
    assert list(places(chain).values()) == [1, 1, 2, 3, 4]
    ranks = across({"p": chain, "q": chain})
    assert ranks.mean_ranks.tolist() == [1.5, 2, 3, 4, 4.5]
    assert (ranks.records["a0", "a1"][:2], ranks.records["a0", "a2"][:2]) == ((0, 0), (2, 0))
    assert [entry.label for entry in ranking(chain).best] == ["a0", "a1"]


def test_a_pair_compares_alike_whoever_else_takes_part():
    def compared(outcomes):
        found = ranking(outcomes)
        a, b = found.by_label["a"], found.by_label["b"]
        difference = found.differences[a, b]
        record = across({"p": outcomes, "q": outcomes}).records["a", "b"][:2]
        return difference.p, difference.vargha_delaney, difference.lead, record

    rng = np.random.default_rng(0)
    for _ in range(20):
        everyone = {label: rng.normal(rng.normal(0, 0.01), 0.01, 8) for label in "abcde"}
        assert compared(everyone) == compared({label: everyone[label] for label in "ba"})


def test_medians_that_tie_are_never_significantly_different():
    spread = np.linspace(0, 0.01, 30)
    (difference, _) = ranking({"a": spread, "b": spread + 0.009}).differences.values()
    assert difference.p < 0.05 and not difference.significant


def test_violations_that_differ_by_noise_tie():
    outcomes = {"a": [(0, 2.0)], "b": [(0, 2.000001)], "c": [(0, 2.1)]}
    assert places(outcomes) == {"a": 1, "b": 1, "c": 3}
