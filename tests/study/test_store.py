"""The record, and that nothing in it is lost."""

import sqlite3
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.problems.functional import FunctionalProblem
from study.guests import Bowl, Walk, outcomes
from study.single import run_one

from arrayswarm import Element, InputError, compare, comparing
from arrayswarm.pymoo import get_problem
from arrayswarm.study import store


@pytest.fixture(autouse=True)
def no_report(monkeypatch):
    monkeypatch.setattr(comparing, "_write_outputs", lambda *_: None)


def execute(folder, script):
    with closing(sqlite3.connect(folder / store.FILE)) as database:
        database.executescript(script)


@pytest.mark.parametrize("case", ["linear32-null", "secant60", "taper20-front"])
def test_a_run_is_read_back_as_it_was_made(case, tmp_path):
    compare(case, "random", budget=100, runs=1, seed=4, out=tmp_path)
    (stored,) = store.load(tmp_path).runs
    made = run_one(case, "random", budget=100, seed=4)
    np.testing.assert_equal(asdict(stored) | {"seconds": 0}, asdict(made) | {"seconds": 0})
    assert stored.versions["numpy"] == np.__version__


def test_the_store_alone_rebuilds_a_design_with_its_measured_element(tmp_path):
    theta = np.linspace(-90, 90, 19)
    element = Element.from_cut(theta, np.cos(np.radians(theta - 20) / 1.5) ** 2)
    compare(
        get_problem("aperture16-scan30", element=element), "random", runs=1, budget=50, out=tmp_path
    )
    results = store.load(tmp_path)
    design = results.problems[0].design(results.runs[0])
    assert design.measure().psll_db == pytest.approx(results.runs[0].metrics["psll_db"], abs=1e-6)


def test_only_new_runs_are_done_and_none_depends_on_the_others(tmp_path):
    problem = Bowl()
    compare(problem, ["pso"], budget=100, runs=2, out=tmp_path)
    grown = compare(problem, [Walk(), "pso"], budget=100, runs=3, out=tmp_path)
    assert len(problem.seen) == 6 * 100
    assert outcomes(grown) == outcomes(compare(Bowl(), ["pso", Walk()], budget=100, runs=3))


def line(slope):
    return FunctionalProblem(2, lambda x: slope * x[0], xl=0, xu=1)


@pytest.mark.parametrize(
    ("key", "before", "after", "message"),
    [
        ("budget", 100, 101, "budget was 100, and is now 101"),
        ("algorithms", "pso", {"name": "pso", "options": {"c1": 1}}, "c1 was"),
        ("algorithms", "pso", "apso", "name was 'PSO'"),
        ("algorithms", DE(F=0.5), DE(F=0.6), "was 0.5"),
        ("problems", Bowl(), Bowl(centre=1), "centre was 0"),
        ("problems", line(1), line(2), "slope"),
        ("problems", "aperture10", {"name": "aperture10", "options": {"scan": 5}}, "scan"),
    ],
)
def test_changed_settings_under_one_label_are_refused(key, before, after, message, tmp_path):
    def study(value):
        given = {"problems": Bowl(), "algorithms": "random", "budget": 100}
        given[key] = value if key == "budget" else {"same": value}
        return compare(**given, runs=1, out=tmp_path)

    first = study(before)
    with pytest.raises(InputError, match=f"other settings.*{message}"):
        study(after)
    assert outcomes(study(before)) == outcomes(first)


def test_a_pygmo_algorithm_is_known_by_its_settings_and_not_its_seed(tmp_path):
    pg = pytest.importorskip("pygmo")
    for seed in (1, 2):
        compare(pg.ackley(3), pg.de(F=0.5, seed=seed), budget=100, runs=1, out=tmp_path)
    with pytest.raises(InputError, match="other settings"):
        compare(pg.ackley(3), pg.de(F=0.6), budget=100, runs=1, out=tmp_path)


def test_a_failure_is_recorded_the_rest_go_on_and_it_is_tried_again(tmp_path):
    results = compare(Bowl(), [Walk(trouble="raise"), "pso"], budget=100, runs=3, out=tmp_path)
    (failed,) = results.failures
    assert (failed.seed, failed.error) == (1, "ZeroDivisionError: on purpose")
    assert sum(run.evaluations == 100 for run in results.runs) == 5

    alone = {"budget": 100, "runs": 1, "seed": 1, "out": tmp_path / "alone"}
    assert compare(Bowl(), Walk(trouble="raise"), **alone).failures
    assert not compare(Bowl(), Walk(), **alone).failures


def test_a_second_writer_is_refused_while_a_reader_is_not(tmp_path):
    compare(Bowl(), "random", budget=10, runs=1, out=tmp_path)
    with store.writing(tmp_path):
        with pytest.raises(InputError, match="another study is running"):
            compare(Bowl(), "random", budget=10, runs=2, out=tmp_path)
        assert len(store.load(tmp_path).runs) == 1


def test_a_full_disk_keeps_the_finished_runs(tmp_path, monkeypatch):
    connect = sqlite3.connect

    def small_disk(*arguments, **options):
        database = connect(*arguments, **options)
        database.execute("PRAGMA max_page_count = 12")
        return database

    with monkeypatch.context() as patch, pytest.raises(OSError, match="disk is full"):
        patch.setattr(sqlite3, "connect", small_disk)
        compare(Bowl(), "random", budget=10, runs=40, out=tmp_path)
    kept, problem = len(store.load(tmp_path).runs), Bowl()
    assert 0 < kept < 40
    assert len(compare(problem, "random", budget=10, runs=40, out=tmp_path).runs) == 40
    assert len(problem.seen) == 10 * (40 - kept)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda folder: execute(folder, "PRAGMA user_version = 2"), "format version 2, newer"),
        (lambda folder: execute(folder, "CREATE TABLE other (x)"), "not a study's store"),
        (lambda folder: (folder / store.FILE).write_text("text" * 99), "not a study's store"),
    ],
)
def test_a_store_that_is_not_ours_to_write_is_left_as_it_is(spoil, message, tmp_path):
    spoil(tmp_path)
    before = (tmp_path / store.FILE).read_bytes()
    with pytest.raises(InputError, match=message):
        compare(Bowl(), "random", out=tmp_path)
    with pytest.raises(InputError, match=message):
        store.load(tmp_path)
    assert (tmp_path / store.FILE).read_bytes() == before


def test_a_store_of_version_1_still_opens(tmp_path):
    execute(tmp_path, Path(__file__).with_name("store-1.sql").read_text())
    results = store.load(tmp_path)
    single, front = results.runs
    assert (single.problem, single.evaluations, single.trace[-1, 1]) == (
        "aperture10",
        8,
        single.best,
    )
    design = results.problems[0].design(single)
    assert design.measure().psll_db == pytest.approx(single.best, abs=0.02)
    assert front.front.shape == (len(front.front_x), 2)
