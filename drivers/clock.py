"""The one source of time for every wait and deadline."""

import time
from typing import Protocol


class Clock(Protocol):
    """Monotonic seconds. A simulated bench supplies a virtual one."""

    def now(self) -> float: ...

    def sleep_until(self, deadline: float) -> None:
        """Return at `deadline` or later, never sooner."""

    def patience(self, deadline: float) -> float:
        """Real seconds for which a wire may block before it asks again.

        A wire calls this before each blocking read, and gives up once `now()` has reached the deadline and
        a last look found no bytes. A virtual clock uses the call to let its simulators answer, and moves
        on to their next output or to the deadline, so that a timeout costs no real time.
        """


class RealClock:
    """The computer's monotonic clock, which a change of the wall clock does not move."""

    def now(self) -> float:
        return time.perf_counter()

    def sleep_until(self, deadline: float) -> None:
        while (left := deadline - self.now()) > 0:
            time.sleep(left)

    def patience(self, deadline: float) -> float:
        return max(0.0, deadline - self.now())
