"""A calibration station for mass, balance, force and torque laboratories. See docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from station.errors import BenchError, CheckFailed, InputError, Interrupted, StationError
from station.version import __version__

if TYPE_CHECKING:
    from station.api import resume, run
    from station.results import Result, evaluate

__all__ = [
    "BenchError",
    "CheckFailed",
    "InputError",
    "Interrupted",
    "Result",
    "StationError",
    "__version__",
    "evaluate",
    "resume",
    "run",
]

# The command line starts here too, and `station --help` has no use for these.
_ON_DEMAND = {"Result": "results", "evaluate": "results", "resume": "api", "run": "api"}


def __getattr__(name: str) -> Any:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'station' has no attribute {name!r}")
    return getattr(import_module(f"station.{_ON_DEMAND[name]}"), name)
