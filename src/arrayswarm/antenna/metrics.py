"""The figures of one design."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm.antenna.directions import Batch
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.scanner import HALVES, LOOK, NOISE, NULLS, SIDE, WITH_HALVES, WITH_NULLS
from arrayswarm.antenna.survey import Survey
from arrayswarm.arrays import Floats
from arrayswarm.checks import InputError


@dataclass(frozen=True)
class Metrics(Mapping[str, Any]):
    """Read these as attributes or as keys. Levels are relative to the look direction."""

    psll_db: float  # -inf if there is no sidelobe
    fnbw_deg: float  # in a planar array, the wider of the two planes
    hpbw_deg: float  # NaN if the pattern never falls to half power
    peak_deg: float
    peak_phi_deg: float
    peak_db: float
    directivity_dbi: float  # NaN if the element pattern is a single cut
    min_spacing: float  # NaN for one element
    aperture: float  # the largest distance between two elements
    dynamic_range_db: float
    grating_lobes: bool  # steered to the peak, the array factor has another lobe within 3 dB
    # Planar arrays only: the cuts through the look direction along u (E) and along v (H).
    e_plane_psll_db: float | None = None
    e_plane_fnbw_deg: float | None = None
    e_plane_hpbw_deg: float | None = None
    h_plane_psll_db: float | None = None
    h_plane_fnbw_deg: float | None = None
    h_plane_hpbw_deg: float | None = None

    def __iter__(self) -> Iterator[str]:
        return (field.name for field in fields(self) if getattr(self, field.name) is not None)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, name: str) -> Any:
        if name not in list(self):
            raise KeyError(name)
        return getattr(self, name)

    def to_json(self) -> dict[str, float | bool | None]:
        """A plain dictionary, with None for what is not finite."""
        return {name: value if math.isfinite(value) else None for name, value in self.items()}


def decibels(power: ArrayLike) -> Floats:
    with np.errstate(divide="ignore"):
        return 10 * np.log10(power)


def measure(survey: Survey, design: Batch, looks_at_peak: bool) -> Metrics:
    whole, cuts = survey.scan(design, WITH_NULLS | WITH_HALVES)
    look = whole[0, LOOK]
    if look <= NOISE * np.abs(design.weights).sum() ** 2:
        raise InputError(
            f"the pattern has a null in the look direction, theta {survey.scan_angles[0]:g}, so "
            "no level can be given relative to it"
        )
    planes = [
        {
            "psll_db": decibels(lobes[0, SIDE] / look),
            "fnbw_deg": cut.width(lobes, NULLS)[0],
            "hpbw_deg": cut.width(lobes, HALVES)[0],
        }
        for cut, lobes in zip(survey.cuts, cuts, strict=True)
    ]
    u, v = (0.0, 0.0) if looks_at_peak else survey.peak(design)
    theta, phi = survey.angles(u, v)
    peak = survey.directions(*np.add([[u], [v]], np.c_[list(survey.look)])).power(design)[0, 0]
    mean = np.nan if survey.element.single_cut else survey.sphere.power(design).sum()
    amplitudes = np.abs(design.weights)
    figures = {
        "psll_db": decibels(whole[0, SIDE] / look),
        "fnbw_deg": np.fmax.reduce([plane["fnbw_deg"] for plane in planes]),
        "hpbw_deg": np.fmax.reduce([plane["hpbw_deg"] for plane in planes]),
        "peak_deg": theta,
        "peak_phi_deg": phi,
        "peak_db": max(decibels(peak / look), 0),
        "directivity_dbi": decibels(look / mean),
        "min_spacing": least_distance(design.x[0], design.y[0]),
        "aperture": largest_distance(design.x[0], design.y[0]),
        "dynamic_range_db": 2 * (decibels(amplitudes.max()) - decibels(amplitudes.min())),
    }
    for name, plane in zip("eh", planes if survey.planar else (), strict=False):
        figures |= {f"{name}_plane_{key}": value for key, value in plane.items()}

    values = {key: float(value) for key, value in figures.items()}
    return Metrics(**values, grating_lobes=_grating_lobes(survey, design, (theta, phi), whole))


def _grating_lobes(survey: Survey, design: Batch, peak: tuple[float, float], whole: Floats) -> bool:
    """They come from the positions, so they are sought with every element in phase at the peak."""
    sizes = np.abs(design.weights)
    plain = survey.element.isotropic and not (survey.main_lobe or survey.separable)
    if not (plain and abs(design.weights.sum()) > 0.9999 * sizes.sum()):
        bare = replace(survey, scan_angles=peak, element=Element(), main_lobe=None, separable=False)
        whole = bare.scan(design._replace(weights=sizes + 0j)).whole
    return bool(whole[0, SIDE] >= whole[0, LOOK] / 2)


def least_distance(x: Floats, y: Floats) -> float:
    if len(x) < 2:
        return math.nan
    if not np.ptp(y):
        return np.diff(np.sort(x)).min()
    from scipy.spatial import KDTree

    points = np.column_stack([x, y])
    return KDTree(points).query(points, [2])[0].min()


def largest_distance(x: Floats, y: Floats) -> float:
    if not np.ptp(y):
        return np.ptp(x)
    from scipy.spatial import ConvexHull, distance

    points = np.column_stack([x, y])
    if len(points) > 100:  # the option lets it take points that lie on one line
        points = points[ConvexHull(points, qhull_options="QJ").vertices]
    blocks = np.array_split(points, len(points) // 500 + 1)
    return max(distance.cdist(block, points).max() for block in blocks)
