"""The calibrations that a job holds: as found and as left, and one for each range."""

from dataclasses import dataclass, replace
from decimal import Decimal

from procedures.balance.job import BalanceJob
from procedures.balance.loads import NO_LOAD, Catalogue, Load, Loading
from procedures.balance.tables import Interval, WeighingRange
from procedures.quantities import Quantity
from procedures.text import Text

ROLLING_PASSES = (("left", "centre", "right"), ("right", "centre", "left"))
SPACER_POSITIONS = ("spacer-below", "spacer-above")
_STAGES = {"as found": Text("as found", "vor Justierung"), "as left": Text("as left", "nach Justierung")}


@dataclass(frozen=True)
class Scale:
    """A partial weighing range. `d_test` is the interval to which its calibration is read (4.4.2)."""

    max: Decimal
    d: Decimal
    d_test: Decimal


@dataclass(frozen=True)
class Part:
    """Masses are in the job's unit. A test that a part leaves out is taken from another part.

    `errors` is one run of gross loads, and `net` one run for each tare.
    """

    job: BalanceJob
    stage: str
    range_index: int | None
    scales: tuple[Scale, ...]
    span: tuple[Decimal, Decimal]
    catalogue: Catalogue
    errors: tuple[Loading, ...]
    repeatability: tuple[Load, ...]
    net: tuple[tuple[Loading, ...], ...] = ()
    eccentricity: Load | None = None
    rolling: Load | None = None
    magnetism: Load | None = None

    @property
    def name(self) -> str:
        """As results and sheets write it."""
        return str(self.label)

    @property
    def label(self) -> Text:
        words = [_STAGES[self.stage]] if self.stage else []
        if self.range_index is not None and sum(each.calibrate for each in self.job.instrument.ranges) > 1:
            words.append(Text("range {n}", "Bereich {n}", n=self.range_index + 1))
        return Text.join(", ", words)

    @property
    def adjusted(self) -> bool:
        """Whether the instrument was adjusted immediately before."""
        return self.stage == "as left" or self.job.instrument.adjusted_before

    @property
    def sets_display(self) -> bool:
        """Whether the operator must choose a range or the service resolution."""
        return self.range_index is not None or self.job.instrument.d_test is not None

    @property
    def max(self) -> Decimal:
        return self.scales[-1].max

    @property
    def loadings(self) -> tuple[Loading, ...]:
        """One run, with its tare tests."""
        return (*self.errors, *(step for series in self.net for step in series))

    @property
    def test_loads(self) -> list[Decimal]:
        """The different gross loads, rising."""
        return sorted({step.load.nominal for step in self.errors if step.role == "point"})

    def scale_at(self, indication: Decimal) -> Scale:
        return next((scale for scale in self.scales if abs(indication) <= scale.max), self.scales[-1])

    def mass(self, value: Decimal) -> Quantity:
        return Quantity(value, self.job.unit)

    def titled(self, title: Text) -> Text:
        return Text("{title} ({part})", title=title, part=self.label) if self.name else title


def part_name(text: str) -> str:
    """`as left` for a sheet's `As-Left`."""
    return " ".join(text.lower().replace("-", " ").split())


def parts_of(job: BalanceJob) -> list[Part]:
    """In the order in which they are measured."""
    instrument = job.instrument
    ranges = [_part(job, index, (each,)) for index, each in enumerate(instrument.ranges) if each.calibrate]
    ranges = ranges or [_part(job, None, instrument.intervals)]
    ranges[-1] = _with_tests_of_largest_range(ranges[-1])
    if not job.adjustment.as_found:
        return ranges
    left = [replace(part, stage="as left", magnetism=None) for part in ranges]
    if job.adjustment.errors_only:
        left = [replace(part, repeatability=(), eccentricity=None, rolling=None) for part in left]
    return [*(replace(part, stage="as found") for part in ranges), *left]


def _part(job: BalanceJob, index: int | None, intervals: tuple[Interval, ...]) -> Part:
    top, catalogue = intervals[-1], job.catalogue()
    loads, repeated = job.errors.loads, job.repeatability.loads
    if isinstance(top, WeighingRange):
        loads, repeated = top.loads, top.repeatability_loads
    errors = catalogue.sequence(loads, job.errors.method)
    scales = tuple(_scale(job, interval) for interval in intervals)
    return Part(
        job, "", index, scales, job.span(top), catalogue, errors, tuple(map(catalogue.load, repeated))
    )


def _scale(job: BalanceJob, interval: Interval) -> Scale:
    d, service = interval.d.to(job.unit).value, job.instrument.d_test
    d_test = service.to(job.unit).value if service else d / (job.instrument.changeover_steps or 1)
    return Scale(interval.max.to(job.unit).value, d, d_test)


def _with_tests_of_largest_range(part: Part) -> Part:
    job, load = part.job, part.catalogue.load
    eccentricity = job.eccentricity
    return replace(
        part,
        net=tuple(
            tuple(Loading(load(text), tare=load(test.tare)) for text in test.loads)
            for test in job.errors.tares
        ),
        eccentricity=load(eccentricity.load) if eccentricity and eccentricity.load else None,
        rolling=load(eccentricity.rolling_load) if eccentricity and eccentricity.rolling_load else None,
        magnetism=load(job.magnetism.load) if job.magnetism else None,
    )


def columns_of(part: Part, test: str, load: Load, position: str = "", tare: Load = NO_LOAD) -> dict[str, str]:
    """The cells of a sheet's row."""
    cells = {"part": part.name, "test": test, "load": load.text, "position": position}
    cells["tare"] = "" if tare.empty else tare.text
    return {name: cell for name, cell in cells.items() if cell}
