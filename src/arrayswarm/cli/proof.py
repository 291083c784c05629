"""What is proven about a solution, in words and as data."""

import math
from typing import Any

import numpy as np

from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.mask_error import WORST_MISS
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.solving import Solution

_OPTIMAL = 5  # steps of a quantity's resolution; a larger gap is not called optimal


def proof_text(solution: Solution) -> str | None:
    if (proof := solution.proof) is None:
        return None
    quantity, bound, limit = proof
    name, best = quantity.label.lower(), _rounded(quantity, bound, -quantity.sign)
    if limit is not None:
        why = f"within the other limits, the {name} is {best} at best, and its limit is {limit:g}"
        why = _about_mask(solution, bound) if quantity.about == "mask" else f"{why} {quantity.unit}"
        return f"The requirements cannot be met: {why.strip()}.{_about_cap(solution)}"
    if quantity.about == "mask" or not solution.feasible:
        return None
    gap = max(quantity.sign * (solution.quantities[quantity.name] - bound), 1e-9)
    within = _rounded(quantity, gap, 1).replace("dBi", "dB")
    if gap > _OPTIMAL * quantity.resolution:
        return f"No design's {name} is better than {best}, so at most {within} is left to gain."
    return f"It is optimal to within {within}: no design's {name} is better than {best}."


def _about_mask(solution: Solution, miss: float) -> str:
    mask = solution.problem.evaluator.mask
    assert mask is not None
    lowest = min(mask.limits(mask.corners, phi)[0].min() for phi in mask.planes(solution.planar))
    return (
        f"every design misses the mask by {_rounded(WORST_MISS, miss, -1)} or more. "
        f"Raised by that much, its limit of {lowest:g} dB would be {lowest + miss:.2f} dB"
    )


def _about_cap(solution: Solution) -> str:
    """The cap is one of the limits, also when the problem chose it."""
    if solution.proof is None or solution.proof.quantity is not PSLL:
        return ""
    widths = " x ".join(f"{width:g}" for width in np.ravel(solution.main_lobe or ()))
    whose = "your" if solution.problem.main_lobe else "the automatic"
    return f" This is for {whose} main_lobe of {widths} degrees; a wider one allows a lower level."


def _rounded(quantity: Quantity, value: float, way: int) -> str:
    """To its resolution, in the way that keeps the claim true."""
    step = quantity.resolution
    digits = -math.floor(math.log10(step))
    return f"{way * math.ceil(way * value / step) * step:z.{digits}f} {quantity.unit}".strip()


def proof_record(solution: Solution) -> dict[str, Any]:
    impossible = None
    if solution.proof and solution.proof.limit is not None:
        quantity, best, limit = solution.proof
        impossible = {"name": quantity.label.lower(), "best": best, "limit": limit}
        impossible["unit"] = quantity.unit
    return {"bound": solution.bound, "impossible": impossible}
