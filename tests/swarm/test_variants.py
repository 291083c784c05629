"""The step that makes each variant what it is, worked out by arithmetic."""

import moocore
import numpy as np
import pytest
from scipy.optimize import minimize
from swarm.drivers import run

from arrayswarm.swarm.apso import APSO
from arrayswarm.swarm.catalog import get_settings
from arrayswarm.swarm.core.archive import front
from arrayswarm.swarm.core.points import Points
from arrayswarm.swarm.core.search import Task
from arrayswarm.swarm.core.simplex import Simplex
from arrayswarm.swarm.fpso import FPSO
from arrayswarm.swarm.hpso import HPSO, HPSOS, Hybrid
from arrayswarm.swarm.ilpso import ILPSO, Cycles
from arrayswarm.swarm.mopso import MOPSO, ArchiveSwarm
from arrayswarm.swarm.pso import PSO, Swarm


class Halves:
    """A generator whose every number is the middle of its range."""

    def random(self, size=None, out=None):
        if out is None:
            return np.full(size, 0.5)
        out.fill(0.5)
        return out

    def uniform(self, low, high, size):
        return np.full(size, (low + high) / 2)

    def integers(self, high, size):
        return np.full(size, high // 2)


def scores(*values):
    return np.column_stack([np.zeros(len(values)), values]).astype(float)


def on_a_line(kind, settings, x, values, budget=30, rng=None, objectives=1):
    """A swarm between -10 and 10; at rest, unless it has a real generator."""
    task = Task(np.array([-10.0]), np.array([10.0]), budget, rng or Halves(), None, objectives)
    return kind(settings, task, Points(np.array(x, float)[:, None], scores(*values)))


def sphere(X):
    return (X**2).sum(axis=1)


def test_two_steps_of_pso_with_falling_inertia():
    swarm = on_a_line(Swarm, PSO(c1=1, c2=1, max_speed=1), [0, 4, -8], [0, 16, 64])
    assert swarm.ask().ravel().tolist() == [0, 2, -4]
    swarm.tell(scores(0, 99, 16))  # the second got worse, so its best stays at 4
    w = 0.9 - 0.5 * 6 / 30
    expected = [0, 2 + w * -2 + (4 - 2) / 2 + (0 - 2) / 2, -4 + w * 4 + 0 + 4 / 2]
    assert swarm.ask().ravel() == pytest.approx(expected)


def test_constriction_scales_the_whole_velocity():
    swarm = on_a_line(Swarm, get_settings("pso-cf"), [0, 4], [0, 16])
    swarm.v[1] = 1
    assert swarm.ask()[1, 0] == pytest.approx(4 + 0.729844 * (1 + 2.05 * 0.5 * -4), abs=1e-5)


def test_speed_is_capped_at_a_share_of_the_range():
    swarm = on_a_line(Swarm, PSO(max_speed=0.1), [0, 9, -9], [0, 1, 1])
    assert swarm.ask().ravel().tolist() == [0, 7, -7]


def test_on_a_ring_particles_follow_their_best_neighbour():
    swarm = on_a_line(Swarm, PSO(topology="ring", max_speed=1), range(6), [0, 5, 4, 3, 2, 6])
    assert swarm.ask().ravel().tolist() == [0, 0, 3, 4, 4, 0]


def test_an_asynchronous_particle_sees_the_result_before_it():
    swarm = on_a_line(Swarm, PSO(c2=1, max_speed=1, synchronous=False), [8, -4, 0], [9, 9, 1])
    assert swarm.ask().tolist() == [[4]]
    swarm.tell(scores(0))
    assert swarm.ask().tolist() == [[0]]  # half way to 4; half way to the old leader is -2


@pytest.mark.parametrize(
    ("walls", "asked", "x", "v"),
    [("absorbing", [0, 10], 10, 0), ("reflecting", [0, 7], 7, -5), ("invisible", [0], 13, 5)],
)
def test_walls(walls, asked, x, v):
    swarm = on_a_line(Swarm, PSO(inertia=1, c2=0, max_speed=1, walls=walls), [0, 8], [0, 1])
    swarm.v[1] = 5
    assert swarm.ask().ravel().tolist() == asked
    assert (swarm.x[1, 0], swarm.v[1, 0]) == (x, v)


@pytest.mark.parametrize("synchronous", [True, False])
def test_invisible_walls_end_when_nothing_pulls_particles_back(synchronous):
    settings = PSO(population=5, inertia=1, c1=0, c2=0, walls="invisible", synchronous=synchronous)
    batches, _ = run(settings, sphere, [-1] * 30, [1] * 30, budget=200)
    assert np.abs(np.concatenate(batches)).max() == 1


@pytest.mark.parametrize(
    ("options", "budget", "plan"),
    [
        ({}, 100_000, (4, 209)),
        ({}, 6_000, (2, 25)),
        ({}, 1_200_000, (10, 200)),
        ({"runs": 50, "generations": 200}, 100_000, (50, 200)),
    ],
)
def test_ilpso_fits_its_cycles_to_the_budget(options, budget, plan):
    assert ILPSO(**options).plan(budget, 60) == plan


@pytest.mark.parametrize("options", [{}, {"topology": "ring", "synchronous": False}])
def test_later_runs_start_from_one_swarm_that_holds_the_last_winners(options):
    settings, rng = ILPSO(runs=2, generations=3, **options), np.random.default_rng(0)
    x = np.array([5.0, 6, 7, 8, 9])
    cycles = on_a_line(Cycles, settings, x, x**2, rng=rng)
    starts, runs = [], [cycles.run]
    while len(runs) < 4:
        X = cycles.ask()
        if cycles.run is not runs[-1]:
            runs.append(cycles.run)
            starts.append(cycles.run.best.x.ravel().tolist())
        cycles.tell(scores(*sphere(X)))
    winners = {min(each.best.x.ravel(), key=abs) for each in runs[:2]}
    assert not winners & set(starts[0])
    assert starts[1] == starts[2] and len(winners & set(starts[1])) == 2


def test_the_simplex_evaluates_the_points_that_scipys_does():
    def rugged(x):
        return np.abs(x - 0.3).sum() + np.sin(40 * x).sum()

    rng, expected = np.random.default_rng(1), []
    vertices = rng.uniform(-1, 1, (4, 3))
    options = {"initial_simplex": vertices, "maxfev": 150, "xatol": 0, "fatol": 0}
    minimize(
        lambda x: expected.append(x.copy()) or rugged(x),
        vertices[0],
        method="Nelder-Mead",
        options=options,
    )
    task = Task(np.full(3, -99.0), np.full(3, 99.0), 150, rng)
    simplex, batches = Simplex(task, Points(vertices, scores(*map(rugged, vertices)))), [vertices]
    while sum(map(len, batches)) < 150:
        batches.append(simplex.ask())
        simplex.tell(scores(*map(rugged, batches[-1])))
    assert any(len(batch) == 3 for batch in batches)  # it shrank too
    ours = np.concatenate(batches)[:150]
    np.testing.assert_allclose(np.sort(ours, axis=0), np.sort(expected, axis=0), atol=1e-9)


def test_a_small_swarm_is_made_up_to_a_full_simplex():
    rng = np.random.default_rng(0)
    x = rng.random((3, 6))[[0, 1, 2, 2]]
    simplex = Simplex(
        Task(np.full(6, -9.0), np.full(6, 9.0), 99, rng), Points(x, scores(1, 2, 3, 3))
    )
    assert len(simplex.ask()) == 4
    simplex.tell(scores(4, 5, 6, 7))
    assert np.linalg.matrix_rank(simplex.vertices.x[1:] - simplex.vertices.x[0]) == 6


def phases(settings, values, budget=10_000):
    """Who is searching after each generation, when generations score `values`."""
    rng = np.random.default_rng(0)
    hybrid = Hybrid(settings, on_a_line(Swarm, settings, [1, 2, 3], [99] * 3, budget, rng))
    found = ""
    for value in values:
        for _ in range(3):
            hybrid.tell(scores(*[value] * len(hybrid.ask())))
        found += "p" if hybrid.active is hybrid.swarm else "s"
    return found


def test_hpso_launches_at_the_level_or_on_stagnation_or_late():
    assert phases(HPSO(launch=9, patience=1), [20, 20, 20, 9]) == "ppps"
    assert phases(HPSO(patience=2), [20, 10, 10, 10, 10, 10, 10]) == "pppsssp"
    assert phases(HPSO(), [8, 7, 6, 5], budget=15) == "ppss"


def test_tournaments_copy_whole_particles_and_favour_the_better():
    x = np.linspace(0, 9, 3000)
    swarm = on_a_line(Swarm, HPSOS(), x, x, rng=np.random.default_rng(0))
    velocity = dict(zip(x, swarm.v.ravel(), strict=True))
    swarm.spent += len(x)
    HPSOS().before_sweep(swarm)
    assert swarm.x.mean() == pytest.approx(9 / 3, abs=0.15)  # the lower of two uniform draws
    assert swarm.v.ravel().tolist() == [velocity[at] for at in swarm.x.ravel()]
    np.testing.assert_array_equal(swarm.best.x, swarm.x)
    assert swarm.best.x.min() == 0


@pytest.mark.parametrize(("best", "close", "far"), [(-20, -19.999, -19.99), (0, 0, 1e-300)])
def test_apso_draws_a_particle_again_after_its_fourth_inactive_step(best, close, far):
    swarm = on_a_line(Swarm, APSO(c1=0, c2=0), [5, 6, 7], [best, close, far])
    for _ in range(3):
        assert swarm.ask().ravel().tolist() == [5, 6, 7]
        swarm.tell(scores(best, close, far))
    assert swarm.ask().ravel().tolist() == [5, 0, 7]
    swarm.tell(scores(best, 50, far))
    assert (swarm.best.x[1, 0], swarm.best.scores[1, 1]) == (0, 50)


@pytest.mark.parametrize(
    ("options", "values", "inertia"),
    [
        ({}, [0, 16, 17, 24, 1e6], [0.4, 0.55, 0.61, 0.67, 0.7]),
        ({"gamma": 0.8, "kappa": 2}, [0, 1, 3], [0.4, 0.43, 0.67]),
        ({}, [-30, -14, -13], [0.4, 0.55, 0.61]),
        ({"optimum": -46}, [-30, -29], [0.55, 0.61]),
    ],
)
def test_fpso_inertia_follows_each_particles_best(options, values, inertia):
    swarm = on_a_line(Swarm, FPSO(**options), range(len(values)), values)
    swarm.ask()
    assert swarm.inertia == pytest.approx(inertia)


def test_fpso_starts_from_the_suggested_point():
    start, box = np.array([0.25, -0.5]), ([-1, -1], [1, 1])
    (drawn, moved), _ = run(FPSO(), sphere, *box, budget=200, start=start)
    assert (drawn == start).all() and len(np.unique(moved, axis=0)) == 100
    (drawn,), _ = run(FPSO(scattered=True), sphere, *box, budget=100, start=start)
    assert (drawn[0] == start).all() and 0.3 < np.abs(drawn - start).max() <= 0.4
    given = [[0, 0], [1, 1], [0.5, 0]]
    batches, _ = run(FPSO(), sphere, *box, budget=6, start=start, swarm=given)
    assert (batches[1][1] == start).all()


@pytest.mark.parametrize(("pull", "step"), [(1.5, 0.75 * -4), (2.5, -0.381966 * 1.25 * -4)])
def test_mopso_follows_the_archive_and_is_constricted_above_four(pull, step):
    settings = MOPSO(pull=(pull, pull), mutation=0)
    swarm = on_a_line(ArchiveSwarm, settings, [0, 4], [(1, 1), (2, 2)], objectives=2)
    assert swarm.ask().ravel() == pytest.approx([0, 4 + step], abs=1e-5)


def test_mopso_mutates_its_share_of_the_swarm():
    rng = np.random.default_rng(0)
    swarm = on_a_line(ArchiveSwarm, MOPSO(), [0] * 2000, [(1, 1)] * 2000, rng=rng, objectives=2)
    steps = np.abs(swarm.ask())
    assert (steps > 0).mean() == pytest.approx(0.15, abs=0.03)
    assert steps[steps > 0].mean() == pytest.approx(20 / 22, rel=0.2)  # range / (index + 2)


def test_a_full_archive_drops_its_most_crowded_points():
    first = np.array([0, 1, 1.1, 1.3, 6, 9.9, 10])
    kept = front(scores(*zip(first, 10 - first, strict=True)), 2, 4)
    assert sorted(first[kept]) == [0, 1.3, 6, 10]


@pytest.mark.parametrize("seed", range(10))
def test_the_archive_agrees_with_moocore(seed):
    F = np.random.default_rng(seed).integers(0, 8, (60, 3)).astype(float)
    kept = front(scores(*F), 3, 60)
    assert sorted(F[kept].tolist()) == sorted(moocore.filter_dominated(F).tolist())
