"""Draw the README's picture: the best known design of `disc100`, and its pattern."""

from pathlib import Path

from matplotlib.figure import Figure

from arrayswarm import Design, plots
from arrayswarm.pymoo import get_problem

HERE = Path(__file__).parent


def main():
    saved = Design.load(HERE / "best/disc100.csv")
    design = Design(saved.x, saved.y, saved.weights, main_lobe=get_problem("disc100").main_lobe)
    figure = Figure(figsize=(9.6, 4.1), layout="constrained")
    left, right = figure.subplots(1, 2)
    plots.layout(design, ax=left).set_title("100 elements with equal weights")
    plots.uv_map(design, ax=right)
    right.get_legend().remove()  # the title takes its place
    level = f"{design.measure().psll_db:.1f}".replace("-", "\N{MINUS SIGN}")
    right.set_title(f"Their pattern: peak sidelobe {level} dB")
    figure.savefig(HERE / "picture.png", dpi=90)


if __name__ == "__main__":
    main()
