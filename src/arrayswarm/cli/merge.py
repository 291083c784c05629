"""`arrayswarm merge`: one study and its report from several."""

from pathlib import Path
from typing import Annotated

import typer

from arrayswarm.cli.summary import FAILED_RUNS, Force, show_summary, written_in


def merge(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="Folders that `compare --out` wrote.")
    ],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Keep the combined runs and their report here.")
    ],
    force: Force = False,
) -> None:
    """Combine studies, such as the shards of one. They are not changed."""
    from arrayswarm import comparing

    results = comparing.merge(folders, out=out, force=force)
    show_summary(results, written_in(out))
    if results.failures:
        raise typer.Exit(FAILED_RUNS)
