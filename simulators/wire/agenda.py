"""What is going to happen, in order of time."""

import heapq
import itertools
import math
from collections.abc import Callable


class Agenda:
    """Actions that wait for their time. Those with the same time run in the order they were entered."""

    def __init__(self, now: Callable[[], float]) -> None:
        self.now = now
        self._entries: list[tuple[float, int, Callable[[], object]]] = []
        self._order = itertools.count()

    def at(self, time: float, action: Callable[[], object]) -> None:
        heapq.heappush(self._entries, (time, next(self._order), action))

    def after(self, seconds: float, action: Callable[[], object]) -> None:
        self.at(self.now() + seconds, action)

    def next_time(self) -> float:
        return self._entries[0][0] if self._entries else math.inf

    def run_due(self) -> None:
        while self._entries and self._entries[0][0] <= self.now():
            heapq.heappop(self._entries)[2]()
