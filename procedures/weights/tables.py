"""The tables of a weights job, each valid in itself."""

from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from procedures.air import PLAUSIBLE_DENSITY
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
from procedures.standards import DriftFactor, ids_of
from procedures.weights.catalogue import Matrix, named_design, parse_row

Scheme = Literal["ABBA", "ABA", "AB1..BnA", "circular"]
Drift = Literal["none", "linear", "quadratic", "cubic"]
DRIFTS: tuple[Drift, ...] = get_args(Drift)
# Weeks of weighing, and as many as a sheet has rows.
MOST_READINGS = 100_000
# A fit holds all its readings at once.
MOST_FITTED_CYCLES = 100

_SCHEMES = {name.upper(): name for name in get_args(Scheme)} | {"SUUS": "ABBA", "SUS": "ABA"}
_NO_TIME = Quantity.parse("0 s")


def _scheme(value: object) -> object:
    if not isinstance(value, str):
        return value
    return _SCHEMES.get(value.strip().upper().replace("…", "..").replace("...", ".."), value)


def _joined(value: object) -> object:
    is_list = isinstance(value, list) and all(isinstance(each, str) for each in value)
    return "+".join(value) if is_list and isinstance(value, list) else value


def _load_name(text: str) -> str:
    ids = ids_of(text)
    if not all(ids) or len(set(ids)) < len(ids):
        raise ValueError('name a weight by its id, or several different ones as "A+B"')
    return "+".join(ids)


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _matrix(value: object) -> object:
    if isinstance(value, str):
        return named_design(value)
    if isinstance(value, list):
        return [parse_row(row) if isinstance(row, str) else row for row in value]
    return value


LoadName = Annotated[str, BeforeValidator(_joined), AfterValidator(_load_name)]
Count = Annotated[int, Field(ge=0, le=100, strict=True)]
Freedom = Annotated[int, Field(ge=1, strict=True)]
PositiveMass = Annotated[Mass, AboveZero]


class CheckStandard(Table):
    """A weight of known value, or its difference `against` another, that is weighed as if unknown."""

    weight: LoadName
    against: LoadName | None = None
    accepted: Annotated[Quantity, quantity_of("mass", signed=True)] | None = None
    sd: PositiveMass | None = None
    dof: Freedom | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.dof and not self.sd:
            raise KeyFault(("sd",), "dof needs the standard deviation that it belongs to")
        if self.against and set(ids_of(self.against)) == set(ids_of(self.weight)):
            raise KeyFault(("against",), "a weight cannot be checked against itself")
        return self

    @property
    def name(self) -> str:
        return f"{self.weight} - {self.against}" if self.against else self.weight


class Weighing(Table):
    """What a comparison and a design have in common."""

    pre_cycles: Count = 0
    sensitivity_weight: LoadName | None = None
    scatter_limit: PositiveMass | None = None
    repeats: Count = 0
    check: CheckStandard | None = None

    @model_validator(mode="after")
    def _repeats_have_a_cause(self) -> Self:
        if self.repeats and not self.scatter_limit:
            raise KeyFault(("scatter_limit",), "a series is repeated when it fails this limit: give one")
        return self


class Comparison(Weighing):
    scheme: Annotated[Scheme, BeforeValidator(_scheme)] = "ABBA"
    cycles: Annotated[int, Field(ge=1, le=MOST_READINGS, strict=True)]
    reference: LoadName
    test: Annotated[list[LoadName], BeforeValidator(_listed), Field(min_length=1, max_length=200)]
    sd_from: Literal["differences", "range"] = "differences"
    drift: Drift | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        circular = self.scheme == "circular"
        if self.drift and not circular:
            raise KeyFault(("drift",), 'a drift is fitted only with scheme = "circular"')
        if circular and self.cycles > MOST_FITTED_CYCLES:
            raise KeyFault(("cycles",), f"a circular weighing has {MOST_FITTED_CYCLES} cycles at most")
        if circular and (self.cycles - 1) * (len(self.weighed) + 1) <= self.drift_degree:
            raise KeyFault(("cycles",), "too few to fit the drift and still show the scatter: add a cycle")
        if self.sd_from == "range" and (circular or self.cycles < 3):
            raise KeyFault(("sd_from",), "the range needs three or more ABBA, ABA or AB1..BnA cycles")
        if self.scatter_limit and self.cycles < 2:
            raise KeyFault(("scatter_limit",), "one cycle has no scatter: give two cycles or more")
        if self.check and self.check.against:
            raise KeyFault(("check", "against"), "only a design can check one weight against another")
        return self

    @property
    def weighed(self) -> list[str]:
        """All that is compared with the reference."""
        return [*self.test, self.check.weight] if self.check else self.test

    @property
    def drift_degree(self) -> int:
        return DRIFTS.index(self.drift or "linear")


class Design(Weighing):
    name: str = ""
    weights: Annotated[list[LoadName], Field(min_length=2, max_length=30)]
    matrix: Annotated[Matrix, BeforeValidator(_matrix), Field(min_length=1, max_length=200)]
    restraint: LoadName
    scheme: Annotated[Literal["ABBA", "ABA"], BeforeValidator(_scheme)] = "ABBA"
    cycles: Annotated[int, Field(ge=1, le=MOST_FITTED_CYCLES, strict=True)] = 1
    within_sd: PositiveMass | None = None
    within_dof: Freedom | None = None
    between_sd: Mass | None = None
    d: PositiveMass | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for index, row in enumerate(self.matrix):
            if len(row) != len(self.weights):
                message = f"this row has {len(row)} entries, but the design has {len(self.weights)} weights"
                raise KeyFault(("matrix", index), message)
            if set(row) - {0} != {1, -1}:
                raise KeyFault(("matrix", index), "a row holds only 1, -1 and 0, with a weight on each side")
        if self.within_dof and not self.within_sd:
            raise KeyFault(("within_sd",), "within_dof needs the standard deviation that it belongs to")
        if self.sensitivity_weight and self.scheme != "ABBA":
            raise KeyFault(("sensitivity_weight",), 'double substitution needs scheme = "ABBA"')
        if self.scatter_limit and self.dof < 1:
            raise KeyFault(("scatter_limit",), "this design leaves no residuals: add a row or a cycle")
        return self

    @property
    def dof(self) -> int:
        return len(self.matrix) * self.cycles - len(self.weights) + 1


class Comparator(Table):
    """`pooled_sd` is that of one cycle's difference."""

    id: str = ""
    d: PositiveMass | None = None
    pooled_sd: PositiveMass | None = None
    pooled_dof: Freedom | None = None
    eccentricity_limit: Mass | None = None
    query_limit: PositiveMass | None = None
    adjustment_buoyancy: bool = True

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.pooled_sd and not self.pooled_dof:
            raise KeyFault(("pooled_dof",), "a pooled_sd needs its degrees of freedom")
        if self.pooled_dof and not self.pooled_sd:
            raise KeyFault(("pooled_sd",), "pooled_dof needs the standard deviation that it belongs to")
        return self


class AirTable(Table):
    buoyancy_limit: Relative | None = None
    density: Density | None = None
    u_density: Density | None = None
    u_temperature: TemperatureDifference | None = None
    u_pressure: Pressure | None = None
    u_humidity: Humidity | None = None
    co2: Annotated[Relative, Field(le=0.01)] = 0.0004
    second_order: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.buoyancy_limit is not None:
            if self.buoyancy_limit > 1e-3:
                raise KeyFault(("buoyancy_limit",), "this is a fraction of the mass, such as 1e-6")
            if self.density or self.second_order:
                key = "density" if self.density else "second_order"
                raise KeyFault((key,), "with buoyancy_limit nothing is corrected: give one or the other")
        if self.density and not PLAUSIBLE_DENSITY[0] <= self.density.si <= PLAUSIBLE_DENSITY[1]:
            raise KeyFault(("density",), "air is about 1.2 kg/m3: check the unit")
        if self.density and not self.u_density:
            raise KeyFault(("u_density",), "a density needs its standard uncertainty u_density")
        if self.u_density and self.u_density.si > 0.5:
            raise KeyFault(("u_density",), "air is about 1.2 kg/m3: check the unit")
        return self

    @property
    def corrected(self) -> bool:
        return self.buoyancy_limit is None

    @property
    def measured(self) -> bool:
        return self.corrected and self.density is None

    @property
    def leaves_uncertainty_to_bench(self) -> bool:
        sensors = self.u_temperature and self.u_pressure and self.u_humidity
        return self.measured and not (self.u_density or sensors)


class Timing(Table):
    settling: Duration = Quantity.parse("5 s")
    interval: Annotated[Duration, AboveZero] | None = None
    delay: Duration = _NO_TIME
    acclimatisation: Duration = _NO_TIME
    hold_for_class: bool = True

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.interval and self.interval.si <= self.settling.si:
            raise KeyFault(("interval",), "it must hold the change of weights and the settling time")
        return self


class Handler(Table):
    positions: dict[LoadName, Annotated[int, Field(ge=1, le=999, strict=True)]]
    centring: Count = 0
    move_time: Duration = Quantity.parse("40 s")


class Uncertainty(Table):
    drift_factor: DriftFactor | None = None
    coverage: CoverageRule = "student"
