"""Weight handlers: Mettler's turntables, and one of no maker for the generic driver."""

import re
from collections.abc import Generator
from typing import ClassVar

from simulators.bench import Bench
from simulators.instruments.base import Answer, Instrument
from simulators.wire.port import Port

# Travel times in s. They are our choice: no source gives them.
LIFT_TIME, TURN_TIME = 4.0, 3.0
OFF_CENTRE = 0.2  # of the way to a corner, at first; each lowering leaves a third of that


class Turntable(Instrument):
    """The mechanism. `heights` go from the top down, and the weight is on the pan at "weighing" alone."""

    roles = ("handler",)
    heights: ClassVar[tuple[str, ...]] = ("top", "weighing")
    places = 4

    @classmethod
    def check(cls, bench: Bench, shared: Port | None) -> None:
        """Any port will do, as it picks out its own commands."""

    def switch_on(self) -> None:
        self.position, self.height = 1, "top"
        self.jammed = False
        self._lowerings: dict[int, int] = {}

    def suffer(self, fault: str) -> None:
        if fault == "jam":
            self.jammed = True
        else:
            super().suffer(fault)

    def may_move(self) -> bool:
        """For a turn or a step down. The way up stays free, even after a jam."""
        if not self.jammed:
            self.strike("jam")
        return not self.jammed

    def travel(self, height: str) -> Generator[float, None, None]:
        pan, was_on_pan = self.bench.balance.pan, self.height == "weighing"
        pan.touch(self.now() + LIFT_TIME)
        yield LIFT_TIME
        self.height = height
        if height == "weighing":
            count = self._lowerings[self.position] = self._lowerings.get(self.position, 0) + 1
            ids = self.bench.scene.positions.get(self.position, [])
            pan.put([self.bench.shelf[name] for name in ids], (OFF_CENTRE * 3.0**-count, 0.0))
        elif was_on_pan:
            pan.put(())

    def turn(self, position: int) -> Generator[float, None, None]:
        """Lifts if need be, and takes the short way."""
        if self.height != "top":
            yield from self.travel("top")
        steps = abs(position - self.position)
        yield TURN_TIME * min(steps, self.places - steps)
        self.position = position


class H1006(Turntable):
    """It says `ready` only when a move has ended, and takes up the next command only then."""

    model: ClassVar[str] = "H1006"
    stray_lines = ("ES", "", "\r")
    fatal = "FATAL ERROR: Top Position, but light barrier (lift) open!"

    def claims(self, command: str) -> bool:
        return bool(re.fullmatch(r"IDENTIFY|STATUS|SINK|LIFT|MOVE[0-9]*", command.replace(" ", "")))

    def answer(self, command: str) -> Answer:
        word = command.replace(" ", "")
        if word == "IDENTIFY":
            yield f"{self.model}, serial number #{self.number % 10_000:04d}, software V 1.00. ready"
        elif word == "STATUS":
            yield f"{self.position} in {self.height} position. ready"
        elif word in ("SINK", "LIFT") and self.height == self.heights[-1 if word == "SINK" else 0]:
            yield f"ERROR: In {self.height} position already. ready"
        elif word == "LIFT":
            self.strike()
            yield from self.travel("weighing" if self.height == "calibration" else "top")
            yield "ready"
        elif word != "SINK" and not re.fullmatch(r"MOVE[1-4]", word):
            yield "ERROR: Not understood. ready"  # our words: the real ones are not known
        elif not self.may_move():
            yield LIFT_TIME
            yield self.fatal
        else:
            below = self.heights[(self.heights.index(self.height) + 1) % len(self.heights)]
            yield from self.travel(below) if word == "SINK" else self.turn(int(word[-1]))
            yield "ready"


class H10005(H1006):
    model = "H10005"
    heights = ("top", "panbraking", "weighing", "calibration")


class TextHandler(Turntable):
    """Its commands are our own, and begin with `HANDLER` so that it can share any balance's port."""

    def switch_on(self) -> None:
        asked = self.settings.get("positions")
        self.places = max(asked if isinstance(asked, int) else 4, *self.bench.scene.positions, 2)
        super().switch_on()

    def driver_settings(self) -> dict[str, object]:
        return {
            "positions": self.places,
            "move_command": "HANDLER MOVE {position}",
            "lower_command": "HANDLER DOWN",
            "lift_command": "HANDLER UP",
            "status_command": "HANDLER STATUS",
            "identity_command": "HANDLER ID",
            "done_reply": "DONE",
            "lifted_reply": r"AT (?P<position>\d+) UP",
            "lowered_reply": r"AT (?P<position>\d+) DOWN",
            "moving_reply": "MOVING",
            "error_reply": "FAULT .*",
        }

    def claims(self, command: str) -> bool:
        return command.startswith("HANDLER ")

    def answer(self, command: str) -> Answer:
        word = command.removeprefix("HANDLER ")
        target = re.fullmatch(r"MOVE ([0-9]{1,4})", word)
        if word == "ID":
            yield f"SIMULATED HANDLER {self.number}"
        elif word == "STATUS":
            yield f"AT {self.position} {'UP' if self.height == 'top' else 'DOWN'}"
        elif word == "UP":
            self.strike()
            yield from self.travel("top") if self.height != "top" else ()
            yield "DONE"
        elif word != "DOWN" and not (target and 1 <= int(target[1]) <= self.places):
            yield "FAULT not understood"
        elif not self.may_move():
            yield LIFT_TIME
            yield "FAULT jammed"
        else:
            if target:
                yield from self.turn(int(target[1]))
            elif self.height == "top":
                yield from self.travel("weighing")
            yield "DONE"
