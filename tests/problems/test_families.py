import inspect

import numpy as np
import pytest
import reference
from problems.assorted import points
from pytest import approx

from arrayswarm import Design, InputError
from arrayswarm.antenna.tapers import amplitudes
from arrayswarm.pymoo import (
    ComplexWeights,
    Planar,
    PositionComplex,
    PositionOnly,
    PositionPhase,
    get_problem,
)


def test_gaps_run_from_the_centre_out():
    assert PositionOnly(4).design([0.6, 0.9]).x == approx([-1.2, -0.3, 0.3, 1.2])
    assert PositionOnly(5).design([0.6, 0.9]).x == approx([-1.5, -0.6, 0, 0.6, 1.5])
    assert PositionOnly(3, symmetric=False).design([0.6, 0.9]).x == approx([-0.75, -0.15, 0.75])


def test_a_fixed_length_scales_what_exceeds_the_least_gap():
    design = PositionOnly(3, symmetric=False, spacing=(0.5, np.inf), aperture=2).design([1.5, 1.0])
    assert np.diff(design.x) == approx([0.5 + 2 / 3, 0.5 + 1 / 3])


def test_a_perturbed_element_stops_at_the_least_gap():
    design = PositionOnly(4, perturbation=0.25).design([0.2, -0.25])
    assert design.x == approx([-0.7, -0.45, 0.45, 0.7])


def test_weights_are_amplitudes_then_phases_on_top_of_the_steering():
    design = ComplexWeights(2, scan=30).design([0.5, 1, 90, 0])
    assert design.weights == approx([0.5j * np.exp(0.25j * np.pi), np.exp(-0.25j * np.pi)])


def test_absolute_phases_are_those_of_the_design():
    problem = PositionComplex(3, scan=30, absolute_phase=True)
    design = problem.design([0.6, 0.9, 1, 1, 1, 10, -170, 40])
    assert np.angle(design.weights, deg=True) == approx([10, -170, 40])
    assert problem.design(problem.evaluator.start).measure(scan=30).peak_db == approx(0, abs=1e-9)


def test_a_given_taper_runs_from_the_centre_out():
    problem = PositionPhase(5, taper=[1, 0.6, 0.2])
    assert np.abs(problem.design(problem.xu).weights) == approx([0.2, 0.6, 1, 0.6, 0.2])
    assert amplitudes(("gaussian", -20), 5) == approx([0.1, 0.1**0.25, 1, 0.1**0.25, 0.1])


def test_a_triangular_grid_is_equilateral():
    problem = Planar((4, 3), layout="triangular", spacing=0.6)
    design = problem.design(problem.xu)
    distances = np.hypot(design.x - design.x[5], design.y - design.y[5])
    assert np.sort(distances)[1:7] == approx(0.6)


def test_explicit_constraints_are_the_excesses():
    problem = get_problem("linear32-nulls3", constraints="explicit")
    (point,) = points(problem.evaluator, 1)
    (value,), excess = problem.evaluate(point)
    design = problem.design(point)
    assert value == approx(reference.psll(design), abs=0.01)
    nulls = reference.level(design, [30, 32.5, 35]) + 60
    assert excess == approx([reference.fnbw(design) - 8, *nulls], abs=0.01)


def test_low_sidelobes_are_found_on_the_fast_path_too():
    problem = get_problem("taper20-front")
    levels = [-15, -45, -80, -110]
    tapers = np.array([amplitudes(("chebyshev", level), 20)[10:] for level in levels])
    values = problem.evaluate(tapers)
    assert values[:, 0] == approx(levels, abs=0.005)
    assert values[:2, 1] == approx(np.interp(levels[:2], *problem.pareto_front().T), abs=1e-3)
    assert get_problem("linear32-front", elements=30).pareto_front() is None


@pytest.mark.parametrize("count", [2, 3, 33, 1000])
def test_uniform_arrays_on_the_fast_path(count):
    problem = PositionOnly(count)
    level = max(Design(np.arange(count) / 2).measure().psll_db, -300)
    assert problem.evaluate(problem.xl)[0] == approx(level, abs=0.001)


@pytest.mark.parametrize(
    "problem", [PositionOnly(2500), PositionComplex(700, scan=25, phase=(-9, 9))]
)
def test_large_arrays_by_fft(problem):
    point = points(problem.evaluator, 1)[0]
    design = problem.design(point)
    spectrum = np.abs(reference.on_a_fine_grid(design))
    peak = spectrum.argmax()
    left, right = (np.argmax(np.diff(spectrum[peak::way]) > 0) for way in (-1, 1))
    highest = np.delete(spectrum, np.s_[peak - left : peak + right]).max()
    level = 20 * np.log10(highest / reference.field(design, *reference.look(design)))
    assert (problem.evaluate(point)[0], design.measure().psll_db) == approx(
        (level, level), abs=0.01
    )


def test_by_default_a_planar_main_lobe_hides_no_sidelobe_of_the_uniform_array():
    problem = Planar((16, 5), layout="rectangular")
    level = Design(np.arange(5) / 2).measure().psll_db
    assert problem.evaluate(problem.evaluator.start)[0] == approx(level, abs=0.001)
    assert problem.design(problem.xu).main_lobe == approx((20.2, 68.1), abs=1)


def test_a_large_batch_is_taken_in_parts():
    evaluator = PositionOnly(2000).evaluator
    tried = points(evaluator, 300)
    assert evaluator.evaluate(tried)[0][-3:] == approx(evaluator.evaluate(tried[-3:])[0], abs=0)


def test_any_design_can_be_checked():
    evaluator = get_problem("linear32-null").evaluator
    missed = {
        one.name: one
        for one in evaluator.verify(Design(np.arange(30) * 0.4)).requirements
        if not one.met
    }
    assert set(missed) == {"first-null width", "null at 9", "elements", "smallest gap"}
    assert missed["smallest gap"].margin == approx(-0.05)


def test_both_hosts_have_the_same_problems():
    pygmo = pytest.importorskip("pygmo")
    import arrayswarm.pygmo

    for kind in (ComplexWeights, Planar, PositionComplex, PositionOnly, PositionPhase):
        signature = inspect.signature(getattr(arrayswarm.pygmo, kind.__name__))
        assert signature == inspect.signature(kind) and "main_lobe" in signature.parameters
    ours = get_problem("linear32-null", constraints="explicit")
    theirs = pygmo.problem(arrayswarm.pygmo.get_problem("linear32-null", constraints="explicit"))
    tried = points(ours.evaluator, 5)
    assert (
        theirs.batch_fitness(tried.ravel()).tolist()
        == np.hstack(ours.evaluate(tried)).ravel().tolist()
    )
    estimate = pygmo.estimate_gradient(theirs.fitness, tried[0], dx=1e-6)
    assert theirs.gradient(tried[0]) == approx(estimate, rel=1e-2, abs=1e-2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: PositionOnly(32, spaceing=1), "did you mean 'spacing'"),
        (lambda: get_problem("linear32-psl"), "did you mean 'linear32-psll'"),
        (lambda: get_problem("linear32-psll", sacn=3), "did you mean 'scan'"),
        (lambda: PositionOnly(1), "elements must be at least 2"),
        (lambda: PositionOnly(10**9), "elements must be at most"),
        (lambda: PositionOnly(8, spacing=(1, 0.5)), "above its maximum"),
        (lambda: PositionOnly(8, spacing=(np.nan, 1)), "finite number"),
        (lambda: PositionOnly(8, spacing=(0.5, np.inf)), "give an aperture"),
        (lambda: PositionOnly(8, spacing=(0.5, 1), aperture=2), "cannot have aperture 2"),
        (lambda: PositionOnly(8, spacing=(0.5, 1), aperture=3.5), "nothing to optimise"),
        (lambda: PositionOnly(8, spacing=0.5), "nothing to optimise"),
        (lambda: PositionOnly(8, perturbation=0.1, aperture=4), "not both"),
        (lambda: PositionOnly(8, nulls=[(0, -60)]), "lies in the look direction"),
        (lambda: PositionOnly(8, nulls=[(20, 60)]), "at most 0"),
        (lambda: PositionOnly(8, objectives="psl"), "did you mean 'psll'"),
        (lambda: PositionOnly(8, objectives="fit3"), "needs the keyword nulls"),
        (lambda: PositionOnly(8, constraints="explict"), "did you mean 'explicit'"),
        (lambda: PositionOnly(8, scan=90, element="cos"), "does not radiate"),
        (lambda: PositionOnly(8, mask=[(0, 10, -20, -10)]), "lower limit is above"),
        (lambda: PositionOnly(8).evaluate(np.full(4, np.nan)), "NaN"),
        (lambda: PositionOnly(8).design([1, 2]), "4 variables"),
        (lambda: PositionPhase(8, taper=[1, 2, 3]), "give 8, or 4"),
        (lambda: PositionPhase(4, taper=[1, 2, 3, 4]), "not symmetric"),
        (lambda: ComplexWeights(8, spacing=(0.5, 1)), "PositionComplex"),
        (lambda: Planar(10), "make no square"),
        (lambda: Planar(100, layout="free", radius=1), "cannot fit"),
        (lambda: Planar(16, radius=2), "takes no radius"),
        (lambda: Planar(16, nulls=[(20, -60)]), "theta, phi, level"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_planar_mask_is_relative_to_the_peak_even_off_its_cuts():
    problem = Planar(
        64, layout="rectangular", scan=(30, 45), mask=[(-5, 5, 0, -1)], objectives="mask_worst_db"
    )
    start = problem.evaluator.start
    lowest = reference.level(problem.design(start), np.linspace(-5, 5, 1001)).min()
    peak = reference.level(problem.design(start), 30, 45)
    assert problem.evaluate(start)[0] == approx(peak - lowest - 1, abs=0.06)


def test_without_a_scan_the_look_direction_follows_the_mask():
    mask = [(-90, 10, -25), (22, 38, 0, -1), (50, 90, -25)]
    problem = ComplexWeights(20, mask=mask, nulls=[{"angle": 0, "level": -50}])
    assert problem.design(problem.xu).scan == 30
    with pytest.raises(InputError, match="suppresses the look direction"):
        ComplexWeights(20, mask=mask, nulls=[-30], scan=0)


def test_slips_of_sign_or_bracket_do_not_pass_silently():
    with pytest.warns(UserWarning, match="two angles"):
        PositionOnly(8, nulls=(9, -60))
    with pytest.raises(InputError, match="above the peak"):
        ComplexWeights(8, mask=[(20, 90, 30)])
    with pytest.raises(InputError, match="at most 0"):
        PositionOnly(8, objectives="aperture", limits={"psll": 20})


def test_phases_that_the_problem_does_not_allow_are_a_miss():
    design = Design(np.arange(4) * 0.6, None, np.exp(1j * np.radians([170, -160, 175, 180])))
    (missed,) = (
        one for one in PositionOnly(4).evaluator.verify(design).requirements if not one.met
    )
    assert (missed.name, missed.value) == ("spread of phases", approx(30))


@pytest.mark.parametrize("step", [0.5, None])
def test_the_three_mask_quantities_are_sums_of_the_misses(step):
    mask = [(-90, -25, -25), (25, 90, -25), (-10, 10, 0, -1)]
    names = ["mask_area", "mask_error", "mask_worst_db"]
    problem = ComplexWeights(12, phase=(-40, 40), mask=mask, mask_step=step, objectives=names)
    (point,) = points(problem.evaluator, 1)
    theta = np.linspace(-90, 90, 361 if step else 36_001)
    levels = reference.level(problem.design(point), theta)
    levels -= levels.max()
    misses = np.select([np.abs(theta) >= 25, np.abs(theta) <= 10], [levels + 25, -1 - levels])
    misses, width = misses.clip(0), theta[1] - theta[0]
    expected = [misses.sum() * width, misses @ misses * (1 if step else width), misses.max()]
    found = problem.evaluator.verify(problem.design(point)).quantities
    assert [found[name] for name in names] == approx(expected, rel=1e-9 if step else 0.01)
    assert problem.evaluate(point) == approx(expected, rel=1e-9 if step else 0.05)
