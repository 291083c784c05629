"""Units of length, angle and frequency, and their conversion to wavelengths, degrees and hertz."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from arrayswarm.checks import InputError, choice, positive

SPEED_OF_LIGHT = 299_792_458.0

METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "in": 0.0254, "mil": 2.54e-5}
DEGREES = {"": 1.0, "deg": 1.0, "rad": 180 / math.pi}
HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
VOLTS = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "kv": 1e3, "v/m": 1.0, "mv/m": 1e-3}
LENGTH_UNITS = ("wavelengths", *METRES)
UNITS = {*LENGTH_UNITS, *DEGREES, *HERTZ, *VOLTS, "db", "linear"}
NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?+)([^\d,.].*|)")

_SPELLINGS = {
    "wavelengths": r"wavelengths?|lambda_?0?|wl|λ0?",
    "m": r"met(er|re)s?",
    "cm": r"centimet(er|re)s?",
    "mm": r"millimet(er|re)s?",
    "um": r"μm",
    "in": r"inch(es)?",
    "deg": r"deg(rees?|s)?|°|º",
    "rad": r"rad(ians?|s)?",
    "db": r"db(ic?|d|r|c|m|w|v|v/m)?",
    "linear": r"lin|norm(ali[sz]ed)?|rel(ative)?|au|-|1",
}
_LEAST_BARE_FREQUENCY = 1e5  # anything lower was probably meant in MHz or GHz


def unit_name(text: str) -> str:
    """One name for a unit however it is spelt: "deg" for "Degrees", "deg." and "°"."""
    text = re.sub(r"[\s.]", "", text).casefold()
    return next((name for name, forms in _SPELLINGS.items() if re.fullmatch(forms, text)), text)


def factor(what: str, unit: str, factors: Mapping[str, float]) -> float:
    if unit not in factors:
        known = ", ".join(filter(None, factors))
        found = f"the unknown unit {unit!r}" if unit else "no unit"
        raise InputError(f"{what} has {found}; expected one of {known}")
    return factors[unit]


def split_unit(what: str, text: str) -> tuple[float, str]:
    """The number and the unit of a text such as "15 mm"."""
    parts = NUMBER_AND_UNIT.fullmatch(text.strip())
    if not parts:
        raise InputError(f"{what} must be a number with a decimal point and a unit, not {text!r}")
    return float(parts[1]), unit_name(parts[2])


def hertz(frequency: Any) -> float:
    """A frequency given in hertz, or as a text such as "9.4 GHz"."""
    value, unit = frequency, ""
    if isinstance(frequency, str):
        value, unit = split_unit("frequency", frequency)
    value = positive("frequency", value)
    if not unit and value < _LEAST_BARE_FREQUENCY:
        raise InputError(f'frequency {value:g} needs its unit, as in "{value:g} GHz"')
    return positive("frequency", value * factor("frequency", unit or "hz", HERTZ))


@dataclass(frozen=True)
class Scale:
    """The unit of length that someone works in, and the frequency that ties it to wavelengths."""

    unit: str = "wavelengths"
    frequency: float | None = None

    def __post_init__(self) -> None:
        choice("unit of length", self.unit, LENGTH_UNITS)
        if self.unit != "wavelengths" and self.frequency is None:
            raise InputError(f'lengths in {self.unit} need a frequency, such as "10 GHz"')

    @property
    def per_wavelength(self) -> float:
        if self.unit == "wavelengths" or self.frequency is None:
            return 1.0
        return SPEED_OF_LIGHT / self.frequency / METRES[self.unit]


WAVELENGTHS = Scale()
