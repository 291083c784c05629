"""What `solve` and `measure` say about a design, as data and as tables."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from rich.table import Table

from arrayswarm.antenna.array import Array
from arrayswarm.antenna.built.operating import place_text
from arrayswarm.cli.printing import console, table, warn
from arrayswarm.files.units import Scale
from arrayswarm.problems.checking.cautions import at_horizon, cautions, low_yield
from arrayswarm.problems.checking.metrics import measure
from arrayswarm.problems.checking.tolerance import Tolerance, trial
from arrayswarm.problems.checking.verification import Requirement, yield_requirement
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.catalog import BUILT_IN
from arrayswarm.problems.quantities.errors import Errors
from arrayswarm.problems.quantities.mask_error import WORST_MISS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NOT_SHOWN = 0.005  # dB; a peak this little above the look direction gets no row


class Findings:
    """A design's metrics and, with a problem, how it stands against each requirement."""

    def __init__(
        self, design: Array, evaluator: Evaluator | None = None, errors: Errors | None = None
    ) -> None:
        """With `errors`, the share of the built arrays that meets the problem is required too."""
        self.design = design
        self.evaluator = evaluator
        self.metrics = measure(design)
        self.quantities: dict[str, float] = {}
        self.requirements: list[Requirement] = []
        self.worst_at = self.metrics.worst_at
        self.yield_: float | None = None
        if evaluator:
            verification = evaluator.verify(design)
            self.quantities = verification.quantities
            self.requirements = list(verification.requirements)
            self.worst_at = self.worst_at | verification.worst_at
            if errors or evaluator.specification.errors:
                self.yield_ = verification.yield_with(errors)
            # A problem's own errors are already in each of its requirements.
            if (
                errors
                and self.yield_ is not None
                and not errors.is_like(evaluator.specification.errors)
            ):
                self.requirements.append(yield_requirement(self.yield_, errors.confidence))
        self.missed = [requirement.name for requirement in self.requirements if not requirement.met]

    @property
    def _between_samples(self) -> float:
        """By how much the pattern misses a sampled mask, if by enough to show."""
        sampled = self.evaluator and self.evaluator.specification.mask_step
        worst = self.quantities.get(WORST_MISS.name, 0.0)
        return worst if sampled and worst > 0.01 else 0.0

    @property
    def _over_a_hemisphere(self) -> bool:
        return self.design.domain.planar

    @property
    def verdict(self) -> str:
        if self.yield_ is None:
            return self._standing
        return f"{self._standing}; the yield with errors is {self.yield_:.1%}"

    @property
    def _standing(self) -> str:
        if not self.missed:
            mask = self.evaluator.mask if self.evaluator else None
            in_cuts = mask and self._over_a_hemisphere and mask.cuts(planar=True)
            caveat = ", the mask at its samples only" if self._between_samples else ""
            caveat = caveat or (", the mask in its cuts only" if in_cuts else "")
            return f"meets every requirement{caveat}"
        count = f"{len(self.missed)} of {len(self.requirements)} requirements"
        return f"MISSES {count}: {', '.join(self.missed)}"

    @cached_property
    def warnings(self) -> list[str]:
        """What the figures alone would not make plain."""
        found = cautions(self.design, self.metrics, self.evaluator.mask if self.evaluator else None)
        if self.evaluator and not self.missed:
            found += low_yield(self.yield_, self.evaluator.specification.errors)
        if miss := self._between_samples:
            found.append(
                f"the mask counts only at its mask_step; the pattern strays by {miss:.2f} dB"
            )
        return found

    def against_problem(self) -> dict[str, Any]:
        requirements = [requirement._asdict() for requirement in self.requirements]
        return {
            "feasible": not self.missed,
            "requirements": requirements,
            "quantities": self.quantities,
            **({} if self.yield_ is None else {"yield": self.yield_}),
        }

    def worst_places(self) -> dict[str, Any]:
        return {"worst_at": self.worst_at} if self.worst_at else {}

    def sheet(self, name: str, tolerance: Tolerance | None = None) -> "Figure":
        from arrayswarm.plots.sheet import design_sheet

        if self.evaluator is None:
            return design_sheet(self.design, name, tolerance=tolerance)
        if tolerance is None and (errors := self.evaluator.specification.errors):
            tolerance = Tolerance(self.design, trial(self.design, errors, seed=0))
        title = f"{name} {self.verdict}"
        return design_sheet(
            self.design, title, self.evaluator.mask, self.evaluator.nulls, tolerance
        )

    def show(self, scale: Scale) -> None:
        console().print(self._figures_table(scale))
        if self.requirements:
            console().print("", self._requirements_table(scale))
        for warning in self.warnings:
            warn(warning)

    @property
    def _absent(self) -> dict[str, float]:
        """Metrics that do not exist, for which an objective has only a stand-in."""
        return {name: value for name, value in self.metrics.items() if not math.isfinite(value)}

    def _figures_table(self, scale: Scale) -> Table:
        hidden = {"grating_lobes", *([] if self._over_a_hemisphere else ["peak_phi_deg"])}
        rows = table("Quantity", "Value", "Unit", *["Worst at"][: len(self.worst_at)], numeric=[1])
        rows.add_row("Elements", f"{len(self.design.x):,}")
        if self.design.main_lobe:
            widths = np.atleast_1d(self.design.main_lobe)
            scanned = self.design.shoulders and np.ravel(self.design.scan or 0)[0]
            widens = scanned and self.design.domain.scan_shifts
            label = "Main lobe, at most" + (", as at broadside" if widens else "")
            label += ", at f0" if self.design.shoulders and self.design.band else ""
            rows.add_row(label, " x ".join(f"{width:g}" for width in widths), "deg")
        for start, stop in dict.fromkeys(self.design.beam or ()):
            rows.add_row("Shaped beam", f"{start:.4g} to {stop:.4g}", "deg")
        if self.design.scan is None and not self.worst_at:
            hidden.add("pointing_error_deg")
        own = self.evaluator.specification.own_quantities if self.evaluator else []
        known = BUILT_IN | {quantity.name: quantity for quantity in own}
        errors = self.evaluator and self.evaluator.specification.errors
        for name, value in {**self.metrics, **self.quantities, **self._absent}.items():
            if name in hidden or (name == "peak_db" and value < _NOT_SHOWN):
                continue
            quantity = known[name]
            label = f"{quantity.label} at any angle" if quantity is WORST_MISS else quantity.label
            label = label.replace("theta", self.design.domain.angle_name)
            if errors and name in self.quantities and quantity.has_worst_case:
                label += f", {errors.confidence:.0%} of built arrays"
            if math.isfinite(value):
                where = [place_text(self.worst_at[name])] if name in self.worst_at else []
                rows.add_row(label, *shown([value], quantity.unit, scale), *where)
            else:
                undefined = math.isnan(value) and at_horizon(self.design, self.metrics)
                rows.add_row(label, "undefined" if undefined else quantity.absent or str(value))
        return rows

    def _requirements_table(self, scale: Scale) -> Table:
        rows = table("Requirement", "Value", "Limit", "Margin", "Unit", "", numeric=[1, 2, 3])
        for name, value, limit, unit, margin, met in self.requirements:
            cells = shown([value, limit, margin], unit, scale)
            if not met and float(cells[2]) == 0:  # a miss must not be rounded away
                cells[2] = shown([margin], unit, scale, ".1e")[0]
            rows.add_row(
                name, *cells, "met" if met else "MISSED", style=None if met else "bold red"
            )
        return rows


def shown(values: Sequence[float], unit: str, scale: Scale, style: str = "") -> list[str]:
    """Numbers as text, and then their unit; lengths in the unit that the user works in."""
    if unit == "wavelengths":
        values, unit = [value * scale.per_wavelength for value in values], scale.unit
        style = style or ("z.6f" if unit == "m" else "z.3f")
    style = style or {"dB": "z.2f", "dBi": "z.2f", "deg": "z.3f", "%": "z.1f"}.get(unit, "z.6g")
    return [*(format(value, style) for value in values), unit]
