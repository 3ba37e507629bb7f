"""A Keysight 34460A, 34461A, 34465A or 34470A that measures a bridge's output against its excitation."""

from typing import Annotated, Literal

from pydantic import Field

from drivers.amplifier import Amplifier, AmplifierSettings
from drivers.querying import parse_number
from drivers.roles import Measurement
from drivers.settings import Terminator, Timeout

_ERRORS = "SYST:ERR?"


class RatioSettings(AmplifierSettings):
    timeout: Timeout = 15.0
    terminator: Terminator = "\n"
    range: Annotated[float, Field(ge=0.1, le=1000)] | Literal["auto"] = 0.1
    nplc: Annotated[float, Field(gt=0, le=100)] = 10.0


class RatioMeter(Amplifier):
    settings: RatioSettings

    def set_up(self, deadline: float) -> None:
        self.send("*CLS")
        self.read_error_queue(_ERRORS, deadline)

    def select(self, deadline: float) -> None:
        # After a restart or a touch on the front panel READ? gives volts, which look just like a ratio.
        span = "" if self.settings.range == "auto" else f" {self.settings.range:g}"
        for command in (f"CONF:VOLT:DC:RAT{span}", f"VOLT:DC:NPLC {self.settings.nplc:g}"):
            self.send(command)
            self.check_error_queue(_ERRORS, command, deadline)

    def sample(self, deadline: float) -> Measurement:
        ratio, raw = self.query("READ?", parse_number, deadline)
        self.check_error_queue(_ERRORS, "READ?", deadline)
        return Measurement(self.finite(ratio, raw).scaleb(3), "mV/V", True, raw)
