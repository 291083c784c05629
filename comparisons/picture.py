"""Draw the README's pictures: the best known design of `disc100`, and some archived fronts."""

from pathlib import Path

from matplotlib.figure import Figure

from arrayswarm import Design, compare, plots
from arrayswarm.pymoo import get_problem
from arrayswarm.report.contents import Contents
from arrayswarm.report.figures import attainment, canvas
from arrayswarm.report.figures.looks import Looks

HERE = Path(__file__).parent


def design():
    saved = Design.load(HERE / "best/disc100.csv")
    best = Design(saved.x, saved.y, saved.weights, main_lobe=get_problem("disc100").main_lobe)
    figure = Figure(figsize=(9.6, 4.1), layout="constrained")
    left, right = figure.subplots(1, 2)
    plots.layout(best, ax=left).set_title("100 elements with equal weights")
    plots.uv_map(best, ax=right)
    right.get_legend().remove()  # the title takes its place
    level = f"{best.measure().psll_db:.1f}".replace("-", "\N{MINUS SIGN}")
    right.set_title(f"Their pattern: peak sidelobe {level} dB")
    figure.savefig(HERE / "picture.png", dpi=90)


def fronts():
    shown = ["minimax", "pygmo-cmaes+decomposed", "ilpso+decomposed", "pymoo-nsga2"]
    contents = Contents(compare(suite="fronts", cases=["taper20-front"], against=shown))
    with canvas.house_style():
        figure = attainment.attainment(contents.leading[0], (0, 1), Looks(contents.by_rank))
        figure.savefig(HERE / "fronts" / "picture.png", dpi=100)


if __name__ == "__main__":
    design()
    fronts()
