"""Seeing a load change on an instrument, so that no key is needed."""

from drivers.errors import InstrumentError
from drivers.roles import Measurement
from procedures import steps
from procedures.quantities import Quantity

_STEADY = 1.5  # s for which the load must be seen in place: the first "stable" can come too early


def si_value(seen: Measurement, dimension: str, last_unit: str | None = None) -> float | None:
    """None unless it is in a unit of that dimension. SBI blanks the unit while the pan moves."""
    try:
        quantity = Quantity(seen.value, seen.unit or last_unit or "")
    except ValueError:
        return None
    return quantity.si if quantity.dimension == dimension else None


def _nominal(step: steps.PlaceLoad | None) -> dict[str, float]:
    return {piece.id: piece.nominal.si for piece in step.pieces} if step else {}


class PanWatch:
    """Follows one change of load: the old load must be seen to come off before any load counts as the new.

    It goes by differences, since a comparator may show the whole mass or only what lies above a tare.
    `level` is the indication with the old load on, if a reading has given it.
    """

    def __init__(self, before: steps.PlaceLoad | None, step: steps.PlaceLoad, level: float | None) -> None:
        old, new = _nominal(before), _nominal(step)
        staying = (
            old.keys() & new.keys() if step.keep and before and before.position == step.position else set()
        )
        self._leaving = sum(mass for name, mass in old.items() if name not in staying)
        self._coming = sum(mass for name, mass in new.items() if name not in staying)
        self._expect = step.expect
        self._empty = not new
        self._high = level
        self._low: float | None = None
        self._came_off = not self._leaving
        self._unit: str | None = None
        self._steady_since: float | None = None

    def arrived(self, seen: Measurement | InstrumentError, now: float) -> bool:
        in_place = self._in_place(seen)
        if not in_place:
            self._steady_since = None
        elif self._steady_since is None:
            self._steady_since = now
        return self._steady_since is not None and now - self._steady_since >= _STEADY

    def _in_place(self, seen: Measurement | InstrumentError) -> bool:
        if isinstance(seen, InstrumentError):
            if seen.kind != "underload":
                return False
            # A comparator's range ends far above an empty pan.
            self._came_off, self._low = True, float("-inf")
            return self._empty
        self._unit = seen.unit or self._unit
        value = si_value(seen, "mass", self._unit)
        if value is None:
            return False
        if not self._came_off:
            # Only a settled indication counts as the old load's: a touch of the pan would raise it.
            if self._high is None and seen.stable:
                self._high = value
            self._came_off = self._high is not None and value < self._high - 0.75 * self._leaving
            if not self._came_off:
                return False
        self._low = value if self._low is None else min(self._low, value)
        if not seen.stable:
            return False
        rise = value - self._low
        if self._expect is None:
            return (
                rise > 0.75 * self._coming
                if self._coming
                else rise < 0.25 * self._leaving or not self._leaving
            )
        fits = self._expect.fits(Quantity(seen.value, self._unit or ""))
        # With nothing to take off, the new load may be there before the first glance.
        return fits and (not self._leaving or not self._coming or rise > 0.5 * self._coming)


class ForceWatch:
    """Follows a reference transducer from `start` to `target`, both magnitudes in SI."""

    def __init__(self, start: float, target: float, tolerance: float, dimension: str) -> None:
        self.began: float | None = None
        self._start = start
        self._target = target
        self._margin = tolerance * max(start, target)
        self._dimension = dimension
        self._steady_since: float | None = None

    def at_target(self, seen: Measurement) -> bool:
        value = si_value(seen, self._dimension)
        return value is not None and (abs(abs(value) - self._target) <= self._margin or not self._margin)

    def arrived(self, seen: Measurement | InstrumentError, now: float) -> bool:
        if isinstance(seen, InstrumentError) or (value := si_value(seen, self._dimension)) is None:
            return False
        # The change is seen only after it has begun, so a wait counted from here is never short.
        if abs(abs(value) - self._start) <= self._margin:
            self.began = None
        elif self.began is None:
            self.began = now
        if not self.at_target(seen):
            self._steady_since = None
        elif self._steady_since is None:
            self._steady_since = now
        return self._steady_since is not None and now - self._steady_since >= _STEADY
