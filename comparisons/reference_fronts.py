"""Make the reference front of each case that has several objectives.

    python comparisons/reference_fronts.py [CASE ...]

Dolph's tapers give one front exactly, and the convex path proves two more point by point. The
others pool long runs of `solve` and of the archive's algorithms with the archived runs themselves,
which `archive.py fronts` must have stored first. The solver then polishes the pooled points.

Once a case is released, its reference front never changes.
"""

import argparse
from contextlib import suppress
from pathlib import Path

import moocore
import numpy as np
from archive import ALGORITHMS, SLOWEST, STORE

import arrayswarm
from arrayswarm.antenna.tapers import amplitudes
from arrayswarm.families.catalog import get_problem
from arrayswarm.problems import chebyshev
from arrayswarm.problems.cases import CASES
from arrayswarm.solver.multistart import improve
from arrayswarm.solver.subproblem import OutOfBudget, Subproblem
from arrayswarm.study.indicators import REFERENCE_POINT, Indicators
from arrayswarm.study.running.counter import EvaluationCounter
from arrayswarm.study.running.objective import Direct
from arrayswarm.study.store import load
from arrayswarm.swarm.core.archive import covering

FOLDER = Path(arrayswarm.__file__).parent / "problems" / "fronts"
POINTS = {2: 300, 3: 1500}  # by the number of objectives
POLISHED, POLISH_STEPS = 300, 40
SOLVES, LONG_BUDGET = 2, 60_000
LARGEST_GAP = 0.01  # dB, from a proven point to its bound
NUDGE, SAME = 1e-10, 1e-5  # a point must keep its values on a processor that rounds otherwise


def chebyshev_points(problem) -> np.ndarray:
    """Return Dolph's tapers, from the ideal level to the edge of the hypervolume's box."""
    excitation, levels = problem.evaluator.encoding.excitation, np.linspace(-60, -5, 551)
    points = np.zeros((len(levels), excitation.count))
    points[:, excitation.groups[0]] = [
        amplitudes(("chebyshev", x), problem.elements) for x in levels
    ]
    closed_form = chebyshev.front(problem.evaluator, levels)
    np.testing.assert_allclose(problem.evaluator.evaluate(points)[0], closed_form, atol=0.001)
    return points


def proven_points(problem, scale: Indicators) -> np.ndarray:
    """Return the designs with the lowest sidelobes under even steps of a limit on the other."""
    name, (lead, other) = problem.case.name, problem.evaluator.specification.objectives

    def solved(objective, limits):
        found = arrayswarm.solve(get_problem(name, objectives=objective.name, limits=limits))
        if not found.feasible or abs(found.quantities[objective.name] - found.bound) > LARGEST_GAP:
            raise SystemExit(f"{name}: no proof within {limits}")
        return found.variables

    points = [solved(lead, {other.name: other.sign * scale.reference_point[1]})]
    loosest = problem.evaluator.evaluate(points[0][None])[0][0, 1]
    tightest = scale.ideal[1]
    if other.maximize:  # its best value lies short of the ideal
        tightest = (
            problem.evaluator.evaluate(solved(other, {})[None])[0][0, 1] + other.resolution / 2
        )
    for limit in np.linspace(tightest, loosest, POINTS[2])[:-1]:
        points.append(solved(lead, {other.name: other.sign * limit}))
    return np.array(points)


def pooled_points(problem, scale: Indicators) -> np.ndarray:
    name, evaluator = problem.case.name, problem.evaluator
    runs = [run for store in STORE.glob("fronts/*") for run in load(store).runs]
    # The slowest would take longer than all the others together.
    algorithms = [one for one in ALGORITHMS["fronts"] if one not in ("minimax", *SLOWEST)]
    runs += arrayswarm.compare(name, algorithms, budget=LONG_BUDGET, runs=1, seed=100).runs
    runs += arrayswarm.compare(name, "minimax", runs=SOLVES, seed=100).runs
    points = np.vstack([run.front_x for run in runs if run.problem == name])
    points = chosen(evaluator, points, scale, len(points))
    if evaluator.encoding.discrete:
        return points

    counter = EvaluationCounter(Direct(evaluator), 10**9)
    counter.evaluate(points)
    for point in chosen(evaluator, points, scale, POLISHED):
        values = evaluator.evaluate(point[None])[0][0]
        caps = dict(enumerate(np.maximum(values, scale.ideal)[1:], 1))
        subproblem = Subproblem(evaluator, counter, 0, caps)
        with suppress(OutOfBudget):
            improve(subproblem, subproblem.evaluate(subproblem.coordinates.of(point)), POLISH_STEPS)
    return counter.front.points()[0]


def chosen(evaluator, points: np.ndarray, scale: Indicators, most: int) -> np.ndarray:
    """Return stable, feasible and undominated points in the hypervolume's box, which cover it."""
    F, G = evaluator.evaluate(points)
    kept = (G <= 0).all(axis=1) & (scale.scaled(F) <= REFERENCE_POINT + SAME).all(axis=1)
    for nudge in np.random.default_rng(0).normal(0, NUDGE, (4, evaluator.n_var)):
        near_F, near_G = evaluator.evaluate(points * (1 + nudge))
        kept &= (np.abs(near_F - F) < SAME).all(axis=1) & (near_G <= 0).all(axis=1)
    points, scaled = points[kept], scale.scaled(F[kept]).round(7)
    kept = moocore.is_nondominated(scaled)
    points, scaled = points[kept], scaled[kept]
    return points if len(points) <= most else points[covering(scaled, most)]


def make(name: str) -> None:
    problem = get_problem(name)
    evaluator, scale = problem.evaluator, Indicators(*problem.front_scale.fixed)
    if chebyshev.front(evaluator) is not None:
        points = chebyshev_points(problem)
    else:
        points = (proven_points if problem.case.proven_front else pooled_points)(problem, scale)
        points = chosen(evaluator, points, scale, POINTS[len(evaluator.objectives)])
    F = evaluator.evaluate(points)[0]
    order = np.argsort(F[:, 0], kind="stable")  # as pymoo sorts a front, but not its points
    FOLDER.mkdir(exist_ok=True)
    np.savez_compressed(FOLDER / f"{name}.npz", F=F[order], X=points[order])
    print(f"{name}: {len(F)} points, hypervolume {scale.hypervolume(F):.4f}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*")
    for case in parser.parse_args().cases or [name for name in CASES if CASES[name].reference]:
        make(case)
