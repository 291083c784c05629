"""What coupled elements send back to their generators: the active reflection, and the gain left.

The waves are Kurokawa's power waves, so a port that is matched to its generator reflects nothing.
"""

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.checks import InputError, positive
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import DB, TINY, Derivatives, Terms
from arrayswarm.problems.quantities.directivity import DIRECTIVITY, Directivity
from arrayswarm.problems.quantities.patterns import HUGE, Patterns, Setup, level_db, once


@once
def _reflected(patterns: Patterns) -> Complexes:
    """Return the wave that comes back from each port; its weight is the wave that goes in."""
    assert patterns.model.coupling is not None
    return patterns.driven.weights - patterns.model.coupling.acceptance * patterns.batch.weights


def _reflected_sizes(derivatives: Derivatives) -> Terms:
    assert derivatives.model.coupling is not None
    (waves,) = _reflected(derivatives.patterns)
    by_waves = np.diag(np.exp(1j * np.angle(waves)))
    by_currents = -np.conj(derivatives.model.coupling.acceptance) * by_waves
    fixed = np.zeros(by_waves.shape)
    by_both = derivatives.driven_vjp(fixed, fixed, by_waves)
    return Terms(np.abs(waves), by_both + derivatives.vjp(fixed, fixed, by_currents))


class _OfPorts(Quantity):
    """A quantity that needs a coupling matrix."""

    def is_measured(self, patterns: Patterns) -> bool:
        return patterns.model.coupling is not None

    def prepare(self, setup: Setup) -> Setup:
        if setup.model.coupling is None:
            raise InputError(f'{self.name} needs the keyword coupling: "dipoles", or an S matrix')
        return super().prepare(setup)


class ActiveReflection(_OfPorts):
    """The largest size of the reflection coefficient, at any port that is driven."""

    needs_look = False
    never_negative = True
    front_range = (0, 1)

    def values(self, patterns: Patterns) -> Floats:
        sent = np.abs(patterns.driven.weights)
        ratios = np.abs(_reflected(patterns)) / np.where(sent > 0, sent, np.inf)
        return np.minimum(ratios.max(axis=1), HUGE)

    def terms(self, derivatives: Derivatives) -> Terms:
        sent = derivatives.amplitudes()
        (driven,) = np.nonzero(sent.values)
        return _reflected_sizes(derivatives).take(driven).over(sent.take(driven))

    def check_bound(self, bound: float) -> None:
        positive(f"the limit on {self.name}, a ratio such as 0.33 and not in dB,", bound)


class RealizedGain(_OfPorts, Directivity):
    """The directivity, less the share of the generators' available power that is reflected."""

    aliases = ("realized_gain",)

    def values(self, patterns: Patterns) -> Floats:
        sent, back = (
            (np.abs(waves) ** 2).sum(axis=1)
            for waves in (patterns.driven.weights, _reflected(patterns))
        )
        return patterns.values(DIRECTIVITY) + level_db(sent - back, sent)

    def terms(self, derivatives: Derivatives) -> Terms:
        sent = _root_sum_square(derivatives.amplitudes())
        share, by_share, _ = _root_sum_square(_reflected_sizes(derivatives)).over(sent)
        by_loss = DB * share / (1 - share**2 + TINY) * by_share
        jacobian = DIRECTIVITY.terms(derivatives).jacobian + by_loss
        return Terms(-derivatives.patterns.values(self), jacobian)


def _root_sum_square(sizes: Terms) -> Terms:
    root = np.linalg.norm(sizes.values, axis=0, keepdims=True)
    return Terms(root, sizes.values[None] @ sizes.jacobian / (root + TINY))


ACTIVE_REFLECTION = ActiveReflection(
    "active_reflection", label="Active reflection", resolution=1e-3
)
REALIZED_GAIN = RealizedGain("realized_gain_dbi", label="Realized gain", unit="dBi", maximize=True)
QUANTITIES = [ACTIVE_REFLECTION, REALIZED_GAIN]
