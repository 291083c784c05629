"""`arrayswarm list`: the named cases, the suites and the algorithms."""

from typing import Annotated

import typer

from arrayswarm.cli.printing import console, table, to_json
from arrayswarm.problems.cases import CASES
from arrayswarm.study.benchmark.suites import SUITES
from arrayswarm.study.catalog import ALGORITHMS
from arrayswarm.swarm.catalog import DECOMPOSED

_FACTS = ("name", "family", "summary", "source", "budget", "published", "best_known", "proven")
_SUITE_FACTS = ("version", "summary", "runs", "budgets", "archived")
_WIDE = 110  # a narrower terminal has no room for the summaries


def list_names(
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """List the named cases, the suites and the algorithms."""
    if as_json:
        problems = [{fact: getattr(case, fact) for fact in _FACTS} for case in CASES.values()]
        algorithms = [{"name": name, "summary": summary} for name, summary in ALGORITHMS.items()]
        suites = [
            {"name": name, "problems": list(suite.budgets)}
            | {fact: getattr(suite, fact) for fact in _SUITE_FACTS}
            for name, suite in SUITES.items()
        ]
        print(to_json({"problems": problems, "algorithms": algorithms, "suites": suites}))
        return
    terminal = console()
    about = "summary" if terminal.width >= _WIDE else "family"
    sources = list(dict.fromkeys(case.source for case in CASES.values()))
    cases = table(
        "Case", "Budget", "Published", "Best known", "Ref", about.title(), numeric=(1, 2, 3)
    )
    for case in CASES.values():
        published, best = (
            "" if level is None else f"{level:.2f}" for level in (case.published, case.best_known)
        )
        levels = published, f"*{best}" if case.proven else best
        source = f"[{sources.index(case.source) + 1}]"
        cases.add_row(case.name, f"{case.budget:,}", *levels, source, getattr(case, about))
    terminal.print(cases)
    terminal.print("\nPublished and best known values are peak sidelobe levels in dB.")
    terminal.print("A * marks a proven optimum.")
    terminal.print("A published level below the best known probably breaks the case's limits.")
    for number, source in enumerate(sources, start=1):
        terminal.print(f"[{number}] {source}")
    sets = table("Suite", "Version", "Cases", "About", numeric=(1, 2))
    for name, suite in SUITES.items():
        sets.add_row(name, str(suite.version), str(len(suite.budgets)), suite.summary)
    terminal.print("", sets)
    names = table("Algorithm", "About")
    for name, summary in ALGORITHMS.items():
        names.add_row(name, summary)
    terminal.print("", names)
    terminal.print(
        f"\nWith {DECOMPOSED} after its name, an algorithm for one objective takes several."
    )
