"""A force job, and the rules of DKD-R 3-3 that it must keep."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from procedures.fields import (
    AboveZero,
    Duration,
    Force,
    Key,
    KeyFault,
    Length,
    Table,
    quantity_of,
    unit_of,
)
from procedures.force.rules import FEWEST_STEPS, SEQUENCES, SHORTEST, Layout
from procedures.job import Job
from procedures.loading import (
    Fit,
    PerStep,
    Specification,
    Standard,
    one_or_both,
    require_per_step,
    require_steps,
)
from procedures.quantities import Quantity, dimension_of
from procedures.student import student_t

Direction = Literal["tension", "compression"]
Signal = Annotated[Quantity, quantity_of(None, signed=True)]
Load = Annotated[Force, AboveZero]
Share = Annotated[float, Field(ge=0, le=2, strict=True)]
Basis = Literal["reading", "full scale"]


class Instrument(Table):
    """`rated_output` is the data sheet's signal at the capacity, and `zero_signal` an S0 measured before."""

    kind: Literal["transducer", "indicating"]
    capacity: Load
    bidirectional: bool = True
    last_direction: Direction | None = None
    signal_unit: Annotated[str, unit_of("bridge signal", "voltage", "current", "frequency")] = "mV/V"
    resolution: Load | None = None
    rated_output: Signal | None = None
    zero_signal: Signal | None = None

    @model_validator(mode="after")
    def _fits_kind(self) -> Self:
        if self.kind == "indicating" and self.resolution is None:
            raise KeyFault(("resolution",), 'an indicating instrument needs its resolution, such as "1 N"')
        if self.kind == "indicating" and self.rated_output is not None:
            raise KeyFault(("rated_output",), "an indicating instrument shows force: leave this out")
        if self.rated_output is not None and not self.rated_output.value:
            raise KeyFault(("rated_output",), "must not be zero")
        return self


class Loading(Table):
    sequence: Literal["A", "B", "C", "D"]
    direction: Annotated[tuple[Direction, ...], one_or_both("tension", "compression")]
    steps: tuple[Load, ...]
    preloads: Annotated[int, Field(ge=2, le=10, strict=True)] | None = None
    evaluation: Literal["standard", "separate", "mean"] = "standard"


def _shortest(key: str) -> Quantity:
    return Quantity(Decimal(SHORTEST[key]), "s")


class Timing(Table):
    """The guideline's times, which may be lengthened, and after them the station's own."""

    dwell: Duration = _shortest("dwell")
    interval: Duration = _shortest("interval")
    zero: Duration = _shortest("zero")
    preload: Duration = _shortest("preload")
    pause: Duration = _shortest("pause")
    pause_before_turning: bool = False
    settling: Duration = Quantity.parse("3 s")
    interval_tolerance: Duration = Quantity.parse("5 s")
    zero_tolerance: Duration = Quantity.parse("15 s")

    @model_validator(mode="after")
    def _never_shorter(self) -> Self:
        for key, seconds in SHORTEST.items():
            if getattr(self, key).si < seconds:
                message = (
                    f"DKD-R 3-3 asks for at least {seconds} s: a job may lengthen this, never shorten it"
                )
                raise KeyFault((key,), message)
        return self


class Machine(Standard):
    capacity: Load | None = None


class Amplifier(Standard):
    """`supply` is the carrier frequency, or DC."""

    supply: str = ""
    filter: str = ""


class Setup(Table):
    """What sections 8 and 9 want written down. With `mounted`, the item is in the machine at the start."""

    fittings: str = ""
    excitation: Annotated[Quantity, quantity_of("voltage")] | None = None
    wires: Literal[2, 3, 4, 6] | None = None
    cable_length: Length | None = None
    orientation: str = ""
    amplifier_slot: str = ""
    mounted: bool = False
    ask_temperature: bool = True


class Checks(Table):
    """The checks of 3.1 and 5 that were passed before the run. The operator is asked about the others."""

    condition: bool = False
    function: bool = False
    equilibrium: bool = False


class Earlier(Table):
    """The lowest and highest deflection at each step, over the positions of the earlier certificate."""

    lowest: tuple[Signal, ...]
    highest: tuple[Signal, ...]


class Prior(Table):
    """What sequences B to D do not measure, before the factor of table 11."""

    case: Literal["I", "II", "III", "IV", "V"]
    specimens: Annotated[int, Field(ge=3, strict=True)] | None = None
    factor: Annotated[float, Field(ge=1, strict=True)] | None = None
    source: str = ""
    relative_to: Basis = "reading"
    reproducibility: PerStep | None = None
    repeatability: PerStep | None = None
    reversibility: PerStep | None = None
    tension: Earlier | None = None
    compression: Earlier | None = None

    @model_validator(mode="after")
    def _fits_case(self) -> Self:
        if self.case == "I" and self.specimens is None:
            raise KeyFault(("specimens",), "case I needs the number of specimens in the type test")
        if self.case != "II" and (self.tension or self.compression):
            raise KeyFault(("case",), 'the values of an earlier certificate belong to case "II"')
        return self

    @property
    def table_factor(self) -> float:
        """DKD-R 3-3, table 11 and its footnote 14."""
        if self.case == "I" and self.specimens and self.specimens <= 50:
            return student_t(self.specimens - 1, 0.95)
        return {"IV": 3.0, "V": 5.0}.get(self.case, 2.0)

    @property
    def applied_factor(self) -> float:
        return self.factor or self.table_factor

    def earlier(self, direction: str) -> Earlier | None:
        return self.tension if direction == "tension" else self.compression


class HalfWidths(Table):
    """Each half-width as a share of its characteristic value, where the guideline was not legible."""

    resolution: Share = 0.5
    end_value: Share = 0.5
    repeatability: Share = 0.5
    reproducibility: Share = 0.5
    reversibility: Share = 0.5
    reversibility_in_interval: Share = 0.5
    count_reproducibility_twice: bool = True


class SingleValue(Table):
    range: tuple[Load, Load] | None = None


class ForceSpecification(Specification):
    """DKD-R 3-3, 10."""

    relative_to: Basis = "reading"
    about: Literal["sensitivity", "rated output"] = "sensitivity"
    range: tuple[Load, Load] | None = None


class ForceJob(Job):
    unit: Annotated[str, unit_of("force")]
    instrument: Instrument
    loading: Loading
    machine: Machine
    amplifier: Amplifier | None = None
    fit: Fit = Fit()
    prior: Prior | None = None
    timing: Timing = Timing()
    setup: Setup = Setup()
    checks: Checks = Checks()
    half_widths: HalfWidths = HalfWidths()
    single_value: SingleValue = SingleValue()
    specification: ForceSpecification | None = None

    @property
    def layout(self) -> Layout:
        return SEQUENCES[self.loading.sequence]

    @property
    def indicating(self) -> bool:
        return self.instrument.kind == "indicating"

    @property
    def signal_unit(self) -> str:
        return self.unit if self.indicating else self.instrument.signal_unit

    @property
    def steps(self) -> tuple[Quantity, ...]:
        return tuple(step.to(self.unit) for step in self.loading.steps)

    @property
    def no_force(self) -> Quantity:
        return Quantity(Decimal(0), self.unit)

    def fewest_preloads(self, *, reversal: bool) -> int:
        """In the first position (section 5, table 2). A `reversal` follows the other direction."""
        known = not self.instrument.bidirectional or self.instrument.last_direction is not None
        return 2 if known and self.loading.sequence != "A" and not reversal else 3

    def steps_within(self, limits: tuple[Quantity, Quantity] | None) -> list[int]:
        steps = enumerate(self.loading.steps)
        return [index for index, step in steps if limits is None or limits[0].si <= step.si <= limits[1].si]

    @model_validator(mode="after")
    def _keeps_sequence(self) -> Self:
        loading, degree = self.loading, self.fit.degree
        if degree == 3 and loading.sequence in "CD":
            raise KeyFault(("fit", "degree"), "sequences C and D allow only degree 1: use that, or A or B")
        if len(loading.steps) < FEWEST_STEPS[degree]:
            message = f"a fit of degree {degree} needs at least {FEWEST_STEPS[degree]} steps besides zero"
            raise KeyFault(("loading", "steps"), message)
        require_steps(loading.steps, self.instrument.capacity, self.machine.capacity)
        if len(loading.direction) > 1 and not self.instrument.bidirectional:
            raise KeyFault(("loading", "direction"), "the item is not bidirectional: choose one direction")
        if loading.preloads is not None and loading.preloads < self.fewest_preloads(reversal=False):
            raise KeyFault(
                ("loading", "preloads"),
                "two preloads suffice only in B to D, with bidirectional = false or a last_direction",
            )
        if loading.sequence == "D" and loading.evaluation != "standard":
            raise KeyFault(("loading", "evaluation"), 'sequence D has no falling series: use "standard"')
        return self

    @model_validator(mode="after")
    def _has_budget(self) -> Self:
        count = len(self.loading.steps)
        require_per_step(("machine", "W"), self.machine.W, count)
        if self.amplifier is not None:
            require_per_step(("amplifier", "W"), self.amplifier.W, count)
        elif not self.indicating:
            raise KeyFault(("amplifier",), 'a transducer needs [amplifier] with its W, such as "0.002 %"')
        for name in self.layout.borrowed:
            if self.prior is None or getattr(self.prior, name) is None:
                raise KeyFault(
                    ("prior", name) if self.prior else ("prior",),
                    f"sequence {self.loading.sequence} does not measure the {name}: give it in [prior] "
                    "with its case, or use sequence A",
                )
            require_per_step(("prior", name), getattr(self.prior, name), count)
        return self

    @model_validator(mode="after")
    def _signals_fit(self) -> Self:
        signals: dict[Key, Quantity | None] = {
            ("instrument", "rated_output"): self.instrument.rated_output,
            ("instrument", "zero_signal"): self.instrument.zero_signal,
        }
        for direction in self.loading.direction:
            if self.prior and (earlier := self.prior.earlier(direction)):
                for name, values in earlier:
                    if len(values) != len(self.loading.steps):
                        raise KeyFault(("prior", direction, name), "give one value for each step")
                    signals |= {("prior", direction, name, i): value for i, value in enumerate(values)}
        for key, signal in signals.items():
            if signal is not None and signal.dimension != dimension_of(self.signal_unit):
                raise KeyFault(key, f"the readings are in {self.signal_unit}: give this in that unit too")
        return self

    @model_validator(mode="after")
    def _statements_fit(self) -> Self:
        specification = self.specification
        for key, table in (("single_value", self.single_value), ("specification", specification)):
            if table and table.range:
                low, high = table.range
                if not self.steps_within(table.range):
                    raise KeyFault((key, "range"), f"no step lies from {low} to {high}: widen the range")
        if specification and specification.about == "rated output" and not self.instrument.rated_output:
            raise KeyFault(("specification", "about"), "this needs a transducer's instrument.rated_output")
        return self
