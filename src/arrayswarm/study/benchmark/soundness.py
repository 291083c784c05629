"""Whether what an archive holds makes sense. It may come from anyone, and a report relies on it."""

import math
import re
from typing import Any

import numpy as np

from arrayswarm.antenna.array import Array
from arrayswarm.checks import InputError
from arrayswarm.study.indicators import NAMES, REFERENCE_POINT
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run
from arrayswarm.study.yardstick import thins_fronts

LONGEST_LABEL, LONGEST_NOTE = 500, 2000
_DEEPEST = 50
_HALF_PAIR = r"[\ud800-\udfff]"  # JSON can hold these, but no encoding can


def check_archive(results: Results) -> None:
    """Raise a ValueError that says what is wrong, if anything is."""
    problems = {problem.label: problem for problem in results.problems}
    labels = {algorithm.label for algorithm in results.algorithms}
    _require(len(problems) == len(results.problems), "two problems have one label")
    _require(len(labels) == len(results.algorithms), "two algorithms have one label")
    _require(len({run.key for run in results.runs}) == len(results.runs), "a run is there twice")
    _require(labels == {run.algorithm for run in results.runs} != set(), "an algorithm has no runs")
    for entry in results.entries:
        _require(_is_text(entry.label, LONGEST_LABEL) and entry.label.strip(), "a label is no text")
        _require(isinstance(entry.settings, dict), "settings are no table")
        _require(_depth(entry.settings) <= _DEEPEST, "settings are nested too deeply")
        _require(entry.code is None or _is_texts(entry.code), "checksums are no text")
    for problem in results.problems:
        _require(np.array(problem.fingerprint or [], float).ndim == 1, "a fingerprint is no list")
        if (scale := problem.scale) and scale.fixed:
            _require(np.shape(scale.fixed) == (2, len(problem.objectives)), "a scale does not fit")
    for algorithm in results.algorithms:
        _check_algorithm(algorithm)
    for problem_label, label, reason in results.declined:
        known = problem_label in problems and label in labels
        _require(known and _is_text(reason, LONGEST_NOTE), "a skipped problem is unknown")
    for run in results.runs:
        _check_run(run, problems[run.problem])


def _check_algorithm(algorithm: AlgorithmInfo) -> None:
    _require(_is_text(algorithm.note, LONGEST_NOTE), "the note is no short text")
    marks = algorithm.uses_derivatives, algorithm.uses_start, algorithm.sees_terms
    _require(all(isinstance(mark, bool) for mark in marks), "a mark is not true or false")


def _check_run(run: Run, problem: ProblemInfo) -> None:
    counts = run.seed, run.evaluations, run.budget
    _require(all(type(count) is int for count in counts), "a count is no whole number")
    _require(0 < run.evaluations <= run.budget == problem.budget, "a run breaks its budget")
    _require(type(run.best) is type(run.violation) is float, "a result is no number")
    _require(run.violation >= 0, "a result is undefined")
    when = run.trace[:, 0]
    if len(problem.objectives) > 1:
        _check_front(run, problem)
    else:
        _require(len(when) and not math.isnan(run.best), "a result is undefined")
    in_order = (np.diff(when, prepend=0) > 0).all() and (when <= run.evaluations).all()
    _require(in_order and not np.isnan(run.trace).any(), "a trace is out of order")
    _require(_is_texts(run.versions) and isinstance(run.settings, dict), "versions are no text")
    _require(all(isinstance(name, str) for name in run.metrics), "a metric has no name")
    if run.x is not None:
        _require(run.x.shape == (problem.n_var,) and run.x.dtype == float, "a point does not fit")
    if run.design is not None:
        try:
            Array(*run.design[:3])
        except InputError as error:
            raise ValueError(f"a design is no array: {error}") from None
        _require(run.metrics.keys() >= problem.own_quantities.keys(), "a metric is missing")


def _check_front(run: Run, problem: ProblemInfo) -> None:
    _require(run.front is not None and np.isfinite(run.front).all(), "a front is undefined")
    if run.front is not None and run.front_x is not None:
        fits = run.front_x.shape == (len(run.front), problem.n_var) and run.front_x.dtype == float
        _require(fits and np.isfinite(run.front_x).all(), "a front's points do not fit")
    if run.front is not None and thins_fronts(problem):
        volume, *distances, _ = found = np.array([run.metrics[name] for name in NAMES])
        largest = REFERENCE_POINT ** len(problem.objectives) * (1 + 1e-9)
        possible = 0 <= volume <= largest and min(distances) >= 0 and np.isfinite(found).all()
        _require(
            possible if len(run.front) else np.isnan(found).all(), "an indicator is impossible"
        )


def _is_text(value: Any, longest: int) -> bool:
    return isinstance(value, str) and len(value) <= longest and not re.search(_HALF_PAIR, value)


def _is_texts(value: Any) -> bool:
    return isinstance(value, dict) and all(isinstance(item, str) for item in value.values())


def _depth(value: Any) -> int:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return 1 + max(map(_depth, items), default=0)


def _require(condition: Any, fault: str) -> None:
    if not condition:
        raise ValueError(fault)
