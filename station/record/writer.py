"""Appends events to a record, each on the disk before the run goes on."""

import contextlib
import os
import stat
import time
from collections import deque
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from station.errors import BenchError, InputError
from station.record.chain import FIRST_PREV, Event, seal, unseal
from station.record.reader import Scan
from station.record.system import sync_folder, try_lock


class DiskError(BenchError):
    """The record cannot be written."""


class RecordWriter:
    """Holds the record's lock from `create` or `reopen` until it is closed."""

    def __init__(self, path: Path, flags: int) -> None:
        self.path = path
        self.last: Event | None = None
        self.torn = b""
        self._size = 0
        try:
            self._descriptor = os.open(path, os.O_RDWR | flags | getattr(os, "O_BINARY", 0), 0o666)
        except OSError as error:
            raise InputError(f"{path}: cannot open the record for writing: {error.strerror}.") from None
        try:
            if not stat.S_ISREG(os.fstat(self._descriptor).st_mode):
                raise InputError(f"{path} is a device or a pipe. Name an ordinary file for the record.")
            self._lock()
            if flags & os.O_CREAT:
                self._begin()
            else:
                self._find_end()
        except BaseException:
            os.close(self._descriptor)
            raise

    @classmethod
    def create(cls, path: Path) -> Self:
        with contextlib.suppress(OSError):  # opening the file then gives the cause
            path.parent.mkdir(parents=True, exist_ok=True)
        return cls(path, os.O_CREAT)

    @classmethod
    def reopen(cls, path: Path) -> Self:
        """A half-written last line is in `torn`, and stays in the file until the first `append`."""
        return cls(path, 0)

    def _lock(self) -> None:
        # `station status` holds the lock for an instant, to see whether anyone else does.
        for _ in range(10):
            if try_lock(self._descriptor):
                return
            time.sleep(0.02)
        raise InputError(f"{self.path}: another process is writing this record. See `station status`.")

    def _begin(self) -> None:
        if os.fstat(self._descriptor).st_size:
            raise InputError(
                f"{self.path} exists, and a record is never overwritten. "
                "Choose another name, or continue that run with `station resume`."
            )
        sync_folder(self.path.parent)

    def _find_end(self) -> None:
        scan = Scan(self.path)
        self.last = last = deque(scan, maxlen=1)[0]
        self._size, self.torn = scan.size, scan.torn
        whole = unseal(scan.torn)
        if whole and whole["prev"] == last["hash"]:  # only its line end is missing
            self._write(scan.torn + b"\n")
            self.last = whole

    def append(self, t: float, utc: str, event: str, /, **fields: Any) -> Event:
        seq, prev = (self.last["seq"] + 1, self.last["hash"]) if self.last else (0, FIRST_PREV)
        entry = {"seq": seq, "t": t, "utc": utc, "event": event, **fields, "prev": prev}
        line, entry["hash"] = seal(entry)
        self._write(line)
        self.last = entry
        return entry

    def _write(self, line: bytes) -> None:
        try:
            if self.torn:
                os.ftruncate(self._descriptor, self._size)
            os.lseek(self._descriptor, self._size, os.SEEK_SET)
            self.torn = rest = line  # until it is known to be whole
            while rest:
                rest = rest[os.write(self._descriptor, rest) :]
            os.fsync(self._descriptor)
        except OSError as error:
            raise DiskError(
                f"{self.path}: cannot write the record: {error.strerror}. Make room on the disk."
            ) from None
        self._size += len(line)
        self.torn = b""

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        os.close(self._descriptor)
        if self.last is None:  # the run never began
            with contextlib.suppress(OSError):
                self.path.unlink()
