"""The papers' experiments, with their algorithms and settings: about an hour on one core.

    python comparisons/reproduction.py

It writes every run to comparisons/reproduction/, and the tables of comparisons/reproduction.md.
"""

import argparse
import csv
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np
from pages import fill
from pymoo.problems import get_problem as pymoo_problem
from reproduction_tables import TABLES
from scipy.optimize import rosen
from threadpoolctl import threadpool_limits

from arrayswarm.families.catalog import get_problem
from arrayswarm.problems.cases import CASES
from arrayswarm.swarm.catalog import get_settings

RESULTS = Path(__file__).with_suffix("")
PAGE = Path(__file__).with_suffix(".md")
RUNS = 25
# The paper has 30 runs on each function. Those that every run solves get fewer.
FUNCTION_RUNS, RUNS_IF_SOLVED = 30, 3
CLPSO_RUNS = 10
PULLS = 2.0, 1.49445  # c1 and c2, which the ILPSO paper does not print

ILPSO_PAPER = {"runs": 50, "generations": 200}
FPSO_OTHER, LOW_PULLS = {"gamma": 0.8, "kappa": 2}, {"c1": 1.5, "c2": 1.5}
SCHEMES = [
    *[(name, {}) for name in ("pso-ag", "pso-sg", "pso-al", "pso-sl")],
    *[(name, {"launch": 9}) for name in ("hpsos", "hpso")],
]
ALGORITHMS = {  # paper: [(name, options)]
    "ilpso": [("ilpso", ILPSO_PAPER), ("ilpso", {})],
    "recioui": [("pso-cf", {})],
    "apso": [("apso", {})],
    "fpso": [("fpso", options) for options in ({}, LOW_PULLS, FPSO_OTHER, FPSO_OTHER | LOW_PULLS)],
    "hpso": [*SCHEMES, ("hpso", {})],
}


def minimise(function, settings, lower, upper, budget, seed, start=None, target=-np.inf):
    """The best point, its value, and the evaluations until the budget or the target is reached."""
    search = settings.begin(lower, upper, budget=budget, seed=seed, start=start)
    while search.spent < budget:
        X = search.ask(budget - search.spent)
        F = function(X).reshape(-1, 1)
        if (F.item() if len(F) == 1 else F.min()) < target:
            first = int(np.argmax(target > F))
            return X[first], F[first, 0], search.spent + first + 1
        search.tell(F)
    best = search.kept()[0]
    return best.x[0], best.scores[0, 1], budget


def label(name, options):
    return " ".join([name, *(f"{key}={value}" for key, value in options.items())])


def run_case(case, name, options, budget):
    evaluator = get_problem(case.name).evaluator
    settings = get_settings(name, **options)
    box, target = (evaluator.lower, evaluator.upper), case.target or -np.inf
    for seed in range(RUNS):
        x, value, spent = minimise(
            lambda X: evaluator.evaluate(X)[0],
            settings,
            *box,
            budget,
            seed,
            evaluator.start if settings.uses_start else None,
            target,
        )
        design = evaluator.design(x)
        pencil = {} if evaluator.mask else design.measure()  # a shaped beam has no such figures
        measured = {**pencil, **evaluator.verify(design).quantities}
        yield {
            "seed": seed,
            "evaluations": spent,
            "value": f"{value:.6g}",
            "met": int(all(each.met for each in evaluator.verify(design).requirements)),
        } | {
            key: f"{measured[key]:.3f}" if key in measured else ""
            for key in ("psll_db", "hpbw_deg", "aperture", "null_db", "mask_worst_db")
        }


def case_experiments():
    """Each experiment's key, and the function that runs it."""
    for case in CASES.values():
        plans = [(*algorithm, case.budget) for algorithm in ALGORITHMS.get(case.paper, [])]
        if case.name == "linear32-psll":  # with room for two of the paper's cycles
            plans.append(("ilpso", ILPSO_PAPER, 1_200_000))
        for name, options, budget in plans:
            key = case.name, label(name, options), str(budget)
            yield key, partial(run_case, case, name, options, budget)


def weierstrass(X):
    """With a = 0.5, b = 3 and 21 terms, as a sum of squared sines of tripled angles."""
    sines, total = np.sin(np.pi * X), 0
    for k in range(21):
        squares = sines * sines
        total = total + 2 * 0.5**k * squares
        sines = sines * (3 - 4 * squares)
    return total.sum(axis=1)


def run_function(function, half, settings, budget, runs):
    box, zero = ([-half] * 30, [half] * 30), np.nextafter(0, 1)  # at 0 a run can do no better
    for seed in range(runs):
        _, value, spent = minimise(function, settings, *box, budget, seed, target=zero)
        yield {"seed": seed, "evaluations": spent, "value": f"{value:.6g}"}


def test_functions():
    """The ILPSO paper's functions: name, function, half the range, and runs of ILPSO."""
    ackley, griewank, rastrigin, schwefel = (
        pymoo_problem(name, n_var=30).evaluate
        for name in ("ackley", "griewank", "rastrigin", "schwefel")
    )
    least = 30 * (418.9829 - 418.9828872724338)  # pymoo rounds Schwefel's constant
    return [
        ("Sphere", lambda X: (X * X).sum(axis=1), 100, FUNCTION_RUNS),
        ("Rosenbrock", lambda X: rosen(X.T), 2.048, FUNCTION_RUNS),
        ("Schwefel", lambda X: schwefel(X) - least, 500, FUNCTION_RUNS),
        ("Ackley", ackley, 32.768, RUNS_IF_SOLVED),
        ("Griewank", griewank, 600, RUNS_IF_SOLVED),
        ("Weierstrass", weierstrass, 0.5, RUNS_IF_SOLVED),
        ("Rastrigin", rastrigin, 5.12, RUNS_IF_SOLVED),
        (
            "Noncontinuous Rastrigin",
            lambda X: rastrigin(np.where(abs(X) < 0.5, X, np.round(2 * X) / 2)),
            5.12,
            RUNS_IF_SOLVED,
        ),
    ]


def ilpso_experiments():
    for name, function, half, runs in test_functions():
        for pull in PULLS:
            ilpso = get_settings(
                "ilpso", population=40, runs=10, generations=1000, c1=pull, c2=pull
            )
            yield (name, f"{pull:g}"), partial(run_function, function, half, ilpso, 8_000_000, runs)


def clpso_experiments():
    clpso = get_settings("clpso")
    for name, function, half, _ in test_functions():
        yield (name,), partial(run_function, function, half, clpso, 200_000, CLPSO_RUNS)


def results(path, columns, experiments, resume):
    """The runs of each experiment by its key, saved under `columns` as they come."""
    saved, found = {}, {}
    if resume and path.exists():
        rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
        groups = groupby(rows, lambda row: tuple(row[column] for column in columns))
        saved = {key: list(runs) for key, runs in groups}
    for key, run in experiments:
        print(*key, flush=True)
        found[key] = saved.pop(key, None) or [
            dict(zip(columns, key, strict=True)) | row for row in run()
        ]
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, found[key][0], lineterminator="\n")
            writer.writeheader()
            writer.writerows(row for runs in (found | saved).values() for row in runs)
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resume", action="store_true", help="keep the runs that are saved")
    resume = parser.parse_args().resume
    RESULTS.mkdir(exist_ok=True)
    with threadpool_limits(1):
        found = {
            name: results(RESULTS / f"{name}.csv", columns, experiments, resume)
            for name, columns, experiments in (
                ("cases", ("case", "algorithm", "budget"), case_experiments()),
                ("functions", ("function", "pull"), ilpso_experiments()),
                ("clpso", ("function",), clpso_experiments()),
            )
        }
    for name, table in TABLES.items():
        fill(PAGE, name, table(found.get(name, found["cases"])))


if __name__ == "__main__":
    main()
