"""Suites, and studies beside an archive. These tests make a tiny archive of their own."""

import math
import shutil
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from report import synthetic
from report.reading import page_text, read_csv, status, terminal

from arrayswarm import InputError, compare
from arrayswarm.cli.app import main
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.report.contents import Contents
from arrayswarm.report.notes import remarks
from arrayswarm.report.tables.formats import markdown
from arrayswarm.report.tables.runs import runs_csv
from arrayswarm.study.benchmark import suites
from arrayswarm.study.benchmark.archive import by_algorithm, pack, unpack
from arrayswarm.study.benchmark.suites import Suite, get_suite
from arrayswarm.study.planning.studyfile import expanded
from arrayswarm.study.planning.suite import plan_study
from arrayswarm.study.store import load

BUDGETS = {"linear32-null": 300, "perturb10": 120, "taper10": 200}
TINY = Suite("tiny", 1, "", 4, BUDGETS, archived=True)
LARGE = {"name": "pso", "label": "large", "options": {"population": 150}}  # for perturb10


@pytest.fixture(scope="module")
def original():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(suites.SUITES, "tiny", TINY)
        return compare(algorithms=["pso", "random"], suite="tiny", archive=False)


def ship(results):
    shutil.rmtree(TINY.folder, ignore_errors=True)
    TINY.folder.mkdir()
    for label, packed in by_algorithm(pack(results)).items():
        (TINY.folder / f"{label}.npz").write_bytes(packed)


@pytest.fixture(autouse=True)
def tiny(original, tmp_path, monkeypatch):
    monkeypatch.setitem(suites.SUITES, "tiny", TINY)
    monkeypatch.setattr(suites, "FOLDER", tmp_path)
    ship(original)


def counts(results):
    return Counter(run.algorithm for run in results.runs)


def archived_on(results):
    return {run.problem for run in results.runs if math.isnan(run.seconds)}


def shift_values(monkeypatch, by):
    evaluate = Evaluator.evaluate

    def shifted(self, points):
        values, excess = evaluate(self, points)
        return values + by * (self.n_var == 16), excess

    monkeypatch.setattr(Evaluator, "evaluate", shifted)


def test_packing_keeps_results_exactly_and_traces_within_their_bound(original):
    unpacked = unpack(pack(original))
    assert unpacked.problems == original.problems
    assert any(run.trace[0, 2] > 0 for run in original.runs)
    for old, new in zip(original.runs, unpacked.runs, strict=True):
        for name in ("key", "best", "violation", "evaluations", "metrics", "settings", "versions"):
            assert getattr(new, name) == getattr(old, name)
        assert np.array_equal(new.trace[:, 0], old.trace[:, 0])
        assert np.array_equal(new.trace[-1], old.trace[-1])
        error = new.trace - old.trace
        assert (error >= 0).all() and (error <= 1.2e-7 * np.abs(old.trace)).all()
    kept = [run for run in unpacked.runs if run.design is not None]
    assert len(kept) == 6
    for new in kept:
        rivals = [run for run in original.runs if run.key[:2] == new.key[:2]]
        old = min(rivals, key=lambda run: (run.violation, run.best))
        assert np.array_equal(new.x, old.x) and np.array_equal(new.design, old.design)


def test_an_archive_gives_the_statistics_of_the_runs_that_it_was_made_from(original):
    def figures(results):
        rows = [row for table in Contents(results).tables["summary"] for row in table.rows]
        differ = ("seconds", "archived", "archived_with")
        return repr([{key: row[key] for key in row if key not in differ} for row in rows])

    easy = {"name": "perturb10", "success_at": -16}
    live = compare(easy, ["pso", "random"], suite="tiny", archive=False)
    assert Contents(live).tables["summary"][1].rows[0]["successes"] > 0
    beside = compare(easy, "apso", suite="tiny", runs=1)
    runs = tuple(run for run in beside.runs if run.algorithm != "apso")
    assert figures(replace(beside, algorithms=beside.algorithms[1:], runs=runs)) == figures(live)


def test_what_cannot_be_packed_or_unpacked_is_refused(original):
    with pytest.raises(InputError, match="finished study"):
        pack(replace(original, missing=(("taper10", "pso", 4),)))
    with pytest.raises(InputError, match="damaged"):
        unpack(pack(original)[:-100])


@pytest.mark.slow
def test_the_command_ranks_an_algorithm_and_the_report_outlives_the_archive(tmp_path, capsys):
    out = tmp_path / "study"
    with pytest.raises(SystemExit) as stop:
        main(["compare", "--suite", "tiny", "-a", "apso", "--jobs", "1", "--out", str(out)])
    shown = " ".join(capsys.readouterr().out.split())
    assert not stop.value.code
    assert "apso has place" in shown
    for part in ("apso against each other algorithm", "apso has place", f"numpy {np.__version__}"):
        assert part in page_text(out)
    assert page_text(out).count("is from an archive") == 1
    assert "random~" in shown and "12 runs, and 24 from the archive" in page_text(out)
    assert "random§" in (out / "tables/medians.md").read_text("utf-8")
    assert r"random$^{\S}$" in (out / "tables/medians.tex").read_text("utf-8")
    for name in ("runs.csv", "tables/summary.csv"):
        for row in read_csv(out / name):
            archived = row["algorithm"] != "apso"
            assert row["archived"] == str(archived)
            assert (
                math.isnan(float(row["seconds"])) == ("numpy" in row["archived_with"]) == archived
            )
    assert len(list(out.glob("figures/*.design.svg"))) == 3

    before = (out / "runs.csv").read_bytes()
    shutil.rmtree(TINY.folder)
    assert runs_csv(load(out), []).encode() == before
    assert status(out, "--problems", "taper10", "-a", "pso,random", "--focus", "pso", "--ioh") == 0
    assert (out / "figures/taper10.design.svg").exists()
    assert (out / "ioh/algorithm-random/IOHprofiler_f1.json").exists()


def test_a_study_is_extended_and_keeps_its_first_archive(original, tmp_path, store_only):
    def study(*problems, **keywords):
        return compare(problems or None, "apso", out=tmp_path, **keywords)

    first = study(suite="tiny", runs=1)
    ship(original.only(["pso"], ["taper10"]))
    assert counts(study(suite="tiny", runs=2, archive=False)) == {"apso": 6}
    assert counts(load(tmp_path)) == {"apso": 6}
    again = study(suite="tiny-v1", runs=2)
    assert counts(again) == {"apso": 6, "pso": 12, "random": 12}
    assert again.runs[0].seconds == first.runs[0].seconds
    assert counts(study("taper10", budget=200, runs=3)) == {"apso": 7, "pso": 12, "random": 12}


def test_an_algorithm_with_an_archived_label_is_kept_apart(original):
    results = compare(algorithms={"pso": "random"}, suite="tiny", runs=2, seed=9)
    assert counts(results) == {"pso": 6, "pso (archived)": 12, "random": 12}
    assert [run.best for run in results.runs if run.algorithm == "pso (archived)"] == [
        run.best for run in original.runs if run.algorithm == "pso"
    ]
    assert Contents(results).focus == "pso"


def test_without_algorithms_only_the_archive_is_shown():
    results = compare(suite="tiny", jobs=2)
    assert counts(results) == {"pso": 12, "random": 12} and Contents(results).focus is None
    for asked in ({"archive": False}, {"runs": 2}, {"problems": ["aperture10"]}):
        assert plan_study(suite="tiny", **asked).algorithms[0].label == "ilpso"


@pytest.mark.parametrize(
    ("entry", "why"),
    [
        ({"name": "taper10", "budget": 100}, "(budget was 200, and is now 100)"),
        ({"name": "taper10", "options": {"main_lobe": 30}}, "main_lobe was 28, and is now 30"),
        ({"name": "taper16", "label": "taper10"}, "elements was 10, and is now 16"),
        ({"name": "taper16", "budget": 100}, "taper16 (not in the archive)"),
    ],
)
def test_a_case_that_differs_is_not_ranked_against_the_archive(entry, why):
    results = compare(entry, "apso", suite="tiny", runs=1)
    label = entry.get("label", entry["name"])
    assert archived_on(results) == set(BUDGETS) - {label}
    assert why in " ".join(results.notes)
    assert Contents(results).ranks.left_out == [label]


def test_with_another_budget_no_case_is():
    results = compare(algorithms="apso", suite="tiny", budget=60, runs=1)
    assert [one.label for one in results.algorithms] == ["apso"]
    assert {run.evaluations for run in results.runs} == {60} and len(results.notes) == 3


def test_other_values_are_noticed_but_rounding_is_not(tmp_path, monkeypatch, store_only):
    shift_values(monkeypatch, 1e-9)
    assert not compare(algorithms="apso", suite="tiny", runs=1, out=tmp_path).notes
    shift_values(monkeypatch, 1e-3)
    results = compare(algorithms="apso", suite="tiny", runs=1)
    assert archived_on(results) == {"perturb10", "taper10"}
    assert "linear32-null (archived with another fingerprint" in results.notes[0]
    with pytest.raises(InputError, match="now gives other values"):
        compare(algorithms="apso", suite="tiny", runs=2, out=tmp_path)


def test_an_algorithm_that_cannot_take_a_case_is_shown_as_such():
    results = compare(algorithms=LARGE, suite="tiny", runs=1)
    assert "large cannot take perturb10: a budget of 120" in remarks(results)[0]
    contents = Contents(results)
    assert "| perturb10 | n/a |" in markdown(contents.tables["medians"][0])
    assert "large" in contents.ranks.labels and contents.ranks.left_out == ["perturb10"]
    assert not results.missing and "large cannot take perturb10." in terminal(results)
    with pytest.raises(InputError, match="needs several objectives"):
        compare(algorithms="mopso", suite="tiny")


def test_an_archived_algorithm_that_cannot_take_a_case_is_too():
    made = compare(algorithms=[LARGE, "pso", "random"], suite="tiny", archive=False, runs=1)
    ship(made)
    results = compare(algorithms="apso", suite="tiny", runs=1)
    assert "large cannot take perturb10" in remarks(results)[0]
    assert Contents(results).ranks.left_out == ["large"]


def test_a_study_file_may_name_a_suite(tmp_path):
    (path := tmp_path / "study.toml").write_text('suite = "tiny"\narchive = false')
    study = plan_study(**expanded(path, algorithms=["pso"]))
    assert Counter((job.problem, job.budget) for job in study.jobs) == dict.fromkeys(
        BUDGETS.items(), 4
    )
    assert study.rivals.suites == []
    path.write_text('suite = "tinny"')
    with pytest.raises(InputError, match=r"study.toml.*did you mean 'tiny'"):
        compare(path)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"suite": "cor"}, "unknown suite 'cor'; did you mean 'core'"),
        ({"suite": ["core"]}, "unknown suite"),
        ({"problems": "core"}, "use --suite core"),
        ({"suite": "core", "archive": "no"}, "true or false"),
        ({"algorithms": "pso"}, "at least one problem, or a suite"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        compare(**arguments)


def test_an_earlier_version_stays_by_its_full_name(tmp_path, monkeypatch):
    entry = '[[suite]]\nname = "a"\nversion = {}\nsummary = ""\nruns = 1\nbudgets = {{}}\n'
    (tmp_path / "suites.toml").write_text(entry.format(2) + entry.format(1))
    monkeypatch.setattr(suites, "SUITES", suites._load())
    assert [get_suite(name).version for name in ("a", "a-v1", "a-v2")] == [2, 1, 2]


def test_the_focus_is_said_to_differ_only_where_its_test_does():
    rows = {
        f"p{k}": {"top": [0], "mine": [2], "near": [1 + k % 2 * 2], "low": [4]} for k in range(10)
    }
    contents = Contents(synthetic.study(rows), "mine")
    shown = " ".join(terminal(contents).split())
    assert "significantly better than low, and significantly worse than top (signed-rank" in shown
    found = {
        (row["first"], row["second"]): row for row in contents.tables["ranks-pairwise"][0].rows
    }
    assert found["top", "mine"]["p_holm"] == pytest.approx(6 * 2 / 2**10)
    assert (found["near", "mine"]["wins"], found["near", "mine"]["significant"]) == (5, False)


def test_part_of_a_suite_against_part_of_its_archive(tmp_path, store_only):
    study = {"algorithms": "apso", "suite": "tiny", "runs": 1, "out": tmp_path / "study"}
    results = compare(cases=["taper10,perturb10"], against="random", **study)
    assert [one.label for one in results.problems] == ["perturb10", "taper10"]
    assert counts(results) == {"apso": 2, "random": 8} == counts(load(study["out"]))
    assert counts(compare(cases=["taper10"], **study)) == {"apso": 2, "pso": 8, "random": 8}
    with pytest.raises(InputError, match="did you mean 'taper10'"):
        compare(cases=["taper1"], **study)
    with pytest.raises(InputError, match="did you mean 'random'"):
        compare(against=["randon"], **study)


def test_without_a_suite_the_archive_is_found_by_the_case_and_its_budget():
    results = compare("taper10", "apso", budget=200, runs=1, archive=True)
    assert counts(results) == {"apso": 1, "pso": 4, "random": 4}
    (note,) = compare("taper10", "apso", budget=100, runs=1, archive=True).notes
    assert "tiny has taper10 at 200" in note


def test_minimax_has_no_mark_for_derivatives_on_a_thinned_array():
    contents = Contents(compare(["taper10", "thinned100"], "minimax", budget=20, runs=1))
    smooth, thinned = map(markdown, contents.tables["summary"])
    assert "minimax†‡" in smooth and "tabu" not in smooth
    assert "†" not in thinned and "tabu search" in thinned
