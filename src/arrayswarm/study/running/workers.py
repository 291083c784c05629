"""Where runs happen: in this process, in local workers, or on Dask. All yield runs as they end."""

import multiprocessing
import os
import signal
import threading
import time
import uuid
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import closing, contextmanager, nullcontext
from functools import partial
from typing import Any, NamedTuple

import cloudpickle
from joblib.externals.loky import ProcessPoolExecutor

from arrayswarm.checks import InputError
from arrayswarm.streams import ignore_closed_pipes
from arrayswarm.study.provenance.changes import changed_code
from arrayswarm.study.provenance.own_code import own_code, runs_may_change
from arrayswarm.study.records import Run
from arrayswarm.study.running.run import Job
from arrayswarm.study.running.watchdog import to_terminal

Runner = Callable[[Sequence[Job]], Generator[Run, None, None]]

MOST_DEATHS = 2  # a run whose worker dies this often is taken to be the cause
WORKER_DIED = "its worker process died each time that it was tried"
ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
CONNECT_SECONDS = 10
_PATIENCE = 300.0  # seconds beyond a time limit, for a worker to start and to compile
_checked: set[str] = set()  # in a worker, the labels whose code it has compared


class _Task(NamedTuple):
    job: Job
    pool: Any
    began: float

    @property
    def stuck(self) -> bool:
        """A worker reports an overrun itself, unless foreign code keeps all of Python waiting."""
        limit = self.job.time_limit
        return limit is not None and time.monotonic() - self.began > limit + _PATIENCE


def in_process(jobs: Sequence[Job]) -> Generator[Run, None, None]:
    yield from map(Job.outcome, jobs)


def in_workers(
    jobs: Sequence[Job], count: int, notify: Callable[[str], None] = to_terminal
) -> Generator[Run, None, None]:
    """Each worker is a pool of its own, so that a death costs one run, and we know which."""
    waiting, deaths = deque(jobs), Counter[tuple[str, str, int]]()
    running: dict[Future[Run], _Task] = {}
    pools: list[Any] = []

    def start(pool: Any = None) -> None:
        if not waiting:
            return
        if pool is None:
            pools.append(pool := _worker())
        job = waiting.popleft()
        try:
            running[pool.submit(_perform, cloudpickle.dumps(job), notify)] = _Task(
                job, pool, time.monotonic()
            )
        except BrokenExecutor:  # it died between two runs
            waiting.appendleft(job)
            start()

    try:
        for _ in range(count):
            start()
        while running:
            done = wait(running, _PATIENCE, FIRST_COMPLETED).done
            for future in [*done, *(each for each in running.keys() - done if running[each].stuck)]:
                job, pool, began = running.pop(future)
                if future in done and isinstance(future.exception(), BrokenExecutor):
                    deaths[job.key] += 1
                    if deaths[job.key] < MOST_DEATHS:
                        waiting.appendleft(job)
                    else:
                        yield job.failure(WORKER_DIED)
                    start()
                    continue
                run = (
                    _received(job, future)
                    if future in done
                    else job.overrun(time.monotonic() - began)
                )
                if job.overran(run):
                    pool.shutdown(kill_workers=True)
                start(None if job.overran(run) else pool)
                yield run
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=True)


@contextmanager
def on_dask(address: str) -> Iterator[Runner]:
    """A runner on the workers of a Dask scheduler, which gives a dead worker's runs to others."""
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: install arrayswarm[distributed]") from None
    try:
        distributed.comm.get_address_host(address)  # a client with a malformed one hangs at exit
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    topic = f"arrayswarm-{uuid.uuid4()}"  # other studies may share the cluster

    def runner(jobs: Sequence[Job]) -> Generator[Run, None, None]:
        # Jobs travel as bytes, so that the scheduler need not import what they hold.
        running = {
            client.submit(
                _perform_on_dask, cloudpickle.dumps(job), topic, pure=False, priority=-place
            ): job
            for place, job in enumerate(jobs)
        }
        for future in distributed.as_completed(running, loop=client.loop):
            try:
                yield _received(running.pop(future), future)
            except CancelledError:
                raise OSError(f"lost the scheduler at {address}; finished runs are kept") from None

    with closing(client):
        client.subscribe_topic(topic, lambda event: to_terminal(event[1]))
        yield runner


def _perform(sent: bytes, notify: Callable[[str], None]) -> Run:
    job = cloudpickle.loads(sent)
    _check_code(job, notify)
    with runs_may_change(job.objective, job.spec) if any(job.code) else nullcontext():
        return job.outcome(notify)


def _check_code(job: Job, notify: Callable[[str], None]) -> None:
    """Warn if this worker imported other code than the study's process had in its memory."""
    parts = (job.problem, job.objective), (job.algorithm, job.spec)
    for (label, part), stored in zip(parts, job.code, strict=True):
        if stored and label not in _checked and (edit := changed_code(stored, own_code(part))):
            notify(
                f"a worker has other code or data for {label} than the study records ({edit}). "
                "Workers import your files afresh: if you edited one, or set a value in it, "
                "restart Python and run again with --replace"
            )
        _checked.add(label)


def _perform_on_dask(sent: bytes, topic: str) -> Run:
    import distributed

    job = cloudpickle.loads(sent)
    notify = partial(_publish, distributed.get_worker().scheduler.address, topic)
    if job.time_limit is None:
        return job.outcome(notify)
    multiprocessing.current_process().daemon = False  # or it could start no process to end
    (run,) = in_workers([job], 1, notify)
    return run


def _publish(address: str, topic: str, message: str) -> None:
    """As a client, since a run with a time limit is in a process that Dask does not know."""
    import distributed

    with distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False) as client:
        client.log_event(topic, message)


def _received(job: Job, future: Any) -> Run:
    error = future.exception()
    if error is None or isinstance(error, CancelledError):
        return future.result()
    return job.failure(f"the worker could not run it: {type(error).__name__}: {error}")


def _worker() -> Any:
    # The timeout ends an orphan on Windows, where a process cannot see that its parent has gone.
    return ProcessPoolExecutor(
        1, timeout=60, initializer=_serve, initargs=[os.getpid()], env=ONE_THREAD
    )


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the study's own process, and end when it does, however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    ignore_closed_pipes()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
