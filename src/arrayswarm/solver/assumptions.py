"""The defaults that a proof rests on, and how much lifting each of them changes the answer."""

from typing import Any

from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.defaults import lifted, narrowing
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.solver.convex.optimum import Assumption, Proof, convex_optimum, variable_count
from arrayswarm.solver.subproblem import Budget, Share

_MOST_VARIABLES = 400  # a larger trial would take longer than a user expects to wait
_WORTH_SAYING = 5  # steps of a quantity's resolution


def with_assumptions(problem: ArrayProblem, proof: Proof, budget: Budget) -> Proof:
    """Return the proof with each default that it rests on."""
    if proof.quantity.about == "mask" and proof.limit is None:  # the mask is met, as all can see
        return proof
    found = [_tried(problem, proof, budget, *each) for each in narrowing(problem).items()]
    return proof._replace(rests_on=tuple(filter(None, found)))


def _tried(
    problem: ArrayProblem, proof: Proof, budget: Budget, name: str, value: Any
) -> Assumption | None:
    """Solve again without one default; None if the problem's own symmetry shows it is harmless."""
    if (trial := lifted(problem, name)) is None:
        return Assumption(name, value)
    wider, evaluator = trial
    count = variable_count(evaluator)
    if name == "symmetric" and count == variable_count(problem.evaluator):
        return None
    if count > _MOST_VARIABLES and proof.limit is None:  # "cannot be met" is worth any wait
        return Assumption(name, value, wider)
    # A share keeps no points, and these are another problem's.
    outcome = convex_optimum(evaluator, Share(budget, 1), None)
    if outcome is None:
        return Assumption(name, value, wider)
    reached, others_met, feasible = _standing(evaluator, outcome.x, proof)
    gain = proof.quantity.sign * (proof.bound - reached)
    now_possible = feasible and proof.limit is not None
    if not (now_possible or outcome.proof):  # it was stopped, or is too hard to settle
        return Assumption(name, value, wider)
    if now_possible or (others_met and gain > _WORTH_SAYING * proof.quantity.resolution):
        return Assumption(name, value, wider, reached, feasible)
    return Assumption(name, value)


def _standing(evaluator: Evaluator, point: Any, proof: Proof) -> tuple[float, bool, bool]:
    """Return a point's value in the proof's quantity, and whether the other limits and all hold."""
    verification = evaluator.verify(evaluator.design(point))
    missed = {one.name for one in verification.requirements if not one.met}
    others = missed - {proof.quantity.label.lower()}
    return verification.value(proof.quantity), not others, not missed
