import numpy as np
import pytest
import reference
from problems.assorted import ASSORTED, FLAT_TOP
from pytest import approx

from arrayswarm import InputError, Region, compare, solve
from arrayswarm.problems.cases import CASES
from arrayswarm.pymoo import ComplexWeights, Planar, PositionOnly, get_problem
from arrayswarm.solver.minimax import minimax
from arrayswarm.study.running.counter import EvaluationCounter
from arrayswarm.study.running.objective import Direct


@pytest.mark.parametrize(
    "name", ["linear32-nulls3", "aperture24-scan30", "perturb16", "planar100-gauss"]
)
@pytest.mark.slow
def test_it_reaches_the_best_known_level(name):
    found = solve(name)
    assert found.feasible and found.evaluations <= CASES[name].budget
    assert reference.psll(found) <= CASES[name].best_known + 0.02


def test_exact_nulls():
    found = solve("jammers10-fit3")
    peak = reference.level(found, np.linspace(25, 35, 2001)).max()
    assert reference.level(found, [-45, 0, 10]) - peak == approx(-80, abs=0.002)
    assert reference.psll(found) == approx(-29.17, abs=0.15)


def descended(problem):
    """By the general solver, which `solve` would pass over for a convex problem."""
    evaluator = problem.evaluator
    counter = EvaluationCounter(Direct(evaluator), evaluator.budget)
    return problem.design(minimax(evaluator, counter, np.random.default_rng(0))[0])


@pytest.mark.parametrize("level", [-25, -50])
@pytest.mark.slow
def test_it_finds_dolph_chebyshev(level):
    edge = 2 / np.pi * np.arccos(1 / np.cosh(np.arccosh(10 ** (-level / 20)) / 23))
    found = descended(ComplexWeights(24, main_lobe=2 * np.degrees(np.arcsin(edge))))
    assert reference.psll(found) == approx(level, abs=0.02)


def test_nulls_match_the_proven_optimum():
    problem = ComplexWeights(16, scan=20, main_lobe=22, nulls=[-30, 0, 40])
    found = descended(problem)
    assert reference.level(found, [-30, 0, 40]).max() <= -60
    assert 0 <= reference.psll(found) - solve(problem).bound < 0.02


@pytest.mark.parametrize("seed", [1, 2])
def test_a_descent_that_ends_on_the_mask_has_met_it(seed):
    mask = [Region(-20, 20, lower=-1), Region(28, 90, upper=-30), Region(-90, -28, upper=-30)]
    found = solve(ComplexWeights(24, mask=mask, objectives="mask_error"), seed=seed)
    assert found.feasible and found.evaluations < 12_000


def test_the_secant_mask_at_its_samples_and_between_them():
    unsampled = get_problem("secant60", mask_step=None, objectives="mask_error")
    sampled, everywhere = solve("secant60"), solve(unsampled)
    between = np.linspace(0, 180, 36_001)
    assert reference.secant_error(sampled)[0] < 1e-20 and sampled.evaluations < 20_000
    worst = reference.secant_error(sampled, between)[1]
    assert sampled.quantities["mask_worst_db"] == approx(worst, abs=0.01)
    assert everywhere.feasible and reference.secant_error(everywhere, between)[1] < 1e-10


@pytest.mark.parametrize("name", ASSORTED)
@pytest.mark.slow
def test_it_improves_on_any_problem(name):
    evaluator = ASSORTED[name].evaluator
    found = solve(ASSORTED[name], budget=100 * evaluator.n_var)
    solutions = found if len(evaluator.objectives) > 1 else [found]
    values = evaluator.evaluate(np.array([evaluator.start, *(one.variables for one in solutions)]))[
        0
    ]
    assert (values[1:].min(axis=0) < values[0]).any()


def test_a_mask_as_a_limit():
    found = solve(ComplexWeights(16, mask=FLAT_TOP, objectives="directivity"), budget=5000)
    theta = np.linspace(-90, 90, 9001)
    levels = reference.level(found, theta) - reference.level(found, theta).max()
    assert levels[np.abs(theta) >= 25].max() <= -25 and levels[np.abs(theta) <= 10].min() >= -1


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_a_mask_met_in_the_search_is_met_in_the_check(seed):
    assert solve(ComplexWeights(20, mask=FLAT_TOP), budget=5000, seed=seed).feasible
    notch = ComplexWeights(12, objectives="psll", mask=[(20, 40, -45)], main_lobe=25)
    assert solve(notch, budget=2000, seed=seed).feasible


def test_a_front_with_only_high_sidelobes():
    front = solve(PositionOnly(8, spacing=(1, 2), objectives=("psll", "fnbw")), budget=5000)
    assert len(front) > 5 and front.values[:, 1].min() < 7.5


def test_a_planar_main_lobe_widens_to_the_beamwidth():
    problem = Planar((6, 6), layout="rectangular", phase=0, beamwidth=80, limits={"psll": -35})
    assert solve(problem, budget=2000).feasible


def test_an_impossible_requirement_is_reported_as_missed():
    found = solve(PositionOnly(8, beamwidth=5), budget=500)
    (missed,) = (one for one in found.requirements if not one.met)
    assert not found.feasible and missed.margin == approx(5 - reference.fnbw(found), abs=0.02)


def test_it_polishes_a_swarm_s_result():
    rough = solve("linear32-psll", algorithm="pso", budget=5000)
    polished = solve("linear32-psll", start=rough, budget=400)
    assert reference.psll(polished) < reference.psll(rough) - 0.1


@pytest.mark.parametrize("budget", [1, 16, 17, 18, 500])
def test_derivatives_are_paid_for(budget, monkeypatch):
    from arrayswarm.solver.coordinates import Coordinates

    evaluator, paid, differentiated = get_problem("linear32-psll").evaluator, [], set()

    class Budget:
        remaining = budget

        def record(self, points, values, excess):
            self.remaining -= len(points)

        def charge(self, count):
            self.remaining -= count
            paid.append(count)

    def vjp(self, z, *slopes, inner=Coordinates.vjp):
        differentiated.add(z.tobytes())
        return inner(self, z, *slopes)

    monkeypatch.setattr(Coordinates, "vjp", vjp)
    minimax(evaluator, counter := Budget(), np.random.default_rng(0))
    assert 0 <= counter.remaining < 17 and paid == [16] * len(differentiated)


def test_in_a_comparison_it_spends_the_budget_exactly_and_repeats():
    first, again = (compare("perturb10", "minimax", budget=5003, runs=1).runs[0] for _ in range(2))
    assert first.evaluations == 5003 and first.x.tolist() == again.x.tolist()


def test_the_front_of_a_taper_is_dolph_chebyshev_s():
    front = solve("taper20-front")
    levels, widths = front.values.T
    stretch = np.cos(np.pi / 38) / np.cos(np.pi / 2 * np.sin(np.radians(widths / 2)))
    above = levels + 20 * np.log10(np.cosh(19 * np.arccosh(stretch)))
    assert np.sum((levels > -50) & (levels < -15)) >= 20
    assert np.median(above) < 0.01 and above.min() > -0.001
    assert levels[front.knee] == approx(reference.psll(front[front.knee]), abs=0.01)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"problem": PositionOnly(5000, nulls=[20])}, "too large for minimax"),
        ({"problem": 3}, "solve takes a case"),
        ({"problem": "perturb10", "start": [0, 0]}, "5 variables"),
        ({"problem": "perturb10", "start": np.zeros(5), "algorithm": "pso"}, "only minimax"),
        ({"problem": "perturb10", "budget": 0}, "budget must be at least 1"),
    ],
)
def test_bad_input(keywords, message):
    with pytest.raises(InputError, match=message):
        solve(**keywords)
