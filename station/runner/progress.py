"""How much of a run is left."""

from array import array
from collections import deque
from collections.abc import Iterable

from procedures import steps
from procedures.preview import Planned

_ENOUGH_FOR_A_PACE = 4


class Progress:
    """Goes by the planned time of each reading, and by the pace of the latest ones."""

    def __init__(self, planned: Iterable[Planned]) -> None:
        self._times = array("d", [0.0])
        self.duration = 0.0
        for each in planned:
            self.duration = each.end
            if isinstance(each.step, steps.Read):
                self._times.append(each.end)
        self._recent: deque[tuple[float, float]] = deque(maxlen=20)  # seconds taken, and planned
        self._last: tuple[int, float] | None = None

    @property
    def total(self) -> int:
        return len(self._times) - 1

    def note_reading(self, done: int, now: float) -> None:
        if self._last and self._last[0] == done - 1 and done <= self.total:
            self._recent.append((now - self._last[1], self._times[done] - self._times[done - 1]))
        self._last = done, now

    def remaining(self, done: int, since_reading: float, waiting: float) -> float:
        """`since_reading` seconds have passed since reading number `done`, and `waiting` surely will."""
        if done >= self.total:
            return waiting
        pace = 1.0
        if len(self._recent) >= _ENOUGH_FOR_A_PACE:
            pace = sum(taken for taken, _ in self._recent) / sum(planned for _, planned in self._recent)
        to_next = (self._times[done + 1] - self._times[done]) * pace - since_reading
        return max(to_next, waiting, 0.0) + (self.duration - self._times[done + 1]) * pace
