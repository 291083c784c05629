"""Parts that combine with no code of their own, each against a plain dense pattern."""

import numpy as np
import pytest
import reference
import reference_built
from pytest import approx

from arrayswarm import Design, InputError, compare, solve
from arrayswarm.antenna.built.field import Field
from arrayswarm.pymoo import Circular, ComplexWeights, PositionOnly, Thinned

TURNS = np.radians(np.arange(0, 360, 0.05))


def outside_main_lobe(power):
    """The level of the highest sample beyond the first minimum on each side of the first sample."""
    changes = np.diff([power, np.r_[power[0], power[:0:-1]]])
    first, last = np.argmax((changes > 0) & np.logical_or.accumulate(changes < 0, axis=1), axis=1)
    return 10 * np.log10(power[first : len(power) - last + 1].max() / power[0])


def ring_psll(design, scan, frequency=1.0):
    def path(azimuths):
        return np.outer(np.cos(azimuths), design.x) + np.outer(np.sin(azimuths), design.y)

    delay = frequency if design.steering == "delay" else 1
    own, look = np.radians([design.scan, scan])
    weights = design.weights * np.exp(2j * np.pi * (path(own) - delay * path(look)))[0]
    element = 1.0
    if design.coupling:
        dx, dy = (np.subtract.outer(axis, axis) for axis in (design.x, design.y))
        mutual = np.vectorize(reference_built.by_integration)
        impedances = mutual(np.hypot(dx, reference_built.RADIUS), dy, 0.5)
        weights = np.linalg.solve(impedances + 50 * np.eye(len(weights)), weights)
        along = np.sin(look + TURNS)
        element = np.cos(np.pi / 2 * along) / np.sqrt(np.maximum(1 - along**2, 1e-20))
    field = element * (np.exp(2j * np.pi * frequency * path(look + TURNS)) @ weights)
    return outside_main_lobe(np.abs(field) ** 2)


@pytest.mark.parametrize(
    "keywords",
    [
        {"band": (0.9, 1.1)},
        {"band": (0.9, 1.1), "steering": "delay", "scan": 200},
        {"scan_range": (340, 30)},
        {"scan_range": (0, 360)},
        {"scan_range": (100, 130), "band": (0.95, 1.05)},
        {"coupling": "dipoles", "scan": 10},
        {"coupling": "dipoles", "scan_range": (-10, 10)},
    ],
)
@pytest.mark.slow
def test_a_ring_with_a_band_a_scan_range_or_dipoles(keywords):
    problem = Circular(
        9, spacing=(0.45, 0.6), amplitude=(0.6, 1), phase=0, main_lobe=170, **keywords
    )
    x = np.random.default_rng(1).uniform(problem.xl, problem.xu)
    design = problem.design(x)
    start, stop = design.scan_range or (design.scan, design.scan)
    scans = np.linspace(start, stop, 1 + (1 if design.coupling else round(stop - start)))
    shares = np.unique(np.linspace(*keywords.get("band", (1, 1)), 7))
    sampled = max(ring_psll(design, scan, share) for scan in np.unique(scans) for share in shares)
    metrics = design.measure()
    worst = metrics.worst_at.get("psll_db", {})
    there = ring_psll(design, worst.get("scan_deg", design.scan), worst.get("frequency", 1))
    assert metrics.psll_db == approx(there, abs=0.01) and there > sampled - 0.01
    assert problem.evaluate(x)[0] == approx(there, abs=0.02)


def test_such_a_ring_is_solved_with_a_true_bound_and_drawn():
    problem = Circular(8, spacing=0.4, scan_range=(-10, 10), main_lobe=80)
    design = solve(problem, budget=5000)
    level = max(ring_psll(design, scan) for scan in np.linspace(-10, 10, 41))
    assert design.bound <= level + 0.001 < design.bound + 0.02
    worst = design.plot().lines[1].get_ydata()
    assert worst.max() < 1 and not design.impossible


def test_an_element_that_is_off_stays_on_its_load():
    design = solve(Thinned(16, active=12, coupling="dipoles", load=60), budget=500)
    assert design.feasible and len(design.x) == 16 and np.count_nonzero(design.weights) == 12
    currents = reference_built.currents(design)
    assert np.abs(currents[design.weights == 0]).min() > 0.01 * np.abs(currents).max()
    radiating = Design(design.x, weights=currents, scan=0, main_lobe=design.main_lobe)
    assert design.measure().psll_db == approx(reference.psll(radiating), abs=0.01)
    assert design.warnings == []


class Tilted(Field):
    """Each element is a cardioid that leans its own way."""

    def fields(self, x, y, theta, phi):
        tilt, theta, phi = np.sin(3 * x + 1) * 0.8, np.radians(theta), np.radians(phi)
        return (1 + np.sin(theta) * np.cos(phi) * np.sin(tilt) + np.cos(theta) * np.cos(tilt)) ** 2


def tilted_power(design, theta, phi=0.0):
    theta, phi = (axis.reshape(-1, 1) for axis in np.broadcast_arrays(theta, phi))
    u = np.sin(np.radians(theta)) * np.cos(np.radians(phi))
    fields = Tilted().fields(design.x, design.y, theta, phi) * np.exp(2j * np.pi * u * design.x)
    return np.abs(fields @ design.weights) ** 2


def tilted_psll(design):
    theta = np.linspace(-90, 90, 9001)
    outside = tilted_power(design, theta[np.abs(theta) >= design.main_lobe / 2 - 1e-9])
    return 10 * np.log10(outside.max() / tilted_power(design, 0.0)[0])


TILTED = {"element": Tilted(), "main_lobe": 20}


@pytest.mark.parametrize(
    ("problem", "algorithm", "proven"),
    [
        (lambda: ComplexWeights(10, **TILTED), None, True),
        (lambda: ComplexWeights(10, symmetric=True, phase=0, **TILTED), None, True),
        (lambda: ComplexWeights(10, amplitude=1, **TILTED), None, False),
        (lambda: ComplexWeights(10, amplitude_step_db=2, phase=0, **TILTED), None, False),
        (lambda: Thinned(12, **TILTED), None, False),
        (lambda: ComplexWeights(10, phase=0, **TILTED), "pso", False),
    ],
)
@pytest.mark.slow
def test_a_field_with_only_the_required_method_runs_in_every_solver(problem, algorithm, proven):
    problem = problem()
    design = solve(problem, algorithm=algorithm, budget=3000 if proven else 150)
    level = tilted_psll(design)
    assert design.measure().psll_db == approx(level, abs=0.01)
    assert level < tilted_psll(problem.design(problem.informed_start)) + 0.001
    assert (design.bound is not None) == proven
    if proven:
        assert level - 0.02 < design.bound < level + 0.001
        others = np.random.default_rng(0).normal(design.variables, 0.01, (20, problem.n_var))
        assert min(tilted_psll(problem.design(x)) for x in others) > design.bound


@pytest.mark.slow
def test_such_a_field_gives_a_front_and_is_kept_in_a_study(store_only, tmp_path):
    problem = ComplexWeights(6, phase=0, element=Tilted(), objectives=["psll", "directivity"])
    design = solve(problem, budget=200)[0]
    theta, phi = np.arange(0.25, 180, 0.5), np.arange(0.5, 360)[:, None]
    power = tilted_power(design, theta, phi).reshape(len(phi), -1)
    mean = np.average(power.mean(axis=0), weights=np.sin(np.radians(theta)))
    expected = 10 * np.log10(tilted_power(design, 0.0)[0] / mean)
    assert design.quantities["directivity_dbi"] == approx(expected, abs=0.01)
    results = compare(problem, "random", budget=20, runs=1, out=tmp_path)
    stored = results.problems[0].design(results.runs[0])
    assert stored.levels(40) == approx(
        10 * np.log10(np.divide(*tilted_power(stored, [40, 0]))), abs=0.001
    )


def test_a_field_that_cannot_be_used_is_refused():
    class Flat(Field):
        def fields(self, x, y, theta, phi):
            return np.ones(len(theta))

    with pytest.raises(InputError, match="a column for each element"):
        ComplexWeights(4, element=Flat())
    with pytest.raises(InputError, match="only for fixed positions"):
        PositionOnly(200, element=Tilted())
