"""Element patterns from files: the reader that the content calls for, and one frequency chosen."""

import warnings
from pathlib import Path

import numpy as np

from arrayswarm.antenna.element import Element, as_element, stated_frequency
from arrayswarm.checks import InputError
from arrayswarm.files.formats import Format, recognise
from arrayswarm.files.patterns import ffd, ffe, ffs, nec, table
from arrayswarm.files.patterns.grids import element_of
from arrayswarm.files.patterns.samples import Samples
from arrayswarm.files.tables.table import NoHeaderError, read_table_text
from arrayswarm.files.text import AnyPath, naming
from arrayswarm.files.units import SAME_FREQUENCY, frequency_text, hertz

_READERS = {
    Format.FFD: ffd.read_samples,
    Format.FFE: ffe.read_samples,
    Format.FFS: ffs.read_samples,
    Format.NEC: nec.read_samples,
}
_MOST_LISTED = 12


def read_element(path: AnyPath, *, frequency: float | str | None = None) -> Element:
    """Read an element's pattern from a file.

    Args:
        path: A table, or a far-field file of HFSS, CST, FEKO or NEC-2.
        frequency: In hertz, or as text such as "10 GHz". A file of several frequencies needs it.

    Returns:
        A value for the keyword `element`.
    """
    element = _read(path, None if frequency is None else hertz(frequency))
    if frequency is not None and stated_frequency(element) is None:
        warnings.warn(f"{path}: it states no frequency, so the one given is not used", stacklevel=2)
    return element


def find_element(name: str, folder: Path, frequency: float | None) -> Element:
    """A built-in element such as "cos^1.5", or else the file of that name in `folder`."""
    try:
        return as_element(name)
    except InputError:
        if Path(name).suffix[1:2].isalpha() or (folder / name).is_file():
            return _read(folder / name, frequency)
        raise


def _read(path: AnyPath, frequency: float | None) -> Element:
    with naming(path), np.errstate(all="ignore"):  # what overflows is refused as not finite
        return element_of(path, _at_frequency(path, _samples(path), frequency))


def _samples(path: AnyPath) -> Samples:
    text = read_table_text(path)
    kind = recognise(text)
    if kind in _READERS:
        return _READERS[kind](path, text)
    try:
        return table.read_samples(path, text)
    except NoHeaderError as error:  # only now, since a table's title may say anything
        raise (kind.refusal() if kind else error) from None


def _at_frequency(path: AnyPath, samples: Samples, frequency: float | None) -> Samples:
    if samples.frequency is None:
        return samples
    held = np.unique(samples.frequency)
    listed = ", ".join(f"{value / 1e9:g}" for value in held[:_MOST_LISTED])
    if len(held) > _MOST_LISTED:
        listed += f", ... {held[-1] / 1e9:g}"
    if frequency is None:
        if len(held) > 1:
            raise InputError(f"it holds several frequencies ({listed} GHz); choose a frequency")
        return samples
    nearest = held[np.abs(held - frequency).argmin()]
    if abs(nearest - frequency) > SAME_FREQUENCY * frequency:
        problem = f"it holds the pattern at {listed} GHz, not at {frequency_text(frequency)}"
        if len(held) > 1:
            raise InputError(problem)
        warnings.warn(f"{path}: {problem}", stacklevel=4)
    return samples.only(samples.frequency == nearest)
