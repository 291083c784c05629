"""The samples of one frequency, put on a cut or on a grid."""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.element import Components, Element, Tabulated
from arrayswarm.checks import InputError
from arrayswarm.files.patterns.samples import MAX_DIRECTIONS, Samples
from arrayswarm.files.text import AnyPath

WIDEST_THETA_STEP = 45.0

_ANGLE_DECIMALS = 3  # so that pi/2 to six figures is 90 degrees
_NOISE = 1e-12  # a share of the peak power; below it, a solver's values do not repeat
_NEAR_HORIZON = 75.0
_MISSING_STEP = 1.5  # a gap of so many steps has lost one


def element_of(path: AnyPath, samples: Samples) -> Element:
    if max(np.abs(samples.theta).max(), np.abs(samples.phi).max()) > 360.001:
        raise InputError("theta and phi must lie within -360 to 360 degrees")
    theta, phi = samples.theta.round(_ANGLE_DECIMALS), samples.phi.round(_ANGLE_DECIMALS)
    _require_one_pattern(theta, phi, samples.power)
    samples = _folded(samples._replace(theta=theta, phi=phi))
    element = _element(path, samples.theta, samples.phi, samples.power)
    assert isinstance(element, Tabulated)
    for doubt in _doubts(samples, element):
        warnings.warn(f"{path}: {doubt}", stacklevel=3)
    frequency = None if samples.frequency is None else float(samples.frequency[0])
    return replace(element, _frequency=frequency, _components=_components(samples))


def _require_one_pattern(theta: Floats, phi: Floats, power: Floats) -> None:
    order = np.lexsort((theta, phi))
    repeated = (np.diff(theta[order]) == 0) & (np.diff(phi[order]) == 0)
    alike = np.isclose(power[order][1:], power[order][:-1], 1e-3, _NOISE * power.max())
    if len(clashes := order[1:][repeated & ~alike]):
        raise InputError(
            f"it gives different values at theta {theta[clashes[0]]:g}, phi {phi[clashes[0]]:g}; "
            "if another variable was swept, export one value of it"
        )


def _folded(samples: Samples) -> Samples:
    """The same directions, with theta from 0 to 180 and phi from 0 to below 360."""
    theta = samples.theta
    theta = np.where(np.abs(theta) > 180, theta - 360 * np.sign(theta), theta)
    # A negative theta is its opposite half a turn of phi away, where both unit vectors reverse.
    phi = np.where(theta < 0, samples.phi + 180, samples.phi).round(_ANGLE_DECIMALS) % 360
    if samples.fields is not None:
        samples = samples._replace(fields=np.where(theta < 0, -1, 1)[:, None] * samples.fields)
    theta, phi = np.abs(theta).round(_ANGLE_DECIMALS), phi.round(_ANGLE_DECIMALS)
    return samples._replace(theta=theta, phi=phi)


def _element(path: AnyPath, theta: Floats, phi: Floats, power: Floats) -> Element:
    pole = (theta == 0) | (theta == 180)  # in every plane of phi
    planes = np.unique(phi[~pole])
    along_x = pole | (phi % 180 == 0)

    def cut() -> Element:
        signed = np.where(phi == 180, -theta, theta)
        return Element.from_cut(*_curve(signed[along_x], power[along_x]))

    if along_x.all():
        return cut()
    if np.ptp(planes % 180) < 10**-_ANGLE_DECIMALS:
        raise InputError(
            f"it holds one cut, at phi {planes[0] % 180:g}; one cut must be at phi 0, along the "
            "array, so export that plane or all of phi"
        )
    try:
        if len(planes) * len(np.unique(theta)) > MAX_DIRECTIONS:
            raise InputError(f"its angles span a grid of more than {MAX_DIRECTIONS:,} points")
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


def _doubts(samples: Samples, element: Tabulated) -> Iterator[str]:
    """What suggests that the angles are not ours, or that some of them are lost."""
    peak = samples.theta[samples.power.argmax()]
    if peak >= _NEAR_HORIZON and samples.power[samples.theta.argmin()] < samples.power.max() / 2:
        where = "at the horizon" if peak <= 180 - _NEAR_HORIZON else "behind the array"
        yield (
            f"the element peaks {where}, at theta {peak:g}; theta is measured from the array's "
            "broadside, +z, so check the file's axes"
        )
    if element.single_cut:
        return
    theta, phi = element.grid[0], element.grid[1][1:]
    if theta[-1] > 90 and _has_gap(np.append(theta, 180)):
        yield f"it ends at theta {theta[-1]:g}, and counts as silent beyond; is it cut short?"
    if _has_gap(phi):
        start, stop = phi[np.diff(phi).argmax() :][:2]
        yield f"it has no value between phi {start:g} and {stop:g}; is it cut short?"


def _has_gap(angles: Floats) -> bool:
    """Whether even steps are broken, in one place or in the two halves of a cut."""
    steps = np.diff(angles)
    usual = np.median(steps)
    uneven = np.count_nonzero(~np.isclose(steps, usual, 0.01))
    return bool(uneven <= 2 and steps.max() > _MISSING_STEP * usual)


def _components(samples: Samples) -> Components | None:
    """The complex fields, if every plane has them at the same angles in front of the array."""
    if samples.fields is None or not samples.fields.any():
        return None
    # A pole in one plane serves the opposite one too. Its own row comes later, and so wins.
    pole = samples.theta % 180 == 0
    theta = np.r_[samples.theta[pole], samples.theta]
    phi = np.r_[((samples.phi[pole] + 180) % 360).round(_ANGLE_DECIMALS), samples.phi]
    fields = np.r_[-samples.fields[pole], samples.fields]
    knots, planes = np.unique(theta), np.unique(samples.phi[~pole])
    if len(knots) * len(planes) > MAX_DIRECTIONS:
        return None
    grid, known = np.full((len(knots), len(planes), 2), np.nan, complex), np.isin(phi, planes)
    grid[np.searchsorted(knots, theta[known]), np.searchsorted(planes, phi[known])] = fields[known]
    whole = ~np.isnan(grid).any(axis=(1, 2))
    if not whole[knots <= 90].all():
        return None
    return Components(knots[whole], planes, grid[whole, :, 0], grid[whole, :, 1])
