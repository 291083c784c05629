"""One run: one algorithm on one problem from one seed, for exactly its budget."""

import copy
import functools
import itertools
import platform
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.study.records import Run
from arrayswarm.study.runners.spec import AlgorithmSpec, Attempt
from arrayswarm.study.running.conditions import Stopwatch, interruptible, isolated
from arrayswarm.study.running.counter import BudgetSpent, EvaluationCounter, Progress
from arrayswarm.study.running.objective import Foreign, Objective

PACKAGES = ("arrayswarm", "numpy", "scipy", "numba", "pymoo", "cma", "pygmo", "moocore")


@dataclass(frozen=True)
class Job:
    """All that a run's result depends on, and the labels to file it under."""

    problem: str
    algorithm: str
    seed: int
    budget: int
    objective: Objective
    spec: AlgorithmSpec

    @property
    def key(self) -> tuple[str, str, int]:
        return self.problem, self.algorithm, self.seed

    def run(self, progress: Progress | None = None) -> Run:
        """The result; whatever the algorithm or the problem raises is passed on."""
        objective = self.objective
        if isinstance(objective, Foreign):
            objective = copy.copy(objective)
        counter = EvaluationCounter(objective, self.budget, progress)
        with isolated(self.seed), Stopwatch() as stopwatch, suppress(BudgetSpent):
            self._spend(counter)
        return self._record(
            evaluations=counter.spent, seconds=stopwatch.seconds, **_result(counter)
        )

    def outcome(self) -> Run:
        """The result, or the record of its failure."""
        try:
            return self.run()
        except (Exception, SystemExit) as error:
            return self.failure(f"{type(error).__name__}: {error}")

    def failure(self, error: str) -> Run:
        return self._record(error=error)

    def _spend(self, counter: EvaluationCounter) -> None:
        for restart in itertools.count():
            before = counter.remaining
            with interruptible():
                self.spec.search(Attempt(counter, _restart_seed(self.seed, restart), restart))
            if not counter.remaining:
                return
            if counter.remaining == before:
                raise RuntimeError("the algorithm stopped without evaluating anything")

    def _record(self, **result: Any) -> Run:
        return Run(
            problem=self.problem,
            algorithm=self.algorithm,
            seed=self.seed,
            budget=self.budget,
            settings=self.spec.settings,
            versions=package_versions() | {"machine": machine()},
            **result,
        )


def _restart_seed(seed: int, restart: int) -> int:
    """The first start has the run's own seed, so that it can be repeated in a host."""
    return int(np.random.default_rng([seed, restart]).integers(2**31)) if restart else seed


def _result(counter: EvaluationCounter) -> dict[str, Any]:
    objective, trace = counter.objective, counter.trace
    rounded = objective.rounded if isinstance(objective, Foreign) else np.array
    result: dict[str, Any] = {"violation": float(trace[-1, 2]), "x": rounded(counter.x)}
    if counter.front is not None:
        X, F = counter.front.points()
        return result | {"front": F, "front_x": rounded(X)}
    if isinstance(objective, Evaluator):
        design = objective.design(counter.x)
        metrics = {**design.measure(), **objective.verify(design).quantities}
        result["metrics"] = {name: float(value) for name, value in metrics.items()}
        result["design"] = design.x, design.y, design.weights
    return result | {"best": float(trace[-1, 1]), "trace": trace}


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
