"""CST's .ffs: a fixed order of values, each under a comment whose wording varies."""

import warnings

import numpy as np

from arrayswarm.checks import InputError
from arrayswarm.files.patterns.lines import Lines
from arrayswarm.files.patterns.samples import Samples, from_parts, joined, require_grid
from arrayswarm.files.text import AnyPath

_VERSION = 3
_INSTEAD = "export the far field as an ASCII source of version 3, or as ASCII plot data"


def read_samples(path: AnyPath, text: str) -> Samples:
    lines = Lines(text, lambda line: line.partition("//")[0])
    (version,) = lines.numbers(1, "the version")
    if int(version) != _VERSION:
        raise InputError(f"line {lines.number}: this .ffs has version {version:g}; {_INSTEAD}")
    if (kind := lines.take("the data type")).lower() != "farfield":
        raise InputError(f"line {lines.number}: this .ffs holds {kind[:40]!r}; {_INSTEAD}")
    count = lines.count("frequencies", *lines.numbers(1, "the number of frequencies"))
    lines.numbers(3, "the position")
    axes = [lines.numbers(3, f"the {name} axis") for name in "zx"]
    if not np.allclose(axes, [[0, 0, 1], [1, 0, 0]], atol=1e-3):
        warnings.warn(
            f"{path}: its axes are turned in the model; its own z axis is taken as the array's "
            "broadside, and its own x axis as the array's",
            stacklevel=2,
        )
    frequencies = [_frequency(lines) for _ in range(count)]
    blocks = [_block(lines, frequency) for frequency in frequencies]
    lines.require_end()
    return joined(blocks)


def _frequency(lines: Lines) -> float:
    for power in ("radiated", "accepted", "stimulated"):
        lines.numbers(1, f"the {power} power")
    return lines.frequency(*lines.numbers(1, "a frequency"))


def _block(lines: Lines, frequency: float) -> Samples:
    counts = lines.numbers(2, "the counts of phi and theta")
    (phis, thetas), line = (lines.count("angles", count) for count in counts), lines.number
    rows = lines.rows(6, phis * thetas)
    samples = Samples.of_fields(rows[:, 1], rows[:, 0], from_parts(rows[:, 2:]), frequency)
    require_grid(samples, thetas, phis, line)
    return samples
