"""The keywords that every kind of problem shares, and how they become a `Synthesis`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, fields
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm.antenna.design import Angles, Design, check_view, scan_angles
from arrayswarm.antenna.directions import cosines
from arrayswarm.antenna.element import Element, as_element
from arrayswarm.antenna.mask import Mask, Region
from arrayswarm.antenna.survey import Survey
from arrayswarm.checks import InputError, choice, flag, number, positive
from arrayswarm.problems.cases import Case
from arrayswarm.problems.encoding import Encoding
from arrayswarm.problems.excitation import Excitation
from arrayswarm.problems.geometry import Geometry
from arrayswarm.problems.goal import Goal, make_goal, read_nulls, table
from arrayswarm.problems.quantities import quantity_name
from arrayswarm.problems.synthesis import Synthesis

Range = float | tuple[float, float]


@dataclass(frozen=True, eq=False)
class Family:
    """Lengths are in wavelengths, angles in degrees from broadside, and levels in dB.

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
    limits: Mapping[str, float] | None = None
    objectives: str | Sequence[str] | None = None
    constraints: Literal["penalty", "explicit"] = "penalty"
    penalty: Mapping[str, float] | None = None

    family: ClassVar[str]  # as problem files name it
    # These two belong to each instance, but are no keywords.
    synthesis: ClassVar[Synthesis]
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
        geometry, element = self._geometry(), as_element(self.element)
        goal, planar = self._goal(geometry), geometry.size[1] > 0
        if goal.mask and not planar and goal.mask.cuts(planar) != [0]:
            raise InputError("a linear array's mask takes no phi")
        usual = goal.mask.beam(planar) if goal.mask else 0.0
        scan = scan_angles(usual if self.scan is None else self.scan)
        check_view(planar, scan, self.main_lobe, element)
        encoding = self._encoding(geometry, scan)
        survey = Survey(
            geometry.size,
            geometry.diameter,
            scan,
            element,
            self.main_lobe or _usual_main_lobe(geometry, goal),
            separable=geometry.columns > 0,
            columns=geometry.columns,
            to_nulls=not (self.main_lobe and "fit3" in goal.objectives),  # as its paper has it
            mirrored=geometry.mirrored,
            real=encoding.excitation.real,
            positions=geometry.positions,
        )
        _check_possible(survey, goal)
        object.__setattr__(self, "synthesis", Synthesis(encoding, survey, goal, explicit))

    def _goal(self, geometry: Geometry) -> Goal:
        limits = {
            quantity_name("limit", name): number(f"the limit on {name}", bound)
            for name, bound in table("limits", self.limits).items()
        }
        if self.beamwidth is not None:
            widest = positive("beamwidth", self.beamwidth, 360)
            limits["fnbw_deg"] = min(widest, limits.get("fnbw_deg", widest))
        if geometry.least_distance:
            limits["overlap"] = 0.0
        nulls = read_nulls(self.nulls, planar=geometry.size[1] > 0)
        mask = None if self.mask is None else Mask(self.mask)
        return make_goal(self.objectives, limits, self.penalty, nulls, mask, self.mask_step)

    @classmethod
    def of_case(cls, case: Case, **overrides: Any) -> Self:
        problem = cls(**{**case.keywords, **overrides})
        object.__setattr__(problem, "case", None if overrides else case)
        return problem

    def design(self, x: ArrayLike) -> Design:
        """The array that a vector of variables stands for."""
        if x is None:
            raise InputError("there are no variables; pymoo gives None when nothing was feasible")
        return self.synthesis.design(x)

    def settings(self) -> dict[str, Any]:
        """The family and every keyword that is not at its default, as plain data."""
        plain = {field.name: _plain(getattr(self, field.name)) for field in fields(self)}
        usual = {field.name: _plain(field.default) for field in fields(self)}
        return {"problem": self.family} | {
            key: plain[key] for key in plain if plain[key] != usual[key]
        }


def _usual_main_lobe(geometry: Geometry, goal: Goal) -> Angles | None:
    """Left to end at its first minimum, a planar main lobe grows ridges that hide sidelobes.

    So it is an ellipse, which reaches almost to the first sidelobes of a uniform array, or as
    far as a limit on the beam's width allows.
    """
    if geometry.columns or not geometry.size[1]:
        return None
    pitch = math.sqrt(math.prod(geometry.size)) / max(math.sqrt(geometry.count) - 1, 1)
    nulls_per_width = {"fnbw_deg": 1.0, "hpbw_deg": 2.5}
    asked = min(
        (
            nulls_per_width[name] * bound
            for name, bound, *_ in goal.limits
            if name in nulls_per_width
        ),
        default=0.0,
    )
    along_x, along_y = (
        round(max(2 * math.degrees(math.asin(min(1.4 / (side + pitch), 0.9))), min(asked, 160)), 1)
        for side in geometry.size
    )
    return along_x if along_x == along_y else (along_x, along_y)


def _check_possible(survey: Survey, goal: Goal) -> None:
    if survey.element.power(*survey.look) < 1e-12:
        raise InputError("the element does not radiate in the look direction, scan")
    for null in goal.nulls:
        if np.allclose(cosines(null.theta, null.phi), survey.look, rtol=0, atol=1e-12):
            raise InputError(f"the {null} lies in the look direction")
    if goal.mask and not goal.shaped and goal.mask.limits(*survey.scan_angles)[0] < -6:
        raise InputError(
            f"the mask suppresses the look direction, theta {survey.scan_angles[0]:g}, to which "
            "other levels are relative; give the beam's direction as scan"
        )
    if survey.element.single_cut and "directivity_dbi" in goal.quantities:
        raise InputError("directivity needs an element pattern at every phi, not a single cut")


def _plain(value: Any) -> Any:
    if isinstance(value, Element):
        return value.name
    if isinstance(value, Mask):
        return _plain(value.regions)
    if isinstance(value, Region):
        return _plain({key: part for key, part in asdict(value).items() if part is not None})
    if isinstance(value, Mapping):
        return {str(key): _plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(part) for part in value]
    return value.item() if isinstance(value, np.generic) else value
