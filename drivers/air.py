"""What climate instruments share: their values in °C, hPa and %, and a guard against impossible ones."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from decimal import Decimal

from drivers.querying import QueryDriver
from drivers.roles import Measurement

_HECTOPASCALS = {
    "hPa": "1",
    "mbar": "1",
    "Pa": "0.01",
    "kPa": "10",
    "bar": "1000",
    "torr": "1.3332237",
    "mmHg": "1.3332239",
    "inHg": "33.863886",
    "psi": "68.947573",
}
# A sensor that is unplugged, or a line that lost its beginning, gives values outside of these.
_POSSIBLE = {"temperature": (-40, 80, "°C"), "pressure": (500, 1200, "hPa"), "humidity": (0, 100, "%")}


def to_standard(quantity: str, value: Decimal, unit: str) -> Decimal | None:
    """The value in °C, hPa or %, or None if `unit` is not one of that quantity."""
    if quantity == "humidity":
        return value if unit in ("%", "%RH") else None
    if quantity == "pressure":
        factors = {name.lower(): Decimal(factor) for name, factor in _HECTOPASCALS.items()}
        return value * factors[unit.lower()] if unit.lower() in factors else None
    match unit.lstrip("'°"):
        case "C":
            return value
        case "K":
            return value - Decimal("273.15")
        case "F":
            places = 2 - min(0, int(value.as_tuple().exponent))
            return Decimal(f"{(value - 32) * 5 / 9:.{places}f}")
    return None


class ClimateDriver(QueryDriver, ABC):
    @abstractmethod
    def measure(self, deadline: float) -> Mapping[str, Measurement]:
        """Each quantity, made with `quantity`."""

    def read_air(self, *, timeout: float | None = None) -> Mapping[str, Measurement]:
        return self.attempt(self.measure, self.deadline(timeout))

    def quantity(self, name: str, value: Decimal, unit: str, raw: str) -> Measurement:
        standard = to_standard(name, self.finite(value, raw), unit)
        low, high, standard_unit = _POSSIBLE[name]
        if standard is None:
            raise self.fault(f"gives the {name} in {unit!r}: {raw!r}", f"Set it to {standard_unit}.")
        if not low < standard <= high:
            remedy = "Check that the sensor is plugged in, and its unit."
            raise self.fault(f"gives a {name} of {standard:f} {standard_unit}, from {raw!r}", remedy)
        return Measurement(standard, standard_unit, True, raw)
