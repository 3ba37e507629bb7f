"""Adding to the history, and asking it."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from procedures.tracking import Past
from station.errors import InputError, StationError
from station.history import index
from station.history.index import Entry, Run
from station.history.records import current, find_records, read_entry
from station.home import home

# Of the copies of one record, the one that got furthest stands for the run.
_PREFERENCE = ("finished", "running", "stopped", "interrupted", "altered", "missing")


def remember(record: Path) -> None:
    """Index a record as it stands. A failure is only logged: the record is safe, and a run must go on."""
    try:
        entry = read_entry(Path(record).resolve())
    except StationError:
        return  # the run never began
    try:
        index.store([entry])
    except StationError as error:
        logging.getLogger(__name__).warning("The run was not added to the history. %s", error)


def runs(
    search: str = "",
    *,
    simulated: bool | None = False,
    procedure: str | None = None,
    since: date | None = None,
    until: date | None = None,
    limit: int | None = None,
) -> list[Run]:
    """Newest first, each once. A run must hold every word of `search`; `simulated=None` lists both kinds."""
    words = search.casefold().split()
    found = [
        entry.run
        for entry in reversed(_entries(simulated))
        if procedure in (None, entry.run.procedure)
        and (since or date.min) <= entry.run.started.date() <= (until or date.max)
        and _holds(entry, words)
    ]
    return found[:limit]


def figures(identifier: str, quantity: str | None = None, *, simulated: bool = False) -> list[Past]:
    """An item's or a comparator's figures, oldest first, from finished records that are still unaltered."""

    def contributes(entry: Entry) -> bool:
        return any(figure.id == identifier for figure in entry.run.figures)

    return [
        Past(entry.run.started, str(entry.run.path), figure)
        for entry in _entries(bool(simulated), thorough=contributes)
        for figure in entry.run.figures
        if figure.id == identifier and quantity in (None, figure.quantity)
    ]


@dataclass(frozen=True)
class Rebuilt:
    """`records` counts copies too. `faults` tell of the records whose figures cannot be used."""

    records: int
    forgotten: Sequence[Path]
    faults: Sequence[str]


def rebuild(folders: Sequence[Path] = ()) -> Rebuilt:
    """Read afresh each record that the index knows, or that lies in `folders` or in the station's home."""
    for folder in folders:
        if not folder.is_dir():
            raise InputError(f"{folder}: there is no such folder. Name the folders that hold the records.")
    try:
        known = [entry.run.path for entry in index.load()]
    except index.DamagedIndex:
        index.discard()
        known = []
    entries, forgotten, faults = [], [], []
    for path in dict.fromkeys(
        [*known, *(path for each in (*folders, home()) for path in find_records(each))]
    ):
        try:
            entries.append(read_entry(path))
        except StationError as error:
            forgotten.append(path)
            if path.exists():
                faults.append(str(error))
    index.store(entries, forget=forgotten)
    faults += [entry.run.note for entry in entries if entry.run.note]
    return Rebuilt(len(entries), [path for path in forgotten if not path.exists()], faults)


def _holds(entry: Entry, words: Sequence[str]) -> bool:
    run = entry.run
    names = [name for each in run.figures for name in (each.id, each.serial)]
    text = "\n".join([entry.words, run.path.name, run.state, *names]).casefold()
    return all(word in text for word in words)


def _entries(simulated: bool | None, thorough: Callable[[Entry], bool] = lambda _: False) -> list[Entry]:
    """One for each run, oldest first, after holding the index against the records."""
    stored = [entry for entry in index.load() if simulated in (None, entry.run.simulated)]
    fresh = [current(entry, thorough=thorough(entry)) for entry in stored]
    if changed := [new for old, new in zip(stored, fresh, strict=True) if new != old]:
        index.store(changed)
    best: dict[str, Entry] = {}
    for entry in sorted(fresh, key=lambda entry: _PREFERENCE.index(entry.run.state)):
        # Another record may have taken the file's place since it was stored.
        if simulated in (None, entry.run.simulated):
            best.setdefault(entry.identity, entry)
    return sorted(best.values(), key=lambda entry: (entry.run.started, entry.identity))
