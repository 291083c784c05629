"""From whatever names a problem to its objective, and to what the report must know of it."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import view_of
from arrayswarm.checks import InputError
from arrayswarm.describe import describe, own_attributes
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.problem_file import load_problem
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.references import is_instance, is_reference
from arrayswarm.study.planning.host_objects import build, is_pygmo, unwrapped, wrapped
from arrayswarm.study.provenance.definitions import correction
from arrayswarm.study.records import ProblemInfo
from arrayswarm.study.running.conditions import isolated
from arrayswarm.study.running.objective import (
    Direct,
    Hosted,
    Objective,
    PygmoObjective,
    PymooObjective,
)

EVALUATIONS_PER_VARIABLE = 1000  # the default budget of someone else's problem
_FACTS = ("budget", "target", "published", "best_known", "best_value", "source", "reference")


def resolve(problem: Any, options: Mapping[str, Any], label: str) -> tuple[Objective, ProblemInfo]:
    """`problem` is a case, a file, `module:name`, a class, or an object of either host."""
    if isinstance(problem, str | PathLike) and not is_reference(str(problem)):
        posed = load_problem(problem)
        return _ours(replace(posed, **options) if options else posed, label)
    problem = build(problem, options)
    inner = unwrapped(problem)
    tolerant = inner is not problem and problem.c_tol.any()
    if isinstance(inner, ArrayProblem) and inner.is_unchanged() and not tolerant:
        return _ours(inner, label)
    if is_instance(problem, "pymoo.core.problem:Problem"):
        return _hosted(PymooObjective(problem), problem, label)
    if is_pygmo(problem, "fitness"):
        return _hosted(PygmoObjective(wrapped("problem", problem)), inner, label)
    raise InputError(f"expected a name, a file, or a pymoo or pygmo problem, not {problem!r}")


def _ours(posed: ArrayProblem, label: str) -> tuple[Objective, ProblemInfo]:
    evaluator = posed.evaluator
    front, _ = posed._reference_front()
    info = ProblemInfo(
        label=label,
        budget=evaluator.budget,
        n_var=evaluator.n_var,
        objectives=evaluator.objectives,
        settings=posed.settings(),
        weight=evaluator.weight,
        exact_front=None if front is None else front.tolist(),
        **_of_array(evaluator),
    )
    if case := posed.case:
        info = replace(info, **{name: getattr(case, name) for name in _FACTS})
    return Direct(evaluator), info


def _of_array(evaluator: Evaluator) -> dict[str, Any]:
    """What the report needs to draw and to measure a design."""
    design, own = evaluator.design(evaluator.start), evaluator.specification.own_quantities
    return {
        "own_quantities": {quantity.name: quantity.description() for quantity in own},
        **{name: value for name, value in view_of(design).items() if name != "as_plane"},
        "fill": design.fill is not None,
        "correction": correction(evaluator),
        "element": evaluator.model.element.record(),
        "coupling": design.coupling and design.coupling.record(),
        "regions": [region.keywords() for region in evaluator.mask.regions]
        if evaluator.mask
        else [],
        "nulls": [(null.theta, null.phi, null.level) for null in evaluator.nulls],
    }


def _hosted(objective: Hosted, inner: Any, label: str) -> tuple[Objective, ProblemInfo]:
    """A changed case is no longer that case, so nothing that is known about it is kept."""
    n_var, array = len(objective.lower), objective.array
    own = own_attributes(inner, vars(inner)) if hasattr(inner, "__dict__") else {}
    tolerances = getattr(objective.problem, "c_tol", np.zeros(0))
    if np.any(tolerances):
        own["c_tol"] = describe(tolerances)
    bounds = describe({"lower": objective.lower, "upper": objective.upper})
    info = ProblemInfo(
        label=label,
        budget=EVALUATIONS_PER_VARIABLE * n_var,
        n_var=n_var,
        objectives=objective.objectives,
        settings=describe(objective.problem) | bounds | {"own": own},
    )
    if array is not None:
        info = replace(
            info, **_of_array(array), budget=inner.case.budget if inner.case else array.budget
        )
        return objective, replace(info, weight=array.weight if objective.scored_by else 1.0)
    front = _stated_front(inner, len(objective.objectives))
    if front is None:
        return objective, info
    if len(objective.objectives) == 1:
        return objective, replace(info, best_value=float(front.min()))
    return objective, replace(info, exact_front=front.tolist())


def _stated_front(problem: Any, n_obj: int) -> Floats | None:
    """The exact front, or the optimum, that a problem states, unless it would download it."""
    calculate = getattr(getattr(problem, "_calc_pareto_front", None), "__code__", None)
    if calculate is not None and "Remote" in calculate.co_names:
        return None
    try:
        with isolated(0), warnings.catch_warnings(action="ignore"):
            front = np.array(problem.pareto_front(), float).reshape(-1, n_obj)
    except Exception:  # it has none, or needs arguments that only its user knows
        return None
    front = front[np.isfinite(front).all(axis=1)]
    return front if len(front) else None
