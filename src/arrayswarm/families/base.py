"""The keywords that every family of problems shares, and how they become an `Evaluator`."""

import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from functools import partial
from typing import Any, ClassVar, Literal, Self, cast

from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.coupling import REFERENCE_OHMS, Coupling, SMatrix
from arrayswarm.antenna.built.embedded import Embedded
from arrayswarm.antenna.built.feed import Feed
from arrayswarm.antenna.built.operating import read_range
from arrayswarm.antenna.domain import Angles, Beams, Domain, in_front
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.mask import Mask, Region
from arrayswarm.antenna.models.building import build_model, check_parts
from arrayswarm.antenna.models.reading.flanks import SHOULDER
from arrayswarm.antenna.normalised_element import normalised
from arrayswarm.checks import InputError, LengthError, choice, flag
from arrayswarm.describe import describe_code
from arrayswarm.design import Design
from arrayswarm.families.built import check_scan_range, hardware_of, known_of, scan_within
from arrayswarm.families.feeding import with_steps, with_subarrays
from arrayswarm.families.keywords import Range
from arrayswarm.families.main_lobe import (
    beam_of,
    likely_gain,
    most_pointing_error,
    only_fills,
    usual_main_lobe,
)
from arrayswarm.families.plain import plain
from arrayswarm.families.possible import check_possible, suppresses_look
from arrayswarm.files.hardware import with_files_read
from arrayswarm.problems import chebyshev
from arrayswarm.problems.cases import CASES, Case
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.nulls import read_nulls
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.errors import USUAL_CONFIDENCE, read_errors
from arrayswarm.problems.quantities.pointing_error import POINTING_ERROR
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.problems.scale import FrontScale, fixed_scale
from arrayswarm.problems.specification import Specification, make_specification

QuantityLike = str | Quantity | Callable[[Design], Any]

_FORM = ("constraints", "penalty")  # keywords that change no quantity
_SHOULDER = 1.02 * SHOULDER  # a search sees a little more, so that it hides none by rounding


@dataclass(frozen=True, eq=False)
class ArrayProblem:
    """An array to synthesise: a geometry, an excitation, and what is asked of the pattern.

    Lengths are in wavelengths, angles in degrees from broadside, and levels in dB.

    elements: how many.
    spacing: between neighbours; a number or (min, max), whose max may be inf.
    aperture: the length from the first element to the last; a number or (min, max).
    symmetric: whether positions and weights are mirrored about the centre.
    scan: the look direction; theta, or (theta, phi) in a planar array. By default broadside, or
        where the mask's lower limit is highest.
    main_lobe: a cap on the full width that counts as main lobe; in a planar array that is not
        separable, the width of the disc that is the main lobe, or an ellipse's along x and y.
    beam: (start, stop) of a shaped beam. All between is main lobe, and levels are relative to its
        peak. By default, where the mask has lower limits; but with a `scan`, those that all lie
        below -6 dB only fill nulls.
    nulls: (theta, level) for each; in a planar array (theta, phi, level).
    mask: a list of `Region`s, or of mappings of their keywords.
    mask_step: sample the mask at this step; by default it holds at every angle.
    phase_bits, amplitude_step_db: round free weights, steering included, to the steps of digital
        phase shifters and attenuators.
    subarray_size: so many neighbours share a weight: a count, a list of counts along a line, or a
        planar tile (along x, along y).
    subarrays: instead, their number on a line; their sizes are then searched too.
    steer_by: the beam is steered by a phase for each "element", or for each "subarray".
    element: "isotropic", "dipole", "cos", "cos^q" or an `Element`; or, for fixed positions, a list
        with an embedded pattern for each element.
    coupling: "dipoles", for half-wave dipoles along y; or, for fixed positions, an S matrix or a
        Touchstone file. The weights are then what the generators drive.
    load: the generators' impedance in ohms, with `coupling`.
    scan_range: (from, to); in a planar array the largest theta. Each figure is the worst over it.
    scan_step: with `phase_bits`, the degrees between the beams of that range.
    band: likewise (low, high), as shares of the design frequency.
    steering: over a band, "phase" shifters make the beam squint, and a true "delay" does not.
    errors: (dB, degrees), the rms sizes of each weight's random errors when the array is built.
    confidence: each objective and limit is then the value that this share of built arrays reaches.
    beamwidth: the largest first-null width.
    limits: bounds on other quantities, such as {"hpbw_deg": 5, "directivity_dbi": 18}.
    objectives: the quantities to optimise; by default "psll_db", or "mask_error" with a mask.
        Here and in `limits`, one of your own is a function of a `Design`, or a `Quantity`.
    constraints: "penalty" adds what exceeds a limit to each objective; "explicit" gives G <= 0.
    penalty: the weights of that sum, such as {"objective": 0.8, "nulls": 0.1}.
    """

    elements: int
    _: KW_ONLY
    spacing: Range | None = None
    aperture: Range | None = None
    symmetric: bool = True
    scan: Angles | None = None
    main_lobe: Angles | None = None
    beam: Sequence[Any] | None = None
    nulls: Iterable[Any] | None = ()
    mask: Mask | Sequence[Region | Mapping[str, Any]] | None = None
    mask_step: float | None = None
    phase_bits: int | None = None
    amplitude_step_db: float | None = None
    subarray_size: int | Sequence[int] | None = None
    subarrays: int | None = None
    steer_by: Literal["element", "subarray"] = "element"
    element: str | Element | Sequence[Any] = "isotropic"
    coupling: Any = None
    load: complex | tuple[float, float] = REFERENCE_OHMS
    scan_range: Range | None = None
    scan_step: float | None = None
    band: tuple[float, float] | None = None
    steering: Literal["phase", "delay"] = "phase"
    errors: tuple[float, float] | None = None
    confidence: float = USUAL_CONFIDENCE
    beamwidth: float | None = None
    limits: Mapping[Any, float] | None = None
    objectives: QuantityLike | Sequence[QuantityLike] | None = None
    constraints: Literal["penalty", "explicit"] = "penalty"
    penalty: Mapping[Any, float] | None = None

    family: ClassVar[str]  # as problem files name it
    _evaluator_class: ClassVar[type[Evaluator]] = Evaluator
    # These belong to each instance, but are no keywords.
    evaluator: ClassVar[Evaluator]
    case: ClassVar[Case | None] = None
    _stated: ClassVar[Collection[str]] = ()  # the keywords that the user gave

    def _geometry(self) -> Geometry:
        raise NotImplementedError

    def _excitation(self, geometry: Geometry) -> Excitation:
        raise NotImplementedError

    def _encoding(self, geometry: Geometry, scan: tuple[float, float]) -> Encoding:
        return Encoding(geometry, self._excitation(geometry))

    def __post_init__(self) -> None:
        flag("symmetric", self.symmetric)
        choice("constraints", self.constraints, ["penalty", "explicit"])
        try:
            geometry = self._geometry()
        except InputError as error:  # a problem file adds what a wavelength is in its own unit
            raise LengthError(*error.args) from None
        evaluator = self._evaluator(geometry, self.objectives)
        check_possible(evaluator)
        if self.steering == "delay" and self.band is None:
            warnings.warn('steering="delay" changes nothing without a band', stacklevel=2)
        object.__setattr__(self, "evaluator", evaluator)

    def _evaluator(self, geometry: Geometry, objectives: Any) -> Evaluator:
        domain = self._domain(geometry)
        element, coupling = self._hardware(geometry)
        feed = Feed.read(self)
        ranges = self.scan_range, self.band, self.scan_step
        operating = read_range(domain, max(geometry.size), feed, *ranges)
        specification = self._specification(geometry, objectives)
        mask = specification.mask
        if mask and not domain.planar and (mask.areas or mask.cuts(planar=False) != [0]):
            raise InputError("a linear array's mask takes no phi")

        shaping = mask and mask.at_gain(likely_gain(geometry))
        beam = () if self.beam is None else domain.read_beam(self.beam)
        usual = scan_within(operating, self._usual_scan(domain, beam, shaping))
        scan = domain.read_scan(usual if self.scan is None else self.scan)
        domain.check_main_lobe(self.main_lobe)
        is_pointed = bool(beam) or self.scan is not None or self.scan_range is not None
        fill = mask if shaping and is_pointed and only_fills(shaping) else None
        if shaping and not (beam or fill):
            beam = self._beam_of(shaping, geometry, scan)
        check_parts(domain, element, coupling, feed, operating, beam)
        check_scan_range(operating, scan, specification)

        u, v = domain.cosines(*scan)
        look = float(u), float(v)
        encoding = with_subarrays(self, geometry, partial(self._encoding, scan=scan), look)
        main_lobe = self.main_lobe
        ours = self.main_lobe is None and self.beam is None
        if ours:
            main_lobe = self._usual_main_lobe(
                encoding, specification._replace(mask=shaping), scan, beam
            )
        encoding = with_steps(self, encoding, look)
        known = known_of(encoding, element, coupling, scan)
        if beam:  # its main lobe is no box
            known["columns"] = 0
        model = build_model(
            domain=domain,
            size=geometry.size,
            diameter=geometry.diameter,
            scan=scan,
            element=normalised(element),
            main_lobe=main_lobe,
            shoulder=self._shoulder(beam) if ours else 0.0,
            beam=beam,
            fill=fill,
            separable=geometry.columns > 0 and not beam,
            feed=feed,
            operating=operating,
            **known,
        )
        if fill and not beam:
            specification = specification.within(POINTING_ERROR, most_pointing_error(model))
        return self._evaluator_class(encoding, model, specification, self.constraints == "explicit")

    # What a family with another domain overrides.

    def _domain(self, geometry: Geometry) -> Domain:
        return in_front(geometry.planar)

    def _usual_scan(self, domain: Domain, beam: Beams, mask: Mask | None) -> Angles:
        """Return the look direction of a problem that has no `scan`."""
        if beam:
            return domain.middle_of(beam)
        return mask.beam(domain.planar) if mask else 0.0

    _beam_of = staticmethod(beam_of)
    _usual_main_lobe = staticmethod(usual_main_lobe)

    def _hardware(self, geometry: Geometry) -> tuple[Element, Coupling | None]:
        element, coupling = hardware_of(
            geometry, *with_files_read(self.element, self.coupling), self.load
        )
        # A study must notice if a file changes, so the keywords hold what was read.
        if isinstance(element, Embedded):
            object.__setattr__(self, "element", element)
        if isinstance(coupling, SMatrix):
            object.__setattr__(self, "coupling", coupling)
        return element, coupling

    def _shoulder(self, beam: Beams) -> float:
        """Return the model's `shoulder`, where the user has set no main lobe."""
        return _SHOULDER if beam or not self._poses_a_case() else 0.0

    def _poses_a_case(self) -> bool:
        """Return whether these are the keywords of a case that keeps its source's main lobe."""
        usual = {field.name: field.default for field in fields(self) if field.name not in _FORM}
        return any(
            all(
                plain(getattr(self, key)) == plain(case.keywords.get(key, usual[key]))
                for key in usual
            )
            for case in CASES.values()
            if case.family == self.family and case.source_rules
        )

    def _keywords(self) -> dict[str, Any]:
        return {field.name: vars(self)[field.name] for field in fields(self)}

    def stated_keywords(self) -> dict[str, Any]:
        """Return the keywords that the user gave."""
        stated = {*self._stated, *self._changed_keywords()}  # a subclass may have its own __init__
        return {name: value for name, value in self._keywords().items() if name in stated}

    def changed(self, objectives: Any, **keywords: Any) -> Evaluator:
        """Return the evaluator of the same problem with other objectives and keywords."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), **keywords)
        return other._evaluator(other._geometry(), objectives)

    def follow_up(self) -> Evaluator | None:
        """Return the problem of the lowest sidelobes within the mask, if only that was asked."""
        evaluator = self.evaluator
        if self.objectives is not None or evaluator.mask is None or self._poses_a_case():
            return None
        if not evaluator.model.beam and suppresses_look(evaluator.mask, evaluator.model):
            return None
        return self.changed(PSLL)

    def _specification(self, geometry: Geometry, objectives: Any) -> Specification:
        domain = self._domain(geometry)
        return make_specification(
            objectives=objectives,
            limits=self.limits,
            beamwidth=self.beamwidth,
            penalty=self.penalty,
            nulls=read_nulls(self.nulls, domain.planar, domain.widest_angle),
            mask=None if self.mask is None else domain.mask(self.mask),
            mask_step=self.mask_step,
            least_distance=geometry.least_distance or 0.0,
            design_class=Design,
            errors=read_errors(self.errors, self.confidence),
        )

    @classmethod
    def of_case(cls, case: Case, **overrides: Any) -> Self:
        problem = cls(**{**case.keywords, **overrides})
        object.__setattr__(problem, "case", None if overrides else case)
        return problem

    def design(self, x: ArrayLike) -> Design:
        """Build the array that a point stands for.

        Args:
            x: One value for each of the problem's variables.

        Returns:
            The design, with the problem's scan, main lobe and element.
        """
        if x is None:
            raise InputError("there are no variables; pymoo gives None when nothing was feasible")
        return cast(Design, self.evaluator.design(x))

    @property
    def informed_start(self) -> Floats:
        """The variables of the uniform steered array, or of the nearest that the limits allow."""
        return self.evaluator.start.copy()

    def _reference_front(self) -> tuple[Floats | None, Floats | None]:
        """Return the best known front, without the weight of F, and the points that attain it."""
        if self.case and (stored := self.case.reference_front()):
            return stored
        return chebyshev.front(self.evaluator), None

    @property
    def front_scale(self) -> FrontScale | None:
        """The scale of several objectives; None if a subclass or a wrapper changes their values."""
        quantities = self.evaluator.specification.objectives
        if len(quantities) == 1 or not self.scores_as_ours():
            return None
        stated = self.case and self.case.reference
        fixed = fixed_scale(stated, None if stated else self._reference_front()[0], quantities)
        return FrontScale(fixed, quantities, self.evaluator.weight)

    def _weighted_front(self) -> Floats | None:
        front, _ = self._reference_front()
        return None if front is None else self.evaluator.weight * front

    def scores_as_ours(self) -> bool:
        """Return whether its host gets the values of `evaluator`, and no subclass steps in."""
        return True

    def is_unchanged(self) -> bool:
        """Return whether `evaluator` stands for all of it, its bounds included."""
        return True

    def _changed_keywords(self) -> dict[str, Any]:
        """Return those that are not at their defaults, as plain data."""
        values = {name: plain(value) for name, value in self._keywords().items()}
        usual = {field.name: plain(field.default) for field in fields(self)}
        return {key: values[key] for key in values if values[key] != usual[key]}

    def settings(self) -> dict[str, Any]:
        """Return the family and all that sets this problem apart in it, as plain data."""
        found = {"problem": self.family, **self._changed_keywords()}
        if own := self.evaluator.specification.own_quantities:
            found["own_quantities"] = {one.name: self._described(one) for one in own}
        return found

    def _described(self, quantity: Quantity) -> dict[str, Any]:
        """Return all that decides its values and their effect, so that a study notices a change."""
        limits = [limit for limit in self.evaluator.limits if limit.quantity is quantity]
        return {
            "maximize": quantity.maximize,
            "limits": [[limit.bound, limit.weight] for limit in limits],
            "function": describe_code(quantity.function or quantity),
        }
