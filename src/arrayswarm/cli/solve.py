"""`arrayswarm solve`: one design, or one trade-off front."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from arrayswarm.checks import InputError
from arrayswarm.cli.printing import INTERRUPTED, MISSED


def solve(
    problem: Annotated[str, typer.Argument(metavar="PROBLEM", help="A case or a problem file.")],
    algorithm: Annotated[
        str | None,
        typer.Option(
            "--algorithm", "-a", help="A name from `arrayswarm list`.", show_default="minimax"
        ),
    ] = None,
    budget: Annotated[
        int | None,
        typer.Option(help="The most evaluations to spend.", show_default="the problem's own"),
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same design.")] = 0,
    start: Annotated[
        Path | None,
        typer.Option(
            metavar="RESULT", help="Polish an earlier result: its folder or its result.json."
        ),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Stop after this time, with the best design so far."),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write the result here.")] = Path(
        "result"
    ),
    force: Annotated[
        bool, typer.Option("--force", help="Replace a result in that folder.")
    ] = False,
) -> None:
    """Find the best design, or a trade-off front. Exit with 1 if a requirement is missed."""
    from arrayswarm import solving
    from arrayswarm.cli.folder import check_folder
    from arrayswarm.cli.progress import on_first_interrupt, shown_progress
    from arrayswarm.cli.results import save_front, save_solution
    from arrayswarm.families.problem_file import read_problem
    from arrayswarm.study.running.monitor import Monitor

    source = read_problem(problem)
    variables = None if start is None else _earlier_variables(start)
    evaluator = source.problem.evaluator
    several = len(evaluator.objectives) > 1
    operating = evaluator.model.operating
    check_folder(out, source.scale, several, bool(operating and operating.scan_step), force)
    monitor = Monitor(time_limit)
    with on_first_interrupt(monitor.interrupt):  # which lets the writing end too
        with shown_progress(monitor, source.scale):
            found = solving.monitored_solve(
                source.problem, algorithm, budget, seed, variables, monitor
            )
        name = Path(problem).name
        if isinstance(found, solving.Front):
            feasible = save_front(found, name, source.scale, out, force)
        else:
            feasible = save_solution(found, name, source.scale, out, force)
    if monitor.stopped == "interrupt":
        raise typer.Exit(INTERRUPTED)
    if not feasible:
        raise typer.Exit(MISSED)


def _earlier_variables(start: Path) -> Any:
    from arrayswarm.files.outputs import protecting_inputs
    from arrayswarm.files.text import MEGABYTE, naming, read_text

    path = start / "result.json" if start.is_dir() else start
    with naming(path), protecting_inputs():  # for this read alone: polishing in place is allowed
        text = read_text(path, 20 * MEGABYTE)
        try:
            return [float(value) for value in json.loads(text)["variables"]]
        except (ValueError, KeyError, TypeError, RecursionError):
            raise InputError("expected the result.json that `solve` wrote for one design") from None
