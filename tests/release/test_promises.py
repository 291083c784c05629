"""Programs and files from a release keep working. record.py made the figures, with that release."""

import functools
import json
import shutil
import sqlite3
import sys
import tomllib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

import arrayswarm
from arrayswarm.problems.cases import CASES
from arrayswarm.study.store import load, writing

pytest.importorskip("pygmo")

from release import record

FIRST, SECOND = RELEASES = "ca00869", "ff52ddc"
HERE = Path(__file__).parent
ROUNDING = {"rel": 1e-8, "abs": 1e-8}  # another processor rounds differently
AS_RELEASED = {name: {"vertices": "bests"} for name in ("hpso", "hpsos")}
AS_RELEASED["fpso"] = {"scattered": True}


@functools.cache
def recorded(release, name):
    return json.loads((HERE / release / name).read_text("utf-8"))


def each(name):
    return [(release, key) for release in RELEASES for key in recorded(release, name)]


def only(release):
    return pytest.mark.parametrize("stored", [release], indirect=True)


@pytest.fixture(params=RELEASES)
def stored(request, tmp_path, monkeypatch):
    """Work in a copy of what a release stored."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delitem(sys.modules, "released", raising=False)
    monkeypatch.chdir(shutil.copytree(HERE / request.param, tmp_path / "copy"))
    return request.param


@pytest.mark.parametrize("name", recorded(SECOND, "cases.json"))
def test_a_case_keeps_its_values(name):
    now = record.case_values(name)
    for release in RELEASES:
        if then := recorded(release, "cases.json").get(name):
            for part in ("box", "penalised", "objectives", "constraints"):
                assert now[part] == approx(then[part], **ROUNDING), part
            kept = dict(then["metrics"])
            if release == FIRST and name == "secant60":  # its beam is a shaped one
                kept = {}
            if release == FIRST and "e_plane_hpbw_deg" in kept:
                del kept["hpbw_deg"]  # it is no longer that of the two cuts
            assert {key: now["metrics"][key] for key in kept} == approx(kept, abs=1e-3)


def test_no_later_case_changes_the_rules_of_a_users_problem():
    with_rules = {name for name, case in CASES.items() if case.source_rules}
    assert with_rules == recorded(SECOND, "cases.json").keys()


@pytest.mark.parametrize(("release", "name"), each("names.json"))
def test_a_public_name_takes_the_same_arguments(release, name):
    def positional(parameters):
        return [one[0] for one in parameters if one[1] == "POSITIONAL_OR_KEYWORD"]

    then, now = recorded(release, "names.json")[name], record.public_names()[name]
    changed = [one for one in then if one not in now]
    assert all(one[2] == "required" and one[0] in positional(now) for one in changed)
    assert positional(now)[: len(positional(then))] == positional(then)
    assert [one for one in now if one not in then and one[2] == "required"] == []


@pytest.mark.parametrize(("release", "command"), each("flags.json"))
def test_a_command_keeps_its_flags(release, command):
    assert set(recorded(release, "flags.json")[command]) <= set(record.flags()[command])


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.slow
def test_the_swarms_take_the_same_steps(release):
    then = recorded(release, "swarms.json")
    swarms = [{"name": name, "options": AS_RELEASED.get(name, {})} for name in then]
    results = arrayswarm.compare("linear32-psll", swarms, budget=2000, runs=1)
    assert {run.algorithm: run.best for run in results.runs} == approx(then, **ROUNDING)


@pytest.mark.parametrize(
    ("stored", "folder", "runs"),
    [(FIRST, "study", 15), (FIRST, "fronts", 2), (FIRST, "corrected", 6), (SECOND, "own", 4)],
    indirect=["stored"],
)
@pytest.mark.slow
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


def test_a_stored_study_is_extended_and_not_run_again(stored, store_only):
    before = load("study").runs
    grown = arrayswarm.compare("inputs/study.toml", runs=2, out="study").runs
    assert len(grown) == 2 * len(before)
    assert [run.seconds for run in grown if run.seed == 0] == [run.seconds for run in before]


@pytest.mark.slow
def test_its_hybrid_and_feedback_swarms_go_on_as_they_began(stored, store_only):
    before = load("study").runs
    for seed in (1, 2):
        notes = arrayswarm.compare("inputs/study.toml", seed=seed, out="study").notes
        assert [note.split(" runs as")[0] for note in notes] == ["small fpso", "hybrid"]
    with closing(sqlite3.connect("study/study.sqlite")) as database, database:
        database.execute("DELETE FROM runs WHERE seed = 0")
    again = arrayswarm.compare("inputs/study.toml", out="study").runs
    assert [run.best for run in again if run.seed == 0] == approx(
        [run.best for run in before], abs=1e-6
    )
    explicit = {"name": "fpso", "options": {"population": 10, "scattered": False}}
    with pytest.raises(arrayswarm.InputError, match="scattered was True"):
        arrayswarm.compare("aperture10", {"small fpso": explicit}, budget=130, out="study")


@only(SECOND)
@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="its checksums are of Python 3.11")
def test_a_users_own_code_is_extended_unless_it_was_edited(stored, store_only):
    module = Path("inputs/released.py")
    source = module.read_text()
    module.write_text(source.replace("self.share *", "2 * self.share *"))
    with pytest.raises(arrayswarm.InputError, match="'released:Timid' with other"):
        arrayswarm.compare("inputs/own.toml", runs=2, out="own")
    del sys.modules["released"]
    module.write_text(source)
    assert len(arrayswarm.compare("inputs/own.toml", runs=2, out="own").runs) == 8


@only(SECOND)
def test_a_studys_copy_of_the_archive_stays_and_gains_only_what_is_named(stored, store_only):
    def archived(results):
        labels = {one.label for one in results.algorithms if one.archived}
        return sorted((run.key, run.best) for run in results.runs if run.algorithm in labels)

    before = archived(load("suite"))
    assert len(before) == 2 * 2 * 25
    study = {"suite": "core", "cases": "taper24", "runs": 2, "out": "suite"}
    grown = arrayswarm.compare(algorithms="random", **study)
    assert archived(grown) == before and len(grown.runs) == len(before) + 17
    more = arrayswarm.compare(algorithms="random", against=["hpso", "lshade"], **study)
    assert [one.label for one in more.algorithms] == ["random", "hpso", "lshade"]
    assert {*archived(more)} >= {row for row in before if row[0][1] == "hpso"}


@only(SECOND)
def test_an_archive_file_is_ranked_against(stored):
    results = arrayswarm.compare("taper24", "random", budget=10_000, runs=1, archive="archive.npz")
    assert [one.label for one in results.algorithms] == ["random", "pso", "hpso"]
    assert len(results.runs) == 51 and not results.notes


def test_a_stored_study_is_merged_and_packed(stored, store_only):
    arrayswarm.compare("aperture10", "ilpso", budget=130, seed=1, runs=1, out="more")
    assert len(arrayswarm.merge(["study", "more"], out="both").runs) == 16
    arrayswarm.pack("study", "ilpso", out="ilpso.npz")
    results = arrayswarm.compare("aperture10", "random", budget=130, runs=1, archive="ilpso.npz")
    assert [run.algorithm for run in results.runs] == ["random", "ilpso"]


def test_solve_removes_only_the_files_of_a_stored_result(stored):
    Path("solved/design_in.csv").write_text("mine")
    record.run("solve aperture10 --budget 100 --out solved --force")
    assert {path.name for path in Path("solved").glob("*.csv")} == {"design.csv", "design_in.csv"}


def extend_corrected(label):
    plan = tomllib.loads(Path("inputs/corrected.toml").read_text())
    entries = {one.pop("label"): {"budget": plan["budget"]} | one for one in plan["problems"]}
    return arrayswarm.compare({label: entries[label]}, "minimax", runs=2, out="corrected")


@only(FIRST)
@pytest.mark.parametrize("label", ["no-limit", "shoulder", "flat-top", "oblique"])
def test_a_problem_that_was_corrected_is_not_extended(stored, label):
    with pytest.raises(arrayswarm.InputError, match=f"'{label}' under an earlier definition"):
        extend_corrected(label)
    assert len(load("corrected").runs) == 6


@only(FIRST)
@pytest.mark.parametrize("label", ["wide", "short"])
def test_one_whose_runs_still_hold_is_extended(stored, label, store_only):
    extend_corrected(label)
    assert len(load("corrected").runs) == 7


@only(FIRST)
def test_a_shoulder_in_a_stored_design_ends_its_study(stored):
    with writing("corrected") as store:
        design = arrayswarm.Design.load("faulty/weights-shoulder.csv")
        store.add(replace(store.results().runs[-1], design=(design.x, design.y, design.weights)))
    with pytest.raises(arrayswarm.InputError, match="a shoulder of a stored design"):
        extend_corrected("short")


@pytest.mark.parametrize("table", ["design.csv", "design_mm.csv"])
def test_a_solved_design_measures_as_it_was_reported(stored, table):
    then = recorded(stored, "solved/result.json")
    now = json.loads(record.run(f"measure solved/{table} --problem inputs/radar.toml --json"))
    assert {key: now[key] for key in then["metrics"]} == approx(then["metrics"], abs=1e-4)
    assert now["quantities"] == approx(then["quantities"], abs=1e-4)
    for old, new in zip(then["requirements"], now["requirements"], strict=True):
        if old["name"] == "worst mask violation":  # it now has its true margin, where that was 0
            assert new["margin"] == -new["value"] > old["margin"] == 0
            new |= {"margin": 0, "value": 0}
        assert new == approx(old, abs=1e-4)


def test_a_result_is_polished_and_written_with_the_same_keys(stored):
    record.run("solve inputs/radar.toml --start solved --budget 200 --out polished")
    then, now = (
        recorded(stored, "solved/result.json"),
        json.loads(Path("polished/result.json").read_text()),
    )
    assert now.keys() >= then.keys() and now["settings"] == then["settings"]
    assert now["quantities"]["psll_db"] <= then["quantities"]["psll_db"] + 1e-3
