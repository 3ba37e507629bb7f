"""A balance that speaks MT-SICS, after Mettler Toledo's reference manual 11781363L."""

import math
import re
from collections.abc import Callable
from functools import partial

from simulators import units
from simulators.instruments.base import Answer
from simulators.instruments.weighing import DOOR_TIME, WeighingInstrument
from simulators.physics.balance import ADJUSTMENT_TIME, Indication

STABILITY_TIMEOUT = 15.0  # s; our choice, as the manual gives none
STREAM_INTERVAL = 0.2  # s
UNIT_CODES = {
    "0": "g",
    "1": "kg",
    "3": "mg",
    "4": "ug",
    "5": "ct",
    "7": "lb",
    "8": "oz",
    "9": "ozt",
    "10": "GN",
}
STATUS = {"stable": "S", "moving": "D", "overload": "+", "underload": "-"}
LEVELS = (
    ("I0", "I1", "I2", "I3", "I4", "I5", "S", "SI", "SIR", "Z", "ZI", "@"),
    ("D", "DW", "T", "TA", "TAC", "TI"),
    ("C1", "C2", "C3", "I10", "I11", "M21", "M28", "SU", "WS"),
)
QUOTED = re.compile(r'"((?:\\"|[^"])*)"')


def weight_line(reply_id: str, shown: Indication) -> str:
    if shown.state in ("overload", "underload"):
        return f"{reply_id} {STATUS[shown.state]}"
    digits = f"{shown.value:f}" + " " * shown.last_digit_blank
    return f"{reply_id} {STATUS[shown.state]} {digits:>10} {shown.unit}"


class MtSics(WeighingInstrument):
    stray_lines = ("M28 A 2 18.9", "TA A     100.00 g", "T S      12.34 g", "Z A", "ES")

    def switch_on(self) -> None:
        self.unit = self.usual_unit
        self._other_units = {"1": self.unit, "2": self.unit}  # of the display and the info field
        self._name = ""
        self._stream: object | None = None
        self._plain: dict[str, Callable[[], Answer]] = {
            "@": self._reset,
            "I0": self._list_commands,
            "S": self._weigh,
            "SU": partial(self._weigh, on_display=True),
            "SI": partial(self._weigh, wait=False),
            "SIR": self._start_stream,
            "Z": partial(self._zero, "Z"),
            "ZI": partial(self._zero, "ZI"),
            "T": partial(self._tare, "T"),
            "TI": partial(self._tare, "TI"),
            "TAC": self._clear_tare,
            "M28": self._temperatures,
            "C1": partial(self._adjust_internally, "C1"),
            "C2": self._adjust_externally,
            "C3": partial(self._adjust_internally, "C3"),
        }
        self._with_arguments: dict[str, Callable[[str], Answer]] = {
            "TA": self._preset_tare,
            "D": self._write_text,
            "I10": self._own_name,
            "M21": self._units,
            "WS": self._doors,
        }

    def greet(self) -> None:
        self.announce(self._facts()["I4"])

    def interrupts(self, command: str) -> bool:
        return command == "@"

    def answer(self, command: str) -> Answer:
        name, _, arguments = command.partition(" ")
        if name in self._with_arguments:
            yield from self._with_arguments[name](arguments)
        elif command in self._plain:
            yield from self._plain[command]()
        else:
            yield self._facts().get(command, "ES")

    def _facts(self) -> dict[str, str]:
        model = "SIM-COMPARATOR" if self.balance.scene.comparator else "SIM-BALANCE"
        capacity = self.balance.in_digits(self.balance.capacity, self.usual_unit)
        return {
            "I1": 'I1 A "012" "2.30" "2.22" "2.33" ""',
            "I2": f'I2 A "{model} {capacity:f} {self.usual_unit}"',
            "I3": 'I3 A "1.00 0.0.0.0"',
            "I4": f'I4 A "B0{self.number}"',
            "I5": 'I5 A "00000000A"',
            "I11": f'I11 A "{model}"',
            "DW": "DW A",
        }

    def _reset(self) -> Answer:
        self._stream = None
        self.balance.adjusting_until = -math.inf
        yield self._facts()["I4"]

    def _list_commands(self) -> Answer:
        for level, names in enumerate(LEVELS):
            for name in names:
                yield f'I0 {"A" if name == LEVELS[-1][-1] else "B"} {level} "{name}"'

    def _weigh(self, *, wait: bool = True, on_display: bool = False) -> Answer:
        self._stream = None
        self.strike()
        if wait and not self.balance.adjusting and not (yield from self.settle(STABILITY_TIMEOUT)):
            yield "S I"
        else:
            yield self._present(self._other_units["1"] if on_display else self.unit)

    def _present(self, unit: str) -> str:
        return "S I" if self.balance.adjusting else weight_line("S", self.balance.indication(unit))

    def _start_stream(self) -> Answer:
        self._stream = object()
        self._send_next(self._stream)
        yield from ()

    def _send_next(self, stream: object) -> None:
        if stream is self._stream:
            self.announce(self._present(self.unit))
            self.agenda.after(STREAM_INTERVAL, partial(self._send_next, stream))

    def _state(self) -> str:
        """The status letter for a command that acts on the present value."""
        return "I" if self.balance.adjusting else STATUS[self.balance.indication(self.unit).state]

    def _zero(self, name: str) -> Answer:
        if name == "Z" and not self.balance.adjusting:
            yield from self.settle(STABILITY_TIMEOUT)
        state = self._state() if name == "ZI" else self._state().replace("D", "I").replace("S", "A")
        if state in "ASD":
            self.balance.zero()
        yield f"{name} {state}"

    def _tare(self, name: str) -> Answer:
        if name == "T" and not self.balance.adjusting:
            yield from self.settle(STABILITY_TIMEOUT)
        state = self._state() if name == "TI" else self._state().replace("D", "I")
        if state in "SD":
            self.balance.tare()
            yield f"{name} {state} {self._tare_field()}"
        else:
            yield f"{name} {state}"

    def _tare_field(self) -> str:
        return f"{self.balance.in_digits(self.balance.tare_value, self.unit):>10f} {self.unit}"

    def _preset_tare(self, arguments: str) -> Answer:
        if arguments:
            given = re.fullmatch(r"([0-9]+\.?[0-9]*) (\S+)", arguments)
            factor = units.KILOGRAMS.get(given[2]) if given else None
            if not given or not factor or float(given[1]) * float(factor) > self.balance.capacity:
                yield "TA L"
                return
            self.balance.tare_value = float(given[1]) * float(factor)
        yield f"TA A {self._tare_field()}"

    def _clear_tare(self) -> Answer:
        self.balance.tare_value = 0.0
        yield "TAC A"

    def _write_text(self, arguments: str) -> Answer:
        yield "D A" if QUOTED.fullmatch(arguments) else "D L"

    def _own_name(self, arguments: str) -> Answer:
        if not arguments:
            yield f'I10 A "{self._name}"'
        elif (text := QUOTED.fullmatch(arguments)) and len(text[1]) <= 20:
            self._name = text[1]
            yield "I10 A"
        else:
            yield "I10 L"

    def _units(self, arguments: str) -> Answer:
        channel, _, code = arguments.partition(" ")
        if not arguments:
            codes = {unit: code for code, unit in UNIT_CODES.items()}
            for channel, unit in {"0": self.unit, **self._other_units}.items():
                yield f"M21 {'A' if channel == '2' else 'B'} {channel} {codes.get(unit, '2')}"
        elif code not in UNIT_CODES or channel not in ("0", "1", "2"):
            yield "M21 L"
        else:
            if channel == "0":
                self.unit = UNIT_CODES[code]
            else:
                self._other_units[channel] = UNIT_CODES[code]
            yield "M21 A"

    def _temperatures(self) -> Answer:
        room = self.bench.room.air(self.now())["temperature"]
        yield f"M28 B 1 {room + 0.8:.1f}"
        yield f"M28 A 2 {room + 0.2:.1f}"

    def _adjust_internally(self, name: str) -> Answer:
        if self.balance.adjusting:
            yield f"{name} I"
            return
        yield f"{name} B"
        if (yield from self.settle(STABILITY_TIMEOUT)):
            # Only an adjustment that runs to its end takes effect: `@` may cancel it.
            self.balance.adjusting_until = self.now() + ADJUSTMENT_TIME
            yield ADJUSTMENT_TIME
            self.balance.adjust(0.0)
            yield f"{name} A"
        else:
            yield f"{name} I"

    def _adjust_externally(self) -> Answer:
        """Asks for a weight of about Max, then for an empty pan, and gives each two minutes."""
        yield "C2 B"
        top = units.tidy(self.balance.capacity)
        weight = float(top.scaleb(-top.adjusted()) // 1) * 10.0 ** top.adjusted()
        for load in (weight, 0.0):
            yield f'C2 "{self.balance.in_digits(load, self.unit):>11f} {self.unit}"'
            end = self.now() + 120
            while abs(self.balance.pan.load - load) > weight / 100 or self._state() != "S":
                if self.now() > end:
                    yield "C2 I"
                    return
                yield 1.0
        self.balance.adjust(0.0)
        yield "C2 A"

    def _doors(self, arguments: str) -> Answer:
        if not arguments:
            yield f"WS A {self.doors}"
        elif arguments in ("0", "1", "2"):
            self.move_doors(int(arguments))
            yield DOOR_TIME
            yield "WS A"
        else:
            yield "WS L"
