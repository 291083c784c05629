"""How each algorithm appears in a figure: its line, and its name with its marks."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.figure import Figure

from arrayswarm.report import marks, text
from arrayswarm.study.records import AlgorithmInfo

# Okabe and Ito's colours for colour-blind readers, but for yellow, and three that stand apart.
COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"),
    *("#56b4e9", "#222222", "#6f3fb5", "#8c564b", "#8a9a00"),
)
DASHES = ("solid", "dashed", "dotted", "dashdot")
HEAVY = 3  # points: the line of a study's own algorithm among archived ones


class Looks:
    """By label, and the same in every figure."""

    def __init__(self, algorithms: Sequence[AlgorithmInfo]) -> None:
        self._algorithms = {algorithm.label: algorithm for algorithm in algorithms}
        styles = itertools.cycle(itertools.product(DASHES, COLOURS))
        self._styles = dict(zip(self._algorithms, styles, strict=False))
        own = [algorithm.label for algorithm in algorithms if not algorithm.archived]
        self._heavy = own if len(own) < len(algorithms) else []

    def colour(self, label: str) -> str:
        return self._styles[label][1]

    def line(self, label: str) -> dict[str, Any]:
        line = {"color": self.colour(label), "linestyle": self._styles[label][0]}
        return line | {"linewidth": HEAVY} if label in self._heavy else line

    def name(self, label: str, longest: int = text.LONGEST_IN_FIGURE) -> str:
        """Shortened, but numbered if another label is then the same."""
        short = text.for_figure(label, longest)
        alike = [other for other in self._algorithms if text.for_figure(other, longest) == short]
        number = f" ({alike.index(label) + 1})" if len(alike) > 1 else ""
        return short + number + marks.symbols(marks.marks_of(self._algorithms[label]))

    def explain_marks(self, figure: Figure, labels: Iterable[str]) -> None:
        """Below the figure, since its file goes into a paper without the page."""
        if used := marks.marks_of(*(self._algorithms[label] for label in labels)):
            key = "; ".join(f"{mark.symbol} {mark.verb} {mark.phrase}" for mark in used)
            figure.supxlabel(key, x=0.01, ha="left", fontsize="small")
