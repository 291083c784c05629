"""The swarms behave as pymoo's users expect an algorithm to."""

import inspect
import pickle

import numpy as np
import pytest
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination, TerminateIfAll, TerminateIfAny
from pymoo.core.variable import Integer
from pymoo.indicators.igd import IGD
from pymoo.operators.sampling.lhs import LHS
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.static import StaticProblem
from pymoo.termination import get_termination
from swarm.drivers import LOWER, SIZE, UPPER, ForPymoo, Recorder, bowls

from arrayswarm.checks import InputError
from arrayswarm.pymoo import HPSO, ILPSO, MOPSO, PSO, get_algorithm

EVALUATIONS, GENERATIONS = get_termination("n_eval", 50), get_termination("n_gen", 7)


@pytest.mark.parametrize(
    ("termination", "budget", "spent"),
    [
        (("n_gen", 7), None, 7 * SIZE),
        (("n_eval", 1e2), None, 100),
        (("n_eval", SIZE), None, SIZE),
        (("n_eval", 100), 31, 31),
        (TerminateIfAny(EVALUATIONS, GENERATIONS), None, 50),
        (TerminateIfAll(EVALUATIONS, GENERATIONS), None, 7 * SIZE),
        (get_termination("soo", n_max_evals=77), None, 77),
        (NoTermination(), 31, 31),
        (None, 31, 31),
    ],
)
@pytest.mark.parametrize("kind", [ILPSO, HPSO])
def test_the_budget_comes_from_the_termination(kind, termination, budget, spent):
    recorder = Recorder()
    result = minimize(ForPymoo(recorder), kind(population=SIZE, budget=budget), termination)
    assert len(recorder.points) == result.algorithm.evaluator.n_eval == spent


def test_without_a_budget_schedules_span_a_thousand_generations():
    open_ended, budgeted = Recorder(), Recorder()
    result = minimize(ForPymoo(open_ended), PSO(population=4), ("fmin", 0.1), seed=0)
    minimize(ForPymoo(budgeted), PSO(population=4), seed=0)
    assert result.F <= 0.1 and len(open_ended.points) < len(budgeted.points) == 4000
    np.testing.assert_array_equal(open_ended.points, budgeted.points[: len(open_ended.points)])


def test_a_finished_run_goes_on_under_a_new_termination():
    result = minimize(ForPymoo(Recorder()), PSO(population=SIZE), ("n_eval", 31), seed=0)
    algorithm = pickle.loads(pickle.dumps(result.algorithm))
    algorithm.termination = get_termination("n_eval", 100)
    algorithm.run()
    assert len(algorithm.problem.recorder.points) == 100


@pytest.mark.parametrize("name", ["ilpso", "hpso", "mopso"])
def test_callbacks_history_and_output_come_once_a_generation(name, capsys):
    calls = []
    result = minimize(
        ForPymoo(Recorder(name)),
        get_algorithm(name, population=SIZE),
        ("n_gen", 5),
        callback=lambda algorithm: calls.append((algorithm.n_gen, len(algorithm.pop))),
        save_history=True,
        verbose=True,
    )
    assert calls == [(n, SIZE) for n in range(1, 6)]
    assert [each.evaluator.n_eval for each in result.history] == [12, 24, 36, 48, 60]
    assert len(capsys.readouterr().out.splitlines()) == 3 + 5


def test_ask_and_tell_with_values_from_elsewhere():
    problem, told = Problem(len(LOWER), xl=LOWER, xu=UPPER), []
    algorithm = PSO(population=SIZE).setup(problem, termination=("n_eval", 50), seed=0)
    while algorithm.has_next():
        asked = algorithm.ask()
        with pytest.raises(InputError, match="evaluated"):
            algorithm.tell(infills=asked)
        told.append(bowls(asked.get("X")))
        Evaluator().eval(StaticProblem(problem, F=told[-1]), asked)
        algorithm.tell(infills=asked)
    assert len(np.concatenate(told)) == 50
    assert np.concatenate(told).min() == algorithm.result().F


def test_the_first_swarm_may_be_given():
    swarm = LOWER + np.random.default_rng(0).random((5, 4)) * (UPPER - LOWER)
    fresh, evaluated, sampled = Recorder(), Recorder(), Recorder()
    minimize(ForPymoo(fresh), ILPSO(), ("n_eval", 45), seed=0, sampling=swarm)
    population = Evaluator().eval(ForPymoo(evaluated), Population.new(X=swarm))
    minimize(ForPymoo(evaluated), ILPSO(), ("n_eval", 40), seed=0, sampling=population)
    np.testing.assert_array_equal(fresh.points[:5], swarm)
    np.testing.assert_array_equal(fresh.points, evaluated.points)
    minimize(ForPymoo(sampled), PSO(population=3), ("n_eval", 3), sampling=LHS())
    assert sorted(np.floor(sampled.points[:, 0])) == [-1, 0, 1]
    with pytest.raises(InputError, match="in bounds"):
        minimize(ForPymoo(fresh), PSO(), sampling=swarm + 50)


@pytest.mark.parametrize(
    ("problem", "budget", "message"),
    [
        (Problem(2), 100, "needs bounds"),
        (Problem(2, xl=0, xu=np.inf), 100, "finite"),
        (Problem(2, xl=0, xu=1), 59, "below the population"),
        (Problem(vars={"n": Integer(bounds=(0, 3))}), 100, "continuous"),
    ],
)
def test_refusals(problem, budget, message):
    with pytest.raises(InputError, match=message):
        minimize(problem, PSO(), ("n_eval", budget))


def test_keywords_are_real():
    keywords = inspect.signature(HPSO).parameters
    assert keywords["population"].default == 121 and {"launch", "c1", "seed"} <= set(keywords)
    assert "F_launch" in HPSO.__doc__ and "pymoo" in HPSO.__doc__
    with pytest.raises(TypeError, match="did you mean 'generations'"):
        ILPSO(generation=5)


def test_mopso_converges_on_zdt1():
    problem = get_problem("zdt1")
    result = minimize(problem, MOPSO(), ("n_eval", 20_000), seed=0)
    assert len(result.F) == 100 and IGD(problem.pareto_front())(result.F) < 0.01
