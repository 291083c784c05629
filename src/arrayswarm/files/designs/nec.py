"""A design as a NEC-2 input deck: a dipole along y at each position, in free space."""

import warnings

import numpy as np
from scipy.spatial import KDTree

from arrayswarm.antenna.array import Array
from arrayswarm.checks import InputError
from arrayswarm.files.units import HERTZ, SPEED_OF_LIGHT, Scale

ONE_METRE_WAVELENGTH = SPEED_OF_LIGHT  # the frequency of a design that has none

# In wavelengths. NEC joins wires whose ends meet, so rows half a wave apart take shorter dipoles.
_HALF_WAVE, _RESONANT = 0.5, 0.47
_RADIUS = 0.001
_CLEARANCE = 0.005
_SEGMENTS = 11  # odd, so that one lies at the centre
_FEED = _SEGMENTS // 2 + 1
_GENERATOR_OHMS = 50
_LEAST_VOLTS = 1e-12  # NEC takes a source of 0 V for one of 1 V

_CUT = "RP 0 1801 1 1000 -90 0 0.1 0"
_HEMISPHERE = "RP 0 91 361 1000 0 0 1 1"


def dipole_deck(design: Array, frequency: float | None) -> str:
    """Cards in free format, each within NEC's 80 columns. Lengths are in metres."""
    frequency = frequency or ONE_METRE_WAVELENGTH
    metres, length = Scale("m", frequency).per_wavelength, _dipole_length(design)
    half, radius = length / 2 * metres, _RADIUS * metres
    wires, loads, sources = [], [], []
    voltages = design.weights / np.abs(design.weights).max()
    elements = zip(design.x * metres, design.y * metres, voltages, strict=True)
    for tag, (x, y, volts) in enumerate(elements, start=1):
        ends = f"{x:.7g} {y - half:.7g} 0 {x:.7g} {y + half:.7g} 0"
        wires.append(f"GW {tag} {_SEGMENTS} {ends} {radius:.3g}")
        loads.append(f"LD 4 {tag} {_FEED} {_FEED} {_GENERATOR_OHMS} 0")
        if abs(volts) > _LEAST_VOLTS:
            sources.append(f"EX 0 {tag} {_FEED} 0 {volts.real:.9g} {volts.imag:.9g}")
    cards = [
        f"CM arrayswarm: {len(wires)} dipoles along y, each {length} wavelengths long",
        f"CM The sources are voltages behind {_GENERATOR_OHMS} ohms",
        "CE",
        *wires,
        "GE 0",
        *loads,
        f"FR 0 1 0 0 {frequency / HERTZ['mhz']:.10g} 0",
        *sources,
        _HEMISPHERE if design.planar else _CUT,
        "EN",
    ]
    return "\n".join(cards) + "\n"


def _dipole_length(design: Array) -> float:
    if not _touching(design, _HALF_WAVE):
        return _HALF_WAVE
    if pair := _touching(design, _RESONANT):
        raise InputError(
            f"the dipoles of elements {pair[0]} and {pair[1]} would touch; they lie along y, and "
            f"are at least {_RESONANT} wavelengths long"
        )
    warnings.warn(
        f"half-wave dipoles would touch end to end, so they are {_RESONANT} wavelengths long",
        stacklevel=3,
    )
    return _RESONANT


def _touching(design: Array, length: float) -> list[int]:
    """The numbers of two elements whose dipoles leave no clearance, if there are any."""
    scaled = np.column_stack([design.x / _CLEARANCE, design.y / (length + _CLEARANCE)])
    distances, nearest = KDTree(scaled).query(scaled, k=2, p=np.inf)
    closest = distances[:, 1].argmin()
    return sorted(nearest[closest] + 1) if distances[closest, 1] < 1 else []
