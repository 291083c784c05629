"""Weights in the steps of phase shifters and attenuators."""

import itertools

import numpy as np
import pytest
import reference
from problems.assorted import points
from pytest import approx

from arrayswarm import Design, InputError, solve
from arrayswarm.pymoo import Circular, ComplexWeights, Planar, PositionComplex, PositionOnly

STEPS = {"phase_bits": 3, "amplitude_step_db": 1.5}


def rounded(design, phase_bits, amplitude_step_db):
    sizes, step = np.abs(design.weights), 2 * np.pi / 2**phase_bits
    levels = amplitude_step_db * np.rint(20 * np.log10(sizes / sizes.max()) / amplitude_step_db)
    weights = 10 ** (levels / 20) * np.exp(1j * step * np.rint(np.angle(design.weights) / step))
    return reference.as_in(Design(design.x, design.y, weights), design)


@pytest.mark.parametrize(
    "problem",
    [
        ComplexWeights(9, scan=17, symmetric=True, phase=0, main_lobe=30, **STEPS),
        ComplexWeights(8, scan=-33, absolute_phase=True, main_lobe=30, **STEPS),
        PositionComplex(8, scan=25, amplitude=(0.3, 2), phase=(-20, 20), main_lobe=30, **STEPS),
        Planar((4, 3), scan=(20, 50), amplitude=(0.5, 1), main_lobe=50, **STEPS),
        Circular(7, scan=100, main_lobe=60, **STEPS),
    ],
)
def test_a_design_holds_only_what_the_hardware_can_set(problem):
    evaluator = problem.evaluator
    for point in [*points(evaluator, 2), solve(problem, budget=400).variables]:
        design = problem.design(point)
        weights = design.weights / np.abs(design.weights).max()
        assert weights == approx(rounded(design, **STEPS).weights, abs=1e-9)
        assert problem.evaluate(point) == approx(reference.psll(design), abs=0.01)
        assert all(one.met for one in evaluator.verify(design).requirements)


@pytest.mark.parametrize("seed", range(3))
def test_it_meets_a_null_that_rounding_misses(seed):
    keywords = {"scan": 20, "main_lobe": 20, "nulls": [(-30, -55)]}
    steps = {"phase_bits": 5, "amplitude_step_db": 0.5}
    simple = rounded(solve(ComplexWeights(16, **keywords), seed=seed), **steps)
    found = solve(ComplexWeights(16, **keywords, **steps), seed=seed, budget=100_000)
    assert found.feasible and reference.level(found, -30) <= -55 < reference.level(simple, -30)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_it_is_no_worse_than_rounding(seed):
    rng = np.random.default_rng(seed)
    keywords = {"elements": int(rng.integers(8, 20)), "scan": rng.uniform(-40, 40), "main_lobe": 25}
    simple = rounded(solve(ComplexWeights(**keywords), seed=seed), **STEPS)
    found = solve(ComplexWeights(**keywords, **STEPS), seed=seed, budget=30_000)
    assert reference.psll(found) <= reference.psll(simple) + 0.002


def test_the_optimum_of_a_small_array_by_enumeration():
    found = solve(ComplexWeights(7, amplitude=1, scan=22, phase_bits=2, objectives="efficiency"))
    weights = 1j ** np.array([*itertools.product(range(4), repeat=7)])
    field = np.abs(weights @ np.exp(2j * np.pi * found.x * np.sin(np.radians(22))))
    assert found.quantities["efficiency"] == approx(field.max() ** 2 / 49)


def test_a_design_off_the_steps_misses_a_requirement():
    design = Design([0, 0.5, 1], weights=[1, 10 ** (-1 / 20), np.exp(0.2j)])
    checks = ComplexWeights(3, **STEPS).evaluator.verify(design).requirements
    assert {one.name: one.value for one in checks if not one.met} == approx(
        {"phase off its steps": np.degrees(0.2), "amplitude off its steps": 0.5}
    )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: PositionOnly(8, phase_bits=4), "for free weights"),
        (lambda: ComplexWeights(8, phase_bits=0), "phase_bits must be at least 1"),
        (lambda: ComplexWeights(8, amplitude_step_db=-1), "amplitude_step_db must be at least"),
        (lambda: ComplexWeights(8, amplitude=1, amplitude_step_db=1), "span only 0 dB"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()
