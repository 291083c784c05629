"""`arrayswarm report`: a study's report again, from its store."""

from pathlib import Path
from typing import Annotated

import typer


def report(
    directory: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder that `compare --out` wrote.")
    ],
    figures: Annotated[
        str, typer.Option(metavar="FORMAT", help="Write the figure files as svg, pdf or png.")
    ] = "svg",
    ioh: Annotated[
        bool, typer.Option("--ioh", help="Also export the runs for IOHprofiler, to DIR/ioh.")
    ] = False,
) -> None:
    """Write a study's report, tables and figures again, from its store."""
    from arrayswarm.cli.printing import console
    from arrayswarm.report.ioh import write_ioh
    from arrayswarm.report.page import write_report
    from arrayswarm.report.tables.overviews import write_runs_csv
    from arrayswarm.report.terminal import summary_tables
    from arrayswarm.study.store import load

    results = load(directory)
    page = write_report(results, directory, figures=figures)
    write_runs_csv(results, directory / "runs.csv")
    for part in summary_tables(results):
        console().print(part)
    print(f"\nWrote {page}, with runs.csv, tables and figures beside it.")
    if ioh:
        exported = write_ioh(results, directory / "ioh")
        print(f"Exported {exported:,} of {len(results.runs):,} runs to {directory / 'ioh'}.")
