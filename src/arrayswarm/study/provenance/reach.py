"""A walk over all that an object refers to, which notes what belongs to the user."""

import argparse
import builtins
import dis
import functools
import hashlib
import inspect
import os
from collections import defaultdict, deque
from collections.abc import Mapping, Set
from contextlib import suppress
from enum import Enum
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path, PurePath
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from arrayswarm.describe import IGNORED, PLAIN, describe
from arrayswarm.references import is_instance
from arrayswarm.study.provenance.ownership import is_own, own_module
from arrayswarm.wrappers import python_layers

# Their objects hold settings, and may hold a user's code. Other libraries' objects, such as
# loggers and progress bars, are known by their class alone.
_LOOKED_INTO = ("arrayswarm", "pymoo", "pygmo", "numpy", "scipy")
_WRAPPED = ("__wrapped__", "py_func", "pyfunc", "__func__", "fget", "func")
_FILLERS = ("NOP", "EXTENDED_ARG")
_DEEPEST = 60


def checksums(root: Any) -> dict[str, str]:
    """Return a checksum for each of the user's functions, classes and globals that is reached."""
    walk = _Walk()
    walk.visit(root)
    walk.visit_modules()
    return {name: _checksum(sorted(parts)) for name, parts in sorted(walk.found.items())}


def _checksum(description: Any) -> str:
    return hashlib.sha256(ascii(description).encode()).hexdigest()[:16]


class _Walk:
    """Follows what code refers to, and notes each of the user's functions, classes and globals."""

    def __init__(self) -> None:
        self.found: dict[str, set[str]] = defaultdict(set)  # two modules may share a name
        self._seen: dict[int, tuple[Any, Any]] = {}  # by id: the object, and its description
        self._modules: list[dict[str, Any]] = []  # the namespaces of those that were reached
        self._words: set[str] = set()  # names and strings: any may pick a module's attribute
        self._depth = 0

    def visit(self, value: Any) -> Any:
        """Return a description of a value that is the same in every process."""
        if isinstance(value, str):
            self._words.add(value)
        if isinstance(value, Enum):
            return str(value), self.visit(value.value)
        if isinstance(value, PurePath) and value.is_absolute():  # its folder may move
            return value.name if value.suffix else "a folder"
        if value is None or isinstance(value, PLAIN):
            return describe(value)
        if id(value) not in self._seen and self._depth < _DEEPEST:
            self._seen[id(value)] = value, "..."  # in case it holds itself
            self._depth += 1
            with suppress(Exception):  # any object may be met, such as a file that is closed
                self._seen[id(value)] = value, _checksum(self._describe(value))
            self._depth -= 1
        return self._seen.get(id(value), (None, "..."))[1]

    def visit_modules(self) -> None:
        """Note the attributes of the user's modules that some reached code may name."""
        done: set[tuple[int, str]] = set()
        while waiting := [
            (namespace, name)
            for namespace in self._modules
            for name in sorted(self._named_in(namespace))
            if (id(namespace), name) not in done and not name.startswith("__")
        ]:
            for namespace, name in waiting:
                done.add((id(namespace), name))
                self._note_global(name, namespace[name])

    def _named_in(self, namespace: dict[str, Any]) -> set[str]:
        """Return the names that code may use. With `vars`, it may use all its parsed arguments."""
        takes_all = "__name__" not in namespace and self._words & {"vars", "__dict__"}
        return {*namespace} if takes_all else self._words & {*namespace}

    def _note(self, name: str, description: Any) -> None:
        self.found[name].add(_checksum(description))

    def _note_global(self, name: str, value: Any) -> None:
        self._note(name, self.visit(value))

    def _describe(self, value: Any) -> Any:
        if inspect.ismodule(value):
            return self._module(value)
        if inspect.isclass(value):
            return self._class(value)
        if inspect.isfunction(value):
            return self._function(value)
        if isinstance(value, np.ndarray) and value.dtype != object:
            return value.shape, str(value.dtype), hashlib.sha256(value.tobytes()).hexdigest()
        return self.visit(type(value)), self._items(value), self._parts(value)

    def _items(self, value: Any) -> Any:
        if isinstance(value, Mapping) and value is not os.environ:
            return [(self.visit(key), self.visit(item)) for key, item in list(value.items())]
        if isinstance(value, Set):
            return sorted(map(self.visit, value), key=ascii)
        if isinstance(value, list | tuple | deque | bytearray | np.ndarray):
            return list(map(self.visit, value.flat if isinstance(value, np.ndarray) else value))
        if not is_own(type(value)) and hasattr(type(value), "__array__"):  # a table or a tensor
            with suppress(Exception):
                return self.visit(np.asarray(value))
        return None

    def _parts(self, value: Any) -> Any:
        if is_instance(value, "pygmo:problem") or is_instance(value, "pygmo:algorithm"):
            return list(map(self.visit, python_layers(value)))
        if isinstance(value, functools.partial):
            return list(map(self.visit, (value.func, value.args, value.keywords)))
        if is_own(type(value)):
            return self._attributes(value, _fixed_private_names(value))
        if isinstance(value, argparse.Namespace):  # it also holds the shard, the folder and so on
            self._modules.append(vars(value))
            return None
        is_routine = isinstance(value, np.ufunc) or inspect.isroutine(value)  # known by its name
        holds_settings = _package(value) in _LOOKED_INTO or isinstance(value, SimpleNamespace)
        if holds_settings and not is_routine:
            return self._attributes(value, set())
        if callable(value) or hasattr(type(value), "__get__"):  # it may wrap a function
            if inspect.isbuiltin(value) and is_own(value):
                self.visit(inspect.getmodule(value))
            names = (*_WRAPPED, "__self__", "__name__")
            return [self.visit(getattr(value, name, None)) for name in names]
        return None

    def _attributes(self, value: Any, counted: set[str]) -> Any:
        """Describe an object's attributes. A library's private ones are only searched for code."""
        described, keeps_data_private = {}, is_own(type(value)) or _package(value) == "scipy"
        for name, item in _attributes_of(value).items():
            if name in IGNORED and not is_own(type(value)):
                continue
            description = self.visit(item)
            if name in counted:
                self._note(f"{type(value).__qualname__}.{name}", description)
            if keeps_data_private or not name.startswith("_"):
                described[name] = description
        return sorted(described.items())

    def _module(self, module: ModuleType) -> str:
        if is_own(module):
            self._modules.append(vars(module))
            file = vars(module).get("__file__") or ""
            if file.endswith(tuple(EXTENSION_SUFFIXES)):
                self._note(module.__name__, hashlib.sha256(Path(file).read_bytes()).hexdigest())
        return module.__name__

    def _class(self, cls: type) -> str:
        if is_own(cls):
            self._note(cls.__qualname__, list(map(self.visit, cls.__bases__)))
            for name, item in list(vars(cls).items()):
                if _is_written_by_user(name, item):
                    self._note(f"{cls.__qualname__}.{name}", self.visit(item))
            for name, field in vars(cls).get("__dataclass_fields__", {}).items():
                if name in inspect.get_annotations(cls):  # and not inherited
                    defaults = self.visit(field.default), self.visit(field.default_factory)
                    self._note(f"{cls.__qualname__}.{name}", defaults)
        return cls.__qualname__

    def _function(self, function: FunctionType) -> str:
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        closure = {}
        for name, cell in cells:
            with suppress(ValueError):  # a variable that has no value yet
                closure[name] = self.visit(cell.cell_contents)
        self.visit(getattr(function, "__wrapped__", None))
        if is_own(function):
            defaults = self.visit(function.__defaults__), self.visit(function.__kwdefaults__)
            code = self._code(function.__code__, function.__globals__)
            self._note(function.__qualname__, [code, defaults])
            held = [*closure.items(), *self._attributes(function, set())]
            for name, description in held:
                self._note(f"{name} in {function.__qualname__}", description)
            return _checksum([function.__qualname__, code, defaults, held])
        return function.__qualname__

    def _code(self, code: CodeType, namespace: dict[str, Any]) -> Any:
        """Describe what some code does, without its line numbers, comments or docstring."""
        self._words.update(code.co_names)
        if "import_module" in code.co_names:
            for name in filter(lambda constant: isinstance(constant, str), code.co_consts):
                self._import(name, code, namespace)
        steps: list[Any] = []
        instructions = [one for one in dis.get_instructions(code) if one.opname not in _FILLERS]
        for number, step in enumerate(instructions):
            argument = step.argval
            if isinstance(argument, CodeType):
                argument = self._code(argument, namespace)
            elif step.opcode in dis.hasconst:
                argument = type(argument).__name__, self.visit(argument)
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                self._global(argument, namespace)
            elif step.opname == "IMPORT_NAME":
                level = instructions[number - 2].argval
                self._import("." * level + argument, code, namespace)
            elif step.opname == "STORE_NAME" and argument in ("__doc__", "__firstlineno__"):
                steps.pop()  # of a class inside a function
                continue
            steps.append((step.opname, step.arg if step.opcode in dis.hasjrel else argument))
        return code.co_varnames, steps

    def _global(self, name: str, namespace: dict[str, Any]) -> None:
        if name in namespace and not name.startswith("__"):
            self._note_global(name, namespace[name])
        elif name in ("globals", "eval"):
            self._modules.append(namespace)
        elif not name.startswith("__") and hasattr(builtins, name):
            self._note(name, "built in")  # until a global takes its name

    def _import(self, name: str, code: CodeType, namespace: dict[str, Any]) -> None:
        """Reach the module of an import inside a function, its packages and its submodules."""
        self._words.update(name.split("."))
        package = namespace.get("__package__")
        if module := own_module(name, package):
            for word in code.co_names if hasattr(module, "__path__") else ():
                own_module(f"{module.__name__}.{word}", None)
            self.visit(module)


def _package(value: Any) -> str:
    return str(type(value).__module__).partition(".")[0]


def _attributes_of(value: Any) -> dict[str, Any]:
    slots = (name for cls in type(value).__mro__ for name in vars(cls).get("__slots__", ()))
    found = {name: getattr(value, name, None) for name in slots if not name.startswith("__")}
    return found | getattr(value, "__dict__", {})


def _fixed_private_names(value: Any) -> set[str]:
    """Return the private attributes that are settings, as opposed to counters and caches."""
    assigned: dict[bool, set[str]] = {True: set(), False: set()}  # by whether in a constructor
    for cls in filter(is_own, type(value).__mro__):
        for name, method in vars(cls).items():
            if inspect.isfunction(method):
                assigned[name in ("__init__", "__post_init__")].update(
                    step.argval
                    for step in dis.get_instructions(method)
                    if step.opname == "STORE_ATTR"
                )
    attributes = _attributes_of(value)
    return {
        name
        for name in assigned[True] - assigned[False]
        if name.startswith("_") and not isinstance(attributes.get(name), list | dict | set)
    }


def _is_written_by_user(name: str, member: Any) -> bool:
    """Return False for the members that Python, dataclasses and `variant` add to a class."""
    if not name.startswith("__"):
        return name != "_abc_impl"
    code = getattr(inspect.unwrap(member), "__code__", None)
    return code is not None and code.co_filename != "<string>" and is_own(inspect.unwrap(member))
