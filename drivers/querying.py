"""Instruments that speak only when asked, such as amplifiers and climate loggers.

Their answers are often bare numbers, so a late one cannot be told from the right one by its shape. After any
failure we therefore start afresh: reopen a network link, and drop all that precedes the identity.
"""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from drivers.base import Driver
from drivers.errors import InstrumentError
from drivers.link import Link
from drivers.roles import Identity
from drivers.settings import Seconds, Settings

T = TypeVar("T")

_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,3})?")
_QUEUE_ENTRY = re.compile(r'([-+]?[0-9]{1,9}) *, *(?:".*"|[A-Za-z].*)')
_SCPI_INFINITY = Decimal("9.9e37")
_SCPI_NOT_A_NUMBER = Decimal("9.91e37")
_LONGEST_QUEUE = 32
_QUIET = 0.3  # s


def parse_number(text: str) -> Decimal | None:
    """A decimal number and nothing else: Decimal alone would also take "nan", "1_0" and foreign digits."""
    text = text.strip(" \t")
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def parse_identity(line: str) -> Identity | None:
    """The answer to *IDN?: maker, model, serial number and software."""
    fields = [field.strip() for field in line.split(",")]
    if len(fields) < 4 or not re.fullmatch(r"[A-Za-z][ -~]*", fields[0]):
        return None
    return Identity(f"{fields[0]} {fields[1]}", fields[2], ",".join(fields[3:]))


def parse_queue_entry(line: str) -> int | None:
    """The code in an answer to SYST:ERR?, where 0 means that the queue is empty."""
    match = _QUEUE_ENTRY.fullmatch(line.strip())
    return int(match[1]) if match else None


class QuerySettings(Settings):
    idle_time: Seconds = 60.0


class QueryDriver(Driver):
    """A subclass says how to ask for the identity and how to set up, and reads inside `attempt`."""

    settings: QuerySettings

    def __init__(self, link: Link, settings: Settings, *, shared: bool = False) -> None:
        super().__init__(link, settings, shared=shared)
        self._identity: Identity | None = None
        self._greeted_at_opening = 0
        self._last_used = self.clock.now()
        self._follower_possible = False

    def ask_identity(self, deadline: float) -> Identity:
        self.send("*IDN?")
        return self.expect(parse_identity, "answer to *IDN?", deadline)[0]

    def set_up(self, deadline: float) -> None:
        """Put the instrument into the state that reading needs."""

    def identify(self) -> Identity:
        self._greeted_at_opening = 0
        self.attempt(lambda deadline: None, self.deadline())
        return self._identity or Identity()

    def reconnect(self) -> None:
        super().reconnect()
        self.identify()

    def attempt(self, action: Callable[[float], T], deadline: float) -> T:
        """Run exchanges that may safely be repeated. A link that died unnoticed is reopened once."""
        was_open = self.link.is_open
        try:
            try:
                self._prepare(deadline)
                return action(deadline)
            except InstrumentError as error:
                if error.kind != "link" or not was_open:
                    raise
            self.link.reopen()
            self._prepare(deadline)
            return action(deadline)
        except BaseException as error:
            self._greeted_at_opening = 0
            if not isinstance(error, InstrumentError) or error.kind == "timeout":
                self.link.answer_overdue = True
            raise
        finally:
            self._last_used = self.clock.now()

    def query(
        self, command: str, parse: Callable[[str], T | None], deadline: float, secret: str = ""
    ) -> tuple[T, str]:
        """The first line that `parse` accepts, parsed and raw. `secret` ends the command, but no message."""
        self.link.discard(deadline)
        self.send(command + secret)
        answer = self.expect(parse, f"answer to {command}", deadline)
        if self._follower_possible:
            self._refuse_follower(parse, deadline)
        return answer

    def expect(self, parse: Callable[[str], T | None], awaited: str, deadline: float) -> tuple[T, str]:
        for line in self.link.lines(deadline):
            if (parsed := parse(line)) is not None:
                return parsed, line
        raise self.link.silence(awaited)

    def check_error_queue(self, question: str, after: str, deadline: float) -> None:
        """This also closes the exchange: a number that comes first means that two answered one question."""
        entries = self.read_error_queue(question, deadline)
        if entries:
            raise self.fault(
                f"reports {'; '.join(entries)} after {after}", "Check the command in its manual."
            )

    def read_error_queue(self, question: str, deadline: float) -> list[str]:
        def entry(line: str) -> int | None:
            code = parse_queue_entry(line)
            if code is None and parse_number(line.split(",")[0]) is not None:
                raise self._ambiguous(line)
            return code

        entries: list[str] = []
        while len(entries) < _LONGEST_QUEUE:
            self.send(question)
            code, line = self.expect(entry, f"answer to {question}", deadline)
            if code == 0:
                break
            entries.append(line.strip())
        return entries

    def finite(self, value: Decimal, raw: str) -> Decimal:
        """SCPI writes overload as ±9.9E37 and not-a-number as 9.91E37, which read as ordinary numbers."""
        if abs(value) < _SCPI_INFINITY:
            return value
        if abs(value) == _SCPI_NOT_A_NUMBER:
            raise self.fault(f"has no valid value: it sent {raw!r}", "Check the sensor and its cable.")
        message = f"The instrument on {self.link.name} is overloaded: it sent {raw!r}."
        raise InstrumentError("overload", message, "Check the load, the range and the wiring.")

    def fault(self, what: str, remedy: str = "") -> InstrumentError:
        return InstrumentError("device", f"The instrument on {self.link.name} {what}.", remedy)

    def wait_for_quiet(self, deadline: float) -> None:
        while self.link.line(min(deadline, self.clock.now() + _QUIET)) is not None:
            if self.clock.now() >= deadline:
                raise self.link.silence("pause in its output")

    def _prepare(self, deadline: float) -> None:
        overdue = self.link.answer_overdue
        if self.link.is_lost or (overdue and not self.link.serial):
            self.link.reopen()
        self.link.discard(deadline)
        if overdue or self._greeted_at_opening != self.link.openings:
            self._greet(deadline)
        elif self.clock.now() - self._last_used > self.settings.idle_time:
            self._wake(deadline)

    def _wake(self, deadline: float) -> None:
        """A router may have forgotten an idle connection without telling either end."""
        try:
            self._greet((self.clock.now() + deadline) / 2)
        except InstrumentError as error:
            if error.kind != "timeout":
                raise
            self.link.reopen()
            self._greet(deadline)

    def _greet(self, deadline: float) -> None:
        identity = self.ask_identity(deadline)
        if self._identity not in (None, identity):  # noise on the line must not end a run
            identity = self.ask_identity(deadline)
        if self._identity is not None and identity != self._identity:
            was, now = (f"{each.model} {each.serial}".strip() for each in (self._identity, identity))
            message = f"Another instrument answers on {self.link.name}: {now}, not {was}."
            remedy = "Check the cables and the address."
            raise InstrumentError("device", message, remedy, disturbed=True, fatal=True)
        self._identity = identity
        if self.link.answer_overdue and identity == Identity():
            # Without an identity to wait for, give the late answer time to come.
            self.link.line((self.clock.now() + deadline) / 2)
            self._follower_possible = True
        self.link.answer_overdue = False
        self.set_up(deadline)
        self._greeted_at_opening = self.link.openings

    def _refuse_follower(self, parse: Callable[[str], object], deadline: float) -> None:
        for line in self.link.lines((self.clock.now() + deadline) / 2):
            if parse(line) is not None:
                raise self._ambiguous(line)
        self._follower_possible = False

    def _ambiguous(self, line: str) -> InstrumentError:
        self.link.answer_overdue = True
        return self.fault(f"sent a second value ({line!r}) for one question", "Neither is used; read again.")
