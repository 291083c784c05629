"""HFSS's index of element patterns, whose rows end in x, y and z in metres."""

import numpy as np

from arrayswarm.files.designs.listing import Listing
from arrayswarm.files.patterns.lines import Lines


def read_listing(text: str) -> Listing:
    lines = Lines(text, lambda line: " ".join(line.split()[2:][-3:]) or line)
    lines.take()
    rows: list[list[float]] = []
    while lines.next or not rows:
        rows.append(lines.numbers(3, "a port, a file and x, y, z"))
    return Listing.in_metres(np.array(rows))
