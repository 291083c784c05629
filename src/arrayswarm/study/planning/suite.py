"""The plan of a study that may name a suite."""

from dataclasses import replace
from typing import Any

from arrayswarm.checks import InputError, flag
from arrayswarm.study.benchmark.suites import SUITES, Suite, get_suite
from arrayswarm.study.planning.entries import entries, tables
from arrayswarm.study.planning.plan import Plan, plan, without_runs


def plan_with_suite(
    problems: Any = None, suite: Any = None, archive: Any = None, **arguments: Any
) -> Plan:
    """`arguments` are those of `plan`, and only those that were given."""
    archive = None if archive is None else flag("archive", archive)
    for table in tables(problems or []):
        if isinstance(name := table.get("name"), str) and name in SUITES:
            raise InputError(f"{name!r} is a suite, not a problem; use --suite {name}")
    if suite is None:
        if problems is None:
            raise InputError("a study needs at least one problem, or a suite such as core")
        return replace(plan(problems, **arguments), archive=archive)

    suite = get_suite(suite)
    cases = _problems(suite, problems, own_budgets="budget" not in arguments)
    if suite.archived and archive is not False and not problems and not arguments:
        study = without_runs(cases)
    else:
        study = plan(cases, **{"runs": suite.runs} | arguments, may_decline=True)
    if not suite.archived and archive is not False:
        note = f"The suite {suite.full_name} has no archive of results."
        return replace(study, suite=suite, notes=[*study.notes, note])
    return replace(study, suite=suite, archive=archive is not False)


def _problems(suite: Suite, given: Any, own_budgets: bool) -> list[dict[str, Any]]:
    """The suite's cases and the given problems. One with a case's label adds its keys to it."""
    found: dict[str, dict[str, Any]] = {
        case: {"name": case, "budget": budget if own_budgets else None}
        for case, budget in suite.budgets.items()
    }
    if given:
        for entry, table in zip(entries("problem", given), tables(given), strict=True):
            found[entry.label] = found.get(entry.label, {}) | table | {"label": entry.label}
    return list(found.values())
