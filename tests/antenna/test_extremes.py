"""Extreme but legal input gives finite values or an InputError, and never a crash.

A kernel that leaves its arrays rarely crashes. To make every such access raise IndexError, SIMD
loads and stores included, run this after changing a kernel:

    NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(mktemp -d) pytest tests/antenna/test_extremes.py
"""

import contextlib

import numpy as np
import pytest
import reference

from arrayswarm import Design, InputError, pygmo, solve

pytestmark = pytest.mark.slow

GAPS = 1e-9, 1e-6, 1e-3, 0.5, 3.0, 1e3
PLANAR_GAPS = 1e-9, 1e-6, 1e-3, 0.5, 3.0
MAIN_LOBES = None, None, None, 1e-9, 1e-3, 20, 179.999, 180
AMPLITUDES = (0, 1), (0, 1), (0, 1e-30), (1e-30, 1e30), (1 - 1e-12, 1)
ELEMENTS = "isotropic", "isotropic", "cos", "cos^100", "dipole"
THETAS = 0, 0, 1e-9, 40, 89.999, 90
OBJECTIVES = "psll", "psll", "hpbw", "fnbw", "directivity", "pointing_error"
LINEAR = "PositionOnly", "PositionPhase", "PositionComplex", "ComplexWeights", "Thinned"
FAMILIES = *LINEAR, "Circular", "grid", "separable", "rectangular", "triangular", "free"


def pick(rng, options):
    return options[rng.integers(len(options))]


def extreme_view(rng, planar):
    theta = pick(rng, THETAS)
    view = {"element": pick(rng, ELEMENTS), "main_lobe": pick(rng, MAIN_LOBES)}
    if rng.random() < 0.2:
        return view | {"beam": pick(rng, [(-1e-9, 1e-9), (-20, 20), (-90, 90), (89, 90)])}
    if planar:
        return view | {"scan": (theta, pick(rng, [0, 45, 90]))}
    return view | {"scan": theta * pick(rng, [-1, 1])}


def extreme_problem(rng, family):
    planar = family not in (*LINEAR, "Circular")
    gap = pick(rng, GAPS if family in LINEAR else PLANAR_GAPS)
    gaps = gap, gap * pick(rng, [1, 1 + 1e-12, 2])
    count = pick(rng, [2, 3, 8, 9])
    shape = pick(rng, [2, 3]), pick(rng, [2, 5])
    weights = {"amplitude": pick(rng, AMPLITUDES)}
    if family == "separable":  # each weight is the product of two amplitudes
        weights["amplitude"] = tuple(np.sqrt(weights["amplitude"]))
    keywords = extreme_view(rng, planar) | {"objectives": pick(rng, OBJECTIVES)}
    if family == "Circular":
        keywords["element"] = pick(rng, ["isotropic", "dipole"])  # cos is silent in the plane
        return pygmo.Circular(count + 1, spacing=gaps, **weights, **keywords)
    keywords["symmetric"] = pick(rng, [True, False])
    if family in ("Thinned", "grid"):
        return pygmo.Thinned(shape if planar else count, spacing=gap, **keywords)
    if family == "free":
        return pygmo.Planar(count, layout=family, spacing=gap, radius=2 * gap, **keywords)
    if family in ("ComplexWeights", "rectangular", "triangular"):
        gaps = gap
        keywords["phase_bits"] = pick(rng, [None, None, 1])
    if planar:
        return pygmo.Planar(shape, layout=family, spacing=gaps, **weights, **keywords)
    if "Complex" in family:
        keywords |= weights
    return getattr(pygmo, family)(count, spacing=gaps, **keywords)


def extreme_points(rng, problem):
    """Return both ends of the box, some of its corners, and some points inside it."""
    lower, upper = map(np.array, problem.get_bounds())
    shares = rng.random((8, len(lower)))
    shares[:5] = shares[:5].round()
    shares[:2] = [[0], [1]]
    return lower + shares * (upper - lower)


def extreme_design(rng, kind):
    count = pick(rng, [1, 2, 3, 9, 40])
    gap = pick(rng, GAPS if kind == "linear" else PLANAR_GAPS)
    x, y = gap * rng.integers(pick(rng, [1, 2, 4]), size=(2, count))  # many coincide
    signs = (-1.0) ** np.arange(count)
    weights = pick(
        rng,
        [
            np.ones(count),
            np.arange(count) % 2 == 0,
            signs,
            signs + 1e-9 * rng.random(count),
            10 ** rng.uniform(-150, 150, count),
            pick(rng, [1e-150, 1e150]) * np.exp(1j * rng.random(count)),
        ],
    )
    view = extreme_view(rng, kind in ("planar", "separable"))
    view |= {"shoulders": pick(rng, [None, True, False]), "separable": kind == "separable"}
    return Design(x, None if kind == "linear" else y, weights, azimuth=kind == "azimuth", **view)


def assert_measured(design):
    """A width may not exist, and without a sidelobe the level is minus infinity."""
    metrics = design.measure()
    assert metrics.psll_db < np.inf
    assert np.isfinite(metrics.directivity_dbi)


def check_problem(family, seed):
    rng = np.random.default_rng([FAMILIES.index(family), seed])
    problem = extreme_problem(rng, family)
    points = extreme_points(rng, problem)
    assert np.isfinite(problem.batch_fitness(points.ravel())).all()
    for point in points[[1, -1]]:  # at other corners, no element may radiate
        assert np.isfinite(problem.gradient(point)).all()
    assert_measured(problem.design(points[-1]))
    design = solve(problem, budget=60, seed=seed)
    assert np.isfinite([design.x, design.y, design.weights]).all()


def check_design(kind, seed):
    design = extreme_design(np.random.default_rng([len(kind), ord(kind[0]), seed]), kind)
    u, v = np.linspace(-0.7, 0.7, 15), np.linspace(0.6, -0.5, 15)
    largest = np.abs(design.weights).sum()
    expected = reference.field(design, u, v)
    assert np.abs(design.field(u, v)) == pytest.approx(expected, abs=1e-9 * largest, rel=0)
    assert_measured(design)


def count_accepted(check, kind, count):
    accepted = 0
    for seed in range(count):
        with contextlib.suppress(InputError):
            check(kind, seed)
            accepted += 1
    return accepted


@pytest.mark.parametrize("family", FAMILIES)
def test_extreme_problems_are_scored_and_solved(family):
    assert count_accepted(check_problem, family, 8) >= 3


@pytest.mark.parametrize("kind", ["linear", "planar", "separable", "azimuth"])
def test_extreme_designs_are_measured(kind):
    assert count_accepted(check_design, kind, 40) >= 15


@pytest.mark.parametrize("gap", [1e-9, 1e-6, 1e-4, 1e-2, 0.5, 30, 1e3])
def test_the_highest_sidelobe_is_that_of_a_dense_pattern_at_any_gap(gap):
    rng = np.random.default_rng(0)
    for scan in (0, 60, -90):
        problem = pygmo.PositionComplex(4, spacing=(gap, 2 * gap), scan=scan, main_lobe=1e-9)
        point = extreme_points(rng, problem)[-1]
        design = problem.design(point)
        u = np.linspace(-1, 1, 2001 + int(400 * gap))
        look = reference.field(design, np.sin(np.radians(scan)))
        expected = 20 * np.log10(reference.field(design, u).max() / look)
        assert problem.fitness(point)[0] == pytest.approx(expected, abs=0.01)
        assert design.measure().psll_db == pytest.approx(expected, abs=0.01)


def test_a_pattern_that_is_flat_but_for_rounding_is_solved():
    """Its slopes are noise, in which a shoulder can seem to lie anywhere."""
    wavelength = 299_792_458 / 4e3
    design = solve(pygmo.PositionComplex(8, spacing=(0.02 / wavelength, 0.12 / wavelength)))
    assert_measured(design)


@pytest.mark.parametrize("gap", [1e-9, 1e-4, 0.5, 5])
def test_a_long_array_whose_elements_mostly_coincide_has_the_pattern_of_a_short_one(gap):
    """So many elements are summed by FFT."""
    x = gap * np.array([0, 1, 2.2, 3])
    expected = Design(x, scan=0, main_lobe=10).measure()
    metrics = Design(np.repeat(x, 200), scan=0, main_lobe=10).measure()
    assert metrics.psll_db == pytest.approx(expected.psll_db, abs=1e-4)
    assert metrics.directivity_dbi == pytest.approx(expected.directivity_dbi, abs=1e-4)
