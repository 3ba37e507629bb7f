"""The SQLite file. It holds only what the records say, and what each looked like when it was read."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from procedures.tracking import Tracked
from station.errors import InputError
from station.home import home
from station.record.reader import State

RunState = State | Literal["altered", "missing"]

_PATIENCE = 30  # seconds to wait for another bench's write
_SCHEMA = """
CREATE TABLE IF NOT EXISTS records (
    path BLOB PRIMARY KEY, run TEXT, simulated INTEGER, procedure TEXT, title TEXT, started TEXT, state TEXT,
    words TEXT, figures TEXT, note TEXT, stamp TEXT, digest TEXT
)"""


@dataclass(frozen=True)
class Run:
    """Only a "finished" run has `figures`. `note` says why one has none, or what else is amiss."""

    path: Path
    procedure: str
    title: str
    started: datetime
    state: RunState
    simulated: bool
    figures: Sequence[Tracked] = ()
    note: str = ""


@dataclass(frozen=True)
class Entry:
    """`identity` is the hash of the first line, which every copy of a record shares.

    `stamp` is a quick sign that the file has changed and `digest` a sure one. `words` are for searching.
    """

    run: Run
    identity: str
    words: str
    stamp: str = ""
    digest: str = ""


class DamagedIndex(InputError):
    """The file is no index of ours."""


def index_path() -> Path:
    return home() / "history.sqlite"


def load() -> list[Entry]:
    """In the order in which they were first stored."""
    if not index_path().exists():
        return []
    with _transaction("DEFERRED") as database:
        if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'records'").fetchone():
            return []
        return [_entry(row) for row in database.execute("SELECT * FROM records ORDER BY rowid")]


def store(entries: Sequence[Entry], forget: Sequence[Path] = ()) -> None:
    rows = [_row(entry) for entry in entries]
    # Taking the write lock first makes a second writer wait; upgrading to it later would fail at once.
    with _transaction("IMMEDIATE") as database:
        database.execute(_SCHEMA)
        database.executemany("DELETE FROM records WHERE path = ?", [(_key(path),) for path in forget])
        for row in rows:
            updates = ", ".join(f"{name} = excluded.{name}" for name in row)
            database.execute(
                f"INSERT INTO records ({', '.join(row)}) VALUES ({', '.join('?' * len(row))}) "
                f"ON CONFLICT (path) DO UPDATE SET {updates}",
                [*row.values()],
            )


def discard() -> None:
    try:
        index_path().unlink()
    except OSError as error:
        raise InputError(f"{index_path()}: cannot remove the damaged index: {error.strerror}.") from None


@contextmanager
def _transaction(kind: str) -> Iterator[sqlite3.Connection]:
    path = index_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=_PATIENCE, isolation_level=None)) as database, database:
            database.row_factory = sqlite3.Row
            database.execute(f"BEGIN {kind}")
            yield database
    except (OSError, sqlite3.Error, ValueError, TypeError, IndexError) as error:
        # SQLite calls a missing column an operational error too, with the general code.
        if isinstance(error, OSError) or (
            isinstance(error, sqlite3.OperationalError) and error.sqlite_errorcode != sqlite3.SQLITE_ERROR
        ):
            raise InputError(
                f"{path}: the history cannot be used: {error}. Check that its folder is writable and has "
                "room, or choose another with STATION_HOME."
            ) from None
        raise DamagedIndex(
            f"{path}: the history's index is damaged: {error}. The records are not affected: make it again "
            "with `station history --rebuild FOLDER`."
        ) from None


def _key(path: Path) -> bytes:
    """A file's name need not be valid Unicode, which SQLite's text must be."""
    return str(path).encode("utf-8", "surrogatepass")


def _row(entry: Entry) -> dict[str, object]:
    run = entry.run
    return {
        "path": _key(run.path),
        "run": entry.identity,
        "simulated": run.simulated,
        "procedure": run.procedure,
        "title": run.title,
        "started": run.started.isoformat(),
        "state": run.state,
        "words": entry.words,
        "figures": json.dumps([asdict(each) for each in run.figures]),
        "note": run.note.encode("utf-8", "replace").decode(),
        "stamp": entry.stamp,
        "digest": entry.digest,
    }


def _entry(row: sqlite3.Row) -> Entry:
    run = Run(
        path=Path(bytes(row["path"]).decode("utf-8", "surrogatepass")),
        procedure=row["procedure"],
        title=row["title"],
        started=datetime.fromisoformat(row["started"]),
        state=row["state"],
        simulated=bool(row["simulated"]),
        figures=tuple(Tracked(**each) for each in json.loads(row["figures"])),
        note=row["note"],
    )
    return Entry(run, row["run"], row["words"], row["stamp"], row["digest"])
