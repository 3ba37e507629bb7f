"""Vaisala's PTU300 (pressure, temperature, humidity) and PTB330 (pressure)."""

import re
from functools import partial
from typing import ClassVar

from simulators.faults import WIRE_FAULTS
from simulators.instruments.base import Answer, Instrument
from simulators.instruments.sensors import AirSensor

OUTPUT_INTERVAL = 1.0  # s
QUANTITIES = {"P": ("pressure", "hPa"), "T": ("temperature", "'C"), "RH": ("humidity", "%RH")}
CONTROLS = {"r": "\r", "n": "\n", "t": "\t"}
FORM_ITEM = re.compile(r'"[^"]*"|[#\\][rnt]+|[^\s"#\\]+', re.IGNORECASE)


class Ptu300(Instrument):
    """Echo is on at first, as from the factory: the command comes back, and a prompt follows the reply."""

    roles = ("climate",)
    visa = True
    faults = (*WIRE_FAULTS, "dead_climate")
    model: ClassVar[str] = "PTU300"
    modules: ClassVar[int] = 2
    quantities: ClassVar[tuple[str, ...]] = ("P", "T", "RH")
    usual_form: ClassVar[str] = '4.2 "P=" P " " U4 3.2 "T=" T " " U3 3.1 "RH=" RH " " U3 #r #n'
    no_errors: ClassVar[tuple[str, ...]] = ("No errors",)

    def switch_on(self) -> None:
        self._sensor = AirSensor(self.bench, self.model)
        self._echo, self._form = True, self.usual_form
        self._stream: object | None = None

    def split(self, text: str) -> tuple[list[str], str]:
        *lines, rest = text.replace("\n", "").split("\r")
        return lines, rest

    def answer(self, command: str) -> Answer:
        name, _, arguments = command.strip().partition(" ")
        if self._stream and name.upper() != "S":
            return
        if self._echo and not self._stream:
            yield f"{command}\r\n".encode("latin-1")
        yield from self._reply(name.upper(), arguments.strip())
        if self._echo and not self._stream:
            yield b">"

    def _reply(self, name: str, arguments: str) -> Answer:
        match name, arguments.upper():
            case "SEND", _:
                self.strike()
                yield self._message()
            case "R", "":
                self._stream = object()
                self._send_next(self._stream)
            case (("S" | ""), ""):
                self._stream = None
            case (("?" | "??"), ""):
                yield from self._description()
            case "ERRS", "":
                yield from self.no_errors
            case "ECHO", ("ON" | "OFF" | "") as state:
                self._echo = state == "ON" if state else self._echo
                yield self._echo_state()
            case "FORM", "":
                yield "Output format  : " + self._form.replace("#", "\\")
            case "FORM", _ if self._render(self.usual_form if arguments == "/" else arguments) is not None:
                self._form = self.usual_form if arguments == "/" else arguments
                yield "OK"
            case "UNIT", ("M" | "P HPA"):
                yield "Output units   : metric" if arguments.upper() == "M" else "P units        : hPa"
            # What it says to anything else is not documented, so it says nothing.

    def _echo_state(self) -> str:
        return f"Echo           : {'ON' if self._echo else 'OFF'}"

    def _description(self) -> Answer:
        yield f"{self.model} / 1.01"
        yield f"Serial number  : {self._serial()}"
        yield self._echo_state()
        for module in range(1, self.modules + 1):
            yield f"Module {module}       : {'BARO-1' if module == 1 else 'EMPTY'}"

    def _serial(self) -> str:
        return f"A{self.number // 10}"

    def _send_next(self, stream: object) -> None:
        if stream is self._stream:
            self.announce(self._message())
            self.agenda.after(OUTPUT_INTERVAL, partial(self._send_next, stream))

    def _message(self) -> str | bytes:
        """The line end comes from the format, which need not have one."""
        text = self._render(self._form) or ""
        return text.removesuffix("\r\n") if text.endswith("\r\n") else text.encode("latin-1")

    def _render(self, form: str) -> str | None:
        """None if the format has an item that this simulator does not know."""
        air, text, layout, unit = self._sensor.read(), "", "7.2f", ""
        for item in FORM_ITEM.findall(form):
            word = item.upper()
            if item[0] == '"':
                text += item[1:-1]
            elif item[0] in "#\\":
                text += "".join(CONTROLS[letter] for letter in item[1:].lower())
            elif digits := re.fullmatch(r"([0-9])\.([0-9])", item):
                layout = f"{int(digits[1]) + int(digits[2]) + 1}.{digits[2]}f"
            elif word in self.quantities:
                name, unit = QUANTITIES[word]
                text += format(air[name], layout)
            elif width := re.fullmatch(r"U([1-9]?)", word):
                text += unit.ljust(int(width[1] or 0))
            elif word in ("SN", "ERR"):
                text += self._serial() if word == "SN" else "0000"
            else:
                return None
        return text


class Ptb330(Ptu300):
    model = "PTB330"
    modules = 4
    quantities = ("P",)
    usual_form = '4.2 "P=" P " " U3 #r #n'
    no_errors = ("PASS", "No errors")
