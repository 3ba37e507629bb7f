"""The reference value of a load of standard weights, and its uncertainty (7.1.2, annexes A and E)."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from procedures.air import FORMULA_UNCERTAINTY, REFERENCE_AIR_DENSITY, REFERENCE_DENSITY, air_density
from procedures.balance.convection import apparent_change
from procedures.balance.job import BalanceJob
from procedures.balance.parts import Part, part_name
from procedures.budget import Term
from procedures.climate import AIR_DIFFERENCE_UNITS, AIR_UNITS, AirQuantity
from procedures.numerals import decimal
from procedures.observations import Air, DataError, values_in
from procedures.quantities import Quantity
from procedures.standards import Weight
from procedures.text import Text

AIR_TO_STEEL = REFERENCE_AIR_DENSITY / REFERENCE_DENSITY
# A2.2: 17 °C to 27 °C in a closed room with windows, for a job that states no range.
_ROOM_RANGE = 10.0


@dataclass(frozen=True)
class Buoyancy:
    """The `formula` of 7.1.2.2 that applies, and for "7.1.2-5b" the air density in kg/m³."""

    formula: Literal["7.1.2-5b", "7.1.2-5c", "7.1.2-5d", "7.1.2-5e"]
    source: Literal["stated", "measured", "altitude"] | None = None
    air_density: float | None = None
    u_air_density: float | None = None


def air_variation(temperature_range: float) -> float:
    """(A3-2): the relative standard uncertainty of the air density over time, for a range in K."""
    return math.sqrt(1.07e-4 + 1.33e-6 * temperature_range**2)


def buoyancy(part: Part, air: Sequence[Air], weights: Sequence[Weight]) -> Buoyancy:
    """From what is known: the air's density, else an adjustment just before, else the room's range."""
    table = part.job.air
    variation = air_variation(table.temperature_range.si if table.temperature_range else _ROOM_RANGE)

    def known(source: Literal["stated", "measured", "altitude"], density: float, relative: float) -> Buoyancy:
        return Buoyancy(
            "7.1.2-5b", source, density, table.u_density.si if table.u_density else density * relative
        )

    if table.density:
        return known("stated", table.density.si, variation)
    density = _measured_density(part, air)
    if density and table.measured is not False and all(weight.known_density for weight in weights):
        # Example H1: without a fresh adjustment, the air's changes since the last one count, not the sensors.
        sensors = _u_sensors(part.job, air) if part.adjusted else None
        return known("measured", density, sensors or variation)
    if table.assumed_density:
        # A1.2 is for where the air was not measured, and its formula has an uncertainty of 1.2 %.
        return known("altitude", table.assumed_density, math.hypot(1.2e-2, variation))
    if part.job.must_measure_air or any(weight.permissible_error is None for weight in weights):
        raise DataError(
            "the buoyancy needs the air density, but no temperature and pressure were recorded: add those "
            "columns, or give [air] density or altitude"
        )
    if part.adjusted:
        return Buoyancy("7.1.2-5c")
    return Buoyancy("7.1.2-5e" if table.temperature_range else "7.1.2-5d")


def _measured_density(part: Part, air: Sequence[Air]) -> float | None:
    """From the means over this part; 7.1.2.2 lets the humidity go unmeasured."""
    own = [each for each in air if part_name(each.text("part")) == part.name]

    def mean(quantity: AirQuantity) -> float | None:
        for readings in (own, air):
            if values := values_in(readings, quantity):
                return statistics.fmean(values)
        return None

    temperature, pressure, humidity = map(mean, AIR_UNITS)
    if temperature is None or pressure is None:
        return None
    return air_density(temperature, pressure, 50.0 if humidity is None else humidity)


def _u_sensors(job: BalanceJob, air: Sequence[Air]) -> float | None:
    """(A3-1), relative; None unless the job or the bench states what the thermometer and barometer do."""

    def u(name: str, unit: str) -> float | None:
        if stated := getattr(job.air, name):
            return float(stated.number(unit))
        return max(values_in(air, name), default=None)

    temperature, pressure, humidity = (u(f"u_{name}", unit) for name, unit in AIR_DIFFERENCE_UNITS.items())
    if temperature is None or pressure is None:
        return None
    if humidity is None or all(each.humidity is None for each in air):
        humidity = 100 / math.sqrt(12)
    return math.hypot(1e-3 * pressure, 4e-3 * temperature, 9e-5 * humidity, FORMULA_UNCERTAINTY)


@dataclass(frozen=True)
class Standards:
    """Values and terms are in the job's unit. Several weights add their uncertainties linearly (7.1.2.1)."""

    job: BalanceJob
    buoyancy: Buoyancy

    def value(self, weights: Sequence[Weight]) -> Decimal:
        """(7.1.2-1), with the correction (7.1.2-4) where the air density is known."""
        total = sum((weight.value.to(self.job.unit).value for weight in weights), Decimal(0))
        if self.buoyancy.air_density is None:
            return total
        excess = self.buoyancy.air_density - REFERENCE_AIR_DENSITY
        volume = sum(each.nominal.si * (1 / _density(each)[0] - 1 / REFERENCE_DENSITY) for each in weights)
        return total - decimal(excess * volume * self._per_kg)

    def terms(self, weights: Sequence[Weight]) -> list[Term]:
        """Those of (7.1.2-14)."""
        if not weights:
            return []
        settings, scale = self.job.uncertainty, self._per_kg
        calibrated = any(weight.U for weight in weights)
        terms = [
            Term(
                "weights",
                Text("Standard weights", "Normalgewichte"),
                scale * sum(weight.u_value() for weight in weights),
                distribution="normal" if calibrated else "rectangular",
            ),
            Term.from_limit(
                "drift",
                Text("Drift of the weights", "Drift der Gewichte"),
                scale * sum(weight.drift(settings.drift_factor) for weight in weights),
            ),
        ]
        if settings.convection:
            limit = sum(apparent_change(weight.nominal.si, settings.convection.si) for weight in weights)
            terms.append(Term.from_limit("convection", Text("Convection", "Konvektion"), scale * limit))
        # The covariance in (7.1.2-5b) cannot take away more than there is.
        variance = max(self._buoyancy_variance(weights) * scale**2, -sum(term.variance for term in terms))
        bounded = self.buoyancy.formula in ("7.1.2-5c", "7.1.2-5d")
        lift = Term(
            "buoyancy",
            Text("Air buoyancy", "Luftauftrieb"),
            math.sqrt(abs(variance)),
            distribution="rectangular" if bounded else "normal",
            negative=variance < 0,
        )
        return [*terms, lift]

    def u(self, weights: Sequence[Weight]) -> float:
        return math.sqrt(max(0, sum(term.variance for term in self.terms(weights))))

    @property
    def _per_kg(self) -> float:
        return Quantity(Decimal(1), "kg").number(self.job.unit)

    def _buoyancy_variance(self, weights: Sequence[Weight]) -> float:
        """(7.1.2-5b) to (7.1.2-5e), in kg². With weights calibrated in standard air, 5b is 5a."""
        density, u_density = self.buoyancy.air_density, self.buoyancy.u_air_density
        if density is not None and u_density is not None:
            each = [_variance_in_known_air(weight, density, u_density) for weight in weights]
            added, removed = (sum(math.sqrt(max(0, sign * v)) for v in each) for sign in (1, -1))
            return added**2 - removed**2
        relative = 0.0
        if self.buoyancy.formula == "7.1.2-5d":
            relative = 0.1 * AIR_TO_STEEL / math.sqrt(3)
        elif self.buoyancy.formula == "7.1.2-5e" and self.job.air.temperature_range:
            relative = air_variation(self.job.air.temperature_range.si) * AIR_TO_STEEL
        mpe = sum(weight.permissible_error or 0 for weight in weights)
        return (relative * sum(weight.nominal.si for weight in weights) + mpe / (4 * math.sqrt(3))) ** 2


def _density(weight: Weight) -> tuple[float, float]:
    assert weight.known_density, "buoyancy is corrected only for weights of known density"
    return weight.known_density


def _variance_in_known_air(weight: Weight, air: float, u_air: float) -> float:
    density, u_density = _density(weight)
    excess, then = air - REFERENCE_AIR_DENSITY, weight.calibration_air_density.si - REFERENCE_AIR_DENSITY
    relative = (u_air * (1 / density - 1 / REFERENCE_DENSITY)) ** 2
    relative += excess * (excess - 2 * then) * u_density**2 / density**4
    return relative * weight.nominal.si**2
