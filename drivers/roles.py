"""What the station asks of an instrument in each role. Every call ends by a deadline."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol, runtime_checkable


@dataclass(frozen=True)
class Measurement:
    """A value with the digits and the unit as sent (`unit` is None when blank), and the raw line.

    The mean of several samples has their number in `samples` and their standard deviation in `spread`.
    """

    value: Decimal
    unit: str | None
    stable: bool
    raw: str
    samples: int = 1
    spread: Decimal | None = None


@dataclass(frozen=True)
class Identity:
    """Who an instrument says it is. What it does not say stays empty."""

    model: str = ""
    serial: str = ""
    software: str = ""


@runtime_checkable
class Instrument(Protocol):
    def identify(self) -> Identity: ...

    def confirm_undisturbed(self) -> None:
        """Asked at the end of readings that belong together. Raises if they may not compare."""

    def reconnect(self) -> None:
        """Open the link anew and restore the set-up. The caller then compares `identify()`."""

    def close(self) -> None: ...


@runtime_checkable
class Meter(Instrument, Protocol):
    """Anything that shows one value: a balance, an amplifier's channel, a tool's display."""

    def read(self, *, stable: bool = True, timeout: float | None = None) -> Measurement:
        """A value that was measured after this call began: a stable one, or else the present one."""


@runtime_checkable
class Balance(Meter, Protocol):
    def zero(self) -> None: ...

    def tare(self) -> None: ...

    def adjust(self) -> None:
        """Adjust with the internal weight, and return when that has ended."""

    def shield(self, *, opened: bool) -> None:
        """Move the draft shield. Does nothing unless the settings say that it is motorised."""


@runtime_checkable
class Handler(Instrument, Protocol):
    """A weight changer. Each move first asks where it is, so a call may safely be repeated."""

    @property
    def positions(self) -> int: ...

    def load(self, position: int) -> None:
        """Lift what is on the pan, bring `position` (from 1) over it, lower it, and confirm all that."""

    def lift(self) -> None: ...

    def loaded(self) -> int | None:
        """Ask which position is on the pan; None when it is lifted."""


@runtime_checkable
class ForceMachine(Instrument, Protocol):
    def apply(self, force: Decimal, unit: str, direction: str) -> None:
        """Return once the machine carries `force`, a magnitude: "tension", "clockwise" and so on."""

    def unload(self) -> None: ...


@runtime_checkable
class Climate(Instrument, Protocol):
    def read_air(self, *, timeout: float | None = None) -> Mapping[str, Measurement]:
        """What it measures of "temperature" in °C, "pressure" in hPa and "humidity" in %, uncorrected."""
