"""What each name in the catalog stands for."""

from typing import Any

from arrayswarm.checks import choice
from arrayswarm.swarm.apso import APSO
from arrayswarm.swarm.core.settings import Settings
from arrayswarm.swarm.fpso import FPSO
from arrayswarm.swarm.hpso import HPSO, HPSOS
from arrayswarm.swarm.ilpso import ILPSO
from arrayswarm.swarm.mopso import MOPSO
from arrayswarm.swarm.pso import PSO

# The four classical schemes of the HPSO paper share the hybrids' parameters.
_GLOBAL = {
    name: getattr(HPSO, name)
    for name in ("population", "inertia", "c1", "c2", "max_speed", "walls")
}
_RING = _GLOBAL | {"topology": "ring", "neighbours": 20}

_RECIPES: dict[str, tuple[type[Settings], dict[str, Any]]] = {
    "pso": (PSO, {}),
    "pso-cf": (PSO, {"inertia": "constriction", "c1": 2.05, "c2": 2.05, "max_speed": 0.5}),
    "pso-ag": (PSO, _GLOBAL | {"synchronous": False}),
    "pso-sg": (PSO, _GLOBAL),
    "pso-al": (PSO, _RING | {"synchronous": False}),
    "pso-sl": (PSO, _RING),
    "ilpso": (ILPSO, {}),
    "hpso": (HPSO, {}),
    "hpsos": (HPSOS, {}),
    "apso": (APSO, {}),
    "fpso": (FPSO, {}),
    "mopso": (MOPSO, {}),
}


def recipe(name: str) -> tuple[type[Settings], dict[str, Any]]:
    """The class that a name stands for, and the keywords that it presets."""
    return _RECIPES[choice("algorithm", name, _RECIPES)]


def get_settings(name: str, /, **options: Any) -> Settings:
    """The settings of the named algorithm; `options` override its keywords."""
    kind, presets = recipe(name)
    return kind(**presets | options)
