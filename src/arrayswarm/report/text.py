"""Numbers as they are shown, and labels kept as text wherever they go."""

import hashlib
import itertools
import math
import re
from collections.abc import Sequence

from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.swarm.catalog import DECOMPOSED

ABSENT = "-"
DECLINED = "n/a"  # the algorithm cannot take the problem
LONGEST_IN_FIGURE = 28
_MARKDOWN = str.maketrans(
    {character: f"\\{character}" for character in "\\`*_[]|~$#"}
    | {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
)


def number(value: float, digits: int = 5) -> str:
    """At least so many significant digits, trailing zeros included."""
    if math.isnan(value):
        return ABSENT
    if 10 ** (digits - 1) <= abs(value) < 1e6:
        return f"{value:.0f}"
    return f"{value:#.{digits}g}".rstrip(".") if value else "0"


def share(value: float) -> str:
    return ABSENT if math.isnan(value) else f"{value:.2f}"


def hundredths(value: float | None) -> str:
    return ABSENT if value is None or not math.isfinite(value) else f"{value:.2f}"


def rank_sum(value: float) -> str:
    return ABSENT if math.isnan(value) else f"{value:.1f}".removesuffix(".0")


def count(value: float) -> str:
    return f"{value:,.0f}" if math.isfinite(value) else ABSENT


def p_value(p: float) -> str:
    """With a third digit wherever two could round to 0.05."""
    return ABSENT if math.isnan(p) else f"{p:.2g}" if p < 0.04 else f"{p:.3g}"


def plural(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def listed(names: Sequence[str], joint: str = "and", most: int = 5) -> str:
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} others"]
    return f"{', '.join(names[:-1])} {joint} {names[-1]}" if len(names) > 1 else names[0]


def amount(value: float, quantity: Quantity, digits: int = 5) -> str:
    return f"{number(value, digits)} {quantity.unit}".rstrip()


def step(size: float, quantity: Quantity) -> str:
    """A round amount, such as a resolution."""
    return f"{size:.3g} {quantity.unit}".rstrip()


def spans(numbers: Sequence[int]) -> str:
    """Such as "0 to 4, 7"."""
    parts = []
    for _, group in itertools.groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]):
        first, *rest = (value for _, value in group)
        parts.append(f"{first} to {rest[-1]}" if rest else str(first))
    return ", ".join(parts)


def printable(text: str) -> str:
    """Without line breaks or control codes, which end a row, drive a terminal or break XML."""
    return "".join(character if character.isprintable() else " " for character in text)


def for_spreadsheet(text: str) -> str:
    """With the apostrophe that tells a spreadsheet that this is no formula."""
    return f"'{text}" if re.match(r"[\t\r]|\s*[=+\-@]", text) else text


def for_markdown(text: str) -> str:
    return printable(text).translate(_MARKDOWN)


def for_figure(text: str, longest: int = LONGEST_IN_FIGURE) -> str:
    """Short enough to leave room for the data, and never read as mathtext."""
    if len(text) > longest:
        text = f"{text[: longest // 2]}…{text[1 - longest // 2 :]}"
    return printable(text).replace("$", r"\$")


def for_file_name(text: str) -> str:
    """Safe on every file system, and different for different labels."""
    plain = re.sub("[^a-z0-9]+", "-", text.lower())[:40].strip("-")
    if text in (plain, f"{plain.removesuffix('-decomposed')}{DECOMPOSED}"):
        return text
    return f"{plain}_{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}"
