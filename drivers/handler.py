"""What weight handlers share: ask where it is, make only the moves that are missing, and confirm each."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from drivers.base import Driver
from drivers.errors import InstrumentError, SettingsError
from drivers.settings import Seconds, Settings, Timeout

Height = Literal["top", "panbraking", "weighing", "calibration"]


@dataclass(frozen=True)
class Place:
    position: int
    height: Height

    def __str__(self) -> str:
        return f"position {self.position}, {self.height}"


class HandlerSettings(Settings):
    move_timeout: Timeout = 60.0
    rest: Seconds = 0.0


class HandlerDriver(Driver, ABC):
    settings: HandlerSettings
    _way_down: tuple[Height, ...] = ("top", "weighing")

    @property
    @abstractmethod
    def positions(self) -> int: ...

    @abstractmethod
    def _where(self) -> Place:
        """May take as long as a move, since a handler need not answer while one is still going on."""

    @abstractmethod
    def _turn(self, position: int) -> None: ...

    @abstractmethod
    def _step_down(self) -> None: ...

    @abstractmethod
    def _step_up(self) -> None: ...

    def load(self, position: int) -> None:
        if not 1 <= position <= self.positions:
            raise SettingsError(f"The handler has positions 1 to {self.positions}, not {position}.")
        place = self._where()
        if place.position != position or place.height not in self._way_down:
            place = self._lift_from(place)
        if place.position != position:
            self._turn(position)
            place = self._confirm(Place(position, "top"))
            self.pause(self.settings.rest)  # a weight that still swings would land off centre
        for height in self._way_down[self._way_down.index(place.height) + 1 :]:
            self._step_down()
            self._confirm(Place(position, height))

    def lift(self) -> None:
        self._lift_from(self._where())

    def loaded(self) -> int | None:
        place = self._where()
        return None if place.height == "top" else place.position

    def _lift_from(self, place: Place) -> Place:
        while place.height != "top":
            self._step_up()
            place = self._confirm(
                Place(place.position, "weighing" if place.height == "calibration" else "top")
            )
        return place

    def _confirm(self, wanted: Place) -> Place:
        place = self._where()
        if place != wanted:
            raise self._jammed(f"stands at {place} after a move to {wanted}")
        return place

    def _jammed(self, what: str) -> InstrumentError:
        remedy = "Look at the weights and the mechanism before it moves again."
        return InstrumentError("device", f"The handler on {self.link.name} {what}.", remedy, fatal=True)
