"""What the balance protocols share: the rules by which only a fresh answer becomes a reading.

Neither protocol numbers its answers. So we count the requests that are still unanswered, and while there are
any, a value has to prove that it is not the late answer to one of them.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from drivers.base import Driver
from drivers.errors import InstrumentError
from drivers.link import Link, decode
from drivers.roles import Measurement
from drivers.settings import Settings, Timeout

# The only unit beyond ASCII: other such bytes are noise. Code page 437 has its µ where Latin-1 has æ.
MICROGRAM = "[µμæ]g"
NOT_MASS = frozenset({"pcs", "%"})
QUESTION_TIME = 2.0  # s, for an answer that waits for nothing
POLL = 0.2  # s between two questions about the same thing
_PROMPT = 0.05  # s; an answer this soon after a request is taken to be no coincidence
_MOST_OWED = 3
_OWED_FOR = 3  # timeouts, after which an answer counts as lost
_REMEDIES = {
    "overload": "Take load off the pan.",
    "underload": "Check that the pan is in place and touches nothing.",
    "busy": "Let it finish, and check for draughts and vibration.",
    "error": "Look at its display and in its manual.",
}


@dataclass(frozen=True)
class Reply:
    """A parsed line. `label` is the protocol's name for the line, and `detail` says what a status means."""

    kind: Literal["weight", "overload", "underload", "busy", "error", "other"]
    raw: str
    label: str = ""
    detail: str = ""
    value: Decimal | None = None
    unit: str | None = None
    stable: bool = False

    @property
    def moving(self) -> bool:
        return self.kind == "weight" and not self.stable


class BalanceSettings(Settings):
    timeout: Timeout = 30.0
    adjust_timeout: Timeout = 300.0
    shield: bool = False
    shield_side: Literal["right", "left"] = "right"


class WeighingDriver(Driver, ABC):
    """A balance that is asked for one value at a time."""

    settings: BalanceSettings
    _marker: str  # a question that changes nothing, and whose answer cannot be taken for a weight

    def __init__(self, link: Link, settings: Settings, *, shared: bool = False) -> None:
        super().__init__(link, settings, shared=shared)
        self._owed = 0  # requests for a value that have had no answer
        self._owed_until = 0.0
        self._has_lagged = False  # whether an answer ever came after we had given up
        self._waiting = False
        self._markers = 0  # likewise for the marker
        self._answers_marker = False
        self._in_doubt = False
        self._unasked = 0  # values that nobody asked for
        self._in_use = False  # whether there is anything yet that a restart could spoil
        self._disturbance: InstrumentError | None = None
        link.listeners.append(self._hear)

    @abstractmethod
    def _parse(self, line: str) -> Reply: ...

    @abstractmethod
    def _is_answer(self, reply: Reply) -> bool:
        """Whether this is what a request for a value draws, be it a value or a status."""

    @abstractmethod
    def _is_marker_answer(self, reply: Reply) -> bool: ...

    @abstractmethod
    def _notice(self, reply: Reply) -> None:
        """Look for signs of a restart or an adjustment."""

    def _hear(self, line: str) -> None:
        """Keep the books on every line, also while a weight handler is using the port."""
        reply = self._parse(line)
        if self._markers and self._is_marker_answer(reply):
            self._markers -= 1
            self._answers_marker = True
        elif self._is_answer(reply):
            if self._owed:
                self._owed -= 1
                self._has_lagged |= not self._waiting
            else:
                self._unasked += 1
                self._in_doubt = True
        self._notice(reply)

    def _disturbed(self, kind: Literal["busy", "device"], event: str, *, fatal: bool = False) -> None:
        if self._in_use and (fatal or not self._disturbance):
            message = f"The balance on {self.link.name} {event}."
            remedy = "Readings from before and after cannot be compared."
            self._disturbance = InstrumentError(kind, message, remedy, disturbed=True, fatal=fatal)

    def _report_disturbance(self) -> None:
        error, self._disturbance = self._disturbance, None
        if error:
            raise error

    def _share_of(self, deadline: float, most: float = QUESTION_TIME) -> float:
        """The end of a preliminary wait, which leaves half of the time for what follows."""
        now = self.clock.now()
        return now + min(most, (deadline - now) / 2)

    def _catch_up(self, deadline: float) -> None:
        """Clear the line. After anything irregular, ask the marker and drop all that precedes its answer."""
        self.link.discard(deadline)
        if not self._in_doubt:
            return
        self._in_doubt = False
        self._markers = 1
        self.send(self._marker)
        grace = self.clock.now() + min(QUESTION_TIME, (deadline - self.clock.now()) * 2 / 3)
        while self._markers or self._owed:
            if self.link.line(deadline if self._markers and self._answers_marker else grace) is None:
                break
        if self._markers and self._answers_marker:
            # The next attempt does without, in case the balance has merely stopped answering the marker.
            self._answers_marker = False
            self._in_doubt = True
            raise self.link.silence("answer")
        self.link.discard(deadline)

    def _next_answer(self, deadline: float) -> Reply | None:
        while True:
            markers = self._markers
            line = self.link.line(deadline)
            if line is None:
                return None
            reply = self._parse(line)
            if self._markers == markers and self._is_answer(reply):
                return reply
            self._report_disturbance()

    def _ask(self, request: str, deadline: float) -> Reply:
        began = self.clock.now()
        self._owed = min(self._owed, _MOST_OWED) + 1
        self._waiting = True
        try:
            self.send(request)
            reply = self._next_answer(deadline)
            if reply is None:
                raise self._unanswered()
        except BaseException:
            self._in_doubt = True
            self._owed_until = deadline + _OWED_FOR * (deadline - began)
            raise
        finally:
            self._waiting = False
        self._markers = 0
        return reply

    def _unanswered(self) -> InstrumentError:
        """A status that names another command is no answer, but it says more than the silence does."""
        last = self._parse(decode(self.link.heard).rstrip("\r\n").rpartition("\n")[2])
        if last.kind in ("weight", "other") or self._is_answer(last):
            return self.link.silence("weight")
        return self._fault(last)

    def _fresh_answer(self, request: str, deadline: float) -> Reply:
        """Ask once, if nothing is owed. Otherwise an answer counts only if no second one follows it, and if
        more answers have come than were owed, or it came at once from a balance that has never lagged."""
        answers = 0
        while True:
            owed, asked = self._owed, self.clock.now()
            reply = self._ask(request, deadline)
            if not owed:
                return reply
            answers += 1
            prompt = self.clock.now() - asked <= _PROMPT and not self._has_lagged
            # An answer at the last moment must stand this test too, so it may outlast the deadline.
            alone = self._next_answer(max(self._share_of(deadline), self.clock.now() + POLL)) is None
            if alone and (prompt or answers > owed):
                if self.clock.now() > self._owed_until:
                    self._owed = 0
                return reply
            if self.clock.now() >= deadline:
                self._in_doubt = True
                raise self.link.silence("weight that is surely new")
            self.link.discard(deadline)

    def _measurement(self, reply: Reply) -> Measurement:
        self._report_disturbance()
        if reply.value is None:
            raise self._fault(reply)
        self._in_use = True
        return Measurement(reply.value, reply.unit, reply.stable, reply.raw)

    def _fault(self, reply: Reply, *, disturbed: bool = False) -> InstrumentError:
        message = f"The balance on {self.link.name} {reply.detail or 'refused'}: it sent {reply.raw!r}."
        if reply.kind == "overload" or reply.kind == "underload" or reply.kind == "busy":
            return InstrumentError(reply.kind, message, _REMEDIES[reply.kind], disturbed=disturbed)
        return InstrumentError("device", message, _REMEDIES["error"])

    def _unsettled(self, last: Reply) -> InstrumentError:
        message = f"The balance on {self.link.name} did not settle in time: it last sent {last.raw!r}."
        remedy = "Check for draughts and vibration, or raise the timeout."
        return InstrumentError("timeout" if last.moving else "busy", message, remedy)
