"""What every reader of far fields gives: a list of directions, with the pattern in each."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.checks import InputError

MAX_DIRECTIONS = 4_000_000


class Samples(NamedTuple):
    """Angles are in degrees, in any range and order."""

    theta: Floats
    phi: Floats
    power: Floats
    frequency: Floats | None = None  # in hertz
    fields: Complexes | None = None  # a row of E-theta and E-phi for each direction

    @classmethod
    def of_fields(
        cls, theta: Floats, phi: Floats, fields: Complexes, frequency: float | None
    ) -> "Samples":
        power = (np.abs(fields) ** 2).sum(axis=1)
        return cls(theta, phi, power, None, fields).at(frequency)

    def at(self, frequency: float | None) -> "Samples":
        if frequency is None:
            return self
        return self._replace(frequency=np.full(len(self.theta), frequency))

    def only(self, rows: np.ndarray) -> "Samples":
        parts: list[Any] = [None if part is None else part[rows] for part in self]
        return Samples(*parts)


def joined(blocks: Sequence[Samples]) -> Samples:
    if len({block.frequency is None for block in blocks}) > 1:
        raise InputError("some of its patterns have a frequency, and others have none")
    parts: list[Any] = [
        None if any(part is None for part in same) else np.concatenate(same)
        for same in zip(*blocks, strict=True)
    ]
    return Samples(*parts)


def from_parts(columns: Floats) -> Complexes:
    """Complex columns from columns that are real and imaginary in turn."""
    return columns[:, ::2] + 1j * columns[:, 1::2]


def require_grid(samples: Samples, thetas: int, phis: int, line: int) -> None:
    """Check the numbers of angles that a file states on this line against those in its rows."""
    found = len(np.unique(samples.theta)), len(np.unique(samples.phi))
    if found != (thetas, phis) or len(samples.theta) != thetas * phis:
        raise InputError(
            f"line {line} announces {thetas:,} values of theta by {phis:,} of phi, but "
            f"{len(samples.theta):,} rows follow, with {found[0]:,} by {found[1]:,}"
        )


def require_whole_sweeps(samples: Samples, last_line: int) -> None:
    """Without stated counts, a cut shows as a last sweep that is only the start of the others."""
    ends_at_pole = samples.theta[-1] % 180 == 0
    for name, angles in (("theta", samples.theta), ("phi", samples.phi)):
        period = 1 + np.argmax(np.append(angles[1:] == angles[0], True))
        sweeps, rest = divmod(len(angles), period)
        if name == "phi" and rest == 1 and ends_at_pole:  # a pole needs only one row
            continue
        if sweeps > 1 and rest and np.array_equal(angles[period:], angles[:-period]):
            raise InputError(
                f"it is cut short at line {last_line}: the last sweep of {name} has {rest} of the "
                f"{period} rows that the others have"
            )
