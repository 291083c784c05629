"""The particle swarms, as batch ask and tell. Knows no antenna and no host.

The swarms' classes and `variant` are public: with them a user writes a swarm as ours are written.
"""

import importlib
from typing import TYPE_CHECKING, Any

from arrayswarm.swarm.catalog import CLASSES as _SWARMS

if TYPE_CHECKING:
    from arrayswarm.swarm.core.settings import variant
    from arrayswarm.swarm.pso import PSO

__all__ = ["PSO", "variant"]
__all__ += [name for name in _SWARMS if name not in __all__]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that listing the swarms' names does not load numba."""
    if name in _SWARMS:
        return _SWARMS[name].load()
    if name == "variant":
        return importlib.import_module(f"{__name__}.core.settings").variant
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
