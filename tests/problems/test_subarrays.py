"""Subarrays of given and of searched sizes, against a plain pattern."""

import numpy as np
import pytest
import reference_dense as dense
from problems.assorted import points
from pytest import approx
from scipy.optimize import linprog

from arrayswarm import Design, InputError, compare, solve
from arrayswarm.cli.app import main
from arrayswarm.pymoo import ComplexWeights, Planar, PositionComplex, PositionOnly, Thinned


def centres(design):
    labels = design.subarray - 1
    return (np.bincount(labels, design.x) / np.bincount(labels))[labels]


def scanned(design, scan):
    places = centres(design) if design.steer_by == "subarray" else design.x
    turns = places * (dense.sind(design.scan) - dense.sind(scan))
    return design.weights * np.exp(2j * np.pi * turns)


@pytest.mark.parametrize("sizes", [[4] * 8, [2, 3, 5, 6, 4, 7, 5]])
def test_given_sizes_have_the_optimum_of_a_linear_programme(sizes):
    design = solve(ComplexWeights(32, subarray_size=sizes, main_lobe=12, phase=0))
    assert np.bincount(design.subarray)[1:].tolist() == sizes
    u = np.linspace(dense.sind(6), 1, 600)
    members = design.subarray[:, None] == np.arange(1, len(sizes) + 1)
    sums = np.exp(2j * np.pi * np.outer(u, design.x)) @ members
    rows = np.vstack([(sums * np.exp(2j * np.pi * k / 64)).real for k in range(64)])
    best = -20 * np.log10(-linprog(-np.array(sizes), rows, np.ones(len(rows))).fun)
    assert design.bound == approx(best, abs=0.03) and design.feasible
    assert dense.sidelobe_level(design.x, design.weights, 0, 12) == approx(best, abs=0.03)


def test_a_scanned_subarray_has_one_phase_and_a_proof():
    design = solve(ComplexWeights(32, subarray_size=4, steer_by="subarray", scan=4, main_lobe=12))
    assert np.ptp(design.weights.reshape(8, 4), axis=1) == approx(0, abs=1e-12)
    level = dense.sidelobe_level(design.x, design.weights, 4, 12)
    assert design.feasible and level == approx(design.bound, abs=0.03) and level > -20


@pytest.mark.parametrize("steer_by", ["element", "subarray"])
@pytest.mark.parametrize("sizes", [{"subarray_size": 3}, {"subarrays": 7}])
def test_a_scan_range_shows_the_grating_lobes(steer_by, sizes):
    problem = ComplexWeights(
        24,
        scan_range=(2, 12),
        main_lobe=16,
        phase=0,
        amplitude=(0.5, 1),
        steer_by=steer_by,
        **sizes,
    )
    batch = points(problem.evaluator, 3, 1)
    for point, (score,) in zip(batch, problem.evaluate(batch), strict=True):
        design = problem.design(point)
        scans = np.linspace(2, 12, 21)
        worst = max(dense.sidelobe_level(design.x, scanned(design, one), one, 16) for one in scans)
        assert [score, design.measure().psll_db] == approx([worst] * 2, abs=0.03)


def test_the_flag_for_grating_lobes_knows_how_the_beam_is_steered():
    keywords = {"subarray": np.arange(32) // 4, "scan_range": (-20, 20), "scan": 0}
    assert Design(np.arange(32) / 2, steer_by="subarray", **keywords).measure().grating_lobes
    assert not Design(np.arange(32) / 2, **keywords).measure().grating_lobes


@pytest.mark.parametrize("layout", ["rectangular", "separable"])
def test_a_tile_shares_its_weight(layout):
    problem = Planar(
        (8, 6),
        layout=layout,
        subarray_size=(2, 3),
        steer_by="subarray",
        scan=(5, 40),
        amplitude=(0.2, 1),
    )
    (point,) = points(problem.evaluator, 1, 0)
    design = problem.design(point)
    tiles = design.weights.reshape(2, 3, 4, 2)
    assert tiles == approx(np.broadcast_to(tiles[:, :1, :, :1], tiles.shape))
    assert len(set(design.subarray)) == 8
    assert problem.evaluate(point)[0] == approx(design.measure().psll_db, abs=0.02)


@pytest.mark.parametrize(
    ("count", "subarrays", "symmetric"),
    [(20, 6, True), (21, 5, True), (20, 5, True), (9, 9, False), (17, 4, False), (8, 2, True)],
)
def test_every_point_has_the_number_of_subarrays(count, subarrays, symmetric):
    problem = ComplexWeights(count, subarrays=subarrays, symmetric=symmetric, amplitude=(0.1, 1))
    for point in [problem.xl, problem.xu, *points(problem.evaluator, 20, 0)]:
        design = problem.design(point)
        assert np.unique(design.subarray).tolist() == list(range(1, subarrays + 1))
        assert set(np.diff(design.subarray)) <= {0, 1}
        assert not np.diff(design.weights)[np.diff(design.subarray) == 0].any()
        assert not symmetric or design.weights == approx(design.weights[::-1])


@pytest.mark.slow
def test_searched_sizes_beat_equal_ones():
    keywords = {"symmetric": True, "main_lobe": 3.2, "phase": 0}
    assert solve(ComplexWeights(128, subarray_size=8, **keywords)).bound > -32
    design = solve(ComplexWeights(128, subarrays=16, **keywords), budget=15_000)
    assert design.bound is None and dense.sidelobe_level(design.x, design.weights, 0, 3.2) < -36


def test_a_study_and_a_table_keep_the_subarrays(tmp_path):
    problem = ComplexWeights(12, subarrays=4, steer_by="subarray", scan_range=(-5, 5), phase=0)
    results = compare(problem, "random", budget=20, runs=1, out=tmp_path / "study")
    (run,) = results.runs
    design = results.problems[0].design(run)
    assert design.measure().psll_db == approx(run.best, abs=0.05)
    design.save(tmp_path / "d.csv")
    assert (
        Design.load(tmp_path / "d.csv").subarray.tolist() == problem.design(run.x).subarray.tolist()
    )


@pytest.mark.parametrize("sizes", ["subarray_size=2", "subarrays=4"])
def test_only_neighbours_count_as_a_subarray(tmp_path, sizes):
    (tmp_path / "p.toml").write_text(f'problem="complex-weights"\nelements=8\n{sizes}')

    def status(subarray):
        Design(np.arange(8) / 2, weights=subarray, subarray=subarray).save(tmp_path / "d.csv")
        with pytest.raises(SystemExit) as stop:
            main(f"measure {tmp_path}/d.csv --problem {tmp_path}/p.toml".split())
        return stop.value.code

    assert status([1, 1, 2, 2, 3, 3, 4, 4]) == 0 and status([1, 2, 1, 2, 3, 4, 3, 4]) == 1


@pytest.mark.parametrize(
    ("family", "keywords", "message"),
    [
        (ComplexWeights, {"subarray_size": 5}, "no whole number"),
        (ComplexWeights, {"subarray_size": [4, 4]}, "adds up to 8"),
        (ComplexWeights, {"subarray_size": [2, 4, 6], "symmetric": True}, "not symmetric"),
        (ComplexWeights, {"subarray_size": 2, "subarrays": 3}, "not both"),
        (ComplexWeights, {"subarrays": 13}, "at most 12"),
        (PositionOnly, {"steer_by": "subarray"}, "needs subarray_size"),
        (PositionComplex, {"subarrays": 3}, "fixed positions"),
        (Thinned, {"subarray_size": 2}, "thinned"),
    ],
)
def test_bad_subarrays_are_refused(family, keywords, message):
    with pytest.raises(InputError, match=message):
        family(12, **keywords)
