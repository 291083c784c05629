"""From whatever names a problem to its objective, and to what the report must know of it."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from os import PathLike
from typing import Any

from arrayswarm.checks import InputError
from arrayswarm.describe import describe
from arrayswarm.files.problems import load_problem
from arrayswarm.problems.array_problem import ArrayProblem
from arrayswarm.problems.families import FAMILIES
from arrayswarm.references import is_instance, is_reference
from arrayswarm.study.planning.host_objects import build, is_ours, is_pygmo, wrapped
from arrayswarm.study.records import ProblemInfo
from arrayswarm.study.running.objective import Foreign, Objective, PygmoObjective, PymooObjective

EVALUATIONS_PER_VARIABLE = 1000  # the default budget of someone else's problem


def resolve(problem: Any, options: Mapping[str, Any], label: str) -> tuple[Objective, ProblemInfo]:
    """`problem` is a case, a file, `module:name`, a class, or an object of either host."""
    if isinstance(problem, str | PathLike) and not is_reference(str(problem)):
        posed = load_problem(problem)
        return _ours(replace(posed, **options) if options else posed, label)
    problem = build(problem, options)
    inner = problem.extract(object) if hasattr(problem, "extract") else problem
    if isinstance(inner, ArrayProblem) and (is_ours(inner) or type(inner) in FAMILIES.values()):
        return _ours(inner, label)
    if is_instance(problem, "pymoo.core.problem:Problem"):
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


def _ours(posed: ArrayProblem, label: str) -> tuple[Objective, ProblemInfo]:
    evaluator = posed.evaluator
    design, front = evaluator.design(evaluator.start), evaluator.pareto_front()
    info = ProblemInfo(
        label=label,
        budget=evaluator.budget,
        n_var=evaluator.n_var,
        objectives=evaluator.objectives,
        settings=posed.settings(),
        own_quantities={
            one.name: one.description() for one in evaluator.specification.own_quantities
        },
        weight=evaluator.weight,
        exact_front=None if front is None else front.tolist(),
        scan=design.scan,
        main_lobe=design.main_lobe,
        separable=design.separable,
        element=evaluator.model.element.record(),
        regions=[asdict(region) for region in evaluator.mask.regions] if evaluator.mask else [],
        nulls=[(null.theta, null.phi, null.level) for null in evaluator.nulls],
    )
    if case := posed.case:
        known = ("budget", "target", "published", "best_known", "best_value", "source", "reference")
        info = replace(info, **{name: getattr(case, name) for name in known})
    return evaluator, info
