"""The `arrayswarm` command. Each command imports what is heavy only when it runs."""

import io
import sys
import warnings
from importlib.metadata import version
from typing import Annotated

import typer

from arrayswarm.checks import InputError
from arrayswarm.cli.compare import compare
from arrayswarm.cli.export import export
from arrayswarm.cli.init import init
from arrayswarm.cli.listing import list_names
from arrayswarm.cli.measure import measure
from arrayswarm.cli.merge import merge
from arrayswarm.cli.pack import pack
from arrayswarm.cli.printing import warn
from arrayswarm.cli.report import report
from arrayswarm.cli.solve import solve
from arrayswarm.files.outputs import protecting_inputs
from arrayswarm.files.text import unwritable
from arrayswarm.streams import ignore_closed_pipes

BAD_INPUT = 2

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command("list")(list_names)
for command in (init, solve, measure, export, compare, report, merge, pack):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"arrayswarm {version('arrayswarm')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Design antenna arrays, measure them, and compare optimisers at exact budgets."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input ends it with one line and exit status 2."""
    ignore_closed_pipes()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe cannot carry every character
    try:
        with warnings.catch_warnings(), protecting_inputs():
            warnings.showwarning = warn
            app(arguments, prog_name="arrayswarm")
    except InputError as error:
        _refuse(str(error))
    except UnicodeEncodeError as error:
        _refuse(f"{error.object[:200]}: {unwritable(error)}")
    except OSError as error:
        _refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _refuse(message: str) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(BAD_INPUT)
