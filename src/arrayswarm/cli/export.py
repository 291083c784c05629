"""`arrayswarm export`: a design as a file that a field solver takes."""

from pathlib import Path
from typing import Annotated

import typer

from arrayswarm.checks import choice
from arrayswarm.cli.measure import DesignTable, LengthUnit, WaveSpeed


def export(
    design: DesignTable,
    kind: Annotated[
        str,
        typer.Option(
            "--format", metavar="cst|nec", help="CST's array table, or a NEC-2 deck of dipoles."
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Write this file.")],
    frequency: Annotated[
        str | None,
        typer.Option(
            metavar="10GHz", help="The frequency of the design.", show_default="the table's own"
        ),
    ] = None,
    length_unit: LengthUnit = None,
    wave_speed: WaveSpeed = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a design for a field solver, with its lengths in metres."""
    from arrayswarm.files.designs import cst, nec, read_design_file
    from arrayswarm.files.outputs import write_file
    from arrayswarm.files.text import naming
    from arrayswarm.files.units import frequency_text

    writers = {"cst": cst.array_table, "nec": nec.dipole_deck}
    write = writers[choice("format", kind.lower(), writers)]
    array, written = read_design_file(design, frequency, length_unit, wave_speed)
    with naming(design):
        text = write(array, written.radio_frequency)
    write_file(out, text.encode(), force)
    at = frequency_text(written.radio_frequency or nec.ONE_METRE_WAVELENGTH)
    print(f"Wrote {out}: {len(array.x):,} elements at {at}, with lengths in metres.")
    if written.frequency and written.wave_speed:
        print(
            f"The solver is for radio waves. At {at} they have the same wavelength as "
            f"{frequency_text(written.frequency)} at {written.wave_speed:g} m/s."
        )
