"""The tests across problems, and the tables and figures that a paper takes from them."""

import itertools

import numpy as np
import pytest
from pytest import approx
from report import synthetic
from report.reading import read_csv, svg_texts, terminal, write
from scipy import stats

from arrayswarm import Design, compare
from arrayswarm.report.contents import Contents
from arrayswarm.report.figures import progress
from arrayswarm.report.figures.looks import Looks
from arrayswarm.report.statistics import inference


@pytest.mark.parametrize("seed", range(5))
def test_the_signed_rank_test_is_exact_with_ties_and_zeros(seed):
    values = np.random.default_rng(seed).integers(-3, 6, 11) / 10
    kept = values[values != 0]
    ranks = stats.rankdata(np.abs(kept))
    sums = np.array(list(itertools.product([0, 1], repeat=len(kept)))) @ ranks
    plus, minus = ranks[kept > 0].sum(), ranks[kept < 0].sum()
    p = np.mean(np.abs(sums - ranks.sum() / 2) >= abs(plus - minus) / 2)
    assert inference.signed_rank_test(values) == approx((plus, minus, p))


@pytest.mark.parametrize(("count", "method"), [(16, "exact"), (300, "asymptotic")])
def test_it_agrees_with_scipy(count, method):
    values = np.random.default_rng(1).normal(0.15, 1, count)
    assert inference.signed_rank_test(values).p == approx(stats.wilcoxon(values, method=method)[1])


def test_the_size_of_each_effect_counts_and_the_headline_follows_the_table():
    clear = {"mine": [0, 1, 2, 3], "rival": [4, 5, 6, 7], "last": [9] * 4}
    close = {"mine": [0, 2, 4, 6], "rival": [-1, 1, 3, 5], "last": [9] * 4}
    rows = {f"p{k}": clear if k < 8 else close for k in range(10)}
    contents = Contents(synthetic.study(rows), "mine")
    row = contents.tables["ranks-pairwise"][0].rows[0]
    assert (row["wins"], row["losses"], row["r_plus"], row["r_minus"]) == (8, 2, 52, 3)
    assert row["p_sign"] == approx(112 / 1024) and row["p"] == approx(2 * 4 / 1024)
    assert row["significant"]
    assert "significantly better than rival and last" in " ".join(terminal(contents).split())
    assert contents.tables["focus"][0].rows[0]["p_holm"] == row["p_holm"]


def test_intervals_and_groups_join_only_those_that_trade_places():
    rows = {f"p{k}": {"a": [0], "b": [1 + k % 2], "c": [2 - k % 2], "d": [5]} for k in range(12)}
    contents = Contents(synthetic.study(rows))
    table = contents.tables["ranks"][0].rows
    assert [(row["rank_low"], row["rank_high"]) for row in table] == [
        (1, 1),
        (2, 3),
        (2, 3),
        (4, 4),
    ]
    assert contents.ranks.groups == [(1, 2)]


def test_a_suite_fits_a_screen_and_few_problems_fix_no_place():
    row = {f"a{k}": [k] for k in range(12)}
    assert len(terminal(synthetic.study({f"p{k}": row for k in range(16)})).splitlines()) < 30
    assert synthetic.across({"p": row, "q": row}).place_intervals.tolist() == [[1, 12]] * 12


def test_ranks_follow_the_traces():
    def run(*rows):
        return [{"best": rows[-1][1], "violation": 0.0, "trace": np.array(rows, float)}]

    row = {"quick": run((1, 5, 0), (30, 2, 0)), "late": run((1, 0, 3), (15, 9, 0), (500, 1, 0))}
    ranks = synthetic.across({"p": row, "q": row})
    assert ranks.labels == ["late", "quick"]
    assert [means[0] for means in ranks.by_budget.values()] == [2, 2, 2, 2, 2, 1, 1]


def test_a_mask_error_is_drawn_on_a_logarithmic_axis():
    row = {f"a{k}": [{"best": v, "trace": np.array([[1, 17500, 0], [90, v, 0]])}] for k, v in
           enumerate([0, 35, 600, *range(900, 909)])}  # fmt: skip
    contents = Contents(synthetic.study({"p": row}, objectives=("mask_error",)), "a11")
    (ax,) = progress.convergence(contents.leading[0], Looks(contents.by_rank, "a11")).axes
    names = [words.get_text() for words in ax.get_legend().texts]
    assert ax.get_yscale() == "symlog" and names == [*list(row)[:7], "a11", "4 more"]


def test_the_designs_their_table_and_the_settings(tmp_path):
    tuned = {"name": "scipy-de", "options": {"population": 10}}
    results = compare("linear32-null", [tuned, "minimax", "random"], budget=300, runs=2)
    write(results, tmp_path, focus="random")
    for row in read_csv(tmp_path / "tables/designs.csv"):
        runs = [run for run in results.runs if run.algorithm == row["algorithm"]]
        best = min(runs, key=lambda run: (run.violation, run.best))
        design = Design.load(tmp_path / f"designs/linear32-null/{row['algorithm']}.csv")
        assert np.array_equal(design.x, best.design[0])
        assert float(row["psll_db"]) == approx(design.measure().psll_db, abs=1e-3)
        assert float(row["null_db"]) == approx(design.levels(9), abs=1e-3)
    names = svg_texts(tmp_path / "figures/linear32-null.design.svg")
    assert names.index("random") < names.index("minimax†‡") < names.index("scipy-de")
    first = read_csv(tmp_path / "tables/settings.csv")[0]
    assert (first["source"], first["version"]) == ("scipy", results.runs[0].versions["scipy"])
    assert "population=10" in (tmp_path / "tables/settings.md").read_text()


def test_the_median_runs_front_is_written_with_its_variables(tmp_path):
    results = compare("taper20-front", "random", budget=30, runs=3, out=tmp_path)
    volumes = [float(row["hypervolume"]) for row in read_csv(tmp_path / "runs.csv")]
    median = results.runs[np.argsort(volumes)[1]]
    table = np.loadtxt(tmp_path / "fronts/taper20-front/random.csv", delimiter=",", skiprows=1)
    assert np.array_equal(np.atleast_2d(table), np.c_[median.front, median.front_x])
