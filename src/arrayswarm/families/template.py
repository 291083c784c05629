"""A named case as a commented problem file."""

import json
import textwrap
from dataclasses import fields
from typing import Any

from arrayswarm.families.catalog import FAMILIES
from arrayswarm.families.circular import Circular
from arrayswarm.problems.cases import Case
from arrayswarm.problems.quantities import elements_on
from arrayswarm.problems.quantities.catalog import BUILT_IN
from arrayswarm.problems.quantities.distances import OVERLAP

_WIDTH = 98
_LIMITS = ", ".join(
    f"the {'least' if one.maximize else 'largest'} {name}"
    for name, one in BUILT_IN.items()
    if one.optimisable and not one.about and name not in (OVERLAP.name, *elements_on.NAMES)
)

# Each key's comment, and the example that is shown if the case leaves the key out.
_KEYS: dict[str, tuple[str, Any]] = {
    "frequency": ("With a frequency, the design is also written in physical units.", "10 GHz"),
    "length_unit": ('"wavelengths", "mm" or "m". If you change it, convert every length.', "mm"),
    "wave_speed": ("For sound, in m/s: 343 in air, or 1500 in water.", 343),
    "elements": ("The number of elements.", None),
    "positions": (
        "Or your own, instead of elements and spacing: a list of x, of [x, y], or a design table.",
        "layout.csv",
    ),
    "layout": ('"separable", "rectangular", "triangular" or "free".', "rectangular"),
    "spacing": ("Between neighbours: a number, or [min, max]. The max may be inf.", [0.5, 1.0]),
    "aperture": ("From the first element to the last: a number, or [min, max].", [5, 20]),
    "circumference": ("The sum of the arcs: a number, or [min, max].", [0, 8]),
    "active": ("How many elements are on: a count, or [min, max]. By default any.", [40, 80]),
    "perturbation": ("Or shift each element of an evenly spaced array by at most this.", 0.25),
    "pitch": ("The spacing of that evenly spaced array.", 0.5),
    "radius": ("The disc that a free layout fills, or to which a grid is trimmed.", 4.5),
    "size": ("Or the rectangle that it fills: [width, height].", [8, 6]),
    "symmetric": ("Whether positions and weights are mirrored about the centre.", None),
    "taper": (
        'Fixed amplitudes: "uniform", ["gaussian", edge dB], ["chebyshev", dB], '
        '["taylor", dB, nbar], or a list for all elements or from the centre out.',
        ["taylor", -30, 4],
    ),
    "amplitude": ("Each element's amplitude: [min, max], or a number to fix it.", [0.1, 1]),
    "phase": ("Each element's phase, added to the steering: [min, max], or a number.", 0),
    "phase_bits": ("Round each phase, steering included, to a phase shifter of so many bits.", 4),
    "amplitude_step_db": ("Round each amplitude to an attenuator's steps.", 0.5),
    "subarray_size": ("So many neighbours share one weight: a count, or a list of counts.", 2),
    "subarrays": ("Or the number of subarrays on a fixed line, whose sizes are searched.", 4),
    "steer_by": ('The beam is steered by each "element", or by each "subarray".', "element"),
    "absolute_phase": ("Whether the phases hold the steering too, as in the papers.", False),
    "element": ('"isotropic", "dipole", "cos", "cos^1.5", or a table such as "patch.csv".', "cos"),
    "coupling": (
        'Mutual coupling: "dipoles", for half-wave dipoles along y. Fixed positions may instead '
        'have a Touchstone file such as "array.s16p", or a list of embedded patterns as element.',
        "dipoles",
    ),
    "load": ("With coupling, the generators' impedance in ohms: R, or [R, X].", 50),
    "scan_range": ("Every figure is the worst as the beam scans over [from, to].", [-30, 30]),
    "scan_step": ("With phase_bits, the degrees between the beams of that range.", 2),
    "band": (
        'And the worst over this band: shares of the frequency, or as ["9.5 GHz", "10.5 GHz"].',
        [0.98, 1.02],
    ),
    "steering": ('Over a band, "phase" shifters squint the beam; a "delay" does not.', "delay"),
    "errors": ("Design for random errors of each weight: [dB, degrees] rms.", [0.5, 3]),
    "confidence": ("With errors, each figure is what this share of built arrays reaches.", 0.9),
    "angles_from": (
        'With "axis", scan, nulls and mask run from 0 to 180; 90 is broadside.',
        "axis",
    ),
    "scan": ("The look direction: by default broadside, or where the mask asks most.", 20),
    "main_lobe": ("At most this full width about the look direction counts as main lobe.", 20),
    "beam": (
        "A shaped beam: all from start to stop is main lobe, whatever its ripples.",
        [-20, 20],
    ),
    "beamwidth": ("The largest first-null width.", 20),
    "nulls": ("[angle, level] for each direction to suppress.", [[40, -60]]),
    "mask": (
        'Limits in dB below the peak, or a table such as "mask.csv". A limit may be a slope, '
        "[at start, at stop]; cosecant = A adds 20 log10(sin A / sin theta) to both limits. "
        'With unit = "dBi" a region limits the gain, and with log = true a slope is in log theta.',
        [{"start": 30, "stop": 90, "upper": -25}],
    ),
    "mask_step": ("Hold the mask only at steps of this many degrees, not everywhere.", 1),
    "limits": (
        f"Bounds on other quantities: {_LIMITS}.",
        {"psll_db": -20},
    ),
    "objectives": (
        'What to optimise: "psll_db", or "mask_error" if there is a mask, unless you say '
        'otherwise. Several give a trade-off front. "module:name" is a function of your own.',
        ["psll_db", "fnbw_deg"],
    ),
    "constraints": ('How optimisers see the limits: as a "penalty", or "explicit".', "explicit"),
    "penalty": ("The weights in the sum of the objective and the penalties.", {"nulls": 2}),
}
_PLANAR_KEYS = {
    "subarray_size": (
        "Each tile of so many neighbours shares one weight: [along x, along y].",
        [2, 2],
    ),
    "elements": ("[along x, along y], or the count of a square array or a free layout.", None),
    "pitch": ("Instead of spacing, the two spacings of a grid: [dx, dy].", [0.5, 0.6]),
    "beam": ("A shaped beam: all of this range of theta is main lobe, at every phi.", [0, 20]),
    "mask": (
        'Limits in dB below the peak. With phi = "all", or phi = [from, to], a region holds over '
        "that area. Without phi it holds only in the cuts at 0 and 90 degrees.",
        [{"start": 30, "stop": 90, "upper": -20, "phi": "all"}],
    ),
    "scan": ("The look direction: [theta, phi].", [20, 0]),
    "scan_range": ("Every figure is the worst as the beam scans to this theta, at any phi.", 30),
    "main_lobe": ("The main lobe's full width: a number, or [along x, along y].", 30),
    "nulls": ("[theta, phi, level] for each direction to suppress.", [[40, 0, -60]]),
}
_THINNED_KEYS = {
    "elements": ("The sites of a line, or [along x, along y] of a grid.", None),
    "spacing": ("Between neighbouring sites.", 0.5),
    "radius": ("The disc to which the grid is trimmed.", 4.5),
}
_CIRCULAR_KEYS = {
    "spacing": ("The arcs between neighbours: a number, or [min, max].", [0.5, 1.0]),
    "scan": ("The azimuth to look at: by default 0, or where the mask asks most.", 90),
    "nulls": ("[azimuth, level] for each direction to suppress.", [[120, -40]]),
    "mask": (
        "Limits in dB below the peak. A region runs up from start to stop, and may pass 360.",
        [{"start": 150, "stop": 210, "upper": -15}],
    ),
}
_STEPS = {"phase_bits", "amplitude_step_db", "scan_step"}
_REFUSED = {
    "position-only": {"amplitude_step_db"},
    "thinned": {*_STEPS, "aperture", "subarray_size", "subarrays", "steer_by"},
    "planar": {"subarrays"},
    "circular": {"aperture", "symmetric", "angles_from", "subarrays"},
}


def problem_text(case: Case) -> str:
    """Return TOML that gives the case again, with its family's other keys as comments."""
    defaults = {field.name: field.default for field in fields(FAMILIES[case.family])}
    planar = case.family == "planar" or isinstance(case.keywords.get("elements"), list)
    offered = {
        *defaults,
        "frequency",
        "length_unit",
        "wave_speed",
        *([] if planar else ["angles_from"]),
    }
    offered -= _REFUSED.get(case.family, set())
    keys = _KEYS | _PLANAR_KEYS if planar else _KEYS
    if case.family == "thinned":
        keys = keys | _THINNED_KEYS
        offered = offered if planar else offered - {"pitch", "radius"}
    elif case.family == "circular":
        keys = keys | _CIRCULAR_KEYS
    elif case.family == "cec2011-p10":
        offered = {"elements", "constraints"}
    angles = "of azimuth" if issubclass(FAMILIES[case.family], Circular) else "from broadside"
    paragraphs = [
        _comment(
            f"{case.name}: {case.summary}.",
            f"Source: {case.source}.",
            f"The case is run with --budget {case.budget}.",
            "",
            f"Lengths are in wavelengths, angles in degrees {angles}, and levels in dB.",
            "To use a key that is commented out, remove the # before it.",
        ),
        f"{_comment('One of ' + ', '.join(FAMILIES) + '.')}\nproblem = {toml_value(case.family)}",
    ]
    values = {"symmetric": defaults["symmetric"], **case.keywords}
    for key, (comment, example) in keys.items():
        if key in offered:
            line = (
                f"{key} = {toml_value(values[key])}"
                if key in values
                else f"# {key} = {toml_value(example)}"
            )
            paragraphs.append(f"{_comment(comment)}\n{line}")
    return "\n\n".join(paragraphs) + "\n"


def _comment(*sentences: str) -> str:
    lines = [line for text in sentences for line in textwrap.wrap(text, _WIDTH) or [""]]
    return "\n".join(f"# {line}".rstrip() for line in lines)


def toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_value(part)}" for key, part in value.items()) + " }"
    if isinstance(value, list):
        if len(value) > 1 and isinstance(value[0], dict):
            return "[\n" + "".join(f"    {toml_value(part)},\n" for part in value) + "]"
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value)
