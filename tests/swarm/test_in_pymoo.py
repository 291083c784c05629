"""The swarms behave as pymoo's users expect an algorithm to."""

import inspect
import pickle

import numpy as np
import pytest
from pymoo.core.callback import Callback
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

from arrayswarm import InputError
from arrayswarm.pymoo import HPSO, ILPSO, MOPSO, PSO, get_algorithm
from arrayswarm.pymoo import get_problem as get_case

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


def test_pymoo_s_habitual_keywords():
    recorder, calls = Recorder(), []
    swarm = PSO(pop_size=5, gen=4, sampling=LHS(), callback=lambda each: calls.append(each.n_gen))
    minimize(ForPymoo(recorder), swarm)
    assert calls == [1, 2, 3, 4] and len(recorder.points) == 20
    assert sorted(np.floor((recorder.points[:5, 0] + 1) / 0.6)) == [0, 1, 2, 3, 4]
    assert get_algorithm("pso-sg", pop_size=7).population == 7
    for keywords in ({"population": 7, "pop_size": 8}, {"gen": 2, "budget": 99}):
        with pytest.raises(InputError, match="give one of them"):
            PSO(**keywords)


@pytest.mark.parametrize("kind", [PSO, HPSO])
def test_integer_variables(kind):
    class Whole(Problem):
        def _evaluate(self, X, out):
            assert X.dtype.kind == "i" and X.min() >= -9 and X.max() <= 9
            out["F"] = ((X - [2.2, -3.4, 20]) ** 2).sum(axis=1)

    problem = Whole(3, xl=-9.7, xu=9.7, vtype=int)
    assert minimize(problem, kind(pop_size=10), ("n_eval", 600), seed=0).X.tolist() == [2, -3, 9]


@pytest.mark.parametrize("copied", [False, True])
def test_the_order_in_which_individuals_are_told_changes_nothing(copied):
    plain, shuffled, rng = Recorder(), Recorder(), np.random.default_rng(0)
    minimize(ForPymoo(plain), PSO(population=SIZE), ("n_eval", 100), seed=0)
    problem = ForPymoo(shuffled)
    algorithm = PSO(population=SIZE).setup(problem, termination=("n_eval", 100), seed=0)
    while algorithm.has_next():
        told = algorithm.evaluator.eval(problem, algorithm.ask())
        told = Population.new(X=told.get("X"), F=told.get("F")) if copied else told
        algorithm.tell(infills=told[rng.permutation(len(told))])
    np.testing.assert_array_equal(shuffled.points, plain.points)


def test_a_run_goes_on_from_its_history():
    problem = get_problem("sphere")
    whole = minimize(problem, PSO(), ("n_gen", 10), seed=1, save_history=True)
    resumed = whole.history[4]
    resumed.setup(problem, termination=("n_eval", 600), callback=Callback(), save_history=False)
    assert resumed.run().X.tolist() == whole.X.tolist() and resumed.evaluator.n_eval == 600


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


@pytest.mark.parametrize("wanted", [["F", "G", "H"], ["F"], ["F", "G", "H", "dF"]])
def test_individuals_are_left_as_pymoo_s_own_evaluator_leaves_them(wanted):
    problem = get_case("linear32-null", constraints="explicit")
    algorithm = PSO(population=5, seed=0).setup(problem)
    ours = algorithm.ask()
    theirs = Population.new(X=ours.get("X")).set(n_gen=1, n_iter=1)
    for evaluator, population in ((algorithm.evaluator, ours), (Evaluator(), theirs)):
        evaluator.eval(problem, population[0], evaluate_values_of=wanted)
        evaluator.eval(problem, population, evaluate_values_of=wanted)
        assert evaluator.n_eval == 5
    np.testing.assert_equal([vars(one) for one in ours], [vars(one) for one in theirs])
