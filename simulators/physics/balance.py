"""A balance or comparator: from what is on the pan to what the display shows."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from simulators import units
from simulators.chance import Chance, given_or_drawn
from simulators.physics.pan import Pan
from simulators.physics.pieces import REFERENCE_DENSITY
from simulators.physics.room import Room
from simulators.scene import BalanceScene

ADJUSTMENT_TIME = 15.0  # s
FIELD = 9  # characters in the narrower of the protocols' value fields
WINDOW = 1e7  # scale intervals to either side of a comparator's dial weights
FLICKER = 0.1  # the part of a balance's sd that changes while a load stays on


@dataclass(frozen=True)
class BalanceErrors:
    """In the units of the scene's keys."""

    sd: float
    drift: float
    sensitivity_error: float
    nonlinearity: float
    corner_error: float
    creep: float


@dataclass(frozen=True)
class Indication:
    value: Decimal
    unit: str
    state: Literal["stable", "moving", "overload", "underload"]
    last_digit_blank: bool = False  # above the fine range


def draw_errors(scene: BalanceScene, chance: Chance) -> BalanceErrors:
    """A few d for a balance. A comparator gets only what its cycles cancel or its scatter shows."""
    random = chance.lasting("balance")
    fine, (capacity, coarse) = scene.intervals[0][1], scene.intervals[-1]
    d = 0.0 if scene.comparator else coarse
    return BalanceErrors(
        sd=given_or_drawn(scene.sd, random, fine * (1.5 if scene.comparator else 0.6), signed=False),
        drift=given_or_drawn(scene.drift, random, fine / (300 if scene.comparator else 20_000)),
        sensitivity_error=given_or_drawn(scene.sensitivity_error, random, 4 * d / capacity),
        nonlinearity=given_or_drawn(scene.nonlinearity, random, 1.5 * d),
        corner_error=given_or_drawn(scene.corner_error, random, 5 * d / capacity),
        creep=given_or_drawn(scene.creep, random, 0.4 * d / capacity),
    )


class Balance:
    def __init__(self, scene: BalanceScene, room: Room, chance: Chance, now: Callable[[], float]) -> None:
        self.scene = scene
        self.errors = draw_errors(scene, chance)
        self.pan = Pan(now)
        self.capacity = scene.intervals[-1][0]
        self.d = scene.intervals[0][1]
        self.tare_value = 0.0  # kg
        self.adjusting_until = self.restless_until = -math.inf
        self._room, self._now = room, now
        self._noise = chance.passing("balance")
        self._settling_time = scene.settling_time or (8.0 if scene.comparator else 2.5)
        random = chance.lasting("pan")
        share = random.uniform(0.2, 0.8)
        self._tilt = share * random.choice((-1, 1)), (1 - share) * random.choice((-1, 1))
        self._sensitivity_error = self.errors.sensitivity_error
        self._adjusted_in = room.density(0.0)
        self._zero = self.errors.drift * now()  # it was zeroed when it was switched on
        self._range: int | None = None
        self._service_d: float | None = None
        self._dial = 0.0
        self._loading = (0, 0.0)  # the number of the last change of load, and that loading's random error
        largest = units.rounded(self._in(scene.unit, self.capacity), units.mass_step(self.d, scene.unit))
        self._shows_whole_load = len(f"{largest:f}") <= FIELD

    @property
    def adjusting(self) -> bool:
        return self._now() < self.adjusting_until

    def stable_at(self) -> float:
        return max(self.pan.touched_until + self._settling_time, self.restless_until, self.adjusting_until)

    def indication(self, unit: str, *, settled: bool = False) -> Indication:
        """What the display shows now; or, if `settled`, what a person who waits for it to stand sees."""
        stable = settled or self._now() >= self.stable_at()
        net = self._gross() - self.tare_value + self._scatter() + (0.0 if stable else self._swing())
        step = units.mass_step(self._interval(net), unit)
        return Indication(
            units.rounded(self._in(unit, net), step),
            unit,
            self.out_of_range() or ("stable" if stable else "moving"),
            0 < units.decimals(step) < units.decimals(units.mass_step(self.d, unit)),
        )

    def out_of_range(self) -> Literal["overload", "underload"] | None:
        if self.scene.comparator:
            # Its dial weights stay on when the load comes off, and the window is then far above the pan.
            return None if self._shows_whole_load or self.pan.pieces else "underload"
        top, d = self.scene.intervals[-1 if self._range is None else self._range]
        if self.pan.load > top + max(9 * d, 0.005 * top):
            return "overload"
        return "underload" if self.pan.load < -0.02 * top else None

    def in_digits(self, kilograms: float, unit: str) -> Decimal:
        return units.rounded(self._in(unit, kilograms), units.mass_step(self.d, unit))

    def zero(self) -> None:
        self._zero += self._gross()
        self.tare_value = 0.0

    def tare(self) -> None:
        self.tare_value = self._gross()

    def adjust(self, duration: float = ADJUSTMENT_TIME) -> None:
        """The built-in weight is exact and has the reference density."""
        self.adjusting_until = self._now() + duration
        self._sensitivity_error = 0.0
        self._adjusted_in = self._room.density(self._now())

    def shift(self, intervals: float) -> None:
        """Move the zero by so many d."""
        self._zero -= intervals * self.d

    def switch_on(self) -> None:
        """Zero and tare are forgotten. What is on the pan becomes zero, if it is a fifth of Max or less."""
        self.tare_value = self._zero = 0.0
        if abs(self._gross()) <= 0.2 * self.capacity:
            self.zero()

    def set_display(self, range_index: int | None, d: float | None) -> None:
        if range_index is not None and not 0 <= range_index < len(self.scene.intervals):
            raise ValueError(f"The ranges are 0 to {len(self.scene.intervals) - 1}, not {range_index}.")
        if d is not None and not d > 0:
            raise ValueError(f"A scale interval must be above zero, not {d}.")
        self._range, self._service_d = range_index, d

    @staticmethod
    def _in(unit: str, kilograms: float) -> float:
        return kilograms / float(units.KILOGRAMS[unit])

    def _interval(self, net: float) -> float:
        if self._service_d:
            return self._service_d
        if self._range is not None:
            return self.scene.intervals[self._range][1]
        fitting = (d for top, d in self.scene.intervals if abs(net) < top + d / 2)
        return next(fitting, self.scene.intervals[-1][1])

    def _gross(self) -> float:
        now, pan, errors = self._now(), self.pan, self.errors
        air = self._room.density(now)
        # A comparator weighs against built-in steel weights, which float in the same air as the load.
        span = 1 - (air if self.scene.comparator else self._adjusted_in) / REFERENCE_DENSITY
        load = sum(piece.apparent_mass(air) for piece in pan.pieces) / span
        dial = self._dial_for(load)
        fraction = load / self.capacity
        return (
            (dial if self._shows_whole_load else 0.0)
            + (load - dial) * (1 + self._sensitivity_error)
            + errors.nonlinearity * 4 * fraction * (1 - fraction)
            + errors.corner_error * load * (self._tilt[0] * pan.spot[0] + self._tilt[1] * pan.spot[1])
            + errors.creep * pan.lagging_load()
            + errors.drift * now
            - self._zero
        )

    def _dial_for(self, load: float) -> float:
        """A comparator's dial weights, which change only when a load leaves the electrical window."""
        if not self.scene.comparator or not self.pan.pieces:
            return 0.0
        window = WINDOW * self.d
        if abs(load - self._dial) > min(window, load / 2):
            self._dial = float(f"{load:.2g}")
            if abs(load - self._dial) > window / 2:
                self._dial = round(load / (window / 10)) * window / 10
        return self._dial

    def _scatter(self) -> float:
        """A balance scatters from loading to loading; a small weight added to a load does not reseat it."""
        sd, pan = self.errors.sd, self.pan
        if self.scene.comparator:
            return self._noise.gauss(0, sd)
        if self._loading[0] != pan.changes:
            reseated = abs(pan.step) > 3 * self.scene.intervals[-1][1] or pan.step == pan.load
            error = self._noise.gauss(0, sd * math.sqrt(1 - FLICKER**2)) if reseated else self._loading[1]
            self._loading = pan.changes, error if pan.pieces else 0.0
        return self._loading[1] + self._noise.gauss(0, sd * FLICKER)

    def _swing(self) -> float:
        """The last step dies away to a tenth of d within the settling time. Draughts come on top."""
        pan, now = self.pan, self._now()
        left = 1 - (now - pan.changed_at) / self._settling_time
        size = min(abs(pan.step), WINDOW * self.d) if self.scene.comparator else abs(pan.step)
        decay = self.d / 10 * (10 * size / self.d) ** left if left > 0 and size else 0.0
        draught = 30 if now < max(pan.touched_until, self.restless_until) else 2
        return self._noise.gauss(0, draught * self.d) - math.copysign(decay, pan.step)
