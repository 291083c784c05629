"""What `solve` and `measure` say of coupling, scan range, band and errors."""

from typing import Any

from rich.table import Table

from arrayswarm.antenna.array import Array
from arrayswarm.antenna.built.coupling import Dipoles
from arrayswarm.antenna.built.embedded import Embedded
from arrayswarm.antenna.element import Tabulated
from arrayswarm.cli.printing import table
from arrayswarm.problems.checking.tolerance import Tolerance
from arrayswarm.problems.quantities.errors import Errors


def assumptions(design: Array, errors: Errors | None) -> str:
    """One sentence on what the figures take for granted."""
    parts = [_elements(design), _scans(design), _frequencies(design), _errors(errors)]
    return f"Assumes {'; '.join(parts)}."


def _elements(design: Array) -> str:
    element, coupling = design.element, design.coupling
    if isinstance(element, Embedded):
        return "each element's embedded pattern"
    kind = "identical" if isinstance(element, Tabulated) else element.name
    if coupling is None:
        return f"{kind} elements with no coupling"
    load = f"{coupling.load if coupling.load.imag else coupling.load.real:g} ohms"
    if isinstance(coupling, Dipoles):
        return f"coupling of half-wave dipoles along y, behind {load}"
    return f"{kind} elements with an S matrix's coupling, behind {load}"


def _scans(design: Array) -> str:
    if design.scan_range is None:
        return "one look direction"
    scans = "any scan" if design.scan_step is None else f"a beam every {design.scan_step:g} degrees"
    steered = ", steered by subarrays" if design.steer_by == "subarray" else ""
    if isinstance(design.scan_range, tuple):
        first, last = design.scan_range
        return f"{scans} from {first:g} to {last:g} degrees{steered}"
    return f"{scans} up to {design.scan_range:g} degrees{steered}"


def _frequencies(design: Array) -> str:
    if design.band is None:
        return "one frequency"
    low, high = design.band
    return f"{low:.4g} to {high:.4g} of the frequency, with {design.steering} steering"


def _errors(errors: Errors | None) -> str:
    if errors is None:
        return "no random errors"
    return (
        f"errors of {errors.amplitude_db:g} dB and {errors.phase_deg:g} degrees, so each objective "
        f"and limit is what {errors.confidence:.0%} of built arrays reach"
    )


def errors_data(tolerance: Tolerance) -> dict[str, Any]:
    errors = tolerance.errors
    drawn = {"amplitude_db": errors.amplitude_db, "phase_deg": errors.phase_deg}
    spreads = {one.name: spread._asdict() for one, spread in tolerance.spreads.items()}
    return drawn | {"trials": errors.draws, "seed": errors.seed} | spreads


def errors_table(tolerance: Tolerance) -> Table:
    errors = tolerance.errors
    sizes = f"Errors of {errors.amplitude_db:g} dB, {errors.phase_deg:g} deg"
    rows = table(f"{sizes} ({errors.draws:,} arrays)", "Median", "90%", "Unit", numeric=[1, 2])
    for quantity, spread in tolerance.spreads.items():
        rows.add_row(quantity.label, *(f"{value:z.2f}" for value in spread), quantity.unit)
    return rows
