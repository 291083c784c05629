"""Sidelobes that lie near the rounding of a superdirective array's large weights."""

import numpy as np
import pytest
from numpy.polynomial import chebyshev

from arrayswarm import Design
from arrayswarm.jit import sparing

SPACING, ORDER, LEVEL = 0.05, 4, -60.0


def riblet():
    """Nine close elements whose pattern is a Chebyshev polynomial of cos(psi), at `LEVEL`."""
    top = np.cosh(np.arccosh(10 ** (-LEVEL / 20)) / ORDER)
    edge = np.cos(2 * np.pi * SPACING)
    psi = 2 * np.pi * np.arange(2 * ORDER + 1) / (2 * ORDER + 1)
    mapped = -1 + (top + 1) * (np.cos(psi) - edge) / (1 - edge)
    weights = np.fft.fftshift(np.fft.fft(chebyshev.chebval(mapped, [0] * ORDER + [1])).real)
    return SPACING * np.arange(-ORDER, ORDER + 1), weights / np.abs(weights).max()


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("cap", [None, 150])
def test_a_hidden_sidelobe_is_given_the_highest_level_that_it_can_have(cap, compiled, monkeypatch):
    monkeypatch.setattr(sparing, "_spent", np.inf if compiled else 0.0)
    x, weights = riblet()
    floor = -170 - 20 * np.log10(abs(weights.sum()) / np.abs(weights).sum())
    assert LEVEL < floor < 0
    design = Design(x, weights=weights, scan=0, main_lobe=cap)
    assert design.measure().psll_db == pytest.approx(floor, abs=1e-3)
