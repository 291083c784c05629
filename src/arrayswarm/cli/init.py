"""`arrayswarm init`: a named case as a problem file to start from."""

from pathlib import Path
from typing import Annotated

import typer

from arrayswarm.checks import choice
from arrayswarm.problems.cases import CASES


def init(
    case: Annotated[str, typer.Argument(metavar="CASE", help="A name from `arrayswarm list`.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write this file.", show_default="print it")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a named case as a commented problem file to start from."""
    from arrayswarm.families.template import problem_text
    from arrayswarm.files.outputs import write_file

    text = problem_text(CASES[choice("case", case, CASES)])
    if out is None:
        print(text, end="")
        return
    write_file(out, text.encode(), force)
    print(f"Wrote {out}. Edit it, then run: arrayswarm solve {out} --out {out.stem}")
