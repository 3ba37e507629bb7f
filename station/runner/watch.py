"""Seeing a load change on an instrument, so that no key is needed.

In doubt a watch never reports the load: the operator's key still does.
"""

import math
from decimal import Decimal
from itertools import combinations
from typing import Protocol

from drivers.errors import InstrumentError
from drivers.roles import Measurement
from procedures import steps
from procedures.quantities import Quantity
from procedures.text import Text

_STEADY = 1.5  # s for which the load must be seen in place: the first "stable" can come too early
_STEADY_IN_DRAUGHT = 4.0  # s, where an open shield keeps the balance from ever saying "stable"
_MOST_EXCHANGED = 12  # pieces, of whose combinations each is looked at
_VISIBLE = 200  # last digits; a hand over the pan can feign a smaller change

TAKE_OFF = Text("Waiting for the old load to come off", "Warte, bis die alte Last abgenommen ist")
PUT_ON = Text("Waiting for the new load", "Warte auf die neue Last")
SETTLING = Text("The load is settling", "Die Last beruhigt sich")
MISFIT = Text("This is not the expected load: check it", "Das ist nicht die erwartete Last: bitte prüfen")


class Watch(Protocol):
    """`awaiting` says what it has yet to see."""

    awaiting: Text

    def arrived(self, seen: Measurement | InstrumentError, now: float) -> bool: ...


def si_value(seen: Measurement, dimension: str, last_unit: str | None = None) -> float | None:
    """None unless it is in a unit of that dimension. SBI blanks the unit while the pan moves."""
    try:
        quantity = Quantity(seen.value, seen.unit or last_unit or "")
    except ValueError:
        return None
    return quantity.si if quantity.dimension == dimension else None


def last_digit(value: Quantity) -> float:
    """One unit of its last place, in SI."""
    return Quantity(Decimal(1).scaleb(int(value.value.as_tuple().exponent)), value.unit).si


def _nominal(step: steps.PlaceLoad | None) -> dict[str, float]:
    return {piece.id: piece.nominal.si for piece in step.pieces} if step else {}


def _least_difference(leaving: list[float], coming: list[float]) -> float:
    """How near to the new load any half-done exchange of these pieces can come."""
    if len(leaving) + len(coming) > _MOST_EXCHANGED:
        return 0.0
    signed = [*leaving, *(-mass for mass in coming)]
    undone = (each for count in range(1, len(signed) + 1) for each in combinations(signed, count))
    return min(abs(sum(each)) for each in undone)


class _Steadiness:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._since: float | None = None

    def lasted(self, in_place: bool, now: float) -> bool:
        if not in_place:
            self._since = None
        elif self._since is None:
            self._since = now
        return self._since is not None and now - self._since >= self._seconds


class PanWatch:
    """Follows one change of load: the old load must be seen to come off before any load counts as the new.

    It goes by differences, since a comparator may show the whole mass or only what lies above its dial
    weights. `level` is the indication with the old load on, in kg, and `shown` any earlier reading, for its
    unit and its digits. With `draught` the shield is open, and closes only once the load has arrived.
    """

    def __init__(
        self,
        before: steps.PlaceLoad | None,
        step: steps.PlaceLoad,
        level: float | None,
        shown: Quantity | None = None,
        *,
        draught: bool = False,
    ) -> None:
        old, new = _nominal(before), _nominal(step)
        stays = step.keep and before is not None and before.position == step.position
        staying = old.keys() & new.keys() if stays else set()
        leaving = [mass for name, mass in old.items() if name not in staying]
        coming = [mass for name, mass in new.items() if name not in staying]
        # A step with words of its own asks for more than a load.
        visible = _VISIBLE * last_digit(shown) if shown else 0.0
        self.possible = not step.instruction and min(leaving + coming, default=math.inf) >= visible
        self._margin = min(coming or leaving, default=math.inf) / 2
        # Where a load is only changed, pieces may go on before others come off. The value alone then tells,
        # provided that no other mix of old and new pieces weighs the same.
        gap = _least_difference(leaving, coming) if stays and leaving and coming and step.expect else 0.0
        self._by_value = gap > max(visible, sum(leaving) / 50)
        if self._by_value:
            self._margin = gap / 2
        self._came_off = self._by_value or not leaving
        self.awaiting = PUT_ON if self._came_off else TAKE_OFF
        self._leaving, self._coming = leaving, coming
        self._expect = step.expect
        self._first = before is None
        self._empty = not new
        self._level = level
        self._lowest = math.inf
        self._unitless = Decimal("Infinity")
        self._unit = shown.unit if shown else None
        self._draught = draught
        self._steadiness = _Steadiness(_STEADY_IN_DRAUGHT if draught else _STEADY)

    def arrived(self, seen: Measurement | InstrumentError, now: float) -> bool:
        return self._steadiness.lasted(self._in_place(seen), now)

    def _in_place(self, seen: Measurement | InstrumentError) -> bool:
        if isinstance(seen, InstrumentError):
            if seen.kind == "overload":
                self.awaiting = MISFIT
            if seen.kind != "underload":
                return False
            # A comparator's range ends far above an empty pan.
            self._came_off, self._lowest, self.awaiting = True, -math.inf, PUT_ON
            return self._empty
        self._unit = seen.unit or self._unit
        if self._unit is None:  # SBI has yet to name it
            self._unitless = min(self._unitless, seen.value)
        value = si_value(seen, "mass", self._unit)
        if value is None or not self._old_load_gone(value, stable=seen.stable):
            return False
        self._lowest = min(self._lowest, value)
        if self._unitless.is_finite():
            self._lowest = min(self._lowest, Quantity(self._unitless, self._unit or "").si)
        if self._coming and not self._new_load_came(value):
            self.awaiting = PUT_ON
            return False
        fits = self._fits(value, Quantity(seen.value, self._unit or ""))
        self.awaiting = MISFIT if seen.stable and not fits else SETTLING
        return fits and (seen.stable or self._draught)

    def _old_load_gone(self, value: float, *, stable: bool) -> bool:
        if not self._came_off:
            # Only a settled indication counts as the old load's: a touch of the pan would raise it.
            if self._level is None and stable:
                self._level = value
            # All of it, to its smallest piece, as far as an unadjusted balance can tell.
            rest = max(min(self._leaving) / 4, sum(self._leaving) / 50)
            self._came_off = self._level is not None and value < self._level - sum(self._leaving) + rest
        return self._came_off

    def _new_load_came(self, value: float) -> bool:
        if self._by_value:
            return self._level is None or abs(value - self._level) > self._margin
        if value - self._lowest >= self._margin:
            return True
        # With nothing to take off, the new load may be there before the first glance.
        return not self._leaving and self._level is not None and value - self._level > sum(self._coming) / 2

    def _fits(self, value: float, shown: Quantity) -> bool:
        """To within half the smallest piece, so that a load which is still being built up does not."""
        margin = self._margin
        if self._expect:
            return self._expect.fits(shown) and abs(value - self._expect.value.si) < margin
        if not (self._coming or self._leaving):
            # Before a run's first load, only a display near zero says that the pan is empty.
            return not self._first or abs(value) <= _VISIBLE * last_digit(shown)
        change = sum(self._coming) - sum(self._leaving)
        if self._lowest == -math.inf and (self._level is None or abs(change) > margin):
            # The dial weights have changed: nothing says what is to be shown, or whether a piece is missing.
            return len(self._coming) == 1
        return abs(value - (self._lowest if self._level is None else self._level) - change) < margin


class ForceWatch:
    """Follows a reference transducer from `start` to `target`, both magnitudes in SI."""

    def __init__(self, start: float, target: float, tolerance: float, dimension: str) -> None:
        self.began: float | None = None
        self.awaiting = PUT_ON
        self._start = start
        self._target = target
        self._margin = tolerance * max(start, target)
        self.possible = abs(target - start) > 2 * self._margin
        self._dimension = dimension
        self._steadiness = _Steadiness(_STEADY)

    def at_target(self, seen: Measurement) -> bool:
        value = si_value(seen, self._dimension)
        return value is not None and (abs(abs(value) - self._target) <= self._margin or not self._margin)

    def arrived(self, seen: Measurement | InstrumentError, now: float) -> bool:
        if isinstance(seen, InstrumentError) or (value := si_value(seen, self._dimension)) is None:
            return self._steadiness.lasted(False, now)
        # The change is seen only after it has begun, so a wait counted from here is never short.
        if abs(abs(value) - self._start) <= self._margin:
            self.began = None
        elif self.began is None:
            self.began = now
        in_place = self.at_target(seen)
        self.awaiting = SETTLING if in_place else PUT_ON
        return self._steadiness.lasted(in_place, now)
