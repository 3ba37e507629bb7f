"""An HBM DMP41 with two channels: the device under test on one, the reference transducer on the other."""

import re
from collections.abc import Mapping
from functools import partial

from simulators import units
from simulators.bench import Bench
from simulators.faults import WIRE_FAULTS
from simulators.instruments.base import Answer, Instrument
from simulators.instruments.sensors import REFERENCE_OUTPUT, bridge_signal, reference_certificate
from simulators.physics.transducer import OVERLOAD
from simulators.wire.port import Port

COMMAND = re.compile(r"(\*?[A-Z]{3}\??)\s*(.*)")
SIGNALS = {"1": "gross", "13": "gross", "2": "net", "14": "net", "15": "absolute", "24": "gross"}
SAMPLE_TIME = 0.05  # s
CHANNEL_CHANGE = 0.3  # s for which the status says 258 after another channel was chosen; our choice
FULL_SCALE = 7_680_000  # counts
OVERFLOW_WARNING, AMPLIFIER_OVERLOAD = 32, 16  # bits of the status byte and of `XST?`


class Dmp41(Instrument):
    roles = ("amplifier", "reference")
    visa = True
    serial_line = False
    latency = 0.005
    faults = (*WIRE_FAULTS, "other_instrument")
    stray_lines = ("0", "?")

    def __init__(self, bench: Bench, port: Port, role: str, settings: Mapping[str, object]) -> None:
        owner = port.devices[0] if port.devices else None
        asked = settings.get("channel")
        own = asked if asked in (1, 2) else 1 + (role == "reference")
        on_first = (own == 1) == (role == "amplifier")
        usual = {1: "amplifier", 2: "reference"} if on_first else {1: "reference", 2: "amplifier"}
        self._wired: dict[int, str] = owner._wired if isinstance(owner, Dmp41) else usual
        super().__init__(bench, port, role, settings)

    @classmethod
    def check(cls, bench: Bench, shared: Port | None) -> None:
        if not (shared and isinstance(shared.devices[0], cls)):
            super().check(bench, shared)

    def driver_settings(self) -> dict[str, object]:
        channel = next(number for number, role in self._wired.items() if role == self.role)
        return {"channel": channel} | (reference_certificate(self.bench) if self.role == "reference" else {})

    def switch_on(self) -> None:
        self._modes = {"SRB": 1, "COF": 0, "CHS": 1}
        self._zeros, self._tares = {1: 0.0, 2: 0.0}, {1: 0.0, 2: 0.0}
        self._settled_at = 0.0
        self._stream: object | None = None

    def split(self, text: str) -> tuple[list[str], str]:
        *parts, rest = re.split(r"[\n;]", re.sub(r"[\x01\x02\x12]", "", text))
        return [part.strip() for part in parts if part.strip()], rest

    def answer(self, command: str) -> Answer:
        parsed = COMMAND.fullmatch(command.upper())
        name, parameter = (parsed[1], parsed[2].replace(" ", "")) if parsed else ("", "")
        if name == "MSV?":
            yield from self._measure(*parameter.partition(",")[::2])
        elif name == "STP":
            self._stream = None
        elif name.endswith("?"):
            yield self._query(name, parameter)
        else:
            outcome = "0" if self._set(name, parameter) else "?"
            if self._modes["SRB"]:
                yield f"{command};{outcome}" if self._modes["SRB"] == 2 else outcome

    def _channels(self) -> list[int]:
        return [channel for channel in (1, 2) if self._modes["CHS"] & channel]

    def _query(self, name: str, parameter: str) -> str:
        unit = self.bench.scene.transducer.unit if self._wired[self._channels()[0]] == "amplifier" else "mV/V"
        match name:
            case "*IDN?":
                return f"HBM,DMP41,{self.number.to_bytes(6, 'little').hex(':').upper()},1.0.3.2"
            case "CHS?" if parameter == "0":
                return "3"
            case "CHS?" | "COF?" | "SRB?":
                return str(self._modes[name[:3]])
            case "ENU?":
                return '1,"MV/V"' if unit == "mV/V" else f'2,"{unit}"'
            case "XST?":
                settling = 258 * (self.now() < self._settled_at)
                return str(settling + AMPLIFIER_OVERLOAD * self.bench.transducer.overloaded())
            case "MEV?" if parameter == "1":
                return f"{round(100 * self.bench.room.air(self.now())['temperature'])},0"
        return "?"

    def _set(self, name: str, parameter: str) -> bool:
        allowed = {"SRB": "012", "COF": "012345", "CHS": "123"}
        if name in allowed and len(parameter) == 1 and parameter in allowed[name]:
            if name == "CHS" and int(parameter) != self._modes[name]:
                self._settled_at = self.now() + CHANNEL_CHANGE
            self._modes[name] = int(parameter)
        elif (name, parameter) in (("CDW", ""), ("TAR", ""), ("TAR", "0")):
            for channel in self._channels():
                if name == "CDW":
                    self._zeros[channel] = self._value(channel, "absolute")
                else:
                    self._tares[channel] = 0.0 if parameter else self._value(channel, "gross")
        else:
            return name == "RAR" and parameter in ("0", str(self.settings.get("password") or 1234).upper())
        return True

    def _measure(self, signal: str, count: str) -> Answer:
        if signal not in SIGNALS or not re.fullmatch(r"[0-9]{0,5}", count):
            yield "?"
        elif count and not int(count):
            self._stream = object()
            self._send_next(self._stream, SIGNALS[signal])
        else:
            self.strike()
            for _ in range(int(count or 1)):
                yield SAMPLE_TIME
                yield from (self._sample(channel, SIGNALS[signal]) for channel in self._channels())

    def _send_next(self, stream: object, signal: str) -> None:
        if stream is self._stream:
            for channel in self._channels():
                self.announce(self._sample(channel, signal))
            self.agenda.after(SAMPLE_TIME, partial(self._send_next, stream, signal))

    def _value(self, channel: int, signal: str) -> float:
        value = bridge_signal(self.bench, self._wired[channel])
        return (
            value - self._zeros[channel] * (signal != "absolute") - self._tares[channel] * (signal == "net")
        )

    def _sample(self, channel: int, signal: str) -> str:
        scene, under_test = self.bench.scene.transducer, self._wired[channel] == "amplifier"
        value, form = self._value(channel, signal), self._modes["COF"]
        status = OVERFLOW_WARNING * self.bench.transducer.overloaded()
        end = abs(scene.rated_output if under_test else REFERENCE_OUTPUT) * OVERLOAD
        if status or form >= 2:
            value = min(max(value, -end), end)  # at the end of its range it still sends a number
        if form < 2:
            text = f"{units.rounded(value, units.tidy(scene.resolution if under_test else 1e-6)):f}"
            return text if form else f"{text},{channel},{status}"
        counts = round(value / end * FULL_SCALE).to_bytes(3, "big", signed=True)
        data = counts + bytes([status]) if form < 4 else counts[:2]
        return f"#1{len(data)}" + (data[::-1] if form % 2 else data).decode("latin-1")
