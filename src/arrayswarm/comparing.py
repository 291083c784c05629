"""Compare algorithms on problems, giving each exactly the same number of evaluations."""

from os import PathLike
from pathlib import Path
from typing import Any

from arrayswarm.study.planning.studyfile import expanded
from arrayswarm.study.planning.suite import plan_with_suite
from arrayswarm.study.records import Results
from arrayswarm.study.running.counter import Progress
from arrayswarm.study.running.execute import execute, runner
from arrayswarm.study.store import writing


def compare(
    problems: Any = None,
    algorithms: Any = None,
    *,
    suite: str | None = None,
    archive: bool | None = None,
    budget: int | None = None,
    runs: int | None = None,
    seed: int | None = None,
    out: str | PathLike[str] | None = None,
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
        suite: "core", "papers" or "fronts": cases with fixed budgets, to which `problems` are
            added. The result also holds the suite's archived runs, if it has any. With nothing
            else to say what to run, it holds those alone.
        archive: False leaves the archived runs out.
        budget: Evaluations in each run; by default, the suite's or the problem's own.
        runs: Runs of each algorithm on each problem; 10 by default, and 25 with a suite.
        seed: The first run's seed, 0 by default; the others count up from it.
        out: A folder for study.sqlite, runs.csv and report.html. Runs that it already holds are
            not done again, and are part of the result.
        jobs: Worker processes; 1 works in this process.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        time_limit: Seconds after which a run is ended, and counts as failed. Runs then take place
            in worker processes, even with one job.
        progress: Called with the number of runs done, and of all runs.

    A run that raises an exception is among the result's `failures`, and the rest go on.
    """
    given: dict[str, Any] = {"budget": budget, "runs": runs, "seed": seed, "time_limit": time_limit}
    given |= {"suite": suite, "archive": archive}
    study = plan_with_suite(**expanded(problems, algorithms=algorithms, **given))
    with runner(study, jobs, scheduler) as run_all, writing(out) as store:
        execute(study, store, run_all, progress)
        results = store.results()
        if out is not None:
            _write_outputs(results, Path(out))
    return results


def _write_outputs(results: Results, folder: Path) -> None:
    # Imported late: a study that writes nothing need not wait for matplotlib.
    from arrayswarm.report.contents import Contents
    from arrayswarm.report.writing import write_report

    write_report(Contents(results), folder)
