"""What a problem assumes where its user said nothing. A default of ours is no requirement."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.keywords import ANY_AMPLITUDE, ANY_PHASE
from arrayswarm.families.plain import plain
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.sidelobe_level import PSLL

_WIDER = 1.25  # times the main lobe, to show how much rests on its width
_WIDEST = 180.0


def defaults(problem: ArrayProblem) -> dict[str, Any]:
    """Return the value in effect of each keyword that the user left out, as plain data."""
    evaluator = problem.evaluator
    model = evaluator.model
    excitation = evaluator.encoding.excitation
    stated = {name for name, value in problem.stated_keywords().items() if value is not None}
    chosen = {
        "spacing": None if _is_implied(problem, stated) else evaluator.encoding.geometry.spacing,
        "amplitude": _range(excitation.amplitude),
        "phase": _range(excitation.phase),
        "scan": model.scan if model.planar else model.scan[0],
        "main_lobe": model.main_lobe,
        "beam": model.beam or None,
        "objectives": evaluator.objectives,
    }
    left_out = [field.name for field in fields(problem) if field.name not in stated]
    values = {name: chosen.get(name, getattr(problem, name)) for name in left_out}
    return {name: plain(value) for name, value in values.items() if value not in (None, ())}


def narrowing(problem: ArrayProblem) -> dict[str, Any]:
    """Return the defaults that keep some designs out of the search."""
    widest = {"symmetric": False, "amplitude": list(ANY_AMPLITUDE), "phase": list(ANY_PHASE)}
    found = defaults(problem)
    if PSLL not in problem.evaluator.specification.quantities:
        found.pop("main_lobe", None)
    has_subarrays = problem.subarrays or problem.subarray_size is not None
    if (
        has_subarrays
        and problem.steer_by == "element"
        and problem.evaluator.encoding.excitation.free[1]
    ):
        found["phase"] = "one for each subarray"  # though its elements have shifters of their own
    names = "symmetric", "main_lobe", "spacing", "amplitude", "phase"
    return {
        name: found[name] for name in names if name in found and found[name] != widest.get(name)
    }


def lifted(problem: ArrayProblem, name: str) -> tuple[Any, Evaluator] | None:
    """Return a value of a default that leaves more room, and the problem with it; or None."""
    if name == "symmetric":
        return False, problem.changed(problem.objectives, symmetric=False)
    if name != "main_lobe":
        return None
    evaluator = problem.evaluator
    wider = np.minimum(_WIDER * np.array(evaluator.model.main_lobe), _WIDEST).round(1).tolist()
    return wider, evaluator.changed(model=replace(evaluator.model, main_lobe=wider))


def _is_implied(problem: ArrayProblem, stated: set[str]) -> bool:
    """Return whether the spacing follows from other keywords."""
    fixed = problem.evaluator.encoding.geometry.positions is not None
    return fixed and bool(stated & {"pitch", "aperture", "circumference"})


def _range(ends: tuple[float, float]) -> Any:
    return ends[0] if ends[0] == ends[1] else ends
