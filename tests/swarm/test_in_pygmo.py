"""The swarms behave as pygmo's users expect an algorithm to."""

import inspect
import subprocess
import sys

import numpy as np
import pytest
from swarm.drivers import SIZE, ForPygmo, Recorder

import arrayswarm.pymoo
from arrayswarm import InputError

pg = pytest.importorskip("pygmo")

import arrayswarm.pygmo  # noqa: E402
from arrayswarm.pygmo import ILPSO, MOPSO, PSO  # noqa: E402


def test_both_hosts_offer_the_same_names_and_keywords():
    assert arrayswarm.pygmo.__all__ == arrayswarm.pymoo.__all__
    for name in arrayswarm.pygmo.__all__:
        ours, theirs = getattr(arrayswarm.pygmo, name), getattr(arrayswarm.pymoo, name)
        assert inspect.signature(ours).parameters == inspect.signature(theirs).parameters


@pytest.mark.parametrize("wrapped", [pg.problem, lambda udp: pg.translate(udp, [0] * 4)])
def test_whole_generations_go_to_batch_fitness(wrapped):
    recorder = Recorder()
    population = pg.population(wrapped(ForPygmo(recorder)), SIZE, seed=0)
    assert pg.algorithm(PSO(budget=29)).evolve(population).problem.get_fevals() == SIZE + 29
    assert [len(batch) for batch in recorder.batches[SIZE:]] == [12, 12, 5]


def test_each_evolve_draws_new_numbers_until_the_seed_is_set_again():
    population = pg.population(pg.rosenbrock(4), SIZE, seed=0)
    algorithm = pg.algorithm(PSO(budget=100, seed=7))
    first, second = algorithm.evolve(population), algorithm.evolve(population)
    algorithm.set_seed(7)
    assert population.problem.get_fevals() == SIZE
    assert first.champion_f != second.champion_f
    assert first.champion_f == algorithm.evolve(population).champion_f


def test_the_log(capsys):
    algorithm = pg.algorithm(ILPSO(budget=70, seed=0))
    algorithm.set_verbosity(3)
    population = algorithm.evolve(pg.population(pg.rosenbrock(4), 10, seed=0))
    log = algorithm.extract(ILPSO).get_log()
    assert [line[0] for line in log] == [1, 4, 7]
    assert log[-1] == (7, 70, population.champion_f[0], 0)
    assert len(capsys.readouterr().out.splitlines()) == 4
    assert "ILPSO" in algorithm.get_name() and "budget: 70" in algorithm.get_extra_info()


def test_equalities_count_beyond_their_tolerance():
    problem = pg.problem(pg.hock_schittkowski_71())
    problem.c_tol = [0.5, 0]
    population = pg.algorithm(PSO(budget=6000, seed=0)).evolve(pg.population(problem, 30, seed=0))
    assert all(problem.feasibility_f(f) for f in population.get_f()[:10])


def test_islands_that_share_a_seed_do_not_share_their_random_numbers():
    def first_velocities(seed):
        recorder = Recorder()
        population = pg.population(ForPygmo(recorder), SIZE, seed=seed)
        drift = PSO(budget=SIZE, seed=1, inertia=1, c1=0, c2=0, max_speed=1e-6)
        pg.algorithm(drift).evolve(population)
        return (recorder.points[SIZE:] - recorder.points[:SIZE]) * 1e6

    assert not np.allclose(first_velocities(1), first_velocities(2), atol=0.1)


@pytest.mark.slow
def test_an_archipelago():
    islands = pg.archipelago(
        2, udi=pg.mp_island(False), algo=ILPSO(budget=300, seed=1), prob=pg.ackley(3), pop_size=10
    )
    islands.evolve()
    islands.wait_check()
    assert [island.get_population().problem.get_fevals() for island in islands] == [310, 310]


def test_refusals():
    with pytest.raises(InputError, match="at least 2"):
        pg.algorithm(PSO()).evolve(pg.population(pg.rosenbrock(), 1))
    with pytest.raises(InputError, match="population is the first swarm"):
        PSO(sampling=np.zeros((5, 2)))


def test_integer_variables():
    population = pg.algorithm(PSO(gen=60, seed=0)).evolve(
        pg.population(pg.minlp_rastrigin(1, 2), 20, seed=0)
    )
    assert population.problem.get_fevals() == 20 + 60 * 20
    assert (population.get_x()[:, 1:] % 1 == 0).all() and population.champion_x[1:].tolist() == [
        -5,
        -5,
    ]
    assert population.get_f()[5] == population.problem.fitness(population.get_x()[5])


def test_a_callback_sees_each_generation():
    lines = []
    swarm = PSO(
        gen=3, pop_size=10, callback=lambda algorithm: lines.append(algorithm.get_log()[-1])
    )
    pg.algorithm(swarm).evolve(pg.population(pg.rosenbrock(4), 10))
    assert [line[:2] for line in lines] == [(1, 10), (2, 20), (3, 30)]


def test_mopso_converges_on_zdt1():
    population = pg.population(pg.zdt(1), 100, seed=0)
    first, second = pg.algorithm(MOPSO(budget=19_900, seed=0)).evolve(population).get_f().T
    assert np.abs(second - (1 - np.sqrt(first))).mean() < 0.005
    assert np.diff(np.sort([0, *first, 1])).max() < 0.05


def test_without_pygmo_the_import_points_to_conda_forge():
    code = "import sys; sys.modules['pygmo'] = None; import arrayswarm.pygmo"
    assert (
        b"conda-forge" in subprocess.run([sys.executable, "-c", code], capture_output=True).stderr
    )
