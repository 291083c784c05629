"""Carries out a plan: the runs that its store lacks, each stored as it ends."""

from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial

import cloudpickle

from arrayswarm.checks import InputError, integer
from arrayswarm.study.benchmark.fingerprints import fingerprinted
from arrayswarm.study.planning.plan import Plan
from arrayswarm.study.running.counter import Progress
from arrayswarm.study.running.workers import Runner, in_process, in_workers, on_dask
from arrayswarm.study.store import Store


def runner(study: Plan, jobs: int, scheduler: str | None) -> AbstractContextManager[Runner]:
    """Where the study's runs will happen. A time limit needs workers, which can be ended."""
    count = min(integer("jobs", jobs, 1), len(study.jobs))
    if not count or (scheduler is None and count == 1 and study.jobs[0].time_limit is None):
        return nullcontext(in_process)
    _check_sendable(study)
    if scheduler is None:
        return nullcontext(partial(in_workers, count=count))
    return on_dask(scheduler)


def execute(study: Plan, store: Store, run_all: Runner, progress: Progress | None) -> None:
    """`progress` gets the number of the plan's runs that are done, and of all of them."""
    _enter(study, store)
    if not study.jobs:
        return
    finished = store.finished()
    missing = [job for job in study.jobs if job.key not in finished]
    done, report = len(study.jobs) - len(missing), progress or (lambda *_: None)
    report(done, len(study.jobs))
    with closing(run_all(missing)) as runs:
        for count, run in enumerate(runs, done + 1):
            store.add(run)
            report(count, len(study.jobs))


def _enter(study: Plan, store: Store) -> None:
    problems = study.problems
    if study.suite or store.has_archive():
        problems = list(map(fingerprinted, problems, study.objectives))
    planned = [job.key for job in study.jobs]
    store.enter(problems, study.algorithms, study.notes, planned, study.declined)
    if study.suite and study.archive:
        store.show_archive(study.suite.full_name, study.suite.archive.read_bytes())
    elif study.archive is False:
        store.hide_archive()


def _check_sendable(study: Plan) -> None:
    parts: dict[str, object] = {f"problem {job.problem!r}": job.objective for job in study.jobs}
    parts |= {f"algorithm {job.algorithm!r}": job.spec for job in study.jobs}
    for name, part in parts.items():
        try:
            cloudpickle.dumps(part)
        except Exception as error:
            raise InputError(
                f"{name} cannot be sent to a worker ({error}); use one job and no time limit"
            ) from error
