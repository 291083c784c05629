"""Export to IOHprofiler's format, for IOHanalyzer and iohinspector."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.report import text
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run

FORMAT_VERSION = "0.3.5"  # readers tell the layout of the files by this
COLUMNS = ("evaluations", "raw_y", "violation")


def write_ioh(results: Results, directory: str | PathLike[str]) -> int:
    """Write a folder per algorithm, and return how many runs went in.

    Failed runs, runs without a finite value and problems with several objectives have no trace to
    export, and are left out.
    """
    traced = [run for run in results.runs if run.error is None and len(_finite(run))]
    if not traced:
        raise InputError("nothing to export: IOHprofiler takes finished runs with one objective")
    for number, problem in enumerate(results.problems, 1):
        runs = [run for run in traced if run.problem == problem.label]
        feasible = [value for run in runs for _, value, miss in _finite(run) if miss == 0]
        for algorithm in results.algorithms:
            if own := [run for run in runs if run.algorithm == algorithm.label]:
                folder = Path(directory) / f"algorithm-{text.for_file_name(algorithm.label)}"
                _write_data_set(folder, number, problem, algorithm, own, max(feasible, default=0))
    return len(traced)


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


def _write_data_set(
    folder: Path,
    number: int,
    problem: ProblemInfo,
    algorithm: AlgorithmInfo,
    runs: list[Run],
    worst_feasible: float,
) -> None:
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
    (folder / data_path).parent.mkdir(parents=True, exist_ok=True)
    (folder / data_path).write_text("\n".join(lines) + "\n", encoding="ascii")
    (folder / f"IOHprofiler_f{number}.json").write_text(json.dumps(index), encoding="ascii")
