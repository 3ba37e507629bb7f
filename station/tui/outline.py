"""The loads of a plan in order, and the run's present place among them."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from procedures import steps
from procedures.preview import Planned
from procedures.text import Printable, Text
from station.runner.wording import describe

MOST_STEPS = 30_000  # a longer plan is outlined only that far


@dataclass(frozen=True)
class Stair:
    """`stretch` numbers the checkpoints, and `done` is the count of readings before this load."""

    stretch: int
    done: int
    level: float
    label: Printable
    instruction: Text


def _stair(step: steps.PlaceLoad | steps.ApplyForce, stretch: int, done: int) -> Stair:
    if isinstance(step, steps.ApplyForce):
        return Stair(stretch, done, step.force.si, step.force, describe(step))
    label = Text.join("+", [piece.label or piece.id for piece in step.pieces]) if step.pieces else "0"
    return Stair(stretch, done, sum(piece.nominal.si for piece in step.pieces), label, describe(step))


class Outline:
    """It follows the run by the count of readings, so that it is right after a repeat or a resume too."""

    def __init__(self, planned: Iterable[Planned]) -> None:
        self._stairs: list[Stair] = []
        self._openings: dict[tuple[Text, int], int] = {}
        self._next = 0
        self._here: int | None = None
        stretch = done = 0
        for step in (each.step for each in islice(planned, MOST_STEPS)):
            if isinstance(step, steps.Checkpoint):
                stretch += 1
                self._openings[describe(step), done] = len(self._stairs)
            elif isinstance(step, steps.PlaceLoad | steps.ApplyForce):
                self._stairs.append(_stair(step, stretch, done))
            done += isinstance(step, steps.Read)

    def follow(self, step: steps.Step, done: int) -> None:
        if isinstance(step, steps.Checkpoint):
            self._here, self._next = None, self._openings.get((describe(step), done), self._next)
        elif isinstance(step, steps.PlaceLoad | steps.ApplyForce):
            words = describe(step)
            fitting = [i for i, s in enumerate(self._stairs) if s.done == done and s.instruction == words]
            ahead = [index for index in fitting if index >= self._next]
            # One that lies well ahead is not this step, but an extra one that only resembles it.
            near = [index for index in ahead if index == self._next or done != self._done_at(self._next)]
            self._here = next(iter(near or fitting[-1:] * (not ahead)), None)
            if self._here is not None:
                self._next = self._here + 1

    def _done_at(self, index: int) -> int | None:
        return self._stairs[index].done if index < len(self._stairs) else None

    @property
    def stretch(self) -> tuple[list[Stair], int | None]:
        """The loads of the present stretch, and which of them is on or going on."""
        index = self._next if self._here is None else self._here
        if index >= len(self._stairs):
            return [], None
        number = self._stairs[index].stretch
        first = next(i for i, stair in enumerate(self._stairs) if stair.stretch == number)
        stairs = [stair for stair in self._stairs[first:] if stair.stretch == number]
        return stairs, None if self._here is None else self._here - first
