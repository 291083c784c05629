"""Run minimax on every case, keep each best design in best/, and fill the table in best.md.

    python comparisons/best.py [CASE...]

Each level is that of the saved table, measured by the tests' dense reference.
"""

import csv
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from pages import fill

from arrayswarm import Design, solve
from arrayswarm.families.catalog import get_problem
from arrayswarm.problems.cases import CASES

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import reference

FOLDER = Path(__file__).parent / "best"
RUNS = FOLDER / "runs.csv"
VARIANTS = {  # the best known level of these two cases is that of the sidelobes alone
    "jammers10-fit3.psll": {"objectives": "psll"},
    "jammers10-positions.psll": {"objectives": "psll"},
    "secant60.between": {"mask_step": None, "objectives": "mask_error"},
}
SHORTER = {"disc100": 500_000}  # a longer run only goes on from where this one ends
LARGE = ("sparse251", "sparse1000", "disc200", "disc500", "disc1000")
SEEDS = dict.fromkeys(LARGE, 2) | {"secant60": 25, "secant60.between": 25}  # of the others, 10
LABELS = sorted(
    [*(name for name, case in CASES.items() if not case.reference), *VARIANTS],
    key=lambda label: list(CASES).index(label.partition(".")[0]),
)


def run(label, seed):
    name = label.partition(".")[0]
    problem, began = get_problem(name, **VARIANTS.get(label, {})), time.process_time()
    found = solve(problem, budget=SHORTER.get(name, CASES[name].budget), seed=seed)
    seconds = time.process_time() - began
    with tempfile.TemporaryDirectory() as scratch:
        found.save(path := Path(scratch, "design.csv"))
        saved, table = Design.load(path), path.read_bytes()
    saved = reference.as_in(saved, found)
    if name == "secant60":
        figure = reference.secant_error(
            saved, np.linspace(0, 180, 36_001) if "." in label else None
        )[0]
    elif name == "cec2011-p10":
        figure = reference.cec2011_p10(saved)
    else:
        figure = reference.psll(saved)
    met = all(one.met for one in problem.evaluator.verify(saved).requirements)
    row = {"case": label, "seed": seed, "figure": round(float(figure), 4), "met": int(met)}
    row |= {"evaluations": found.evaluations, "seconds": round(seconds, 2)}
    return (not met, found.quantities[problem.evaluator.objectives[0]]), row, table


def table(rows):
    yield [
        "case",
        "published",
        "best known",
        "best",
        "median",
        "worst",
        "limits met",
        "median evaluations",
        "median seconds",
    ]
    for label in LABELS:
        case, own = CASES[label.partition(".")[0]], [row for row in rows if row["case"] == label]
        figures, met, evaluations, seconds = (
            np.array([float(row[key]) for row in own])
            for key in ("figure", "met", "evaluations", "seconds")
        )
        levels = case.published, case.best_known, figures.min(), np.median(figures), figures.max()
        cells = ["" if level is None else f"{level:.2f}" for level in levels]
        cells[1] += ", proven" if case.proven else ""
        yield [
            f"[`{label}`](best/{label}.csv)",
            *cells,
            f"{met.sum():.0f} of {len(own)}",
            f"{np.median(evaluations):,.0f}",
            f"{np.median(seconds):.1f}",
        ]


def main(labels):
    FOLDER.mkdir(exist_ok=True)
    rows = list(csv.DictReader(RUNS.read_text().splitlines())) if RUNS.exists() else []
    for label in labels:
        results = [run(label, seed) for seed in range(SEEDS.get(label, 10))]
        _, row, design = min(results, key=lambda result: result[0])
        kept, case = FOLDER / f"{label}.csv", CASES[label.partition(".")[0]]
        if not (kept.exists() and case.best_known and row["figure"] > case.best_known):
            kept.write_bytes(design)  # or a worse run would replace the best known design
        rows = [row for row in rows if row["case"] != label] + [result[1] for result in results]
        with RUNS.open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0], lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
        print(label, [result[1]["figure"] for result in results], flush=True)
    if {row["case"] for row in rows} >= set(LABELS):
        fill(Path(__file__).with_suffix(".md"), "best", table(rows))


if __name__ == "__main__":
    main(sys.argv[1:] or LABELS)
