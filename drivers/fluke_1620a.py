"""The Fluke (Hart) 1620A DewK thermo-hygrometer, which has two sensors and no barometer."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from drivers.air import ClimateDriver
from drivers.querying import QuerySettings, parse_number
from drivers.roles import Measurement
from drivers.settings import Terminator, Timeout

_STAMPED_FIELDS = 12


@dataclass(frozen=True)
class Sample:
    """Only the time-stamped form has a channel and a unit, and says whether it was read before."""

    temperature: Decimal
    humidity: Decimal
    unit: str | None = None
    channel: str | None = None
    new: bool = True


def parse(line: str) -> Sample | None:
    fields = [field.strip() for field in line.split(",")]
    stamped = len(fields) == _STAMPED_FIELDS and fields[0] in ("0", "1") and fields[5] == "%"
    if not stamped and len(fields) != 2:
        return None
    temperature, humidity = (parse_number(fields[index]) for index in ((2, 4) if stamped else (0, 1)))
    if temperature is None or humidity is None:
        return None
    if stamped:
        return Sample(temperature, humidity, fields[3], fields[1], fields[0] == "1")
    return Sample(temperature, humidity)


def _parse_unit(line: str) -> str | None:
    return line.strip() if line.strip() in ("C", "F") else None


class FlukeSettings(QuerySettings):
    terminator: Terminator = "\r"
    channel: Literal[1, 2] = 1
    max_age: Timeout = 600.0


class Fluke1620A(ClimateDriver):
    settings: FlukeSettings
    _last_new: float | None = None

    def measure(self, deadline: float) -> Mapping[str, Measurement]:
        channel = str(self.settings.channel)
        # The plain form has no unit, and anyone can change the unit on the front panel.
        unit, _ = self.query("UNIT:TEMP?", _parse_unit, deadline)
        sample, raw = self.query(f"MEAS? {channel}", parse, deadline)
        if sample.channel not in (None, channel):
            raise self.fault(f"answered for another channel: {raw!r}")
        if sample.new or self._last_new is None:
            self._last_new = self.clock.now()
        elif self.clock.now() - self._last_new > self.settings.max_age:
            raise self.fault("keeps sending an old value", "Check its sensor, or raise max_age.")
        return {
            "temperature": self.quantity("temperature", sample.temperature, sample.unit or unit, raw),
            "humidity": self.quantity("humidity", sample.humidity, "%", raw),
        }
