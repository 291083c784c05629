"""`arrayswarm report`: a study's report again, from its store."""

from pathlib import Path
from typing import Annotated

import typer

from arrayswarm.checks import InputError
from arrayswarm.cli.summary import Force, show_summary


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
    algorithms: Annotated[
        list[str] | None,
        typer.Option("--algorithms", "-a", metavar="A,B", help="Report on only these algorithms."),
    ] = None,
    problems: Annotated[
        list[str] | None, typer.Option(metavar="P,Q", help="Report on only these problems.")
    ] = None,
    focus: Annotated[
        str | None,
        typer.Option(metavar="LABEL", help="Set this algorithm against each other, with +/=/-."),
    ] = None,
    force: Force = False,
) -> None:
    """Write a study's report, tables and figures again, from its store."""
    from arrayswarm.report.contents import Contents
    from arrayswarm.report.ioh import exportable
    from arrayswarm.report.selection import selected
    from arrayswarm.report.text import plural
    from arrayswarm.report.writing import write_report
    from arrayswarm.study.store import load

    stored = load(directory)
    results = selected(stored, algorithms, problems)
    if any(one.label == focus and one not in results.algorithms for one in stored.algorithms):
        raise InputError(f"--algorithms leaves out the focus {focus!r}; add it there")
    contents = Contents(results, focus)
    page = write_report(contents, directory, figures=figures, ioh=ioh, force=force)
    show_summary(contents, f"Wrote {page}, with runs.csv, tables and figures beside it.")
    if ioh:
        exported = len(exportable(results))
        if not exported:
            raise InputError(
                "nothing to export: IOHprofiler takes finished runs, and fronts on a fixed scale"
            )
        runs = plural(len(results.runs), "run")
        print(f"Exported {exported:,} of {runs} to {directory / 'ioh'}.")
