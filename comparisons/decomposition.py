"""Measure the settings of the decomposition, one change at a time, on problems outside the suites.

    python comparisons/decomposition.py

Each figure is a mean hypervolume over eight problems, at 20,000 evaluations.
"""

from unittest import mock

import numpy as np
from pymoo.problems import get_problem

from arrayswarm import compare
from arrayswarm.pymoo import ComplexWeights, PositionOnly
from arrayswarm.swarm.core import decomposition

TAPER = {"spacing": 0.5, "symmetric": True, "phase": 0}
WIDTH, NULL = ["psll", "fnbw"], ["psll", "null_db"]
PROBLEMS = [  # each with its ideal and nadir point
    (ComplexWeights(14, **TAPER, objectives=WIDTH), [[-60, 12], [-10, 42]]),
    (PositionOnly(20, spacing=(0.4, 1), objectives=WIDTH), [[-24, 5.5], [-10, 14]]),
    (
        ComplexWeights(
            28, **TAPER, main_lobe=13, amplitude=(0.02, 1), objectives=["psll", "dynamic_range"]
        ),
        [[-36, 0], [-10, 16]],
    ),
    (
        ComplexWeights(10, main_lobe=30, nulls=[35, 38, 41], objectives=NULL),
        [[-27, -80], [-10, -20]],
    ),
    (
        PositionOnly(
            16, spacing=(0.4, 1), nulls=[25, 27, 29, 31], objectives=["psll", "hpbw", "null_db"]
        ),
        [[-23, 3, -60], [-10, 7, -15]],
    ),
    (get_problem("zdt1", n_var=12), [[0, 0], [1, 1]]),
    (get_problem("zdt2", n_var=12), [[0, 0], [1, 1]]),
    (get_problem("dtlz2"), [[0, 0, 0], [1, 1, 1]]),
]
ALGORITHMS = ["ilpso+decomposed", "pygmo-cmaes+decomposed"]
CHANGES = [
    {},
    {"SUBPROBLEMS": 6},
    {"SEEDS": 3},
    {"LAST_REACH": 0.08},
    {"LAST_REACH": 1.0},
    {"SMOOTHING": 0.04},
    {"WIDTHS": (0.7, 1.0)},
    {"WIDTHS": (1.0, 1.5)},
]


def main() -> None:
    entries = [{"name": problem, "reference": scale} for problem, scale in PROBLEMS]
    print(f"{'Change':28}", *ALGORITHMS)
    for change in CHANGES:
        with mock.patch.dict(vars(decomposition), change):
            runs = compare(entries, ALGORITHMS, budget=20_000, runs=5).runs
        means = [np.mean([r.trace[-1, 1] for r in runs if r.algorithm == a]) for a in ALGORITHMS]
        print(f"{change or 'none'!s:28}", *(f"{mean:16.3f}" for mean in means), flush=True)


if __name__ == "__main__":
    main()
