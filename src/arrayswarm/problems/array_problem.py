"""The keywords that every family of problems shares, and how they become an `Evaluator`."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, fields
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.antenna.design import Angles, Design, check_view, scan_angles
from arrayswarm.antenna.directions import cosines
from arrayswarm.antenna.element import Element, as_element
from arrayswarm.antenna.mask import Mask, Region
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.default import Model
from arrayswarm.antenna.normalised_element import normalised
from arrayswarm.checks import InputError, LengthError, choice, flag
from arrayswarm.describe import describe_code
from arrayswarm.problems.cases import Case
from arrayswarm.problems.encoding import Encoding
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.excitation import Excitation
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.nulls import read_nulls
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.beamwidth import Beamwidth
from arrayswarm.problems.quantities.lookup import name_of
from arrayswarm.problems.specification import Specification, make_specification

QuantityLike = str | Quantity | Callable[[Design], Any]
Range = float | tuple[float, float]

_FIRST_SIDELOBE = 1.4  # a uniform array's first sidelobe peaks just beyond u = 1.4 / width
_WIDEST_MAIN_LOBE = 160.0
_SUPPRESSED = -6.0  # dB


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
    nulls: (theta, level) for each; in a planar array (theta, phi, level).
    mask: a list of `Region`s, or of mappings of their keywords.
    mask_step: sample the mask at this step; by default it holds at every angle.
    element: "isotropic", "dipole", "cos", "cos^q" or an `Element`.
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
    nulls: Iterable[Any] | None = ()
    mask: Mask | Sequence[Region | Mapping[str, Any]] | None = None
    mask_step: float | None = None
    element: str | Element = "isotropic"
    beamwidth: float | None = None
    limits: Mapping[Any, float] | None = None
    objectives: QuantityLike | Sequence[QuantityLike] | None = None
    constraints: Literal["penalty", "explicit"] = "penalty"
    penalty: Mapping[Any, float] | None = None

    family: ClassVar[str]  # as problem files name it
    # These two belong to each instance, but are no keywords.
    evaluator: ClassVar[Evaluator]
    case: ClassVar[Case | None] = None

    def _geometry(self) -> Geometry:
        raise NotImplementedError

    def _excitation(self, geometry: Geometry) -> Excitation:
        raise NotImplementedError

    def _encoding(self, geometry: Geometry, scan: tuple[float, float]) -> Encoding:
        return Encoding(geometry, self._excitation(geometry))

    def __post_init__(self) -> None:
        flag("symmetric", self.symmetric)
        explicit = choice("constraints", self.constraints, ["penalty", "explicit"]) == "explicit"
        try:
            geometry = self._geometry()
        except InputError as error:  # a problem file adds what a wavelength is in its own unit
            raise LengthError(*error.args) from None
        element = as_element(self.element)
        specification, planar = self._specification(geometry), geometry.size[1] > 0
        if specification.mask and not planar and specification.mask.cuts(planar) != [0]:
            raise InputError("a linear array's mask takes no phi")
        usual = specification.mask.beam(planar) if specification.mask else 0.0
        scan = scan_angles(usual if self.scan is None else self.scan)
        check_view(planar, scan, self.main_lobe, element)
        encoding = self._encoding(geometry, scan)
        model = Model(
            size=geometry.size,
            diameter=geometry.diameter,
            scan=scan,
            element=normalised(element),
            main_lobe=self.main_lobe or _usual_main_lobe(geometry, specification),
            separable=geometry.columns > 0,
            columns=geometry.columns,
            mirrored=geometry.mirrored,
            real=encoding.excitation.real,
            positions=geometry.positions,
        )
        _check_possible(model, specification)
        object.__setattr__(self, "evaluator", Evaluator(encoding, model, specification, explicit))

    def _specification(self, geometry: Geometry) -> Specification:
        return make_specification(
            objectives=self.objectives,
            limits=self.limits,
            beamwidth=self.beamwidth,
            penalty=self.penalty,
            nulls=read_nulls(self.nulls, planar=geometry.size[1] > 0),
            mask=None if self.mask is None else Mask(self.mask),
            mask_step=self.mask_step,
            least_distance=geometry.least_distance or 0.0,
        )

    @classmethod
    def of_case(cls, case: Case, **overrides: Any) -> Self:
        problem = cls(**{**case.keywords, **overrides})
        object.__setattr__(problem, "case", None if overrides else case)
        return problem

    def design(self, x: ArrayLike) -> Design:
        """The array that a vector of variables stands for."""
        if x is None:
            raise InputError("there are no variables; pymoo gives None when nothing was feasible")
        return self.evaluator.design(x)

    @property
    def informed_start(self) -> Floats:
        """The variables of the uniform steered array, or of the nearest that the limits allow."""
        return self.evaluator.start.copy()

    def scores_as_ours(self) -> bool:
        """Whether its host would get the values of `evaluator`: no subclass or wrapper steps in."""
        return True

    def is_unchanged(self) -> bool:
        """Whether `evaluator` stands for all of it, its bounds included."""
        return True

    def _changed_keywords(self) -> dict[str, Any]:
        """Those that are not at their defaults, as plain data."""
        plain = {field.name: _plain(getattr(self, field.name)) for field in fields(self)}
        usual = {field.name: _plain(field.default) for field in fields(self)}
        return {key: plain[key] for key in plain if plain[key] != usual[key]}

    def settings(self) -> dict[str, Any]:
        """The family and all that sets this problem apart from others of it, as plain data."""
        found = {"problem": self.family, **self._changed_keywords()}
        if own := self.evaluator.specification.own_quantities:
            found["own_quantities"] = {one.name: self._described(one) for one in own}
        return found

    def _described(self, quantity: Quantity) -> dict[str, Any]:
        """All that decides its values and their effect, so that a study notices a change."""
        limits = [limit for limit in self.evaluator.limits if limit.quantity is quantity]
        return {
            "maximize": quantity.maximize,
            "limits": [[limit.bound, limit.weight] for limit in limits],
            "function": describe_code(quantity.function or quantity),
        }


def _usual_main_lobe(geometry: Geometry, specification: Specification) -> Angles | None:
    """Left to end at its first minimum, a planar main lobe grows ridges that hide sidelobes.

    So it is an ellipse, which reaches almost to the first sidelobes of a uniform array, or as
    far as a limit on the beam's width allows.
    """
    if geometry.columns or not geometry.size[1]:
        return None
    pitch = math.sqrt(math.prod(geometry.size)) / max(math.sqrt(geometry.count) - 1, 1)
    widths = [
        quantity.first_null_ratio * bound
        for quantity, bound, *_ in specification.limits
        if isinstance(quantity, Beamwidth)
    ]
    asked = min(min(widths, default=0.0), _WIDEST_MAIN_LOBE)
    along_x, along_y = (
        round(
            max(2 * math.degrees(math.asin(min(_FIRST_SIDELOBE / (side + pitch), 0.9))), asked), 1
        )
        for side in geometry.size
    )
    return along_x if along_x == along_y else (along_x, along_y)


def _check_possible(model: PatternModel, specification: Specification) -> None:
    if model.element.power(*model.look) < 1e-12:
        raise InputError("the element does not radiate in the look direction, scan")
    for null in specification.nulls:
        if np.allclose(cosines(null.theta, null.phi), model.look, rtol=0, atol=1e-12):
            raise InputError(f"the {null} lies in the look direction")
    mask = specification.mask
    if mask and not specification.shaped and mask.limits(*model.scan)[0] < _SUPPRESSED:
        raise InputError(
            f"the mask suppresses the look direction, theta {model.scan[0]:g}, to which other "
            "levels are relative; give the beam's direction as scan"
        )


def _plain(value: Any) -> Any:
    if isinstance(value, Element):
        return normalised(value).name
    if isinstance(value, Quantity) or (callable(value) and not isinstance(value, type)):
        return name_of(value)
    if isinstance(value, Mask):
        return _plain(value.regions)
    if isinstance(value, Region):
        return _plain({key: part for key, part in asdict(value).items() if part is not None})
    if isinstance(value, Mapping):
        return {str(_plain(key)): _plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(part) for part in value]
    return value.item() if isinstance(value, np.generic) else value
