"""study.sqlite: every finished run, written as it ends. It holds text and numbers, no pickles."""

import io
import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from arrayswarm.checks import InputError
from arrayswarm.study.benchmark.archive import unpack
from arrayswarm.study.benchmark.joining import joined
from arrayswarm.study.changes import changed_settings
from arrayswarm.study.definitions import conflict
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run

FILE = "study.sqlite"
FORMAT = 1
SCHEMA = f"""
BEGIN;
CREATE TABLE problems (label TEXT PRIMARY KEY, info TEXT NOT NULL);
CREATE TABLE algorithms (label TEXT PRIMARY KEY, info TEXT NOT NULL);
CREATE TABLE notes (note TEXT NOT NULL);
CREATE TABLE runs (
    problem TEXT NOT NULL, algorithm TEXT NOT NULL, seed INTEGER NOT NULL, budget INTEGER NOT NULL,
    evaluations INTEGER NOT NULL, seconds REAL NOT NULL, error TEXT, best REAL, violation REAL,
    metrics TEXT NOT NULL, settings TEXT NOT NULL, versions TEXT NOT NULL,
    x BLOB, trace BLOB, front BLOB, front_x BLOB, design BLOB,
    PRIMARY KEY (problem, algorithm, seed)
);
PRAGMA user_version = {FORMAT};
COMMIT;
"""
# A store from before these tables has none, and gets them when it is extended.
PLANNED = """CREATE TABLE IF NOT EXISTS planned (
    problem TEXT NOT NULL, algorithm TEXT NOT NULL, seed INTEGER NOT NULL,
    PRIMARY KEY (problem, algorithm, seed)
)"""
DECLINED = """CREATE TABLE IF NOT EXISTS declined (
    problem TEXT NOT NULL, algorithm TEXT NOT NULL, reason TEXT NOT NULL,
    PRIMARY KEY (problem, algorithm)
)"""
ARCHIVES = """CREATE TABLE IF NOT EXISTS archives (
    suite TEXT PRIMARY KEY, shown INTEGER NOT NULL, packed BLOB NOT NULL
)"""
ADVANTAGES = ("uses_derivatives", "uses_start")
AS_JSON = ("metrics", "settings", "versions")
AS_NPY = ("x", "trace", "front", "front_x", "design")

Directory = str | PathLike[str]


class Store:
    """An open study.sqlite."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def enter(
        self,
        problems: Sequence[ProblemInfo],
        algorithms: Sequence[AlgorithmInfo],
        notes: Iterable[str],
        planned: Sequence[tuple[str, str, int]],
        declined: Sequence[tuple[str, str, str]] = (),
    ) -> None:
        """Record a study's entries, or refuse them all if one's label now means something else."""
        self._check_definitions(problems)
        with self._database:
            for kind, entries in (("problem", problems), ("algorithm", algorithms)):
                for entry in entries:
                    self._enter(kind, asdict(entry))
            self._database.execute("DELETE FROM notes")
            self._database.executemany("INSERT INTO notes VALUES (?)", zip(notes))
            pairs = {row[:2] for row in (*planned, *declined)}
            for table, schema, rows in (
                ("planned", PLANNED, planned),
                ("declined", DECLINED, declined),
            ):
                self._database.execute(schema)
                self._database.executemany(
                    f"DELETE FROM {table} WHERE problem = ? AND algorithm = ?", pairs
                )
                self._database.executemany(f"INSERT INTO {table} VALUES (?, ?, ?)", rows)

    def show_archive(self, suite: str, packed: bytes) -> None:
        """The first copy is kept, so that a later release does not change this study's report."""
        with self._database:
            self._database.execute(ARCHIVES)
            self._database.execute(
                "INSERT OR IGNORE INTO archives VALUES (?, 1, ?)", [suite, packed]
            )
            self._database.execute("UPDATE archives SET shown = (suite = ?)", [suite])

    def hide_archive(self) -> None:
        if self.has_archive():
            with self._database:
                self._database.execute("UPDATE archives SET shown = 0")

    def has_archive(self) -> bool:
        return bool(self._optional("archives", "SELECT suite FROM archives"))

    def _check_definitions(self, problems: Sequence[ProblemInfo]) -> None:
        stored = self._own_results()
        for old, new in product(stored.problems, problems):
            runs = [run for run in stored.runs if run.problem == old.label and run.error is None]
            if runs and old.label == new.label and (reason := conflict(old, new, runs)):
                raise InputError(
                    f"the study holds runs of problem {old.label!r} under an earlier definition "
                    f"({reason}). It can still be reported; for new runs, use another label or "
                    "another folder"
                )

    def _enter(self, kind: str, info: dict[str, Any]) -> None:
        label, text = info["label"], json.dumps(info)
        stored = self._database.execute(
            f"SELECT info FROM {kind}s JOIN runs ON {kind} = label"
            " WHERE label = ? AND error IS NULL LIMIT 1",
            [label],
        ).fetchone()
        if stored and (change := changed_settings(json.loads(stored[0]), json.loads(text))):
            raise InputError(
                f"the study already holds runs of {kind} {label!r} with other settings ({change});"
                " use another label or another folder"
            )
        self._database.execute(
            f"INSERT INTO {kind}s VALUES (?, ?) ON CONFLICT (label) DO UPDATE SET info = ?",
            [label, text, text],
        )

    def finished(self) -> set[tuple[str, str, int]]:
        """The problem, algorithm and seed of each run that did not fail."""
        query = "SELECT problem, algorithm, seed FROM runs WHERE error IS NULL"
        return set(map(tuple, self._database.execute(query)))

    def add(self, run: Run) -> None:
        row = vars(run) | {name: json.dumps(getattr(run, name)) for name in AS_JSON}
        row |= {name: _to_npy(row[name]) for name in AS_NPY if row[name] is not None}
        names, marks = ", ".join(row), ", ".join("?" * len(row))
        with self._database:
            self._database.execute(f"REPLACE INTO runs ({names}) VALUES ({marks})", [*row.values()])

    def results(self) -> Results:
        """The study's own runs, and those of the archive that it shows."""
        results = self._own_results()
        for (packed,) in self._optional("archives", "SELECT packed FROM archives WHERE shown"):
            results = joined(results, unpack(packed))
        return results

    def _own_results(self) -> Results:
        with self._database:
            self._database.execute("BEGIN")  # one consistent view, while a study may be writing
            problems, algorithms, notes = (
                self._database.execute(f"SELECT * FROM {table} ORDER BY rowid").fetchall()
                for table in ("problems", "algorithms", "notes")
            )
            runs = self._database.execute(
                "SELECT runs.* FROM runs JOIN problems p ON problem = p.label"
                " JOIN algorithms a ON algorithm = a.label ORDER BY p.rowid, a.rowid, seed"
            ).fetchall()
            missing = self._missing()
            declined = self._optional("declined", "SELECT * FROM declined ORDER BY rowid")
        runs = list(map(_run, runs))
        return Results(
            tuple(ProblemInfo.restored(json.loads(info)) for _, info in problems),
            tuple(_algorithm(json.loads(info), runs) for _, info in algorithms),
            tuple(runs),
            tuple(note for (note,) in notes),
            missing,
            declined,
        )

    def _missing(self) -> tuple[tuple[str, str, int], ...]:
        return self._optional(
            "planned", "SELECT * FROM planned EXCEPT SELECT problem, algorithm, seed FROM runs"
        )

    def _optional(self, table: str, query: str) -> tuple[Any, ...]:
        """The rows of a query on a table that a store may lack."""
        found = self._database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [table])
        return tuple(map(tuple, self._database.execute(query))) if found.fetchone() else ()


def load(directory: Directory) -> Results:
    """All that a study's folder holds so far. The study may still be running."""
    path = Path(directory) / FILE
    if not path.is_file():
        raise InputError(f"{directory} holds no {FILE}; give the folder that compare wrote")
    with _opened(path, create=False) as store:
        return store.results()


@contextmanager
def writing(directory: Directory | None) -> Iterator[Store]:
    """The store in a folder, for one writer at a time; without a folder, one in memory."""
    with ExitStack() as stack:
        path = Path(":memory:")
        if directory is not None:
            Path(directory).mkdir(parents=True, exist_ok=True)
            path = Path(directory) / FILE
            stack.enter_context(_only_writer(path))
        yield stack.enter_context(_opened(path, create=True))


@contextmanager
def _only_writer(path: Path) -> Iterator[None]:
    """SQLite's lock on an empty file: it works everywhere, and ends when its process does."""
    with _explained(path), closing(sqlite3.connect(f"{path}.lock", timeout=0)) as lock:
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise InputError(f"{path} is in use: another study is running there") from None
        yield


@contextmanager
def _opened(path: Path, *, create: bool) -> Iterator[Store]:
    with _explained(path), closing(sqlite3.connect(path, timeout=60)) as database:
        database.row_factory = sqlite3.Row
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if version > FORMAT:
            raise InputError(
                f"{path} has format version {version}, newer than the {FORMAT} that this"
                " arrayswarm reads; upgrade arrayswarm"
            )
        if version < FORMAT:
            if not create or database.execute("SELECT 1 FROM sqlite_master").fetchone():
                raise InputError(f"{path} is not a study's store")
            database.executescript(SCHEMA)
        yield Store(database)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:  # a full disk, say
        raise OSError(f"{path}: {error}; the runs already stored are kept") from error
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path} is damaged, or is not a study's store: {error}") from error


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
    return AlgorithmInfo(**info)


def _run(row: sqlite3.Row) -> Run:
    # SQLite keeps NaN as NULL; both fall back to the field's default.
    run = {name: value for name, value in dict(row).items() if value is not None}
    run |= {name: json.loads(run[name]) for name in AS_JSON}
    run |= {name: np.load(io.BytesIO(run[name])) for name in AS_NPY if name in run}
    if "design" in run:
        x, y, weights = run["design"]
        run["design"] = x.real, y.real, weights
    return Run(**run)
