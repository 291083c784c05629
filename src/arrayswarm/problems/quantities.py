"""What a problem can minimise or limit."""

import math
from typing import NamedTuple

from arrayswarm.checks import choice


class Quantity(NamedTuple):
    label: str
    unit: str
    sign: int = 1  # hosts minimise sign * value
    level: bool = False  # it is 20 log10 of a ratio
    weight: float | None = 10.0  # the default penalty for one unit over a limit; None: 1 per 1 %
    useful: tuple[float, float] = (-math.inf, math.inf)  # a front is swept within this range


QUANTITIES = {
    "psll_db": Quantity("Peak sidelobe level", "dB", level=True, useful=(-60, -10)),
    "fnbw_deg": Quantity("First-null width", "deg", weight=None),
    "hpbw_deg": Quantity("Half-power width", "deg", weight=None),
    "null_db": Quantity("Null level", "dB", level=True, weight=1.0, useful=(-100, 0)),
    "mask_error": Quantity("Mask error", "dB²", weight=1.0),
    "mask_area": Quantity("Area outside the mask", "dB deg", weight=1.0),
    "mask_worst_db": Quantity("Worst mask violation", "dB"),
    "directivity_dbi": Quantity("Directivity", "dBi", sign=-1, weight=30.0),
    "aperture": Quantity("Aperture", "wavelengths", weight=None),
    "dynamic_range_db": Quantity("Amplitude dynamic range", "dB", level=True, useful=(0, 40)),
    "fit1": Quantity("Null fitness 1", ""),
    "fit2": Quantity("Null fitness 2", ""),
    "fit3": Quantity("Null fitness 3", ""),
    "overlap": Quantity("Shortfall of element distances", "wavelengths", weight=100.0),
}
FITS = ("fit1", "fit2", "fit3")
MASKED = ("mask_error", "mask_area", "mask_worst_db")
DIRECTIONLESS = (*MASKED, "aperture", "dynamic_range_db", "overlap")  # need no look direction

_ALIASES = {
    "psll": "psll_db",
    "sidelobe_level": "psll_db",
    "fnbw": "fnbw_deg",
    "beamwidth": "fnbw_deg",
    "hpbw": "hpbw_deg",
    "nulls": "null_db",
    "null_depth": "null_db",
    "mask": "mask_error",
    "directivity": "directivity_dbi",
    "dynamic_range": "dynamic_range_db",
}


def quantity_name(what: str, name: object) -> str:
    name = choice(what, name, [*QUANTITIES, *_ALIASES])
    return _ALIASES.get(name, name)
