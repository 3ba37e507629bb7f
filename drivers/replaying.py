"""Playing a trace back to its driver, so that a report from a laboratory becomes a test."""

import json
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from drivers.errors import SettingsError
from drivers.link import Link
from drivers.registry import prepare

_IDLE = 1.0  # s; bytes after so long a gap were found waiting when the next exchange began
_AT_ONCE = 0.1  # s


@dataclass(frozen=True)
class _Entry:
    t: float
    sent: bool
    data: bytes


class _Playback:
    """Both the wire and the clock: each reply comes as long after its command as it did, at no real cost."""

    def __init__(self, entries: list[_Entry]) -> None:
        self.entries = deque(entries)
        self._now = 0.0
        self._offset = 0.0  # our time less the trace's
        self._waiting_until = 0.0

    def now(self) -> float:
        return self._now

    def sleep_until(self, deadline: float) -> None:
        self._now = max(self._now, deadline)

    def patience(self, deadline: float) -> float:
        self._waiting_until = deadline
        return 0.0

    def read(self, wait: float) -> bytes:
        if self.entries and not self.entries[0].sent:
            due = self.entries[0].t + self._offset
            if due <= max(self._now, self._waiting_until) or self._came_while_idle(due):
                self.sleep_until(due)
                return self.entries.popleft().data
        self.sleep_until(self._waiting_until)
        return b""

    def write(self, data: bytes) -> None:
        if not self.entries:
            raise AssertionError(f"The driver sent {data!r} after the end of the trace.")
        entry = self.entries.popleft()
        if not entry.sent or entry.data != data:
            was = "sends" if entry.sent else "receives"
            raise AssertionError(f"The driver sent {data!r} where the trace {was} {entry.data!r}.")
        self.sleep_until(entry.t + self._offset)
        self._offset = self._now - entry.t

    def close(self) -> None:
        """There is nothing to release."""

    def _came_while_idle(self, due: float) -> bool:
        only_looking = self._waiting_until <= self._now
        command = next((entry for entry in self.entries if entry.sent), None)
        then_asks = command is not None and command.t - self.entries[0].t < _AT_ONCE
        return only_looking and then_asks and due - self._now > _IDLE


def _load(path: Path, channel: str | None) -> list[_Entry]:
    channels: dict[str, list[_Entry]] = {}
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        try:
            raw = json.loads(line)
            entry = _Entry(float(raw["t"]), raw["direction"] == "sent", raw["data"].encode("latin-1"))
            channels.setdefault(raw["channel"], []).append(entry)
        except (AttributeError, KeyError, TypeError, ValueError):
            raise SettingsError(f"{path}, line {number}: this is not a line of a trace.") from None
    if channel is None and len(channels) == 1:
        [channel] = channels
    if channel not in channels:
        raise SettingsError(f"Name one of the channels in {path}: {', '.join(channels) or 'none'}.", "of")
    return channels[channel]


@contextmanager
def replay(
    path: str | Path,
    driver: str,
    *,
    of: str | None = None,
    role: str | None = None,
    serial: bool = False,
    **settings: object,
) -> Iterator[Any]:
    """The instrument, answering from a trace. Make the calls that were made when it was recorded.

    `of` names the channel if there are several, and `serial` says that it was a serial port. AssertionError
    is raised if the driver sends anything else than the trace holds, or leaves part of it unplayed.
    """
    kind, checked = prepare(driver, role, settings)
    playback = _Playback(_load(Path(path), of))
    with kind(Link(lambda: playback, str(path), playback, serial=serial), checked) as instrument:
        yield instrument
    if playback.entries:
        raise AssertionError(f"The trace goes on with {playback.entries[0].data!r}.")
