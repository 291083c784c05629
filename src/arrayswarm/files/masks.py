"""Masks from tables: a row for each region, or a row for each corner of the limits."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from arrayswarm.antenna.azimuth import AzimuthMask
from arrayswarm.antenna.mask import Mask
from arrayswarm.checks import InputError, choice, flag, number
from arrayswarm.files.mask_levels import RELATIVE, references
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.tables.table import Table, read_table
from arrayswarm.files.text import AnyPath, naming
from arrayswarm.files.units import DEGREES, factor

MAX_MASK_ROWS = 2_000
ORIGINS = ("broadside", "axis")

_NAMES = {
    "theta": ("theta", "θ", "angle", "azimuth"),
    "start": ("start", "from", "thetastart", "thetamin"),
    "stop": ("stop", "to", "end", "thetastop", "thetamax"),
    "upper": ("upper", "max", "upperlimit", "upperstart", "copol", "copolar", "envelope"),
    "lower": ("lower", "min", "lowerlimit", "lowerstart"),
    "upper_stop": ("upperstop", "upperend"),
    "lower_stop": ("lowerstop", "lowerend"),
    "cosecant": ("cosecant",),
    "phi": ("phi", "φ", "ϕ"),
    "unit": ("unit", "units"),
    "log": ("log",),
}
_SIDES = ("upper", "lower")
_LIMITS = (*_SIDES, "upper_stop", "lower_stop")
_ANGLES = ("theta", "start", "stop", "cosecant", "phi")
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1", "1.0", "log"), True)
_TRUTHS |= dict.fromkeys(("false", "no", "n", "0", "0.0", "linear", "lin"), False)

Row = dict[str, Any]  # by role, what a row gives; a limit is a value and its unit


def read_mask(
    path: AnyPath,
    *,
    angles_from: str = "broadside",
    phi: Any = None,
    unit: str | None = None,
    log: bool | None = None,
) -> Mask:
    """Read a mask from a table.

    Args:
        path: The table.
        angles_from: "broadside"; "axis", where 90 degrees is broadside; or "azimuth", for a
            circular array.
        phi: As in a `Region`, for the rows that have none of their own.
        unit: "dB" below the peak, "dBi" or "dBd", for a table that does not say. The default is dB.
        log: Whether limits run straight against log theta, for a table that does not say.

    Returns:
        A value for the keyword `mask`.
    """
    choice("angles_from", angles_from, [*ORIGINS, "azimuth"])
    with naming(path):
        rows = _read_rows(path, unit, None if log is None else flag("log", log))
        regions = list(_between_corners(rows) if "theta" in rows[0] else _row_by_row(rows))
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


def _read_rows(path: AnyPath, unit: str | None, log: bool | None) -> list[Row]:
    """Return the rows without their empty cells, in degrees and in dB or dBi."""
    table = read_table(path, [*_NAMES["theta"], *_NAMES["start"]], MAX_MASK_ROWS)
    found = table.select(_NAMES)
    _require_one_form(found)
    angles = {role: table.with_cell_unit(found[role]) for role in _ANGLES if role in found}
    limits = {role: found[role] for role in _LIMITS if role in found}
    measured_from = references(table, limits, found.get("unit"), unit)
    columns = angles | {role: replace(column, unit="db") for role, column in limits.items()}
    numbers = table.numbers(list(columns.values()), blanks=True)
    values = dict(zip(columns, numbers, strict=True))
    for role, column in angles.items():
        values[role] *= factor(str(column), column.unit, DEGREES)
        if role in ("theta", "start", "stop") and np.isnan(values[role]).any():
            raise InputError(f"{column} is empty in row {np.isnan(values[role]).argmax() + 1}")
    logs = _logs(table, found["log"], log) if "log" in found else [bool(log)] * len(numbers[0])

    rows: list[Row] = [{"log": one} for one in logs]
    for role, cells in values.items():
        no_limit = np.inf if role.startswith("upper") else -np.inf
        for index in np.flatnonzero(~np.isnan(cells)):
            if role in angles:
                rows[index][role] = float(cells[index])
            elif cells[index] != no_limit:
                reference = measured_from[role][index]
                rows[index][role] = float(cells[index]) + reference.offset, reference.unit
    return rows


def _require_one_form(found: Mapping[str, Column]) -> None:
    angles = found.keys() & {"theta", "start", "stop", "cosecant"}
    if angles not in ({"theta"}, {"start", "stop"}, {"start", "stop", "cosecant"}):
        raise InputError("a mask's angles are the column theta, or the columns start and stop")
    if not found.keys() & _SIDES:
        raise InputError("a mask needs a column named upper or lower")
    for side in _SIDES:
        if f"{side}_stop" in found and not found.keys() >= {side, "stop"}:
            raise InputError(f"{found[f'{side}_stop']} needs the columns start, stop and {side}")


def _logs(table: Table, column: Column, given: bool | None) -> list[bool]:
    """Return for each row whether its limits run against log theta."""
    logs = []
    for line, cell in table.texts(column).items():
        log = _TRUTHS.get(cell.lower()) if cell.strip("-") else bool(given)
        if log is None:
            raise InputError(f"line {line}: expected true or false in {column}, found {cell!r}")
        if given not in (None, log):
            raise InputError(f"line {line} has {cell!r} in {column}, but the keyword is {given}")
        logs.append(log)
    return logs


def _row_by_row(rows: list[Row]) -> Iterator[dict[str, Any]]:
    """Yield a region for each row, or two if its limits have different units."""
    for count, row in enumerate(rows, start=1):
        place = {role: row[role] for role in _ANGLES if role in row}
        by_unit: dict[str, dict[str, Any]] = {}
        for side in _SIDES:
            first, last = row.get(side), row.get(f"{side}_stop")
            if last and not (first and first[1] == last[1]):
                raise InputError(f"row {count} needs {side} too, in the unit of {side}_stop")
            if first:
                by_unit.setdefault(first[1], {})[side] = [first[0], last[0]] if last else first[0]
        for unit, limits in (by_unit or {RELATIVE.unit: {}}).items():
            yield _region(place, limits, unit, row["log"])


def _between_corners(corners: list[Row]) -> Iterator[dict[str, Any]]:
    """Lines from each row to the next. An angle given twice is a step."""
    cuts: dict[float | None, list[Row]] = {}
    for row in corners:
        cuts.setdefault(row.get("phi"), []).append(row)
    for phi, rows in cuts.items():
        rows = rows[::-1] if rows[0]["theta"] > rows[-1]["theta"] else rows
        if (np.diff([row["theta"] for row in rows]) < 0).any():
            raise InputError("the rows must be in order of theta, as the limits run between them")
        for side in _SIDES:
            for start, stop in _segments(rows, side):
                place = {"start": start["theta"], "stop": stop["theta"], "phi": phi}
                (first, unit), (last, last_unit) = start[side], stop[side]
                if unit != last_unit or (start["log"] != stop["log"] and first != last):
                    raise InputError(
                        f"the rows at {start['theta']:g} and {stop['theta']:g} degrees differ in "
                        "unit or in log, so no line joins them; give an angle twice to change these"
                    )
                yield _region(place, {side: [first, last]}, unit, start["log"])


def _region(place: Row, limits: Row, unit: str, log: bool) -> dict[str, Any]:
    """Return a region's keywords. A flat limit needs no logarithm, and so may reach theta 0."""
    is_sloped = any(np.ptp(limit) for limit in limits.values())
    return place | limits | {"unit": unit, "log": log and is_sloped}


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
