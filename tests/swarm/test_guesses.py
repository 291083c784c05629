"""Asynchronous swarms evaluate points ahead of their turn only where that cannot be seen."""

import numpy as np
import pytest

from arrayswarm import Element, compare
from arrayswarm.jit import COMPILED
from arrayswarm.problems.cases import CASES
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.pymoo import PositionOnly, get_problem
from arrayswarm.study.running.objective import Direct
from arrayswarm.swarm import HPSO, variant
from arrayswarm.swarm.catalog import get_settings

compiled = pytest.mark.skipif(not COMPILED, reason="only compiled code is guessed with")


@variant
class Restless(HPSO):
    """Its hooks place particles, propose points and draw random numbers."""

    def before_sweep(self, swarm):
        super().before_sweep(swarm)
        swarm.place(np.array([swarm.best_values.argmin(), 5]), swarm.task.draw(2))

    def after_sweep(self, swarm):
        swarm.propose([1, 2], swarm.best_x[[3, 4]] * swarm.rng.uniform(0.9, 1.1))


@variant
class Drifting(HPSO):
    def update_position(self, swarm, rows):
        return swarm.x[rows] + swarm.v[rows] * swarm.rng.random()


def terraces(x):
    """Values with many ties, and a violation."""
    return np.round((x**2).sum(axis=1, keepdims=True), 3), np.maximum(0.2 - x[:, 0], 0)


def steps(settings, guessing, whole, budget=1501):
    """The points that counted, those that the search keeps, and how many guesses were right."""
    search = settings.begin([-4] * 5, [5] * 5, budget=budget, seed=3, whole=whole)
    counted, right = [], 0
    while left := budget - search.spent:
        points = search.guess(left) if guessing else None
        if points is None:
            points = search.ask(left)
            search.tell(*terraces(points))
        else:
            points = points[: search.confirm(*terraces(points))]
            right += len(points)
        counted += points.tolist()
    return counted, search.remembered().x.tolist(), right


@pytest.mark.parametrize("whole", [None, [True, False, False, False, True]])
@pytest.mark.parametrize(
    "settings",
    [
        get_settings("pso-ag", population=20),
        get_settings("pso-al", population=30, neighbours=4),
        get_settings("apso", population=20, synchronous=False),
        get_settings("hpso", population=20, patience=3),
        get_settings("hpsos", population=20, patience=3, vertices="bests"),
        get_settings("hpso", population=20, patience=3, walls="invisible"),
        get_settings("hpso", population=20, patience=3, synchronous=True),
        Restless(population=20),
        Drifting(population=20),
    ],
)
def test_guesses_change_no_step(settings, whole):
    *guessed, right = steps(settings, True, whole)
    *plain, _ = steps(settings, False, whole)
    assert guessed == plain and right > 0


@compiled
@pytest.mark.parametrize("name", ["pso-ag", "pso-al", "hpso"])
@pytest.mark.parametrize("constraints", ["penalty", "explicit"])
def test_a_study_records_the_same_run_in_fewer_calls(name, constraints, monkeypatch):
    calls, score = [], Evaluator.score
    monkeypatch.setattr(Evaluator, "score", lambda e, p, n=1: calls.append(n) or score(e, p, n))
    problem = get_problem("linear32-null", constraints=constraints)
    (guessed,) = compare(problem, name, budget=2003, runs=1).runs
    assert len(calls) < 1200
    monkeypatch.setattr(Direct, "allows_guesses", lambda self: False)
    (plain,) = compare(problem, name, budget=2003, runs=1).runs
    assert guessed.evaluations == 2003
    assert guessed.trace.tolist() == plain.trace.tolist() and guessed.x.tolist() == plain.x.tolist()


def test_a_user_s_function_sees_only_the_points_that_count():
    seen = []

    def length(design):
        seen.append(design.x)
        return np.ptp(design.x)

    def calls(name):
        seen.clear()
        compare(PositionOnly(8, objectives=length), name, budget=500, runs=1)
        return len(seen)

    assert calls("pso-ag") == calls("pso-sg")


def test_no_guess_is_made_with_a_user_s_element():
    class Broad(Element):
        def magnitude(self, theta, phi):
            return 2 + np.cos(np.radians(theta))

    assert not Direct(PositionOnly(8, element=Broad()).evaluator).allows_guesses()


@compiled
@pytest.mark.slow
def test_where_guesses_are_allowed_a_batch_changes_no_digit():
    objectives = {name: Direct(get_problem(name).evaluator) for name in CASES}
    allowed = {name: one for name, one in objectives.items() if one.allows_guesses()}
    assert {"linear32-psll", "secant60", "thinned20x10", "circular8"} <= allowed.keys()
    for name, objective in allowed.items():
        shape = 13, len(objective.lower)
        points = np.random.default_rng(0).uniform(objective.lower, objective.upper, shape)
        alone = [np.hstack(objective.evaluate(point[None]))[0] for point in points]
        assert np.array_equal(np.hstack(objective.evaluate(points)), alone), name
