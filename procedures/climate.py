"""Limits on the room's air, and whether air readings keep them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

from pydantic import model_validator

from procedures.fields import Duration, Humidity, KeyFault, Pressure, Table, Temperature
from procedures.numerals import decimal, to_place
from procedures.observations import Air, values_in
from procedures.quantities import Quantity
from procedures.text import Text

AirQuantity = Literal["temperature", "pressure", "humidity"]
AIR_UNITS: dict[AirQuantity, str] = {"temperature": "°C", "pressure": "hPa", "humidity": "%"}
AIR_DIFFERENCE_UNITS: dict[AirQuantity, str] = {**AIR_UNITS, "temperature": "K"}
AIR_NAMES: dict[AirQuantity, Text] = {
    "temperature": Text("Temperature", "Temperatur"),
    "pressure": Text("Air pressure", "Luftdruck"),
    "humidity": Text("Relative humidity", "Relative Feuchte"),
}
# No laboratory's air lies outside these: such a value is in another unit, or comes from a broken sensor.
PLAUSIBLE_AIR: dict[AirQuantity, tuple[float, float]] = {
    "temperature": (-40, 55),
    "pressure": (500, 1150),
    "humidity": (0, 100),
}


def air_value(quantity: AirQuantity, value: float, *, change: bool = False) -> Quantity:
    """An air reading, or a change of one, rounded for print."""
    unit = (AIR_DIFFERENCE_UNITS if change else AIR_UNITS)[quantity]
    return Quantity(to_place(value, decimal(0.01 if quantity == "temperature" else 0.1)), unit)


@dataclass(frozen=True)
class Range:
    quantity: AirQuantity
    low: float
    high: float

    def breach(self, air: Sequence[Air]) -> Text | None:
        values = values_in(air, self.quantity)
        worst = max(values, key=lambda value: max(self.low - value, value - self.high), default=self.low)
        if self.low <= worst <= self.high:
            return None
        return Text(
            "{name} {value} is outside {low} to {high}",
            "{name} {value} liegt außerhalb von {low} bis {high}",
            name=AIR_NAMES[self.quantity],
            value=air_value(self.quantity, worst),
            low=air_value(self.quantity, self.low),
            high=air_value(self.quantity, self.high),
        )


@dataclass(frozen=True)
class Stability:
    """Highest minus lowest value may be `span` at most, within any `window` seconds (None: in all)."""

    quantity: AirQuantity
    span: float
    window: float | None = None

    def breach(self, air: Sequence[Air]) -> Text | None:
        worst = self._largest_span(air)
        if worst <= self.span + 1e-9:
            return None
        hours = None if self.window is None else Quantity(decimal(self.window / 3600).normalize(), "h")
        return Text(
            "{name} changed by {change}{within}; the limit is {span}",
            "{name} änderte sich um {change}{within}; zulässig sind {span}",
            name=AIR_NAMES[self.quantity],
            change=air_value(self.quantity, worst, change=True),
            within=Text(" within {hours}", " innerhalb von {hours}", hours=hours) if hours else "",
            span=air_value(self.quantity, self.span, change=True),
        )

    def _largest_span(self, air: Sequence[Air]) -> float:
        points = [(each.t or 0.0, v) for each in air if (v := getattr(each, self.quantity)) is not None]
        worst = 0.0
        for sign in (1, -1):
            # A rising queue, whose head is the window's lowest value (or, negated, its highest).
            queue: list[tuple[float, float]] = []
            head = 0
            for t, value in points:
                while len(queue) > head and queue[-1][1] >= sign * value:
                    queue.pop()
                queue.append((t, sign * value))
                while self.window is not None and t - queue[head][0] > self.window:
                    head += 1
                worst = max(worst, sign * value - queue[head][1])
        return worst


@dataclass(frozen=True)
class ClimateLimits:
    ranges: tuple[Range, ...] = ()
    stabilities: tuple[Stability, ...] = ()

    def __add__(self, other: "ClimateLimits") -> "ClimateLimits":
        return ClimateLimits(self.ranges + other.ranges, self.stabilities + other.stabilities)

    def breaches(self, air: Sequence[Air]) -> list[Text]:
        """Every limit that some of the readings break."""
        limits: tuple[Range | Stability, ...] = (*self.ranges, *self.stabilities)
        return [breach for limit in limits if (breach := limit.breach(air))]

    def present_breaches(self, air: Sequence[Air]) -> list[Text]:
        """The limits that are broken as of the last reading. One over a whole run cannot be waited out."""
        found = replace(self, stabilities=()).breaches(air[-1:])
        for limit in self.stabilities:
            if limit.window is not None and air:
                since = (air[-1].t or 0.0) - limit.window
                if breach := limit.breach([each for each in air if (each.t or 0.0) >= since]):
                    found.append(breach)
        return found


class JobClimate(Table):
    """A job's own limits, which hold beside the guideline's, and how long a run may wait for the room."""

    temperature: tuple[Temperature, Temperature] | None = None
    pressure: tuple[Pressure, Pressure] | None = None
    humidity: tuple[Humidity, Humidity] | None = None
    max_hold: Duration = Quantity.parse("24 h")

    @model_validator(mode="after")
    def _rising(self) -> Self:
        for limit in self.limits.ranges:
            if limit.low >= limit.high:
                raise KeyFault((limit.quantity,), "give the lower limit first, then the upper")
        return self

    @property
    def limits(self) -> ClimateLimits:
        return ClimateLimits(
            tuple(
                Range(quantity, pair[0].number(unit), pair[1].number(unit))
                for quantity, unit in AIR_UNITS.items()
                if (pair := getattr(self, quantity))
            )
        )
