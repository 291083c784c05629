"""NEC-2's printed output: a table headed RADIATION PATTERNS for each frequency and RP card."""

import re

import numpy as np

from arrayswarm.checks import InputError
from arrayswarm.files.patterns.lines import Lines
from arrayswarm.files.patterns.samples import Samples, joined, require_whole_sweeps
from arrayswarm.files.text import AnyPath

_NUMBER = r"-?\d*\.\d+(?:E[-+]\d\d)?"
_FREQUENCY = re.compile(r"FREQUENCY\s*[:=]\s*([-+.,\dE]+\s*\w*HZ)$")
_CARD = re.compile(r"\**\s*(?:DATA CARD N\w*[.:]?|INPUT LINE)\s*\d+\s+([A-Z]{2})\b(.*)")
_PATTERN_CARD = re.compile(
    rf"\s*\d+\s+(\d{{1,9}})\s+(\d{{1,9}})\s+\d+\s*({_NUMBER})\s*{_NUMBER}\s*({_NUMBER})"
)
_RANGE_FACTOR = re.compile(rf"EXP\(-JKR\)/R[:=]\s*({_NUMBER}) AT PHASE:?\s*({_NUMBER})")
_HEADING = re.compile(r"THETA\s+PHI\b.*\bTOTAL\s+AXIAL")
# The sense of polarisation is left out at a null, and a full column touches the next.
_BETWEEN_NUMBERS = re.compile(r"\b(LINEAR|RIGHT|LEFT)\b|(?<=\d)(?=-\d*\.)")
_HORIZON = 90.01  # over a ground, NEC prints no row beyond this theta


def read_samples(path: AnyPath, text: str) -> Samples:
    lines = Lines(text.upper(), lambda line: _BETWEEN_NUMBERS.sub(" ", line))
    blocks, cards = [], {}
    frequency, at_range = None, 1 + 0j
    while lines.next:
        line = lines.take()
        if stated := _FREQUENCY.match(line):
            frequency = lines.frequency(stated[1])
        elif card := _CARD.match(line):
            cards[card[1]] = card[2]
        elif (stated := _RANGE_FACTOR.match(line)) and float(stated[1]):
            at_range = float(stated[1]) * np.exp(1j * np.radians(float(stated[2])))
        elif _HEADING.match(line):
            blocks.append(_block(lines, frequency, at_range, cards.get("RP", "")))
            at_range = 1
    if not blocks or ("FR" in cards and "EN" not in cards and "RUN TIME" not in text):
        raise InputError(f"it is cut short at line {lines.last}: NEC's run has no end")
    samples = joined(blocks)
    if "RP" not in cards:
        require_whole_sweeps(samples, lines.last)
    return samples


def _block(lines: Lines, frequency: float | None, at_range: complex, card: str) -> Samples:
    """The fields have more digits than the gains, so the power is taken from them."""
    if not lines.at_row:
        lines.take("the units of the pattern")
    rows = lines.rows(11)
    if stated := _PATTERN_CARD.match(card):
        _require_count(len(rows), stated, lines.number)
    fields = rows[:, [7, 9]] * np.exp(1j * np.radians(rows[:, [8, 10]])) / at_range
    return Samples.of_fields(rows[:, 0], rows[:, 1], fields.astype(complex), frequency)


def _require_count(found: int, card: re.Match[str], line: int) -> None:
    thetas, phis = max(int(card[1]), 1), max(int(card[2]), 1)
    # No more angles than rows are made, whatever the card says.
    angles = float(card[3]) + float(card[4]) * np.arange(min(thetas, found + 1))
    if found not in (thetas * phis, np.count_nonzero(angles <= _HORIZON) * phis):
        raise InputError(
            f"the pattern ends at line {line} after {found:,} rows, but its RP card asks for "
            f"{thetas:,} values of theta by {phis:,} of phi"
        )
