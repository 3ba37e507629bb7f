"""What the history takes from a record, and whether that still holds."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from pathlib import Path

from station.errors import StationError
from station.history.index import Entry, Run
from station.record import Event, read_events, summary
from station.version import __version__

_OPENING = b'{"seq": 0,'


def read_entry(path: Path) -> Entry:
    """Raises StationError if not even the first line is sound."""
    # Taken first, so that a record which grows meanwhile is read again next time.
    stamp, digest = _stamp(path), _digest(path)
    header = next(read_events(path))
    job = header["job"]
    zone = timezone(timedelta(seconds=header["utc_offset"]))
    started = datetime.fromisoformat(header["utc"]).astimezone(zone)
    run = Run(path, job["procedure"], job["title"], started, "altered", bool(header["simulated"]))
    try:
        run = replace(run, state=summary(path).state)
        if run.state == "finished":
            run = _with_figures(run)
    except StationError as error:
        run = replace(run, note=str(error))
    return Entry(run, header["hash"], _words(header), stamp, digest)


def _with_figures(run: Run) -> Run:
    from station import evaluate

    try:
        result = evaluate(run.path)
        return replace(run, figures=tuple(result.procedure.track(result.job, result.evaluation)))
    except (ArithmeticError, ValueError) as error:
        # One record that cannot be evaluated must not shut the history of all others.
        return replace(run, note=f"{run.path}: the record cannot be evaluated: {error}")


def current(entry: Entry, *, thorough: bool = False) -> Entry:
    """The entry itself if its record is unchanged. `thorough` does not trust the file's size and date."""
    path = entry.run.path
    stamp = _stamp(path)
    # A run may have been killed, which leaves its record as it is.
    unchanged = stamp == entry.stamp and entry.run.state not in ("running", "missing")
    if unchanged and not (thorough and _digest(path) != entry.digest):
        return entry
    try:
        return read_entry(path)
    except StationError as error:
        run = replace(entry.run, state="altered" if _digest(path) else "missing", figures=(), note=str(error))
        return replace(entry, run=run, stamp=stamp, digest=_digest(path))


def find_records(folder: Path) -> Iterator[Path]:
    """By their content, since a record may have any name. Hidden folders are passed over."""
    for parent, folders, names in os.walk(folder.resolve()):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for path in (Path(parent, name) for name in sorted(names)):
            with suppress(OSError):
                if path.is_file():
                    with path.open("rb") as file:
                        opening = file.read(len(_OPENING))
                    if opening == _OPENING:
                        yield path.resolve()


def _stamp(path: Path) -> str:
    """With the version, since another release may evaluate the same record to other figures."""
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{__version__} {status.st_size} {status.st_mtime_ns}"


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def _words(header: Event) -> str:
    """The job's text and the instruments' identities, without a weight set's many unused weights."""
    job = {key: value for key, value in header["job"].items() if key != "weights"}
    return "\n".join(dict.fromkeys(_texts([job, header["instruments"]])))


def _texts(node: object) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, Mapping | list):
        for child in node.values() if isinstance(node, Mapping) else node:
            yield from _texts(child)
