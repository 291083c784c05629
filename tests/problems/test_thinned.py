"""Thinned arrays, against enumeration and plain patterns."""

import itertools

import numpy as np
import pytest
import reference
from problems.assorted import points
from pytest import approx

import arrayswarm
from arrayswarm import Design, InputError, solve
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.pymoo import PositionOnly, Thinned
from arrayswarm.solver import tabu
from arrayswarm.solver.lattice import SwitchLattice
from arrayswarm.solver.sampling import moves_of, samples_of


def every_symmetric_line(count, main_lobe):
    """The number of elements and the PSLL of each choice of the inner pairs."""
    on = np.array([(*bits, 1) for bits in itertools.product((0, 1), repeat=count // 2 - 1)])
    cap = np.sin(np.radians(main_lobe / 2))
    u = np.union1d(np.linspace(0, 1, 1500), [cap])
    field = np.abs(on @ np.cos(2 * np.pi * np.outer(0.25 + np.arange(count // 2) / 2, u)))
    outside = np.logical_or.accumulate(np.diff(field, prepend=np.inf) > 0, axis=1) | (u >= cap)
    return 2 * on.sum(axis=1), 20 * np.log10((field * outside).max(axis=1) / field[:, 0])


@pytest.mark.parametrize(("active", "main_lobe"), [(None, 11), (None, 40), (16, 11), ((4, 12), 9)])
def test_solve_finds_the_optimum_of_24_elements(active, main_lobe):
    counts, levels = every_symmetric_line(24, main_lobe)
    least, most = np.resize(active or (0, 24), 2)
    found = solve(Thinned(24, main_lobe=main_lobe, active=active), budget=20_000)
    assert found.feasible and least <= len(found.x) <= most
    best = levels[(least <= counts) & (counts <= most)].min()
    assert reference.psll(found) == approx(best, abs=0.005)


def test_the_front_of_level_against_count_is_exact():
    counts, levels = every_symmetric_line(20, 13)
    best = np.minimum.accumulate([levels[counts == count].min() for count in range(2, 21, 2)])
    front = solve(Thinned(20, main_lobe=13, objectives=("psll", "active")), budget=30_000)
    assert front.values[:, 0] == approx(np.unique(best), abs=0.005)
    assert [len(one.x) for one in front] == front.values[:, 1].tolist()


@pytest.mark.parametrize(
    "problem",
    [
        Thinned(21, active=9),
        Thinned(20, active=(11, 13), symmetric=False),
        Thinned((7, 5), active=19),
        Thinned((8, 8), radius=1.8, active=(9, 17)),
    ],
)
def test_any_point_has_the_count_and_one_that_has_it_stays(problem):
    (least, most), encoding = np.resize(problem.active, 2), problem.evaluator.encoding
    rng = np.random.default_rng(0)
    tried = (rng.random((60, problem.n_var)) < np.linspace(0, 1, 60)[:, None]).astype(float)
    free = Thinned(problem.elements, radius=problem.radius, symmetric=problem.symmetric)
    given, kept = (one.decode(tried).weights.real for one in (free.evaluator.encoding, encoding))
    assert ((least <= kept.sum(axis=1)) & (kept.sum(axis=1) <= most)).all()
    within = (least <= given.sum(axis=1)) & (given.sum(axis=1) <= most)
    assert within.any() and np.array_equal(given[within], kept[within])


def test_a_design_lists_the_elements_that_are_on():
    problem = Thinned(9, spacing=0.6)
    assert problem.design([1, 0, 0.51, 0.49]).x == approx([-2.4, -1.2, 0, 1.2, 2.4])
    off_grid = problem.evaluator.verify(Design([-2.4, 0.1, 2.4], weights=[1, 0.5, 1]))
    missed = {one.name for one in off_grid.requirements if not one.met}
    assert missed == {"distance from the grid", "range of amplitudes"}


def test_an_empty_grid_is_a_poor_score():
    problem = Thinned((6, 6), nulls=[(40, 0, -30)], limits={"hpbw": 30, "directivity": 10})
    empty, full = problem.evaluate(np.array([[False] * 9, [True] * 9]))[:, 0]
    assert full < 300 <= empty < np.inf


def test_the_incremental_scores_are_those_of_the_designs():
    evaluator, rng = (
        Thinned(40, scan=15, symmetric=False, main_lobe=4).evaluator,
        np.random.default_rng(0),
    )
    lattice = SwitchLattice(evaluator.encoding)
    samples = samples_of(evaluator, lattice, evaluator.model.cuts[0].cap)
    rests = rng.integers(1, 5, 50)
    found, scores, spent = tabu.walk(samples, moves_of(lattice), lattice.draw(rng), rests, 10**6)
    true = [reference.psll(evaluator.design(point)) for point in lattice.points(found)]
    assert 20 * np.log10(scores) == approx(true, abs=0.17)  # eight samples for each lobe
    assert 50 <= spent < 50 * 38  # moves that rest are not scored


def test_a_walk_pays_for_each_candidate_that_it_scores(monkeypatch):
    evaluator = Thinned(30, active=20).evaluator
    lattice, rng = SwitchLattice(evaluator.encoding), np.random.default_rng(0)
    samples = samples_of(evaluator, lattice, evaluator.model.cuts[0].cap)
    arguments = samples, moves_of(lattice), lattice.draw(rng), rng.integers(1, 5, 100)
    scored, sums = [], tabu._plain_sums
    assert tabu.walk(*arguments, 101)[2] == 101
    # The kernel's own Python, with its compiled parts as plain functions too.
    for name, part in vars(tabu).copy().items():
        monkeypatch.setattr(tabu, name, getattr(part, "py_func", part))
    monkeypatch.setattr(tabu, "_sums", lambda *given: scored.append(1) or sums(*given))
    assert tabu.walk(*arguments, 10**6)[2] == len(scored)


@pytest.mark.slow
def test_on_a_long_line_a_small_budget_beats_the_binary_swarm():
    problem = Thinned(180, main_lobe=1.7)
    ours, swarm = (solve(problem, algorithm=name, budget=5000) for name in ("minimax", "bpso"))
    assert reference.psll(ours) < reference.psll(swarm)


@pytest.mark.parametrize("budget", [1, 37, 5003])
def test_every_candidate_is_paid_for(budget, monkeypatch):
    from arrayswarm.solver import discrete

    counts, score = [], Evaluator.score

    def walk(*arguments):
        found = tabu.walk(*arguments)
        counts.append(found[2])
        return found

    monkeypatch.setattr(discrete, "walk", walk)
    monkeypatch.setattr(Evaluator, "score", lambda e, p, n=1: counts.append(n) or score(e, p, n))
    assert solve("thinned100", budget=budget).evaluations == sum(counts) <= budget


def test_both_hosts_see_bits():
    pg = pytest.importorskip("pygmo")
    ours, theirs = Thinned(30), pg.problem(arrayswarm.pygmo.Thinned(30))
    assert ours.vtype is bool and theirs.get_nix() == theirs.get_nx() == ours.n_var == 14
    (point,) = points(ours.evaluator, 1)
    assert theirs.fitness(point) == ours.evaluate(point > 0.5)


@pytest.mark.parametrize("name", ["pymoo-ga", "pygmo-sga", "bpso", "pso", "pygmo-de"])
def test_a_study_gives_the_binary_algorithms_only_bits(name, monkeypatch):
    if name.startswith("pygmo"):
        pytest.importorskip("pygmo")
    seen, evaluate = [], Evaluator.evaluate
    monkeypatch.setattr(Evaluator, "evaluate", lambda e, X: seen.append(X) or evaluate(e, X))
    (run,) = arrayswarm.compare("thinned100", name, budget=400, runs=1).runs
    assert run.evaluations == 400 and set(run.x) == {0, 1}
    assert run.best == approx(run.metrics["psll_db"], abs=0.005)
    assert np.isin(np.vstack(seen), (0, 1)).all() == (name != "pygmo-de")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Thinned(20, active=7), "mirrored elements switch together"),
        (lambda: Thinned(20, active=1, symmetric=False), "keeps both ends"),
        (lambda: Thinned(20, active=30), "active must be at most 20"),
        (lambda: Thinned(2), "nothing to optimise"),
        (lambda: Thinned(20, radius=3), "are for a grid"),
        (lambda: Thinned(20, spacing=(0.5, 1)), "one number"),
        (lambda: Thinned(20, phase_bits=3), "for free weights"),
        (lambda: Thinned(20, objectives="efficiency"), "equal weights"),
        (lambda: PositionOnly(20, objectives="active"), "needs a thinned array"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()
