import math

import numpy as np
import pytest
from report.reading import write
from report.synthetic import ranking, study

from arrayswarm.report import notes
from arrayswarm.report.figures import attainment
from arrayswarm.report.statistics.rankings import rankings
from arrayswarm.report.tables import summary

# The scaling is (PSLL + 40) / 20 and (directivity's minimised form + 20) / 10.
PROBLEM = {"objectives": ("psll_db", "directivity_dbi"), "reference": ([-40, -20], [-20, -10])}
ENDS, MIDDLE = [[-40, -10], [-20, -20]], [[-30, -15]]


def medians(outcomes, **problem):
    return [
        {row["algorithm"]: row["median"] for row in summary.summary_table(found).rows}
        for found in rankings(study({"case": outcomes}, **problem))[0]
    ]


def test_indicators_by_arithmetic():
    outcomes = {"ends": [ENDS], "none": [[]], "middle": [MIDDLE]}
    hypervolume, igd_plus = medians(outcomes, exact_front=ENDS + MIDDLE, **PROBLEM)
    assert list(hypervolume) == ["middle", "ends", "none"]
    assert hypervolume["middle"] == pytest.approx(0.6 * 0.6)
    assert hypervolume["ends"] == pytest.approx(2 * 1.1 * 0.1 - 0.1 * 0.1)
    assert list(igd_plus) == ["ends", "middle", "none"]
    assert igd_plus["ends"] == pytest.approx((0 + 0.5 + 0) / 3)
    assert igd_plus["middle"] == pytest.approx((0.5 + 0 + 0.5) / 3)
    assert math.isnan(hypervolume["none"])


def test_runs_csv_holds_each_runs_indicators(tmp_path):
    halved = [np.multiply(front, 0.5).tolist() for front in (MIDDLE, ENDS)]
    write(study({"case": {"a": halved}}, weight=0.5, **PROBLEM), tmp_path)
    table = np.genfromtxt(tmp_path / "runs.csv", delimiter=",", names=True)
    assert table["hypervolume"] == pytest.approx([0.36, 0.21])
    assert table["igd_plus"] == pytest.approx([1 / 3, 1 / 6])


def test_a_fixed_scaling_ignores_the_other_entries_and_what_lies_beyond_it():
    hypervolume, _ = medians({"middle": [MIDDLE], "deep": [[[-400, -15]]]}, **PROBLEM)
    assert hypervolume == pytest.approx({"middle": 0.36, "deep": 1.1 * 0.6})


def test_the_scaling_is_stated_in_natural_signs():
    words = notes.scaling(ranking({"a": [MIDDLE]}, **PROBLEM))
    assert "from -40 to -20 dB" in words
    assert "from 20 to 10 dBi (fixed by the problem)" in words
    assert "reference point is 1.1" in words


def test_without_a_fixed_scaling_the_combined_front_gives_one():
    outcomes = {"ends": [ENDS], "middle": [MIDDLE], "worse": [[[0, 0]]]}
    hypervolume, _ = medians(outcomes, objectives=("f1", "f2"))
    assert hypervolume == pytest.approx({"middle": 0.36, "ends": 0.21, "worse": 0})
    assert "change with its runs" in notes.scaling(ranking(outcomes, objectives=("f1", "f2")))


@pytest.mark.parametrize("share", [0.25, 0.5, 0.75])
@pytest.mark.parametrize("runs", [1, 2, 3, 7, 10])
def test_attainment_agrees_with_counting_runs(runs, share):
    rng = np.random.default_rng(runs)
    fronts = [rng.random((4, 2)) for _ in range(runs)]
    entry = ranking({"a": [*(front.tolist() for front in fronts), [], "boom"]}, **PROBLEM).leader
    corners = attainment.attained(entry, 2, (0, 1), share)
    for probe in rng.random((100, 2)):
        reached = sum((front <= probe).all(axis=1).any() for front in fronts)
        assert (corners <= probe).all(axis=1).any() == (reached >= share * (runs + 2))


def test_fronts_that_differ_by_noise_tie():
    outcomes = {"a": [[[-30, -15]]] * 6, "b": [[[-30.0001, -15]]] * 6, "c": [[[-29.9, -15]]] * 6}
    for found in rankings(study({"case": outcomes}, **PROBLEM))[0]:
        assert {e.label: found.place(e) for e in found.entries} == {"a": 1, "b": 1, "c": 3}
