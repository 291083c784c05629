"""One array: where its elements are and how they are driven."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.azimuth import domain_of
from arrayswarm.antenna.built.coupling import Coupling
from arrayswarm.antenna.built.embedded import Embedded
from arrayswarm.antenna.built.hardware import read_hardware
from arrayswarm.antenna.built.operating import (
    KEYWORDS,
    OperatingPoint,
    OperatingRange,
    range_keywords,
    read_range,
)
from arrayswarm.antenna.directions import cosines, decibels, steering
from arrayswarm.antenna.domain import Angles, Beams, Domain, Interval
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.building import array_factor, build_model, check_parts
from arrayswarm.antenna.models.operated import operated
from arrayswarm.antenna.models.reading.flanks import SHOULDER
from arrayswarm.antenna.normalised_element import NormalisedElement, normalised
from arrayswarm.antenna.size import check_size
from arrayswarm.checks import InputError, flag, suggests_keywords

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from arrayswarm.problems.checking.metrics import Metrics

MEASURING_DENSITY = 4  # one design is measured on finer grids than a search uses


@suggests_keywords
@dataclass(frozen=True, eq=False, init=False)
class Design:
    """An array, with the keywords that say how to measure it.

    Metrics are the worst over a scan range and a band, while `field` and `levels` are those of the
    design's own scan and frequency.

    Args:
        x: Each element's position in wavelengths.
        y: Likewise; by default 0, for a linear array.
        weights: What the generators drive, as complex numbers that include the steering. By default
            all are 1.
        scan: The look direction in degrees: theta, or (theta, phi). By default, the peak.
        main_lobe: The largest full width of the main lobe, in degrees. In a planar array it may be
            a pair, along x and y, and is a disc or an ellipse in (u, v).
        element: "isotropic", "dipole", "cos", "cos^q" or an `Element`; or a list with an embedded
            pattern for each element.
        separable: Whether a planar main lobe is a box.
        beam: A shaped beam, (start, stop). All between is main lobe, and levels are relative to its
            peak.
        shoulders: Whether a shoulder counts as a sidelobe, as do lobes inside a planar `main_lobe`.
            By default they do, unless a main lobe or a beam is given.
        coupling: "dipoles", an S matrix or a Touchstone file.
        load: The generators' impedance in ohms, with `coupling`.
        scan_range: (from, to) in degrees; in a planar array, the largest theta.
        band: (low, high), as shares of the design frequency.
        steering: Over a band, "phase" shifters make the beam squint, and a true "delay" does not.
        azimuth: Whether the pattern is taken in the array's own plane, all the way round. Angles
            are then azimuths, from x towards y, and `levels(90, azimuths)` gives that cut.
    """

    x: Floats
    y: Floats
    weights: Complexes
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
    ) -> None:
        x = _column("x", x, float, None)
        y = _column("y", np.zeros(len(x)) if y is None else y, float, len(x))
        weights = _column(
            "weights", np.ones(len(x)) if weights is None else weights, complex, len(x)
        )
        if not weights.any():
            raise InputError("all weights are zero, so the array radiates nothing")
        if np.ptp(y) < 1e-9:  # a line, but for rounding
            y[:] = y[0]
        check_size(len(x), np.ptp(x), np.ptp(y))
        element, coupling = read_hardware(element, coupling, load, x, y)
        domain = domain_of(bool(np.ptp(y)), flag("azimuth", azimuth))
        domain.read_scan(0 if scan is None else scan)
        domain.check_main_lobe(main_lobe)
        beam = None if beam is None else domain.read_beam(beam)
        operating = read_range(scan_range, band, steering, domain)
        check_parts(domain, element, coupling, operating, beam)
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
            steering=steering,
            azimuth=azimuth,
        )

    def __copy__(self) -> "Design":
        """Return a design with arrays of its own."""
        other = object.__new__(type(self))
        vars(other).update(
            vars(self), x=self.x.copy(), y=self.y.copy(), weights=self.weights.copy()
        )
        return other

    @property
    def planar(self) -> bool:
        return bool(np.ptp(self.y))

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
        theta, look = (np.add(theta, 180) % 360 - 180).round(12), self._reference
        if isinstance(self.element, Embedded) and np.any(np.abs(theta) > 90):
            raise InputError("embedded patterns give levels only in front of the array")
        element = self._element.magnitude(np.abs(theta), np.add(phi, 180 * (theta < 0)) % 360)
        reference = self._factor(*look) * np.sqrt(self._element.power(*look))
        return decibels(np.abs(element * self._factor(*cosines(theta, phi)) / reference) ** 2)

    def measure(
        self,
        *,
        scan: Angles | None = None,
        main_lobe: Angles | None = None,
        element: str | Element | Sequence[Any] | None = None,
        beam: Any = None,
        coupling: Any = None,
        load: Any = None,
        scan_range: Any = None,
        band: Any = None,
        steering: str | None = None,
    ) -> "Metrics":
        """Measure the sidelobes, the widths, the directivity and the other metrics.

        Args:
            scan, main_lobe, element, beam, coupling, load, scan_range, band, steering: As in
                `Design`. Each replaces the design's own.

        Returns:
            The metrics, as attributes or keys, such as `psll_db`.
        """
        from arrayswarm.problems.checking.metrics import measure

        given = {"scan": scan, "main_lobe": main_lobe, "element": element, "beam": beam}
        given |= {"coupling": coupling, "load": load}
        given |= {"scan_range": scan_range, "band": band, "steering": steering}
        changes = {name: value for name, value in given.items() if value is not None}
        if changes.keys() & {"main_lobe", "beam"}:
            changes["shoulders"] = None
        if self._operating and not changes:
            return self._worst_metrics
        return measure(viewed(self, **changes) if changes else self)

    @property
    def _domain(self) -> Domain:
        return domain_of(self.planar, self.azimuth)

    @cached_property
    def _worst_metrics(self) -> "Metrics":
        """They take many patterns, and every plot asks for them."""
        from arrayswarm.problems.checking.metrics import measure

        return measure(self)

    @property
    def _operating(self) -> OperatingRange | None:
        return read_range(self.scan_range, self.band, self.steering, self._domain)

    @cached_property
    def _element(self) -> NormalisedElement:
        return normalised(self.element)

    @cached_property
    def _look(self) -> tuple[float, float]:
        if self.scan is not None:
            return self._domain.read_scan(self.scan)
        if self.beam:
            return self._domain.middle_of(self.beam)
        model, batch = modelled(self, (0.0, 0.0))
        return model.angles(*model.peak(model.radiating(batch)))

    @cached_property
    def _reference(self) -> tuple[Any, Any]:
        """The u and v that levels are relative to."""
        if not self.beam:
            return self._domain.cosines(*self._look)
        model, batch = modelled(self)
        (u,), (v,) = model.references(model.radiating(batch))
        return u + model.look[0], v + model.look[1]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the pattern: a cut, or a u-v map if the array is planar.

        Args:
            ax: The axes to draw on; by default, those of a new figure.

        Returns:
            The axes.
        """
        from arrayswarm import plots

        return plots.pattern(self, ax=ax)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table `x,y,amplitude,phase_deg`.

        Args:
            path: The file to write. It does not hold the keywords, such as `scan`.
        """
        from arrayswarm.files.designs import write_design

        write_design(self, path)

    @staticmethod
    def load(
        path: str | os.PathLike[str],
        *,
        frequency: float | str | None = None,
        length_unit: str | None = None,
    ) -> "Design":
        """Read a design from a table.

        Args:
            path: A table of positions and weights.
            frequency: In hertz, or as text such as "10 GHz". Physical lengths need it, unless the
                table has one.
            length_unit: Such as "mm", for positions that have no unit in the table.

        Returns:
            The design, with its positions in wavelengths.
        """
        from arrayswarm.files.designs import read_design

        return read_design(path, frequency=frequency, length_unit=length_unit)


def view_of(design: Design) -> dict[str, Any]:
    """The keywords that say how it is measured."""
    names = "scan", "main_lobe", "element", "separable", "beam", "shoulders", "azimuth"
    return {name: getattr(design, name) for name in (*names, "coupling", *KEYWORDS)}


def viewed(design: Design, **changes: Any) -> Design:
    """The same array, with some of those keywords replaced."""
    return Design(design.x, design.y, design.weights, **view_of(design) | changes)


def modelled(design: Design, scan: tuple[float, float] | None = None) -> tuple[PatternModel, Batch]:
    """A model that looks along `scan`, or else the design's own way; and the design as a batch."""
    order, scan = np.lexsort((design.x, design.y)), scan or design._look
    x, y = (axis[order] - (axis.min() + axis.max()) / 2 for axis in (design.x, design.y))
    weights = design.weights[order] / np.abs(design.weights).max()
    usual = not (design.main_lobe or design.beam)
    element = design._element
    if embedded := isinstance(design.element, Embedded):
        element = normalised(design.element.at(x, y))
    model = build_model(
        domain=design._domain,
        size=(np.ptp(x), np.ptp(y)),
        diameter=2 * np.hypot(x, y).max(),
        scan=scan,
        element=element,
        main_lobe=design.main_lobe,
        shoulder=SHOULDER * (usual if design.shoulders is None else design.shoulders),
        beam=design.beam or (),
        separable=design.separable and not design.beam,
        positions=(x[None], y[None]) if embedded else None,
        density=MEASURING_DENSITY,
        coupling=design.coupling and design.coupling.at(x, y),
        operating=design._operating,
    )
    return model, Batch(x[None], y[None], (weights * steering(x, y, model.look).conj())[None])


def at_point(design: Design, place: dict[str, float]) -> Design:
    """The same hardware at one scan and frequency of its range, as `worst_at` names them."""
    model, batch = modelled(design)
    assert model.operating is not None
    point = OperatingPoint(
        place.get("scan_deg", model.scan[0]),
        place.get("scan_phi_deg", model.scan[1]),
        place.get("frequency", 1.0),
    )
    return design_of(operated(model, point), model.operating.moved(batch, point))


def view_in(model: PatternModel) -> dict[str, Any]:
    """The keywords with which a design is measured as the model reads it."""
    usual = not (model.main_lobe or model.beam)
    return {
        "scan": model.scan if model.planar else model.scan[0],
        "main_lobe": model.main_lobe,
        "element": model.element.source,
        "separable": model.separable,
        "beam": model.beam or None,
        "shoulders": None if bool(model.shoulder) == usual else not usual,
        "coupling": model.coupling,
        **range_keywords(model.operating),
        "azimuth": model.azimuth,
    }


def design_of(model: PatternModel, batch: Batch, *, looks_at_peak: bool = False) -> Design:
    """The reverse: a batch's one design with its steering, to be measured as the model reads it."""
    (x,), (y,), (weights,) = batch
    view = view_in(model)
    if looks_at_peak and not model.operating:  # the range is reckoned from the steering
        view["scan"] = None
    on = weights != 0
    # With coupling, an element that is off still scatters. And a plane must stay a plane.
    if model.thinned and model.is_array_factor and on.any() and (np.ptp(y[on]) or not model.planar):
        x, y, weights = x[on], y[on], weights[on]
    steered = weights * steering(x, y, model.look)
    design = Design(x + model.centre[0], y + model.centre[1], steered, **view)
    vars(design)["_element"] = model.element  # which need not be read again
    return design


def _column(name: str, values: Any, kind: type, count: int | None) -> Any:
    try:
        column: Any = np.array(values, kind, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a list of numbers") from None
    if column.ndim != 1 or column.size == 0 or column.size != (count or column.size):
        wanted = f"{count} entries, as x has" if count else "one entry for each element"
        raise InputError(f"{name} must have {wanted}, not shape {column.shape}")
    if not np.isfinite(column).all():
        index = np.argmin(np.isfinite(column))
        raise InputError(f"{name} must be finite, but entry {index + 1} is {column[index]}")
    return column
