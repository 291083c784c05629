"""`arrayswarm pack`: an algorithm's runs as a file to publish."""

from pathlib import Path
from typing import Annotated

import typer


def pack(
    study: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder that `compare --out` wrote.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Write this file, such as mine.npz.")],
    algorithms: Annotated[
        list[str] | None,
        typer.Option(
            "--algorithms",
            "-a",
            metavar="A,B",
            help="The labels to pack.",
            show_default="all of the study's own",
        ),
    ] = None,
    note: Annotated[
        str, typer.Option(metavar="TEXT", help="A citation or a note, which reports show.")
    ] = "",
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write an algorithm's runs as an archive that anyone can rank against."""
    from arrayswarm import comparing
    from arrayswarm.report.text import listed, plural, printable

    packed = comparing.pack(study, algorithms, out=out, note=note, force=force)
    labels = printable(listed([algorithm.label for algorithm in packed.algorithms]))
    runs, problems = plural(len(packed.runs), "run"), plural(len(packed.problems), "problem")
    print(f"Wrote {out} ({out.stat().st_size:,} bytes): {runs} of {labels} on {problems}.")
    print(f"To rank against it, add --archive {out} to `arrayswarm compare`.")
