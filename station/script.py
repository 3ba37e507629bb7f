"""A laboratory's own plan, from a Python file that the user names."""

import hashlib
import sys
import traceback
import types
from collections.abc import Callable, Generator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from procedures.job import Job
from procedures.steps import Plan
from station.errors import InputError

_MODULE = "station_script"


@dataclass(frozen=True)
class Script:
    path: Path
    source: bytes
    _plan: Callable[[Job], Any]

    @classmethod
    def load(cls, path: Path, sha256: str | None = None) -> Self:
        """With `sha256`, the file runs only if it still has that hash."""
        try:
            source = path.read_bytes()
        except OSError as error:
            raise InputError(f"{path}: cannot read the script: {error.strerror}.") from None
        if sha256 and hashlib.sha256(source).hexdigest() != sha256:
            raise InputError(
                f"{path} has changed since the run began. The record's first line holds its text."
            )
        module = types.ModuleType(_MODULE)
        module.__file__ = str(path)
        sys.modules[_MODULE] = module  # dataclasses look for it there
        try:
            exec(compile(source, path, "exec", dont_inherit=True), module.__dict__)
        except Exception as error:
            raise _failure(path, error) from error
        if not callable(plan := getattr(module, "plan", None)):
            raise InputError(f"{path} must define `def plan(job):`, which yields the steps.")
        return cls(path, source, plan)

    def plan(self, job: Job) -> Plan:
        try:
            plan = self._plan(job)
            if not isinstance(plan, Generator):
                raise TypeError("plan(job) must yield its steps")
            yield from plan
        except Exception as error:
            raise _failure(self.path, error) from error

    def as_json(self) -> dict[str, str]:
        return {
            "path": str(self.path.resolve()),
            "sha256": hashlib.sha256(self.source).hexdigest(),
            "text": self.source.decode("utf-8", "replace"),
        }


def _failure(path: Path, error: Exception) -> InputError:
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
    ]
    where = f"{path}, line {lines[-1]}" if lines else str(path)
    return InputError(f"{where}: {type(error).__name__}: {error}")
