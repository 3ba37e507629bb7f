"""The tables of a balance job, each with the rules that need no other table."""

import math
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from procedures.air import PLAUSIBLE_DENSITY, REFERENCE_AIR_DENSITY
from procedures.budget import CoverageRule
from procedures.fields import (
    AboveZero,
    Density,
    Duration,
    Humidity,
    KeyFault,
    Mass,
    Pressure,
    Relative,
    Table,
    TemperatureDifference,
    quantity_of,
)
from procedures.quantities import Quantity
from procedures.standards import DriftFactor

CENTRE = "centre"
CORNERS = ("front-left", "back-left", "back-right", "front-right")
Method = Annotated[int, Field(ge=1, le=4, strict=True)]


def position_name(text: str) -> str:
    """`front-left` for `Front left`. The numbers are those of figure 5.3-1."""
    name = "-".join(text.lower().replace("_", " ").split()).replace("center", CENTRE)
    return dict(zip("12345", (CENTRE, *CORNERS), strict=True)).get(name, name)


class Interval(Table):
    max: Annotated[Mass, AboveZero]
    d: Annotated[Mass, AboveZero]

    @model_validator(mode="after")
    def _divided(self) -> Self:
        if self.d.si * 10 > self.max.si:
            raise KeyFault(("d",), f"{self.d} is too coarse for a Max of {self.max}: check the units")
        return self


class WeighingRange(Interval):
    """A range of a multiple-range instrument, which is calibrated by itself (4.1.1)."""

    calibrate: bool = True
    loads: tuple[str, ...] = ()
    repeatability_loads: tuple[str, ...] = ()


class Instrument(Table):
    intervals: tuple[Interval, ...] = ()
    ranges: tuple[WeighingRange, ...] = ()
    d_test: Annotated[Mass, AboveZero] | None = None
    changeover_steps: Literal[5, 10] | None = None
    adjusted_before: bool = False
    type_approved: bool = False
    zero_tracking: bool | None = None
    plausible_error: Annotated[Relative, Field(gt=0, le=0.2)] = 0.01
    settings: str = ""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if bool(self.intervals) == bool(self.ranges):
            example = '[{ max = "220 g", d = "0.1 mg" }]'
            raise KeyFault(("intervals",), f"give either intervals or ranges, such as {example}")
        for index, (lower, upper) in enumerate(pairwise(self.scales), 1):
            if upper.max.si <= lower.max.si or upper.d.si < lower.d.si:
                key = "ranges" if self.ranges else "intervals"
                raise KeyFault((key, index), "list them from the smallest Max and d to the largest")
        if self.ranges and not any(each.calibrate for each in self.ranges):
            raise KeyFault(("ranges",), "at least one range must be calibrated")
        if self.d_test and self.d_test.si > self.scales[0].d.si:
            raise KeyFault(("d_test",), f"a service resolution must be finer than d = {self.scales[0].d}")
        if self.d_test and self.changeover_steps:
            raise KeyFault(("changeover_steps",), "use either d_test or the changeover points, not both")
        return self

    @property
    def scales(self) -> tuple[Interval, ...]:
        return self.intervals or self.ranges


class Preparation(Table):
    confirmed: bool = False
    preloads: Annotated[int, Field(ge=1, le=20, strict=True)] = 1
    temperature_difference: TemperatureDifference | None = None
    acclimatised_for: Duration = Quantity.parse("0 s")
    enclosed: bool = False


class Adjustment(Table):
    method: Literal["internal", "external"] | None = None
    weight: str = ""
    as_found: bool = False
    errors_only: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.method == "external") != bool(self.weight):
            raise KeyFault(("weight",), 'method = "external" and its weight are given together (8.2)')
        if self.errors_only and not self.as_found:
            raise KeyFault(("errors_only",), "this shortens the part as left, so it needs as_found = true")
        return self


class Readings(Table):
    no_load: bool = False
    drift_correction: bool = False
    dwell: Duration = Quantity.parse("0 s")
    samples: Annotated[int, Field(ge=1, le=100, strict=True)] = 1
    sample_interval: Duration = Quantity.parse("1 s")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.samples > 1 and not self.dwell.si:
            raise KeyFault(
                ("dwell",), "samples wait for no stable value: say how long a load must rest first"
            )
        return self


class Repeatability(Table):
    loads: tuple[str, ...] = ()
    count: Annotated[int, Field(ge=2, le=1000, strict=True)] = 5


class Eccentricity(Table):
    load: str = ""
    method: Method = 1
    positions: tuple[Annotated[str, AfterValidator(position_name)], ...] = (CENTRE, *CORNERS)
    rolling_load: str = ""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(set(self.positions)) < max(2, len(self.positions)) or "" in self.positions:
            raise KeyFault(("positions",), "name at least two positions, each of them once")
        if CENTRE in self.positions[1:]:
            raise KeyFault(("positions",), "the centre comes first (5.3)")
        if self.method == 4 and CENTRE not in self.positions:
            raise KeyFault(("positions",), "method 4 goes back to the centre each time, so it needs one")
        return self


class TareTest(Table):
    tare: str
    loads: Annotated[tuple[str, ...], Field(min_length=1)]


class Errors(Table):
    method: Method = 1
    loads: tuple[str, ...] = ()
    points: Annotated[int, Field(ge=3, le=21, strict=True)] = 5
    runs: Annotated[int, Field(ge=1, le=100, strict=True)] = 1
    substitutes: tuple[str, ...] = ()
    tares: tuple[TareTest, ...] = ()
    range: tuple[Mass, Mass] | None = None

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.range and self.range[0].si >= self.range[1].si:
            raise KeyFault(("range",), "give Min' first, then Max'")
        return self


class Magnetism(Table):
    load: str
    spacer: Annotated[Mass, AboveZero]


class Uncertainty(Table):
    drift_factor: DriftFactor | None = None
    convection: TemperatureDifference | None = None
    coverage: CoverageRule = "student"
    u_substitute_buoyancy: Relative = 0.0
    weights_within_d: Annotated[float, Field(gt=0, strict=True)] = 10.0


class AirData(Table):
    density: Density | None = None
    u_density: Density | None = None
    measured: bool | None = None
    altitude: Annotated[Quantity, quantity_of("length", signed=True)] | None = None
    temperature_range: TemperatureDifference | None = None
    u_temperature: TemperatureDifference | None = None
    u_pressure: Pressure | None = None
    u_humidity: Humidity | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if [bool(self.density), bool(self.measured), bool(self.altitude)].count(True) > 1:
            raise KeyFault(("density",), "give only one of density, measured = true and altitude")
        if self.density and not PLAUSIBLE_DENSITY[0] <= self.density.si <= PLAUSIBLE_DENSITY[1]:
            raise KeyFault(("density",), "air is about 1.2 kg/m3: check the value and its unit")
        if self.altitude and not -500 <= self.altitude.si <= 6000:
            raise KeyFault(("altitude",), "give the height above sea level, from -500 m to 6000 m")
        return self

    @property
    def assumed_density(self) -> float | None:
        """In kg/m³: as stated, or else the site's average by (A1.2-1)."""
        if self.altitude:
            return REFERENCE_AIR_DENSITY * math.exp(
                -REFERENCE_AIR_DENSITY / 101_325 * 9.81 * self.altitude.si
            )
        return self.density.si if self.density else None


class Fit(Table):
    model: Literal["line-through-zero", "line", "polynomial", "mean-gradient"] = "line-through-zero"
    degree: Annotated[int, Field(ge=1, le=6, strict=True)] | None = None
    correlated: bool = False
    test: Literal["chi2", "residuals"] = "chi2"
    model_sd: Mass | None = None
    model_sd_rule: Literal["steps", "std-fit"] = "steps"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.model == "polynomial") != (self.degree is not None):
            raise KeyFault(("degree",), 'model = "polynomial" and its degree are given together')
        return self

    @property
    def powers(self) -> range:
        """Of the reading, in the curve."""
        return range(0 if self.model in ("line", "polynomial") else 1, (self.degree or 1) + 1)


class Specification(Table):
    """A tolerance for readings from `min` to `max`: a mass, a share of the reading, or a multiple of d."""

    tolerance: str
    min: Mass | None = None
    max: Mass | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        try:
            limit = Quantity.parse(self.tolerance)
        except ValueError:
            limit = Quantity(Decimal(0), "1")
        if limit.value <= 0 or not (limit.dimension in ("mass", "ratio") or limit.unit == "d"):
            raise KeyFault(("tolerance",), 'write it as "5 mg", "0.1 %" or "3 d"')
        if limit.dimension == "ratio" and not (self.min and self.min.value):
            raise KeyFault(("min",), "a relative tolerance vanishes at zero: say from where it holds")
        if self.min and self.max and self.min.si > self.max.si:
            raise KeyFault(("max",), "max is below min")
        return self


class InUse(Table):
    temperature_coefficient: Relative | None = None
    temperature_range: TemperatureDifference | None = None
    buoyancy: bool = True
    air_density_change: Density | None = None
    u_adjustment_density: Density | None = None
    drift: Mass | None = None
    tare: bool = True
    centred: bool = False
    creep: bool = False
    creep_limit: Mass | None = None
    errors_from: Literal["curve", "interpolation"] = "curve"
    global_formula: Literal["2a", "2b", "2c", "3a", "3b", "3c"] = "3a"
    typical_error: Literal["largest", "mean"] = "largest"
    tolerance: Annotated[Relative, Field(gt=0, lt=1)] | None = None
    safety_factor: Annotated[float, Field(ge=1, strict=True)] = 1.0
    conformity: tuple[Specification, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.temperature_coefficient and not self.temperature_range:
            raise KeyFault(("temperature_range",), "temperature_coefficient needs the range that it acts on")
        if self.u_adjustment_density and not self.air_density_change:
            raise KeyFault(("air_density_change",), "(7.4.3-2) needs this beside u_adjustment_density")
        if self.typical_error == "mean" and self.global_formula.endswith("a"):
            raise KeyFault(("typical_error",), 'this acts only in a global_formula that ends in "b" or "c"')
        return self
