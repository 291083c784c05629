"""The marks that show which algorithms had an advantage."""

from collections.abc import Iterable
from typing import NamedTuple

from arrayswarm.report import text
from arrayswarm.study.records import AlgorithmInfo


class Mark(NamedTuple):
    field: str  # of an AlgorithmInfo, and a column in CSV files
    symbol: str
    plain: str  # for a terminal: every code page has it
    advantage: str
    meaning: str


DERIVATIVES = Mark(
    "uses_derivatives",
    "†",
    "*",
    "derivatives",
    "each gradient or Jacobian counts as one evaluation per variable",
)
START = Mark(
    "uses_start",
    "‡",
    "^",
    "an informed start",
    "it begins from what the problem knows of good designs",
)
MARKS = (DERIVATIVES, START)


def marks_of(*algorithms: AlgorithmInfo) -> tuple[Mark, ...]:
    """The marks that any of these algorithms has."""
    return tuple(mark for mark in MARKS if any(getattr(one, mark.field) for one in algorithms))


def symbols(marks: Iterable[Mark], *, plain: bool = False) -> str:
    return "".join(mark.plain if plain else mark.symbol for mark in marks)


def fields(algorithm: AlgorithmInfo, prefix: str = "") -> dict[str, bool]:
    """An algorithm's marks as the cells of a CSV row."""
    return {prefix + mark.field: getattr(algorithm, mark.field) for mark in MARKS}


def advantages(algorithms: list[AlgorithmInfo]) -> list[str]:
    """The marks in words, for a sentence that names these algorithms."""
    return [
        f"{algorithm.label} uses {text.listed([mark.advantage for mark in marks])}."
        for algorithm in algorithms
        if (marks := marks_of(algorithm))
    ]


def legend(algorithms: Iterable[AlgorithmInfo], *, plain: bool = False) -> list[str]:
    """What these algorithms' marks mean, and what else they are told."""
    algorithms = list(algorithms)
    notes = [
        f"{symbols([mark], plain=plain)} uses {mark.advantage}: {mark.meaning}."
        for mark in marks_of(*algorithms)
    ]
    if seeing := [algorithm.label for algorithm in algorithms if algorithm.sees_terms]:
        verb = "see" if len(seeing) > 1 else "sees"
        notes.append(f"{text.listed(seeing)} also {verb} each sidelobe, and not only the highest.")
    return notes
