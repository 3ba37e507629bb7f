"""Virtual time, shared by a client and the simulators that it talks to."""

import math
import threading
import time

from simulators.wire import system
from simulators.wire.server import Server

GRACE = 0.02  # real seconds given to a command to arrive, where the system cannot tell
FRAME = 0.02  # real seconds between the steps of a paced clock, so that a countdown runs smoothly


class VirtualClock:
    """Seconds that pass only while somebody waits: at once, or at `speed` simulated seconds a second.

    The simulators run inside `sleep_until` and `patience`, on the caller's thread. So the same seed gives
    the same readings at the same times, however busy the computer is.
    """

    def __init__(self, speed: float | None = None, start: float = 0.0) -> None:
        if speed is not None and not speed > 0:
            raise ValueError(f"The speed must be above zero, not {speed}.")
        if not math.isfinite(start):
            raise ValueError(f"The start must be a number of seconds, not {start}.")
        self.speed = speed
        self._now = float(start)
        self._lock = threading.RLock()
        self._servers: list[Server] = []
        self._last_deadline = math.nan
        self._last_unread: list[int] = []
        self._last_outputs = 0

    def now(self) -> float:
        return self._now

    def sleep_until(self, deadline: float) -> None:
        """Let everything happen that is due up to `deadline`."""
        self._exchange()
        self._advance(deadline, until_output=False)

    def patience(self, deadline: float) -> float:
        """Move on to the simulators' next output, or to `deadline`. A read need then not block at all."""
        first_look = deadline != self._last_deadline
        self._exchange(GRACE if first_look and not system.TRACKS_DELIVERY else 0.0)
        unread = self._unread()
        # Bytes that the last look left untouched are on some other wire, and must not stop the clock.
        nothing_to_read = not any(unread) or (unread == self._last_unread and not first_look)
        if nothing_to_read and self._outputs() == self._last_outputs:
            self._advance(deadline, until_output=True)
            unread = []
        self._last_deadline, self._last_unread, self._last_outputs = deadline, unread, self._outputs()
        return 0.0

    def _serve(self) -> Server:
        """A new server that runs on this clock until it is released."""
        server = Server(self.now, self._lock)
        with self._lock:
            self._servers.append(server)
        return server

    def _release(self, server: Server) -> None:
        with self._lock:
            self._servers = [other for other in self._servers if other is not server]

    def _exchange(self, grace: float = 0.0) -> None:
        with self._lock:
            for server in self._servers:
                server.exchange(grace)

    def _outputs(self) -> int:
        return sum(server.outputs() for server in self._servers)

    def _unread(self) -> list[int]:
        with self._lock:
            return [count for server in self._servers for count in server.unread()]

    def _advance(self, deadline: float, *, until_output: bool) -> None:
        sent, began, really_began = self._outputs(), self._now, time.monotonic()
        speed = self.speed
        while self._now < deadline and not (until_output and self._outputs() != sent):
            with self._lock:
                target = min([deadline, *(server.agenda.next_time() for server in self._servers)])
            if speed is not None:
                target = min(target, self._now + FRAME * speed)
                time.sleep(max(0.0, really_began + (target - began) / speed - time.monotonic()))
            with self._lock:
                self._now = max(self._now, target)
                for server in self._servers:
                    server.agenda.run_due()
