"""The search for a beam table: one taper, and the phase codes that suit each beam best.

A fast search on samples of the pattern proposes codes, and the problem's own quantities judge them.
Only the worst beam counts, so after a first round that one gets all the effort.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.built.beams import BeamTable
from arrayswarm.antenna.built.feed import Feed, nearest
from arrayswarm.antenna.built.operating import OperatingPoint
from arrayswarm.antenna.directions import steering
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.antenna.models.operated import operated
from arrayswarm.problems.encodings.quantised import Quantised
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.mask_samples import mask_samples
from arrayswarm.problems.quantities.patterns import Patterns
from arrayswarm.problems.quantities.range_grid import range_of
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.solver.sampling import sidelobe_region
from arrayswarm.solver.subproblem import Budget, OutOfBudget

_OFFSETS = 12  # common phases within one step, each of which rounds a beam differently
_CUT_POINTS_PER_LOBE, _PLANE_POINTS_PER_LOBE = 8, 4
_STEPS = 100  # of a walk
_TERMS_PER_STEP = 30_000  # as many moves are tried in each step as these allow
_FEWEST_TRIED = 8
_LONGEST_REST = 8  # steps for which a phase shifter stays after it has moved
_JUDGED = 3  # of each walk's proposals
_PATIENCE = 20  # walks on the worst beam without a gain
_MOST_WALKS = 30  # for each beam of a line, on average; a planar array has many more beams
_MOST_PLANAR_WALKS = 4
_GOOD_ENOUGH = 0.2  # dB above the level without steps


class Codes(NamedTuple):
    """One beam's weights, with the steering; and their violation and objective."""

    rank: tuple[float, float]
    weights: Complexes


def unrounded(evaluator: Evaluator) -> Evaluator:
    """Return the problem whose phases and beams are not limited to steps."""
    assert isinstance(evaluator.encoding, Quantised)
    model = evaluator.model
    operating = range_of(model)._replace(scan_step=None)
    model = replace(model, feed=replace(model.feed, phase_bits=None), operating=operating)
    return evaluator.changed(model=model).with_encoding(evaluator.encoding.continuous)


def search_beams(
    evaluator: Evaluator, point: Floats, budget: Budget, rng: np.random.Generator
) -> BeamTable:
    """Return the table for a point's design. Without any budget, it is that of plain rounding."""
    assert isinstance(evaluator.encoding, Quantised)
    design = evaluator.encoding.decode(point[None])
    phases = np.angle(evaluator.encoding.continuous.decode(point[None]).weights)
    taper = design._replace(weights=np.abs(design.weights) * np.exp(1j * phases))
    places = range_of(evaluator.model).beams()
    beams = [_Beam(evaluator, taper, place) for place in places]
    walks = (_MOST_PLANAR_WALKS if evaluator.model.planar else _MOST_WALKS) * len(beams)

    def pay(candidates: int) -> None:
        cost = math.ceil(candidates / len(beams))  # an evaluation covers every beam
        if budget.remaining < cost:
            raise OutOfBudget
        budget.charge(cost)

    with suppress(OutOfBudget):
        if budget.remaining:  # so that a search which is stopped has a design
            budget.record(point[None], *evaluator.evaluate(point[None]))
        for beam in beams:
            pay(_OFFSETS)
            beam.try_offsets()
        worst = beams[0]
        for _ in range(walks + _PATIENCE):
            last, worst = worst, max(beams, key=lambda beam: beam.best.rank)
            if last is not worst:
                last.forget_samples()
            if worst.idle == _PATIENCE or worst.is_good_enough:
                break
            pay(worst.walk_cost)
            worst.walk(rng)
    theta, phi = np.transpose(places)
    return BeamTable(theta, phi, np.array([beam.best.weights for beam in beams]))


class _Beam:
    """One look direction, as a problem of its own over the band. `best` has its codes so far."""

    def __init__(self, evaluator: Evaluator, taper: Batch, place: tuple[float, float]) -> None:
        self._whole = evaluator
        self._place = place
        model = evaluator.model
        move = model.move_to(OperatingPoint(*place, 1.0))
        self._batch = replace(model.feed, phase_bits=None).moved(taper, move)
        x, y, weights = self._batch.single()
        self._steering = steering(x, y, move.look)
        self._exact = weights * self._steering
        self._step = math.radians(model.feed.phase_step)
        by_subarray = model.feed.by_subarray and taper.subarrays is not None
        self._shifters = taper.subarrays[0] if by_subarray else np.arange(len(x))  # type: ignore[index]
        self.best = Codes((math.inf, math.inf), self._rounded(0.0))
        self.idle = 0
        self._floor = -math.inf

    def _rounded(self, offset: float | Floats) -> Complexes:
        codes = nearest(np.angle(self._exact) / self._step + offset)
        return np.abs(self._exact) * np.exp(1j * self._step * codes)

    def try_offsets(self) -> None:
        self._judge([self._rounded(offset / _OFFSETS) for offset in range(_OFFSETS)])
        self.forget_samples()

    @property
    def is_good_enough(self) -> bool:
        violation, value = self.best.rank
        return not violation and value < self._floor + _GOOD_ENOUGH

    @cached_property
    def _evaluator(self) -> Evaluator:
        model = self._whole.model
        operating = range_of(model)._replace(scan_range=None, scan_step=None)
        one = replace(
            model,
            scan=self._place,
            feed=Feed(),
            operating=operating if operating.band else None,
            mirrored=False,
            real=False,
            columns=0,
            largest_matrix=0,
        )
        specification = self._whole.specification._replace(errors=None)
        return self._whole.changed(model=one, specification=specification)

    def _patterns(self, weights: list[Complexes]) -> Patterns:
        batch = self._batch._replace(weights=np.array(weights) * self._steering.conj())
        return Patterns(self._evaluator.setup, batch)

    def _judge(self, proposals: list[Complexes]) -> None:
        evaluator = self._evaluator
        values, excess = evaluator.score(self._patterns(proposals), len(proposals))
        ranks = zip(np.maximum(excess, 0).sum(axis=1).tolist(), values[:, 0].tolist(), strict=True)
        found = min(map(Codes, ranks, proposals), key=lambda codes: codes.rank)
        self.idle = 0 if found.rank < self.best.rank else self.idle + 1
        self.best = min(self.best, found, key=lambda codes: codes.rank)

    def forget_samples(self) -> None:
        """Free the memory of the model and the samples; there may be thousands of beams."""
        for name in ("_evaluator", "_samples"):
            vars(self).pop(name, None)

    @cached_property
    def _samples(self) -> Complexes:
        """Each shifter's field in a row: in the look direction, and then over each ceiling."""
        evaluator = self._evaluator
        patterns = self._patterns([self._exact])
        if evaluator.objectives == (PSLL.name,):
            self._floor = float(evaluator.score(patterns)[0][0, 0])
        best = Patterns(
            replace(patterns.setup, wanted=Wanted.SIDELOBE),
            self._patterns([self.best.weights]).driven,
        )
        level = 10 ** (best.values(PSLL)[0] / 20)
        model = evaluator.model
        band = np.unique([*model.operating.band, 1.0]) if model.operating else [1.0]  # type: ignore[misc]
        blocks = [self._block(patterns, share, level) for share in band]
        rows = np.vstack([blocks[0][:1], *(block[1:] for block in blocks)])
        members = self._shifters[:, None] == np.arange(self._shifters.max() + 1)
        by_shifter = (
            rows * np.abs(self._exact) @ members
            if members.shape[1] < len(members)
            else rows * np.abs(self._exact)
        )
        return np.ascontiguousarray(by_shifter.T, np.complex64)

    def _block(self, patterns: Patterns, frequency: float, level: float) -> Complexes:
        """Return each element's field over its ceiling at one frequency: [place, element]."""
        point = OperatingPoint(*self._place, frequency)
        move = patterns.model.move_to(point)
        model = operated(patterns.model, point)
        exact = Patterns(
            replace(patterns.setup, model=model, wrapper=None),
            model.feed.moved(patterns.driven, move),
        )
        u, v, ceilings = _limited_places(exact, level)
        unit = model.feed.moved(self._batch._replace(weights=self._steering.conj()[None]), move)
        rows = model.responses(exact.batch, u, v) / ceilings[:, None]
        if model.coupling is None:
            return rows * unit.weights
        return rows @ model.radiating(unit._replace(weights=np.diag(unit.weights[0]))).weights.T

    @property
    def walk_cost(self) -> int:
        return _STEPS * _tried(self._samples) + _JUDGED

    def walk(self, rng: np.random.Generator) -> None:
        """Walk from the best codes or, every other time, from a new rounding."""
        is_fresh = self.idle % 2
        start = self._rounded(rng.random()) if is_fresh else self.best.weights
        phasors: Any = np.zeros(len(self._samples), np.complex64)
        phasors[self._shifters[::-1]] = np.exp(1j * np.angle(start[::-1]))
        found = _tabu_walk(self._samples, phasors, self._step, rng)
        codes = np.rint(np.angle(found[:, self._shifters]) / self._step).astype(float)
        self._judge(list(np.abs(self._exact) * np.exp(1j * self._step * codes)))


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


def _tried(samples: Complexes) -> int:
    shifters, places = samples.shape
    return min(2 * shifters, max(_TERMS_PER_STEP // places, _FEWEST_TRIED))


def _tabu_walk(
    samples: Complexes, phasors: Complexes, step: float, rng: np.random.Generator
) -> Complexes:
    """Return the best few sets of phasors on a walk, in which one shifter moves at each step.

    A move is chosen by a 16-norm of the samples, among those that its slope favours most.
    """
    turns = (np.exp(1j * step * np.array([[1], [-1]])) - 1).astype(np.complex64)
    count, tried = len(phasors), _tried(samples)
    field = phasors @ samples
    rests_until = np.zeros(count, int)
    passed, peaks = [], []
    for now in range(_STEPS):
        pull = _pull(field)
        changes = turns * phasors
        slopes = np.where(rests_until > now, np.inf, (changes * (samples @ pull)).real).ravel()
        moves = np.argpartition(slopes, tried - 1)[:tried]
        trials = field + changes.ravel()[moves, None] * samples[moves % count]
        power = trials.real**2 + trials.imag**2
        ratios = power[:, 1:] / (power[:, :1] + 1e-30)
        norms = np.where(
            np.isinf(slopes[moves]), np.inf, _eighth(ratios / ratios.max()).sum(axis=1)
        )
        best = norms.argmin()
        shifter = moves[best] % count
        field = trials[best]
        phasors = phasors.copy()
        phasors[shifter] += changes.ravel()[moves[best]]
        rests_until[shifter] = now + 2 + rng.integers(min(_LONGEST_REST, count // 2 + 1))
        passed.append(phasors)
        peaks.append(ratios[best].max(initial=0))
    return np.array(passed)[np.argsort(peaks)[:_JUDGED]]


def _pull(field: Complexes) -> Complexes:
    """Return the slope of the norm's logarithm by each place's field; the first is the look's."""
    power = field.real**2 + field.imag**2 + 1e-30
    shares = _eighth(power[1:] / power[1:].max(initial=1e-30))
    return np.append(-shares.sum(), shares) / power * field.conj()


def _eighth(values: Floats) -> Floats:
    return np.square(np.square(np.square(values)))
