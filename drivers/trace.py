"""A file of the raw traffic: JSON Lines, with each byte as the Latin-1 character of the same number."""

import json
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Self

from drivers.clock import Clock, RealClock


class TraceFile:
    """Appends to `path`. A trace is only an aid: if writing it fails, the measurement goes on."""

    def __init__(self, path: str | Path, clock: Clock | None = None) -> None:
        self._file = Path(path).open("a", encoding="utf-8", newline="\n", buffering=1)  # noqa: SIM115
        self._clock = clock or RealClock()
        self._began = self._clock.now()
        self._lock = threading.Lock()

    def channel(self, name: str) -> Callable[[str, bytes], None]:
        """The `trace` argument of `connect` for one instrument."""

        def write(direction: str, data: bytes) -> None:
            t = round(self._clock.now() - self._began, 6)
            entry = {"t": t, "channel": name, "direction": direction, "data": data.decode("latin-1")}
            with self._lock, suppress(OSError):
                if not self._file.closed:
                    self._file.write(json.dumps(entry) + "\n")

        return write

    def close(self) -> None:
        with self._lock, suppress(OSError):
            self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
