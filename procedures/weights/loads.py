"""What goes on the pan as one: a weight, or several together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from procedures.air import REFERENCE_AIR_DENSITY, REFERENCE_DENSITY
from procedures.quantities import Quantity
from procedures.standards import Weight
from procedures.steps import Piece


@dataclass(frozen=True, eq=False)
class Load:
    """Masses are in `unit`, and a volume is in that unit per kg/m³: times a density it gives a mass.

    The uncertainties of its weights add linearly, as they are taken to be fully correlated (R 111 C.6).
    Loads are equal when they hold the same weights, in any order.
    """

    weights: tuple[Weight, ...]
    unit: str

    @cached_property
    def ids(self) -> frozenset[str]:
        return frozenset(weight.id for weight in self.weights)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Load) and self.ids == other.ids

    def __hash__(self) -> int:
        return hash(self.ids)

    def __str__(self) -> str:
        return "+".join(weight.id for weight in self.weights)

    def __add__(self, other: "Load") -> "Load":
        return Load(self.weights + other.weights, self.unit)

    def minus(self, other: "Load") -> str:
        return " − ".join(f"({load})" if len(load.weights) > 1 else str(load) for load in (self, other))

    @classmethod
    def sum_of(cls, loads: Sequence["Load"]) -> "Load":
        return sum(loads[1:], loads[0])

    @property
    def parts(self) -> list["Load"]:
        return [Load((weight,), self.unit) for weight in self.weights]

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        return tuple(weight.piece for weight in self.weights)

    @cached_property
    def nominal_value(self) -> Quantity:
        """In the unit of its first weight."""
        unit = self.weights[0].nominal.unit
        return Quantity(sum((each.nominal.to(unit).value for each in self.weights), Decimal(0)), unit)

    @cached_property
    def nominal(self) -> float:
        return self.nominal_value.number(self.unit)

    @property
    def value(self) -> float:
        """Its conventional mass as a standard."""
        return float(sum(weight.value.to(self.unit).value for weight in self.weights))

    @property
    def calibrated(self) -> bool:
        return all(weight.conventional_mass is not None for weight in self.weights)

    @property
    def u_value(self) -> float:
        return self._from_kg(math.fsum(weight.u_value() for weight in self.weights))

    def drift(self, factor: float | None) -> float:
        return self._from_kg(math.fsum(weight.drift(factor) for weight in self.weights))

    def u_standard(self, factor: float | None) -> float:
        """Of its value and drift together: Σ √((U/k)² + u²(drift)) over its weights (R 111 C.6)."""
        return math.fsum(math.hypot(part.u_value, part.drift(factor) / math.sqrt(3)) for part in self.parts)

    def u_linear_sum(self, factor: float | None) -> float:
        """What `u_standard` holds beyond `u_value` and `drift`: nothing if all its weights have one ratio."""
        whole = self.u_standard(factor) ** 2
        rest = whole - self.u_value**2 - self.drift(factor) ** 2 / 3
        return math.sqrt(rest) if rest > 1e-9 * whole else 0.0

    @cached_property
    def mpe(self) -> float | None:
        limits = [weight.permissible_error for weight in self.weights]
        return None if None in limits else self._from_kg(math.fsum(filter(None, limits)))

    @property
    def has_density(self) -> bool:
        return all(weight.known_density for weight in self.weights)

    def volume(self, temperature: float = 20.0) -> float:
        """Of its nominal mass. A weight of unknown density counts as one of the reference density."""
        return math.fsum(
            nominal / density * (1 + weight.cubic_expansion * (temperature - 20))
            for weight, nominal, density, _ in self._densities
        )

    @property
    def u_volume(self) -> float:
        return math.fsum(nominal * u / density**2 for _, nominal, density, u in self._densities)

    @property
    def u_volume_certified(self) -> float:
        """What the volume added, with its sign, to the uncertainty of the weights' own calibration."""
        return math.fsum(
            (weight.calibration_air_density.si - REFERENCE_AIR_DENSITY) * nominal * u / density**2
            for weight, nominal, density, u in self._densities
        )

    def buoyed(self, air_density: float, temperature: float = 20.0) -> float:
        """1 - ρ_a/ρ: the fraction of its mass that bears on the pan."""
        return 1 - air_density * self.volume(temperature) / self.nominal

    @property
    def conventional_per_true(self) -> float:
        """m_c/m = (1 - ρ_0/ρ)/(1 - ρ_0/ρ_c)."""
        return self.buoyed(REFERENCE_AIR_DENSITY) / (1 - REFERENCE_AIR_DENSITY / REFERENCE_DENSITY)

    @cached_property
    def _densities(self) -> list[tuple[Weight, float, float, float]]:
        return [
            (weight, weight.nominal.number(self.unit), *(weight.known_density or (REFERENCE_DENSITY, 0.0)))
            for weight in self.weights
        ]

    def _from_kg(self, kilograms: float) -> float:
        return kilograms / Quantity(Decimal(1), self.unit).si
