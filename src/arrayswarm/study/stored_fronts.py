"""The designs of a stored front. A study keeps their variables, so the problem is built again."""

import json
import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from arrayswarm.antenna.built.coupling import restored_coupling
from arrayswarm.antenna.normalised_element import restored
from arrayswarm.checks import InputError
from arrayswarm.problems.array_problem import ArrayProblem
from arrayswarm.problems.families import FAMILIES
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.scale import shown_knee, shown_rows
from arrayswarm.solver.solution import Front, Solution

if TYPE_CHECKING:
    from arrayswarm.study.records import ProblemInfo, Run


def front_of(info: "ProblemInfo", run: "Run") -> Front | None:
    """Return the designs that cover a run's front; None if it has no points with variables."""
    if run.front is None or run.front_x is None or not len(run.front):
        return None
    posed, values = _posed(info), run.front / info.weight
    quantities = list(map(info.quantity, info.objectives))
    solutions = []
    for row in shown_rows(values, quantities):
        solution = Solution(posed, run.front_x[row], run.algorithm, run.seed, run.evaluations)
        for quantity, value in zip(quantities, values[row].tolist(), strict=True):
            if quantity.name in info.own_quantities:
                solution.quantities[quantity.name] = quantity.sign * value
        solutions.append(solution)
    return Front.of(solutions)


def with_knee(info: "ProblemInfo", run: "Run") -> "Run":
    """Return a run with the design and metrics of its knee, which the releases did not store."""
    if run.front_x is None or not len(run.front_x) or run.design is not None or run.front is None:
        return run
    with suppress(InputError):
        row = shown_knee(run.front / info.weight, list(map(info.quantity, info.objectives)))
        (knee,) = (
            front_of(info, replace(run, front=run.front[[row]], front_x=run.front_x[[row]])) or ()
        )
        metrics = {
            name: float(value) for name, value in {**knee.measure(), **knee.quantities}.items()
        }
        return replace(run, design=(knee.x, knee.y, knee.weights), metrics=metrics)
    return run


def _can_be_built(info: "ProblemInfo") -> bool:
    """Whether a problem's stored keywords are all that there is to it."""
    return "class" not in info.settings and info.settings.get("problem") in FAMILIES


def _posed(info: "ProblemInfo") -> ArrayProblem:
    """A study holds no code, so it leaves out the limits on a user's own quantities."""
    if not _can_be_built(info):
        raise InputError(
            f"{info.label!r} is not one of this package's problems as it stands, so a study cannot "
            "build its designs; use the problem's own design(x) on each row of run.front_x"
        )
    keywords: dict[str, Any] = dict(info.settings)
    family = FAMILIES[keywords.pop("problem")]
    keywords.pop("own_quantities", None)
    keywords["objectives"] = [
        Quantity(name, _unknown, **own) if (own := info.own_quantities.get(name)) else name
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
