"""The papers' printed figures, and the tables that set the reproduction's runs beside them."""

from functools import partial

import numpy as np

from arrayswarm.antenna.tapers import amplitudes
from arrayswarm.design import Design
from arrayswarm.problems.cases import CASES

HPSO_TABLE_1 = {  # success in percent, mean evaluations
    "pso-ag": (88, 197_516),
    "pso-sg": (80, 214_382),
    "pso-al": (72, 271_316),
    "pso-sl": (60, 304_492),
    "hpsos launch=9": (56, 118_752),
    "hpso launch=9": (96, 141_011),
}
ILPSO_TABLE_3 = {  # mean, standard deviation
    "Sphere": (1.31e-81, 2.15e-81),
    "Rosenbrock": (0.133, 0.728),
    "Ackley": (8.941e-15, 2.46e-15),
    "Griewank": (0, 0),
    "Weierstrass": (0, 0),
    "Rastrigin": (0, 0),
    "Noncontinuous Rastrigin": (0, 0),
    "Schwefel": (1120, 210),
}
CLPSO_IN_TABLE_3 = {  # likewise; the ILPSO paper quotes them from CLPSO's
    "Sphere": (4.46e-14, 1.73e-14),
    "Rosenbrock": (21.0, 2.98),
    "Ackley": (0, 0),
    "Griewank": (3.14e-10, 4.46e-10),
    "Weierstrass": (3.45e-7, 1.94e-7),
    "Rastrigin": (4.85e-10, 3.63e-10),
    "Noncontinuous Rastrigin": (4.36e-10, 2.44e-10),
    "Schwefel": (1.27e-12, 8.79e-13),
}
RECIOUI_WIDTHS = {  # Tables 1 and 2: half-power widths of the PSO array and of its counterpart
    "aperture10": (11.2, 11),
    "aperture16": (7.17, 7),
    "aperture24": (4.88, 4.4),
    "perturb10": (10, 11.35),
    "perturb16": (6.4, 7.08),
    "perturb24": (4.88, 5),
}


def column(runs, key):
    return np.array([float(run[key]) for run in runs])


def best(runs):
    """The run with the lowest objective."""
    return runs[column(runs, "value").argmin()]


def shown(value, style=".2f"):
    return "" if value in (None, "") else format(float(value), style)


def levels(paper, experiments):
    nulls = paper in ("ilpso", "fpso")
    yield [
        *["case", "algorithm", "evaluations", "published", "best run", "median", "best known"],
        *["best run - published"],
        *["best run's objective", "best run's worst null", "runs within limits"] * nulls,
    ]
    for (name, algorithm, budget), runs in experiments.items():
        case, top = CASES[name], best(runs)
        if case.paper == paper:
            met = str(sum(int(run["met"]) for run in runs))
            yield [
                *[f"`{name}`", f"`{algorithm}`", f"{int(budget):,}", shown(case.published)],
                *[shown(top["psll_db"]), shown(np.median(column(runs, "psll_db")))],
                *[shown(case.best_known), shown(float(top["psll_db"]) - case.published, "+.2f")],
                *[shown(top["value"], ".3f"), shown(top["null_db"]), met] * nulls,
            ]


def schemes(experiments):
    yield [
        *["problem", "algorithm", "success, published", "success, ours"],
        *["mean evaluations, published", "mean evaluations, ours", "worst violation (dB)"],
    ]
    for (name, algorithm, _), runs in experiments.items():
        if CASES[name].paper == "hpso":
            wins = [run for run in runs if float(run["value"]) < CASES[name].target]
            rate, mean = HPSO_TABLE_1.get(algorithm, (None, None))
            yield [
                *[f"`{name}`", f"`{algorithm}`"],
                *[f"{rate}%" if rate else "", f"{len(wins) / len(runs):.0%}"],
                *[shown(mean, ",.0f"), f"{column(wins, 'evaluations').mean():,.0f}"],
                shown(np.median(column(wins, "mask_worst_db"))),
            ]


def beside(published, runs):
    """The published mean and deviation, and then ours with our median and best."""
    values = column(runs, "value")
    both = published, (values.mean(), values.std(ddof=1))
    spreads = [f"{mean:.4g} ± {spread:.3g}" for mean, spread in both]
    return [*spreads, f"{np.median(values):.3g}", f"{values.min():.3g}"]


def functions(experiments):
    yield ["function", "c1 = c2", "runs", "published", "ours", "our median", "our best"]
    for (name, pull), runs in experiments.items():
        yield [name, pull, str(len(runs)), *beside(ILPSO_TABLE_3[name], runs)]


def clpso(experiments):
    yield ["function", "published", "ours", "our median", "our best"]
    for (name,), runs in experiments.items():
        yield [name, *beside(CLPSO_IN_TABLE_3[name], runs)]


def chebyshev(experiments):
    def width(case, level):
        count = case.keywords["elements"]
        design = Design(0.5 * np.arange(count), weights=amplitudes(("chebyshev", level), count))
        return shown(design.measure().hpbw_deg)

    yield [
        *["case", "published array", "its counterpart, published", "its counterpart, computed"],
        *["our array", "its counterpart", "our array's length"],
    ]
    for (name, _, _), runs in experiments.items():
        if name in RECIOUI_WIDTHS:
            case, top = CASES[name], best(runs)
            yield [
                *[f"`{name}`", *map(str, RECIOUI_WIDTHS[name]), width(case, case.published)],
                *[shown(top["hpbw_deg"]), width(case, float(top["psll_db"]))],
                shown(top["aperture"]),
            ]


TABLES = {paper: partial(levels, paper) for paper in ("ilpso", "recioui", "apso", "fpso")} | {
    "schemes": schemes,
    "functions": functions,
    "clpso": clpso,
    "chebyshev": chebyshev,
}
