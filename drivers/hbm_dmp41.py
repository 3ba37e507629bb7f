"""The HBM DMP41 bridge amplifier, after its interface description A03474_04. It does not speak SCPI."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, Literal, TypeVar

from pydantic import ValidationInfo, model_validator

from drivers.amplifier import Amplifier, AmplifierSettings
from drivers.errors import InstrumentError
from drivers.querying import parse_identity, parse_number
from drivers.roles import Identity, Measurement
from drivers.settings import Command, Parity, Terminator

T = TypeVar("T")

_START_REMOTE = "\x12"
_SIGNALS = {"gross": 1, "net": 2, "absolute": 15}
_POLL = 0.2  # s
# The status byte of a value. Bits 0 to 3 are limit switches, which are no faults.
_FILTER_WARNING, _OVERFLOW_WARNING, _UNKNOWN_BITS = 16, 32, 192
# The bits of XST?.
_FAULTS = {
    0: "transducer fault",
    1: "calibration fault",
    2: "uncalibrated",
    3: "output stage timeout",
    5: "sense lead open",
    6: "sense lead open",
    10: "background calibration fault",
    11: "no 0-wire",
    12: "no 1-wire",
    13: "converters out of step",
}
_OVERLOADS = {4: "amplifier overload", 15: "modulator overload"}
_PASSING = {7: "calibrating", 9: "filter settling", 14: "initialising"}
_CALIBRATION_FAULT, _BACKGROUND_CALIBRATION = 1 << 1, 1 << 8


def parse_value(line: str) -> tuple[Decimal, int, int] | None:
    """Value, channel and status byte. An acknowledgement is a bare 0, so a bare number is never a value."""
    match = re.fullmatch(r"([^,]+), *([0-9]{1,2}), *([0-9]{1,3}) *", line)
    value = parse_number(match[1]) if match else None
    return (value, int(match[2]), int(match[3])) if match and value is not None else None


def judge_status(status: int) -> tuple[Literal["device", "overload", "busy"], str] | None:
    """What an answer to XST? says against reading now."""
    # Just after a change of channel, a calibration fault beside a background calibration is normal.
    changing = status & _CALIBRATION_FAULT and status & _BACKGROUND_CALIBRATION
    if changing:
        status &= ~_CALIBRATION_FAULT

    def named(bits: dict[int, str]) -> str:
        return ", ".join(name for bit, name in bits.items() if status >> bit & 1)

    if text := named(_FAULTS) or ("an unknown status" if status >> 16 else ""):
        return "device", text
    if text := named(_OVERLOADS):
        return "overload", text
    if text := named(_PASSING) or ("calibrating after a change of channel" if changing else ""):
        return "busy", text
    return None


def _parse_unit(line: str) -> str | None:
    match = re.fullmatch(r'[0-9]+, *"(.*)" *', line)
    return match[1].strip() if match else None


def _parse_status(line: str) -> int | None:
    return int(line) if re.fullmatch(r" *[0-9]{1,9} *", line) else None


class Dmp41Settings(AmplifierSettings):
    parity: Parity = "even"
    terminator: Terminator = "\n"
    channel: Literal[1, 2] = 1
    signal: Literal["gross", "net", "absolute"] = "gross"
    password: Command = ""

    @model_validator(mode="before")
    @classmethod
    def _reference_is_second(cls, given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return {"channel": 2, **given} if (info.context or {}).get("role") == "reference" else given


class Dmp41(Amplifier):
    """Excitation, range and filter are left to the front panel, and nothing is zeroed or tared."""

    settings: Dmp41Settings

    def ask_identity(self, deadline: float) -> Identity:
        if self.link.serial:
            self.link.send(_START_REMOTE)
        self.send("*IDN?")
        # Another client may have asked for each answer to begin with its command.
        return self.expect(lambda line: parse_identity(line.split(";")[-1]), "answer to *IDN?", deadline)[0]

    def set_up(self, deadline: float) -> None:
        self._set("SRB1", deadline)
        if self.settings.password:
            self._set("RAR", deadline, self.settings.password)
        self._set("COF0", deadline)

    def select(self, deadline: float) -> None:
        self._set(f"CHS{self.settings.channel}", deadline)
        unit, _ = self._ask("ENU?", _parse_unit, deadline)
        if unit.upper() != "MV/V":
            raise self.fault(f"shows {unit!r}, not mV/V", "Select range 1 (mV/V) on its front panel.")
        while objection := judge_status(self._ask("XST?", _parse_status, deadline)[0]):
            self._wait_or_refuse(*objection, deadline)

    def sample(self, deadline: float) -> Measurement:
        while True:
            command = f"MSV?{_SIGNALS[self.settings.signal]}"
            (value, channel, status), raw = self._ask(command, parse_value, deadline)
            if channel != self.settings.channel:
                raise self.fault(f"answered for channel {channel}: {raw!r}", "Disconnect its other clients.")
            if status & _OVERFLOW_WARNING:
                self._wait_or_refuse("overload", f"an overflow ({raw!r})", deadline)
            elif status & _UNKNOWN_BITS or status > 255:
                self._wait_or_refuse("device", f"an unknown status ({raw!r})", deadline)
            elif status & _FILTER_WARNING:
                self._wait_or_refuse("busy", f"a filter warning ({raw!r})", deadline)
            else:
                return Measurement(value, "mV/V", True, raw)

    def _wait_or_refuse(
        self, kind: Literal["device", "overload", "busy"], text: str, deadline: float
    ) -> None:
        if kind != "busy" or self.clock.now() + 2 * _POLL > deadline:
            message = f"Channel {self.settings.channel} of the DMP41 on {self.link.name} reports: {text}."
            raise InstrumentError(kind, message, "Check the transducer, its cable and the front panel.")
        self.pause(_POLL)

    def _set(self, command: str, deadline: float, secret: str = "") -> None:
        self._ask(command, lambda line: line.split(";")[-1].strip() == "0" or None, deadline, secret)

    def _ask(
        self, command: str, parse: Callable[[str], T | None], deadline: float, secret: str = ""
    ) -> tuple[T, str]:
        def unless_refused(line: str) -> T | None:
            if line.strip() == "?":
                raise self.fault(f"refused {command}", "Check the settings channel and password.")
            return parse(line)

        return self.query(command, unless_refused, deadline, secret)
