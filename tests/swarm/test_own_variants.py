"""A user's PSO variant, written with public names only, in both hosts and in studies."""

import pickle

import numpy as np
import pytest
from pymoo.optimize import minimize
from study.guests import Bowl, Social, outcomes
from study.single import run_one
from swarm.drivers import run

import arrayswarm
from arrayswarm import InputError, compare
from arrayswarm.pymoo import get_algorithm
from arrayswarm.swarm import PSO, variant


def test_its_step_is_the_one_that_it_writes():
    @variant
    class Halfway(PSO):
        def update_velocity(self, swarm, rows):
            return (swarm.best_x[swarm.best_values.argmin()] - swarm.x[rows]) / 2

    batches, _ = run(Halfway(max_speed=0.15), np.abs, [-10], [10], 6, swarm=[[0], [4], [-8]])
    assert batches[1].ravel().tolist() == [0, 2, -5]  # the last is held to the speed limit


@pytest.mark.parametrize("synchronous", [True, False])
def test_the_written_equation_is_the_compiled_one(synchronous):
    @variant
    class Same(PSO):
        def update_velocity(self, swarm, rows):
            return super().update_velocity(swarm, rows)

    keywords = {"synchronous": synchronous, "topology": "ring", "population": 8}
    ours, theirs = Bowl(), Bowl()
    run_one(ours, PSO(**keywords), budget=100), run_one(theirs, Same(**keywords), budget=100)
    np.testing.assert_allclose(ours.seen, theirs.seen, atol=1e-12)


def test_both_hosts_and_a_study_evaluate_the_same_points():
    in_study, in_pymoo, in_pygmo = Bowl(), Bowl(), Bowl()
    run_one(in_study, {"name": Social, "options": {"gain": 1.2}}, budget=300)
    algorithm = pickle.loads(pickle.dumps(get_algorithm(Social, gain=1.2)))
    minimize(in_pymoo, algorithm, ("n_eval", 300), seed=0)
    np.testing.assert_array_equal(in_study.seen, in_pymoo.seen)

    pg = pytest.importorskip("pygmo")

    class Udp:
        def fitness(self, x):
            return in_pygmo.evaluate(x)

        def get_bounds(self):
            return in_pygmo.bounds()

    population = pg.population(Udp())
    for x in in_study.seen[:60]:
        population.push_back(x)
    pg.algorithm(arrayswarm.pygmo.get_algorithm(Social, gain=1.2, gen=4, seed=0)).evolve(population)
    np.testing.assert_array_equal(in_study.seen, in_pygmo.seen)


@pytest.mark.slow
def test_on_workers_by_its_name():
    named = compare("aperture10", {"s": "study.guests:Social"}, budget=120, runs=2, jobs=2)
    hosted = compare("aperture10", {"s": get_algorithm(Social)}, budget=120, runs=2, jobs=2)
    assert not named.failures and outcomes(named) == outcomes(hosted)


def test_mistakes():
    @variant
    class Clashing(PSO):
        archive: int = 5

    @variant
    class Misshapen(PSO):
        def update_velocity(self, swarm, rows):
            return swarm.v[0]

    for make, message in [
        (lambda: get_algorithm(Clashing), "'archive', which its host needs"),
        (lambda: get_algorithm(Social, gian=1), "did you mean 'gain'"),
        (lambda: get_algorithm(dict), "subclass of arrayswarm.swarm.PSO"),
        (lambda: run_one(Bowl(), Misshapen, budget=120), r"shape \(60, 4\)"),
    ]:
        with pytest.raises(InputError, match=message):
            make()
