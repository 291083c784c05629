"""One array as a plain value, and the way from it to a pattern model and back."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.azimuth import Azimuth, domain_of
from arrayswarm.antenna.built.beams import BeamTable
from arrayswarm.antenna.built.coupling import Coupling
from arrayswarm.antenna.built.embedded import Embedded
from arrayswarm.antenna.built.feed import Feed
from arrayswarm.antenna.built.hardware import read_hardware
from arrayswarm.antenna.built.operating import (
    OperatingPoint,
    OperatingRange,
    range_keywords,
    read_range,
)
from arrayswarm.antenna.directions import cosines, decibels, steering
from arrayswarm.antenna.domain import Angles, Beams, Domain, Interval
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.mask import Mask
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.building import array_factor, build_model, check_parts
from arrayswarm.antenna.models.operated import operated
from arrayswarm.antenna.models.reading.flanks import SHOULDER
from arrayswarm.antenna.normalised_element import NormalisedElement, normalised
from arrayswarm.antenna.size import MAX_ELEMENTS, check_size
from arrayswarm.checks import InputError, flag, suggests_keywords

MEASURING_DENSITY = 4  # one design is measured on finer grids than a search uses
_THINNEST = 1e-9  # wavelengths across a planar array whose elements all lie in one row
_OWN = "x", "y", "weights", "subarray", "beams"  # the other fields only say how to read the pattern


@suggests_keywords
@dataclass(frozen=True, eq=False, init=False)
class Array:
    """Positions and weights, with the keywords that say how to read their pattern.

    `Design` explains each keyword, and adds the methods that measure, plot and save.
    """

    x: Floats
    y: Floats
    weights: Complexes
    subarray: Integers | None
    beams: BeamTable | None
    scan: Angles | None
    main_lobe: Angles | None
    element: Element
    separable: bool
    beam: Beams | None
    shoulders: bool | None
    coupling: Coupling | None = None  # with its load
    scan_range: Interval | float | None = None
    band: Interval | None = None
    steering: str = "phase"
    azimuth: bool = False
    fill: Mask | None = None
    steer_by: str = "element"
    phase_bits: int | None = None
    scan_step: float | None = None
    as_plane: bool = False

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        *,
        scan: Angles | None = None,
        main_lobe: Angles | None = None,
        element: str | Element | Sequence[Any] = "isotropic",
        separable: bool = False,
        beam: Any = None,
        shoulders: bool | None = None,
        coupling: Any = None,
        load: Any = None,
        scan_range: Any = None,
        band: Any = None,
        steering: str = "phase",
        azimuth: bool = False,
        fill: Any = None,
        subarray: ArrayLike | None = None,
        steer_by: str = "element",
        phase_bits: int | None = None,
        scan_step: float | None = None,
        beams: BeamTable | None = None,
        as_plane: bool = False,
    ) -> None:
        x = column("x", x, float, None)
        y = column("y", np.zeros(len(x)) if y is None else y, float, len(x))
        weights = column(
            "weights", np.ones(len(x)) if weights is None else weights, complex, len(x)
        )
        if not weights.any():
            raise InputError("all weights are zero, so the array radiates nothing")
        if np.ptp(y) < 1e-9:  # a line, but for rounding
            y[:] = y[0]
        check_size(len(x), np.ptp(x), np.ptp(y))
        element, coupling = read_hardware(*self._opened(element, coupling), load, x, y)
        domain = domain_of(flag("as_plane", as_plane) or bool(np.ptp(y)), flag("azimuth", azimuth))
        domain.read_scan(0 if scan is None else scan)
        domain.check_main_lobe(main_lobe)
        beam = None if beam is None else domain.read_beam(beam)
        feed = Feed(steering, steer_by, phase_bits)
        if feed.by_subarray and subarray is None:
            raise InputError('steer_by="subarray" needs the subarray of each element')
        operating = read_range(domain, max(np.ptp(x), np.ptp(y)), feed, scan_range, band, scan_step)
        check_parts(domain, element, coupling, feed, operating, beam)
        vars(self).update(  # it is frozen
            range_keywords(operating),
            x=x,
            y=y,
            weights=weights,
            scan=scan,
            main_lobe=main_lobe,
            element=element,
            separable=flag("separable", separable),
            beam=beam,
            shoulders=None if shoulders is None else flag("shoulders", shoulders),
            coupling=coupling,
            **feed.keywords(),
            subarray=None if subarray is None else _labels(subarray, len(x)),
            beams=beams and beams.checked(operating, weights),
            azimuth=azimuth,
            as_plane=as_plane and not np.ptp(y),
            fill=None if fill is None else domain.mask(fill),
        )

    @staticmethod
    def _opened(element: Any, coupling: Any) -> tuple[Any, Any]:
        """Return these two keywords with each file that they name read. An `Array` reads none."""
        return element, coupling

    def __copy__(self) -> Self:
        """Return a design with arrays of its own."""
        other = object.__new__(type(self))
        vars(other).update(
            vars(self), x=self.x.copy(), y=self.y.copy(), weights=self.weights.copy()
        )
        return other

    @property
    def planar(self) -> bool:
        return self.as_plane or bool(np.ptp(self.y))

    def field(self, u: ArrayLike, v: ArrayLike = 0.0) -> Complexes:
        """Compute the far field, with the element pattern.

        Args:
            u, v: Direction cosines, as numbers or as arrays that broadcast together.

        Returns:
            The complex field in each direction.
        """
        return self._factor(u, v) * np.sqrt(self.element.power(u, v))

    def _factor(self, u: ArrayLike, v: ArrayLike) -> Complexes:
        u, v = np.broadcast_arrays(np.asarray(u, float), np.asarray(v, float))
        if isinstance(self.element, Embedded):
            factor = self.element.factor(self.x, self.y, self.weights, u.ravel(), v.ravel())
            return factor.reshape(u.shape)
        batch = Batch(self.x[None], self.y[None], self.weights[None])
        batch = self.coupling.currents(batch, (0, 0)) if self.coupling else batch
        return array_factor(batch, u.flatten(), v.flatten()).reshape(u.shape)

    def levels(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Floats:
        """Compute the pattern in dB.

        Args:
            theta: Degrees from broadside. Beyond 90 they lie behind the array.
            phi: Degrees from x towards y. It broadcasts with `theta`.

        Returns:
            The level in each direction, relative to the look direction or to a shaped beam's peak.
        """
        theta = (np.add(theta, 180) % 360 - 180).round(12)
        look = self._reference
        if isinstance(self.element, Embedded) and np.any(np.abs(theta) > 90):
            raise InputError("embedded patterns give levels only in front of the array")
        element = self._element.magnitude(np.abs(theta), np.add(phi, 180 * (theta < 0)) % 360)
        reference = self._factor(*look) * np.sqrt(self._element.power(*look))
        return decibels(np.abs(element * self._factor(*cosines(theta, phi)) / reference) ** 2)

    @property
    def domain(self) -> Domain:
        return domain_of(self.planar, self.azimuth)

    @property
    def operating(self) -> OperatingRange | None:
        return read_range(
            self.domain, 0.0, Feed.read(self), self.scan_range, self.band, self.scan_step
        )

    def cut_levels(self, angles: Floats, phi: float) -> Floats:
        """Return the `levels` along one cut, whose angles are those of the array's domain."""
        return self.levels(*self.domain.spherical(angles, phi))

    @cached_property
    def _element(self) -> NormalisedElement:
        return normalised(self.element)

    @cached_property
    def look(self) -> tuple[float, float]:
        """The two angles of the look direction."""
        if self.scan is not None:
            return self.domain.read_scan(self.scan)
        if self.beam:
            return self.domain.middle_of(self.beam)
        model, batch = modelled(self, (0.0, 0.0))
        return model.angles(*model.peak(model.radiating(batch)))

    @cached_property
    def _reference(self) -> tuple[Any, Any]:
        """The u and v that levels are relative to."""
        if not self.beam:
            return self.domain.cosines(*self.look)
        model, batch = modelled(self)
        (u,), (v,) = model.references(model.radiating(batch))
        return u + model.look[0], v + model.look[1]

    @classmethod
    def of_batch(cls, model: PatternModel, batch: Batch, *, looks_at_peak: bool = False) -> Self:
        """Return a batch's one design with its steering, to be measured as the model reads it."""
        x, y, weights = batch.single()
        view = view_in(model)
        if batch.subarrays is not None:
            view["subarray"] = batch.subarrays[0] + 1
        if looks_at_peak and not model.operating:  # the range is reckoned from the steering
            view["scan"] = None
        on = weights != 0
        # With coupling, an element that is off still scatters. And a plane must stay a plane.
        keeps_shape = on.any() and (np.ptp(y[on]) or not model.planar)
        if model.thinned and model.is_array_factor and keeps_shape:
            x = x[on]
            y = y[on]
            weights = weights[on]
        steered = weights * steering(x, y, model.look)
        array = cls(x + model.centre[0], y + model.centre[1], steered, **view)
        vars(array)["_element"] = model.element  # which need not be read again
        return array

    @classmethod
    def of(cls, array: "Array", **changes: Any) -> Self:
        """Return the same array as one of this class, with some of its keywords replaced."""
        own = {field.name: getattr(array, field.name) for field in fields(Array)}
        own["beams"] = None
        if changes.get("scan_range", own["scan_range"]) is None:
            own["scan_step"] = None
        other = cls(**own | changes)
        if "beams" not in changes and array.beams and array.beams.lacks(other.operating) is None:
            vars(other)["beams"] = array.beams
        return other

    def rows(self) -> tuple[Any, ...]:
        """Return x, y and the weights, and then the subarrays if it has any."""
        return self.x, self.y, self.weights, *([] if self.subarray is None else [self.subarray])


VIEW = [field.name for field in fields(Array) if field.name not in _OWN]


def view_of(array: Array) -> dict[str, Any]:
    """Return the keywords that say how an array is measured."""
    return {name: getattr(array, name) for name in VIEW}


def view_in(model: PatternModel) -> dict[str, Any]:
    """Return the keywords with which an array is measured as the model reads it."""
    usual = not (model.main_lobe or model.beam)
    return {
        "scan": model.scan if model.planar else model.scan[0],
        "main_lobe": model.scaled_main_lobe,
        "element": model.element.source,
        "separable": model.separable,
        "beam": model.beam or None,
        "fill": model.fill,
        "as_plane": model.planar,
        "shoulders": None if bool(model.shoulder) == usual else not usual,
        "coupling": model.coupling,
        **range_keywords(model.operating),
        **model.feed.keywords(),
        "azimuth": isinstance(model.domain, Azimuth),
    }


def modelled(array: Array, scan: tuple[float, float] | None = None) -> tuple[PatternModel, Batch]:
    """Return a model that looks along `scan` or the array's own way, and the array as a batch."""
    order = _order(array)
    x, y = (axis[order] - (axis.min() + axis.max()) / 2 for axis in (array.x, array.y))
    weights = array.weights[order] / np.abs(array.weights).max()
    usual = not (array.main_lobe or array.beam)
    element = array._element
    if embedded := isinstance(array.element, Embedded):
        element = normalised(array.element.at(x, y))
    feed = Feed.read(array)
    if array.beams:
        feed = replace(feed, table=array.beams.factors(array.domain, array.weights, order))
    model = build_model(
        domain=array.domain,
        size=(np.ptp(x), max(np.ptp(y), _THINNEST * array.planar)),
        diameter=2 * np.hypot(x, y).max(),
        scan=scan or array.look,
        element=element,
        main_lobe=array.main_lobe,
        shoulder=SHOULDER * (usual if array.shoulders is None else array.shoulders),
        beam=array.beam or (),
        fill=array.fill,
        separable=array.separable and not array.beam,
        positions=(x[None], y[None]) if embedded else None,
        density=MEASURING_DENSITY,
        elements=len(x),
        coupling=array.coupling and array.coupling.at(x, y),
        feed=feed,
        operating=array.operating,
    )
    batch = Batch(x[None], y[None], (weights * steering(x, y, model.look).conj())[None])
    if array.subarray is not None:
        batch = batch._replace(subarrays=np.unique_inverse(array.subarray[order])[1][None])
    return model, batch


def at_point(array: Array, place: dict[str, float]) -> Array:
    """Return the same hardware at one scan and frequency of its range, as `worst_at` names them."""
    model, batch = modelled(array)
    point = OperatingPoint(
        place.get("scan_deg", model.scan[0]),
        place.get("scan_phi_deg", model.scan[1]),
        place.get("frequency", 1.0),
    )
    return Array.of_batch(operated(model, point), model.feed.moved(batch, model.move_to(point)))


def beam_table(array: Array) -> BeamTable | None:
    """Return an array's own table or else that of plain rounding; None if it has no such beams."""
    if array.beams or array.operating is None or array.scan_step is None:
        return array.beams
    model, batch = modelled(array)
    places = array.operating.beams()
    rows = []
    for place in places:
        move = model.move_to(OperatingPoint(*place, 1.0))
        rows.append(model.feed.moved(batch, move).weights * steering(batch.x, batch.y, move.look))
    weights = np.vstack(rows)[:, np.argsort(_order(array))] * np.abs(array.weights).max()
    theta, phi = np.transpose(places)
    return BeamTable(theta, phi, weights)


def _order(array: Array) -> Integers:
    """Return the elements in the order that models take: row by row."""
    return np.lexsort((array.x, array.y))


def _labels(given: Any, count: int) -> Integers:
    labels = column("subarray", given, float, count)
    if (labels % 1).any() or np.abs(labels).max() > MAX_ELEMENTS:
        raise InputError(f"subarray must hold whole numbers, up to {MAX_ELEMENTS:,}")
    return labels.astype(int)


def column(name: str, values: Any, kind: type, count: int | None) -> Any:
    """Return an entry for each element, checked. `count` is None for the first such column."""
    try:
        found: Any = np.array(values, kind, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a list of numbers") from None
    if found.ndim != 1 or found.size == 0 or found.size != (count or found.size):
        wanted = f"{count} entries, as x has" if count else "one entry for each element"
        raise InputError(f"{name} must have {wanted}, not shape {found.shape}")
    if not np.isfinite(found).all():
        index = np.argmin(np.isfinite(found))
        raise InputError(f"{name} must be finite, but entry {index + 1} is {found[index]}")
    return found
