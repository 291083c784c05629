"""What the tabu search needs of a problem: each group's field at samples of the sidelobe region."""

import math

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.beamwidth import FNBW
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.solver.lattice import Lattice, SwitchLattice
from arrayswarm.solver.tabu import Moves, Samples

_CUT_POINTS_PER_LOBE, _PLANE_POINTS_PER_LOBE = 8, 4
_MOST_TERMS = 50_000_000
_DIRECTIONS_AT_ONCE = 1024


def can_sample(evaluator: Evaluator) -> bool:
    """Return whether low sidelobes are asked for, and the field has a term for each group."""
    model = evaluator.model
    encoding = evaluator.encoding
    directions = 2 * _CUT_POINTS_PER_LOBE * model.diameter
    if model.planar:
        directions = math.pi * _PLANE_POINTS_PER_LOBE**2 * math.prod(model.size)
    return (
        PSLL in evaluator.specification.quantities
        and model.is_array_factor
        and not (model.beam or model.fill or model.operating or evaluator.setup.errors)
        and len(encoding.excitation.groups) == 1
        and directions * encoding.excitation.count < _MOST_TERMS
    )


def moves_of(lattice: Lattice) -> Moves:
    kinds = []
    for axis, span in enumerate((lattice.upper - lattice.lower).max(axis=1)):
        if span == 1:  # a switch, which can only flip
            kinds.append((axis, 0))
        elif span > 1:
            kinds += [(axis, 1), (axis, -1)]
    axes, signs = np.array(kinds, int).reshape(-1, 2).T.copy()
    sizes = 0 * lattice.lower[0]
    fewest = 0
    most = 0
    if isinstance(lattice, SwitchLattice):
        sizes = lattice.switches.sizes
        fewest, most = (count - lattice.switches.always_on for count in lattice.switches.active)
    return Moves(lattice.lower, lattice.upper, *lattice.steps, axes, signs, sizes, fewest, most)


def main_lobe_of(evaluator: Evaluator, design: Batch, widening: float) -> tuple[float, ...]:
    """Return where each cut's sidelobes begin, for beams so many times as wide as this design's."""
    model = evaluator.model
    ends = []
    widest = min((one.bound for one in evaluator.limits if one.quantity is FNBW), default=360)
    for cut, lobes in zip(model.cuts, model.find_lobes(design, Wanted.NULLS).cuts, strict=True):
        # A flank falls to the sidelobes' level a little before its null.
        angles = np.arcsin(cut.look / cut.edge) + np.radians([-0.42, 0.42]) * widest / cut.edge
        limits = cut.edge * np.sin(np.clip(angles, -np.pi / 2, np.pi / 2)) - cut.look
        reach = np.minimum(np.abs(cut.cap), np.abs(limits))
        if not (model.planar and model.main_lobe):
            reach = np.fmin(reach, widening * np.abs(lobes["nulls"][0]))
        ends += [-reach[0], reach[1]]
    return tuple(ends)


def samples_of(evaluator: Evaluator, lattice: Lattice, main_lobe: tuple[float, ...]) -> Samples:
    model = evaluator.model
    nulls = evaluator.nulls
    owners = evaluator.encoding.excitation.groups[0]
    if isinstance(lattice, SwitchLattice):
        owners = lattice.switches.owners
    x, y, weights = evaluator.encoding.decode(lattice.origin[None]).single()
    members = weights[:, None] * (owners[:, None] == np.arange(lattice.lower.shape[1] + 1))
    u, v = model.cosines([one.theta for one in nulls], [one.phi for one in nulls])
    per_lobe = _PLANE_POINTS_PER_LOBE if model.planar else _CUT_POINTS_PER_LOBE
    region = sidelobe_region(model, main_lobe, per_lobe)
    u, v = np.hstack([np.zeros((2, 1)), [u - model.look[0], v - model.look[1]], region])
    parts = np.array_split(np.arange(len(u)), 1 + len(u) // _DIRECTIONS_AT_ONCE)
    terms = np.vstack([model.phasors(x, y, u[part], v[part]) @ members for part in parts])
    terms *= np.sqrt(model.gain(u, v))[:, None]
    terms /= np.abs(terms).max() or 1  # for the range of single precision
    exact, sidelobes = np.hsplit(terms.T, [1 + len(nulls)])
    real = model.mirrored and model.real
    split = np.stack([sidelobes.real] if real else [sidelobes.real, sidelobes.imag], axis=1)
    depths = 10 ** (np.array([one.level for one in nulls], float) / 20)
    return Samples(exact.copy(), depths, np.ascontiguousarray(split, np.float32))


def sidelobe_region(model: PatternModel, main_lobe: tuple[float, ...], per_lobe: int) -> Floats:
    """Return the u and v of places outside a main lobe, which has these ends on each cut."""
    if model.planar:
        return _plane(model, main_lobe, per_lobe)
    (cut,) = model.cuts
    return cut.beyond(main_lobe, per_lobe * max(cut.length, 2), model.folded)


def _plane(model: PatternModel, main_lobe: tuple[float, ...], per_lobe: int) -> Floats:
    """Return a grid, the horizon and the main lobe's outline; without what symmetry repeats."""
    half_u, half_v = np.diff(main_lobe)[::2] / 2
    counts = [math.ceil(per_lobe * max(cut.length, 2)) for cut in model.cuts]
    along_u, along_v = (np.linspace(-1, 1, 2 * count + 1) for count in counts)
    rim, outline = (
        np.exp(0.5j * np.pi * np.arange(4 * count) / count)
        for count in (2 * max(counts), math.ceil(3 * max(counts) * max(half_u, half_v)))
    )
    look = complex(*model.look)
    places = np.r_[np.add.outer(along_u, 1j * along_v).ravel(), rim] - look
    places = places[np.hypot(places.real / half_u, places.imag / half_v) >= 1]
    places = np.r_[places, half_u * outline.real + 1j * half_v * outline.imag]
    kept = np.abs(places + look) <= 1 + 1e-9
    if model.folded:
        kept &= places.imag > -1e-9
    if model.folded and model.both_axes:
        kept &= places.real > -1e-9
    return np.array([places[kept].real, places[kept].imag])
