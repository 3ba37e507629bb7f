"""The building blocks of job and bench models."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    PlainValidator,
)
from pydantic_core import core_schema

from procedures.dates import parse_date
from procedures.quantities import Quantity, canonical_unit, dimension_of, units_of

# A place in a file: names of tables and keys, and places in lists.
Key = tuple[str | int, ...]


class Table(BaseModel):
    """A table of a TOML file.

    A record stores `model_dump(mode="json", by_alias=True)` with every default, and validates it again
    later. So a model must come back equal from that, and no figure may depend on which keys were written.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class KeyFault(ValueError):
    """Raised in a validator to blame a key below its model, such as `("weights", 1, "class")`."""

    def __init__(self, key: Key, message: str) -> None:
        super().__init__(message)
        self.key = key


@contextmanager
def blame(*key: str | int) -> Iterator[None]:
    """Turns a ValueError into a fault of that key."""
    try:
        yield
    except ValueError as error:
        raise KeyFault(key, str(error)) from None


def quantity_of(dimension: str | None, *, signed: bool = False) -> GetPydanticSchema:
    """Marks a Quantity field that is written as text with a unit of `dimension`, or any unit for None."""
    units = units_of(dimension or "mass")

    def validate(value: object) -> Quantity:
        if value in (0, "0") and not isinstance(value, bool) and dimension not in (None, "temperature"):
            return Quantity.parse("0", units[0])
        if not isinstance(value, str | Quantity):
            example = value if type(value) in (int, float) else 1
            choice = f": use {', '.join(units)}" if dimension else ""
            raise ValueError(f'write it in quotes with its unit, as "{example} UNIT"{choice}')
        quantity = Quantity.parse(value) if isinstance(value, str) else value
        if dimension and quantity.dimension != dimension:
            raise ValueError(f'"{quantity}" is not a {dimension}: use {", ".join(units)}')
        if quantity.value < 0 and not signed:
            raise ValueError(f'"{quantity}" must not be negative')
        return quantity

    schema = core_schema.no_info_plain_validator_function(
        validate, serialization=core_schema.to_string_ser_schema(when_used="unless-none")
    )
    return GetPydanticSchema(lambda _source, _handler: schema)


def unit_of(*dimensions: str) -> AfterValidator:
    """Marks a text field that names a unit of one of `dimensions`."""

    def validate(text: str) -> str:
        if dimension_of(text) not in dimensions:
            raise ValueError(f"use one of {', '.join(u for each in dimensions for u in units_of(each))}")
        return canonical_unit(text)

    return AfterValidator(validate)


def _relative(value: Any) -> float:
    if isinstance(value, str):
        value = Quantity.parse(value, "1").number("1")
    if type(value) not in (int, float) or not math.isfinite(value) or value < 0:
        raise ValueError('write a number that is not negative, or a percentage such as "0.1 %"')
    return float(value)


def _date(value: object) -> date:
    if isinstance(value, str):
        return parse_date(value)
    if not isinstance(value, date):
        raise ValueError("write a date, such as 2024-03-31")
    # A record holds it as text, so it must pass as text.
    return parse_date((value.date() if isinstance(value, datetime) else value).isoformat())


def _above_zero(quantity: Quantity) -> Quantity:
    if quantity.value <= 0:
        raise ValueError("must be above zero")
    return quantity


AboveZero = AfterValidator(_above_zero)
# For a list of tables, of which a single one may be written in single brackets.
OneOrSeveral = BeforeValidator(lambda value: [value] if isinstance(value, dict) else value)

Mass = Annotated[Quantity, quantity_of("mass")]
Force = Annotated[Quantity, quantity_of("force")]
Torque = Annotated[Quantity, quantity_of("torque")]
Duration = Annotated[Quantity, quantity_of("time")]
Length = Annotated[Quantity, quantity_of("length")]
Density = Annotated[Quantity, quantity_of("density")]
Pressure = Annotated[Quantity, quantity_of("pressure")]
Temperature = Annotated[Quantity, quantity_of("temperature", signed=True)]
TemperatureDifference = Annotated[Quantity, quantity_of("temperature difference")]
Humidity = Annotated[Quantity, quantity_of("ratio")]
Relative = Annotated[float, PlainValidator(_relative)]
CoverageFactor = Annotated[float, Field(ge=1, le=15, strict=True)]
Date = Annotated[date, BeforeValidator(_date)]
