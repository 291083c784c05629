"""Over a band, coupled dipoles have another length at each frequency."""

import numpy as np
import pytest
from scipy.integrate import quad

from arrayswarm import Design


@pytest.mark.parametrize("share", [0.5, 0.9, 1.2, 1.499])
def test_one_dipole_has_the_directivity_of_its_length(share):
    def power(v):
        return (np.cos(np.pi * share / 2 * v) - np.cos(np.pi * share / 2)) ** 2 / (1 - v**2)

    expected = 10 * np.log10(power(0) / quad(power, 0, 1)[0])
    metrics = Design([0], scan=0).measure(coupling="dipoles", band=(share, share + 1e-6))
    assert metrics.directivity_dbi == pytest.approx(expected, abs=1e-4)
