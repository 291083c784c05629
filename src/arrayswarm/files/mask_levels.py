"""What the limits in a mask's table are measured from: the peak, or an isotropic antenna."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from arrayswarm.checks import InputError
from arrayswarm.files.tables.cells import cell_unit
from arrayswarm.files.tables.columns import Column
from arrayswarm.files.tables.notes import Notes
from arrayswarm.files.tables.table import Table
from arrayswarm.files.units import unit_name


class Reference(NamedTuple):
    """A region's unit, and the decibels that turn a table's limit into it."""

    unit: str
    offset: float = 0.0


RELATIVE = Reference("dB")
_REFERENCES = {
    r"db(c|r|norm|re(l(ative)?)?(to)?(peak|max)?)?": RELATIVE,
    r"dbi[cl]?": Reference("dBi"),
    r"dbd": Reference("dBi", 2.15),  # the gain of a half-wave dipole
}
_OTHER_SIDE = {"upper": "lower", "lower": "upper"}

Statements = dict[str, Reference]  # what each place says


def references(
    table: Table, limits: Mapping[str, Column], units: Column | None, given: object
) -> dict[str, list[Reference]]:
    """Return the reference of each cell in each column of limits.

    A cell, its heading, the column `units` and the caller must agree. A note or a comment
    speaks for the cells of which the table says nothing else.
    """
    caller = _said("the keyword unit", "" if given is None else str(given))
    noted = {role: _noted(table.notes, role.partition("_")[0]) for role in limits}
    found = {
        role: _of_column(table, column, units, noted[role], caller)
        for role, column in limits.items()
    }
    used = {reference for column in found.values() for reference in column}
    for notes in noted.values():
        if notes and used.isdisjoint(notes.values()):
            raise InputError(f"{next(iter(notes))}, but the limits have another unit; keep one")
    return found


def _of_column(
    table: Table, column: Column, units: Column | None, noted: Statements, caller: Statements
) -> list[Reference]:
    cells = table.texts(column)
    of_rows = table.texts(units) if units else {}
    in_cells = {line: _said(f"line {line}", cell_unit(cell)) for line, cell in cells.items()}
    others = {reference for said in in_cells.values() for reference in said.values()}
    found = []
    for line, cell in cells.items():
        own = _said(str(column), column.unit) | in_cells[line]
        own |= _said(f"{units} on line {line}", of_rows.get(line, "").strip("-"))
        said = (own or noted) | caller
        is_number = re.search(r"\d", cell)
        if is_number and len(set(said.values())) > 1:
            raise InputError(f"the units of {column} disagree: {', and '.join(said)}")
        if is_number and not said and others - {RELATIVE}:
            raise InputError(f"line {line}: {cell!r} in {column} needs a unit, as other cells have")
        found.append(next(iter(said.values()), RELATIVE))
    return found


def _noted(notes: Notes, side: str) -> Statements:
    """Return what the notes say of the upper or the lower limits."""
    said: Statements = {}
    for line, word in notes.levels():
        text = notes.lines[line].lower()
        if side in text or _OTHER_SIDE[side] not in text:
            said |= _said(f"line {line}", word)
    return said


def _said(place: str, unit: str) -> Statements:
    if not unit:
        return {}
    for form, reference in _REFERENCES.items():
        if re.fullmatch(form, unit_name(unit)):
            return {f"{place} says {unit.replace('db', 'dB')}": reference}
    raise InputError(
        f"{place} has the unknown unit {unit!r} for a mask; expected dB below the peak, dBi or "
        "dBd, since a pattern has no absolute power or field"
    )
