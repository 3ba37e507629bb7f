"""What stands on the load receptor, where, and since when."""

import math
from collections import deque
from collections.abc import Callable, Sequence

from simulators.physics.pieces import Piece

Spot = tuple[float, float]  # to the right and to the back; the corners of an eccentricity test are at ±1
CENTRE: Spot = (0.0, 0.0)
SPOTS: dict[str, Spot] = {
    "centre": CENTRE,
    "front-left": (-1, -1),
    "back-left": (-1, 1),
    "back-right": (1, 1),
    "front-right": (1, -1),
    "left": (-1, 0),
    "right": (1, 0),
    "front": (0, -1),
    "back": (0, 1),
}
HISTORY = 4096  # changes of load that are remembered, so that a run of any length takes the same memory
CREEP_TIME = 300.0  # s


class Pan:
    def __init__(self, now: Callable[[], float]) -> None:
        self._now = now
        self.pieces: tuple[Piece, ...] = ()
        self.spot = CENTRE
        self.load = 0.0  # kg
        self.step = 0.0  # the last change of load
        self.changed_at = self.touched_until = -math.inf
        self.changes = 0
        self._crept = 0.0
        self._history: deque[tuple[float, tuple[Piece, ...]]] = deque([(-math.inf, ())], maxlen=HISTORY)

    def put(self, pieces: Sequence[Piece], spot: Spot = CENTRE) -> None:
        load = sum(piece.conventional_mass for piece in pieces)
        self._crept = self.lagging_load()
        self.pieces, self.spot, self.step, self.load = tuple(pieces), spot, load - self.load, load
        self.changed_at = self._now()
        self.changes += 1
        self._history.append((self.changed_at, self.pieces))
        self.touch(self.changed_at)

    def start_with(self, pieces: Sequence[Piece]) -> None:
        """They have stood there for long, so all has come to rest."""
        self.put(pieces)
        self.changed_at = self.touched_until = -math.inf

    def touch(self, until: float) -> None:
        """A hand or a lift is at work, and nothing settles before it has gone."""
        self.touched_until = max(self.touched_until, until)

    def lagging_load(self) -> float:
        """The load as the creeping part of the cell has followed it so far."""
        return self.load + (self._crept - self.load) * math.exp((self.changed_at - self._now()) / CREEP_TIME)

    def ids_at(self, t: float) -> list[str]:
        for since, pieces in reversed(self._history):
            if since <= t:
                return [piece.id for piece in pieces]
        raise ValueError(f"Only the last {HISTORY} changes of load are remembered, and {t} s is before them.")
