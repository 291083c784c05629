"""Export to IOHprofiler's format, for IOHanalyzer and iohinspector."""

import json
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.report import text
from arrayswarm.report.statistics.rankings import rankings
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run

FORMAT_VERSION = "0.3.5"  # readers tell the layout of the files by this
COLUMNS = ("evaluations", "raw_y", "violation")


def exportable(results: Results) -> list[Run]:
    """Return the runs that have a finite trace, which a front has only on a fixed scale.

    IOHprofiler's readers expect a falling number, so a hypervolume is negated.
    """
    traced = (ranking for ranking, *_ in rankings(results) if ranking.is_traced)
    ranked = {run.key: run for one in traced for entry in one.entries for run in entry.runs}
    runs = (
        ranked[run.key] if run.front is not None else run
        for run in results.runs
        if run.key in ranked
    )
    return [run for run in runs if run.error is None and len(_finite(run))]


def ioh_files(results: Results) -> dict[str, str]:
    """The text of each file by its path, in a folder per algorithm."""
    traced = exportable(results)
    files: dict[str, str] = {}
    for number, problem in enumerate(results.problems, 1):
        runs = [run for run in traced if run.problem == problem.label]
        feasible = [value for run in runs for _, value, miss in _finite(run) if miss == 0]
        for algorithm in results.algorithms:
            if own := [run for run in runs if run.algorithm == algorithm.label]:
                folder = f"algorithm-{text.for_file_name(algorithm.label)}"
                data_set = _data_set(number, problem, algorithm, own, max(feasible, default=0))
                files |= {f"{folder}/{name}": source for name, source in data_set.items()}
    return files


def _finite(run: Run) -> Floats:
    return run.trace[np.isfinite(run.trace).all(axis=1)]


def _log(run: Run, worst_feasible: float) -> list[tuple[int, float, float]]:
    """The trace as one falling number: an infeasible point lies above every feasible one."""
    rows = [
        (int(evaluations), float(worst_feasible + miss if miss else value), float(miss))
        for evaluations, value, miss in _finite(run)
    ]
    if rows[0][0] > 1:  # readers tell the runs apart by their first evaluation
        rows.insert(0, (1, np.inf, np.inf))
    return rows


def _data_set(
    number: int,
    problem: ProblemInfo,
    algorithm: AlgorithmInfo,
    runs: list[Run],
    worst_feasible: float,
) -> dict[str, str]:
    data_path = f"data_f{number}/IOHprofiler_f{number}_DIM{problem.n_var}.dat"
    lines: list[str] = []
    described: list[dict[str, Any]] = []
    for run in runs:
        log = _log(run, worst_feasible)
        found_at, best, miss = log[-1]
        if run.evaluations > found_at:
            log.append((run.evaluations, best, miss))
        lines += [" ".join(COLUMNS), *(" ".join(map(repr, row)) for row in log)]
        point = {"evals": found_at, "y": best, "x": [] if run.x is None else run.x.tolist()}
        described.append({"instance": 1, "evals": run.evaluations, "best": point, "seed": run.seed})
    index = {
        "version": FORMAT_VERSION,
        "suite": "arrayswarm",
        "function_id": number,
        "function_name": problem.label,
        "maximization": False,
        "algorithm": {"name": algorithm.label, "info": json.dumps(algorithm.settings)},
        "run_attributes": ["seed"],
        "attributes": COLUMNS,
        "scenarios": [{"dimension": problem.n_var, "path": data_path, "runs": described}],
    }
    return {data_path: "\n".join(lines) + "\n", f"IOHprofiler_f{number}.json": json.dumps(index)}
