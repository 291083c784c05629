"""Each swarm's name, declared once. Both hosts' classes, studies and `list` follow from this."""

import pkgutil
from typing import Any, NamedTuple

from arrayswarm.checks import choice


class Listing(NamedTuple):
    """A class of this folder as "file:Class", and the keywords that the name presets."""

    home: str
    summary: str
    presets: dict[str, Any] | None = None

    @property
    def class_name(self) -> str:
        return self.home.partition(":")[2]

    def load(self) -> Any:
        return pkgutil.resolve_name(f"{__package__}.{self.home}")


DECOMPOSED = "+decomposed"  # after the name of an algorithm for one objective
_CONSTRICTED = {"inertia": "constriction", "c1": 2.05, "c2": 2.05, "max_speed": 0.5}
# The HPSO paper's parameters, which its four classical schemes share with the hybrids.
PAPER_SETTINGS: dict[str, Any] = {
    **{"population": 121, "inertia": 0.729, "c1": 1.49445, "c2": 1.49445},
    **{"max_speed": 0.5, "walls": "reflecting"},
}
_RING, _ASYNCHRONOUS = {"topology": "ring", "neighbours": 20}, {"synchronous": False}

SWARMS = {
    "pso": Listing("pso:PSO", "particle swarm with inertia falling from 0.9 to 0.4"),
    "pso-cf": Listing("pso:PSO", "particle swarm with a constriction factor", _CONSTRICTED),
    "pso-ag": Listing(
        "pso:PSO",
        "particle swarm, asynchronous updates, global best",
        PAPER_SETTINGS | _ASYNCHRONOUS,
    ),
    "pso-sg": Listing(
        "pso:PSO", "particle swarm, synchronous updates, global best", PAPER_SETTINGS
    ),
    "pso-al": Listing(
        "pso:PSO",
        "particle swarm, asynchronous updates, ring of 20 neighbours",
        PAPER_SETTINGS | _RING | _ASYNCHRONOUS,
    ),
    "pso-sl": Listing(
        "pso:PSO",
        "particle swarm, synchronous updates, ring of 20 neighbours",
        PAPER_SETTINGS | _RING,
    ),
    "ilpso": Listing(
        "ilpso:ILPSO",
        "inheritance learning: cycles of short runs that start from the last cycle's best",
    ),
    "hpso": Listing("hpso:HPSO", "pso-ag, then a downhill simplex built from the swarm"),
    "hpsos": Listing("hpso:HPSOS", "hpso with tournament selection"),
    "apso": Listing("apso:APSO", "adaptive particle swarm: inactive particles are drawn again"),
    "fpso": Listing(
        "fpso:FPSO", "feedback particle swarm: each particle's inertia follows its best value"
    ),
    "clpso": Listing("clpso:CLPSO", "comprehensive learning particle swarm"),
    "bpso": Listing("bpso:BPSO", "Kennedy and Eberhart's binary particle swarm"),
    "mopso": Listing("mopso:MOPSO", "speed-constrained multi-objective particle swarm (SMPSO)"),
}
CLASSES = {listing.class_name: listing for listing in SWARMS.values()}


def without_suffix(name: Any, options: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """Return a name such as "pso+decomposed" as "pso", with the keyword among its options."""
    if not (isinstance(name, str) and name.endswith(DECOMPOSED)):
        return name, options
    return name.removesuffix(DECOMPOSED), {"decomposed": True} | options


def recipe(name: str, options: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The class that a name stands for, and its presets with `options` in their place."""
    name, options = without_suffix(name, options)
    listing = SWARMS[choice("algorithm", name, SWARMS)]
    presets = dict(listing.presets or {})
    if "pop_size" in options:
        presets.pop("population", None)
    return listing.load(), presets | options


def get_settings(name: str, /, **options: Any) -> Any:
    kind, keywords = recipe(name, options)
    return kind(**keywords)
