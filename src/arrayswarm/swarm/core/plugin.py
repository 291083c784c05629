"""What makes any swarm an algorithm of a host: a class that joins it with that host's adapter."""

import inspect
from dataclasses import fields
from typing import Any, ClassVar

from arrayswarm.checks import InputError, integer
from arrayswarm.subclassing import methods, overridden
from arrayswarm.swarm.catalog import CLASSES, recipe
from arrayswarm.swarm.core.search import Scale
from arrayswarm.swarm.core.settings import Settings, variant

DEFAULT_GENERATIONS = 1000  # the length of a run that is given no budget
_hosted: dict[tuple[type, type], type] = {}


@variant
class Plugin(Settings):
    """The base of each host's adapter."""

    budget: int | None = None
    gen: int | None = None
    seed: int | None = None
    sampling: Any = None
    callback: Any = None

    _host: ClassVar[str]  # the module that exports this host's classes
    _state: ClassVar[tuple[str, ...]] = ()  # the attributes that the host sets on an algorithm
    _joined: ClassVar[tuple[type["Plugin"], type[Settings]]]  # the adapter and the swarm

    def _checked(self) -> dict[str, Any]:
        if self.budget is not None and self.gen is not None:
            raise InputError("budget and gen both set the length of a run; give one of them")
        least = {"budget": 1, "gen": 1, "seed": 0}
        given = {name: value for name in least if (value := getattr(self, name)) is not None}
        return super()._checked() | {
            name: integer(name, given[name], least[name]) for name in given
        }

    def _evaluations(self, size: int) -> int | None:
        """What its own keywords allow a swarm of this size."""
        return self.budget or (self.gen and self.gen * size)

    def _start_of(self, problem: object) -> Any:
        """The point that a problem suggests, if this swarm is to use it."""
        start = getattr(problem, "informed_start", None) if self.uses_start else None
        if start is None and self.start:
            raise InputError("start=True needs an array problem, since no other suggests a point")
        return start

    def _scale_of(self, problem: object) -> Scale | None:
        """What a problem knows of the scale of its objectives, if this swarm is to use it."""
        return getattr(problem, "front_scale", None) if self.decomposed else None

    def acts_as_swarm(self) -> bool:
        """Whether nothing about it would be lost if it were run without its host."""
        adapter = self._joined[0]
        return not overridden(self, adapter, methods(adapter) - methods(Settings))

    def __reduce_ex__(self, protocol: Any) -> Any:
        """Its class was made at run time, so a pickle names the two that it joins."""
        if "_joined" in vars(type(self)):
            return _blank, self._joined, vars(self)
        return super().__reduce_ex__(protocol)


def _blank(adapter: type[Plugin], swarm: type[Settings]) -> Plugin:
    return object.__new__(hosted(adapter, swarm))


def hosted(adapter: type[Plugin], swarm: type[Settings]) -> Any:
    """The host's class for a swarm, with the keywords and the docstrings of both."""
    if (adapter, swarm) in _hosted:
        return _hosted[adapter, swarm]
    own = {field.name for field in fields(swarm)} | methods(swarm)
    own -= {field.name for field in fields(Settings)} | methods(Settings)
    if clash := sorted(own & {*dir(adapter), *adapter._state}):
        raise InputError(f"{swarm.__name__} uses the name {clash[0]!r}, which its host needs")
    members = {
        "__doc__": "\n\n".join(inspect.cleandoc(base.__doc__ or "") for base in (swarm, adapter)),
        "__module__": adapter._host,
        "_joined": (adapter, swarm),
    }
    joined: Any = variant(type(swarm.__name__, (swarm, adapter), members))
    joined.__setattr__ = object.__setattr__  # hosts keep state on it
    return _hosted.setdefault((adapter, swarm), joined)


def exported(adapter: type[Plugin], name: str) -> Any:
    """A host module's attribute: its class for one of our swarms."""
    if name not in CLASSES:
        raise AttributeError(f"module {adapter._host!r} has no attribute {name!r}")
    return hosted(adapter, CLASSES[name].load())


def instance(adapter: type[Plugin], name: Any, options: dict[str, Any]) -> Any:
    """The host's algorithm for a name in the catalog, or for a user's variant."""
    if isinstance(name, str):
        name, options = recipe(name, options)
    if not (inspect.isclass(name) and issubclass(name, Settings)) or issubclass(name, Plugin):
        raise InputError(f"expected a name or a subclass of arrayswarm.swarm.PSO, not {name!r}")
    return hosted(adapter, name)(**options)
