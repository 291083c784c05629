"""Problems that, with the named cases, cover every geometry and every quantity."""

import numpy as np
from problems.solver_data import embedded_plane, nec_line, random_s

from arrayswarm import Region
from arrayswarm.problems.cases import CASES
from arrayswarm.pymoo import (
    Circular,
    ComplexWeights,
    Parametric,
    Planar,
    PositionComplex,
    PositionOnly,
    PositionPhase,
    Thinned,
    get_problem,
)


def spiral(v):
    index = np.arange(1, 10)
    places = v[0] * index**0.5 * np.exp(1j * np.radians(v[1]) * index)
    return places.real, places.imag, np.exp(-v[2] * (1 + 0.5j) * index)


FLAT_TOP = [(-90, -25, -25), (25, 90, -25), (-10, 10, 0, -1)]
ASSORTED = {
    "odd": PositionOnly(15, spacing=(0.4, 0.9), scan=20, element="cos"),
    "both-limits": PositionOnly(12, spacing=(0.4, 0.8), aperture=6.5, symmetric=False),
    "stretched": PositionOnly(11, spacing=(0.4, 0.8), aperture=(7, 7.5)),
    "perturbed": PositionOnly(11, perturbation=0.3, spacing=(0.4, 0.7)),
    "perturbed-askew": PositionOnly(8, perturbation=0.2, symmetric=False),
    "explicit": PositionOnly(20, nulls={20: -50}, beamwidth=9, constraints="explicit"),
    "taylor": PositionPhase(14, taper=("taylor", -25, 3), phase=(-30, 30), element="dipole"),
    "phase-only": ComplexWeights(12, amplitude=1, mask=FLAT_TOP, objectives="mask_area"),
    "masked": PositionComplex(12, mask=FLAT_TOP, objectives="psll", main_lobe=50),
    "everything": PositionComplex(
        9,
        phase=(-20, 20),
        nulls=[-50, 40],
        objectives=("hpbw", "fnbw", "null_depth", "directivity", "aperture", "dynamic_range"),
    ),
    "separable": Planar(
        (5, 4), scan=(20, 60), element="cos", amplitude=(0.2, 1), aperture=(0, 2.5)
    ),
    "triangular": Planar((5, 4), layout="triangular", nulls=[(50, 30, -40)], limits={"hpbw": 25}),
    "planar-mask": Planar((4, 4), layout="rectangular", symmetric=False, mask=[(30, 90, -15)]),
    "squinting": ComplexWeights(
        10, scan=40, element="cos", phase=(-30, 30), objectives=("pointing_error", "efficiency")
    ),
    "difference": ComplexWeights(12, beam=(-18, 18), nulls=[0], limits={"directivity": 6}),
    "two-beams": PositionComplex(
        10, mask=[(-40, -25, 0, -3), (-5, 5, -20), (25, 40, 0, -3)], objectives=("psll", "hpbw")
    ),
    "thinned-ranged": Thinned(20, scan_range=(-15, 25), band=(0.95, 1.05), main_lobe=16),
    "thinned-scanned": Thinned((6, 6), scan_range=20, main_lobe=44),
    "ring-coupled": Circular(6, spacing=0.5, coupling=0.1j * (1 - np.eye(6)), scan=100),
    "ring-ranged": Circular(5, scan_range=(350, 20), band=(0.95, 1.05), amplitude=(0.2, 1)),
    "ring-dipoles": Circular(5, spacing=(0.6, 0.9), coupling="dipoles", amplitude=(0.2, 1)),
    "thinned-dipoles": Thinned(14, coupling="dipoles", objectives=("psll", "elements_on")),
    "own-line": ComplexWeights(positions=[3.1, 0, 0.6, 1.1, 1.75, 2.4], scan=-10),
    "own-plane": ComplexWeights(
        positions=[(0, 0), (0.6, 0.1), (1.3, 0), (0.2, 0.7), (0.9, 0.6), (0.5, 1.3), (1.2, 1.2)],
        scan=(15, 40),
        phase=(-25, 25),
        limits={"pointing_error": 1, "efficiency": 0.7},
    ),
    "round": Planar(
        (6, 5),
        layout="rectangular",
        pitch=(0.5, 0.6),
        radius=1.45,
        mask=[Region(40, 90, -20, phi="all"), Region(25, 60, -25, phi=(340, 30))],
    ),
    "flat-disc": Planar(
        (6, 6),
        layout="rectangular",
        mask=[Region(0, 15, lower=-2, phi="all")],
        objectives=("psll", "directivity"),
    ),
    "dipoles": PositionComplex(
        7,
        scan=25,
        coupling="dipoles",
        load=60 - 30j,
        objectives=("psll", "efficiency", "dynamic_range"),
    ),
    "dipole-plane": Planar(
        (3, 3), spacing=(0.55, 0.8), scan=(20, 30), coupling="dipoles", limits={"directivity": 15}
    ),
    "s-matrix": ComplexWeights(6, coupling=random_s(6), load=75, scan=-15, nulls=[40]),
    "embedded": ComplexWeights(**nec_line(), scan=10, nulls=[-45], limits={"hpbw": 20}),
    "embedded-plane": ComplexWeights(
        **embedded_plane(), phase=(-40, 40), nulls=[(50, 20, -30)], objectives="directivity"
    ),
    "squinting-band": PositionComplex(
        6, phase=(-30, 30), scan=20, band=(0.95, 1.05), nulls=[-30], element="cos"
    ),
    "scanned-dipoles": PositionOnly(5, coupling="dipoles", scan_range=(-10, 25)),
    "dipole-band": PositionOnly(
        4, coupling="dipoles", scan=15, band=(0.98, 1.02), steering="delay"
    ),
    "scanned-plane": Planar((4, 4), layout="rectangular", scan_range=25, amplitude=(0.2, 1)),
    "rectangle": Planar(
        15, layout="free", size=(3, 2), objectives=("psll", "aperture", "directivity")
    ),
    "thinned-count": Thinned(21, active=15, scan=20, nulls=[-40], objectives=("psll", "hpbw")),
    "thinned-disc": Thinned((7, 7), radius=1.6, active=(9, 30), objectives=("psll", "active")),
    "ring": Circular(
        7,
        circumference=(4, 4.5),
        scan=350,
        phase=(-30, 30),
        nulls=[100],
        objectives=("psll", "hpbw", "fnbw", "directivity", "aperture", "pointing_error"),
    ),
    "ring-sector": Circular(
        9, spacing=0.4, mask=[(340, 20, 0, -2), (60, 300, -12)], objectives=("psll", "efficiency")
    ),
    "reflecting": PositionComplex(
        5,
        scan=30,
        coupling="dipoles",
        load=60 - 30j,
        amplitude=(0.2, 1),
        objectives=("active_reflection", "realized_gain"),
    ),
    "gain-mask": PositionComplex(
        8, mask=[Region(20, 90, (0, -15), unit="dBi", log=True), Region(-90, -30, -20)]
    ),
    "filled": ComplexWeights(
        10, scan=6, phase=(-20, 20), mask=[(15, 35, None, -18)], objectives="psll"
    ),
    "errors": PositionComplex(
        6, errors=(0.5, 3), scan=10, phase=(-20, 20), limits={"efficiency": 0.9}
    ),
    "steered-subarrays": PositionComplex(
        8, subarray_size=2, steer_by="subarray", scan_range=(3, 8), band=(0.97, 1.03)
    ),
    "searched-subarrays": ComplexWeights(14, subarrays=5, steer_by="subarray", scan=5),
    "beam-table": PositionOnly(6, scan_range=(0, 20), scan_step=10, phase_bits=4),
    "parametric": Parametric(
        spiral, [(0.3, 0.5), (100, 150), (0, 0.1)], scan=(10, 20), main_lobe=70
    ),
    "phase-steps": PositionPhase(10, scan=25, phase_bits=3, nulls=[-30]),
    "amplitude-steps": Planar((4, 3), amplitude=(0.2, 1), amplitude_step_db=1, scan=(10, 30)),
}


def problem(name):
    return ASSORTED[name] if name in ASSORTED else get_problem(name)


def points(evaluator, count, seed=0):
    return np.random.default_rng(seed).uniform(
        evaluator.lower, evaluator.upper, (count, evaluator.n_var)
    )


# These differ from sparse132 and disc100 only in size, and most tests would take minutes on them.
LARGE_CASES = ("sparse251", "sparse1000", "disc200", "disc500", "disc1000")
SMALL_CASES = [name for name in CASES if name not in LARGE_CASES]
EVERY = [*SMALL_CASES, *ASSORTED]
