"""Studies made up of given results, so that what the report should say is known."""

import math

import numpy as np

from arrayswarm.report.contents import Contents
from arrayswarm.report.statistics.rankings import rankings
from arrayswarm.report.tables.summary import summary_table
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run

BUDGET = 1000


def run(problem, algorithm, seed, outcome):
    """An outcome is a value, (value, violation), an error's text, a front, or a Run's fields."""
    fields = {"evaluations": BUDGET, "seconds": 0.25, "violation": 0.0}
    if isinstance(outcome, str):
        fields = {"error": outcome}
    elif isinstance(outcome, dict):
        fields |= outcome
    elif isinstance(outcome, list):
        fields |= {"front": np.array(outcome, float), "violation": 0.0 if outcome else 1.0}
    else:
        value, violation = outcome if isinstance(outcome, tuple) else (outcome, 0.0)
        first = value + 10 if math.isfinite(value) else 10
        trace = np.array([[1, first, violation], [100 + seed, value, violation]])
        fields |= {"best": value, "violation": violation, "trace": trace, "x": np.zeros(2)}
    return Run(problem=problem, algorithm=algorithm, seed=seed, budget=BUDGET, **fields)


def study(outcomes, derivatives=(), starts=(), missing=(), **problem):
    """From {problem: {algorithm: [outcome of each run]}}."""
    problem = {"budget": BUDGET, "n_var": 2, "objectives": ("psll_db",)} | problem
    labels = dict.fromkeys(label for row in outcomes.values() for label in row)
    return Results(
        tuple(ProblemInfo(label=label, **problem) for label in outcomes),
        tuple(
            AlgorithmInfo(label=a, uses_derivatives=a in derivatives, uses_start=a in starts)
            for a in labels
        ),
        tuple(
            run(label, algorithm, seed, outcome)
            for label, row in outcomes.items()
            for algorithm, own in row.items()
            for seed, outcome in enumerate(own)
        ),
        missing=tuple(missing),
    )


def ranking(outcomes, **problem):
    return rankings(study({"case": outcomes}, **problem))[0][0]


def rows(outcomes, **problem):
    """Each algorithm's row of the ranked table."""
    return {row["algorithm"]: row for row in summary_table(ranking(outcomes, **problem)).rows}


def across(outcomes, **problem):
    return Contents(study(outcomes, **problem)).ranks
