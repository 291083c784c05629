"""The folder that `solve` writes: checked before any work, and never overwritten unasked."""

import tempfile
from pathlib import Path

from arrayswarm.antenna.design import Design
from arrayswarm.checks import InputError
from arrayswarm.files.designs import write_design
from arrayswarm.files.units import METRES, Scale

_SUFFIXES = ("", *(f"_{unit}" for unit in METRES))
_RESULTS = (
    *("result.json", "pattern.png", "front.csv", "front.png"),
    *(f"design{suffix}.csv" for suffix in _SUFFIXES),
    *(f"designs{suffix}/[0-9][0-9][0-9].csv" for suffix in _SUFFIXES),
)


def check_folder(folder: Path, force: bool) -> None:
    """Refuse a folder that cannot be written, or that holds a result. Nothing is left behind."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"cannot write in {folder}: {nearest} is not a folder")
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
    if not force and (earlier := _results(folder)):
        raise InputError(
            f"{earlier[0]} already exists; choose another --out, or --force to replace it"
        )


def clear_folder(folder: Path, force: bool) -> None:
    """Make way for a result, so that no file of an earlier one is taken for part of it."""
    check_folder(folder, force)  # another solve may have finished meanwhile
    folder.mkdir(parents=True, exist_ok=True)
    for path in _results(folder):
        path.unlink()


def save_design(
    design: Design, folder: Path, scale: Scale, number: int | None = None
) -> list[Path]:
    """Write a design in wavelengths and, given a frequency, in a physical unit too."""
    scales = {"": Scale()}
    if scale.frequency:
        unit = scale.unit if scale.unit in METRES else "mm"
        scales[f"_{unit}"] = Scale(unit, scale.frequency)
    paths = []
    for suffix, own in scales.items():
        name = f"design{suffix}.csv" if number is None else f"designs{suffix}/{number:03}.csv"
        paths.append(folder / name)
        paths[-1].parent.mkdir(exist_ok=True)
        write_design(design, paths[-1], own)
    return paths


def _results(folder: Path) -> list[Path]:
    return [path for pattern in _RESULTS for path in sorted(folder.glob(pattern))]
