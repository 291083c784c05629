"""Studies with several objectives: traces, designs, scales, and all that is shared."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import moocore
import numpy as np
import pytest
from problems.assorted import ASSORTED
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.soo.nonconvex.de import DE
from pytest import approx
from report.reading import read_csv
from study.guests import Bowl, outcomes
from study.single import run_one

import arrayswarm
from arrayswarm import InputError, Quantity, compare, merge, pack, solve
from arrayswarm.cli.app import main
from arrayswarm.pymoo import PSO, ComplexWeights, PositionOnly, get_problem
from arrayswarm.report.contents import Contents
from arrayswarm.study.benchmark import archive
from arrayswarm.study.store import load
from arrayswarm.study.stored_fronts import with_knee

OWN = PositionOnly(10, objectives=["psll_db", "fnbw_deg"])


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@arrayswarm.optimizer
def climb(problem, rng):
    x = problem.start
    assert problem.n_obj == 1 and problem.ideal is None
    assert ((problem.lower <= x) & (x <= problem.upper)).all()
    value = problem(x)
    while True:
        trials = x + 0.05 * (problem.upper - problem.lower) * rng.normal(size=(10, len(x)))
        if (values := problem(trials)).min() < value:
            x, value = trials[values.argmin()].clip(problem.lower, problem.upper), values.min()


def indicators(results):
    (ranking, *_), *_ = Contents(results).problems
    return {run.key: ranking.yardstick.of(run) for run in results.runs}


def test_a_trace_is_the_hypervolume_of_all_that_was_evaluated_by_then():
    problem = Bowl(2, floor=1.9)
    run = run_one({"name": problem, "reference": [[3, 0], [9, 6]]}, "mopso", budget=1234, seed=1)
    seen = problem.seen
    assert run.trace[0, 0] == 1 and run.trace[0, 2] > 0 == run.trace[-1, 2]
    expected = {}
    for count in (*run.trace[:, 0].astype(int), 100, 200, 500, 1000, 1234):
        feasible = seen[:count][seen[:count, 0] >= 1.9]
        scaled = ((problem.values(feasible) - [3, 0]) / 6).clip(0)
        volume = moocore.hypervolume(scaled, ref=1.1) if len(feasible) else 0
        expected[count] = volume, max(1.9 - seen[:count, 0].max(), 0)
    for count, row in expected.items():
        assert run.trace[run.trace[:, 0] <= count][-1, 1:] == approx(row)


def test_a_runs_indicators_do_not_depend_on_its_rivals():
    alone, together = (
        indicators(compare("linear32-front", algorithms, budget=600, runs=1))
        for algorithms in ("random", ["random", "minimax"])
    )
    assert all(together[k] == alone[k] for k in alone)


def test_any_entry_can_be_decomposed():
    entries = [
        {"name": name, "decomposed": True} for name in (climb, DE(pop_size=10), PSO(), "pso")
    ]
    entries += ["study.test_fronts:climb+decomposed", "Few=random+decomposed", "random"]
    entries += [{"name": "scipy-de", "label": "Four", "decomposed": 4}]
    results = compare("taper20-front", entries, budget=3001, runs=1)
    assert not results.failures and {run.evaluations for run in results.runs} == {3001}
    volumes = {run.algorithm: run.trace[-1, 1] for run in results.runs}
    assert list(volumes)[:4] == [f"{name}+decomposed" for name in ("climb", "DE", "PSO", "pso")]
    assert volumes["climb+decomposed"] == volumes["study.test_fronts:climb+decomposed"]
    assert volumes["PSO+decomposed"] == volumes["pso+decomposed"]
    assert volumes.pop("random") < min(volumes.values())
    assert not any(algorithm.uses_start for algorithm in results.algorithms)


@pytest.mark.parametrize(
    ("problem", "algorithm", "words"),
    [
        ("taper20-front", "pygmo-de", r"add \+decomposed to its name"),
        ("taper20-front", "minimax+decomposed", "cannot be decomposed"),
        ("taper20-front", "pymoo-nsga2+decomposed", "cannot be decomposed"),
        ("taper20-front", "ilpos+decomposed", "ilpso"),
        ("taper10", "pso+decomposed", "needs several objectives"),
    ],
)
def test_a_mismatch_is_refused(problem, algorithm, words):
    with pytest.raises(InputError, match=words):
        compare(problem, algorithm, budget=200)


@pytest.mark.slow
def test_a_study_file_gives_the_same_on_workers():
    Path("study.toml").write_text(
        """
        problems = ["circular10-front"]
        algorithms = [
            { name = "scipy-de", decomposed = true },
            { name = "pso", grid = { decomposed = [2, 3] } },
        ]
        """
    )
    here, on_workers = (compare("study.toml", budget=2000, runs=1, jobs=jobs) for jobs in (1, 2))
    assert len(here.runs) == 3 and not here.failures and outcomes(here) == outcomes(on_workers)


def test_an_error_in_a_subproblem_fails_the_run():
    @arrayswarm.optimizer
    def broken(problem, rng):
        problem(np.full(len(problem.lower), np.nan))

    (run,) = compare(OWN, {"name": broken, "decomposed": True}, budget=500, runs=1).runs
    assert "NaN" in run.error and "broken" in run.traceback


def test_a_factory_sees_the_number_of_objectives():
    def nsga3(n_obj):
        return NSGA3(np.eye(n_obj), pop_size=8)

    results = compare({"two": Bowl(2), "three": Bowl(3)}, nsga3, budget=50, runs=1)
    assert [run.front.shape[1] for run in results.runs] == [2, 3]
    (chosen,) = compare(Bowl(3), partial(nsga3, n_obj=2), budget=50, runs=1).runs
    assert chosen.error  # a value that the user chose stands, even if it does not fit


def test_a_function_sees_the_fixed_scale_and_then_depends_on_it(store_only):
    seen = []

    @arrayswarm.optimizer
    def looking(problem, rng):
        seen.append([np.asarray(end).tolist() for end in (problem.ideal, problem.nadir)])
        problem(np.tile(problem.lower, (5, 1)))

    given = {"name": OWN, "label": "given", "reference": [[-20, 10], [-10, 30]]}
    compare(["taper20-front", OWN, given], looking, budget=5, runs=1)
    assert seen == [[[-60, 8], [-10, 30]], [None, None], given["reference"]]

    changed = given | {"reference": [[-25, 10], [-10, 30]]}
    for entry in (given, changed):
        compare(entry, "mopso", budget=200, runs=1, out="free")
    compare(given, "pso+decomposed", budget=200, runs=1, out="bound")
    with pytest.raises(InputError, match="another reference"):
        compare(changed, "pso+decomposed", budget=200, runs=2, out="bound")
    for folder, count in (("free", 2), ("bound", 1)):
        pack(folder, out=f"{folder}.npz")
        ranked = compare(changed, "random", budget=200, runs=1, archive=[f"{folder}.npz"])
        assert len(ranked.runs) == count


def test_a_stored_run_gives_the_front_that_solve_gives(store_only):
    compare("planar64-front", "pso+decomposed", budget=3000, runs=1, out="study")
    results = load("study")
    (problem,), (run,) = results.problems, results.runs
    front, solved = (
        problem.front(run),
        solve("planar64-front", algorithm=run.algorithm, budget=3000),
    )
    assert len(run.front) > len(front) == 100 and np.array_equal(front.values, solved.values)
    for stored in (run, with_knee(problem, replace(run, design=None, metrics={}))):
        assert problem.design(stored).weights == approx(solved[solved.knee].weights)
        assert stored.metrics["psll_db"] == approx(front.values[front.knee, 0])


@pytest.mark.parametrize("name", ASSORTED)
@pytest.mark.slow
def test_a_problem_is_built_again_from_what_a_study_stores(name, store_only):
    second = Quantity("span", lambda design: -np.ptp(design.x), maximize=True)
    original = ASSORTED[name]
    first = original.evaluator.objectives[0]
    posed = replace(original, objectives=[first, second], penalty={"objective": 0.5})
    compare(posed, "random", budget=2, runs=1, out="study")
    results = load("study")
    (problem,), x = results.problems, posed.evaluator.start
    run = replace(results.runs[0], front=np.array([[0.0, 1.5]]), front_x=x[None])
    if original.family == "parametric":  # a stored study never calls the user's function
        with pytest.raises(InputError, match=r"use the problem's own design\(x\)"):
            problem.front(run)
        return
    (found,), expected = problem.front(run), posed.design(x)
    assert found.field(0.3, 0.1) == approx(expected.field(0.3, 0.1))
    assert (found.scan, found.main_lobe) == (expected.scan, expected.main_lobe)
    assert found.quantities["span"] == -1.5 / problem.weight


def test_a_changed_problem_keeps_its_knee_and_says_how_to_get_the_rest():
    problem = get_problem("taper20-front")
    problem.xl = problem.xl + 0.1
    results = compare(problem, "random", budget=300, runs=1)
    assert results.problems[0].design(results.runs[0]).measure().psll_db < 0
    with pytest.raises(InputError, match=r"run\.front_x"):
        results.problems[0].front(results.runs[0])


def test_merged_shards_are_the_whole_study(store_only):
    algorithms = ["pymoo-cmopso", "pymoo-nsga3", "scipy-de+decomposed"]
    study = {"problems": "circular10-front", "algorithms": algorithms, "budget": 900, "runs": 2}
    for number in (1, 2):
        compare(**study, shard=(number, 2), out=str(number))
    assert outcomes(merge(["1", "2"])) == outcomes(compare(**study))


@pytest.mark.parametrize("problem", ["position24-front", "taper20-front", OWN, Bowl(5)])
def test_packed_runs_keep_their_indicators(problem, store_only):
    study = {"problems": {"p": problem}, "budget": 3000 if isinstance(problem, str) else 200}
    theirs = compare(**study, algorithms="Theirs=pso+decomposed", runs=3, out="theirs")
    pack("theirs", out="theirs.npz")
    direct = compare(**study, algorithms=["random", "Theirs=pso+decomposed"], runs=3)
    ranked = compare(**study, algorithms="random", runs=3, archive=["theirs.npz"])
    assert not ranked.notes and indicators(ranked) == indicators(direct)
    assert Contents(ranked).leading[0].is_traced == isinstance(problem, str)

    info, archived = ranked.problems[0], ranked.runs[3:]
    assert sum(run.front_x is not None for run in archived) == 1
    for kept, run in zip(archived, theirs.runs, strict=True):
        assert kept.trace == approx(run.trace, rel=1e-6) and (kept.trace <= run.trace)[:, 1].all()
        shortfall = (kept.front[:, None] - run.front).max(axis=2, initial=0)
        assert shortfall.min(axis=1).max() < 0.002
        assert all((run.front <= point).all(axis=1).any() for point in kept.front)
        if kept.front_x is not None and info.source:
            assert np.array_equal(info.front(kept).values, info.front(run).values)


def test_an_archive_on_another_scale_is_left_out_and_a_damaged_one_refused(store_only):
    results = compare("taper20-front", "Theirs=random", budget=200, runs=2, out="theirs")
    pack("theirs", out="theirs.npz")
    entry = {"name": "taper20-front", "reference": [[-50, 8], [-10, 30]]}
    ranked = compare(entry, "mopso", budget=200, runs=1, archive=["theirs.npz"])
    assert len(ranked.runs) == 1 and "with another reference" in ranked.notes[0]
    with np.load("theirs.npz") as file:
        arrays = dict(file)
    assert json.loads(arrays["index"].item())["format"] == 2
    points = next(name for name in arrays if name.startswith("front_x"))
    for change in (
        {"fronts": arrays["fronts"][:, :-1]},
        {"fronts": arrays["fronts"] | 255},
        {"front_lengths": -arrays["front_lengths"]},
        {"metrics": arrays["metrics"] + 9},
        {"metrics": arrays["metrics"] * np.nan},
        {points: arrays[points][:, :3]},
    ):
        np.savez("bad.npz", **arrays | change)
        with pytest.raises(InputError, match="damaged"):
            archive.unpack(Path("bad.npz").read_bytes())
    assert len(archive.unpack(archive.pack(results)).runs) == 2


@pytest.mark.slow
def test_the_report_of_fronts(tmp_path):
    iohinspector = pytest.importorskip("iohinspector")
    weighted = ComplexWeights(8, objectives=["psll", "directivity"], penalty={"objective": 0.5})
    problems = {"three": "planar64-front", "own": weighted}
    results = compare(problems, ["pso+decomposed", "random"], budget=200, runs=2, out="study")
    figures = {path.stem for path in tmp_path.glob("study/figures/*")}
    drawn = ("attainment-difference", "attainment-surface", "convergence", "runtimes", "design")
    assert {f"three.{name}" for name in drawn} <= figures and "own.convergence" not in figures
    rows = read_csv(tmp_path / "study/fronts/own/pso+decomposed.csv")
    x = [float(rows[0][f"x{k + 1}"]) for k in range(weighted.n_var)]
    assert float(rows[0]["directivity_dbi"]) == approx(weighted.design(x).measure().directivity_dbi)

    with pytest.raises(SystemExit):
        main(["report", "study", "--problems", "three", "--ioh"])
    manager = iohinspector.DataManager()
    manager.add_folder("study/ioh")
    ends = [-run.trace[-1, 1] for run in results.runs if run.problem == "three"]
    assert sorted(manager.overview["best_y"]) == approx(sorted(ends))
