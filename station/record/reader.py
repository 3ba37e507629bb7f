"""Reads a record, checking its chain of hashes on the way."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import BinaryIO, Literal

from station.errors import CheckFailed, InputError
from station.record.chain import FIRST_PREV, FORMAT_VERSION, Event, unseal
from station.record.system import is_locked

State = Literal["running", "finished", "stopped", "interrupted"]

_LONGEST_LINE = 32 * 2**20
_OPENING = b'{"seq": '
_RESTORE = "Restore it from a backup: no result is given from an altered record."


class Scan:
    """Iterates over a record's events. Afterwards `size` bytes are sound, and `torn` is what follows them."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.size = 0
        self.torn = b""

    def __iter__(self) -> Iterator[Event]:
        try:
            with self.path.open("rb") as file:
                yield from self._events(file)
        except OSError as error:
            raise InputError(f"{self.path}: cannot read the record: {error.strerror}.") from None

    def _events(self, file: BinaryIO) -> Iterator[Event]:
        prev, seq, ended = FIRST_PREV, 0, False
        while line := file.readline(_LONGEST_LINE):
            if seq == 0:
                self._check_opening(line)
            event = unseal(line)
            cut = not line.endswith(b"\n") and len(line) < _LONGEST_LINE
            # A power cut can also leave zeros in a last line whose end was written.
            if not ended and (cut or (event is None and b"\0" in line and not file.read(1))):
                self.torn = line
                break
            where = f"{self.path}, line {seq + 1}"
            if ended:
                raise CheckFailed(f"{where}: something was added after the end of the run. {_RESTORE}")
            if event is None:
                raise CheckFailed(f"{where}: the line was changed: it does not match its hash. {_RESTORE}")
            if (event["seq"], event["prev"]) != (seq, prev):
                raise CheckFailed(f"{where}: lines were removed, added or reordered here. {_RESTORE}")
            if seq == 0 and event.get("format") != FORMAT_VERSION:
                raise InputError(
                    f"{self.path} has record format {event.get('format')}, and this release reads "
                    f"format {FORMAT_VERSION}. Install a newer release."
                )
            prev, seq, ended = event["hash"], seq + 1, event["event"] == "end"
            self.size += len(line)
            yield event
        if seq == 0:
            raise CheckFailed(f"{self.path} is empty or cut short in its first line. Start the job again.")

    def _check_opening(self, line: bytes) -> None:
        if not _OPENING.startswith(line[: len(_OPENING)]) and b'"hash"' not in line[-100:]:
            raise InputError(
                f"{self.path} is not a record of a run. For a job, give its sheet with --readings FILE."
            )


def read_events(path: Path | str) -> Iterator[Event]:
    """The events in order, without a half-written last line. Raises CheckFailed at an altered one."""
    return iter(Scan(Path(path)))


@dataclass(frozen=True)
class Summary:
    """Where a run stands. `readings` counts those that are not void; `outlook` is the last estimate."""

    header: Event
    last: Event
    outlook: Event | None
    checkpoint: Event | None
    holding: bool
    readings: int
    torn: bool
    state: State

    @property
    def started(self) -> datetime:
        return datetime.fromisoformat(self.header["utc"])

    @property
    def simulated(self) -> bool:
        return bool(self.header["simulated"])


def summary(path: Path | str) -> Summary:
    scan = Scan(Path(path))
    running = is_locked(scan.path)
    events = iter(scan)
    header = last = next(events)
    outlook = checkpoint = None
    readings, holding = 0, False
    for last in events:
        readings += (last["event"] == "reading") - len(last["seqs"] if last["event"] == "void" else ())
        if "remaining" in last:
            outlook = last
        if last["event"] == "checkpoint":
            checkpoint = last
        if last["event"] in ("hold", "cleared", "resume"):
            holding = last["event"] == "hold"
    state: State
    if last["event"] == "end":
        state = "finished"
    elif running:
        state = "running"
    else:
        state = "stopped" if last["event"] == "stop" else "interrupted"
    return Summary(header, last, outlook, checkpoint, holding, readings, bool(scan.torn), state)


def verify(path: Path | str) -> Summary:
    """Raises CheckFailed unless the record is complete and unaltered."""
    found = summary(path)
    if found.state == "running":
        raise CheckFailed(f"{path}: the run is still going on. See `station status`.")
    if found.state != "finished":
        how = f"it stopped: {found.last['reason']}" if found.state == "stopped" else "it has no end"
        tail = " Its last line is half written." if found.torn else ""
        raise CheckFailed(
            f"{path}: the record is unfinished or was cut short ({how.rstrip('.')}).{tail} "
            f"Continue the run with `station resume {path}`."
        )
    return found
