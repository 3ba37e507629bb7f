"""A job for an indicating torque tool."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from procedures.fields import AboveZero, Duration, KeyFault, Length, Table, Torque, unit_of
from procedures.job import Job
from procedures.loading import (
    Fit,
    Specification,
    Standard,
    one_or_both,
    require_per_step,
    require_steps,
)
from procedures.quantities import Quantity
from procedures.results import Finding
from procedures.text import Text

Load = Annotated[Torque, AboveZero]
Direction = Literal["clockwise", "anticlockwise"]
_USUAL_COUNT = 5


class Scale(Table):
    """`spacing` is the distance between two marks, which are one `division` apart."""

    division: Load
    spacing: Annotated[Length, AboveZero]
    pointer_width: Annotated[Length, AboveZero]

    @property
    def resolution(self) -> Quantity:
        """The smallest of 1/2, 1/5 and 1/10 of a division that the pointer does not cover (table 1).

        A tenth needs a spacing of 1.25 mm.
        """
        spacing, pointer = self.spacing.to("mm").value, self.pointer_width.to("mm").value
        parts = 10 if spacing >= max(10 * pointer, Decimal("1.25")) else 5 if spacing >= 5 * pointer else 2
        return Quantity(self.division.value / parts, self.division.unit)


class Display(Table):
    """`fluctuation` is the range over which the display wanders without load."""

    digit: Load
    fluctuation: Torque = Quantity.parse("0 Nm")

    @property
    def resolution(self) -> Quantity:
        """Half the fluctuation (table 1), but at least one digit: a steady display would give zero."""
        half = self.fluctuation.to(self.digit.unit).value / 2
        return Quantity(max(self.digit.value, half), self.digit.unit)


class Instrument(Table):
    capacity: Load
    resolution: Load | None = None
    scale: Scale | None = None
    display: Display | None = None

    @model_validator(mode="after")
    def _one_resolution(self) -> Self:
        if sum(each is not None for each in (self.resolution, self.scale, self.display)) != 1:
            raise KeyFault(
                ("resolution",), "give exactly one of resolution, [instrument.scale] and [instrument.display]"
            )
        return self

    @property
    def r(self) -> Quantity:
        described = self.scale or self.display
        resolution = described.resolution if described else self.resolution
        assert resolution is not None
        return resolution


class Loading(Table):
    direction: Annotated[tuple[Direction, ...], one_or_both("clockwise", "anticlockwise")]
    steps: Annotated[tuple[Load, ...], Field(min_length=1)]
    count: Annotated[int, Field(ge=2, le=1000, strict=True)] = _USUAL_COUNT
    preloads: Annotated[int, Field(ge=1, le=100, strict=True)] = 3


class Timing(Table):
    """The annex sets no times. Each is counted from the moment that the torque, or zero, is reached."""

    preload: Duration = Quantity.parse("5 s")
    dwell: Duration = Quantity.parse("3 s")
    rest: Duration = Quantity.parse("3 s")


class Machine(Standard):
    capacity: Load | None = None


class Setup(Table):
    """With `mounted`, the tool is in the device and set to zero at the start, and nobody need be there."""

    fittings: str = ""
    orientation: str = ""
    lever_length: Length | None = None
    mounted: bool = False


class TorqueJob(Job):
    unit: Annotated[str, unit_of("torque")]
    instrument: Instrument
    loading: Loading
    machine: Machine
    fit: Fit = Fit()
    timing: Timing = Timing()
    setup: Setup = Setup()
    specification: Specification | None = None

    @property
    def steps(self) -> tuple[Quantity, ...]:
        return tuple(step.to(self.unit) for step in self.loading.steps)

    @property
    def no_torque(self) -> Quantity:
        return Quantity(Decimal(0), self.unit)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_steps(self.loading.steps, self.instrument.capacity, self.machine.capacity)
        require_per_step(("machine", "W"), self.machine.W, len(self.loading.steps))
        if self.fit.degree == 3 and len(self.loading.steps) < 5:
            raise KeyFault(("fit", "degree"), "a cubic needs at least 5 steps: add steps, or use degree 1")
        if self.instrument.r.si >= self.loading.steps[0].si:
            raise KeyFault(
                ("loading", "steps", 0), f"this is not above the resolution of {self.instrument.r}"
            )
        return self


def check(job: TorqueJob, today: date) -> list[Finding]:
    findings = job.machine.overdue("machine", today)
    if job.loading.count < _USUAL_COUNT:
        message = Text(
            "Fewer than five readings give a poor standard deviation, and the annex keeps k = 2 all the same",
            "Weniger als fünf Messwerte ergeben eine unsichere Standardabweichung; es bleibt bei k = 2",
        )
        findings.append(Finding(message, "loading.count"))
    return findings
