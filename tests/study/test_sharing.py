"""Studies that are split into shards, merged, packed and ranked against."""

import io
import json
import shutil
import sqlite3
import zipfile
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from report.reading import page_text, read_csv, read_page, svg_texts, terminal

from arrayswarm import InputError, compare, merge, pack
from arrayswarm.cli.app import main
from arrayswarm.study.benchmark import archive
from arrayswarm.study.store import load, writing

PROBLEMS, ALGORITHMS = ["aperture10", "taper10"], ["pso", "random"]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def study(out=None, algorithms=ALGORITHMS, **keywords):
    return compare(PROBLEMS, algorithms, **{"budget": 120, "runs": 4} | keywords, out=out)


def exactly(results):
    """Every bit of every run but its seconds."""
    return [
        {key: value.tobytes() if hasattr(value, "tobytes") else value for key, value in row.items()}
        for row in (
            vars(replace(run, seconds=0, design=np.array(run.design))) for run in results.runs
        )
    ]


def command(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(arguments))
    return stop.value.code


def test_merged_shards_are_the_whole_study(tmp_path, store_only):
    def stop_early(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        study("2", shard="2/3", progress=stop_early)
    shards = [study(str(number), shard=(number, 3)) for number in (1, 2, 3)]
    assert [len(shard.runs) for shard in shards] == [6, 5, 5]
    before = {path: path.read_bytes() for path in tmp_path.glob("[123]/*")}

    part = merge(["3", "1"], out="all")
    assert len(part.missing) == 5 and "1 of 3 shards is missing: 2." in terminal(part)
    whole, merged = study(), merge(["1", "2"], out="all")
    assert exactly(merged) == exactly(whole) and not merged.missing and not merged.notes
    assert {path: path.read_bytes() for path in tmp_path.glob("[123]/*")} == before


def test_a_shard_that_was_killed_while_it_wrote_is_read_and_left_as_it_is(tmp_path, store_only):
    study("live")
    writer = sqlite3.connect("live/study.sqlite", isolation_level=None)
    writer.executescript("PRAGMA cache_size = 1; BEGIN; UPDATE runs SET x = zeroblob(50000);")
    shutil.copytree("live", "killed")
    writer.close()
    before = {path: path.read_bytes() for path in tmp_path.glob("killed/*")}
    assert tmp_path / "killed/study.sqlite-journal" in before
    assert exactly(merge(["killed"])) == exactly(load("live"))
    assert {path: path.read_bytes() for path in tmp_path.glob("killed/*")} == before


@pytest.mark.parametrize("shard", ["0/3", "4/3", "1", "a/b", (1, 2, 3), "-1/2", "1/0"])
def test_a_bad_shard_is_refused(shard):
    with pytest.raises(InputError, match="shard must be I/N"):
        study(shard=shard)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ({"budget": 130}, "problem 'aperture10'.*budget was 120"),
        ({"algorithms": {"name": "pso", "options": {"c1": 1}}}, "algorithm 'pso'.*c1 was 2"),
    ],
)
def test_conflicts_are_refused_by_name(other, message, tmp_path, store_only):
    study("a"), study("b", **other)
    with pytest.raises(InputError, match=f"b: .*{message}"):
        merge(["a", "b"], out="c")
    assert not (tmp_path / "c").exists()
    with pytest.raises(InputError, match=message):
        merge(["b"], out="a")
    with pytest.raises(InputError, match="one of the studies"):
        merge(["a", "b"], out="./a")
    assert exactly(load("a")) == exactly(study())


def test_another_fingerprint_is_a_conflict(store_only):
    study("a"), study("b")
    with writing("b") as store:
        first = store.results().problems[0]
        store.describe(replace(first, fingerprint=[5.0, *first.fingerprint[1:]]))
    with pytest.raises(InputError, match="'aperture10' with another fingerprint"):
        merge(["a", "b"])


@pytest.mark.slow
def test_the_commands_pack_a_file_that_another_study_ranks_against(tmp_path, capsys):
    label, note = "=<b>mine</b>", "<i>A paper</i>, 2026"
    small = ["aperture10", "--budget", "120", "--runs", "4", "--jobs", "1"]
    assert not command("compare", *small, "-a", f"{label}=pso,random", "--out", "a")
    assert not command("pack", "a", "-a", label, "--note", note, "--out", "f.npz")
    assert command("pack", "a", "--out", "f.npz") == 2
    assert command("pack", "a", "--out", "a/study.sqlite", "--force") == 2
    assert "is an input" in capsys.readouterr().err

    assert not command("compare", *small, "-a", "apso", "--archive", "f.npz", "--out", "b")
    (tmp_path / "f.npz").unlink()
    assert not command("merge", "b", "--out", "c")
    theirs = [run.best for run in load("a").runs if run.algorithm == label]
    assert [run.best for run in load("c").runs if run.algorithm == label] == theirs
    assert f"Note on {label}: {note}" in page_text(tmp_path / "c")
    assert "i" not in read_page(tmp_path / "c").tags
    rows = read_csv(tmp_path / "c/tables/settings.csv")
    assert [(row["algorithm"], row["note"]) for row in rows] == [("apso", ""), (f"'{label}", note)]


def test_a_file_is_ranked_only_where_its_problem_is_the_same(store_only):
    study("a")
    pack("a", out="f.npz")
    problems = ["aperture10", {"name": "taper10", "budget": 130}]
    results = compare(problems, "pso", budget=120, runs=1, archive=["f.npz", "f.npz"])
    assert Counter(run.algorithm for run in results.runs) == {
        "pso": 2, "pso (archived)": 4, "random": 4
    }  # fmt: skip
    assert "taper10 (archived with other settings (budget was 120" in results.notes[0]


def altered(packed, change):
    arrays = dict(np.load(io.BytesIO(packed)))
    index = json.loads(arrays["index"].item())
    change(index, arrays)
    np.savez(file := io.BytesIO(), **arrays | {"index": np.array(json.dumps(index).encode())})
    return file.getvalue()


@pytest.fixture(scope="module")
def packed():
    return archive.pack(compare("aperture10", "pso", budget=120, runs=2))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda index, _: index.update(format=3), "version 3, newer"),
        (lambda index, _: index["groups"][0].update(count=10**15), "count different runs"),
        (lambda index, _: index["groups"][0].update(problem="other"), "damaged"),
        (lambda index, _: index["algorithms"][0].update(note=["a"]), "the note"),
        (lambda index, _: index["problems"][0].update(settings=3), "settings"),
        (lambda _, arrays: arrays.update(seed=np.zeros(2, int)), "there twice"),
        (lambda _, arrays: arrays.update(evaluations=np.array([120, 121])), "breaks its budget"),
        (lambda _, arrays: arrays.update(best=np.array([np.nan, 0])), "undefined"),
        (lambda _, arrays: arrays.update(best=np.array([{}, {}])), "damaged"),  # a pickle
        (lambda _, arrays: arrays.update(design0=np.zeros((3, 2))), "design is no array"),
        (lambda index, _: index["algorithms"][0].update(note="\ud800"), "the note"),
        (lambda _, arrays: arrays.pop("traces"), "damaged"),
    ],
)
def test_a_bad_file_is_refused_before_anything_runs(change, message, packed, tmp_path):
    (tmp_path / "f.npz").write_bytes(altered(packed, change))
    with pytest.raises(InputError, match=f"f.npz: .*{message}"):
        study("a", archive="f.npz")
    assert not (tmp_path / "a").exists()


def test_random_damage_is_refused_or_harmless(packed):
    rng, whole = np.random.default_rng(0), exactly(archive.unpack(packed))
    for place in rng.integers(len(packed), size=200):
        for damaged in (packed[:place], packed[:place] + b"\xff" + packed[place + 1 :]):
            try:
                found = archive.unpack(damaged)
            except InputError:
                continue
            assert [row["best"] for row in exactly(found)] == [row["best"] for row in whole]


def test_a_file_that_would_fill_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(archive, "LARGEST_CONTENT", 2_000_000)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as bomb:
        bomb.writestr("index.npy", bytes(3_000_000))
    with pytest.raises(InputError, match="larger than 2 MB"):
        archive.unpack(file.getvalue())


def test_a_long_trace_is_thinned_but_no_value_comes_early_or_over_a_step_late():
    (run,) = (results := compare("aperture10", "random", budget=10, runs=1)).runs
    when = np.arange(1, 100_001, 7.0)
    trace = np.column_stack([when, -when, np.maximum(50_005 - when, 0)])
    run = replace(run, trace=trace, best=-float(when[-1]), budget=100_000, evaluations=100_000)
    long = replace(results, runs=(run,), problems=(replace(results.problems[0], budget=100_000),))
    kept = archive.unpack(archive.pack(long)).runs[0].trace
    assert np.array_equal(kept[:, 1], -kept[:, 0]) and len(kept) <= 10_000 / 7 + 203
    late = kept[np.searchsorted(kept[:, 0], when), 0] / when
    assert (late[when <= 10_000] == 1).all() and late.max() < 1.012
    assert kept[kept[:, 2] == 0][0, 0] == when[when >= 50_005][0]


@pytest.mark.slow
def test_a_grid_has_an_entry_for_each_combination_and_a_figure(tmp_path):
    grid = {"name": "pso", "label": "P", "grid": {"c1": [1.5, 2], "population": [10, 20]}}
    results = study("a", [grid], runs=1)
    assert [one.label for one in results.algorithms] == [
        f"P c1={c1} population={size}" for c1 in (1.5, 2) for size in (10, 20)
    ]
    alone = study(algorithms={"name": "pso", "options": {"c1": 1.5, "population": 20}}, runs=1)
    assert results.runs[1].best == alone.runs[0].best
    for name in ("grid", "taper10.grid"):
        assert {"c1", "population", "c1=1.5"} <= {*svg_texts(tmp_path / f"a/figures/{name}.svg")}


def test_a_grid_sets_the_population_of_a_pygmo_algorithm():
    pg = pytest.importorskip("pygmo")
    results = study(algorithms={"name": pg.de(5), "grid": {"population": [10, 20]}}, runs=1)
    assert [one.settings["population"] for one in results.algorithms] == [10, 20]


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ([1], "must be a table"),
        ({"c1": 2}, "grid.c1 must be a list"),
        ({"c1": []}, "grid.c1 must be a list"),
        ({"c1": [1, 1.0]}, "two algorithms are called 'pso c1=1'"),
        ({"c3": [1]}, "unknown PSO keyword 'c3'"),
        ({"c1": range(40), "c2": range(40)}, "1,600 combinations"),
    ],
)
def test_a_bad_grid_is_refused(grid, message):
    with pytest.raises(InputError, match=message):
        study(algorithms={"name": "pso", "grid": grid})
