"""A balance that speaks the Sartorius Balance Interface. Only print and query commands are answered."""

import re
from collections.abc import Mapping

from simulators.bench import Bench
from simulators.instruments.base import Answer
from simulators.instruments.weighing import DOOR_TIME, WeighingInstrument
from simulators.wire.port import Port

PRINT_INTERVAL = 0.4  # s
STABILITY_TIMEOUT = 15.0  # s after which a print, zero or tare that waits is forgotten; our choice
COMMAND = re.compile(r"\x1b([A-Z]|[a-z][A-Za-z0-9]{1,3}_|kP(?=\r))")
UNFINISHED = re.compile(r"\x1b[A-Za-z0-9]{0,4}\Z")
# The right, middle and left door after `w1_` to `w8_`
DOORS = {1: "CCO", 0: "CCC", 3: "COC", 4: "OCC", 5: "COO", 6: "OCO", 7: "OOC", 8: "OOO"}


class Sbi(WeighingInstrument):
    """Settings: `line_length` (16 or 22), `auto_print`, and `after_stability` for a print that waits."""

    stray_lines = (
        "T1    +    12.34 g  ",
        "Qnt   +      253 pcs",
        "Prc   +    99.87 %  ",
        "BAC:        00-39-21",
    )

    def __init__(self, bench: Bench, port: Port, role: str, settings: Mapping[str, object]) -> None:
        self._long = settings.get("line_length") != 16
        self._loadings = 0
        self._doors_stop_at = 0.0
        super().__init__(bench, port, role, settings)
        if settings.get("auto_print") is True:
            self.agenda.after(PRINT_INTERVAL, self._auto_print)

    def switch_on(self) -> None:
        self.unit = self.usual_unit

    def greet(self) -> None:
        if self.settings.get("handshake") == "xonxoff":
            self.announce(b"\x11")

    def split(self, text: str) -> tuple[list[str], str]:
        """A command needs no line end. What is not one is left to a handler that shares the port."""
        commands = []
        for index, part in enumerate(parts := COMMAND.split(text)):
            if index % 2:
                commands.append("\x1b" + part)
            else:
                lines, rest = super().split(part if index == len(parts) - 1 else part + "\n")
                commands += lines
        unfinished = UNFINISHED.search(rest)
        return commands, unfinished[0] if unfinished else rest

    def interrupts(self, command: str) -> bool:
        return command in ("\x1bS", "\x1bs3_")

    def answer(self, command: str) -> Answer:
        match command[1:] if command.startswith("\x1b") else "":
            case "P" | "kP_" | "kP":
                yield from self._print()
            case "T" | "U" | "f4_":
                if (yield from self.settle(STABILITY_TIMEOUT)) and not self.balance.out_of_range():
                    self.balance.tare()
            case "V" | "f3_":
                if (yield from self.settle(STABILITY_TIMEOUT)) and not self.balance.out_of_range():
                    self.balance.zero()
            case "Z" | "x0_":
                self.balance.adjust()
            case "S":
                self.restart()
            case "x1_":
                yield f"{'SIM-COMPARATOR' if self.balance.scene.comparator else 'SIM-BALANCE':<20}"
            case "x2_":
                yield f"SerNo.    {self.number:010d}"
            case "x3_":
                yield "BAC:        00-39-21"
            case "w0_":
                yield self._shield_status()
            case code if re.fullmatch(r"w[1-8]_", code):
                self.move_doors(0 if code == "w2_" else int(code[1]))
                self._doors_stop_at = self.now() + DOOR_TIME

    def _shield_status(self) -> str:
        """The content is documented. The columns are not, and are our choice."""
        moving = self.now() < self._doors_stop_at
        return f"W {2 if moving else 0 if self.doors else 16:03d} {DOORS[self.doors]}"

    def _print(self) -> Answer:
        # A client polls many times for one reading, and only the poll that counts may draw a fault.
        if self.settings.get("after_stability") or self.now() >= self.balance.stable_at():
            self.strike()
        waits = self.settings.get("after_stability") and not self.balance.adjusting
        if not waits or (yield from self.settle(STABILITY_TIMEOUT)):
            yield self._line()

    def _auto_print(self) -> None:
        self.agenda.after(PRINT_INTERVAL, self._auto_print)
        stable = self.now() >= self.balance.stable_at()
        if stable and self._loadings != self.balance.pan.changes:
            self._loadings = self.balance.pan.changes
            self.strike()
        due = stable or not self.settings.get("after_stability") or self.balance.adjusting
        if due and self.now() >= self.silent_until and self.port.links:
            self.announce(self._line())

    def _line(self) -> str:
        if self.balance.adjusting:
            return "Stat     Cal.Int.   " if self._long else self._status("C")
        shown = self.balance.indication(self.unit)
        if shown.state in ("overload", "underload"):
            return self._status("H" if shown.state == "overload" else "L")
        sign = "+" if shown.value > 0 else "-" if shown.value < 0 else " "
        digits = f"{abs(shown.value):f}" + " " * shown.last_digit_blank
        unit = shown.unit if shown.state == "stable" else ""
        return f"{'N     ' * self._long}{sign}{digits:>9} {unit:<3}"

    def _status(self, code: str) -> str:
        return f"{'Stat  ' * self._long}      {code:<8}"
