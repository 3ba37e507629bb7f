"""A Fluke 1620A DewK with a sensor on each of its two channels."""

from datetime import UTC, datetime, timedelta

from simulators.faults import WIRE_FAULTS
from simulators.instruments.scpi import ILLEGAL_VALUE, Action, ScpiError, ScpiInstrument, on_or_off
from simulators.instruments.sensors import AirSensor

PERIOD = 2.0  # s between the measurements that it stores
CALENDAR_START = datetime(2000, 1, 1, tzinfo=UTC)  # nobody has set its clock


class Fluke1620A(ScpiInstrument):
    roles = ("climate",)
    line_end = "\r\n"
    faults = (*WIRE_FAULTS, "dead_climate")

    def switch_on(self) -> None:
        self._sensor = AirSensor(self.bench, "fluke")
        self._stored: dict[str, tuple[float, dict[str, float]]] = {}  # by channel, with its time
        super().switch_on()

    def identity(self) -> str:
        return f"HART,1620,A{self.number},1.10"

    def reset(self) -> None:
        self._unit, self._stamped = "C", False

    def commands(self) -> dict[str, Action]:
        return {
            **dict.fromkeys(("FETCh?", "MEASure?", "READ?"), self._fetch),
            "UNIT:TEMPerature": self._set_unit,
            "UNIT:TEMPerature?": lambda _: self._unit,
            "FORMat:TDST:STATe": self._set_stamped,
            "FORMat:TDST:STATe?": lambda _: str(int(self._stamped)),
            "STATus:ALARm?": lambda _: "0",
        }

    def _set_unit(self, parameter: str) -> None:
        if parameter.upper() not in ("C", "F"):
            raise ScpiError(ILLEGAL_VALUE)
        self._unit = parameter.upper()

    def _set_stamped(self, parameter: str) -> None:
        self._stamped = on_or_off(parameter)

    def _fetch(self, channel: str) -> str:
        if channel not in ("", "1", "2"):
            raise ScpiError(ILLEGAL_VALUE)
        self.strike()
        taken = self.now() // PERIOD * PERIOD
        channels = channel or "12"
        stale = [name for name in channels if name not in self._stored or self._stored[name][0] < taken]
        self._stored |= {name: (taken, self._sensor.read()) for name in stale}
        values = ",".join(map(self._fields, channels))
        if not self._stamped:
            return values
        stamp = (CALENDAR_START + timedelta(seconds=taken)).timetuple()[:6]
        return ",".join(map(str, (int(bool(stale)), values, *stamp)))

    def _fields(self, channel: str) -> str:
        air = self._stored[channel][1]
        degrees = air["temperature"] if self._unit == "C" else air["temperature"] * 1.8 + 32
        if self._stamped:
            return f"{channel},{degrees:.3f},{self._unit},{air['humidity']:.2f},%"
        return f"{degrees:.3f},{air['humidity']:.2f}"
