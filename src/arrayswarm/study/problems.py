"""From whatever names a problem to its objective, and to what the report must know of it."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from os import PathLike
from typing import Any

import numpy as np

from arrayswarm.antenna.element import Element
from arrayswarm.checks import InputError
from arrayswarm.files.problems import load_problem
from arrayswarm.problems.families import Family
from arrayswarm.study.describe import describe
from arrayswarm.study.objective import Foreign, Objective, PygmoObjective, PymooObjective
from arrayswarm.study.objects import (
    build,
    comes_from,
    customised,
    is_pygmo,
    is_reference,
    wrapped,
)
from arrayswarm.study.records import ProblemInfo

EVALUATIONS_PER_VARIABLE = 1000  # the default budget of someone else's problem


def resolve(problem: Any, options: Mapping[str, Any], label: str) -> tuple[Objective, ProblemInfo]:
    """`problem` is a case, a file, `module:name`, a class, or an object of either host."""
    if isinstance(problem, str | PathLike) and not is_reference(str(problem)):
        family = load_problem(problem)
        return _ours(replace(family, **options) if options else family, label)
    problem = build(problem, options)
    inner = problem.extract(object) if hasattr(problem, "extract") else problem
    if isinstance(inner, Family) and not customised(inner):
        return _ours(inner, label)
    if comes_from(problem, "pymoo.core.problem"):
        return _foreign(PymooObjective(problem), label)
    if is_pygmo(problem, "fitness"):
        return _foreign(PygmoObjective(wrapped("problem", problem)), label)
    raise InputError(f"expected a name, a file, or a pymoo or pygmo problem, not {problem!r}")


def _foreign(objective: Foreign, label: str) -> tuple[Objective, ProblemInfo]:
    n_var = len(objective.lower)
    bounds = describe({"lower": objective.lower, "upper": objective.upper})
    return objective, ProblemInfo(
        label=label,
        budget=EVALUATIONS_PER_VARIABLE * n_var,
        n_var=n_var,
        objectives=objective.objectives,
        settings=describe(objective.problem) | bounds,
    )


def _ours(family: Family, label: str) -> tuple[Objective, ProblemInfo]:
    synthesis = family.synthesis
    design, front = synthesis.design(synthesis.start), synthesis.pareto_front()
    info = ProblemInfo(
        label=label,
        budget=synthesis.budget,
        n_var=synthesis.n_var,
        objectives=synthesis.objectives,
        settings=family.settings(),
        weight=synthesis.weight,
        exact_front=None if front is None else front.tolist(),
        scan=design.scan,
        main_lobe=design.main_lobe,
        separable=design.separable,
        element=_element(design.element),
        regions=[asdict(region) for region in synthesis.mask.regions] if synthesis.mask else [],
        nulls=[(null.theta, null.phi, null.level) for null in synthesis.nulls],
    )
    if case := family.case:
        known = ("budget", "target", "published", "best_known", "source", "reference")
        info = replace(info, **{name: getattr(case, name) for name in known})
    return synthesis, info


def _element(element: Element) -> str | dict[str, Any]:
    if not element.name.startswith("table"):
        return element.name
    theta, phi, fields = element.table
    if element.single_cut:
        theta = np.union1d(-theta, theta)
        power = element.power(np.sin(np.radians(theta)))
        return {"theta_deg": theta.tolist(), "power": power.tolist()}
    return {"theta_deg": theta.tolist(), "phi_deg": phi.tolist(), "power": (fields**2).tolist()}
