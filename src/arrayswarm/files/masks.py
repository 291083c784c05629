"""Masks from tables: a row for each region, or a row for each corner of the limits."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.azimuth import AzimuthMask
from arrayswarm.antenna.mask import Mask
from arrayswarm.checks import InputError, choice, number
from arrayswarm.files.tables.table import read_table
from arrayswarm.files.text import AnyPath, naming
from arrayswarm.files.units import DEGREES, factor

MAX_MASK_ROWS = 2_000
ORIGINS = ("broadside", "axis")

_NAMES = {
    "theta": ("theta", "θ", "angle", "azimuth"),
    "start": ("start", "from", "thetastart", "thetamin"),
    "stop": ("stop", "to", "end", "thetastop", "thetamax"),
    "upper": ("upper", "max", "upperlimit"),
    "lower": ("lower", "min", "lowerlimit"),
    "cosecant": ("cosecant",),
    "phi": ("phi", "φ", "ϕ"),
}
_LIMITS = ("upper", "lower")


def read_mask(path: AnyPath, *, angles_from: str = "broadside", phi: Any = None) -> Mask:
    """Read a mask from a table.

    Args:
        path: The table.
        angles_from: "broadside"; "axis", where 90 degrees is broadside; or "azimuth", for a
            circular array.
        phi: As in a `Region`, for the rows that have none of their own.

    Returns:
        A value for the keyword `mask`.
    """
    choice("angles_from", angles_from, [*ORIGINS, "azimuth"])
    with naming(path):
        columns = _read_columns(path)
        regions = _between_corners(columns) if "theta" in columns else _row_by_row(columns)
        regions = [one if one.get("phi") is not None else one | {"phi": phi} for one in regions]
        return mask_from(regions, angles_from)


def mask_from(regions: Iterable[Mapping[str, Any]], angles_from: str) -> Mask:
    if angles_from == "azimuth":
        return AzimuthMask(regions)
    return Mask(map(region_from_axis, regions) if angles_from == "axis" else regions)


def from_axis(name: str, angle: Any) -> float:
    """An angle from the array's axis as one from broadside."""
    return 90 - number(f"{name}, an angle from the axis,", angle, 0, 180)


def region_from_axis(region: Mapping[str, Any]) -> dict[str, Any]:
    """A region's keywords with its angles from broadside, which swaps its ends."""
    opposite = {"start": "stop", "stop": "start", "cosecant": "cosecant"}
    turned: dict[str, Any] = {}
    for key, value in region.items():
        if key in opposite:
            turned[opposite[key]] = from_axis(key, value)
        else:
            turned[key] = value[::-1] if isinstance(value, list) else value
    return turned


def _read_columns(path: AnyPath) -> dict[str, Floats]:
    """The columns in degrees and dB, with NaN in empty cells."""
    table = read_table(path, [*_NAMES["theta"], *_NAMES["start"]], MAX_MASK_ROWS)
    found = table.select(_NAMES)
    if found.keys() - {*_LIMITS, "phi"} not in (
        {"theta"},
        {"start", "stop"},
        {"start", "stop", "cosecant"},
    ):
        raise InputError("a mask's angles are the column theta, or the columns start and stop")
    if not found.keys() & _LIMITS:
        raise InputError("a mask needs a column named upper or lower")
    columns = dict(zip(found, table.numbers(list(found.values()), blanks=True), strict=True))
    for role, column in found.items():
        units = {"": 1.0, "db": 1.0} if role in _LIMITS else DEGREES
        columns[role] *= factor(str(column), column.unit, units)
        if role in ("theta", "start", "stop") and np.isnan(columns[role]).any():
            raise InputError(f"{column} is empty in row {np.isnan(columns[role]).argmax() + 1}")
    if "lower" in columns:
        columns["lower"][np.isinf(columns["lower"])] = np.nan
    return columns


def _row_by_row(columns: Mapping[str, Floats]) -> list[dict[str, Any]]:
    return [
        {
            name: float(value)
            for name, value in zip(columns, row, strict=True)
            if not np.isnan(value)
        }
        for row in zip(*columns.values(), strict=True)
    ]


def _between_corners(columns: Mapping[str, Floats]) -> Iterator[dict[str, Any]]:
    """Straight lines from each row to the next. An angle given twice is a step."""
    cuts: dict[float | None, list[dict[str, Any]]] = {}
    for row in _row_by_row(columns):
        cuts.setdefault(row.get("phi"), []).append(row)
    for phi, rows in cuts.items():
        rows = rows[::-1] if rows[0]["theta"] > rows[-1]["theta"] else rows
        if (np.diff([row["theta"] for row in rows]) < 0).any():
            raise InputError("the rows must be in order of theta, as the limits run between them")
        for side in _LIMITS:
            for start, stop in _segments(rows, side):
                ends = {"start": start["theta"], "stop": stop["theta"]}
                yield {**ends, side: [start[side], stop[side]], "phi": phi}


def _segments(rows: list[dict[str, Any]], side: str) -> Iterator[tuple[Any, Any]]:
    """Neighbouring rows that both give this limit; a row that stands alone, with itself."""
    joined = False
    for row, following in zip(rows, [*rows[1:], {}], strict=True):
        alone, joined = (
            not joined,
            side in row and side in following and row["theta"] < following["theta"],
        )
        if joined or (alone and side in row):
            yield row, following if joined else row
