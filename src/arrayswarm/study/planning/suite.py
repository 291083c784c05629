"""The plan of a whole study: a suite or part of one, its archived rivals, and a shard of it."""

import dataclasses
from collections import defaultdict
from os import PathLike
from pathlib import Path
from typing import Any

from arrayswarm.checks import InputError
from arrayswarm.labels import picked
from arrayswarm.problems.cases import CASES
from arrayswarm.study.benchmark.rivals import Rivals, read_archive
from arrayswarm.study.benchmark.suites import SUITES, Suite, get_suite
from arrayswarm.study.planning.entries import labelled, tables
from arrayswarm.study.planning.plan import Plan, plan, without_runs
from arrayswarm.study.shards import Shard


def plan_study(
    problems: Any = None,
    *,
    suite: Any = None,
    cases: Any = None,
    archive: Any = None,
    against: Any = None,
    shard: Any = None,
    replace: Any = (),
    **arguments: Any,
) -> Plan:
    """Return the plan for the arguments of `compare` that were given."""
    shard = None if shard is None else Shard.read(shard)
    shipped, paths = _archives(archive)
    files = [copy for path in paths for copy in read_archive(path)]
    suite = None if suite is None else get_suite(suite)
    listed = _problems(suite, problems, cases, own_budgets="budget" not in arguments)
    if suite is None:
        study = plan(listed, **arguments)
    elif ((suite.archived and shipped is not False) or files) and not problems and not arguments:
        study = without_runs(listed)
    else:
        study = plan(listed, **{"runs": suite.runs} | arguments, may_decline=True)

    if shipped is None and against is not None and not (suite or files):
        shipped = True
    suites, notes = _archived_suites(study, suite, shipped)
    rivals = Rivals(suites, files if files or shipped is False else None, against)
    return dataclasses.replace(
        study,
        notes=study.notes + notes,
        rivals=rivals,
        shard=shard,
        replace=_replaced(study, replace),
    )


def _replaced(study: Plan, given: Any) -> list[str]:
    """Return the labels that `replace` names. A grid's label stands for all its entries."""
    members: dict[str, list[str]] = defaultdict(list)
    for problem in study.problems:
        members[problem.label].append(problem.label)
    for algorithm in study.algorithms:
        members[algorithm.label].append(algorithm.label)
        if algorithm.grid:
            members[algorithm.grid[0]].append(algorithm.label)
    names = picked("label to replace", given, list(members))
    return [label for name in names for label in members[name]]


def _archives(archive: Any) -> tuple[bool | None, list[Any]]:
    """Return whether the suites' own archives are asked for, and the paths of other archives."""
    items = [] if archive is None else archive if isinstance(archive, list | tuple) else [archive]
    is_word = isinstance(archive, str) and archive.isalpha() and not Path(archive).exists()
    if is_word or not all(isinstance(item, bool | str | PathLike) for item in items):
        raise InputError(f"archive must be true or false, or a list of files, not {archive!r}")
    flags = [item for item in items if isinstance(item, bool)]
    return flags[-1] if flags else None, [item for item in items if not isinstance(item, bool)]


def _archived_suites(
    study: Plan, suite: Suite | None, shipped: bool | None
) -> tuple[list[Suite] | None, list[str]]:
    """Return the suites whose archives to show (None changes nothing), and any notes."""
    if shipped is False:
        return [], []
    if suite is not None:
        note = f"The suite {suite.full_name} has no archive of results."
        return ([suite], []) if suite.archived else (None, [note])
    if shipped is None:
        return None, []
    archived = [one for one in SUITES.values() if one.archived]
    fitting = [
        one
        for one in archived
        if any(one.budgets.get(problem.label) == problem.budget for problem in study.problems)
    ]
    held = [
        f"{one.name} has {problem.label} at {one.budgets[problem.label]:,}"
        for problem in study.problems
        for one in archived
        if problem.label in one.budgets
    ]
    note = "; ".join(["No archive has these problems at these budgets", *held]) + "."
    return fitting, [] if fitting else [note]


def _problems(suite: Suite | None, given: Any, cases: Any, own_budgets: bool) -> list[Any]:
    """The suite's cases and the given problems. One with a case's label adds its keys to it."""
    for table in tables(given or []):
        if isinstance(name := table.get("name"), str) and name in SUITES:
            raise InputError(f"{name!r} is a suite, not a problem; use --suite {name}")
    if suite is None and given is None:
        hint = ", for --problems to pick from" if cases else ""
        raise InputError(f"a study needs at least one problem, or a suite such as core{hint}")
    found: dict[str, dict[str, Any]] = {
        case: {"name": case, "budget": budget if own_budgets else None}
        for case, budget in (suite.budgets if suite else {}).items()
    }
    added = labelled("problem", given) if given or not suite else {}
    for label, table in added.items():
        found[label] = found.get(label, {}) | table
    if cases is None:
        return list(found.values())
    _refuse_other_cases(cases, list(found))
    kept = picked("problem", cases, list(found))
    return [table for label, table in found.items() if label in kept]


def _refuse_other_cases(cases: Any, labels: list[str]) -> None:
    """Say of a real case that it is not here, which is not the same as a misspelt name."""
    for text in cases if isinstance(cases, list | tuple) else [cases]:
        for name in str(text).split(",") if text not in labels else []:
            if name in CASES and name not in labels:
                raise InputError(f"the case {name} is not among those here: {', '.join(labels)}")
