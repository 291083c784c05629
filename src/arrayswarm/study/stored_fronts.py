"""The designs of a stored front. A study keeps their variables, so the problem is built again."""

import json
import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.coupling import restored_coupling
from arrayswarm.antenna.normalised_element import restored
from arrayswarm.checks import InputError
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.catalog import FAMILIES
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.catalog import BUILT_IN
from arrayswarm.problems.scale import shown_knee, shown_rows
from arrayswarm.solver.solution import Front, Solution

if TYPE_CHECKING:
    from arrayswarm.study.records import ProblemInfo, Run


def front_of(info: "ProblemInfo", run: "Run") -> Front | None:
    """Return the designs that cover a run's front; None if it has no points with variables."""
    if run.front is None or run.front_x is None or not len(run.front):
        return None
    posed, values = _posed(info), run.front / info.weight
    rows = shown_rows(values, posed.evaluator.specification.objectives)
    return Front.of(_solution(posed, run, run.front_x[row], values[row]) for row in rows)


def with_knee(info: "ProblemInfo", run: "Run") -> "Run":
    """Return a run with the design and metrics of its knee, which the releases did not store."""
    if run.design is not None or run.front is None or run.front_x is None or not len(run.front):
        return run
    with suppress(InputError):  # it is no antenna problem of ours
        posed, values = _posed(info), run.front / info.weight
        row = shown_knee(values, posed.evaluator.specification.objectives)
        knee = _solution(posed, run, run.front_x[row], values[row])
        measured = {**knee.measure(), **knee.quantities}
        metrics = {name: float(value) for name, value in measured.items()}
        return replace(run, design=knee.rows(), metrics=metrics)
    return run


def _solution(posed: ArrayProblem, run: "Run", x: Floats, values: Floats) -> Solution:
    solution = Solution(posed, x, run.algorithm, run.seed, run.evaluations)
    objectives = posed.evaluator.specification.objectives
    for quantity, value in zip(objectives, values.tolist(), strict=True):
        if quantity.function is _unknown:
            solution.quantities[quantity.name] = quantity.sign * value
    return solution


def _posed(info: "ProblemInfo") -> ArrayProblem:
    """Build the problem without the user's own functions, which a study must never call."""
    if info.settings.keys() & {"class", "build"} or info.settings.get("problem") not in FAMILIES:
        raise InputError(
            f"{info.label!r} is not made of this package's keywords alone, so a study cannot "
            "build its designs; use the problem's own design(x) on each row of run.front_x"
        )
    keywords: dict[str, Any] = dict(info.settings)
    family = FAMILIES[keywords.pop("problem")]
    keywords.pop("own_quantities", None)
    keywords["objectives"] = [
        name if name in BUILT_IN else Quantity(name, _unknown, **info.own_quantities.get(name, {}))
        for name in info.objectives
    ]
    for key in keywords.keys() & {"limits", "penalty"}:
        keywords[key] = {
            name: value
            for name, value in keywords[key].items()
            if name not in info.own_quantities and ":" not in name
        }
    if isinstance(nulls := keywords.get("nulls"), dict):  # JSON has made its angles text
        keywords["nulls"] = [np.r_[json.loads(at), level].tolist() for at, level in nulls.items()]
    keywords["element"] = restored(info.element)
    if info.coupling is not None:
        keywords["coupling"] = restored_coupling(info.coupling)
    return family(**keywords)


def _unknown(design: object) -> float:
    """Stands in for a user's function, whose values the run holds."""
    return math.inf
