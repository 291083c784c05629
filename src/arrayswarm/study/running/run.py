"""One run: one algorithm on one problem from one seed, for exactly its budget."""

import functools
import math
import operator
import platform
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.problems.checking.metrics import measure
from arrayswarm.problems.scale import shown_knee
from arrayswarm.study.records import Run
from arrayswarm.study.runners.spec import AlgorithmSpec
from arrayswarm.study.running.conditions import Stopwatch, isolated
from arrayswarm.study.running.counter import EvaluationCounter, Listener
from arrayswarm.study.running.objective import Objective
from arrayswarm.study.running.restarts import spend_budget
from arrayswarm.study.running.tracebacks import own_traceback
from arrayswarm.study.running.watchdog import to_terminal, watched

PACKAGES = ("arrayswarm", "numpy", "scipy", "numba", "pymoo", "cma", "pygmo", "moocore", "minionpy")


@dataclass(frozen=True)
class Job:
    """All that a run's result depends on, and the labels to file it under."""

    problem: str
    algorithm: str
    seed: int
    budget: int
    objective: Objective
    spec: AlgorithmSpec
    time_limit: float | None = None
    code: tuple[dict[str, str] | None, ...] = (None, None)  # as stored, of the objective and spec

    @property
    def key(self) -> tuple[str, str, int]:
        return self.problem, self.algorithm, self.seed

    def spend(
        self,
        listener: Listener | None = None,
        notify: Callable[[str], None] = to_terminal,
        overrun: Callable[[float], None] = lambda seconds: None,
        supervise: Callable[[Callable[[], None]], object] = operator.call,
    ) -> tuple[EvaluationCounter, float]:
        """Spend the budget, and return the counter and the seconds of processor time.

        `supervise` carries out the search, and may give up waiting for it. Whatever the algorithm
        or the problem raises is passed on.
        """
        counter = EvaluationCounter(self.objective.for_run(), self.budget, listener)
        name = f"{self.algorithm} on {self.problem}, seed {self.seed},"
        with (
            isolated(self.seed),
            watched(name, counter, notify, self.time_limit, overrun),
            Stopwatch(time.process_time) as stopwatch,
        ):
            supervise(lambda: spend_budget(self.spec, counter, self.seed))
        if counter.best is None:
            raise RuntimeError(
                "the algorithm spent its budget on derivatives, and evaluated no point"
            )
        return counter, stopwatch.seconds

    def run(self, **watching: Any) -> Run:
        """Return the result. The keywords are those of `spend`."""
        counter, seconds = self.spend(**watching)
        result = {"evaluations": counter.spent, "seconds": seconds, **_result(counter)}
        return self._record(counter.remarks, **result)

    def outcome(self, notify: Callable[[str], None] = to_terminal) -> Run:
        """The result, or the record of its failure.

        A run that overruns cannot be stopped from within: it goes on until its process is ended.
        """
        ended: SimpleQueue[Run] = SimpleQueue()

        def attempt() -> None:
            try:
                ended.put(
                    self.run(notify=notify, overrun=lambda time: ended.put(self.overrun(time)))
                )
            except (Exception, SystemExit) as error:
                ended.put(self.failure(f"{type(error).__name__}: {error}", own_traceback(error)))

        if self.time_limit is None:
            attempt()
        else:
            threading.Thread(target=attempt, daemon=True).start()
        return ended.get()

    def failure(self, error: str, traceback: str | None = None) -> Run:
        return self._record({}, error=error, traceback=traceback)

    def overrun(self, seconds: float) -> Run:
        error = f"it ran over the time limit of {self.time_limit:g} s"
        return self._record({}, error=error, seconds=seconds)

    def overran(self, run: Run) -> bool:
        return run.error is not None and run.seconds > (self.time_limit or math.inf)

    def _record(self, remarks: dict[str, Any], **result: Any) -> Run:
        return Run(
            problem=self.problem,
            algorithm=self.algorithm,
            seed=self.seed,
            budget=self.budget,
            settings=self.spec.settings | remarks,
            versions=package_versions() | {"machine": machine()},
            **result,
        )


def _result(counter: EvaluationCounter) -> dict[str, Any]:
    objective = counter.objective
    assert counter.best is not None
    best, violation = map(float, counter.best)
    x = objective.rounded(counter.x)
    result: dict[str, Any] = {"violation": violation, "x": x}
    if counter.front is None:
        return result | {"best": best, "trace": counter.trace} | _measured(objective, x)
    assert objective.scale is not None
    X, F = counter.front.points()
    X = objective.rounded(X)
    result |= {"front": F, "front_x": X, "trace": counter.front.trace(objective.scale)}
    if len(F):
        x = X[shown_knee(F / objective.scale.weight, objective.scale.quantities)]
    return result | _measured(objective, x)


def _measured(objective: Objective, x: Floats) -> dict[str, Any]:
    """Return the design of a point and its metrics, if the problem is about an antenna."""
    if objective.array is not None:
        with suppress(InputError):  # an array that forms no beam is a poor result, not a failure
            design = objective.array.design(x)
            metrics = {**measure(design), **objective.array.verify(design).quantities}
            return {
                "metrics": {name: float(value) for name, value in metrics.items()},
                "design": design.rows(),
            }
    return {}


@functools.cache
def package_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions


@functools.cache
def machine() -> str:
    """The kind of computer, without its name: seconds compare only on one kind."""
    processor = platform.processor()
    with suppress(OSError, StopIteration):  # on Linux, that is empty or only the architecture
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line.partition(":")[2] for line in lines if line.startswith("model name"))
    return f"{platform.system()} {platform.machine()} {processor.strip()}".strip()
