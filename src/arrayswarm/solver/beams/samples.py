"""One beam's field as a sum over its elements, at samples of all that must stay low."""

from dataclasses import replace

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.built.operating import OperatingPoint
from arrayswarm.antenna.directions import steering
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.antenna.models.operated import operated
from arrayswarm.problems.quantities.mask_samples import mask_samples
from arrayswarm.problems.quantities.patterns import Patterns
from arrayswarm.solver.sampling import sidelobe_region

_CUT_POINTS_PER_LOBE, _PLANE_POINTS_PER_LOBE = 8, 4


def sampled_fields(beam: Patterns, sidelobe_db: float) -> Complexes:
    """Return the field of each element's generator over the ceiling there: [place, element].

    The first place is the look direction. The others are taken at each end of a band too.
    """
    band = beam.model.operating and beam.model.operating.band
    first, *others = (_at_frequency(beam, share, sidelobe_db) for share in np.unique(band or 1.0))
    return np.vstack([first, *(block[1:] for block in others)])


def _at_frequency(beam: Patterns, frequency: float, sidelobe_db: float) -> Complexes:
    point = OperatingPoint(*beam.model.scan, frequency)
    move = beam.model.move_to(point)
    model = operated(beam.model, point)
    setup = replace(beam.setup, model=model, wrapper=None)
    there = Patterns(setup, model.feed.moved(beam.driven, move))
    u, v, ceilings = _limited_places(there, 10 ** (sidelobe_db / 20))
    fields = model.responses(there.batch, u, v) / ceilings[:, None]
    # A batch leaves out the steering, which a generator's own weight holds.
    unsteered = steering(beam.driven.x, beam.driven.y, move.look).conj()
    unit = model.feed.moved(beam.driven._replace(weights=unsteered), move)
    if model.coupling is None:
        return fields * unit.weights
    return fields @ model.radiating(unit._replace(weights=np.diag(unit.weights[0]))).weights.T


def _limited_places(patterns: Patterns, level: float) -> tuple[Floats, Floats, Floats]:
    """Return the u, the v and the ceiling of the look direction and of all that must stay low."""
    model = patterns.model
    setup = patterns.setup
    per_lobe = _PLANE_POINTS_PER_LOBE if model.planar else _CUT_POINTS_PER_LOBE
    u, v = sidelobe_region(model, _main_lobe(model, patterns.batch), per_lobe)
    parts = [([0.0], [0.0], [1.0]), (u, v, np.full(len(u), level))]
    for null in setup.nulls:
        place = np.subtract(model.cosines(null.theta, null.phi), model.look)
        parts.append(([place[0]], [place[1]], [10 ** (null.level / 20)]))
    for part in mask_samples(setup) if setup.mask else ():
        upper = part.limits[0]
        held = (upper < 0) & (not part.in_dbi)
        parts.append((part.directions.u[held], part.directions.v[held], 10 ** (upper[held] / 20)))
    u, v, ceilings = (np.concatenate(each) for each in zip(*parts, strict=True))
    return u, v, ceilings


def _main_lobe(model: PatternModel, design: Batch) -> tuple[float, ...]:
    """Return where each cut's sidelobes begin."""
    ends: list[float] = []
    for cut, lobes in zip(model.cuts, model.find_lobes(design, Wanted.NULLS).cuts, strict=True):
        reach = np.abs(cut.cap)
        if not (model.planar and model.main_lobe):
            reach = np.fmin(reach, np.abs(lobes["nulls"][0]))
        ends += [-min(reach[0], 2 * cut.edge), min(reach[1], 2 * cut.edge)]
    return tuple(ends)
