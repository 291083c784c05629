"""The names of the swarm algorithms. Light, so that listing them compiles nothing."""

SWARMS = {
    "pso": "particle swarm with inertia falling from 0.9 to 0.4",
    "pso-cf": "particle swarm with a constriction factor",
    "pso-ag": "particle swarm, asynchronous updates, global best",
    "pso-sg": "particle swarm, synchronous updates, global best",
    "pso-al": "particle swarm, asynchronous updates, ring of 20 neighbours",
    "pso-sl": "particle swarm, synchronous updates, ring of 20 neighbours",
    "ilpso": "inheritance learning: cycles of short runs that start from the last cycle's best",
    "hpso": "pso-ag, then a downhill simplex built from the swarm",
    "hpsos": "hpso with tournament selection",
    "apso": "adaptive particle swarm: inactive particles are drawn again",
    "fpso": "feedback particle swarm: each particle's inertia follows its best value",
    "mopso": "speed-constrained multi-objective particle swarm (SMPSO)",
}
