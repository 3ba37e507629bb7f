"""The loads of a plan in order, and the run's present place among them."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from procedures import steps
from procedures.preview import Planned
from procedures.text import Printable, Text
from station.runner.wording import describe, load_name

MOST_STEPS = 30_000  # a longer plan is outlined only that far


@dataclass(frozen=True)
class Stair:
    """`stretch` numbers the checkpoints, and `done` is the count of readings before this load."""

    stretch: int
    done: int
    level: float
    label: Printable


def _level(step: steps.PlaceLoad | steps.ApplyForce) -> float:
    return (
        step.force.si if isinstance(step, steps.ApplyForce) else sum(each.nominal.si for each in step.pieces)
    )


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
                self._stairs.append(Stair(stretch, done, _level(step), load_name(step)))
            done += isinstance(step, steps.Read)

    def follow(self, step: steps.Step, done: int) -> None:
        if isinstance(step, steps.Checkpoint):
            self._here, self._next = None, self._openings.get((describe(step), done), self._next)
        elif isinstance(step, steps.PlaceLoad | steps.ApplyForce):
            self._here = self._find(load_name(step), done)
            if self._here is not None:
                self._next = self._here + 1

    def _find(self, label: Printable, done: int) -> int | None:
        """None for a load that the plan puts in on its way, such as unloading before a second attempt."""
        due = [index for index, stair in enumerate(self._stairs) if stair.done == done]
        fitting = [index for index in due if self._stairs[index].label == label]
        if self._next in due:
            return self._next if self._next in fitting else None
        return fitting[-1] if fitting else None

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
