"""Whole lines over a wire, each wait bounded by a deadline on the injected clock."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress

from drivers.clock import Clock
from drivers.errors import InstrumentError
from drivers.wires import Wire

Trace = Callable[[str, bytes], None]

LONGEST_LINE = 4096
_LINE_END = re.compile(rb"[\r\n]")
_FLOW_CONTROL = b"\x11\x13"
_JUNK = bytes([*range(32), *range(127, 256)])
# What no text holds: all but printable ASCII, white space, flow control and the encodings of a micro sign.
_STRAY = re.compile(rb"[^ -~\t\r\n\x11\x13\xb5\xc2\xce\xbc\xe6]")
_BACKLOG = 2048  # bytes; with so many waiting, the sender may be holding more
_LOOKS = 10_000


def decode(data: bytes) -> str:
    """Instruments do not keep to ASCII: a micro or degree sign comes in either encoding."""
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def without_junk(line: str) -> str:
    """Drop the bytes that switching on leaves before a line. Only for lines that prove their own start."""
    return re.sub(r"^[^ -~]+", "", line)


def framing_fault(data: bytes) -> str:
    """What unreadable bytes say about the settings: "even" or "odd" parity, "baudrate", or nothing."""
    if len(data) < 4:
        return ""
    parities = {byte.bit_count() % 2 for byte in data}
    seven_bits = bytes(byte & 0x7F for byte in data)
    if len(parities) == 1 and seven_bits != data and re.fullmatch(rb"[ -~\r\n\x11\x13]+", seven_bits):
        return "odd" if 1 in parities else "even"
    return "baudrate" if len(re.findall(rb"[^ -~\r\n\x11\x13]", data)) > len(data) / 3 else ""


class Link:
    """One port, which several drivers may share. CR, LF and CR LF all end a line; empty lines are dropped.

    `listeners` see every line, whoever reads or discards it. `openings` counts how often the port was opened,
    by which a driver learns that another has reopened it.
    """

    def __init__(
        self, opener: Callable[[], Wire], name: str, clock: Clock, trace: Trace | None = None, *, serial: bool
    ) -> None:
        self.name = name
        self.clock = clock
        self.serial = serial
        self.listeners: list[Callable[[str], None]] = []
        self.is_one_line: Callable[[str], bool] = lambda joined: True
        self.openings = 0
        self.is_lost = False  # closed by a failure, not by its owner
        self.answer_overdue = False  # set by the driver that gave up on one, for all that share the port
        self.had_stray_bytes = False  # until a driver resets it
        self.heard = b""  # the last bytes since the last discard, for diagnosis
        self._opener = opener
        self._trace = trace
        self._wire: Wire | None = None
        self._lines: deque[tuple[str, bool]] = deque()  # each with whether it began before a discard
        self._unfinished = b""
        self._stub = b""
        self._spent_deadline: float | None = None
        self.reopen()

    @property
    def is_open(self) -> bool:
        return self._wire is not None

    def reopen(self) -> None:
        self.close()
        self.is_lost = True
        self._wire = self._opener()
        self.is_lost = False
        self._unfinished = self._stub = b""
        self.openings += 1

    def close(self) -> None:
        wire, self._wire = self._wire, None
        self.is_lost = False
        if wire is not None:
            with suppress(OSError):
                wire.close()

    def send(self, text: str) -> None:
        data = text.encode("latin-1")
        try:
            self._open_wire().write(data)
        except OSError as error:
            raise self._lost(error) from error
        if self._trace:
            self._trace("sent", data)

    def lines(self, deadline: float) -> Iterator[str]:
        """Each line that began after the last discard, until the deadline."""
        while (line := self.line(deadline)) is not None:
            yield line

    def line(self, deadline: float) -> str | None:
        while True:
            while self._lines:
                text, stale = self._next()
                if not stale:
                    return text
            if self.clock.now() >= deadline:
                # One last look, and only one, so that a talkative instrument cannot hold us.
                if self._spent_deadline == deadline:
                    return None
                self._spent_deadline = deadline
            self._receive(deadline)

    def discard(self, deadline: float) -> None:
        """Throw away all that has arrived, and later the rest of a line that has begun."""
        backlog = 0
        for _ in range(_LOOKS):
            count = self._receive(self.clock.now())
            while self._lines:
                self._next()
            backlog += count
            if not count and backlog < _BACKLOG:
                self._stub += self._unfinished
                if not self._stub.strip(_JUNK + b">"):  # noise or a prompt begins no line
                    self._stub = b""
                self._unfinished = self.heard = b""
                self._spent_deadline = None
                return
            if not count:
                backlog = 0
                self.clock.sleep_until(min(deadline, self.clock.now() + 0.05))
            elif self.clock.now() >= deadline:
                break
        message = f"{self.name} sends without a pause, so that old values cannot be told from new ones."
        raise InstrumentError("timeout", message, "Switch its continuous output off, or slow it down.")

    def silence(self, awaited: str) -> InstrumentError:
        """The error for an answer that did not come, with the likely cause read from what came instead."""
        message = f"{self.name} gave no {awaited} in time"
        fault = framing_fault(self.heard)
        if fault in ("even", "odd"):
            message += f": its bytes look like 7 data bits with {fault} parity."
            remedy = f'Set bytesize = 7 and parity = "{fault}", or run `station probe`.'
        elif fault:
            message += f": it sent unreadable bytes ({self.heard[-16:].hex(' ')})."
            remedy = "The baud rate or the parity is probably wrong; `station probe` tries the usual ones."
        elif self.heard.strip():
            message += f": it sent {decode(self.heard[-60:])!r}."
            remedy = "Check that the driver suits the protocol and output format set in its menu."
        else:
            message += "."
            remedy = "Check that it is on, the cable, and the interface settings in its menu."
        return InstrumentError("timeout", message, remedy)

    def _next(self) -> tuple[str, bool]:
        text, stale = self._lines.popleft()
        for listener in self.listeners:
            listener(text)
        return text, stale

    def _receive(self, deadline: float) -> int:
        wire = self._open_wire()
        try:
            data = wire.read(self.clock.patience(deadline))
        except OSError as error:
            raise self._lost(error) from error
        if data:
            if self._trace:
                self._trace("received", data)
            self.had_stray_bytes |= _STRAY.search(data) is not None
            self.heard = (self.heard + data)[-LONGEST_LINE:]
            self._cut(data.translate(None, _FLOW_CONTROL))
        return len(data)

    def _cut(self, data: bytes) -> None:
        *ended, unfinished = _LINE_END.split(self._unfinished + data)
        # An overlong line stays overlong, so that its end is never taken for a line.
        self._unfinished = unfinished[: LONGEST_LINE + 1]
        for line in ended:
            stub, self._stub = self._stub, b""
            if len(line) > LONGEST_LINE:
                continue
            if stub and self.is_one_line(joined := decode(stub + line)):
                self._lines.append((joined, True))
            elif line:
                self._lines.append((decode(line), False))

    def _open_wire(self) -> Wire:
        if self._wire is None:
            raise InstrumentError("link", f"The link to {self.name} is closed.", "Connect again.")
        return self._wire

    def _lost(self, error: OSError) -> InstrumentError:
        self.close()
        self.is_lost = True
        message = f"The link to {self.name} failed: {error.strerror or error}."
        return InstrumentError("link", message, "Check the cable, the power and the handshake setting.")
