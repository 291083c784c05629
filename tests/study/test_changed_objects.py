"""Whatever a user has done to a problem or an algorithm is honoured, or refused with the reason."""

import numpy as np
import pytest
import reference
from pymoo.algorithms.moo.dnsga2 import DNSGA2
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.optimize import minimize
from pymoo.problems import get_problem as their_problem
from pytest import approx
from study.guests import Bowl
from study.single import run_one

import arrayswarm
from arrayswarm import InputError, compare, solve
from arrayswarm.pymoo import PSO, PositionOnly, get_problem

NULLED = {"elements": 8, "nulls": [(30, -50)], "constraints": "explicit"}


@pytest.fixture
def pg():
    return pytest.importorskip("pygmo")


def psll(x):
    return reference.psll(PositionOnly(8).design(x))


@pytest.mark.parametrize("how", ["fitness", "batch", "object"])
def test_a_pygmo_subclass_s_own_fitness_counts_everywhere(pg, how):
    class Doubled(arrayswarm.pygmo.PositionOnly):
        def fitness(self, x):
            ours = super().fitness(x) if how == "fitness" else self.batch_fitness(x)
            return 2 * ours + 100

    problem = Doubled(8)
    if how == "object":
        problem, plain = arrayswarm.pygmo.PositionOnly(8), arrayswarm.pygmo.PositionOnly(8)
        problem.fitness = lambda x: 2 * plain.fitness(x) + 100
    if how != "batch":
        x = np.full(4, 0.6)
        assert problem.gradient(x) == approx(
            2 * PositionOnly(8).evaluator.gradient(x)[0][0], rel=1e-3
        )
    evolved = pg.algorithm(arrayswarm.pygmo.PSO(gen=5)).evolve(pg.population(problem, 9))
    assert evolved.champion_f == approx(2 * psll(evolved.champion_x) + 100, abs=0.02)
    for name in ("pso", "pygmo-cmaes"):
        run = run_one(problem, name, budget=200)
        assert (run.best, run.metrics["psll_db"]) == approx(
            (2 * psll(run.x) + 100, psll(run.x)), abs=0.02
        )
    with pytest.raises(InputError, match="would not honour"):
        solve(problem)


def test_a_subclass_that_changes_no_value_is_still_ours():
    class Mine(PositionOnly):
        def __init__(self):
            super().__init__(10, spacing=(0.25, np.inf), aperture=4.5)

    assert reference.psll(solve(Mine(), budget=500)) == approx(-19.71, abs=0.01)


def test_narrowed_bounds(pg):
    class Narrow(arrayswarm.pygmo.PositionOnly):
        def get_bounds(self):
            return np.full(4, 0.5), np.full(4, 0.55)

    narrowed = PositionOnly(8)
    narrowed.xu[:] = 0.55
    results = compare([narrowed, Narrow(8)], ["fpso", "scipy-slsqp"], budget=300, runs=1)
    assert {info.objectives for info in results.problems} == {("psll_db",)}
    for run in results.runs:
        assert run.x.max() <= 0.55 and run.best == approx(psll(run.x), abs=0.01)
    assert solve(narrowed, algorithm="pso", budget=300).variables.max() <= 0.55


def test_a_changed_case_keeps_its_feasibility_but_not_its_records():
    problem = get_problem("linear32-null")
    problem.xu[:] = 0.46
    results = compare(problem, "random", budget=20, runs=1)
    assert not results.runs[0].feasible and results.problems[0].best_value is None


def test_tolerances(pg, tmp_path):
    problem = pg.problem(arrayswarm.pygmo.PositionOnly(**NULLED))
    assert not run_one(problem, "random", budget=3).feasible
    problem.c_tol = 99.0
    assert compare(problem, "random", budget=3, runs=1, out=tmp_path).runs[0].feasible
    problem.c_tol = 98.0
    with pytest.raises(InputError, match="c_tol"):
        compare(problem, "random", budget=3, runs=1, out=tmp_path)


def test_pymoo_s_wrappers_of_problems():
    def parts(x):
        return psll(x), max(reference.level(PositionOnly(8).design(x), 30) + 50, 0)

    wrapped = ConstraintsAsPenalty(PositionOnly(**NULLED), penalty=0.01)
    alone, run = minimize(wrapped, PSO(), ("n_gen", 2), seed=0), run_one(wrapped, "pso", budget=120)
    assert run.best == alone.F[0] == approx(np.dot(parts(run.x), [1, 0.01]), abs=0.01)

    run = run_one(ConstraintsAsObjective(PositionOnly(**NULLED)), "mopso", budget=300)
    assert run.front[-1] == approx(parts(run.front_x[-1])[::-1], abs=0.01)
    assert run_one(ConstraintsAsPenalty(their_problem("g1")), "pso", budget=120).feasible


def test_a_wrapper_that_changes_feasibility_is_refused_on_a_swarm():
    with pytest.raises(InputError, match="judges each point only once"):
        compare(Bowl(floor=0.5), AdaptiveEpsilonConstraintHandling(PSO()))


def test_a_swarm_s_callback_sampling_and_overridden_methods_are_honoured():
    class Frozen(PSO):
        def _infill(self):
            asked = super()._infill()
            return asked.set("X", np.ones((len(asked), 4)))

    calls, first = [], np.linspace(0, 1, 20).reshape(5, 4)
    run_one(Bowl(), PSO(callback=lambda algorithm: calls.append(1), budget=70), budget=180)
    run_one(problem := Bowl(), PSO(sampling=first), budget=60)
    assert len(calls) == 3 and (problem.seen[:5] == first).all()
    assert run_one(Bowl(), Frozen(), budget=180).best == 4


@pytest.mark.parametrize("on_class", [False, True])
def test_a_subclass_s_own_attribute_is_a_setting(tmp_path, on_class):
    class Mine(PSO):
        boost = 1

    compare(Bowl(), Mine(), budget=60, runs=1, out=tmp_path)
    changed = Mine()
    (Mine if on_class else changed).boost = 2
    with pytest.raises(InputError, match="boost was 1"):
        compare(Bowl(), changed, budget=60, runs=1, out=tmp_path)


def test_pygmo_algorithms_that_stop_are_restarted(pg):
    run = run_one("aperture16", pg.compass_search(max_fevals=20_000))
    assert run.best == approx(-22.83, abs=0.15)
    run_one(problem := Bowl(), {"name": pg.de(gen=500), "population": 10}, budget=4000)
    assert sum(len(batch) == 10 for batch in problem._seen) > 1


def test_algorithms_get_a_form_and_a_population_that_they_accept(pg):
    assert run_one(Bowl(2, floor=0.5), DNSGA2(), budget=400).feasible
    assert run_one(Bowl(floor=0.5), pg.mbh(pg.sade(gen=2)), budget=900).feasible
    assert run_one(Bowl(), pg.gaco(), budget=400).settings["population"] == 63
    assert run_one(Bowl(3), pg.moead(), budget=400).settings["population"] == 66


@pytest.mark.parametrize("subclass", [False, True])
def test_pymoo_s_df_and_dg(subclass):
    class Scaled(PositionOnly):
        def _evaluate(self, X, out, *args, **kwargs):
            super()._evaluate(X, out)
            out["F"] = 3 * out["F"]

    problem, x = (Scaled if subclass else PositionOnly)(**NULLED), np.array([0.6, 0.7, 0.55, 0.8])
    steps = 1e-5 * np.eye(4)
    slopes = (
        np.hstack(problem.evaluate(x + steps)) - np.hstack(problem.evaluate(x - steps))
    ).T / 2e-5
    found = problem.evaluate(x, return_values_of=["dF", "dG"])
    assert np.vstack(found) == approx(slopes, rel=2e-3, abs=1e-3)


def test_a_loaded_problem_goes_into_pymoo(tmp_path):
    (path := tmp_path / "a.toml").write_text('problem = "position-only"\nelements = 8')
    found = minimize(arrayswarm.load_problem(path), PSO(), ("n_gen", 2))
    assert approx(psll(found.X), abs=0.01) == found.F


def test_a_problem_s_own_front_and_optimum_are_used():
    (zdt,) = compare(their_problem("zdt4"), "random", budget=5, runs=1).problems
    first, second = np.transpose(zdt.exact_front)
    assert second == approx(1 - np.sqrt(first))
    assert compare(their_problem("g1"), "random", budget=5, runs=1).problems[0].best_value == -15


def test_a_keyword_that_is_assigned_later_is_honoured_and_checked():
    swarm = PSO()
    swarm.pop_size = 10
    assert (
        run_one(Bowl(), swarm, budget=90).best == run_one(Bowl(), PSO(pop_size=10), budget=90).best
    )
    swarm.walls = "rubber"
    with pytest.raises(InputError, match="rubber"):
        compare(Bowl(), swarm)
