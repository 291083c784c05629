"""Numbers as people write them: decimal commas, typeset signs, and the doubt over 1,250."""

import re
from collections.abc import Iterator, Mapping

from arrayswarm.checks import InputError

_TYPESET = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2011": "-", "\u221e": "inf"})
_MARKED = {mark: re.compile(rf"(?<![^\0])[^\0{mark}]*[{mark}]\d[^\0]*") for mark in ".,"}
_COULD_BE_THOUSANDS = re.compile(r"\D?[1-9]\d{0,2}([.,]\d{3})+\D*")
# A separator of thousands beyond doubt: the other mark follows, or it is no decimal mark at all.
_THOUSANDS = re.compile(r",(?=\d{3}\.\d)|\.(?=\d{3},\d)|(?<=\d)['\xa0\u202f](?=\d{3})")


def with_decimal_points(rows: Mapping[int, str], comma_is_usual: bool) -> Iterator[tuple[int, str]]:
    """Rows (cells joined by NUL, by line number) respelt for `float`, unless that takes a guess."""
    rows = {line: _plain(text) for line, text in rows.items()}
    point, comma = (next(_marked(rows, mark), None) for mark in ".,")
    if point and comma:
        raise InputError(
            f"the table has both points (line {point[0]}: {point[1]!r}) and commas "
            f"(line {comma[0]}: {comma[1]!r}) in its numbers; "
            "use one decimal mark and no thousands separators"
        )
    unusual, first = (".", point) if comma_is_usual else (",", comma)
    if first and all(_COULD_BE_THOUSANDS.fullmatch(cell) for _, cell in _marked(rows, unusual)):
        raise InputError(
            f"line {first[0]}: the {unusual!r} in {first[1]!r} could mark decimals or thousands; "
            "write no thousands separators, or another number of decimals"
        )
    return ((line, text.replace(",", ".") if comma else text) for line, text in rows.items())


def _plain(text: str) -> str:
    if text.isascii() and "," not in text and "'" not in text:
        return text
    return _THOUSANDS.sub("", text.translate(_TYPESET))


def _marked(rows: Mapping[int, str], mark: str) -> Iterator[tuple[int, str]]:
    """Each cell with this mark before a digit, and its line."""
    for line, text in rows.items():
        if mark in text:
            yield from ((line, cell[:40]) for cell in _MARKED[mark].findall(text))
