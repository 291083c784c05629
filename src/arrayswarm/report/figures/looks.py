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
HEAVY = 2.6  # points: the line of the focus
MOST_LINES = 8  # in colour, in one figure


class Looks:
    """By label, and the same in every figure."""

    def __init__(self, algorithms: Sequence[AlgorithmInfo], focus: str | None = None) -> None:
        self._algorithms = {algorithm.label: algorithm for algorithm in algorithms}
        self.focus = focus
        # No other line has the colour of the focus.
        others = [label for label in self._algorithms if label != focus]
        styles = itertools.cycle(itertools.product(DASHES, COLOURS[bool(focus) :]))
        self._styles = dict(zip(others, styles, strict=False))
        self._styles[focus or ""] = DASHES[0], COLOURS[0]

    def chosen(self, ranked: Sequence[str], most: int = MOST_LINES) -> list[str]:
        """Return those to draw: the focus, the study's own algorithms, and then the best ranked."""
        first = sorted(ranked, key=lambda one: (one != self.focus, self._algorithms[one].archived))
        return [label for label in ranked if label in first[:most]]

    def choice(self, ranked: Sequence[str]) -> str:
        """Return the sentence that says which are drawn; empty if all are."""
        chosen = self.chosen(ranked)
        if len(chosen) == len(ranked):
            return ""
        best = list(itertools.takewhile(chosen.__contains__, ranked))
        names = [label for label in chosen if label not in best]
        names += [f"the first {len(best)} by rank"] if best else []
        return f"In colour, of {len(ranked)} algorithms: {text.listed(names, most=MOST_LINES)}."

    def colour(self, label: str) -> str:
        return self._styles[label][1]

    def line(self, label: str) -> dict[str, Any]:
        line = {"color": self.colour(label), "linestyle": self._styles[label][0]}
        return line | {"linewidth": HEAVY, "zorder": 4} if label == self.focus else line

    def text_colour(self, label: str) -> str:
        return self.colour(label) if label == self.focus else "black"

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
