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
# A store from before this table has none, and gets it when it is extended.
PLANNED = """CREATE TABLE IF NOT EXISTS planned (
    problem TEXT NOT NULL, algorithm TEXT NOT NULL, seed INTEGER NOT NULL,
    PRIMARY KEY (problem, algorithm, seed)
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
    ) -> None:
        """Record a study's entries, or refuse them all if one's label now means something else."""
        self._check_definitions(problems)
        with self._database:
            for kind, entries in (("problem", problems), ("algorithm", algorithms)):
                for entry in entries:
                    self._enter(kind, asdict(entry))
            self._database.execute("DELETE FROM notes")
            self._database.executemany("INSERT INTO notes VALUES (?)", zip(notes))
            self._database.execute(PLANNED)
            pairs = {key[:2] for key in planned}
            self._database.executemany(
                "DELETE FROM planned WHERE problem = ? AND algorithm = ?", pairs
            )
            self._database.executemany("INSERT INTO planned VALUES (?, ?, ?)", planned)

    def _check_definitions(self, problems: Sequence[ProblemInfo]) -> None:
        stored = self.results()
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
        if stored and (change := _changed_settings(stored[0], text)):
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
        problems, runs = [_problem(json.loads(info)) for _, info in problems], list(map(_run, runs))
        return Results(
            tuple(problems),
            tuple(_algorithm(json.loads(info), runs) for _, info in algorithms),
            tuple(runs),
            tuple(note for (note,) in notes),
            missing,
        )

    def _missing(self) -> tuple[tuple[str, str, int], ...]:
        if not self._database.execute(
            "SELECT 1 FROM sqlite_master WHERE name = 'planned'"
        ).fetchone():
            return ()
        query = "SELECT * FROM planned EXCEPT SELECT problem, algorithm, seed FROM runs"
        return tuple(map(tuple, self._database.execute(query)))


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


def _changed_settings(stored: str, given: str) -> str:
    """How an entry differs in what its runs depend on; the rest, such as a target, may change."""
    old, new = (
        {"budget": info.get("budget"), **info["settings"]}
        for info in map(json.loads, (stored, given))
    )
    if "own" not in old:  # release 0.1.0 did not keep the attributes of users' classes
        new.pop("own", None)
    return _change(old, new)


def _change(old: Any, new: Any, path: str = "") -> str:
    """The first difference, in words; empty if there is none."""
    if isinstance(old, dict) and isinstance(new, dict):
        changes = (_change(old.get(key), new.get(key), f"{path}.{key}") for key in old | new)
        return next(filter(None, changes), "")
    return "" if old == new else f"{path[1:]} was {old!r:.60}, and is now {new!r:.60}"


def _to_npy(array: Any) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=False)
    return buffer.getvalue()


def _problem(info: dict[str, Any]) -> ProblemInfo:
    tuples = [
        name
        for name in ("objectives", "reference", "scan", "main_lobe")
        if isinstance(info[name], list)
    ]
    info |= {name: tuple(info[name]) for name in tuples}
    info["nulls"] = list(map(tuple, info["nulls"]))
    return ProblemInfo(**info)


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
