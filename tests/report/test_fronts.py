import math

import numpy as np
import pytest
from report.reading import write
from report.synthetic import ranking, study

from arrayswarm.report import notes
from arrayswarm.report.figures import attainment, attainment_maps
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
    hypervolume, igd_plus, epsilon = medians(outcomes, exact_front=ENDS + MIDDLE, **PROBLEM)
    assert list(hypervolume) == ["middle", "ends", "none"]
    assert hypervolume["middle"] == pytest.approx(0.6 * 0.6)
    assert hypervolume["ends"] == pytest.approx(2 * 1.1 * 0.1 - 0.1 * 0.1)
    assert list(igd_plus) == ["ends", "middle", "none"]
    assert igd_plus["ends"] == pytest.approx((0 + 0.5 + 0) / 3)
    assert igd_plus["middle"] == pytest.approx((0.5 + 0 + 0.5) / 3)
    assert (epsilon["ends"], epsilon["middle"]) == pytest.approx((0.5, 0.5))
    assert math.isnan(hypervolume["none"])


def test_runs_outside_the_box_are_ordered_by_their_distance_from_it(tmp_path):
    outcomes = {"far": [[[-12, -5]]], "near": [[[-16, -30], [0, -40]]], "inside": [[[-19, -10]]]}
    hypervolume, *_ = medians(outcomes, **PROBLEM)
    assert list(hypervolume) == ["inside", "near", "far"]
    assert hypervolume == pytest.approx({"inside": 0.05 * 0.1, "near": -0.1, "far": -0.5})
    write(study({"case": outcomes}, **PROBLEM), tmp_path)
    table = np.genfromtxt(tmp_path / "runs.csv", delimiter=",", names=True)
    assert table["hypervolume"] == pytest.approx([0, 0, 0.005])
    assert table["distance_to_box"] == pytest.approx([0.5, 0.1, 0])


def test_targets_lie_below_the_reference_fronts_hypervolume():
    def traced(*rows):
        return {"front": np.array(MIDDLE, float), "trace": np.array(rows, float)}

    runs = [traced([1, 0, 2], [10, 0.2, 0], [300, 0.36, 0]), traced([1, 0.1, 0], [700, 0.36, 0])]
    found = ranking({"a": runs}, exact_front=MIDDLE, **PROBLEM)
    assert 0.36 + found.targets.values == pytest.approx(0.001 * 10 ** (np.arange(13) / 5))
    row = summary.row(found, found.leader)
    assert (row["target"], row["successes"]) == (pytest.approx(0.35), 2)
    assert row["expected_evaluations"] == 500
    assert found.leader.after(100).scores.tolist() == [-0.2, -0.1]
    rescaled = PROBLEM | {"reference": ([-50, -20], [-20, -10])}
    assert not ranking({"a": runs}, exact_front=MIDDLE, **rescaled).is_traced


def test_the_maps_agree_with_counting():
    rng = np.random.default_rng(0)
    front, limits = rng.random((30, 3)), [np.sort(rng.random(6)), np.sort(rng.random(5))]
    expected = [
        [front[(front[:, 1:] <= (a, b)).all(axis=1), 0].min(initial=np.inf) for b in limits[1]]
        for a in limits[0]
    ]
    assert attainment_maps.least_within(front, limits).tolist() == expected
    fronts = [rng.random((4, 2)) for _ in range(5)]
    found = ranking({"a": [*(front.tolist() for front in fronts), []]}, **PROBLEM)
    shares = attainment_maps.share_attained(found.leader, found.yardstick, *limits)
    for (row, column), share in np.ndenumerate(shares):
        probe = limits[0][column], limits[1][row]
        assert share == sum((front <= probe).all(axis=1).any() for front in fronts) / 6


def test_runs_csv_holds_each_runs_indicators(tmp_path):
    halved = [np.multiply(front, 0.5).tolist() for front in (MIDDLE, ENDS)]
    write(study({"case": {"a": halved}}, weight=0.5, **PROBLEM), tmp_path)
    table = np.genfromtxt(tmp_path / "runs.csv", delimiter=",", names=True)
    assert table["hypervolume"] == pytest.approx([0.36, 0.21])
    assert table["igd_plus"] == pytest.approx([1 / 3, 1 / 6])


def test_a_fixed_scaling_ignores_the_other_entries_and_what_lies_beyond_it():
    hypervolume, *_ = medians({"middle": [MIDDLE], "deep": [[[-400, -15]]]}, **PROBLEM)
    assert hypervolume == pytest.approx({"middle": 0.36, "deep": 1.1 * 0.6})


def test_the_scaling_is_stated_in_natural_signs():
    words = notes.scaling(ranking({"a": [MIDDLE]}, **PROBLEM))
    assert "from -40 to -20 dB" in words
    assert "from 20 to 10 dBi (fixed by the problem)" in words
    assert "reference point is 1.1" in words


def test_without_a_fixed_scaling_the_combined_front_gives_one():
    outcomes = {"ends": [ENDS], "middle": [MIDDLE], "worse": [[[0, 0]]]}
    hypervolume, *_ = medians(outcomes, objectives=("f1", "f2"))
    assert hypervolume == pytest.approx({"middle": 0.36, "ends": 0.21, "worse": -0.9 * 2**0.5})
    assert "change with its runs" in notes.scaling(ranking(outcomes, objectives=("f1", "f2")))


@pytest.mark.parametrize("share", [0.25, 0.5, 0.75])
@pytest.mark.parametrize("runs", [1, 2, 3, 7, 10])
def test_attainment_agrees_with_counting_runs(runs, share):
    rng = np.random.default_rng(runs)
    fronts = [rng.random((4, 2)) for _ in range(runs)]
    found = ranking({"a": [*(front.tolist() for front in fronts), [], "boom"]}, **PROBLEM)
    corners = attainment.attained(found.leader, found.yardstick, (0, 1), share)
    for probe in rng.random((100, 2)):
        reached = sum((front <= probe).all(axis=1).any() for front in fronts)
        assert (corners <= probe).all(axis=1).any() == (reached >= share * (runs + 2))


def test_fronts_that_differ_by_noise_tie():
    outcomes = {"a": [[[-30, -15]]] * 6, "b": [[[-30.0001, -15]]] * 6, "c": [[[-29.9, -15]]] * 6}
    for found in rankings(study({"case": outcomes}, **PROBLEM))[0]:
        assert {e.label: found.place(e) for e in found.entries} == {"a": 1, "b": 1, "c": 3}
