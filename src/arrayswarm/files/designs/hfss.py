"""HFSS's index of element patterns, whose rows end in x, y and z in metres."""

import numpy as np

from arrayswarm.files.designs.listing import Listing
from arrayswarm.files.patterns.lines import Lines
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.tables.notes import Notes


def read_listing(text: str) -> Listing:
    lines = Lines(text, lambda line: " ".join(line.split()[2:][-3:]) or line)
    lines.take()
    rows: list[list[float]] = []
    while lines.next or not rows:
        rows.append(lines.numbers(3, "a port, a file and x, y, z"))
    return Listing(
        {role: Column(index, role.upper(), role, "m") for index, role in enumerate("xyz")},
        dict(zip("xyz", np.transpose(rows), strict=True)),
        Notes([]),
    )
