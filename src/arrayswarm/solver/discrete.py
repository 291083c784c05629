"""The solver for thinned and quantised arrays. Every candidate that it scores is an evaluation.

Where low sidelobes are asked for, the fast search in tabu.py goes first. A search with the
problem's own evaluator follows, which can serve any objective and any limit.
"""

from collections.abc import Callable
from contextlib import suppress

import moocore
import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.problems.encodings.quantised import Quantised
from arrayswarm.problems.encodings.switches import Switches
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.null_level import NULL_LEVEL
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.solver.lattice import Lattice, StepLattice, SwitchLattice
from arrayswarm.solver.sampling import can_sample, main_lobe_of, moves_of, samples_of
from arrayswarm.solver.subproblem import Budget, OutOfBudget, Share
from arrayswarm.solver.tabu import walk

Solver = Callable[[Evaluator, Budget, np.random.Generator, Floats | None], Floats]

_OFFSETS = 8  # common phases within one step, each of which rounds a design differently
_STEPS_PER_GROUP, _FEWEST_STEPS, _MOST_STEPS = 16, 400, 8000  # of a walk
_LONGEST_REST = 5  # steps
# A better design may have a wider beam than the best so far. The widest comes first, because the
# first design is the full array, and a small budget pays for only one walk.
_WIDENINGS = 1.4, 1.15, 1.0
_IDLE_WALKS = 3000  # without a gain, after which the fast search ends
# Likewise the starts, and the steps from each, of the search with the evaluator.
_PATIENCE, _POLISH = (8, 30), (1, 2)
_FEW_VARIABLES = 30  # up to here, that search is cheap enough to get its full share
_MOST_NEIGHBOURS = 512
_FRONT_POINTS = 48
_IDLE_ROUNDS = 20


class DiscreteSearch:
    """One run. It keeps the best point or, with several objectives, those that none dominates."""

    def __init__(self, evaluator: Evaluator, budget: Budget, rng: np.random.Generator) -> None:
        self.evaluator = evaluator
        self.budget = budget
        self.rng = rng
        self.points = np.empty((0, evaluator.n_var))
        self.values = np.empty((0, len(evaluator.objectives)))
        self.violation = np.inf
        self.gains = 0

    def run(self, start: Floats | None, continuous_solver: Solver) -> Floats:
        """Return the variables of the best design, or of a front's, as rows."""
        evaluator = self.evaluator
        encoding = self.evaluator.encoding
        with suppress(OutOfBudget):
            self.evaluate(np.array([evaluator.start if start is None else start]))
            origins = self.points
            if isinstance(encoding, Quantised):
                origins = self._round(encoding, start, continuous_solver)
            names = {quantity.name for quantity in evaluator.specification.quantities}
            all_sampled = can_sample(evaluator) and names <= {PSLL.name, NULL_LEVEL.name}
            all_sampled &= evaluator.n_var > _FEW_VARIABLES
            if can_sample(evaluator):
                self._walks(origins, Share(self.budget, 0.98 if all_sampled else 0.5))
            if len(evaluator.objectives) > 1:
                self._fill_front()
            else:
                self._descents(origins, *(_POLISH if all_sampled else _PATIENCE))
        order = np.argsort(self.values[:, 0])
        return self.points[
            order[np.unique(np.linspace(0, len(order) - 1, _FRONT_POINTS, dtype=int))]
        ]

    def evaluate(self, points: Floats) -> Floats:
        """Pay for points and keep the best. Returns the first objective, with any penalty."""
        affordable = points[: self.budget.remaining]
        values, excess = self.evaluator.evaluate(affordable)
        self.budget.record(affordable, values, excess)
        violations = np.maximum(excess, 0).sum(axis=1)
        if (least := violations.min(initial=np.inf)) < self.violation:
            self.violation = least
            self.points = self.points[:0]
            self.values = self.values[:0]
        if (rivals := violations == self.violation).any():
            known = len(self.values)
            joined = np.vstack([self.values, values[rivals]])
            kept = moocore.is_nondominated(joined) if joined.shape[1] > 1 else _lowest(joined)
            self.gains += bool(kept[known:].any())
            self.points = np.vstack([self.points, affordable[rivals]])[kept]
            self.values = joined[kept]
        if len(affordable) < len(points):
            raise OutOfBudget
        return values[:, 0] + (self.evaluator.penalty(excess) if self.evaluator.explicit else 0)

    def _round(self, encoding: Quantised, start: Floats | None, solver: Solver) -> Floats:
        """Solve without the steps, then round that design in several ways; returns those."""
        relaxed = self.evaluator.with_encoding(encoding.continuous)
        excitation = encoding.excitation
        if (share := Share(self.budget, 0.5)).remaining < 2:
            raise OutOfBudget
        found = solver(relaxed, share, self.rng, start)
        self.evaluate(found)
        origins = []
        for point in found:
            amplitudes, phases = excitation.polar(point[encoding.split :])
            amplitudes = amplitudes * excitation.amplitude[1] / (amplitudes.max() or 1)
            for offset in np.arange(_OFFSETS) / _OFFSETS:
                turned = phases + excitation.phase_wraps * offset * encoding.phase_step
                turned -= 360 * (turned > excitation.phase[1])
                scaled = amplitudes * 10 ** (-offset * encoding.amplitude_step / 20)
                origins.append(np.r_[point[: encoding.split], excitation.variables(scaled, turned)])
        rounded = np.clip(origins, encoding.lower, encoding.upper)
        return rounded[np.argsort(self.evaluate(rounded), kind="stable")]

    def _lattice(self, point: Floats) -> tuple[Lattice, Integers]:
        """Return a lattice through a point, and that point's levels."""
        encoding = self.evaluator.encoding
        if isinstance(encoding, Switches):
            switches = SwitchLattice(encoding)
            return switches, switches.levels(point[None])[0]
        assert isinstance(encoding, Quantised)
        steps = StepLattice(encoding, point)
        return steps, 0 * steps.lower

    def _walks(self, origins: Floats, budget: Share) -> None:
        """Take tabu walks, three from fresh starts for each one from the best design."""
        evaluator = self.evaluator
        idle = 0
        sampled = None
        for count in range(budget.remaining):
            fresh = count % 4 != 3
            point = self.rng.choice(origins[:_OFFSETS] if fresh else self.points)
            lattice, levels = self._lattice(point)
            widening = _WIDENINGS[count % len(_WIDENINGS)]
            main_lobe = main_lobe_of(
                evaluator, evaluator.encoding.decode(self.points[:1]), widening
            )
            if sampled != (wanted := (main_lobe, lattice.origin.tobytes())):
                samples = samples_of(evaluator, lattice, main_lobe)
                sampled = wanted
            groups = levels.shape[1]
            steps = np.clip(_STEPS_PER_GROUP * groups, _FEWEST_STEPS, _MOST_STEPS)
            rests = self.rng.integers(1, _LONGEST_REST, steps, endpoint=True)
            start = lattice.draw(self.rng) if fresh else levels
            found, scores, spent = walk(samples, moves_of(lattice), start, rests, budget.remaining)
            budget.charge(spent)
            gains = self.gains
            self.evaluate(lattice.points(found[np.isfinite(scores)]))
            idle = idle + 1 if self.gains == gains else 0
            if not spent or idle == min(_IDLE_WALKS, groups**2 // 2 + 1):
                return

    def _neighbours(self, lattice: Lattice, levels: Integers) -> Integers:
        return self.rng.permutation(lattice.neighbours(levels, self.rng))[:_MOST_NEIGHBOURS]

    def _descents(self, origins: Floats, starts: int, steps: int) -> None:
        """Go to the best neighbour not yet seen, from the best design and from fresh starts."""
        (lattice, levels) = self._lattice(self.points[0])
        idle = 0
        while idle < starts and not self._solved:
            seen = {levels.tobytes()}
            lowest = np.inf
            stale = 0
            gains = self.gains
            while stale < steps and not self._solved:
                unseen = [
                    one for one in self._neighbours(lattice, levels) if one.tobytes() not in seen
                ]
                if not unseen:
                    break
                values = self.evaluate(lattice.points(np.array(unseen)))
                levels = unseen[values.argmin()]
                seen.add(levels.tobytes())
                lowest, stale = min(lowest, values.min()), 0 if values.min() < lowest else stale + 1
            idle = idle + 1 if self.gains == gains else 0
            lattice, _ = self._lattice(self.rng.choice(origins))
            levels = lattice.draw(self.rng)

    @property
    def _solved(self) -> bool:
        objective = self.evaluator.specification.objectives[0]
        return not self.violation and self.values[0, 0] <= objective.stop_at

    def _fill_front(self) -> None:
        """Try the neighbours of designs on the front, round after round (Pareto local search).

        Those of one of their neighbours are tried too, as a better design may lie further off.
        """
        idle = 0
        while idle < _IDLE_ROUNDS:
            gains = self.gains
            for point in self.rng.permutation(self.points)[:_FRONT_POINTS]:
                lattice, levels = self._lattice(point)
                near = self._neighbours(lattice, levels)
                further = [self._neighbours(lattice, one) for one in near[:1]]
                self.evaluate(lattice.points(np.concatenate([near, *further])))
            idle = idle + 1 if self.gains == gains else 0


def _lowest(values: Floats) -> np.ndarray:
    return np.arange(len(values)) == values.argmin()
