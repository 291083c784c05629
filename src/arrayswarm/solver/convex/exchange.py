"""The exchange method: solve with some directions, add the true peaks, and solve again."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.derivatives import TINY
from arrayswarm.problems.quantities.mask_samples import mask_peak
from arrayswarm.problems.quantities.patterns import Patterns
from arrayswarm.solver.convex.bound import Bound
from arrayswarm.solver.convex.certificate import LEAST_EFFICIENCY, Certificate
from arrayswarm.solver.convex.norms import Norms, Sidelobes
from arrayswarm.solver.convex.programme import Programme
from arrayswarm.solver.convex.rows import Rows
from arrayswarm.solver.subproblem import Budget, OutOfBudget

_MOST_ROUNDS = 80
_TO_GO_ON = 2  # evaluations; a search that is being stopped has only one left
_ROUNDING = 1e-8  # a ratio this low is as good as 0
# Shares of the objective's ratio; 0.001 is 0.009 dB.
_GAP = 8e-4  # between a design and the bound, at which the search ends
_SETTLED = 3e-4  # between a programme's optimum and a design's true value
_WORTH = 4e-3  # which a design must gain if it is half as efficient, or less
# The tolerances of the first programme and of the last. A finer one would put every lobe at its
# limit, and so above it between the rows.
_COARSE, _FINE = 1e-2, 2e-4
_THRIFTS = 1e-4, 1e-7, 1e-10, 1e-13  # the next is taken if this one keeps the bound low
_SPREADS = 3e-4 * 3.0 ** np.arange(9)  # see `Programme.certificate`


class Candidate(NamedTuple):
    """A design, as the problem itself scores it."""

    x: Floats
    patterns: Patterns
    violation: float  # of the limits that are being held
    ratio: float
    power: float  # in the feeds, for an array factor of 1

    def beats(self, other: "Candidate") -> bool:
        handicap = 1 + _WORTH * (self.power > 2 * other.power)
        return (self.violation, self.ratio * handicap) < (other.violation, other.ratio)


class Exchange:
    """Lowers one quantity within limits on others. `best` and `bound` hold what is known so far."""

    def __init__(
        self, evaluator: Evaluator, budget: Budget, objective: Norms, limits: list[Norms]
    ) -> None:
        self._evaluator = evaluator
        self._budget = budget
        self.objective = objective
        self._limits = limits
        self._variables = objective.variables
        self.best: Candidate | None = None
        self.bound = Bound(evaluator.setup, objective, limits)
        self.conflict = False  # whether the limits leave no beam
        self._thrifts = list(_THRIFTS)
        self._tolerance = _COARSE
        self.proving = True  # whether every row so far holds for every design

    @property
    def _reached(self) -> float:
        """The lowest ratio of a design within the limits."""
        return math.inf if self.best is None or self.best.violation else self.best.ratio

    @property
    def gap(self) -> float:
        """The share by which the best design may lie above the optimum."""
        return 0.0 if self._reached <= _ROUNDING else 1 - self.bound.ratio / self._reached

    def run(self, start: Floats, enough: float) -> None:
        """Go on until the gap is closed, or a design's ratio is below `enough`."""
        first = self._consider(start)
        self._last = first.patterns
        self._ratio = float(np.clip(first.ratio, _COARSE, 1 / _COARSE))
        for norms in (self.objective, *self._limits):
            norms.rows = norms.first_rows(self._last)
        # A main lobe may fill visible space, and a mask may stay at 0 dB.
        self._limits = [norms for norms in self._limits if len(norms.rows)]
        for _ in range(_MOST_ROUNDS if len(self.objective.rows) else 0):
            if not self._round() or self.gap < _GAP or self._reached <= enough:
                return

    def _round(self) -> bool:
        """Solve one programme, and return whether another may gain anything."""
        peak = complex(*np.ravel(mask_peak(self._last))) if self.bound.depends_on_peak else 0j
        programme = self._solved(self._limits, peak)
        if programme.z is None:
            self.conflict = self.proving
            return False
        self._last = self._consider(self._variables.point(programme.z)).patterns
        if not self._variables.exact:  # then that design was moved into the limits
            self._last = Patterns(self._evaluator.setup, self._variables.design(programme.z))
        self._ratio = max(programme.ratio, _ROUNDING)
        excess = self._add_peaks()
        unsettled = min(excess, self._reached / self._ratio - 1)  # more rows can cost so much
        fine = self._tolerance == _FINE
        proven = math.inf
        self._tolerance = min(max(unsettled / 30, _FINE), self._tolerance)
        # A certificate is costly. Once the bound is near, the next waits until the design is too.
        bound_is_near = self.bound.ratio > self._ratio * (1 - _GAP)
        if self.proving and unsettled < (_GAP if bound_is_near else _COARSE):
            proven = self.bound.offer(programme.certificate(), peak)
        if not fine or unsettled > _SETTLED:
            return True
        if proven < self._ratio * (1 - _GAP) and len(self._thrifts) > 1:
            del self._thrifts[0]
            return True
        if self._reached > self._ratio * (1 + _WORTH) and self._misses_a_limit():
            return True
        if self.proving and self.bound.depends_on_peak:
            for certificate in self._for_other_peaks(programme):
                self.bound.add(certificate)
                if self.bound.ratio > self._ratio * (1 - _GAP):
                    break
        return self._add_lobes_within_cap()

    def _solved(self, limits: list[Norms], peak: complex) -> Programme:
        self._afford(self._evaluator.n_var + _TO_GO_ON)
        self._budget.charge(self._evaluator.n_var)  # as for a Jacobian
        programme = self._tried(limits, peak)
        if programme.needs_exact_rows:  # and so would the later ones, which are no easier
            for norms in (self.objective, *self._limits):
                norms.rows = Rows(norms.rows.array)
            programme = self._tried(limits, peak)
        return programme

    def _tried(self, limits: list[Norms], peak: complex) -> Programme:
        thrift = self._thrifts[0]
        programme = Programme(self.objective, limits, self._last, peak, self._ratio, thrift)
        programme.solve(self._tolerance, partial(self._afford, _TO_GO_ON))
        return programme

    def _consider(self, x: Floats) -> Candidate:
        """Evaluate a point, and keep it if it is the best."""
        self._afford(1)
        patterns = self._evaluator.patterns(x)
        violation = sum(max(one.of(patterns) / one.allowed - 1, 0) for one in self._limits)
        weights = patterns.driven.weights
        power = np.vdot(weights, weights).real / (abs(weights.sum()) ** 2 or TINY)
        found = Candidate(x, patterns, violation, self.objective.of(patterns), power)
        covered = power * weights.size * LEAST_EFFICIENCY < 1  # by the bound
        if self.best is None or (covered and found.beats(self.best)):
            self.best = found
            self._budget.record(x[None], *self._evaluator.score(patterns))
        else:
            self._budget.charge(1)
        return found

    def _afford(self, cost: int) -> None:
        self._budget.charge(0)  # which lets a time limit end a long programme
        if self._budget.remaining < cost:
            raise OutOfBudget

    def _allowed(self, ratio: float) -> list[tuple[Norms, float]]:
        return [(self.objective, ratio), *((norms, norms.allowed) for norms in self._limits)]

    def _add_peaks(self) -> float:
        """Return those of the last design. Returns the largest share by which one is too high."""
        allowed = self._allowed(self._ratio)
        return max(norms.add_peaks(self._last, most) / most - 1 for norms, most in allowed)

    def _misses_a_limit(self) -> bool:
        """Return whether the last design does, at its rows."""
        return any(norms.highest > norms.allowed for norms in self._limits)

    def _add_lobes_within_cap(self) -> bool:
        """Add the lobes within the cap if they are too high. That ends the proof."""
        for norms, most in self._allowed(self._ratio * (1 + _GAP)):
            if not isinstance(norms, Sidelobes) or norms.within_cap:
                continue
            if norms.of(self._last) > max(most, norms.highest * (1 + _SETTLED)):
                norms.within_cap = True
                self.proving = False
                self._add_peaks()
                return True
        return False

    def _for_other_peaks(self, programme: Programme) -> Iterator[Certificate]:
        """Yield certificates that hold for ever more places of the peak; the last one, for all."""
        yield from map(programme.certificate, _SPREADS)
        if not self.objective.from_peak:
            yield self._solved([one for one in self._limits if not one.from_peak], 0j).certificate()
