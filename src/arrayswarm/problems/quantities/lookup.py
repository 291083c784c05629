"""From whatever a problem names as an objective or a limit to a `Quantity`."""

import functools
import itertools
from typing import Any

from arrayswarm.checks import InputError, choice
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.catalog import BUILT_IN
from arrayswarm.references import is_reference, resolve

_OPTIMISABLE = [quantity for quantity in BUILT_IN.values() if quantity.optimisable]
_NAMES = {name: one for one in _OPTIMISABLE for name in (one.name, *one.aliases)}


class Lookup:
    """Finds the quantities of one problem. A function that is named twice is one quantity."""

    def __init__(self) -> None:
        self._own: list[tuple[Any, Quantity]] = []  # what the user gave, and what it became
        self._built_in: set[str] = set()  # the names by which built-in ones were asked for

    def find(self, what: str, given: Any) -> Quantity:
        """Return the quantity for a name, a "module:name", a function or a `Quantity`."""
        if isinstance(given, str) and is_reference(given):
            given = resolve(given)
        elif isinstance(given, str):
            if given in BUILT_IN and given not in _NAMES:
                raise InputError(f"{given} can be measured, but it is no {what}")
            self._built_in.add(choice(what, given, _NAMES))
            return _NAMES[given]
        if isinstance(given, Quantity) and given in _OPTIMISABLE:
            return given
        known = next((quantity for source, quantity in self._own if source == given), None)
        return known or self._add(what, given)

    def name(self, what: str, given: Any) -> str:
        """Return the name of a built-in quantity, or of one that was found before."""
        own = [quantity.name for _, quantity in self._own]
        if isinstance(given, str) and not is_reference(given):
            given = choice(what, given, [*own, *_NAMES])
            return given if given in own and given not in self._built_in else _NAMES[given].name
        return self.find(what, given).name

    def _add(self, what: str, given: Any) -> Quantity:
        taken = [quantity.name for _, quantity in self._own]
        if isinstance(given, Quantity):
            quantity = given
        elif callable(given) and not isinstance(given, type):
            quantity = Quantity(_free_name(given, taken), given)
        else:
            raise InputError(
                f"each {what} must be a name, a function of a Design or a Quantity, not {given!r}"
            )
        if quantity.function is None and type(quantity).values is Quantity.values:
            raise InputError(f"the quantity {quantity.name} needs a function of a Design")
        if quantity.name in (*BUILT_IN, *taken):
            other = "built-in quantity" if quantity.name in BUILT_IN else "quantity of this problem"
            raise InputError(
                f"{quantity.name!r} is already the name of a {other}; give yours another, as in "
                f"arrayswarm.Quantity('my_{quantity.name}', function)"
            )
        self._own.append((given, quantity))
        return quantity


def name_of(given: Any) -> str:
    """Return the name of a `Quantity` or of a function."""
    if isinstance(given, Quantity):
        return given.name
    while isinstance(given, functools.partial):
        given = given.func
    return getattr(given, "__name__", type(given).__name__)


def _free_name(function: Any, taken: list[str]) -> str:
    """Return a name for a function, with a number if it is taken, as a lambda's may be."""
    name = name_of(function)
    numbered = itertools.chain([name], (f"{name} {count}" for count in itertools.count(2)))
    return next(name for name in numbered if name not in taken)
