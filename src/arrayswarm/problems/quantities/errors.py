"""Random errors of amplitude and phase, and the value that a share of the built arrays reaches.

Every design is built with the same draws, so its value repeats, and changes smoothly with it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import betainc

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.checks import InputError, number
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import DB, Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup, once

USUAL_CONFIDENCE = 0.9
_AT_ONCE = 100  # built arrays in a batch; `draws` is a multiple of it
_NEGLIGIBLE = 0.01  # of the largest weight in a quantile
_SEARCH_SEED = (0, 1)  # no whole number gives these draws, so those of a check are fresh


@dataclass(frozen=True)
class Errors:
    """Each weight of a built array has its own normal errors, of so many dB and degrees rms."""

    amplitude_db: float
    phase_deg: float
    confidence: float = USUAL_CONFIDENCE
    draws: int = 300
    seed: Any = _SEARCH_SEED
    sharpness: int = 200  # the quantile is blurred as much as that of so many draws is uncertain

    def factors(self, count: int) -> list[Complexes]:
        """Return what multiplies so many weights, with a row for each built array, in batches."""
        rng = np.random.default_rng(self.seed)
        gains, phases = rng.standard_normal((self.draws // _AT_ONCE, 2, _AT_ONCE, count)).swapaxes(
            0, 1
        )
        sizes = 10 ** (self.amplitude_db * gains / 20)
        return list(sizes * np.exp(1j * np.radians(self.phase_deg * phases)))

    @cached_property
    def shares(self) -> Floats:
        """The weight of each sorted value in the quantile, after Harrell and Davis."""
        below, above = self.sharpness * np.array([self.confidence, 1 - self.confidence])
        shares = np.diff(betainc(below, above, np.linspace(0, 1, self.draws + 1)))
        shares *= shares > _NEGLIGIBLE * shares.max()
        return shares / shares.sum()

    def is_like(self, other: "Errors | None") -> bool:
        """Return whether both ask for the same, whatever their draws."""
        names = "amplitude_db", "phase_deg", "confidence"
        return other is not None and all(getattr(self, one) == getattr(other, one) for one in names)

    def posed(self, quantity: Quantity) -> "Quantile":
        return Quantile(quantity, self)


def read_errors(errors: Any, confidence: Any) -> Errors | None:
    """Return what the keywords `errors` and `confidence` give."""
    confidence = number("confidence, a share of 1,", confidence, 0.5, 0.99)
    if errors is None:
        if confidence != USUAL_CONFIDENCE:
            raise InputError("confidence is a share of the built arrays, so it needs errors")
        return None
    if not isinstance(errors, list | tuple | np.ndarray) or len(errors) != 2:
        raise InputError(f"errors must be (dB, degrees) rms, such as (0.5, 3); not {errors!r}")
    amplitude_db = number("the error of amplitude in dB", errors[0], 0, 20)
    phase_deg = number("the error of phase in degrees", errors[1], 0, 180)
    return Errors(amplitude_db, phase_deg, confidence)


@once
def _built_setup(setup: Setup) -> Setup:
    """Return the setup of the built arrays, which keep none of their design's regularity."""
    model = replace(setup.model, mirrored=False, real=False, both_axes=False, columns=0)
    return replace(setup, model=model, errors=None)


@once
def built_arrays(patterns: Patterns) -> list[list[Patterns]]:
    """Return the built arrays of each design, in batches."""
    setup = patterns.setup
    count = patterns.driven.weights.shape[1]
    if (key := (Errors, count)) not in setup.cache:
        setup.cache[key] = setup.errors.factors(count)
    return [
        [Patterns(_built_setup(setup), _times(design, factors)) for factors in setup.cache[key]]
        for design in map(patterns.driven.design, range(patterns.driven.size))
    ]


def values_of(built: list[Patterns], quantity: Quantity) -> Floats:
    """Return a quantity of each of one design's built arrays."""
    return np.concatenate([batch.values(quantity) for batch in built])


def _times(design: Batch, factors: Complexes) -> Batch:
    return design._replace(weights=design.weights * factors)


class Quantile:
    """Wraps a quantity, and answers for it with the value that a share of built arrays reaches."""

    def __init__(self, quantity: Quantity, errors: Errors) -> None:
        self._quantity = quantity
        self._unclipped = quantity.unclipped()  # a mean over the ranks must not stop at 0
        self._errors = errors

    def values(self, patterns: Patterns) -> Floats:
        found = np.array([self._reached(built) for built in built_arrays(patterns)])
        return found if self._unclipped is self._quantity else np.maximum(found, 0)

    def _scores(self, built: list[Patterns]) -> Floats:
        return self._quantity.sign * values_of(built, self._unclipped)

    def _reached(self, built: list[Patterns]) -> float:
        return self._quantity.sign * float(np.sort(self._scores(built)) @ self._errors.shares)

    def gradient(self, derivatives: Derivatives) -> Floats:
        flat = self._unclipped is not self._quantity and not self.values(derivatives.patterns)[0]
        return (0 if flat else 1) * self._slope(derivatives)

    def terms(self, derivatives: Derivatives) -> Terms:
        """Return one term, since the errors smooth away the edges at which lobes meet."""
        (built,) = built_arrays(derivatives.patterns)
        value = self._quantity.minimised(self._reached(built))
        scale = value / DB if self._quantity.is_level else 1
        return Terms(np.array([value]), scale * self._slope(derivatives)[None])

    def _slope(self, derivatives: Derivatives) -> Floats:
        """Return the mean of the gradients of the built arrays that make the quantile."""
        (built,) = built_arrays(derivatives.patterns)
        order = np.argsort(self._scores(built), kind="stable")
        (ranks,) = np.nonzero(self._errors.shares)
        factors = np.vstack(derivatives.setup.cache[Errors, derivatives.batch.weights.shape[1]])
        posed = built[0].setup.posed(self._unclipped)
        each = [posed.gradient(_of_built(derivatives, factors[row])) for row in order[ranks]]
        return self._errors.shares[ranks] @ np.array(each)


def _of_built(derivatives: Derivatives, factors: Complexes) -> Derivatives:
    """Return the derivatives of one built array by its design's variables."""
    neighbours = derivatives.neighbours

    def vjp(by_x: Floats, by_y: Floats, by_weights: Complexes) -> Floats:
        return derivatives.driven_vjp(by_x, by_y, by_weights * factors.conj())

    def built_neighbours() -> tuple[Batch, Floats]:
        assert neighbours is not None
        batch, steps = neighbours()
        return _times(batch, factors), steps

    built = Patterns(_built_setup(derivatives.setup), _times(derivatives.patterns.driven, factors))
    return Derivatives(built, vjp, built_neighbours if neighbours else None)
