"""What all simulated instruments share: taking commands in turn, and faults on the wire."""

import math
import re
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator, Mapping
from functools import partial
from typing import ClassVar

from simulators.bench import Bench
from simulators.faults import WIRE_FAULTS
from simulators.wire.links import Link
from simulators.wire.port import Port

# An answer yields lines to send, bytes to send as they are, and seconds to let pass.
Answer = Iterator[str | bytes | float]

QUEUE = 64  # commands that wait their turn; beyond that the oldest are lost
# Never a digit or a line end: no protocol here has a checksum that would show such damage.
JUNK = bytes([0x00, 0x01, 0x7F, 0x80, 0x8A, 0x9C, 0xE0, 0xF8, 0xFE, 0xFF])
USUAL_TIMEOUT = 60.0  # s that a client is taken to wait, where its settings do not say


class Instrument(ABC):
    """The instrument's side of one protocol. A subclass writes `answer`, and calls `strike` per reading."""

    roles: ClassVar[tuple[str, ...]]  # the first is the default
    visa: ClassVar[bool] = False  # whether its driver takes a VISA resource name
    serial_line = True
    line_end = "\r\n"
    latency = 0.03  # s
    faults: tuple[str, ...] = WIRE_FAULTS
    stray_lines: tuple[str, ...] = ("Ready",)

    def __init__(self, bench: Bench, port: Port, role: str, settings: Mapping[str, object]) -> None:
        self.bench, self.port, self.role, self.settings = bench, port, role, settings
        self.agenda, self.now = bench.agenda, bench.agenda.now
        self.random = bench.faults.random
        self.number = bench.chance.lasting(f"serial/{type(self).__name__}/{role}").randrange(10**7, 10**8)
        self.silent_until = -math.inf
        self._waiting: deque[tuple[str, Link]] = deque(maxlen=QUEUE)
        self._task: Answer | None = None
        self._asker: Link | None = None
        self._spoil_with: str | None = None
        self._commands = 0
        self.switch_on()

    @classmethod
    def check(cls, bench: Bench, shared: Port | None) -> None:
        """Raise a ValueError if there can be no such instrument on this bench, or on a `shared` port."""
        if shared:
            raise ValueError("This instrument needs a port of its own.")

    def switch_on(self) -> None:  # noqa: B027 - not every instrument has such a state
        """Set up the state that the instrument has after power-up."""

    @abstractmethod
    def answer(self, command: str) -> Answer: ...

    def driver_settings(self) -> dict[str, object]:
        """What a driver must be told to talk to this simulator."""
        return {}

    def split(self, text: str) -> tuple[list[str], str]:
        """The complete commands in `text`, and the rest."""
        *lines, rest = re.split(r"[\r\n]", text)
        return [line for line in lines if line], rest

    def claims(self, command: str) -> bool:
        """On another instrument's port: whether the command is meant for this one."""
        return False

    def interrupts(self, command: str) -> bool:
        """Whether the command is obeyed at once, and ends the one in hand."""
        return False

    def submit(self, command: str, link: Link) -> None:
        if self.now() < self.silent_until:
            return
        if self.interrupts(command):
            self.cancel()
        self._commands += 1
        self._waiting.append((command, link))
        if self._task is None:
            self._begin_next()

    def cancel(self) -> None:
        self._waiting.clear()
        self._task = self._spoil_with = None

    def fall_silent(self, seconds: float) -> None:
        self.cancel()
        self.silent_until = self.now() + seconds

    def strike(self, *also: str) -> None:
        """Give faults their chance, once for each reading or move."""
        if fault := self.bench.faults.draw((*self.faults, *also), self.now()):
            self.suffer(fault)

    def suffer(self, fault: str) -> None:
        if fault == "dropped_link":
            self.port.drop(self.random.uniform(2, 20))
        elif fault == "other_instrument":
            # Somebody moved the cable, which takes a moment.
            self.port.drop(self.random.uniform(2, 20))
            self.cancel()
            self.number = self.random.randrange(10**7, 10**8)
            self.switch_on()
        elif fault == "dead_climate":
            self.fall_silent(self.random.uniform(120, 900))
        else:
            self._spoil_with = fault

    def announce(self, output: str | bytes) -> None:
        """Send to every client, unasked."""
        self._say(output, None)

    def _begin_next(self) -> None:
        self._task = None
        if self._waiting:
            command, self._asker = self._waiting.popleft()
            self._task = self.answer(command)
            self.agenda.after(self.latency, partial(self._go_on, self._task))

    def _go_on(self, task: Answer) -> None:
        while task is self._task:
            step = next(task, None)
            if task is not self._task:  # a fault has just ended it
                return
            if step is None:
                self._begin_next()
            elif isinstance(step, str | bytes):
                self._say(step, self._asker)
            else:
                self.agenda.after(step, partial(self._go_on, task))
                return

    def _say(self, output: str | bytes, link: Link | None) -> None:
        if isinstance(output, bytes):
            self.port.send(output, link)
            return
        fault, self._spoil_with = self._spoil_with, None
        for delay, part in self._spoilt(self._encode(output), fault, link):
            self.port.send(part, link, delay)

    def _encode(self, line: str) -> bytes:
        return (line + self.line_end).encode("latin-1", "replace")

    def _spoilt(self, line: bytes, fault: str | None, link: Link | None) -> list[tuple[float, bytes]]:
        """The parts that go out in place of `line`, each with its delay."""
        if fault is None:
            return [(0.0, line)]
        random = self.random
        cut = random.randrange(max(len(line) - len(self.line_end), 1))
        match fault:
            case "late_reply":
                return [(self._too_long(), line)]
            case "split_line":
                pause = random.choice((random.uniform(0.05, 1.0), self._too_long()))
                return [(0.0, line[: cut + 1]), (pause, line[cut + 1 :])]
            case "noise":
                cut = random.choice((0, cut))
                return [(0.0, line[:cut] + self.junk() + line[cut + random.randrange(2) :])]
            case "stray_line" if random.random() < 0.5:
                self.agenda.after(0.5, partial(self._say_again, line, link, self._commands))
                return [(0.0, line)]
            case "stray_line":
                return [(0.0, self._encode(random.choice(self.stray_lines))), (0.01, line)]
        return []

    def junk(self) -> bytes:
        return bytes(self.random.choices(JUNK, k=self.random.randint(1, 5)))

    def _too_long(self) -> float:
        timeouts = [self.settings.get(key) for key in ("timeout", "move_timeout")]
        longest = max((float(t) for t in timeouts if isinstance(t, int | float)), default=USUAL_TIMEOUT)
        return longest * self.random.uniform(1.05, 1.8)

    def _say_again(self, line: bytes, link: Link | None, commands: int) -> None:
        """As if somebody pressed the print key: the line lies in wait for the next question."""
        self.port.send(line if commands == self._commands else self._encode(self.stray_lines[0]), link)
