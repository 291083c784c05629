"""Element patterns from tables: one frequency chosen, and its samples put on a cut or a grid."""

import warnings
from pathlib import Path

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.element import Element, as_element
from arrayswarm.checks import InputError
from arrayswarm.files.patterns.table import read_samples
from arrayswarm.files.text import AnyPath, naming
from arrayswarm.files.units import hertz

MAX_GRID_POINTS = 4_000_000
WIDEST_THETA_STEP = 45.0

_SAME_FREQUENCY = 1e-3
_ANGLE_DECIMALS = 3  # so that pi/2 to six figures is 90 degrees


def read_element(path: AnyPath, *, frequency: float | str | None = None) -> Element:
    """An element's pattern from a plain CSV, HFSS's CSV or CST's ASCII far field.

    A table of several frequencies needs `frequency`: in hertz, or as text such as "10 GHz".
    """
    frequency = None if frequency is None else hertz(frequency)
    with naming(path):
        samples = read_samples(path)
        rows = _at_frequency(path, samples["freq"], frequency) if "freq" in samples else slice(None)
        theta = samples["theta"][rows].round(_ANGLE_DECIMALS)
        phi = samples["phi"][rows].round(_ANGLE_DECIMALS) if "phi" in samples else 0 * theta
        if max(np.abs(theta).max(), np.abs(phi).max()) > 360:
            raise InputError("theta and phi must lie within -360 to 360 degrees")
        _require_one_pattern(theta, phi, samples["power"][rows])
        return _element(path, theta, phi, samples["power"][rows])


def find_element(name: str, folder: Path, frequency: float | None) -> Element:
    """A built-in element such as "cos^1.5", or else the table of that name in `folder`."""
    try:
        return as_element(name)
    except InputError:
        if Path(name).suffix[1:2].isalpha() or (folder / name).is_file():
            return read_element(folder / name, frequency=frequency)
        raise


def _at_frequency(path: AnyPath, column: Floats, frequency: float | None) -> np.ndarray:
    held = np.unique(column)
    listed = ", ".join(f"{value / 1e9:g}" for value in held[:12]) + ", ..." * (len(held) > 12)
    if frequency is None:
        if len(held) > 1:
            raise InputError(f"it holds several frequencies ({listed} GHz); choose a frequency")
        frequency = held[0]
    nearest = held[np.abs(held - frequency).argmin()]
    if abs(nearest - frequency) > _SAME_FREQUENCY * frequency:
        problem = f"it holds the pattern at {listed} GHz, not at {frequency / 1e9:g} GHz"
        if len(held) > 1:
            raise InputError(problem)
        warnings.warn(f"{path}: {problem}", stacklevel=3)
    return column == nearest


def _require_one_pattern(theta: Floats, phi: Floats, power: Floats) -> None:
    order = np.lexsort((theta, phi))
    repeated = (np.diff(theta[order]) == 0) & (np.diff(phi[order]) == 0)
    if len(
        clashes := order[1:][repeated & ~np.isclose(power[order][1:], power[order][:-1], 1e-3, 0)]
    ):
        raise InputError(
            f"it gives different values at theta {theta[clashes[0]]:g}, phi {phi[clashes[0]]:g}; "
            "if another variable was swept, export one value of it"
        )


def _element(path: AnyPath, theta: Floats, phi: Floats, power: Floats) -> Element:
    # A negative theta is the same direction as its opposite, half a turn of phi away.
    theta = np.where(np.abs(theta) > 180, theta - 360 * np.sign(theta), theta)
    phi = np.where(theta < 0, phi + 180, phi).round(_ANGLE_DECIMALS) % 360
    theta, phi = np.abs(theta).round(_ANGLE_DECIMALS), phi.round(_ANGLE_DECIMALS)
    pole = (theta == 0) | (theta == 180)  # in every plane of phi
    planes = np.unique(phi[~pole])
    along_x = pole | (phi % 180 == 0)

    def cut() -> Element:
        signed = np.where(phi == 180, -theta, theta)
        return Element.from_cut(*_curve(signed[along_x], power[along_x]))

    if along_x.all():
        return cut()
    try:
        if len(planes) * len(np.unique(theta)) > MAX_GRID_POINTS:
            raise InputError(f"its angles span a grid of more than {MAX_GRID_POINTS:,} points")
        return _grid(planes, theta, phi, power, pole)
    except InputError as error:
        if not {0, 180} <= set(planes):
            raise
        element = cut()
        warnings.warn(f"{path}: only the cut along x is used, because {error}", stacklevel=3)
        return element


def _grid(planes: Floats, theta: Floats, phi: Floats, power: Floats, pole: np.ndarray) -> Element:
    """Each plane of phi may have its own steps in theta; the grid ends where the shortest does."""
    curves = [_curve(theta[rows], power[rows]) for rows in (pole | (phi == at) for at in planes)]
    first, last = max(angles[0] for angles, _ in curves), min(angles[-1] for angles, _ in curves)
    knots = np.unique(theta[(first <= theta) & (theta <= last)])
    fields = [np.interp(knots, angles, np.sqrt(powers)) for angles, powers in curves]
    return Element.from_grid(knots, planes, np.column_stack(fields) ** 2)


def _curve(theta: Floats, power: Floats) -> tuple[Floats, Floats]:
    """Ascending angles, each with the mean of its samples, and no hole in front of the array."""
    angles, which = np.unique(theta, return_inverse=True)
    holes = (np.diff(angles) > WIDEST_THETA_STEP) & (angles[:-1] < 90) & (angles[1:] > -90)
    if holes.any():
        start, stop = angles[holes.argmax() :][:2]
        raise InputError(
            f"it has no value between theta {start:g} and {stop:g}; "
            f"steps of at most {WIDEST_THETA_STEP:g} degrees are needed"
        )
    return angles, np.bincount(which, power) / np.bincount(which)
