"""The sequences, times and room of DKD-R 3-3 (09/2018), sections 4 and 5."""

from dataclasses import dataclass
from typing import Literal

from procedures.climate import ClimateLimits, Range, Stability
from procedures.quantities import Quantity

GUIDELINE = "DKD-R 3-3"
EDITION = "09/2018"

# In seconds: the least that the guideline allows, and the longest preload of its figures 4 to 7.
SHORTEST = {"dwell": 30, "interval": 30, "zero": 30, "preload": 60, "pause": 180}
LONGEST_PRELOAD = 90
FEWEST_STEPS = {1: 3, 3: 5}
ROOM = ClimateLimits((Range("temperature", 18, 28),), (Stability("temperature", 1.0),))
# The series of a reading of the bare transducer.
ZERO_SIGNAL = "S0"

Characteristic = Literal["reproducibility", "repeatability", "reversibility"]
CHARACTERISTICS: tuple[Characteristic, ...] = ("reproducibility", "repeatability", "reversibility")


@dataclass(frozen=True)
class Position:
    """A mounting position. Each of its `series` rises, and may go on into a falling one."""

    angle: int
    series: tuple[tuple[str, str | None], ...]

    @property
    def degrees(self) -> Quantity:
        return Quantity.parse(f"{self.angle} °")


@dataclass(frozen=True)
class Layout:
    """A sequence (table 2, annex B).

    The best estimate is the mean of the `averaged` series, and the `repeated` ones give the repeatability.
    """

    positions: tuple[Position, ...]
    averaged: tuple[str, ...]
    repeated: tuple[str, ...]
    borrowed: tuple[Characteristic, ...] = ()


SEQUENCES = {
    "A": Layout(
        (
            Position(0, (("X1", None), ("X2", None))),
            Position(120, (("X3", "X4'"),)),
            Position(240, (("X5", "X6'"),)),
        ),
        averaged=("X1", "X3", "X5"),
        repeated=("X1", "X2"),
    ),
    "B": Layout(
        (Position(0, (("X1", "X2'"), ("X3", "X4'"))),),
        averaged=("X1", "X3"),
        repeated=("X1", "X3"),
        borrowed=("reproducibility",),
    ),
    "C": Layout(
        (Position(0, (("X1", "X2'"),)),),
        averaged=("X1",),
        repeated=(),
        borrowed=("reproducibility", "repeatability"),
    ),
    "D": Layout(
        (Position(0, (("X1", None), ("X2", None))),),
        averaged=("X1", "X2"),
        repeated=("X1", "X2"),
        borrowed=("reproducibility", "reversibility"),
    ),
}
