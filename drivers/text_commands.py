"""What the handler and the machine share whose commands and answers are written in the bench file."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from drivers.base import Driver
from drivers.errors import InstrumentError
from drivers.roles import Identity
from drivers.settings import Command, Pattern, Seconds, Settings, Timeout

T = TypeVar("T")


def matches(pattern: str, line: str) -> re.Match[str] | None:
    """An empty pattern stands for an answer that does not exist."""
    return re.fullmatch(pattern, line) if pattern else None


def check_template(template: str, example: Mapping[str, object]) -> str:
    try:
        if template.format(**example) != template.format(**dict.fromkeys(example, 0)):
            return template
    except (AttributeError, LookupError, TypeError, ValueError):
        pass
    raise ValueError(
        f"it must use {' or '.join(f'{{{name}}}' for name in example)}, and no other placeholder"
    )


class TextSettings(Settings):
    identity_command: Command = ""
    status_command: Command = ""
    done_reply: Pattern = ""
    moving_reply: Pattern = ""
    error_reply: Pattern = ""
    move_timeout: Timeout = 60.0
    poll_interval: Timeout = 0.1
    start_time: Seconds = 0.5


class TextDriver(Driver):
    settings: TextSettings
    _unconfirmed = 0  # commands whose done_reply has not come

    def identify(self) -> Identity:
        command = self.settings.identity_command
        if not command:
            return Identity()
        for line in self._answers(command, self.deadline()):
            if line and line != command and line.isprintable() and not self._is_known(line):
                return Identity(line)
        raise self.link.silence(f"answer to {command}")

    def _is_known(self, line: str) -> bool:
        """Whether this answers a command or a question about the status."""
        return bool(matches(self.settings.done_reply, line) or matches(self.settings.moving_reply, line))

    def _perform(self, command: str, deadline: float) -> None:
        """Send a command and wait for its `done_reply`, if there is one."""
        self._clear(deadline)
        self.send(command)
        started = self.deadline(self.settings.start_time)
        if self.settings.done_reply:
            self._await_done(command, deadline)
        if self.settings.status_command and self.clock.now() < started:
            # At first the status may still be that of the standstill before the move.
            self._wait_until(started)

    def _await_done(self, command: str, deadline: float) -> None:
        self._unconfirmed += 1
        for line in self._lines(deadline):
            self._count(line)
            if not self._unconfirmed:
                return
        # One answer may still come. Counting more would never end if the others were lost.
        self._unconfirmed = int(self._unconfirmed == 1 and not self.link.heard)
        raise self.link.silence(f"answer that matches done_reply after {command}")

    def _standstill(self, parse: Callable[[str], T | None], deadline: float, timeout: float) -> T:
        """Ask for the status until it no longer moves. `timeout` bounds each answer."""
        command = self.settings.status_command
        while True:
            for line in self._answers(command, min(deadline, self.deadline(timeout))):
                if (state := parse(line)) is not None:
                    self._unconfirmed = 0
                    return state
                if matches(self.settings.moving_reply, line):
                    break
                if not self.settings.moving_reply and not self._is_known(line) and line != command:
                    break
            else:
                raise self.link.silence(f"known answer to {command}")
            if self.clock.now() + self.settings.poll_interval >= deadline:
                message = f"The instrument on {self.link.name} has not arrived in time: it sent {line!r}."
                raise InstrumentError("timeout", message, "Look at it, or raise move_timeout.")
            self._wait_until(self.deadline(self.settings.poll_interval))

    def _wait_until(self, deadline: float) -> None:
        """Pause, but do not miss an error."""
        for line in self._lines(deadline):
            self._count(line)

    def _clear(self, deadline: float) -> None:
        self.link.listeners.append(self._count)
        try:
            self.link.discard(deadline)
        finally:
            self.link.listeners.remove(self._count)

    def _count(self, line: str) -> None:
        if self._unconfirmed and matches(self.settings.done_reply, line.strip()):
            self._unconfirmed -= 1

    def _answers(self, command: str, deadline: float) -> Iterator[str]:
        self._clear(deadline)
        self.send(command)
        return self._lines(deadline)

    def _lines(self, deadline: float) -> Iterator[str]:
        for line in map(str.strip, self.link.lines(deadline)):
            if matches(self.settings.error_reply, line):
                self._unconfirmed = 0
                message = f"The instrument on {self.link.name} reports {line!r}."
                raise InstrumentError("device", message, "Look at it before it moves again.", fatal=True)
            yield line
