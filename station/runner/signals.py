"""What breaks into a step, and the clock through which a stop reaches a waiting driver."""

from dataclasses import dataclass

from drivers.clock import Clock
from station.runner.operator import Operator, Repeat


class Stopping(BaseException):
    """The operator or a signal asked for a stop. No driver's error handling may catch it."""


class Pausing(Exception):
    pass


@dataclass
class Repeating(Exception):
    request: Repeat


@dataclass
class Rewinding(Exception):
    """Void the record from `since` on, and go on from there."""

    since: int
    cause: str
    reason: str


class StoppableClock:
    """Raises `Stopping` out of any wait once the operator has asked for it, until it is disarmed.

    A stop so never lands in the middle of writing a line or of sending a command.
    """

    _SLICE = 0.1  # real seconds

    def __init__(self, clock: Clock, operator: Operator, speed: float | None) -> None:
        self.armed = True
        self.slice = self._SLICE * speed if speed else float("inf")
        self._clock = clock
        self._operator = operator

    def check(self) -> None:
        if self.armed and self._operator.stop_reason is not None:
            raise Stopping(self._operator.stop_reason)

    def now(self) -> float:
        return self._clock.now()

    def sleep_until(self, deadline: float) -> None:
        while (now := self.now()) < deadline:
            self.check()
            self._clock.sleep_until(min(deadline, now + self.slice))

    def patience(self, deadline: float) -> float:
        self.check()
        return min(self._clock.patience(deadline), self._SLICE)
