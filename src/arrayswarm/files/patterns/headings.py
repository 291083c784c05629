"""Which columns of a far-field table hold the pattern, as the solvers head them."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import product

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.checks import InputError
from arrayswarm.files.patterns.levels import power_of
from arrayswarm.files.patterns.samples import Samples, joined
from arrayswarm.files.tables.columns import Column, find_column
from arrayswarm.files.text import AnyPath
from arrayswarm.files.units import DEGREES, HERTZ, factor, is_level, split_unit

Numbers = Callable[[Sequence[Column]], list[Floats]]

THETA = ("theta", "θ", "angle")
_COORDINATES = {
    "theta": (THETA, DEGREES),
    "phi": (("phi", "φ", "ϕ"), DEGREES),
    "freq": (("freq", "frequency"), HERTZ),
}
ANGLES = [*_COORDINATES["theta"][0], *_COORDINATES["phi"][0]]

# Names are as in `Column`: HFSS's `mag(rETotal)` is magretotal, and CST's `Abs(Dir.)` absdir.
_GAINS = ("realizedgain", "gain", "dir", "directivity", "grlz")
_POLARISATIONS = [("theta", "phi"), ("lhcp", "rhcp"), ("l3x", "l3y"), ("x", "y", "z")]
_CST_PARTS = [
    (f"abs{one}", f"abs{other}")
    for one, other in (
        *(("theta", "phi"), ("left", "right"), ("cross", "copol")),
        *(("horiz", "vert"), ("horiz", "verti")),
    )
]
_CO = ("copol", "copolar", "co", "copolgain", "gaincopol", "copolarization", "copolarisation")
_CROSS = [name.replace("co", cross, 1) for name in _CO for cross in ("cross", "x", "cx")]


def _split(*prefixes: str) -> list[tuple[str, ...]]:
    """For each polarisation, theta and phi first, its parts with each of these prefixes."""
    return [
        tuple(prefix + part for part in parts for prefix in prefixes) for parts in _POLARISATIONS
    ]


def _alone(*names: str) -> list[tuple[str, ...]]:
    return [(name,) for name in names]


# Sets of columns whose powers add up to the pattern, with what their linear values are. The first
# that a table has is used, so add new ones at the end: another choice would rename stored elements.
_GROUPS: list[tuple[str, Sequence[tuple[str, ...]]]] = [
    *(("power", _alone(f"{gain}total", f"abs{gain}", gain, f"total{gain}")) for gain in _GAINS),
    ("power", _alone("power", "absp")),
    ("power", [_split(gain)[0] for gain in _GAINS]),
    ("field", _alone("retotal", "magretotal", "abse", "absv", "absh")),
    ("field", _alone("field", "amplitude", "magnitude")),
    ("field", [_split("rere", "imre")[0], _split("magre")[0], _split("re")[0]]),
    ("", _alone("level", "pattern", "db", "dbi")),
    *(("power", _alone(f"abs{gain}total", f"mag{gain}total")) for gain in _GAINS),
    *(("power", _split(of + gain)) for gain in _GAINS for of in ("", "abs", "mag")),
    ("field", [("absretotal",), *_split("rere", "imre"), *_split("ree", "ime")]),
    ("field", [*_split("magre"), *_split("absre"), *_split("re")]),
    ("", _CST_PARTS),
    ("", [*product(_CO, _CROSS), *_alone(*_CO)]),
    ("field", _alone("amp", "mag")),
    ("power", _alone("normalizedgain", "normalisedgain", "relativegain")),
]
_SETS = [(names, kind) for kind, sets in _GROUPS for names in sets]
_COMPLEX = [
    _split(*pair)[0]
    for pair in (
        *(("rere", "imre"), ("magre", "angdegre"), ("magre", "angradre")),  # HFSS
        ("ree", "ime"),  # FEKO
        ("abs", "phase"),  # CST
    )
]
_NAMES = {name for names, _ in _SETS for name in names}


def holds_pattern(column: Column) -> bool:
    return column.name in _NAMES


def samples_of(path: AnyPath, columns: Sequence[Column], numbers: Numbers) -> Samples:
    """The pattern in these columns. HFSS may write several traces, each with its own settings."""
    coordinates = {name: find_column(columns, names) for name, (names, _) in _COORDINATES.items()}
    traces = defaultdict(list)
    for column in columns:
        traces[tuple(column.settings.items())].append(column)
    chosen, kind = _choose(list(traces.values()))
    wanted = [*filter(None, coordinates.values()), *(one for parts, _ in chosen for one in parts)]
    values = dict(zip((column.index for column in wanted), numbers(wanted), strict=True))
    levels = {column.unit for column in wanted if is_level(column.unit)} - {"db"}
    if len({level.removesuffix("c").removesuffix("l") for level in levels}) > 1:
        raise InputError(f"its columns are in {' and '.join(sorted(levels))}; give all one unit")

    blocks, given = [], set()
    for parts, trace in chosen:
        read = [values[column.index] for column in parts]
        if not np.any(read) and (others := _first_of(trace, _CST_PARTS)):
            parts, read = others, numbers(others)  # CST may leave the total at 0
        if len(parts) > 1 and any("normalize" in column.title.lower() for column in parts):
            raise InputError(f"{parts[0]} is normalised on its own; export the total instead")
        power = np.sum([power_of(path, *part, kind) for part in zip(parts, read, strict=True)], 0)
        place = _coordinates(coordinates, values, parts[0].settings, len(power))
        given.add(tuple(place))
        if "theta" not in place or len(given) > 1:
            raise InputError("each pattern needs theta, and all need the same of phi and frequency")
        phi = place.get("phi", np.zeros(len(power)))
        blocks.append(Samples(place["theta"], phi, power, place.get("freq")))
    samples = joined(blocks)
    with suppress(InputError):  # the total power serves without the components
        fields = _components(path, [trace for _, trace in chosen], numbers, kind)
        samples = samples._replace(fields=fields)
    return samples


def _choose(traces: list[list[Column]]) -> tuple[list[tuple[list[Column], list[Column]]], str]:
    """The columns of the best set in each trace that has it, with that trace; and their kind."""
    for names, kind in _SETS:
        if chosen := [(parts, trace) for trace in traces if (parts := _first_of(trace, [names]))]:
            return chosen, kind
    columns = [column for trace in traces for column in trace]
    partial = any(re.search(".(theta|phi|[lr]hcp|l3[xy])$", column.name) for column in columns)
    wanted = "gain_db, power or field"
    if partial:
        wanted = "the total, or all its theta and phi parts, or both circular hands"
    titles = ", ".join(repr(column.title) for column in columns[:8])
    raise InputError(f"no column holds the pattern: expected {wanted}, found {titles}")


def _first_of(columns: Sequence[Column], sets: Sequence[Sequence[str]]) -> list[Column]:
    """The columns of the first set of names that is complete, in the order of those names."""
    for names in sets:
        picked: dict[str, Column] = {}
        for column in columns:
            if column.name in names:
                first = picked.setdefault(column.name, column)
                if first is not column and first.unit == column.unit:
                    raise InputError(f"{column} appears twice; keep one")
        if len(picked) == len(names):
            return [picked[name] for name in names]
    return []


def _coordinates(
    columns: Mapping[str, Column | None],
    values: Mapping[int, Floats],
    settings: Mapping[str, str],
    count: int,
) -> dict[str, Floats]:
    """Angles and frequency, each from its column or else from the trace's heading."""
    found = {}
    for name, (_, units) in _COORDINATES.items():
        if column := columns[name]:
            found[name] = values[column.index] * factor(str(column), column.unit, units)
        elif name in settings:
            value, unit = split_unit(name, settings[name])
            found[name] = np.full(count, value * factor(name, unit, units))
    return found


def _components(
    path: AnyPath, traces: list[list[Column]], numbers: Numbers, kind: str
) -> Complexes | None:
    """A row of E-theta and E-phi for each sample, if every trace has both."""
    found = [_first_of(trace, _COMPLEX) for trace in traces]
    if not all(found):
        return None
    columns = [column for parts in found for column in parts]
    read = list(zip(columns, numbers(columns), strict=True))
    pairs = zip(read[::2], read[1::2], strict=True)
    fields = [_complex(path, *first, *second, kind) for first, second in pairs]
    return np.column_stack([np.concatenate(fields[::2]), np.concatenate(fields[1::2])])


def _complex(
    path: AnyPath, first: Column, firsts: Floats, second: Column, seconds: Floats, kind: str
) -> Complexes:
    """One field from its real and imaginary parts, or from its magnitude and phase."""
    if second.name.startswith("im"):
        return first.linear_field(firsts) + 1j * second.linear_field(seconds)
    unit = second.unit
    if unit in ("", "linear"):
        unit = "rad" if second.name.startswith("angrad") else "deg"
    phases = np.radians(seconds * factor(str(second), unit, DEGREES))
    power = power_of(path, first, firsts, "field" if first.name.startswith("magre") else kind)
    return np.sqrt(power) * np.exp(1j * phases)
