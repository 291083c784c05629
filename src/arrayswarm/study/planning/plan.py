"""A study's plan: every run that it needs, with everything checked before any work starts."""

import itertools
import warnings
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from arrayswarm.checks import InputError, integer, number, positive
from arrayswarm.study.benchmark.rivals import Rivals
from arrayswarm.study.planning.algorithms import missing_library, spec
from arrayswarm.study.planning.entries import Entry, entries
from arrayswarm.study.planning.problems import resolve
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo
from arrayswarm.study.runners.spec import AlgorithmSpec
from arrayswarm.study.running.objective import Direct, Objective
from arrayswarm.study.running.run import Job
from arrayswarm.study.shards import Shard
from arrayswarm.swarm.catalog import DECOMPOSED

FOR_ONE = ("ilpso", "pymoo-de", "pymoo-ga", "pymoo-cmaes", "pygmo-de", "pygmo-sga", "pygmo-cmaes")
FOR_SEVERAL = ("mopso", "pymoo-nsga2", "pymoo-moead", "pygmo-nsga2", "pygmo-moead")
MOST_RUNS = 100_000
LAST_SEED = 2**32 - 1  # the most that pygmo and numpy's global generator take


@dataclass(frozen=True)
class Plan:
    """Every run of a study, and what its store must know of each entry."""

    problems: list[ProblemInfo]
    algorithms: list[AlgorithmInfo]
    jobs: list[Job]  # seed by seed, so that an unfinished study is still a balanced one
    notes: list[str]
    objectives: list[Objective]  # of the problems
    declined: list[tuple[str, str, str]] = field(default_factory=list)  # problem, algorithm, why
    specs: list[AlgorithmSpec] = field(default_factory=list)  # of the algorithms
    rivals: Rivals = field(default_factory=Rivals)
    shard: Shard | None = None  # the share of the jobs to do
    replace: Sequence[str] = ()  # the labels whose stored runs are to be deleted


def plan(
    problems: Any,
    algorithms: Any = None,
    budget: Any = None,
    runs: Any = 10,
    seed: Any = 0,
    time_limit: Any = None,
    may_decline: bool = False,
    released: Collection[str] = (),
) -> Plan:
    """With `may_decline`, an algorithm skips the problems that it cannot take, unless it is all.

    `released` has the labels of the swarms that go on as an earlier release began them.
    """
    time_limit = None if time_limit is None else positive("time_limit", time_limit)
    runs = integer("runs", runs, 1, MOST_RUNS)
    budget = None if budget is None else integer("budget", budget, 1)
    tasks = [(entry, *_problem(entry, budget)) for entry in entries("problem", problems)]
    if algorithms is None:
        algorithms = FOR_SEVERAL if len(tasks[0][2].objectives) > 1 else FOR_ONE
    listed, notes = _available(entries("algorithm", algorithms))
    rivals = [(entry, _spec(entry, entry.label in released)) for entry in listed]

    jobs: list[Job] = []
    declined: list[tuple[str, str, str]] = []
    for problem, objective, info in tasks:
        for algorithm, rival in rivals:
            with algorithm.blamed():
                reason = _obstacle(objective, info, rival)
                on_each = (_obstacle(*task[1:], rival) for task in tasks)
                if reason and (not may_decline or all(on_each)):
                    raise InputError(reason)
            if reason:
                declined.append((problem.label, algorithm.label, reason))
                continue
            count = min(_own_runs(problem) + _own_runs(algorithm), default=runs)
            first = integer("seed", seed, 0, LAST_SEED - count + 1)
            jobs += [
                Job(
                    problem.label,
                    algorithm.label,
                    first + run,
                    info.budget,
                    objective,
                    rival,
                    time_limit,
                )
                for run in range(count)
            ]
    algorithm_infos = [
        AlgorithmInfo(
            label=entry.label,
            settings=rival.settings,
            uses_derivatives=rival.uses_derivatives,
            uses_start=rival.sees_terms,
            sees_terms=rival.sees_terms,
            grid=entry.grid,
        )
        for entry, rival in rivals
    ]
    jobs.sort(key=lambda job: job.seed)
    _, objectives, infos = map(list, zip(*tasks, strict=True))
    specs = [rival for _, rival in rivals]
    return Plan(infos, algorithm_infos, jobs, notes, objectives, declined, specs)


def without_runs(problems: Any) -> Plan:
    """The plan of a study that only shows an archive."""
    tasks = [_problem(entry, None) for entry in entries("problem", problems)]
    return Plan([info for _, info in tasks], [], [], [], [objective for objective, _ in tasks])


def _problem(entry: Entry, budget: int | None) -> tuple[Objective, ProblemInfo]:
    with entry.blamed():
        objective, info = resolve(entry.name, entry.options, entry.label)
        budget = (budget or info.budget) if entry.budget is None else entry.budget
        info = replace(info, budget=integer("budget", budget, 1))
        info = _with_success(info, entry)
        if entry.resolution is not None:
            info = replace(info, resolution=number("resolution", entry.resolution, 0))
        if entry.reference is not None:
            info = replace(info, reference=_reference(entry.reference, info))
    objective.scale = info.scale
    return objective, info


def _with_success(info: ProblemInfo, entry: Entry) -> ProblemInfo:
    """`target` is a value as the algorithms minimise it, and `success_at` as the tables show it."""
    if entry.success_at is not None:
        if entry.target is not None:
            raise InputError("give success_at or target, not both")
        if len(info.objectives) > 1:
            raise InputError("success_at is for a problem with one objective")
        success_at = number("success_at", entry.success_at)
        if info.objectives[0] == "psll_db" and success_at > 0:
            warnings.warn(
                f"problem {info.label!r}: sidelobe levels are negative, so almost any design "
                f"reaches success_at = {success_at:g}; did you mean {-success_at:g}?",
                stacklevel=2,
            )
        return replace(info, target=None, success_at=success_at)
    if entry.target is None:
        return info
    target, quantity = number("target", entry.target), info.quantity(info.objectives[0])
    if info.weight != 1 or (quantity.maximize and target > 0):
        warnings.warn(
            f"problem {info.label!r}: target = {target:g} is a value as the algorithms minimise "
            f"it, so it means {quantity.name} = {quantity.sign * target / info.weight:.6g}; for "
            f"{quantity.name} = {target:g}, write success_at = {target:g}",
            stacklevel=2,
        )
    return replace(info, target=target)


def _reference(given: Any, problem: ProblemInfo) -> tuple[list[float], list[float]]:
    """Return the checked ideal and nadir points, which are in minimised form."""
    quantities = list(map(problem.quantity, problem.objectives))
    points = np.array(given, dtype=object)
    wrong = InputError(
        f"reference must be an ideal point and a higher nadir point, of {len(quantities)} numbers"
        " each"
    )
    if points.shape != (2, len(quantities)):
        raise wrong
    points = np.array([[number("reference", value) for value in point] for point in points])
    # The best directivity or efficiency is above 0, so its minimised value is below.
    unsigned = np.array([one.maximize for one in quantities]) & (points.min(axis=0) >= 0)
    if unsigned.any():
        names = [one.name for one in itertools.compress(quantities, unsigned)]
        meant = np.sort(np.where(unsigned, 0 - points, points), axis=0).tolist()
        advice = f"reference is in minimised form, with {' and '.join(names)} negated"
        if not problem.own_quantities.keys() >= {*names}:
            raise InputError(f"{advice}; write {meant}")
        warnings.warn(f"problem {problem.label!r}: {advice}; did you mean {meant}?", stacklevel=2)
    ideal, nadir = points.tolist()
    if not np.less(ideal, nadir).all():
        raise wrong
    return ideal, nadir


def _available(listed: list[Entry]) -> tuple[list[Entry], list[str]]:
    """The algorithms that can run here, and a note of those that cannot."""
    missing = defaultdict(list)
    for entry in listed:
        missing[missing_library(entry.name)].append(entry)
    present = missing.pop("", [])
    reasons = [f"{', '.join(one.label for one in left)}: {why}" for why, left in missing.items()]
    if not present:
        raise InputError(f"cannot run {'; '.join(reasons)}")
    return present, [f"Left out {reason}." for reason in reasons]


def _spec(entry: Entry, released: bool) -> AlgorithmSpec:
    with entry.blamed():
        return spec(entry.name, entry.options, entry.population, released)


def _own_runs(entry: Entry) -> list[int]:
    with entry.blamed():
        return [] if entry.runs is None else [integer("runs", entry.runs, 1, MOST_RUNS)]


def _obstacle(objective: Objective, problem: ProblemInfo, rival: AlgorithmSpec) -> str:
    """Why an algorithm cannot take a problem; empty if it can."""
    count = len(problem.objectives)
    if rival.for_objectives:
        rival = rival.for_objectives(count)
    if rival.scope == "one" and count > 1:
        return (
            f"it takes one objective, but {problem.label!r} has {count} objectives;"
            f" for several, add {DECOMPOSED} to its name, or use {', '.join(FOR_SEVERAL)}"
        )
    if rival.scope == "several" and count == 1:
        return f"it needs several objectives, but {problem.label!r} has one"
    if rival.sees_terms and objective.array is None:
        return f"it needs an antenna problem's derivatives; {problem.label!r} has none"
    if rival.sees_terms and not isinstance(objective, Direct):
        return (
            "it works from an antenna problem's keywords alone, so it would not honour the changes "
            f"made to {problem.label!r} (a subclass, a wrapper, other bounds or tolerances); say "
            "them as keywords, or choose another algorithm, such as scipy-slsqp"
        )
    if rival.start and objective.start is None:
        return f"start needs an antenna problem; {problem.label!r} suggests no point"
    if problem.budget < rival.population:
        return (
            f"a budget of {problem.budget:,} on {problem.label!r} is below its population of"
            f" {rival.population:,}"
        )
    return ""
