"""What amplifiers share: the mean of several samples, and a reference transducer's signal as a load."""

import statistics
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from drivers.loads import checked_unit
from drivers.querying import QueryDriver, QuerySettings
from drivers.roles import Measurement

_LOAD_DIGITS = 10


class AmplifierSettings(QuerySettings):
    samples: Annotated[int, Field(ge=1, le=1000)] = 1
    coefficients: tuple[Decimal, ...] = ()
    zero: Decimal = Decimal(0)
    load_unit: Annotated[str, AfterValidator(checked_unit)] | None = None

    @model_validator(mode="after")
    def _describes_a_reference(self, info: ValidationInfo) -> Self:
        if not (self.coefficients or self.zero):
            return self
        if (info.context or {}).get("role") != "reference":
            raise ValueError("coefficients and zero belong to a reference transducer only")
        if not any(self.coefficients) or not self.load_unit:
            raise ValueError('a reference transducer needs coefficients and a load_unit, such as "kN"')
        return self


def average(samples: Sequence[Measurement]) -> Measurement:
    """The mean, with two digits more than a sample, and the sample standard deviation."""
    if len(samples) == 1:
        return samples[0]
    values = [sample.value for sample in samples]
    places = 2 - min(0, *(int(value.as_tuple().exponent) for value in values))
    mean = Decimal(f"{statistics.mean(values):.{places}f}")
    spread = Decimal(f"{statistics.stdev(values):.{places}f}")
    raw = " | ".join(sample.raw for sample in samples)
    return Measurement(mean, samples[0].unit, True, raw, len(samples), spread)


def as_load(signal: Measurement, settings: AmplifierSettings) -> Measurement:
    """load = c1·x + c2·x² + …, where x is the signal less its zero."""
    x = signal.value - settings.zero
    load = Decimal(0)
    for coefficient in reversed(settings.coefficients):
        load = (load + coefficient) * x
    return replace(signal, value=Decimal(f"{load:.{_LOAD_DIGITS}g}"), unit=settings.load_unit)


class Amplifier(QueryDriver, ABC):
    """Amplifiers do not judge stability, so every value counts as stable. `timeout` bounds each sample."""

    settings: AmplifierSettings

    @abstractmethod
    def sample(self, deadline: float) -> Measurement: ...

    def select(self, deadline: float) -> None:
        """What must hold before each reading, because another client or a restart can change it."""

    def read(self, *, stable: bool = True, timeout: float | None = None) -> Measurement:
        def take(deadline: float) -> list[Measurement]:
            self.select(deadline)
            first = self.sample(deadline)
            return [first, *(self.sample(self.deadline(timeout)) for _ in range(self.settings.samples - 1))]

        samples = self.attempt(take, self.deadline(timeout))
        if self.settings.coefficients:
            samples = [as_load(sample, self.settings) for sample in samples]
        return average(samples)
