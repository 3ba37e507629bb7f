"""Opens the file of raw traffic that a user names."""

from pathlib import Path

from drivers.clock import Clock
from drivers.trace import TraceFile
from station.errors import InputError
from station.record.system import is_locked


def open_trace(path: Path, clock: Clock | None = None) -> TraceFile:
    if is_locked(path):
        raise InputError(f"{path} is a record that is being written. Name another file for the trace.")
    try:
        return TraceFile(path, clock)
    except OSError as error:
        raise InputError(f"Cannot write the trace {path}: {error.strerror}. Name another file.") from None
