"""Instrument drivers: bytes in, typed readings out.

with drivers.connect("mt-sics", "COM3") as balance:
    print(balance.read().value)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from drivers.errors import InstrumentError, SettingsError
from drivers.registry import connect
from drivers.roles import Identity, Measurement

if TYPE_CHECKING:
    from drivers.base import Driver
    from drivers.replaying import replay
    from drivers.settings import Settings

__all__ = [
    "Driver",
    "Identity",
    "InstrumentError",
    "Measurement",
    "Settings",
    "SettingsError",
    "connect",
    "replay",
]

# These load pydantic, which a command that touches no instrument should not pay for.
_ON_DEMAND = {"Driver": "drivers.base", "Settings": "drivers.settings", "replay": "drivers.replaying"}


def __getattr__(name: str) -> Any:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'drivers' has no attribute {name!r}")
    return getattr(import_module(_ON_DEMAND[name]), name)
