"""What is proven about a solution, in words and as data."""

import math
from typing import Any

import numpy as np

from arrayswarm.families.template import toml_value
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.mask_error import WORST_MISS
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.solver.convex.optimum import Assumption, Proof
from arrayswarm.solving import Solution

_OPTIMAL = 5  # steps of a quantity's resolution; a larger gap is not called optimal


def proof_text(solution: Solution) -> str | None:
    """Return what is proven, and then the defaults that it rests on."""
    proof = solution.proof
    if proof is None or (claim := _claim(solution, proof)) is None:
        return None
    lines = [claim]
    if proof.rests_on:
        given = {one.name: one.value for one in proof.rests_on}
        lines.append(f"That rests on {defaults_text(solution, given)}")
    lines += [_if_lifted(proof, one) for one in proof.rests_on if one.lifted is not None]
    return "\n".join(lines)


def defaults_text(solution: Solution, keywords: dict[str, Any]) -> str:
    """Return the end of a sentence that names some defaults."""
    text = f"what you left to our defaults: {keywords_text(keywords)}."
    if "main_lobe" in keywords and solution.band:
        text += " Unlike a main_lobe that you give, ours widens at lower frequencies."
    return text


def keywords_text(keywords: dict[str, Any]) -> str:
    """Return keywords as a problem file has them."""
    return ", ".join(f"{name} = {toml_value(value)}" for name, value in keywords.items())


def _claim(solution: Solution, proof: Proof) -> str | None:
    quantity, bound, limit, _ = proof
    name = quantity.label.lower()
    best = _rounded(quantity, bound, -quantity.sign)
    if limit is not None:
        why = f"within the other limits, the {name} is {best} at best, and its limit is {limit:g}"
        why = _about_mask(solution, bound) if quantity.about == "mask" else f"{why} {quantity.unit}"
        if solution.impossible:
            return f"The requirements cannot be met: {why.strip()}.{_about_cap(solution)}"
        return f"With our defaults, the requirements are out of reach: {why.strip()}."
    if quantity.about == "mask" or not solution.feasible:
        return None
    gap = max(quantity.sign * (solution.quantities[quantity.name] - bound), 1e-9)
    within = _rounded(quantity, gap, 1).replace("dBi", "dB")
    if gap > _OPTIMAL * quantity.resolution:
        return f"No design's {name} is better than {best}, so at most {within} is left to gain."
    return f"It is optimal to within {within}: no design's {name} is better than {best}."


def _if_lifted(proof: Proof, assumption: Assumption) -> str:
    quantity, bound, limit, _ = proof
    change = keywords_text({assumption.name: assumption.lifted})
    if assumption.name == "main_lobe":
        change = f"a main lobe of {_widths(assumption.lifted)} degrees"
    if assumption.reached is None:
        return f"With {change}, a better design may exist; that was not settled here."
    gain = _rounded(quantity, quantity.sign * (bound - assumption.reached), -1)
    met = ", and every requirement is met" if assumption.feasible and limit is not None else ""
    return (
        f"With {change}, the {quantity.label.lower()} "
        f"reaches {_rounded(quantity, assumption.reached, quantity.sign)}, which is "
        f"{gain.replace('dBi', 'dB')} better{met}."
    )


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
    widths = _widths(solution.main_lobe or ())
    whose = "your" if solution.problem.main_lobe else "the automatic"
    return f" This is for {whose} main_lobe of {widths} degrees; a wider one allows a lower level."


def _widths(main_lobe: Any) -> str:
    return " x ".join(f"{width:g}" for width in np.ravel(main_lobe))


def _rounded(quantity: Quantity, value: float, way: int) -> str:
    """To its resolution, in the way that keeps the claim true."""
    step = quantity.resolution
    digits = -math.floor(math.log10(step))
    return f"{way * math.ceil(way * value / step) * step:z.{digits}f} {quantity.unit}".strip()


def proof_record(solution: Solution) -> dict[str, Any]:
    impossible = None
    if solution.proof and solution.impossible:
        quantity, best, limit, _ = solution.proof
        impossible = {"name": quantity.label.lower(), "best": best, "limit": limit}
        impossible["unit"] = quantity.unit
    assumptions = [one._asdict() for one in solution.assumptions]
    return {"bound": solution.bound, "impossible": impossible, "assumptions": assumptions}
