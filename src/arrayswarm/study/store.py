"""A study's store: its entries, and every finished run, written as it ends."""

import io
import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from arrayswarm.study.benchmark.archive import by_algorithm, unpack
from arrayswarm.study.benchmark.joining import joined
from arrayswarm.study.benchmark.rivals import Copy
from arrayswarm.study.database import FILE, OPTIONAL, for_writing, snapshot
from arrayswarm.study.provenance.readings import earlier_readings
from arrayswarm.study.records import AlgorithmInfo, Info, Key, ProblemInfo, Results, Run, design_in
from arrayswarm.study.shards import Shard, lacking_shards
from arrayswarm.study.stored_fronts import with_knee

ADVANTAGES = ("uses_derivatives", "uses_start")
AS_JSON = ("metrics", "settings", "versions")
AS_NPY = ("x", "trace", "front", "front_x", "design")

Directory = str | PathLike[str]


class Store:
    """An open study.sqlite. What is written in one `transaction` is kept whole or not at all."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    @property
    def is_kept(self) -> bool:
        """Whether it is a file, and not only in memory."""
        return bool(self._database.execute("PRAGMA database_list").fetchone()["file"])

    def transaction(self) -> sqlite3.Connection:
        return self._database

    def results(self) -> Results:
        """Return the study's own runs, and those of the archives that it shows."""
        shown = [unpack(copy.packed) for copy in self.archives() if copy.shown]
        return joined(self.own_results(), shown)

    def own_results(self) -> Results:
        query = (
            "SELECT runs.* FROM runs JOIN problems p ON problem = p.label"
            " JOIN algorithms a ON algorithm = a.label ORDER BY p.rowid, a.rowid, seed"
        )
        problems = {
            label: ProblemInfo.restored(json.loads(info)) for label, info in self._rows("problems")
        }
        runs = [
            with_knee(problems[row["problem"]], _run(row)) for row in self._database.execute(query)
        ]
        done = {run.key for run in runs}
        missing = tuple(sorted(key for key in self.planned() if key not in done))
        shards = lacking_shards(self.shards()) if missing else []
        algorithms = [_algorithm(json.loads(info), runs) for _, info in self._rows("algorithms")]
        return Results(
            tuple(problems.values()),
            tuple(algorithms),
            tuple(runs),
            (*self.notes(), *earlier_readings(algorithms), *shards),
            missing,
            tuple(self._rows("declined")),
        )

    def finished(self) -> set[Key]:
        """Return the problem, algorithm and seed of each run that did not fail."""
        query = "SELECT problem, algorithm, seed FROM runs WHERE error IS NULL"
        return set(map(tuple, self._database.execute(query)))

    def planned(self) -> list[Key]:
        return self._rows("planned")

    def notes(self) -> list[str]:
        return [note for (note,) in self._rows("notes")]

    def shards(self) -> list[Shard]:
        return [Shard(*row) for row in self._rows("shards")]

    def archives(self) -> list[Copy]:
        copies = []
        for name, shown, packed in self._rows("archives"):
            source, _, label = name.partition("/")
            parts = {label: packed} if label else by_algorithm(packed)  # release 0.2.0 kept one
            copies += [Copy(source, *part, bool(shown)) for part in parts.items()]
        return copies

    def add(self, run: Run) -> None:
        row = vars(run) | {name: json.dumps(getattr(run, name)) for name in AS_JSON}
        row |= {name: _to_npy(row[name]) for name in AS_NPY if row[name] is not None}
        names, marks = ", ".join(row), ", ".join("?" * len(row))
        self._database.execute(f"REPLACE INTO runs ({names}) VALUES ({marks})", [*row.values()])

    def describe(self, entry: Info) -> None:
        """Record an entry. One that is known already keeps its place in the order."""
        self._database.execute(
            f"INSERT INTO {entry.kind}s VALUES (?, ?)"
            " ON CONFLICT (label) DO UPDATE SET info = excluded.info",
            [entry.label, json.dumps(asdict(entry))],
        )

    def forget(self, entry: Info) -> None:
        """Delete the runs under an entry's label. Those that were planned are then missing."""
        self._database.execute(f"DELETE FROM runs WHERE {entry.kind} = ?", [entry.label])

    def plan(self, planned: Sequence[Key], declined: Sequence[tuple[str, str, str]]) -> None:
        """Record what is to be run, in place of earlier plans for the same pairs of labels."""
        pairs = {row[:2] for row in (*planned, *declined)}
        for table, rows in (("planned", planned), ("declined", declined)):
            self._database.executemany(
                f"DELETE FROM {table} WHERE problem = ? AND algorithm = ?", pairs
            )
            self._database.executemany(f"INSERT INTO {table} VALUES (?, ?, ?)", rows)

    def set_notes(self, notes: Iterable[str]) -> None:
        self._set("notes", list(zip(notes)))

    def set_shards(self, shards: Iterable[Shard]) -> None:
        self._set("shards", sorted(set(shards)))

    def set_archives(self, copies: Iterable[Copy]) -> None:
        rows = [(f"{copy.source}/{copy.label}", copy.shown, copy.packed) for copy in copies]
        self._set("archives", rows)

    def _rows(self, table: str) -> list[Any]:
        if not self._database.execute(f"PRAGMA table_info({table})").fetchall():
            return []
        return list(map(tuple, self._database.execute(f"SELECT * FROM {table} ORDER BY rowid")))

    def _set(self, table: str, rows: Sequence[tuple[Any, ...]]) -> None:
        if rows != self._rows(table):
            if table in OPTIONAL:
                self._database.execute(f"CREATE TABLE IF NOT EXISTS {table} ({OPTIONAL[table]})")
            self._database.execute(f"DELETE FROM {table}")
            for row in rows:
                self._database.execute(
                    f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", row
                )


def load(directory: Directory) -> Results:
    """Read all that a study's folder holds so far. The study may still be running.

    Args:
        directory: The folder that `compare` or `merge` wrote.

    Returns:
        The results, as `compare` returns them.
    """
    with reading(directory) as store:
        return store.results()


def algorithms_run(directory: Directory) -> list[AlgorithmInfo]:
    """Return the algorithms that have finished runs in a folder, which need not hold a study."""
    path = Path(directory) / FILE
    if not (path.is_file() and path.stat().st_size):
        return []
    with reading(directory) as store:
        labels = {algorithm for _, algorithm, _ in store.finished()}
        return [
            _algorithm(json.loads(row), []) for a, row in store._rows("algorithms") if a in labels
        ]


@contextmanager
def reading(directory: Directory) -> Iterator[Store]:
    """Open the store in a folder as it is now, without changing it."""
    with snapshot(Path(directory)) as database:
        yield Store(database)


@contextmanager
def writing(directory: Directory | None) -> Iterator[Store]:
    """Open the store in a folder, for one writer at a time; without a folder, one in memory."""
    with for_writing(None if directory is None else Path(directory)) as database, database:
        yield Store(database)


def _to_npy(array: Any) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=False)
    return buffer.getvalue()


def _algorithm(info: dict[str, Any], runs: list[Run]) -> AlgorithmInfo:
    """An algorithm has each advantage that it declares, or that one of its runs took."""
    own = [run for run in runs if run.algorithm == info["label"]]
    if "uses_start" not in info:  # release 0.1.0 gave a start to these two alone, and kept no mark
        name = info["settings"].get("name")
        on_array = any(run.design is not None for run in own)
        info["sees_terms"] = name == "minimax"
        info["uses_start"] = name == "minimax" or (name == "FPSO" and on_array)
    info |= {mark: True for mark in ADVANTAGES if any(run.settings.get(mark) for run in own)}
    return AlgorithmInfo.restored(info)


def _run(row: sqlite3.Row) -> Run:
    # SQLite keeps NaN as NULL; both fall back to the field's default.
    run = {name: value for name, value in dict(row).items() if value is not None}
    run |= {name: json.loads(run[name]) for name in AS_JSON}
    run |= {name: np.load(io.BytesIO(run[name])) for name in AS_NPY if name in run}
    if "design" in run:
        run["design"] = design_in(run["design"])
    return Run(**run)
