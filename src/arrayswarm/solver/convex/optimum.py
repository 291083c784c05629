"""Whether a problem is convex in its weights, and if so its optimum, or why it has none."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import MEASURING_DENSITY
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.base import Limit, Quantity
from arrayswarm.problems.quantities.dynamic_range import DynamicRange
from arrayswarm.problems.quantities.mask_error import WORST_MISS
from arrayswarm.solver.convex.exchange import Exchange
from arrayswarm.solver.convex.norms import KINDS, Norms
from arrayswarm.solver.convex.variables import Variables
from arrayswarm.solver.subproblem import Budget, OutOfBudget

MAX_VARIABLES = 5_200  # real ones, after symmetry; each step factors a matrix of this size
_SOLVED = 0.0057  # 0.05 dB
_QUICK_TO_POLISH = 100  # variables


class Assumption(NamedTuple):
    """A default that a proof rests on, and what a value that leaves more room was found to give."""

    name: str
    value: Any
    lifted: Any = None  # that value; None if none was tried, or if it gains nothing
    reached: float | None = None  # in the proof's quantity; None if the trial did not settle it
    feasible: bool | None = None  # whether that design meets every requirement


class Proof(NamedTuple):
    """No design does better in a quantity than `bound`, within the other limits."""

    quantity: Quantity
    bound: float
    limit: float | None = None  # the limit on it, if that is therefore out of reach
    rests_on: tuple[Assumption, ...] = ()


class Outcome(NamedTuple):
    x: Floats
    proof: Proof | None
    final: bool  # whether another search has nothing to add


def convex_optimum(evaluator: Evaluator, budget: Budget, start: Floats | None) -> Outcome | None:
    """Return the optimum and its proof; None if the problem is not convex.

    Limits that are not convex are left out. That cannot raise the bound, and if the optimum meets
    them anyway it is the optimum with them too.
    """
    objective, *others = evaluator.specification.objectives
    aim = Limit(objective, -objective.sign * math.inf)  # its bound is a value that is good enough
    if objective.about == "mask":  # all three errors are 0 once the mask is met
        aim = Limit(WORST_MISS, 0.0)
    if others or evaluator.specification.errors:
        return None
    if not (_has_linear_field(evaluator) and _is_convex(aim.quantity, evaluator)):
        return None
    variables = Variables(evaluator, _least_share(evaluator))
    if variables.count > MAX_VARIABLES:
        return None
    # A search's samples leave some margin in these two, and a proof has none to spare.
    if evaluator.mask or (evaluator.nulls and evaluator.model.operating):
        evaluator = evaluator.changed(model=replace(evaluator.model, density=MEASURING_DENSITY))

    limits = [one for one in evaluator.limits if one.quantity is not aim.quantity]
    limits = [one for one in limits if _is_convex(one.quantity, evaluator)]
    limits.sort(key=lambda one: list(KINDS).index(type(one.quantity)))
    first = evaluator.start if start is None else start
    exchange = None
    with suppress(OutOfBudget):
        # If the limits conflict, each in turn becomes the objective, under those that follow it.
        for k, (quantity, enough, *_) in enumerate([aim, *limits]):
            held = [_norms(one.quantity, variables, one.bound) for one in limits[k:]]
            exchange = Exchange(evaluator, budget, _norms(quantity, variables), held)
            exchange.run(first, exchange.objective.ratio(enough))
            if not exchange.conflict:
                break
    return _outcome(evaluator, exchange, aim.quantity) if exchange and exchange.best else None


def variable_count(evaluator: Evaluator) -> int:
    """Return the size of a convex problem, after all that its symmetry saves."""
    return Variables(evaluator, _least_share(evaluator)).count


def _outcome(evaluator: Evaluator, exchange: Exchange, aim: Quantity) -> Outcome:
    """Return what the last exchange shows of the whole problem."""
    assert exchange.best is not None
    lowered = exchange.objective
    bound = exchange.bound.ratio
    x = exchange.best.x
    (objective,) = evaluator.specification.objectives
    stated = [*evaluator.limits, *objective.implied_limits(evaluator.setup)]
    missed = [one for one in stated if one.excess(exchange.best.patterns)[0] > 0]
    proof = Proof(lowered.quantity, float(lowered.value(bound))) if bound else None
    exact = lowered.variables.exact

    own = [one.bound for one in missed if one.quantity is lowered.quantity]
    if proof and own and lowered.ratio(own[0]) < bound:  # that limit is out of reach
        # The general solver can still find a better compromise: if other limits are missed too, if
        # one null gave way to the others, or if the objective is the sum of a mask's misses.
        nearest = len(missed) == 1 and exact and lowered.quantity.about != "nulls"
        return Outcome(x, proof._replace(limit=own[0]), final=nearest and aim is objective)
    if missed or lowered.quantity is not aim:
        return Outcome(x, None, final=False)
    if aim is WORST_MISS:
        return Outcome(x, Proof(aim, 0.0), final=True)
    if exchange.gap < _SOLVED:
        return Outcome(x, proof, final=True)
    if not (exact and proof):
        return Outcome(x, None, final=False)
    # Lobes within the cap are not convex, so there the general solver may gain a little.
    return Outcome(x, proof, final=exchange.proving or evaluator.n_var > _QUICK_TO_POLISH)


def _norms(quantity: Quantity, variables: Variables, limit: float | None = None) -> Norms:
    return KINDS[type(quantity)](quantity, limit, variables)


def _is_convex(quantity: Quantity, evaluator: Evaluator) -> bool:
    return type(quantity) in KINDS and KINDS[type(quantity)].applies(evaluator.setup)


def _has_linear_field(evaluator: Evaluator) -> bool:
    """Return whether the field is linear in free amplitudes, and all levels have one reference."""
    encoding = evaluator.encoding
    model = evaluator.model
    if model.operating and not (model.steers_exactly and model.is_array_factor):
        return False
    fixed = model.positions is not None and not (encoding.discrete or encoding.split or model.beam)
    return fixed and encoding.excitation.free[0] and len(encoding.excitation.groups) == 1


def _least_share(evaluator: Evaluator) -> float:
    """Return the least that one amplitude may be of another."""
    excitation = evaluator.encoding.excitation
    shares = [excitation.amplitude[0] / excitation.amplitude[1]]
    if not np.ptp(excitation.taper):
        ranges = (one.bound for one in evaluator.limits if isinstance(one.quantity, DynamicRange))
        shares += [min(10 ** (-bound / 20) * (1 + Norms.margin), 1) for bound in ranges]
    return max(shares)
