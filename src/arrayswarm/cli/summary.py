"""What the commands that end with a study's results print, and the option that they share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from arrayswarm.cli.printing import console

if TYPE_CHECKING:
    from arrayswarm.report.contents import Contents
    from arrayswarm.study.records import Results

FAILED_RUNS = 1  # the exit status
Force = Annotated[
    bool, typer.Option("--force", help="Replace files that are not the report's, or were edited.")
]


def show_summary(study: "Results | Contents", where: str) -> None:
    """Print the rankings, the study's notes, and where the rest is."""
    from arrayswarm.report.terminal import summary_tables

    for part in summary_tables(study):
        console().print(part)
    console().print("", where, sep="\n", soft_wrap=True)


def written_in(folder: Path) -> str:
    return f"Wrote runs.csv, report.html and study.sqlite in {folder}, with tables/ and figures/."
