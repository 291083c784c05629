"""Amplitude tapers, by name or as given."""

import warnings
from collections.abc import Sequence

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, choice, integer, number, positive

Taper = str | Sequence[float] | Sequence[str | float]


def amplitudes(taper: Taper, count: int) -> Floats:
    """Return one amplitude for each element.

    A taper is "uniform", ("gaussian", edge in dB), ("chebyshev", sidelobes in dB) or
    ("taylor", sidelobes in dB, nbar), whose numbers may be left out; or it is the amplitudes
    themselves, of all elements or of one half from the centre out.
    """
    if not isinstance(taper, str | list | tuple | np.ndarray) or len(taper) == 0:
        raise InputError(f"taper must be a name or a list of amplitudes, not {taper!r}")
    parts = [taper] if isinstance(taper, str) else list(taper)
    if isinstance(parts[0], str):
        return _named(count, *parts)
    given = np.array([number("each amplitude of a taper", part, 0) for part in parts])
    positive("a taper's largest amplitude", given.max())
    if len(given) == count:
        return given
    if len(given) != (count + 1) // 2:
        raise InputError(
            f"the taper has {len(given)} amplitudes; give {count}, or {(count + 1) // 2} from the "
            "centre out"
        )
    return np.r_[given[count % 2 :][::-1], given]


def _named(count: int, name: object, *numbers: object) -> Floats:
    defaults = {"uniform": (), "gaussian": (-14,), "chebyshev": (-30,), "taylor": (-30, 4)}
    name = choice("taper", name, defaults)
    if len(numbers) > len(defaults[name]):
        raise InputError(f"the {name} taper takes {len(defaults[name])} numbers, not {numbers}")
    if name == "uniform":
        return np.ones(count)
    numbers += defaults[name][len(numbers) :]
    level = abs(number(f"the {name} taper's level in dB", numbers[0], -150, 150))
    if name == "gaussian":
        return 10 ** (-level / 20 * np.linspace(-1, 1, count) ** 2)

    from scipy.signal import windows

    if name == "taylor":
        window = windows.taylor(count, integer("nbar", numbers[1], 1, 100), level)
        return window / window.max()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # its advice is about spectral analysis
        return windows.chebwin(count, level)
