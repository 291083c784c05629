"""What is proven about a solution, in words and as data."""

import math
from typing import Any

from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.solving import Solution


def proof_text(solution: Solution) -> str | None:
    if (proof := solution.proof) is None:
        return None
    quantity, bound, limit = proof
    name, best = quantity.label.lower(), _rounded(quantity, bound, -quantity.sign)
    if limit is not None and quantity.about == "mask":
        assert solution.problem.evaluator.mask is not None
        mask = solution.problem.evaluator.mask
        lowest = min(
            mask.limits(mask.corners, phi)[0].min() for phi in mask.planes(solution.planar)
        )
        return (
            f"The requirements cannot be met: every design misses the mask by {best} or more. "
            f"Raised by that much, its limit of {lowest:g} dB would be {lowest + bound:.2f} dB."
        )
    if limit is not None:
        return (
            f"The requirements cannot be met: within the other limits, the {name} is {best} "
            f"at best, and its limit is {f'{limit:g} {quantity.unit}'.strip()}."
        )
    if quantity.about == "mask" or not solution.feasible:
        return None
    value = solution.quantities[quantity.name]
    gap = _rounded(quantity, max(quantity.sign * (value - bound), 1e-9), 1).replace("dBi", "dB")
    return f"It is optimal to within {gap}: no design's {name} is better than {best}."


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
