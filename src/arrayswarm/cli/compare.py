"""`arrayswarm compare`: the main job."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

from arrayswarm.cli.printing import INTERRUPTED, console
from arrayswarm.cli.summary import FAILED_RUNS, Force, show_summary, written_in

_MERGE = "This is one shard. Combine the shards' folders with `arrayswarm merge`."
_NOT_KEPT = "Nothing was written; add --out DIR to keep the runs and get a report."


def compare(
    problems: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PROBLEM...", help="Cases, problem files or module:name; or one study file."
        ),
    ] = None,
    suite: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Run on this suite's cases, and rank against its archived runs."
        ),
    ] = None,
    cases: Annotated[
        list[str] | None,
        typer.Option(
            "--problems",
            "--cases",
            metavar="P,Q",
            help="Only these of the suite's or file's cases.",
        ),
    ] = None,
    archive: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Also rank against this file from `pack`; repeatable."),
    ] = None,
    against: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Only these archived algorithms.")
    ] = None,
    no_archive: Annotated[
        bool, typer.Option("--no-archive", help="Leave the suite's archived runs out.")
    ] = False,
    algorithms: Annotated[
        list[str] | None,
        typer.Option(
            "--algorithms",
            "-a",
            metavar="A,B",
            help="Names or module:name, each with LABEL= before it if you like.",
            show_default="ILPSO, and both hosts' DE, GA and CMA-ES",
        ),
    ] = None,
    budget: Annotated[
        int | None, typer.Option(help="Evaluations in each run.", show_default="the problem's own")
    ] = None,
    runs: Annotated[
        int | None,
        typer.Option(
            help="Runs of each algorithm on each problem.", show_default="10; with a suite, 25"
        ),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(help="The first run's seed; the rest count up.", show_default="0")
    ] = None,
    shard: Annotated[
        str | None,
        typer.Option(metavar="I/N", help="Do only the I-th of N shares of the runs; see `merge`."),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(help="Worker processes.", show_default="one for each core, up to 8"),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Fail a run that takes longer, and go on."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Keep the runs and the report here, and resume from here."
        ),
    ] = None,
    replace: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL", help="First delete all of this label's stored runs."),
    ] = None,
    force: Force = False,
) -> None:
    """Compare algorithms, giving each exactly the same number of evaluations."""
    from joblib import cpu_count

    from arrayswarm import comparing

    archives: list[bool | Path] = [False] if no_archive else []
    archives += archive or []
    try:
        with _progress(writes=out is not None) as progress:
            results = comparing.compare(
                problems or None,
                _names(algorithms) if algorithms else None,
                suite=suite,
                cases=cases or None,
                archive=archives or None,
                against=against or None,
                budget=budget,
                runs=runs,
                seed=seed,
                shard=shard,
                out=out,
                replace=replace or None,
                force=force,
                jobs=min(cpu_count(only_physical_cores=True), 8) if jobs is None else jobs,
                scheduler=scheduler,
                time_limit=time_limit,
                progress=progress,
            )
    except KeyboardInterrupt:
        command = "the same command without --replace" if replace else "the same command"
        kept = f" Finished runs are kept in {out}; {command} does the rest." if out else ""
        typer.echo(f"Interrupted.{kept}", err=True)
        raise typer.Exit(INTERRUPTED) from None

    where = written_in(out) if out else _NOT_KEPT
    show_summary(results, f"{where}\n{_MERGE}" if shard else where)
    if results.failures:
        raise typer.Exit(FAILED_RUNS)


def _names(lists: list[str]) -> list[str]:
    return [name.strip() for name in ",".join(lists).split(",") if name.strip()]


@contextmanager
def _progress(writes: bool) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; in a log, a line for each tenth of the runs."""
    stderr = console(stderr=True)
    columns = *Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn()
    live = stderr.is_terminal
    with Progress(*columns, console=stderr, refresh_per_second=2, disable=not live) as bar:
        task = bar.add_task("runs", total=None, visible=False)

        def show(done: int, total: int) -> None:
            first = not bar.tasks[0].visible
            bar.update(task, completed=done, total=total, visible=True)
            if not live and (first or 10 * done // total > 10 * (done - 1) // total):
                typer.echo(f"{done} of {total} runs done", err=True)
            if writes and done == total:
                stderr.print("Writing the report")

        yield show
