"""A design from a file: the reader that the content calls for, and its lengths in wavelengths."""

import warnings

import numpy as np

from arrayswarm.antenna.array import Array
from arrayswarm.checks import choice
from arrayswarm.files.designs import acoular, hfss, plain, table
from arrayswarm.files.designs.listing import Listing
from arrayswarm.files.formats import FAR_FIELDS, Format, recognise
from arrayswarm.files.tables.notes import is_length
from arrayswarm.files.tables.table import NoHeaderError, read_table_text
from arrayswarm.files.text import AnyPath, naming
from arrayswarm.files.units import LENGTH_UNITS, METRES, Scale, frequency_text, unit_name

CLOSEST_USUAL = 0.099  # wavelengths between neighbours, on average
_IF_PHYSICAL = "if they are in metres, add --length-unit m (in Python, length_unit='m')"
_IF_SOUND = (
    "check their unit and the frequency, and for sound add the wave speed, as in --wave-speed 343 "
    "(in Python or a problem file, wave_speed=343)"
)


def read_design(
    path: AnyPath,
    *,
    frequency: float | str | None = None,
    length_unit: str | None = None,
    wave_speed: float | str | None = None,
) -> Array:
    """The design in a table, for a caller that has no other use for the frequency."""
    design, written = read_design_file(path, frequency, length_unit, wave_speed)
    if frequency is not None:
        warn_of_unused(path, written)
    return design


def read_design_file(
    path: AnyPath,
    frequency: float | str | None,
    length_unit: str | None,
    wave_speed: float | str | None = None,
) -> tuple[Array, Scale]:
    """A design, with the unit that it was written in and its wave: this one, or the file's."""
    if length_unit is not None:
        length_unit = choice("unit of length", unit_name(str(length_unit)), LENGTH_UNITS)
    with naming(path), np.errstate(all="ignore"):  # what overflows is refused as not finite
        listing = _listing(path, length_unit)
        units = listing.units(path, length_unit)
        unit = next((unit for unit in units.values() if unit in METRES), "wavelengths")
        written = listing.scale(path, unit, frequency, wave_speed)
        x, *y = listing.positions(units, written)
        subarray = listing.values.get("subarray")
        design = Array(x, y[0] if y else None, listing.weights(path), subarray=subarray)
    if wave_speed is not None and written.frequency is None:
        warnings.warn(
            f"{path}: the wave speed is not used, because positions are read as wavelengths; "
            f"{_IF_PHYSICAL} and a frequency",
            stacklevel=3,
        )
    if frequency is None and written.frequency and not any(units.values()):
        warn_of_unused(path, written)
    _warn_if_tiny(path, design, has_unit=any(units.values()))
    return design, written


def warn_of_unused(path: AnyPath, written: Scale) -> None:
    """Warn of a frequency that positions in wavelengths have no use for."""
    if written.frequency and written.unit == "wavelengths":
        warnings.warn(
            f"{path}: the frequency {frequency_text(written.frequency)} is not used, because "
            f"positions are read as wavelengths; {_IF_PHYSICAL}",
            stacklevel=3,
        )


def _listing(path: AnyPath, length_unit: str | None) -> Listing:
    text = read_table_text(path)
    kind = recognise(text)
    if kind is Format.HFSS_INDEX:
        return hfss.read_listing(text)
    if kind is Format.ACOULAR:
        return acoular.read_listing(text)
    if kind in FAR_FIELDS:
        raise kind.refusal()
    try:
        return table.read_listing(path, text)
    except NoHeaderError:
        if kind:
            raise kind.refusal() from None
        listing = plain.read_listing(path, text)
        if listing is None:
            raise
    unit = listing.columns["x"].unit or length_unit or listing.notes.unit(is_length)
    assumed = unit or f"wavelengths; {_IF_PHYSICAL}"
    warnings.warn(
        f"{path}: it has no header, so its numbers are read as {', '.join(listing.columns)} of "
        f"{len(listing.values['x']):,} equal elements, in {assumed}",
        stacklevel=4,
    )
    return listing


def _warn_if_tiny(path: AnyPath, design: Array, has_unit: bool) -> None:
    width = max(np.ptp(design.x), np.ptp(design.y))
    places = len(np.unique(design.x + 1j * design.y))
    gaps = (np.sqrt(places) if design.planar else places) - 1
    if 0 < width < CLOSEST_USUAL * max(gaps, 1):
        advice = _IF_SOUND if has_unit else _IF_PHYSICAL
        warnings.warn(
            f"{path}: its {places:,} positions span only {width:.3g} wavelengths, so their spacing "
            f"is far smaller than a wavelength; {advice}",
            stacklevel=4,
        )
