import numpy as np
import pytest
import reference
from pytest import approx

from arrayswarm import Design, Element
from arrayswarm.antenna.tapers import amplitudes


def grid(nx, ny, weights=1.0, spacing=0.5, scan=(0, 0), **keywords):
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(nx) * spacing, np.arange(ny) * spacing))
    theta, phi = np.radians(scan)
    steering = np.exp(-2j * np.pi * np.sin(theta) * (x * np.cos(phi) + y * np.sin(phi)))
    return Design(x, y, np.ravel(weights) * steering, **keywords)


def test_the_planes_of_a_grid_are_its_two_lines():
    metrics = grid(12, 6).measure()
    for plane, count in (("e", 12), ("h", 6)):
        line = Design(np.arange(count) / 2).measure()
        for key in ("psll_db", "fnbw_deg", "hpbw_deg"):
            assert metrics[f"{plane}_plane_{key}"] == approx(line[key], abs=1e-4)
    assert metrics.psll_db == approx(metrics.h_plane_psll_db, abs=1e-4)
    assert metrics.fnbw_deg == metrics.h_plane_fnbw_deg
    assert metrics.aperture == approx(np.hypot(5.5, 2.5))


@pytest.mark.parametrize(("count", "level"), [(8, -30), (12, -60), (64, -35)])
def test_a_chebyshev_grid_reads_its_level(count, level):
    taper = amplitudes(("chebyshev", level), count)
    assert grid(count, count, np.outer(taper, taper)).measure().psll_db == approx(level, abs=0.005)


def test_sidelobes_off_the_principal_planes_count():
    square = grid(8, 8)
    turned = (square.x + 1j * square.y) * np.exp(0.25j * np.pi)
    metrics = Design(turned.real, turned.imag).measure()
    assert metrics.psll_db == approx(square.measure().psll_db, abs=1e-3)
    assert metrics.e_plane_psll_db == approx(2 * metrics.psll_db, abs=1e-3)


def test_the_peak_of_a_scanned_beam_and_its_grating_lobe():
    metrics = grid(6, 6, spacing=0.9, scan=(20, 200)).measure()
    assert (metrics.peak_deg, metrics.peak_phi_deg) == approx((20, 200), abs=1e-3)
    assert metrics.psll_db == approx(0, abs=1e-4) and metrics.grating_lobes


@pytest.mark.parametrize("element", ["isotropic", "cos", "dipole"])
def test_one_driven_element_has_no_sidelobe(element):
    metrics = grid(2, 2, [1, 0, 0, 0], element=element).measure()
    assert (metrics.psll_db, metrics.peak_deg) == (-np.inf, approx(0, abs=1e-3))


def test_a_line_along_y_has_a_fan_beam():
    metrics = Design(np.zeros(8), np.arange(8) / 2).measure()
    assert metrics.psll_db == approx(Design(np.arange(8) / 2).measure().psll_db, abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_random_arrays_match_a_dense_pattern(seed):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(0, 4, (2, 30))
    scan = rng.uniform(0, 60), rng.uniform(0, 360)
    u, v = reference.look(Design(x, y, scan=scan))
    weights = rng.uniform(0.3, 1, 30) * np.exp(-2j * np.pi * (x * u + y * v))
    element = ["isotropic", "cos", "dipole", "cos^0.3"][seed % 4]
    design = Design(x, y, weights, scan=scan, main_lobe=[*rng.uniform(25, 50, 2)], element=element)
    assert design.measure().psll_db == approx(reference.psll(design), abs=0.01)
    isotropic = Design(x, y, weights, scan=scan)
    assert isotropic.measure().directivity_dbi == approx(reference.directivity(isotropic), abs=1e-4)


def test_a_tabulated_element_acts_as_its_formula():
    theta, phi = np.arange(0, 181, 2.0), np.arange(0, 360, 3.0)
    u = np.outer(np.sin(np.radians(theta)), np.cos(np.radians(phi)))
    table = Element.from_grid(theta, phi, reference.gain("dipole", u, 0) ** 2)
    tabulated, named = (
        grid(5, 4, scan=(25, 40), element=one).measure() for one in (table, "dipole")
    )
    for key in ("psll_db", "directivity_dbi"):
        assert tabulated[key] == approx(named[key], abs=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_an_irregular_array_without_a_main_lobe(seed):
    rng = np.random.default_rng(seed)
    x, y = np.indices((5, 4)).reshape(2, -1) * 0.55 + rng.uniform(-0.2, 0.2, (2, 20))
    scan = 10 * seed, rng.uniform(0, 360)
    u, v = reference.look(Design(x, y, scan=scan))
    weights = rng.uniform(0.4, 1, 20) * np.exp(-2j * np.pi * (x * u + y * v))
    weights *= np.exp(0.1j * seed * (x - x.mean()) ** 2)  # which fills the first minima
    design = Design(x, y, weights, scan=scan, element=["isotropic", "cos"][seed % 2])
    expected = reference.planar_psll_without_main_lobe(design, 720, 400)
    assert design.measure().psll_db == approx(expected, abs=0.01)
