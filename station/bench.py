"""The bench file: which instrument has which role, and how the station treats faults."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from drivers import registry
from drivers.errors import SettingsError
from procedures.climate import AIR_DIFFERENCE_UNITS, AIR_UNITS, AirQuantity
from procedures.fields import (
    AboveZero,
    CoverageFactor,
    Duration,
    KeyFault,
    Mass,
    OneOrSeveral,
    Relative,
    Table,
    blame,
    quantity_of,
)
from procedures.quantities import Quantity
from procedures.steps import METERS
from station.files import read_toml, validate

MANUAL = "manual"
ROLES = (*METERS, "handler", "reference", "machine")
DISPLAYS = (*METERS, "reference")  # the roles that show one value
SHARES_PORT_OF = {"handler": "balance", "reference": "amplifier"}


class InstrumentEntry(Table):
    """Every further key is a setting of the driver."""

    model_config = ConfigDict(extra="allow")

    driver: str
    address: str | None = None
    description: str = ""

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.model_extra or {})


class Sensor(Table):
    """From the sensor's certificate. The correction is added to what the sensor shows."""

    correction: Annotated[Quantity, quantity_of(None, signed=True)] | None = None
    U: Annotated[Quantity, quantity_of(None)] | None = None
    k: CoverageFactor = 2.0

    def offset(self, quantity: AirQuantity) -> float:
        return _amount(self.correction, quantity) if self.correction else 0.0

    def u(self, quantity: AirQuantity) -> float | None:
        return _amount(self.U, quantity) / self.k if self.U else None


def _amount(amount: Quantity, quantity: AirQuantity) -> float:
    # Certificates give differences of temperature in °C as often as in K.
    in_celsius = quantity == "temperature" and amount.unit == "°C"
    return float(amount.value) if in_celsius else amount.number(AIR_DIFFERENCE_UNITS[quantity])


class ClimateEntry(InstrumentEntry):
    temperature: Sensor | None = None
    pressure: Sensor | None = None
    humidity: Sensor | None = None

    @model_validator(mode="after")
    def _units(self) -> Self:
        for quantity, sensor in self.stated.items():
            with blame(quantity):
                sensor.offset(quantity), sensor.u(quantity)
        return self

    @property
    def stated(self) -> dict[AirQuantity, Sensor]:
        return {quantity: sensor for quantity in AIR_UNITS if (sensor := getattr(self, quantity))}

    @property
    def sensors(self) -> dict[AirQuantity, Sensor]:
        """What is taken from it: the quantities that it names, or else all that it measures."""
        return self.stated or dict.fromkeys(AIR_UNITS, Sensor())


class Recovery(Table):
    """With nobody there: how often one stretch is tried again after a fault, and the first pause."""

    retries: Annotated[int, Field(ge=0, le=1000, strict=True)] = 8
    pause: Duration = Quantity.parse("10 s")


class Bench(Table):
    name: str = ""
    records: str = ""
    balance: InstrumentEntry | None = None
    amplifier: InstrumentEntry | None = None
    tool: InstrumentEntry | None = None
    handler: InstrumentEntry | None = None
    reference: InstrumentEntry | None = None
    machine: InstrumentEntry | None = None
    climate: Annotated[list[ClimateEntry], OneOrSeveral] = Field([])
    climate_interval: Annotated[Duration, AboveZero] = Quantity.parse("5 min")
    agreement: Mass | None = None
    force_tolerance: Relative = 0.01
    recovery: Recovery = Recovery()
    on_end: list[str] = Field([])
    simulation: dict[str, Any] = Field({})

    @field_validator("on_end", mode="before")
    @classmethod
    def _no_shell(cls, value: object) -> object:
        if isinstance(value, str):
            raise ValueError('give the program and its arguments as a list, such as ["python", "notify.py"]')
        return value

    @model_validator(mode="after")
    def _one_source_each(self) -> Self:
        taken: set[str] = set()
        for index, entry in enumerate(self.climate):
            if twice := taken.intersection(entry.sensors):
                raise KeyFault(
                    ("climate", index),
                    f"two instruments give the {min(twice)}. Name in each what it is to give, "
                    'such as pressure = { U = "0.2 hPa" }',
                )
            taken.update(entry.sensors)
        return self

    def entries(self) -> Iterator[tuple[str, str, InstrumentEntry]]:
        """Name, role and entry of each instrument; one that shares a port comes after its owner."""
        for role in ROLES:
            if entry := getattr(self, role):
                yield role, role, entry
        for number, entry in enumerate(self.climate, 1):
            yield ("climate" if number == 1 else f"climate {number}"), "climate", entry

    @property
    def fitted(self) -> frozenset[str]:
        """The roles that have a driver."""
        return frozenset(role for _, role, entry in self.entries() if entry.driver != MANUAL)

    def as_json(self) -> dict[str, Any]:
        data = self.model_dump(mode="json", exclude_none=True)
        tables = {role: without_secrets(data[role]) for role in ROLES if role in data}
        return data | tables | {"climate": [without_secrets(table) for table in data["climate"]]}


def without_secrets(settings: dict[str, Any]) -> dict[str, Any]:
    """Records go to customers."""
    return {key: value for key, value in settings.items() if key != "password"}


class _CheckedBench(Bench):
    @model_validator(mode="after")
    def _drivers_accept(self) -> Self:
        for name, role, entry in self.entries():
            key = ("climate", self.climate.index(entry)) if isinstance(entry, ClimateEntry) else (name,)
            if entry.driver == MANUAL:
                if entry.settings:
                    raise KeyFault((*key, min(entry.settings)), "the manual driver has no settings")
                continue
            if not entry.address and SHARES_PORT_OF.get(role) not in self.fitted:
                raise KeyFault(
                    (*key, "address"), 'is missing: give the port, such as "COM3" or "socket://host:port"'
                )
            try:
                registry.resolve(entry.driver, role, entry.settings)
            except SettingsError as error:
                raise KeyFault((*key, error.key or "driver"), str(error)) from None
        return self


def load_bench(path: Path, *, simulated: bool = False) -> Bench:
    """A simulator brings its own commands, so a simulated bench may leave a generic driver's out."""
    return validate(Bench if simulated else _CheckedBench, read_toml(path), str(path))
