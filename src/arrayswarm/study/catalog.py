"""Every algorithm's name, without loading any of them."""

from arrayswarm.swarm.catalog import SWARMS

BASELINES = {
    "pymoo-de": "pymoo's differential evolution",
    "pymoo-ga": "pymoo's genetic algorithm",
    "pymoo-cmaes": "pymoo's CMA-ES, restarted with a doubled population",
    "pymoo-pso": "pymoo's adaptive PSO",
    "pymoo-nsga2": "pymoo's NSGA-II (several objectives)",
    "pymoo-moead": "pymoo's MOEA/D (several objectives)",
    "pygmo-de": "pygmo's differential evolution",
    "pygmo-sade": "pygmo's self-adaptive DE (jDE)",
    "pygmo-de1220": "pygmo's DE with self-adaptive mutation variants",
    "pygmo-sga": "pygmo's genetic algorithm",
    "pygmo-cmaes": "pygmo's CMA-ES, restarted with a doubled population",
    "pygmo-pso": "pygmo's constriction PSO on a ring",
    "pygmo-nsga2": "pygmo's NSGA-II (several objectives)",
    "pygmo-moead": "pygmo's MOEA/D-DE (several objectives)",
    "scipy-de": "scipy's differential evolution",
    "random": "uniform random search",
}

ALGORITHMS = {
    **SWARMS,
    "minimax": "multi-start solver on the pattern's derivatives (antenna problems only)",
    **BASELINES,
}
