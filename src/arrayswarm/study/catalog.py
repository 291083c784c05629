"""Every algorithm's name, without loading any of them."""

from typing import Any

from arrayswarm.swarm.catalog import CLASSES, SWARMS

# By the file in `runners` that holds them.
RUNNERS = {
    "with_pymoo": {
        "pymoo-de": "pymoo's differential evolution",
        "pymoo-ga": "pymoo's genetic algorithm",
        "pymoo-pso": "pymoo's adaptive PSO",
        "pymoo-nsga2": "pymoo's NSGA-II (several objectives)",
        "pymoo-moead": "pymoo's MOEA/D (several objectives)",
        "pymoo-nsga3": "pymoo's NSGA-III (several objectives)",
        "pymoo-smsemoa": "pymoo's SMS-EMOA (several objectives)",
        "pymoo-cmopso": "pymoo's competitive swarm, CMOPSO (several objectives)",
    },
    "with_cma": {"pymoo-cmaes": "pymoo's CMA-ES, restarted with a doubled population"},
    "with_pygmo": {
        "pygmo-de": "pygmo's differential evolution",
        "pygmo-sade": "pygmo's self-adaptive DE (jDE)",
        "pygmo-de1220": "pygmo's DE with self-adaptive mutation variants",
        "pygmo-sga": "pygmo's genetic algorithm",
        "pygmo-cmaes": "pygmo's CMA-ES, restarted with a doubled population",
        "pygmo-pso": "pygmo's constriction PSO on a ring",
        "pygmo-gwo": "pygmo's grey wolf optimiser",
        "pygmo-nsga2": "pygmo's NSGA-II (several objectives)",
        "pygmo-moead": "pygmo's MOEA/D-DE (several objectives)",
        "pygmo-nspso": "pygmo's non-dominated sorting PSO (several objectives)",
    },
    "with_minion": {
        "lshade": "minionpy's L-SHADE; its population starts at 18 n for n variables",
        "jso": "minionpy's jSO; its population starts at 25 ln(n) sqrt(n)",
        "lsrtde": "minionpy's L-SRTDE; its population starts at 20 n",
        "bipop-cmaes": "minionpy's active CMA-ES, restarted with large and small populations",
    },
    "with_scipy": {
        "scipy-de": "scipy's differential evolution",
        "scipy-slsqp": "scipy's SLSQP on the gradient, restarted from random points",
    },
    "with_numpy": {"random": "uniform random search"},
}
BASELINES = {name: summary for names in RUNNERS.values() for name, summary in names.items()}

ALGORITHMS = {
    **{name: listing.summary for name, listing in SWARMS.items()},
    "minimax": "multi-start solver on the pattern's derivatives (antenna problems only)",
    **BASELINES,
}


def library_of(settings: dict[str, Any]) -> str:
    """Return the package that implements the algorithm with these stored settings."""
    name = str(settings.get("name"))
    if name in RUNNERS["with_minion"]:
        return "minionpy"
    if name in (*CLASSES, "minimax", "random") or settings.get("class") in list(CLASSES):
        return "arrayswarm"
    if name in BASELINES:
        return name.partition("-")[0]
    return "pygmo" if "info" in settings else "pymoo" if "class" in settings else "unknown"
