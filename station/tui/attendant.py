"""The bridge between the screen and the thread that talks to the instruments."""

import contextlib
import gc
import math
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import Self

from station.errors import StationError
from station.runner.operator import Operator, Traffic, Update, Waiting

TRAFFIC_LINES = 500
# Python runs one thread at a time, so the screen keeps still around the end of a timed wait.
_HUSH_BEFORE, _HUSH_AFTER = 0.3, 0.05  # s
_SWITCH_INTERVAL = 0.0005  # s


@contextlib.contextmanager
def _right_of_way() -> Iterator[None]:
    """A drawing that overruns then gives way at once, and no long garbage collection meets a deadline."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_INTERVAL)
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
        sys.setswitchinterval(interval)


class Attendant(Operator):
    """Runs `action` in a thread of its own, and keeps what it tells until the screen asks for it."""

    attended = True
    live = True

    def __init__(self, action: Callable[[Self], None], *, real_time: bool = False) -> None:
        super().__init__()
        self.error: BaseException | None = None
        self.traffic: deque[Traffic] = deque(maxlen=TRAFFIC_LINES)
        self._updates: deque[Update] = deque()
        self._real_time = real_time
        self._deadline = -math.inf
        self._thread = threading.Thread(target=self._work, args=(action,), name="bench")

    def _work(self, action: Callable[[Self], None]) -> None:
        try:
            with _right_of_way() if self._real_time else contextlib.nullcontext():
                action(self)
        except BaseException as error:  # handed to the thread that waits for this one
            self.error = error

    def start(self) -> None:
        self._thread.start()

    @property
    def busy(self) -> bool:
        return self._thread.is_alive()

    @property
    def hushed(self) -> bool:
        """A timed reading is about to be taken, and nothing should be drawn."""
        return -_HUSH_AFTER < self._deadline - time.monotonic() < _HUSH_BEFORE

    def tell(self, update: Update) -> None:
        if isinstance(update, Traffic):
            self.traffic.append(update)
            return
        if isinstance(update, Waiting) and self._real_time:
            self._deadline = time.monotonic() + update.left
        self._updates.append(update)

    def drain(self) -> list[Update]:
        return [self._updates.popleft() for _ in range(len(self._updates))]

    def finish(self, reason: str) -> None:
        """Stops the work if it is still going on, and waits until the bench is safe."""
        if self.busy:
            self.stop(self.stop_reason or reason)
            self._thread.join()

    def failure(self) -> StationError | None:
        """The expected failure that ended the work. Any other is raised."""
        if self.error is None or isinstance(self.error, StationError):
            return self.error
        raise self.error
