"""The folder that `solve` writes: checked before any work, and never overwritten unasked."""

import json
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from arrayswarm.antenna.array import Array
from arrayswarm.checks import InputError
from arrayswarm.files.beams import beams_text
from arrayswarm.files.designs.table import design_text
from arrayswarm.files.outputs import OutputFolder, check_file
from arrayswarm.files.units import METRES, Scale

RECORD = ".solve-files.json"
_FOR_ONE = ("result.json", "pattern.png")
_FOR_A_FRONT = (*_FOR_ONE, "front.csv", "front.png")


def check_folder(folder: Path, scale: Scale, front: bool, beams: bool, force: bool) -> None:
    """Refuse a folder that cannot be written, or that holds a result. Nothing is left behind."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"cannot write in {folder}: {nearest} is not a folder")
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
    designs = _design_names(scale, 1 if front else None)
    for name in (*(_FOR_A_FRONT if front else _FOR_ONE), *designs, *["beams.csv"] * beams):
        check_file(folder / name, force)


def save(folder: Path, files: Mapping[str, bytes], force: bool) -> None:
    """Put a result in the place of the earlier one, so that no old file is taken for part of it."""
    check_file(folder / "result.json", force)  # another solve may have finished meanwhile
    OutputFolder(folder, RECORD, _unrecorded, force).write(files)


def design_files(design: Array, scale: Scale, number: int | None = None) -> dict[str, bytes]:
    """Return a design's table in wavelengths and, given a frequency, in a physical unit too.

    A quantised scan range adds its beam table.
    """
    names = _design_names(scale, number)
    files = {name: design_text(design, unit).encode() for name, unit in names.items()}
    if design.beams:
        name = "beams.csv" if number is None else f"beams/{number:03}.csv"
        files[name] = beams_text(design.beams).encode()
    return files


def _design_names(scale: Scale, number: int | None) -> dict[str, Scale]:
    name = "design{}.csv" if number is None else f"designs{{}}/{number:03}.csv"
    names = {name.format(""): Scale()}
    if scale.frequency:
        unit = scale.unit if scale.unit in METRES else "mm"
        names[name.format(f"_{unit}")] = Scale(unit, scale.frequency, scale.wave_speed)
    return names


def _unrecorded(folder: Path) -> Iterator[str]:
    """Releases 0.1.0 and 0.2.0 kept no record, so their files are known from result.json."""
    try:
        result = json.loads((folder / "result.json").read_bytes())
        front, physical = "points" in result, result["frequency_hz"] is not None
        count = len(result["points"]) if front else 1
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return
    yield from _FOR_A_FRONT if front else _FOR_ONE
    for number in range(1, count + 1):
        for unit in METRES if physical else ():
            first, second = _design_names(Scale(unit, 1.0), number if front else None)
            if _same_design(folder / first, folder / second):
                yield second
        yield from _design_names(Scale(), number if front else None)


def _same_design(first: Path, second: Path) -> bool:
    """Return whether the second table is the first in another unit; result.json names no unit."""
    try:
        one, other = (np.loadtxt(path, delimiter=",", skiprows=1).T for path in (first, second))
        return bool(np.array_equal(one[2:4], other[2:4]) and len(other) == len(one) + 1)
    except (OSError, ValueError):
        return False
