"""Adding one study's runs to another's."""

from dataclasses import replace

import numpy as np

from arrayswarm.checks import InputError
from arrayswarm.study.provenance.changes import changed, finished_runs
from arrayswarm.study.records import Results, Run
from arrayswarm.study.store import Store


def absorb(target: Store, source: Store) -> None:
    """Add all that the source holds to the target, unless a label means two things in them."""
    old, new = target.own_results(), source.own_results()
    _refuse_conflicts(old, new)
    for entry, _ in changed(old, new.entries):  # in one of them, all its runs failed
        if finished_runs(new, entry):
            target.forget(entry)
        else:
            new = replace(
                new, runs=tuple(r for r in new.runs if getattr(r, entry.kind) != entry.label)
            )
    known = {(one.kind, one.label): one for one in old.entries}
    for entry in new.entries:
        held = known.get((entry.kind, entry.label))
        knows_more = held and (held.code is None or not finished_runs(old, held))
        if held is None or (knows_more and finished_runs(new, entry)):
            target.describe(entry)

    held_runs, differing = {run.key: run for run in old.runs}, 0
    for run in new.runs:
        other = held_runs.get(run.key)
        if other is None or (other.error is not None and run.error is None):
            target.add(run)
        elif run.error is None and not _same_result(run, other):
            differing += 1
    notes = [*target.notes(), *source.notes()]
    if differing:
        notes.append(
            f"Runs that were done twice, with different results: {differing:,}. Those of the study "
            "that was merged first are kept."
        )
    target.set_notes(dict.fromkeys(notes))
    declined = {one[:2]: one for one in (*new.declined, *old.declined)}
    target.plan(sorted({*target.planned(), *source.planned()}), list(declined.values()))
    target.set_shards([*target.shards(), *source.shards()])
    copies = {copy[:2]: copy for copy in target.archives()}
    for copy in source.archives():
        first_copy = copies.get(copy[:2], copy)
        copies[copy[:2]] = first_copy._replace(shown=first_copy.shown or copy.shown)
    target.set_archives(copies.values())


def _refuse_conflicts(old: Results, new: Results) -> None:
    for first, second in ((old, new), (new, old)):  # either may be from an earlier release
        for entry, why in changed(first, second.entries):
            if finished_runs(first, entry) and finished_runs(second, entry):
                raise InputError(
                    f"the studies cannot be merged: one has runs of {entry.kind} {entry.label!r} "
                    f"{why}. Run it again in one of them, under another label or with --replace"
                )


def _same_result(first: Run, second: Run) -> bool:
    parts = ("x", "trace", "front")
    return all(np.array_equal(getattr(first, name), getattr(second, name)) for name in parts)
