"""Carries out a plan: the runs that its store lacks, each stored as it ends."""

import shlex
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import replace
from functools import partial

import cloudpickle

from arrayswarm.checks import InputError, integer
from arrayswarm.study.benchmark.rivals import Rivals
from arrayswarm.study.planning.plan import Plan
from arrayswarm.study.provenance.changes import changed, finished_runs
from arrayswarm.study.provenance.fingerprints import fingerprinted
from arrayswarm.study.provenance.own_code import own_code, runs_may_change
from arrayswarm.study.records import Info
from arrayswarm.study.running.counter import Progress
from arrayswarm.study.running.workers import Runner, in_process, in_workers, on_dask
from arrayswarm.study.store import Store

_EXAMPLES = {"problem": "its `label` in a study file", "algorithm": '-a "NEW=module:name"'}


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
    with store.transaction():
        entries = _enter(study, store)
    code = {(one.kind, one.label): one.code for one in entries if one.code and store.is_kept}
    share = study.shard and study.shard.share([job.key for job in study.jobs])
    jobs = [job for job in study.jobs if share is None or job.key in share]
    if not jobs:
        return
    finished = store.finished()
    missing = [
        replace(
            job, code=(code.get(("problem", job.problem)), code.get(("algorithm", job.algorithm)))
        )
        for job in jobs
        if job.key not in finished
    ]
    done, report = len(jobs) - len(missing), progress or (lambda *_: None)
    report(done, len(jobs))
    with runs_may_change(*study.objectives, *study.specs), closing(run_all(missing)) as runs:
        for count, run in enumerate(runs, done + 1):
            with store.transaction():
                store.add(run)
            report(count, len(jobs))


def _enter(study: Plan, store: Store) -> list[Info]:
    """Record a study's entries, or refuse them all if one's label now means something else."""
    entries: list[Info] = []
    for problem, objective in zip(study.problems, study.objectives, strict=True):
        if store.is_kept or study.rivals != Rivals():  # or nothing would be compared with it
            problem = fingerprinted(problem, objective)
        entries.append(replace(problem, code=own_code(objective)))
    for algorithm, spec in zip(study.algorithms, study.specs, strict=True):
        entries.append(replace(algorithm, code=own_code(spec)))
    for entry in entries:
        if entry.label in study.replace:
            store.forget(entry)
    stored = store.own_results()
    for entry, why in changed(stored, entries):
        if finished_runs(stored, entry):
            raise InputError(
                f"the study already holds runs of {entry.kind} {entry.label!r} {why}. They can "
                f"still be reported. For new runs, use another label ({_EXAMPLES[entry.kind]}) or "
                f"another folder, or delete the old runs with --replace {shlex.quote(entry.label)}"
            )
        store.forget(entry)  # its failures say nothing of what it is now
    for entry in entries:
        store.describe(entry)
    store.set_notes(study.notes)
    store.plan([job.key for job in study.jobs], study.declined)
    store.set_shards([*store.shards(), study.shard] if study.shard else [])
    store.set_archives(study.rivals.applied(store.archives()))
    return entries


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
