"""What every algorithm promises, in every host."""

import pickle

import numpy as np
import pytest
from swarm.drivers import (
    LOWER,
    SIZE,
    UPPER,
    ForPygmo,
    ForPymoo,
    Recorder,
    bowls,
    through_ask_and_tell,
    through_pygmo,
    through_pymoo,
)

from arrayswarm import InputError
from arrayswarm.pymoo import get_algorithm
from arrayswarm.swarm.catalog import SWARMS, get_settings

BUDGET = 503

every_algorithm = pytest.mark.parametrize("name", SWARMS)
both_hosts = pytest.mark.parametrize("host", [through_pymoo, through_pygmo])


def points(host, name, seed, budget=BUDGET, constraint=None, **options):
    recorder = Recorder(name, constraint=constraint)
    host(name, recorder, budget, seed, **options)
    return recorder.points


@every_algorithm
@both_hosts
@pytest.mark.parametrize("budget", [SIZE + 1, 5003])
@pytest.mark.slow
def test_spends_the_budget_in_bounds_and_keeps_the_best(name, host, budget):
    recorder = Recorder(name)
    X, F = host(name, recorder, budget, seed=1)
    seen = recorder.points
    assert len(seen) == budget
    assert ((seen >= LOWER) & (seen <= UPPER)).all()
    np.testing.assert_array_equal(F, bowls(X, recorder.objectives))
    np.testing.assert_array_equal(F.min(axis=0), bowls(seen, recorder.objectives).min(axis=0))
    if budget > 5000:
        assert F[:, 0].min() == pytest.approx(0.3**2, abs=5e-3)  # the fixed variable's share


@every_algorithm
@both_hosts
@pytest.mark.parametrize("constraint", [None, lambda X: 1 - X[:, 0]], ids=["free", "constrained"])
def test_hosts_evaluate_the_same_points(name, host, constraint):
    np.testing.assert_array_equal(
        points(host, name, 0, constraint=constraint),
        points(through_ask_and_tell, name, 0, constraint=constraint),
    )


@every_algorithm
def test_the_size_of_the_pieces_asked_for_changes_nothing(name):
    whole = points(through_ask_and_tell, name, 3)
    np.testing.assert_array_equal(points(through_ask_and_tell, name, 3, piece=5), whole)


@every_algorithm
@both_hosts
def test_seeds_differ_and_the_global_generator_is_left_alone(name, host):
    before = pickle.dumps(np.random.get_state())  # noqa: NPY002
    assert not np.array_equal(points(host, name, 0, 40), points(host, name, 1, 40))
    assert pickle.dumps(np.random.get_state()) == before  # noqa: NPY002


@every_algorithm
@both_hosts
def test_feasible_points_come_first(name, host):
    recorder = Recorder(name, constraint=lambda X: 1.9 - X[:, 0])
    X, F = host(name, recorder, BUDGET, seed=2)
    feasible = recorder.points[recorder.points[:, 0] >= 1.9]
    assert (X[:, 0] >= 1.9).all()
    assert F[:, 0].min() == bowls(feasible).min()


@every_algorithm
@both_hosts
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_undefined_values_never_win(name, host, bad):
    def holed(X, objectives):
        return np.where(X[:, :1] < 0.5, bad, bowls(X, objectives))

    recorder = Recorder(name, holed)
    _, F = host(name, recorder, BUDGET, seed=4)
    seen = recorder.points
    assert len(seen) == BUDGET and np.isfinite(seen).all()
    assert np.nanmin(F[:, 0]) == bowls(seen[seen[:, 0] >= 0.5]).min()


@every_algorithm
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 0.0])
@pytest.mark.filterwarnings("error")
def test_a_flat_or_wholly_undefined_problem_still_ends(name, value):
    recorder = Recorder(name, lambda X, objectives: np.full((len(X), objectives), value))
    through_ask_and_tell(name, recorder, 1500, seed=0)
    assert len(recorder.points) == 1500
    assert ((recorder.points >= LOWER) & (recorder.points <= UPPER)).all()


@every_algorithm
@pytest.mark.parametrize("stop", [3, 11, 230])
def test_pymoo_resumes_from_a_pickle(name, stop):
    algorithm = get_algorithm(name, population=SIZE, seed=5)
    algorithm.setup(ForPymoo(Recorder(name)), termination=("n_eval", 280))
    while algorithm.evaluator.n_eval < SIZE + stop:
        algorithm.next()
    resumed = pickle.loads(pickle.dumps(algorithm))
    resumed.run()
    np.testing.assert_array_equal(
        resumed.problem.recorder.points, points(through_ask_and_tell, name, 5, 280)
    )


@every_algorithm
def test_pygmo_resumes_from_a_pickle(name):
    pg = pytest.importorskip("pygmo")
    from arrayswarm.pygmo import get_algorithm

    algorithm = pg.algorithm(get_algorithm(name, budget=101, seed=5))
    population = algorithm.evolve(pg.population(ForPygmo(Recorder(name)), SIZE, seed=5))
    resumed, its_population = pickle.loads(pickle.dumps((algorithm, population)))
    expected, result = algorithm.evolve(population), resumed.evolve(its_population)
    np.testing.assert_array_equal(result.get_x(), expected.get_x())
    np.testing.assert_array_equal(result.get_f(), bowls(result.get_x(), result.get_f().shape[1]))
    assert result.problem.get_fevals() == SIZE + 2 * 101


@every_algorithm
@both_hosts
def test_the_wrong_number_of_objectives_is_refused_before_any_step(name, host):
    recorder = Recorder("pso" if name == "mopso" else "mopso")
    with pytest.raises(InputError, match="objectives"):
        host(name, recorder, BUDGET, seed=0)
    assert len(recorder.batches) == (SIZE if host is through_pygmo else 0)


@pytest.mark.parametrize("seed", range(60))
def test_any_settings_on_any_box(seed):
    rng = np.random.default_rng(seed)
    name = list(SWARMS)[seed % len(SWARMS)]
    options = {"population": int(rng.integers(2, 15)), "max_speed": rng.uniform(0.05, 1)}
    if name not in ("mopso", "bpso"):
        options |= {
            "walls": str(rng.choice(["absorbing", "reflecting", "invisible"])),
            "topology": str(rng.choice(["global", "ring"])),
            "synchronous": bool(rng.integers(2)),
        }
    count = rng.integers(1, 25)
    lower = rng.normal(size=count) * 10.0 ** rng.integers(-3, 6)
    upper = lower + rng.random(count) * (rng.random(count) < 0.8)
    budget = int(rng.integers(options["population"], 600))
    search = get_settings(name, **options).begin(lower, upper, budget=budget, seed=seed)
    lowest = np.inf
    while search.spent < budget:
        X = search.ask(min(rng.integers(1, 20), budget - search.spent))
        assert len(X) and ((lower <= X) & (upper >= X)).all()
        F = rng.random((len(X), 2 if name == "mopso" else 1))  # noise, so no step is predictable
        search.tell(F)
        lowest = min(lowest, F[:, 0].min())
    best, swarm = search.kept()
    assert best.scores[:, 1].min() == lowest
    assert len(swarm) == options["population"]
