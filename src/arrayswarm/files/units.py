"""Units, however they are spelt, and their conversion to wavelengths, degrees and hertz."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from arrayswarm.checks import InputError, choice, positive

SPEED_OF_LIGHT = 299_792_458.0

METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "km": 1e3}
METRES |= {"in": 0.0254, "mil": 2.54e-5, "ft": 0.3048}
DEGREES = {"": 1.0, "deg": 1.0, "rad": 180 / math.pi, "mrad": 0.18 / math.pi, "turns": 360.0}
HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
SPEEDS = {"": 1.0, "m/s": 1.0, "km/s": 1e3, "cm/s": 1e-2, "mm/us": 1e3, "ft/s": 0.3048}
RATIOS = {"": 1.0, "linear": 1.0, "%": 0.01}
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
FIELDS, POWERS = (
    {
        prefix + base: scale * size
        for base, size in bases.items()
        for prefix, scale in _PREFIXES.items()
    }
    for bases in (
        {"v": 1.0, "v/m": 1.0, "v/cm": 1e2, "v/mm": 1e3, "a": 1.0, "a/m": 1.0},
        {"w": 1.0, "w/sr": 1.0, "w/m2": 1.0, "w/cm2": 1e4},
    )
)
LENGTH_UNITS = ("wavelengths", *METRES)
_FAMILIES = (METRES, DEGREES, HERTZ, SPEEDS, RATIOS, FIELDS, POWERS)
_UNITS = {"wavelengths", *(unit for family in _FAMILIES for unit in family)}
_LEVEL = re.compile(
    r"db(i[cl]?|[dcr]|fs|spl|norm|re(l(ative)?)?(to)?(peak|max)?|[kmun]?[vaw]?)(/\w+){0,2}"
)
SAME_FREQUENCY = 1e-3  # the share by which two frequencies may differ
NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?+)([^\d,.].*|)")

_SPELLINGS = {
    "wavelengths": r"wavelengths?|lambda_?0?|wl|λ0?",
    "m": r"met(er|re)s?",
    "cm": r"centimet(er|re)s?",
    "mm": r"millimet(er|re)s?",
    "um": r"micromet(er|re)s?|microns?",
    "mil": r"mils",
    "in": r"inch(es)?",
    "ft": r"f(ee|oo)t",
    "km": r"kilomet(er|re)s?",
    "turns": r"turn|cycles?|rev(olution)?s?",
    "%": r"percent|pct",
    "deg": r"deg(rees?|s)?|°|º",
    "rad": r"rad(ians?|s)?",
    "hz": r"hertz",
    "m/s": r"mps|m/sec|ms-1|met(er|re)s?(/|per)s(ec(ond)?)?",
    "v": r"volts?|vrms",
    "v/m": r"volts?/m(eter|etre)?|v_per_meter|vm-1",
    "w": r"watts?",
    "db": r"decibels?",
    "linear": r"lin(earscale)?|norm(ali[sz]ed)?|rel(ative)?|ratio|numeric|natural|times|"
    r"abs(olute)?|[ap]u|arb(itrary)?(u|units?)?|(unit|dimension)less|none|w/w|v/v|-|1",
}
_LEAST_BARE_FREQUENCY = 1e5  # of a radio wave; anything lower was probably meant in MHz or GHz


class Hertz(float):
    """A frequency whose unit is settled, so that 40 kHz is not doubted later as a bare 40000."""


def unit_name(text: str) -> str:
    """One name for a unit however it is spelt: "deg" for "Degrees", "deg." and "°"."""
    text = re.sub(r"[\s.^]", "", text).casefold().replace("μ", "u").replace("²", "2")
    if text.startswith("db"):
        return re.sub(r"[()]", "", text)
    return next((name for name, forms in _SPELLINGS.items() if re.fullmatch(forms, text)), text)


def is_level(unit: str) -> bool:
    """Return whether a unit's name is one of decibels, such as "db", "dbi" or "dbuv/m"."""
    return bool(_LEVEL.fullmatch(unit))


def is_unit(unit: str) -> bool:
    return unit in _UNITS or is_level(unit)


def conversion(unit: str, wanted: str) -> float:
    """Return the factor from one unit to another, or NaN if there is none.

    Plain dB says less than the other levels, and so agrees with each.
    """
    if unit == wanted or (is_level(unit) and is_level(wanted) and "db" in (unit, wanted)):
        return 1.0
    for family in _FAMILIES:
        if unit in family and wanted in family and wanted:
            return family[unit] / family[wanted]
    return math.nan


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


def hertz(frequency: Any, unit: str = "", wave_speed: float | None = None) -> Hertz:
    """A frequency given as a text such as "9.4 GHz", or as a number in `unit` or in hertz."""
    if isinstance(frequency, Hertz):
        return frequency
    value = frequency
    if isinstance(frequency, str):
        value, own = split_unit("frequency", frequency)
        unit = own or unit
    value = positive("frequency", value)
    least = _LEAST_BARE_FREQUENCY * (wave_speed or SPEED_OF_LIGHT) / SPEED_OF_LIGHT
    if not unit and value < least:
        raise InputError(f'frequency {value:g} needs its unit, as in "{value:g} GHz"')
    return Hertz(positive("frequency", value * factor("frequency", unit or "hz", HERTZ)))


def metres_per_second(speed: Any, unit: str = "") -> float:
    """Return a wave speed given as a text such as "343 m/s", or as a number in `unit` or in m/s."""
    if isinstance(speed, str):
        speed, own = split_unit("wave_speed", speed)
        unit = own or unit
    return positive(
        "wave_speed", positive("wave_speed", speed) * factor("wave_speed", unit, SPEEDS)
    )


def share_of(given: Any, frequency: float | None) -> Any:
    """A text such as "9.5 GHz" as a share of the design frequency; a bare number is one already."""
    if not isinstance(given, str):
        return given
    value, unit = split_unit("an end of the band", given)
    if unit and frequency is None:
        raise InputError(f'a band that ends at {given} needs a frequency, such as "10 GHz"')
    return hertz(value, unit) / frequency if unit and frequency else value


def frequency_text(frequency: float) -> str:
    """A frequency in the unit that suits it, as in "9.4 GHz"."""
    fitting = (unit for unit in ("GHz", "MHz", "kHz") if frequency >= HERTZ[unit.lower()])
    unit = next(fitting, "Hz")
    return f"{frequency / HERTZ[unit.lower()]:g} {unit}"


@dataclass(frozen=True)
class Scale:
    """The unit of length that someone works in, and the wave that ties it to wavelengths."""

    unit: str = "wavelengths"
    frequency: float | None = None
    wave_speed: float | None = None  # in m/s; None is the speed of light

    def __post_init__(self) -> None:
        choice("unit of length", self.unit, LENGTH_UNITS)
        if self.unit != "wavelengths" and self.frequency is None:
            raise InputError(f'lengths in {self.unit} need a frequency, such as "10 GHz"')

    @property
    def per_wavelength(self) -> float:
        if self.unit == "wavelengths" or self.frequency is None:
            return 1.0
        return (self.wave_speed or SPEED_OF_LIGHT) / self.frequency / METRES[self.unit]

    @property
    def radio_frequency(self) -> float | None:
        """The frequency at which a radio wave has this wavelength."""
        if self.frequency is None or self.wave_speed is None:
            return self.frequency
        return self.frequency * SPEED_OF_LIGHT / self.wave_speed


WAVELENGTHS = Scale()
