import numpy as np
import pytest
import reference
from pytest import approx

from arrayswarm import Design, Element, InputError
from arrayswarm.antenna.tapers import amplitudes

# Tables 4 to 6 of Liu et al. (2011), in half wavelengths, and the PSLL that they give.
PRINTED = {
    -22.525: "0.5 1.5 2.5 3.5 4.5 5.5 6.58 7.58 9.1382 10.1929 11.275 12.9395 14.781 16.473 "
    "18.3671 20.2034",
    -23.491: "0.45 1.2695 2.1421 2.9724 3.8845 4.7906 5.6967 6.7281 7.6649 8.8106 9.9363 11.1742 "
    "12.6143 14.3151 16.2368 17.6184",
    -22.166: "0.5 1.5 2.5 3.5 4.5 5.5 6.5213 7.5504 8.9174 10.1844 11.4062 12.9946 14.4273 "
    "16.4008 18.3917 19.8073",
}


def printed(level):
    half = np.array(PRINTED[level].split(), float) / 2
    return Design(np.r_[-half[::-1], half])


def even(count, spacing=0.5, weights=1.0, scan=0.0, **keywords):
    x = np.arange(count) * spacing
    return Design(x, None, weights * np.exp(-2j * np.pi * x * np.sin(np.radians(scan))), **keywords)


@pytest.mark.parametrize("level", PRINTED)
@pytest.mark.slow
def test_printed_designs(level):
    assert printed(level).measure().psll_db == approx(level, abs=0.001)


def test_printed_nulls():
    assert printed(-23.491).levels(9) == approx(-71.55, abs=0.01)
    assert printed(-22.166).levels([30, 32.5, 35]) == approx([-59.98, -59.98, -60.52], abs=0.01)


@pytest.mark.parametrize("count", [3, 4, 5, 10, 33, 200, 400, 1000])
def test_uniform_arrays_match_the_dirichlet_kernel(count):
    metrics = even(count).measure()
    psi = np.linspace(2, min(4, count), 20_001) * np.pi / count
    peak = np.abs(np.sin(count * psi / 2) / (count * np.sin(psi / 2))).max()
    half = np.pi * np.sin(np.radians(metrics.hpbw_deg / 2))
    assert metrics.psll_db == approx(20 * np.log10(peak), abs=1e-3)
    assert metrics.fnbw_deg == approx(2 * np.degrees(np.arcsin(2 / count)), rel=1e-5)
    assert np.sin(count * half / 2) / (count * np.sin(half / 2)) == approx(0.5**0.5, rel=1e-6)
    assert metrics.directivity_dbi == approx(10 * np.log10(count), abs=1e-4)
    assert (metrics.peak_deg, metrics.min_spacing, metrics.aperture) == (0, 0.5, (count - 1) / 2)


@pytest.mark.parametrize("count", [3, 4, 7, 20, 101, 1000])
@pytest.mark.parametrize("level", [-20, -30, -50, -80, -120])
def test_chebyshev_arrays_read_their_level(count, level):
    design = even(count, weights=amplitudes(("chebyshev", level), count))
    assert design.measure().psll_db == approx(level, abs=0.005)


@pytest.mark.parametrize("weights", [[1], [1, 1], [1, 3, 1], [1, 4, 6, 4, 1], [0, 2, 0]])
def test_no_sidelobe(weights):
    metrics = even(len(weights), weights=np.array(weights)).measure()
    assert (metrics.psll_db, metrics.fnbw_deg, metrics.peak_deg) == (-np.inf, 180, 0)
    assert metrics.to_json()["psll_db"] is None


def test_a_flat_pattern_has_no_half_power_width():
    metrics = Design([1.0, 1.0]).measure()
    assert np.isnan(metrics.hpbw_deg)
    assert metrics.directivity_dbi == approx(0, abs=1e-6)


def test_the_skirt_of_a_grating_lobe_counts_at_the_edge():
    edge = abs(np.sin(8 * np.pi * 0.95) / (8 * np.sin(np.pi * 0.95)))
    metrics = even(8, spacing=0.95).measure()
    assert metrics.psll_db == approx(20 * np.log10(edge), abs=1e-4)
    assert metrics.grating_lobes and not even(8).measure().grating_lobes


def test_of_equal_lobes_the_peak_is_the_one_nearest_broadside():
    metrics = even(8, spacing=1.5, scan=10).measure()
    assert (metrics.peak_deg, metrics.psll_db) == approx((10, 0), abs=1e-4)


def test_a_high_sidelobe_is_no_grating_lobe():
    metrics = even(16).measure(scan=-20)
    assert metrics.psll_db > 0 and not metrics.grating_lobes


def test_rounding_in_y_leaves_an_array_linear():
    x = np.arange(16) / 2
    assert Design(x, x * np.cos(np.pi / 2)).measure() == even(16).measure()


def test_levels_behind_the_array():
    assert even(8, element="cos").levels(180) == -np.inf
    assert even(8).levels([-170, 170]) == approx(even(8).levels(10))


def test_a_scanned_beam():
    metrics = even(16, scan=40).measure()
    nulls = np.degrees(np.arcsin(np.sin(np.radians(40)) + np.array([-1, 1]) / 8))
    assert (metrics.peak_deg, metrics.fnbw_deg) == approx((40, np.ptp(nulls)), abs=1e-4)
    assert metrics.psll_db == approx(even(16).measure().psll_db, abs=1e-4)


def test_a_beam_at_endfire_is_a_cone_about_the_axis():
    metrics = even(16, spacing=0.25, scan=90).measure()
    assert metrics.peak_deg == 90
    assert metrics.fnbw_deg == approx(2 * np.degrees(np.arccos(1 - 1 / 4)), abs=1e-3)
    assert metrics.directivity_dbi == approx(10 * np.log10(16), abs=1e-4)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("lean", [-0.05, 0.05])
def test_a_dip_in_the_look_direction_is_no_null_of_an_endfire_beam(side, lean):
    x = np.arange(16) / 4
    design = Design(x, weights=np.exp(-2j * np.pi * x * side * (1 - lean)), scan=90 * side)
    width = 2 * np.degrees(np.arccos(1 - lean - 1 / 4))
    assert design.measure().fnbw_deg == approx(width, abs=1e-3)


def test_the_cap_makes_the_skirt_count():
    design = even(16)
    assert design.measure(main_lobe=6).psll_db == approx(reference.level(design, 3), abs=1e-4)
    assert design.measure(main_lobe=60).psll_db == approx(design.measure().psll_db, abs=1e-4)


def test_a_ripple_between_samples_ends_the_main_lobe():
    def shouldered(share):
        return Design([-3, -0.5, 0.5, 3], None, [share, 1, 1, share], scan=0)

    # The slope first touches zero at the least share that solves this for some u.
    u = np.linspace(0.17, 0.33, 200_001)
    least = np.min(-np.sin(np.pi * u) / (6 * np.sin(6 * np.pi * u)))
    assert shouldered(least * (1 + 1e-6)).measure().fnbw_deg < 30
    assert shouldered(least * (1 - 1e-3)).measure().fnbw_deg > 45


@pytest.mark.parametrize("seed", range(40))
def test_random_arrays_match_a_dense_pattern(seed):
    rng = np.random.default_rng(seed)
    count, scan = rng.integers(3, 40), rng.uniform(-60, 60)
    x = rng.permutation(np.cumsum(rng.uniform(0.2, 1, count)))
    phases = rng.normal(0, rng.choice([0.1, 2]), count) - 2 * np.pi * x * np.sin(np.radians(scan))
    design = Design(
        x,
        weights=rng.uniform(0.2, 1, count) * np.exp(1j * phases),
        scan=scan,
        main_lobe=rng.choice([None, 15]),
        element=rng.choice(["isotropic", "cos", "cos^0.2", "dipole"]),
    )
    assert design.measure().psll_db == approx(reference.psll(design), abs=0.01)
    assert design.levels([-20, 5]) == approx(reference.level(design, [-20, 5]), abs=1e-6)
    isotropic = Design(design.x, None, design.weights, scan=scan)
    assert isotropic.measure().directivity_dbi == approx(reference.directivity(isotropic), abs=1e-4)


@pytest.mark.parametrize(
    ("element", "directivity"), [("dipole", 1.6409), ("cos", 6), ("cos^2", 10)]
)
def test_directivity_of_one_element(element, directivity):
    metrics = Design([0], element=element).measure()
    assert metrics.directivity_dbi == approx(10 * np.log10(directivity), abs=1e-3)


def test_a_tabulated_cut_acts_as_its_formula():
    theta = np.r_[-90:0:1.0, 0:90.1:0.5]
    table = Element.from_cut(theta, np.cos(np.radians(theta)) ** 2)
    design = even(12, spacing=0.7, scan=30)
    tabulated, named = (design.measure(element=element) for element in (table, "cos"))
    assert (tabulated.psll_db, tabulated.hpbw_deg) == approx(
        (named.psll_db, named.hpbw_deg), abs=0.01
    )
    assert np.isnan(tabulated.directivity_dbi)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Design([0, np.nan]), "entry 2 is nan"),
        (lambda: Design([0, 1], None, [0, 0]), "all weights are zero"),
        (lambda: Design([0, 1], None, [1]), "2 entries"),
        (lambda: Design([]), "one entry for each element"),
        (lambda: Design([0, 1e6]), "limit"),
        (lambda: Design([0, 1], scan=100), "scan must be at most 90"),
        (lambda: Design([0, 1], element="dipol"), "did you mean 'dipole'"),
        (lambda: Design([0, 1], weight=[1, 1]), "did you mean 'weights'"),
        (lambda: Design([0, 0.5], None, [1, -1], scan=0).measure(), "null in the look direction"),
        (lambda: Element.from_cut([-60, 0, 60], [1, 1, 1]), "never extrapolated"),
        (lambda: Element.from_grid([0, 90], [0, 90], np.ones((2, 2))), "all the way round"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()
