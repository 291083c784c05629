"""`Quantity`, the one interface of objectives, limits and metrics; and a `Limit` on one."""

import copy
import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.checks import InputError, flag, number, positive, suggests_keywords
from arrayswarm.problems.quantities.derivatives import DB, TINY, Derivatives, Terms
from arrayswarm.problems.quantities.patterns import HUGE, HUGE_DB, Patterns, Setup

_RESOLUTIONS = {"dB": 0.01, "dBi": 0.01, "deg": 0.01, "wavelengths": 0.001}
DEFAULT_RESOLUTION = 1e-8
_MARGIN = 4e-5  # the solver aims this far inside each limit, so that rounding cannot break it
_LEAST_SCALE = 0.03  # a level's excess counts as a share of its limit, or of this if it is deeper


@suggests_keywords
@dataclass(frozen=True, eq=False)
class Quantity:
    """A number that belongs to a design, for use in a problem's `objectives` and `limits`.

    Args:
        name: What results and tables call it.
        function: Takes a `Design` and returns one number.
        unit: Shown beside its values.
        maximize: Whether higher is better. A limit on it is then the least that is allowed.
        label: A longer name for tables and plots.
        resolution: Two values closer than this are as good as each other. By default 0.01 for
            "dB", "dBi" and "deg", 0.001 for "wavelengths", and 1e-8 for anything else.
    """

    # A built-in quantity is a subclass. It has `values` in place of a function, and overrides
    # whatever else below is not true of it. docs/extending.md works one through.

    name: str
    function: Callable[[Any], Any] | None = None
    _: KW_ONLY
    unit: str = ""
    maximize: bool = False
    label: str = ""
    resolution: float = 0.0

    # Other names for it in a problem.
    aliases: ClassVar[tuple[str, ...]] = ()
    # If false, it is only measured, and needs no `values`.
    optimisable: ClassVar[bool] = True
    # If true, it cannot be a limit, nor one objective of several.
    sole_objective: ClassVar[bool] = False
    # What it reads from `patterns.lobes`; the rest is not searched for.
    needs: ClassVar[Wanted] = Wanted.NOTHING
    # Whether it depends on the look direction.
    needs_look: ClassVar[bool] = True
    # Whether a scan range, a band and errors act on it; if not, it is the design's own.
    has_worst_case: ClassVar[bool] = True
    # Whether a line of isotropic elements has it worst at an end of its scan range and band.
    worst_at_ends: ClassVar[bool] = False
    # If false, it is true or false, and no search closes in on its worst case.
    is_continuous: ClassVar[bool] = True
    # Whether asking for it keeps the beam from widening without end.
    holds_width: ClassVar[bool] = False
    # A keyword that it needs. That keyword then adds no limits of its own.
    about: ClassVar[Literal["nulls", "mask"] | None] = None
    # The penalty for one unit over a limit; by default 1 for each 1 %.
    penalty_weight: ClassVar[float | None] = None
    # Whether it is 20 log10 of a ratio. Its terms are then those ratios.
    is_level: ClassVar[bool] = False
    # Whether its terms are never below 0. The solver then judges a change as a share of them.
    never_negative: ClassVar[bool] = False
    # The solver stops once the minimised value is this low.
    stop_at: ClassVar[float] = -math.inf
    # The minimised values that a front should cover.
    front_range: ClassVar[tuple[float, float]] = (-math.inf, math.inf)
    # What `measure` prints if the value is not finite.
    absent: ClassVar[str] = ""

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip()):
            raise InputError(f"a quantity's name comes first, and must be text, not {self.name!r}")
        if not (isinstance(self.unit, str) and isinstance(self.label, str)):
            raise InputError(f"the unit and the label of {self.name} must be text")
        if not (self.function is None or callable(self.function)):
            raise InputError(f"{self.name} needs a function of a Design, not {self.function!r}")
        flag("maximize", self.maximize)
        usual = _RESOLUTIONS.get(self.unit, DEFAULT_RESOLUTION)
        resolution = number("resolution", self.resolution, 0) or usual
        vars(self).update(label=self.label or self.name, resolution=resolution)

    def __deepcopy__(self, memo: object) -> "Quantity":
        return self  # it never changes, and hosts copy their problems often

    def __reduce_ex__(self, protocol: Any) -> Any:
        """Pickle a built-in quantity by name, so that it is the same object in every process."""
        from arrayswarm.problems.quantities import catalog

        if catalog.BUILT_IN.get(self.name) is self:
            return catalog.built_in, (self.name,)
        return super().__reduce_ex__(protocol)

    @property
    def sign(self) -> int:
        """Hosts and the solver minimise sign * value."""
        return -1 if self.maximize else 1

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def description(self) -> dict[str, Any]:
        """Return the keywords that say how to show it, which a study stores."""
        return {key: getattr(self, key) for key in ("unit", "maximize", "label", "resolution")}

    # Its value.

    def values(self, patterns: Patterns) -> Floats:
        """Return each design's value in its natural sign. It is always finite."""
        designs = map(patterns.design, range(patterns.batch.size))
        return np.array([self.sign * HUGE if one is None else self._call(one) for one in designs])

    def worst(self, setup: Setup) -> float | None:
        """Return the value of a design that radiates nothing, or None if `values` gives that."""
        return self.sign * (HUGE_DB if self._is_in_decibels else HUGE)

    def is_stand_in(self, values: Floats) -> np.ndarray:
        """Return which values stand for infinity, such as the level of a missing sidelobe."""
        return np.abs(values) >= (1 - 1e-9) * (HUGE_DB if self._is_in_decibels else HUGE)

    @property
    def _is_in_decibels(self) -> bool:
        return self.function is None and self.unit in ("dB", "dBi")

    def _call(self, design: Array) -> float:
        if self.function is None:
            raise InputError(f"the quantity {self.name} needs a function of a Design")
        try:
            found = self.function(copy.copy(design))  # which it may change as it likes
        except Exception as error:  # the user's code may raise anything
            raise InputError(
                f"the function of {self.name} raised {type(error).__name__}: {error}"
            ) from error
        value = np.asarray(found, object if isinstance(found, list | tuple) else None)
        if value.size != 1 or value.dtype.kind not in "biuf":
            shown = f"an array of shape {value.shape}" if value.size != 1 else f"{found!r:.60}"
            raise InputError(
                f"the function of {self.name} must return one real number, not {shown}"
            )
        if np.isnan(value):
            raise InputError(
                f"the function of {self.name} returned NaN; it must give a number for every "
                "design, such as a very poor one where it is undefined"
            )
        return min(max(float(value.item()), -HUGE), HUGE)

    def unclipped(self) -> "Quantity":
        """Return the quantity that goes on below 0, if this one stops there once it is met."""
        return self

    def is_measured(self, patterns: Patterns) -> bool:
        """Return whether `measure` reports this built-in quantity."""
        return self.about is None

    def measured(self, patterns: Patterns) -> float:
        """Return one design's value for `measure`: NaN or infinite if it does not exist."""
        return float(patterns.values(self)[0])

    def prepare(self, setup: Setup) -> Setup:
        """Refuse a problem in which it has no meaning, or change how that one is read."""
        return setup

    def numbers_per_design(self, setup: Setup) -> int:
        """Return the memory that `values` takes, by which a large batch is cut into parts."""
        return 0

    # Its derivatives.

    def terms(self, derivatives: Derivatives) -> Terms:
        """Return the smooth terms of one design, as the solver needs them."""
        return derivatives.by_differences(self)

    def gradient(self, derivatives: Derivatives) -> Floats:
        """Return the gradient of sign * value."""
        return self.gradient_of_largest(self.terms(derivatives))

    def gradient_of_largest(self, terms: Terms) -> Floats:
        top = np.argmax(terms.values)
        return terms.jacobian[top] * (DB / (terms.values[top] + TINY) if self.is_level else 1)

    def minimised(self, value: Any) -> Any:
        """Return a value on the scale of its terms."""
        return 10 ** (self.sign * value / 20) if self.is_level else self.sign * value

    def solver_form(self, setup: Setup) -> tuple["Quantity", list["Limit"]]:
        """Return an objective and limits that have the same optimum, and may be smoother."""
        return self, []

    # Limits on it.

    def check_bound(self, bound: float) -> None:
        """Refuse a limit that can only be a mistake."""
        if self.never_negative and self.penalty_weight is None:
            positive(f"the limit on {self.name}", bound)

    def implied_limits(self, setup: Setup) -> list["Limit"]:
        """Return what a design is checked against when this is the only objective."""
        return []

    def as_constraint(self, bound: float, values: Any) -> tuple[Any, float]:
        """Return by how much terms exceed a bound, with a safety margin; and their scale."""
        most = self.minimised(bound)
        size = (abs(most) or 1.0) if self.is_level or self.penalty_weight is None else 1.0
        return values - most + _MARGIN * size, max(size, _LEAST_SCALE) if self.is_level else size


class Limit(NamedTuple):
    """A quantity may not be worse than `bound`."""

    quantity: Quantity
    bound: float
    weight: float = 0.0  # in the penalty
    slack: float = 0.0  # a miss this small still counts as met when a design is checked

    def excess(self, patterns: Patterns) -> Floats:
        """Return by how much each design is worse; at most 0 where the limit is met."""
        values = patterns.values(self.quantity)
        return self.bound - values if self.quantity.maximize else values - self.bound
