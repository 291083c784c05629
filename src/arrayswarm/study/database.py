"""The file study.sqlite: its tables, and opening it safely. It holds no pickles."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from arrayswarm.checks import InputError
from arrayswarm.files.outputs import note_input

FILE = "study.sqlite"
FORMAT = 1
_PATIENCE = 60  # seconds to wait for another process's turn to end
# Releases have added tables and a column, which an earlier store gets when it is opened.
SCHEMA = f"""
BEGIN;
CREATE TABLE IF NOT EXISTS problems (label TEXT PRIMARY KEY, info TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS algorithms (label TEXT PRIMARY KEY, info TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS notes (note TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS runs (
    problem TEXT NOT NULL, algorithm TEXT NOT NULL, seed INTEGER NOT NULL, budget INTEGER NOT NULL,
    evaluations INTEGER NOT NULL, seconds REAL NOT NULL, error TEXT, best REAL, violation REAL,
    metrics TEXT NOT NULL, settings TEXT NOT NULL, versions TEXT NOT NULL,
    x BLOB, trace BLOB, front BLOB, front_x BLOB, design BLOB, traceback TEXT,
    PRIMARY KEY (problem, algorithm, seed)
);
CREATE TABLE IF NOT EXISTS planned (
    problem TEXT NOT NULL, algorithm TEXT NOT NULL, seed INTEGER NOT NULL,
    PRIMARY KEY (problem, algorithm, seed)
);
CREATE TABLE IF NOT EXISTS declined (
    problem TEXT NOT NULL, algorithm TEXT NOT NULL, reason TEXT NOT NULL,
    PRIMARY KEY (problem, algorithm)
);
PRAGMA user_version = {FORMAT};
COMMIT;
"""
# The columns of the tables that a store has only if it needs them.
OPTIONAL = {
    "archives": "suite TEXT PRIMARY KEY, shown INTEGER NOT NULL, packed BLOB NOT NULL",
    "shards": "number INTEGER NOT NULL, total INTEGER NOT NULL",
}


@contextmanager
def snapshot(folder: Path) -> Iterator[sqlite3.Connection]:
    """Open a copy in memory of a folder's database. The study may be running; it is not changed."""
    path = folder / FILE
    if not path.is_file():
        raise InputError(f"{folder} holds no {FILE}; give the folder that compare wrote")
    note_input(path)
    with _explained(path), closing(sqlite3.connect(":memory:")) as database:
        try:
            _copy(f"{path.resolve().as_uri()}?mode=ro", database)
        except sqlite3.OperationalError:
            # A study that was killed while it wrote is mended on opening, so open a copy of it.
            with tempfile.TemporaryDirectory() as scratch:
                for file in (path, *folder.glob(f"{FILE}-journal")):
                    shutil.copyfile(file, Path(scratch, file.name))
                _copy(Path(scratch, FILE).as_uri(), database)
        yield _prepared(database, path, may_be_empty=False)


@contextmanager
def for_writing(folder: Path | None) -> Iterator[sqlite3.Connection]:
    """Open a folder's database, for one writer at a time; without a folder, one in memory."""
    with ExitStack() as stack:
        path = Path(":memory:")
        if folder is not None:
            folder.mkdir(parents=True, exist_ok=True)
            path = folder / FILE
            stack.enter_context(_only_writer(path))
        stack.enter_context(_explained(path))
        database = stack.enter_context(closing(sqlite3.connect(path, timeout=_PATIENCE)))
        yield _prepared(database, path, may_be_empty=True)


def _copy(uri: str, target: sqlite3.Connection) -> None:
    with closing(sqlite3.connect(uri, uri=True, timeout=_PATIENCE)) as source:
        source.execute("BEGIN")
        source.execute("SELECT count(*) FROM sqlite_master").fetchone()  # waits for a writer
        source.backup(target)


def _prepared(database: sqlite3.Connection, path: Path, may_be_empty: bool) -> sqlite3.Connection:
    database.row_factory = sqlite3.Row
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > FORMAT:
        raise InputError(
            f"{path} has format version {version}, newer than the {FORMAT} that this"
            " arrayswarm reads; upgrade arrayswarm"
        )
    tables = {row["name"] for row in database.execute("SELECT name FROM sqlite_master")}
    is_new = may_be_empty and not tables
    if not is_new and (version < FORMAT or not tables >= {"problems", "algorithms", "runs"}):
        raise InputError(f"{path} is not a study's store")
    if not tables >= {"planned", "declined"}:
        database.executescript(SCHEMA)
    if "traceback" not in {row["name"] for row in database.execute("PRAGMA table_info(runs)")}:
        database.execute("ALTER TABLE runs ADD COLUMN traceback TEXT")
    return database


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
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:  # a full disk, say
        raise OSError(f"{path}: {error}; the runs already stored are kept") from error
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path} is damaged, or is not a study's store: {error}") from error
