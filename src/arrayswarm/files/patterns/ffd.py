"""HFSS's .ffd: the ranges of theta and phi, then for each frequency rows of fields alone."""

import re

import numpy as np

from arrayswarm.checks import InputError
from arrayswarm.files.patterns.lines import Lines
from arrayswarm.files.patterns.samples import Samples, from_parts, joined
from arrayswarm.files.text import AnyPath

_COMMENT = re.compile(r"^\s*([#%!]|//).*")


def read_samples(path: AnyPath, text: str) -> Samples:
    lines = Lines(text, lambda line: _COMMENT.sub("", line))
    thetas, phis = _range(lines, "theta"), _range(lines, "phi")
    announced = lines.next.lower().startswith("frequencies")
    count = lines.count("frequencies", _value(lines, "Frequencies")) if announced else 1
    blocks = []
    for _ in range(count):
        frequency = None
        if announced or lines.next.lower().startswith("frequency"):
            frequency = lines.frequency(_value(lines, "Frequency"))
        fields = from_parts(lines.rows(4, thetas[2] * phis[2]))
        theta, phi = np.meshgrid(np.linspace(*thetas), np.linspace(*phis), indexing="ij")
        blocks.append(Samples.of_fields(theta.ravel(), phi.ravel(), fields, frequency))
    lines.require_end()
    return joined(blocks)


def _range(lines: Lines, name: str) -> tuple[float, float, int]:
    start, stop, count = lines.numbers(3, f"the start, stop and count of {name}")
    return start, stop, lines.count(f"values of {name}", count)


def _value(lines: Lines, key: str) -> str:
    line = lines.take(f"a line {key!r}")
    if not line.lower().startswith(key.lower()):
        raise InputError(
            f"line {lines.number}: expected {key!r} after the rows that the file announces, "
            f"found {line[:100]!r}"
        )
    return line[len(key) :].lstrip(" \t,;")
