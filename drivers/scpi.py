"""Any instrument that answers a query with a number. The bench file gives the queries and the units."""

from collections.abc import Mapping
from decimal import Decimal
from functools import partial
from typing import Annotated, Self

from pydantic import Field, model_validator

from drivers.air import ClimateDriver, to_standard
from drivers.amplifier import Amplifier, AmplifierSettings
from drivers.querying import QueryDriver, QuerySettings, parse_identity, parse_number
from drivers.roles import Identity, Measurement
from drivers.settings import Command, RequiredCommand, Terminator

Position = Annotated[int, Field(ge=1)] | None


def parse_field(line: str, field: int | None) -> Decimal | None:
    """The number in one comma-separated field (from 1), or else the whole line as one number."""
    if field is None:
        return parse_number(line)
    fields = line.split(",")
    if field > len(fields) or line.endswith('"') or parse_identity(line):  # an error, or an identity
        return None
    return parse_number(fields[field - 1])


class ScpiSettings(QuerySettings):
    terminator: Terminator = "\n"
    setup: tuple[RequiredCommand, ...] = ()
    identity_query: Command = "*IDN?"
    error_query: Command = "SYST:ERR?"


class MeterSettings(ScpiSettings, AmplifierSettings):
    query: RequiredCommand
    unit: Annotated[str, Field(min_length=1)]
    field: Position = None


class ClimateSettings(ScpiSettings):
    temperature_query: Command = ""
    temperature_unit: str = "C"
    temperature_field: Position = None
    pressure_query: Command = ""
    pressure_unit: str = "hPa"
    pressure_field: Position = None
    humidity_query: Command = ""
    humidity_field: Position = None

    @property
    def quantities(self) -> dict[str, tuple[str, str, int | None]]:
        """Query, unit and field of each quantity that is measured."""
        every = {
            "temperature": (self.temperature_query, self.temperature_unit, self.temperature_field),
            "pressure": (self.pressure_query, self.pressure_unit, self.pressure_field),
            "humidity": (self.humidity_query, "%", self.humidity_field),
        }
        return {name: how for name, how in every.items() if how[0]}

    @model_validator(mode="after")
    def _measures_something(self) -> Self:
        if not self.quantities:
            raise ValueError("give temperature_query, pressure_query or humidity_query")
        for name, (_, unit, _) in self.quantities.items():
            if to_standard(name, Decimal(0), unit) is None:
                raise ValueError(f"{name}_unit = {unit!r} is not a unit of {name}")
        return self


class _Scpi(QueryDriver):
    settings: ScpiSettings

    def ask_identity(self, deadline: float) -> Identity:
        question = self.settings.identity_query
        if not question:
            return Identity()
        self.send(question)
        awaited = f'answer to {question} (identity_query = "" does without)'
        return self.expect(self._any_identity, awaited, deadline)[0]

    def _any_identity(self, line: str) -> Identity | None:
        """Not every instrument keeps to the four fields, but a value or an error is no identity."""
        text = line.strip()
        is_name = text[:1].isalpha() and text.isprintable() and text != self.settings.identity_query
        return parse_identity(line) or (Identity(text) if is_name else None)

    def set_up(self, deadline: float) -> None:
        if self.settings.error_query:
            self.read_error_queue(self.settings.error_query, deadline)  # older errors are not ours
        for command in self.settings.setup:
            self.send(command)
            self._check(command, deadline)

    def _number(self, query: str, field: int | None, deadline: float) -> tuple[Decimal, str]:
        value, raw = self.query(query, partial(parse_field, field=field), deadline)
        self._check(query, deadline)
        return self.finite(value, raw), raw

    def _check(self, command: str, deadline: float) -> None:
        if self.settings.error_query:
            self.check_error_queue(self.settings.error_query, command, deadline)


class ScpiMeter(_Scpi, Amplifier):
    settings: MeterSettings

    def sample(self, deadline: float) -> Measurement:
        value, raw = self._number(self.settings.query, self.settings.field, deadline)
        return Measurement(value, self.settings.unit, True, raw)


class ScpiClimate(_Scpi, ClimateDriver):
    settings: ClimateSettings

    def measure(self, deadline: float) -> Mapping[str, Measurement]:
        air = {}
        for name, (query, unit, field) in self.settings.quantities.items():
            value, raw = self._number(query, field, deadline)
            air[name] = self.quantity(name, value, unit, raw)
        return air
