"""A swarm for one objective on a front, in both hosts; and the hooks of MOPSO."""

import pickle

import moocore
import numpy as np
import pytest
from pymoo.indicators.igd import IGD
from pymoo.optimize import minimize
from pymoo.problems import get_problem as pymoo_problem
from pytest import approx
from swarm.drivers import (
    LOWER,
    UPPER,
    Recorder,
    bowls,
    run,
    through_ask_and_tell,
    through_pygmo,
    through_pymoo,
)

from arrayswarm import InputError, compare
from arrayswarm.pymoo import ComplexWeights, Thinned, get_algorithm, get_problem
from arrayswarm.swarm import MOPSO, PSO, variant
from arrayswarm.swarm.catalog import SWARMS
from arrayswarm.swarm.core.decomposition import Decomposition
from arrayswarm.swarm.core.points import Points
from arrayswarm.swarm.core.search import Task

NAMES = [f"{name}+decomposed" for name in SWARMS if name != "mopso"]


def hypervolume(problem, F):
    ideal, nadir = problem.ideal_point(), problem.nadir_point()
    return moocore.hypervolume(((F - ideal) / (nadir - ideal)).clip(0), ref=1.1)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_every_swarm_takes_the_same_steps_in_both_hosts_and_keeps_the_whole_front(name):
    alone, in_pymoo, in_pygmo = recorders = [
        Recorder(name, constraint=lambda X: 0.5 - X[:, 0]) for _ in range(3)
    ]
    through_ask_and_tell(name, alone, 1001, seed=2, piece=5)
    _, F = through_pymoo(name, in_pymoo, 1001, seed=2)
    _, some = through_pygmo(name, in_pygmo, 1001, seed=2)
    points = alone.points
    assert all(np.array_equal(recorder.points, points) for recorder in recorders)
    assert len(points) == 1001 and ((points >= LOWER) & (points <= UPPER)).all()
    values = bowls(points[points[:, 0] >= 0.5], 2)
    front = {tuple(row) for row in values if not (values < row).all(axis=1).any()}
    assert {*map(tuple, F)} == {*map(tuple, moocore.filter_dominated(values))} <= front
    assert len({*map(tuple, some)} & front) == min(len(F), len(some))


def test_the_subproblems_by_arithmetic():
    task = Task(np.zeros(1), np.full(1, 100.0), 4000, np.random.default_rng(0), objectives=2)
    plan = Decomposition(task, 10, 4)
    values = np.array([[0, 20, 2], [0, 10, 4], [0, 14, 2.8], [0, 15, 3], [1, 0, 0]])
    plan.front.add(Points(np.array([[0.0], [90], [50], [51], [52]]), values))
    first, second, third, last = (plan.next(spent) for spent in (10, 1005, 2000, 3000))
    assert [one.budget for one in (first, second, third, last)] == [990, 995, 1000, 1000]
    assert first.seeds.x.ravel().tolist() == [0, 50, 90] and second.seeds.x[0] == 90
    assert (first.lower, first.upper, third.upper) == (0, 100, approx(50 + 100 * 0.03**0.5))
    assert third.seeds.x.tolist() == [[50]]
    smooth_maximum = 0.1 * np.log(np.exp(0.5 / 0.1) + np.exp(0.25 / 0.1))
    assert third.scores(np.array([[7, 15, 2.5]]))[0] == approx([7, smooth_maximum + 0.00075])


@pytest.mark.parametrize(
    ("name", "keywords", "most"), [("zdt1", {"n_var": 6}, 0.02), ("dtlz2", {"n_var": 6}, 0.06)]
)
@pytest.mark.slow
def test_it_finds_the_fronts_of_pymoos_own_problems(name, keywords, most):
    problem = pymoo_problem(name, **keywords)
    result = minimize(problem, get_algorithm("pso-cf+decomposed"), ("n_eval", 12_000), seed=1)
    assert IGD(problem.pareto_front())(result.F) < most


def test_it_beats_mopso_on_an_array_with_or_without_a_fixed_scale():
    case = get_problem("linear32-front")
    unscaled = get_problem("linear32-front", spacing=(0.5, 1.0))
    assert unscaled.ideal_point() is None
    results = compare([case, unscaled], ["ilpso+decomposed", "mopso"], budget=20_000, runs=3)
    volumes = np.reshape([hypervolume(case, run.front) for run in results.runs], (2, 2, 3))
    assert (np.median(volumes[:, 0], axis=1) > np.median(volumes[:, 1], axis=1) + 0.03).all()


def test_a_study_repeats_a_run_in_pymoo():
    (stored,) = compare("taper20-front", "ilpso+decomposed", budget=2000, runs=1, seed=4).runs
    algorithm = get_algorithm("ilpso", decomposed=True)
    result = minimize(get_problem("taper20-front"), algorithm, ("n_eval", 2000), seed=4)
    assert np.array_equal(result.F[result.F[:, 0].argsort()], stored.front)


def test_integers_a_checkpoint_and_a_run_without_a_budget():
    problem = Thinned(20, objectives=["psll_db", "elements_on"])
    algorithm = get_algorithm("pso+decomposed", population=10).setup(problem, seed=0, budget=400)
    for _ in range(15):
        algorithm.next()
    resumed = pickle.loads(pickle.dumps(algorithm)).run()
    assert resumed.X.dtype == bool and np.array_equal(resumed.F, algorithm.run().F)
    batches, search = run(PSO(population=4, decomposed=2), lambda X: bowls(X, 2), LOWER, UPPER, 80)
    for _ in range(60):  # as a host may, beyond the budget
        batches.append(search.ask(4))
        search.tell(bowls(batches[-1], 2))
    assert len(np.unique(np.vstack(batches[-20:]), axis=0)) > 40


@pytest.mark.slow
def test_islands_search_apart():
    pg = pytest.importorskip("pygmo")
    from arrayswarm import pygmo

    algorithm = pygmo.get_algorithm("pso+decomposed", budget=400, seed=1)
    islands = pg.archipelago(2, algo=algorithm, prob=pg.zdt(1, 4), pop_size=10, seed=1)
    islands.evolve()
    islands.wait_check()
    first, second = (island.get_population() for island in islands)
    assert first.problem.get_fevals() == 410 and not np.array_equal(first.get_x(), second.get_x())


def test_a_variant_sees_one_objective():
    seen = set()

    @variant
    class Looking(PSO):
        def after_sweep(self, swarm):
            seen.add(swarm.values.shape)

    problem = ComplexWeights(6, objectives=["psll", "hpbw", "directivity"])
    minimize(problem, get_algorithm(Looking, decomposed=True, population=8), ("n_eval", 500))
    assert seen == {(8,)}


def test_what_cannot_be_decomposed_is_refused():
    with pytest.raises(InputError, match="MOPSO takes several objectives as it is"):
        get_algorithm("mopso+decomposed")
    with pytest.raises(InputError, match="decomposed, if it is not true or false"):
        get_algorithm("pso", decomposed="yes")
    with pytest.raises(InputError, match="needs several objectives"):
        minimize(get_problem("taper10"), get_algorithm("pso+decomposed"), ("n_eval", 100))
    with pytest.raises(InputError, match="decomposed=True"):
        minimize(get_problem("taper20-front"), get_algorithm("pso"), ("n_eval", 100))


def two_wells(X):
    return np.abs(X - [1, 3])


def mopso_batches(algorithm, budget):
    batches, search = run(algorithm, two_wells, [-10], [10], budget, swarm=[[2.0], [6], [-8]])
    return [batch.ravel().tolist() for batch in batches], search


def test_mopso_with_hooks_that_change_nothing_takes_the_same_steps():
    @variant
    class Same(MOPSO):
        def update_velocity(self, swarm, rows):
            return super().update_velocity(swarm, rows)

    assert np.array(mopso_batches(Same(), 60)[0]) == approx(np.array(mopso_batches(MOPSO(), 60)[0]))


def test_mopsos_hooks_by_arithmetic():
    @variant
    class Halving(MOPSO):
        def prepare(self, swarm):
            swarm.factor = 0.5
            assert swarm.guides.tolist() == [[2]] and swarm.best_values.shape == (3, 2)

        def update_position(self, swarm, rows):
            return swarm.factor * swarm.x[rows]

        def after_sweep(self, swarm):
            swarm.propose([0, 1, 2], [[1.5], [9], [0]])

    batches, search = mopso_batches(Halving(mutation=0), 12)
    assert batches[1:] == [[1, 3, -4], [1.5, 9, 0], [0.5, 1.5, 0]]  # only 0 dominates its particle
    assert {*search.kept()[0].x.ravel()} <= {1, 1.5, 2, 3}


def test_mopso_refuses_leaders_that_are_not_in_its_archive():
    @variant
    class Astray(MOPSO):
        def before_sweep(self, swarm):
            super().before_sweep(swarm)
            swarm.leaders = np.arange(swarm.size)

    with pytest.raises(InputError, match="a row of the 1 guides"):
        mopso_batches(Astray(), 6)
