"""Every algorithm's name, without loading any of them."""

from arrayswarm.swarm.catalog import SWARMS

# By the file in `runners` that holds them.
RUNNERS = {
    "with_pymoo": {
        "pymoo-de": "pymoo's differential evolution",
        "pymoo-ga": "pymoo's genetic algorithm",
        "pymoo-pso": "pymoo's adaptive PSO",
        "pymoo-nsga2": "pymoo's NSGA-II (several objectives)",
        "pymoo-moead": "pymoo's MOEA/D (several objectives)",
    },
    "with_cma": {"pymoo-cmaes": "pymoo's CMA-ES, restarted with a doubled population"},
    "with_pygmo": {
        "pygmo-de": "pygmo's differential evolution",
        "pygmo-sade": "pygmo's self-adaptive DE (jDE)",
        "pygmo-de1220": "pygmo's DE with self-adaptive mutation variants",
        "pygmo-sga": "pygmo's genetic algorithm",
        "pygmo-cmaes": "pygmo's CMA-ES, restarted with a doubled population",
        "pygmo-pso": "pygmo's constriction PSO on a ring",
        "pygmo-nsga2": "pygmo's NSGA-II (several objectives)",
        "pygmo-moead": "pygmo's MOEA/D-DE (several objectives)",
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
