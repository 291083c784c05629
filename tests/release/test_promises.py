"""Programs and files from a release keep working. record.py made the figures, with that release."""

import json
import shutil
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

import arrayswarm
from arrayswarm.study.store import load, writing

pytest.importorskip("pygmo")

from release import record

RELEASE = Path(__file__).parent / "ca00869"
ROUNDING = {"rel": 1e-8, "abs": 1e-8}  # another processor rounds differently


def recorded(name):
    return json.loads((RELEASE / name).read_text("utf-8"))


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """Work in a copy of what the release stored."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(shutil.copytree(RELEASE, tmp_path / "copy"))


@pytest.mark.parametrize("name", recorded("cases.json"))
def test_a_case_keeps_its_values(name):
    then, now = recorded("cases.json")[name], record.case_values(name)
    for part in ("box", "penalised", "objectives", "constraints"):
        assert now[part] == approx(then[part], **ROUNDING), part
    kept = {} if name == "secant60" else dict(then["metrics"])  # its beam is a shaped one
    if "e_plane_hpbw_deg" in kept:
        del kept["hpbw_deg"]  # it is no longer that of the two cuts
    assert {key: now["metrics"][key] for key in kept} == approx(kept, abs=1e-3)


@pytest.mark.parametrize("name", recorded("names.json"))
def test_a_public_name_takes_the_same_arguments(name):
    def positional(parameters):
        return [one[0] for one in parameters if one[1] == "POSITIONAL_OR_KEYWORD"]

    then, now = recorded("names.json")[name], record.public_names()[name]
    changed = [one for one in then if one not in now]
    assert all(one[2] == "required" and one[0] in positional(now) for one in changed)
    assert positional(now)[: len(positional(then))] == positional(then)
    assert [one for one in now if one not in then and one[2] == "required"] == []


def test_the_commands_keep_their_flags():
    now = record.flags()
    for command, flags in recorded("flags.json").items():
        assert set(flags) <= set(now[command])


def test_the_swarms_take_the_same_steps():
    then = recorded("swarms.json")
    results = arrayswarm.compare("linear32-psll", list(then), budget=2000, runs=1)
    assert {run.algorithm: run.best for run in results.runs} == approx(then, **ROUNDING)


@pytest.mark.parametrize(("folder", "runs"), [("study", 15), ("fronts", 2), ("corrected", 6)])
def test_a_stored_study_opens_and_reports(stored, folder, runs):
    results = load(folder)
    assert len(results.runs) == runs and not results.failures
    for run in results.runs:
        (problem,) = (one for one in results.problems if one.label == run.problem)
        if design := problem.design(run):
            assert design.measure().psll_db == approx(run.metrics["psll_db"], abs=1e-3)
    record.run(f"report {folder}")
    page = Path(folder, "report.html").read_text("utf-8")
    assert all(algorithm.label in page for algorithm in results.algorithms)


def test_a_stored_study_is_extended_and_not_run_again(stored):
    before = load("study").runs
    grown = arrayswarm.compare("inputs/study.toml", runs=2, out="study").runs
    assert len(grown) == 2 * len(before)
    assert [run.seconds for run in grown if run.seed == 0] == [run.seconds for run in before]


def extend_corrected(label):
    plan = tomllib.loads(Path("inputs/corrected.toml").read_text())
    entries = {one.pop("label"): {"budget": plan["budget"]} | one for one in plan["problems"]}
    return arrayswarm.compare({label: entries[label]}, "minimax", runs=2, out="corrected")


@pytest.mark.parametrize("label", ["no-limit", "shoulder", "flat-top", "oblique"])
def test_a_problem_that_was_corrected_is_not_extended(stored, label):
    with pytest.raises(arrayswarm.InputError, match=f"'{label}' under an earlier definition"):
        extend_corrected(label)
    assert len(load("corrected").runs) == 6


@pytest.mark.parametrize("label", ["wide", "short"])
def test_one_whose_runs_still_hold_is_extended(stored, label):
    extend_corrected(label)
    assert len(load("corrected").runs) == 7


def test_a_shoulder_in_a_stored_design_ends_its_study(stored):
    with writing("corrected") as store:
        design = arrayswarm.Design.load("faulty/weights-shoulder.csv")
        store.add(replace(store.results().runs[-1], design=(design.x, design.y, design.weights)))
    with pytest.raises(arrayswarm.InputError, match="a shoulder of a stored design"):
        extend_corrected("short")


def test_a_stored_study_gives_the_same_runs_again(stored):
    again = arrayswarm.compare("inputs/study.toml").runs
    assert [run.best for run in again] == approx([run.best for run in load("study").runs], abs=1e-6)


@pytest.mark.parametrize("table", ["design.csv", "design_mm.csv"])
def test_a_solved_design_measures_as_it_was_reported(stored, table):
    then = recorded("solved/result.json")
    now = json.loads(record.run(f"measure solved/{table} --problem inputs/radar.toml --json"))
    assert {key: now[key] for key in then["metrics"]} == approx(then["metrics"], abs=1e-4)
    assert now["quantities"] == approx(then["quantities"], abs=1e-4)
    for old, new in zip(then["requirements"], now["requirements"], strict=True):
        assert new == approx(old, abs=1e-4)


def test_a_result_is_polished_and_written_with_the_same_keys(stored):
    record.run("solve inputs/radar.toml --start solved --budget 200 --out polished")
    then, now = recorded("solved/result.json"), json.loads(Path("polished/result.json").read_text())
    assert now.keys() >= then.keys() and now["settings"] == then["settings"]
    assert now["quantities"]["psll_db"] <= then["quantities"]["psll_db"] + 1e-3
