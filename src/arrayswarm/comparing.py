"""Compare algorithms at equal budgets, merge such studies, and pack their runs to publish."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from arrayswarm.checks import InputError, flag
from arrayswarm.files.outputs import protecting_inputs, write_file
from arrayswarm.files.text import AnyPath, naming
from arrayswarm.labels import picked
from arrayswarm.report.folder import check_folder
from arrayswarm.study.benchmark import archive as archives
from arrayswarm.study.benchmark.soundness import LONGEST_NOTE
from arrayswarm.study.merging import absorb
from arrayswarm.study.planning.studyfile import expanded
from arrayswarm.study.planning.suite import plan_study
from arrayswarm.study.provenance.readings import begun_by_a_release
from arrayswarm.study.records import Results
from arrayswarm.study.running.counter import Progress
from arrayswarm.study.running.execute import execute, runner
from arrayswarm.study.store import algorithms_run, reading, writing


@protecting_inputs()
def compare(
    problems: Any = None,
    algorithms: Any = None,
    *,
    suite: str | None = None,
    cases: Sequence[str] | None = None,
    archive: bool | AnyPath | Sequence[bool | AnyPath] | None = None,
    against: Sequence[str] | None = None,
    budget: int | None = None,
    runs: int | None = None,
    seed: int | None = None,
    shard: str | tuple[int, int] | None = None,
    out: AnyPath | None = None,
    replace: Sequence[str] | None = None,
    force: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run every algorithm on every problem, and return all the runs of the study.

    Args:
        problems: One or a list of case names, problem files, `module:name`s, and pymoo or pygmo
            problems; or a mapping from labels to them; or one study file.
        algorithms: Likewise: names, `module:name`s, functions with `@optimizer`, and pymoo or
            pygmo algorithms. By default, ILPSO and both hosts' DE, GA and CMA-ES; for several
            objectives, MOPSO and both hosts' NSGA-II and MOEA/D.
        suite: "core", "core-long", "papers" or "fronts": cases with fixed budgets, to which
            `problems` are added. The result also holds the suite's archived runs, if it has any.
            With nothing else to say what to run, it holds those alone.
        cases: The labels of the only problems to run, from the suite or the study file.
        archive: Files from `pack` to rank against too. False leaves the archived runs out, and
            True adds them without a suite, for each case that has a suite's budget.
        against: The labels of the only archived algorithms to rank against.
        budget: Evaluations in each run; by default, the suite's or the problem's own.
        runs: Runs of each algorithm on each problem; 10 by default, and 25 with a suite.
        seed: The first run's seed, 0 by default; the others count up from it.
        shard: "I/N" or (I, N): do only the I-th of N equal shares of the runs. See `merge`.
        out: A folder for study.sqlite, runs.csv and report.html. Runs that it already holds are
            not done again, and are part of the result.
        replace: The labels whose stored runs are all deleted first.
        force: Whether the report may replace files that it did not write, or that were edited.
        jobs: Worker processes; 1 works in this process.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        time_limit: Seconds after which a run is ended, and counts as failed. Runs then take place
            in worker processes, even with one job.
        progress: Called with the number of runs done, and of all runs.

    Returns:
        The `runs`, `problems` and `algorithms`. A run that raises an exception is also among the
        `failures`, and the rest go on.
    """
    given: dict[str, Any] = {"budget": budget, "runs": runs, "seed": seed, "time_limit": time_limit}
    given |= {"suite": suite, "cases": cases, "archive": archive, "against": against}
    given |= {"shard": shard, "replace": replace}
    arguments = expanded(problems, algorithms=algorithms, **given)
    study = plan_study(**arguments)
    if out is not None:
        check_folder(Path(out), flag("force", force))
        if released := begun_by_a_release(algorithms_run(out), study.algorithms) - {*study.replace}:
            study = plan_study(**arguments, released=released)
    with runner(study, jobs, scheduler) as run_all, writing(out) as store:
        execute(study, store, run_all, progress)
        results = store.results()
        if out is not None:
            _write_outputs(results, Path(out), force)
    return results


@protecting_inputs()
def merge(
    folders: Sequence[AnyPath], *, out: AnyPath | None = None, force: bool = False
) -> Results:
    """Combine studies, such as the shards of one, and return all their runs.

    Args:
        folders: The folders that `compare` wrote. They are not changed.
        out: A folder for the combined study and its report. If it holds a study, the runs are
            added to that.
        force: Whether the report may replace files that it did not write, or that were edited.

    Returns:
        The results, as `compare` returns them.

    Raises:
        InputError: If a label stands for different things in two studies. Nothing is written.
    """
    folders = [folders] if isinstance(folders, str | Path) else list(folders)
    if not folders:
        raise InputError("merge needs the folder of at least one study")
    if out is not None:
        if any(Path(folder).resolve() == Path(out).resolve() for folder in folders):
            raise InputError(f"{out} is one of the studies to merge; choose another --out")
        check_folder(Path(out), flag("force", force))
    with writing(None) as merged:
        for folder in folders:
            with reading(folder) as source, naming(folder):
                absorb(merged, source)
        if out is None:
            return merged.results()
        with writing(out) as store:
            with store.transaction(), naming(out):
                absorb(store, merged)
            results = store.results()
            _write_outputs(results, Path(out), force)
    return results


@protecting_inputs()
def pack(
    study: AnyPath,
    algorithms: str | Sequence[str] | None = None,
    *,
    out: AnyPath,
    note: str = "",
    force: bool = False,
) -> Results:
    """Write a study's runs as an archive file that others can rank against, and return those runs.

    Args:
        study: The folder that `compare` wrote.
        algorithms: The labels of the algorithms to pack; by default, all of the study's own.
        out: The file to write, usually named *.npz.
        note: Text that reports show with the algorithms, such as a citation.
        force: Whether a file that exists may be replaced.

    Returns:
        The results that were packed.
    """
    if not (isinstance(note, str) and len(note) <= LONGEST_NOTE):
        raise InputError(f"the note must be text of at most {LONGEST_NOTE:,} characters")
    with reading(study) as store:
        results = store.own_results()
    known = [algorithm.label for algorithm in results.algorithms]
    results = results.only(picked("algorithm", algorithms or (), known) or known)
    ran = {run.problem for run in results.runs} | {problem for problem, *_ in results.declined}
    results = results.only(problems=ran | {problem for problem, *_ in results.missing})
    noted = tuple(dataclasses.replace(one, note=note) for one in results.algorithms)
    results = dataclasses.replace(results, algorithms=noted)
    write_file(Path(out), archives.pack(results), flag("force", force))
    return results


def _write_outputs(results: Results, folder: Path, force: bool) -> None:
    # Imported late: a study that writes nothing need not wait for matplotlib.
    from arrayswarm.report.contents import Contents
    from arrayswarm.report.writing import write_report

    try:
        write_report(Contents(results), folder, force=force)
    except InputError as error:
        advice = "The runs are stored, and `arrayswarm report` writes their report"
        raise InputError(f"{error}. {advice}") from None
