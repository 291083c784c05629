"""Embedded patterns from files: a list of far fields, or the index in which HFSS lists them."""

import warnings
from pathlib import Path
from typing import Any

from arrayswarm.antenna.built.embedded import as_embedded
from arrayswarm.antenna.element import Element, stated_frequency
from arrayswarm.checks import InputError
from arrayswarm.files.designs import hfss
from arrayswarm.files.elements import find_element
from arrayswarm.files.formats import Format, recognise
from arrayswarm.files.tables.table import read_table_text
from arrayswarm.files.text import naming
from arrayswarm.files.units import SAME_FREQUENCY, Scale, frequency_text


def find_elements(names: Any, folder: Path, scale: Scale) -> Any:
    """The keyword `element` from one name or file, or from a list with a file for each element."""
    if isinstance(names, list):
        return [read_pattern(name, folder, scale.frequency) for name in names]
    path = folder / names
    if path.suffix.lower() == ".txt" and path.is_file():
        with naming(path):
            text = read_table_text(path)
            if recognise(text) is Format.HFSS_INDEX:
                return _indexed(text, path.parent, scale)
    return find_element(names, folder, scale.frequency)


def read_pattern(name: Any, folder: Path, frequency: float | None) -> Element:
    """One embedded pattern. It may peak anywhere, but it must be at the frequency."""
    if not isinstance(name, str):
        raise InputError(f"expected the name of a far-field file, not {name!r}")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(the element peaks|it holds the pattern at)")
        element = find_element(name, folder, frequency)
    stated = stated_frequency(element)
    if stated and frequency and abs(stated - frequency) > SAME_FREQUENCY * frequency:
        raise InputError(
            f"{name} holds the pattern at {frequency_text(stated)}, not at "
            f"{frequency_text(frequency)}"
        )
    return element


def _indexed(text: str, folder: Path, scale: Scale) -> Element:
    """The index gives each pattern's position, so its rows may be in any order."""
    places = hfss.read_listing(text).values
    rows = [row for row in map(str.split, text.splitlines()) if row][1:]
    if any(len(row) < 5 for row in rows):
        raise InputError("each row must hold a port, a file and x, y, z")
    names = [row[-4].removesuffix(".ffd") + ".ffd" for row in rows]
    elements = [read_pattern(name, folder, scale.frequency) for name in names]
    frequency = scale.frequency or stated_frequency(elements[0])
    wavelength = Scale("m", frequency, scale.wave_speed).per_wavelength
    return as_embedded(elements, places["x"] / wavelength, places["y"] / wavelength)
