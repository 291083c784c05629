"""Problem files: TOML whose `problem` key names a family and whose other keys are its keywords."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from arrayswarm.antenna.array import Array
from arrayswarm.antenna.mask import Mask
from arrayswarm.checks import InputError, LengthError, choice, keywords, unknown
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.catalog import FAMILIES, Families, get_problem, named
from arrayswarm.files.designs import read_design_file
from arrayswarm.files.designs.reading import CLOSEST_USUAL
from arrayswarm.files.embedded import find_elements
from arrayswarm.files.masks import ORIGINS, from_axis, mask_from, read_mask
from arrayswarm.files.text import AnyPath, naming
from arrayswarm.files.toml import read_toml
from arrayswarm.files.touchstone import find_coupling
from arrayswarm.files.units import (
    WAVELENGTHS,
    Scale,
    frequency_text,
    hertz,
    metres_per_second,
    share_of,
    split_unit,
    unit_name,
)
from arrayswarm.problems.cases import CASES
from arrayswarm.problems.nulls import null_parts
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.catalog import BUILT_IN
from arrayswarm.references import is_reference, resolve

_FILE_KEYS = ("problem", "frequency", "wave_speed", "length_unit", "angles_from")
_LENGTHS = (
    "spacing",
    "aperture",
    "perturbation",
    "pitch",
    "radius",
    "size",
    "positions",
    "circumference",
)
_SHORTEST_PLAUSIBLE = 1e-3  # wavelengths; far below the spacing of a superdirective array
_FARTHEST_USUAL = 10.0  # wavelengths between neighbours
_NO_AXIS = 'angles_from = "axis" is for linear arrays only'


@dataclass(frozen=True)
class ProblemFile:
    """A problem, and the physical units that its file speaks in."""

    problem: ArrayProblem
    scale: Scale = WAVELENGTHS


def load_problem(name_or_path: AnyPath) -> ArrayProblem:
    """Return the problem of a named case or of a TOML file."""
    return read_problem(name_or_path).problem


def load_as(families: Families, name_or_path: AnyPath, overrides: Mapping[str, Any]) -> Any:
    """Return the same as one of a host's classes, with any of its keywords replaced."""
    if isinstance(name_or_path, str) and name_or_path in CASES:
        return named(families, name_or_path, overrides)
    problem = load_problem(name_or_path)
    return families[problem.family](**problem.stated_keywords() | dict(overrides))


def read_problem(name_or_path: AnyPath) -> ProblemFile:
    if isinstance(name_or_path, str) and name_or_path in CASES:
        return ProblemFile(get_problem(name_or_path))
    path = Path(name_or_path)
    if not (path.suffix or path.is_file() or len(path.parts) > 1):
        raise InputError(unknown("case", str(name_or_path), CASES))
    keys = read_toml(path)
    with naming(path):
        return _interpret(keys, path.parent)


def _interpret(keys: dict[str, Any], folder: Path) -> ProblemFile:
    if "problem" not in keys:
        raise InputError(f"the key 'problem' is missing; expected one of {', '.join(FAMILIES)}")
    family = FAMILIES[choice("problem", keys["problem"], FAMILIES)]
    keywords(keys, [*_FILE_KEYS, *(field.name for field in fields(family))], "key")
    scale = _scale(keys)
    frequency = scale.frequency
    origin = choice("angles_from", keys.get("angles_from", "broadside"), ORIGINS)
    given = {key: value for key, value in keys.items() if key not in _FILE_KEYS}

    if keys["problem"] == "parametric":
        if missing := sorted({"build", "bounds"} - given.keys()):
            raise InputError(f"the key {missing[0]!r} is missing")
    elif not given.keys() & {"elements", "positions"}:
        raise InputError("the key 'elements' is missing; expected the number of elements")
    if origin == "axis" and keys["problem"] in ("planar", "circular"):
        raise InputError(_NO_AXIS)
    origin = "azimuth" if keys["problem"] == "circular" else origin

    for key, value in given.items():
        with naming(key):
            if key == "positions" and isinstance(value, str):
                unit = scale.unit if "length_unit" in keys else None
                given[key] = read_design_file(folder / value, frequency, unit, scale.wave_speed)[0]
            elif key in _LENGTHS:
                given[key] = _wavelengths(value, scale)
            elif key in ("objectives", "build"):
                several = isinstance(value, list)
                given[key] = (
                    [_own(one, folder) for one in value] if several else _own(value, folder)
                )
            elif key == "penalty" and isinstance(value, dict):
                given[key] = {_own(name, folder): weight for name, weight in value.items()}
            elif key == "limits" and isinstance(value, dict):
                given[key] = dict(_limit(_own(name, folder), value[name], scale) for name in value)
            elif key == "scan" and origin == "axis":
                given[key] = from_axis("the look direction", value)
            elif key in ("beam", "scan_range") and origin == "axis":
                given[key] = _beam_from_axis(value)
            elif key == "nulls" and isinstance(value, list):
                given[key] = [_null(null, origin) for null in value]
            elif key == "mask":
                given[key] = _mask(value, origin, folder)
            elif key == "element" and isinstance(value, str | list):
                given[key] = find_elements(value, folder, scale)
            elif key == "coupling" and isinstance(value, str):
                given[key] = find_coupling(value, folder, frequency)
            elif key == "band" and isinstance(value, list):
                given[key] = [share_of(end, frequency) for end in value]
    _require_plausible_size(given, scale)
    _warn_of_unusual_gaps(given, scale)
    try:
        problem = family(**given)
    except LengthError as error:
        if scale.unit == "wavelengths":
            raise
        one = f"one wavelength is {scale.per_wavelength:.6g} {scale.unit}"
        raise InputError(f"{error} (lengths here are in wavelengths; {one})") from None
    if origin == "axis" and problem.evaluator.model.planar:
        raise InputError(_NO_AXIS)
    return ProblemFile(problem, scale)


def _scale(keys: Mapping[str, Any]) -> Scale:
    """Return the file's unit of length, frequency and wave speed."""
    speed = metres_per_second(keys["wave_speed"]) if "wave_speed" in keys else None
    frequency = hertz(keys["frequency"], wave_speed=speed) if "frequency" in keys else None
    if speed and frequency is None:
        raise InputError('wave_speed needs a frequency, such as "4 kHz"')
    with naming("length_unit"):
        return Scale(unit_name(str(keys.get("length_unit", "wavelengths"))), frequency, speed)


def _require_plausible_size(given: Mapping[str, Any], scale: Scale) -> None:
    """Refuse an array whose every length is tiny, as when sound is taken for a radio wave."""
    sizes = {key: _longest(given.get(key)) for key in _LENGTHS if key != "perturbation"}
    key = max(sizes, key=sizes.__getitem__)
    if scale.frequency and 0 < sizes[key] < _SHORTEST_PLAUSIBLE:
        metres = replace(scale, unit="m").per_wavelength
        advice = (
            "Check the frequency, the lengths and wave_speed, which is in m/s"
            if scale.wave_speed
            else "For sound, add wave_speed = 343 (in air) or 1500 (in water), in m/s"
        )
        raise InputError(
            f"{key}: this is only {sizes[key]:.2g} wavelengths, since one wavelength at "
            f"{frequency_text(scale.frequency)} is {metres:,.6g} m. Are the units right? {advice}"
        )


def _warn_of_unusual_gaps(given: Mapping[str, Any], scale: Scale) -> None:
    """Warn of gaps that look as if `length_unit` was added, or left out, by mistake."""
    for key in ("spacing", "pitch"):
        value = given.get(key)
        gaps = [_longest(gap) for gap in (value if isinstance(value, list) else [value])] or [0.0]
        if scale.unit != "wavelengths" and 0 < max(gaps) < CLOSEST_USUAL:
            doubt = f"is at most {max(gaps):.2g} wavelengths; check that it is in {scale.unit}"
        elif scale.unit == "wavelengths" and min(gaps) > _FARTHEST_USUAL:
            doubt = f'is at least {min(gaps):g} wavelengths; for mm, add length_unit = "mm"'
        else:
            continue
        warnings.warn(f"{key} {doubt}", stacklevel=5)


def _longest(length: Any) -> float:
    """Return the longest finite length in a key's value, or 0 if it has none."""
    if isinstance(length, Array):
        return float(max(np.ptp(length.x), np.ptp(length.y)))
    if isinstance(length, list):
        return max(map(_longest, length), default=0.0)
    return abs(length) if isinstance(length, float) and np.isfinite(length) else 0.0


def _own(name: Any, folder: Path) -> Any:
    """Return the user's own function or quantity for a "module:name"; anything else as it is."""
    return resolve(name, folder) if isinstance(name, str) and is_reference(name) else name


def _limit(name: Any, bound: Any, scale: Scale) -> tuple[Any, Any]:
    """A limit on a length is in the file's unit, as every length is."""
    quantity = BUILT_IN.get(name) if isinstance(name, str) else name
    is_length = isinstance(quantity, Quantity) and quantity.unit == "wavelengths"
    return name, _wavelengths(bound, scale) if is_length else bound


def _wavelengths(length: Any, scale: Scale) -> Any:
    """Lengths such as 15, "15 mm" or [15, inf]. The family's own checks refuse anything else."""
    if isinstance(length, list):
        return [_wavelengths(part, scale) for part in length]
    if isinstance(length, str):
        length, own = split_unit("a length", length)
        scale = replace(scale, unit=own or scale.unit)
    if isinstance(length, bool) or not isinstance(length, int | float):
        return length
    return length / scale.per_wavelength


def _null(null: Any, origin: str) -> Any:
    """Return a null, given as an angle, a list or a table, as the families take it."""
    null = null_parts(null)
    if origin != "axis":
        return null
    if isinstance(null, list) and null:
        return [from_axis("a null", null[0]), *null[1:]]
    return from_axis("a null", null)


def _beam_from_axis(beam: Any) -> Any:
    """Angles from the axis run the other way, so each pair is turned round."""
    if isinstance(beam, list):
        return [_beam_from_axis(part) for part in reversed(beam)]
    return from_axis("a beam", beam)


def _mask(mask: Any, origin: str, folder: Path) -> Mask:
    if isinstance(mask, str):
        return read_mask(folder / mask, angles_from=origin)
    if isinstance(mask, dict) and isinstance(mask.get("table"), str):
        keywords(mask, ["table", "phi", "unit", "log"], "key")
        options = {key: value for key, value in mask.items() if key != "table"}
        return read_mask(folder / mask["table"], angles_from=origin, **options)
    if not isinstance(mask, list) or not all(isinstance(region, dict) for region in mask):
        example = "[{ start = 20, stop = 90, upper = -30 }]"
        raise InputError(f"expected a table's file name, or a list of regions such as {example}")
    return mask_from(mask, origin)
