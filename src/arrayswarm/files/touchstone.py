"""An array's S parameters from a Touchstone file, which scikit-rf reads."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from arrayswarm.antenna.built.coupling import REFERENCE_OHMS, SMatrix
from arrayswarm.checks import InputError
from arrayswarm.files.text import MEGABYTE, AnyPath, naming, read_text
from arrayswarm.files.units import SAME_FREQUENCY, frequency_text, hertz

_ENDING = re.compile(r"\.(s\d+p|ts)", re.IGNORECASE)


def read_coupling(path: AnyPath, *, frequency: float | str | None = None) -> SMatrix:
    """Read the coupling of an array from a Touchstone file.

    Args:
        path: The file. Port n feeds element n.
        frequency: In hertz, or as text such as "10 GHz". A file of several frequencies needs it.

    Returns:
        A value for the keyword `coupling`.
    """
    wanted = None if frequency is None else hertz(frequency)
    with naming(path):
        if not _ENDING.fullmatch(Path(path).suffix):
            raise InputError("a Touchstone file's name must end in .sNp, for N ports, or in .ts")
        held, s = _parameters(read_text(path, 200 * MEGABYTE), Path(path).name)
        span = " to ".join(map(frequency_text, dict.fromkeys(held[[0, -1]])))
        if wanted is None and len(held) > 1:
            raise InputError(
                f"it holds several frequencies ({span}); give the design's frequency, in Python "
                "as read_coupling(path, frequency=...)"
            )
        shares = np.ones(1) if wanted is None else held / wanted
        if not shares[0] - SAME_FREQUENCY <= 1 <= shares[-1] + SAME_FREQUENCY:
            raise InputError(f"it holds {span}, not {frequency_text(wanted or 0)}")
        return SMatrix(s=s, shares=shares)


def find_coupling(name: str, folder: Path, frequency: float | None) -> SMatrix | str:
    """The file of that name in `folder`; a word such as "dipoles" stays as it is."""
    return read_coupling(folder / name, frequency=frequency) if Path(name).suffix else name


def _parameters(text: str, name: str) -> tuple[Any, Any]:
    """The frequencies in hertz, and the S matrix at each, referred to 50 ohms."""
    try:
        import skrf
    except ImportError:
        raise InputError(
            'reading a Touchstone file needs scikit-rf: pip install "arrayswarm[touchstone]"'
        ) from None
    file = io.StringIO("\n".join(text.splitlines()) + "\n")
    file.name = name
    network = skrf.Network()
    try:
        with warnings.catch_warnings(action="ignore"):
            network.read_touchstone(file)  # given a path, Network would first try to unpickle it
            network.renormalize(REFERENCE_OHMS)
    except Exception as error:  # scikit-rf has no error class of its own
        raise InputError(
            f"it is no whole Touchstone file with the ports that its name states ({error})"
        ) from None
    if not len(network.f) or not np.all(np.diff(network.f) > 0):
        raise InputError("it must hold one or more frequencies, in ascending order")
    return network.f, network.s
