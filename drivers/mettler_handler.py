"""The turntables H1006 and H10005 of Mettler comparators, which share the balance's port.

No manual was available. The commands are those that MSLNZ/Mass-Circular-Weighing uses.
"""

import re
from collections.abc import Iterator
from typing import cast

from drivers.handler import HandlerDriver, HandlerSettings, Height, Place
from drivers.link import without_junk
from drivers.roles import Identity
from drivers.settings import Seconds

_STATUS = re.compile(r"([1-4]) in (top|panbraking|weighing|calibration) position\. *ready")
_IDENTITY = re.compile(r"(H[0-9]+), serial number #(\S+), software V ?(\S+?)\. *ready")
_END_STOP = re.compile(r"ERROR: In \w+ position already\. *ready")


def parse_status(line: str) -> Place | None:
    match = _STATUS.fullmatch(line)
    return Place(int(match[1]), cast(Height, match[2])) if match else None


class TurntableSettings(HandlerSettings):
    rest: Seconds = 5.0


class H1006(HandlerDriver):
    settings: TurntableSettings

    @property
    def positions(self) -> int:
        return 4

    def identify(self) -> Identity:
        for line in self._answers("IDENTIFY", self.settings.timeout):
            if match := _IDENTITY.fullmatch(line):
                return Identity(match[1], match[2], match[3])
        raise self.link.silence("answer to IDENTIFY")

    def _where(self) -> Place:
        # The late "ready" of an earlier move comes before this answer, and is dropped here.
        for line in self._answers("STATUS", self.settings.move_timeout):
            if place := parse_status(line):
                return place
        raise self.link.silence("answer to STATUS")

    def _turn(self, position: int) -> None:
        self._move(f"MOVE{position}")

    def _step_down(self) -> None:
        self._move("SINK")

    def _step_up(self) -> None:
        self._move("LIFT")

    def _move(self, command: str) -> None:
        for line in self._answers(command, self.settings.move_timeout):
            if line == "ready" or _END_STOP.fullmatch(line):
                return
            if line.startswith("ERROR"):
                raise self._jammed(f"refused {command}: {line!r}")
        raise self.link.silence(f'"ready" after {command}')

    def _answers(self, command: str, timeout: float) -> Iterator[str]:
        deadline = self.deadline(timeout)
        self.link.discard(deadline)
        self.send(command)
        for line in self.link.lines(deadline):
            if "FATAL ERROR" in line:
                raise self._jammed(f"reports {line.strip()!r}")
            yield without_junk(line).strip()


class H10005(H1006):
    _way_down = ("top", "panbraking", "weighing")
