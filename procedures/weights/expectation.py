"""What the comparator should show, so that a wrong weight, an empty pan or a jammed holder is queried."""

from collections.abc import Sequence
from decimal import Decimal

from procedures.numerals import decimal, significant
from procedures.quantities import Quantity
from procedures.steps import Expect
from procedures.weights.job import WeightsJob
from procedures.weights.loads import Load


def plausible_difference(job: WeightsJob, a: Load, b: Load) -> float:
    """How far two loads may be from their nominal difference before a mistake is the likelier cause.

    Wide enough for a weight that is well outside its class. No guideline gives a figure.
    """
    if job.comparator.query_limit:
        return job.comparator.query_limit.number(job.unit)
    errors = 5 * (a.mpe + b.mpe) if a.mpe and b.mpe else 0.01 * b.nominal
    return max(min(max(errors, 1e-4 * b.nominal), b.nominal / 4), _noise(job))


def _noise(job: WeightsJob) -> float:
    sds = [job.comparator.pooled_sd, *(design.within_sd for design in job.design)]
    steps = [job.comparator.d, *(design.d for design in job.design)]
    return 20 * max((each.number(job.unit) for each in sds + steps if each), default=0.0)


class Expectation:
    """Knows differences only.

    A comparator shows either the whole mass or a small difference, and a restart between two cycles may set
    a new zero. So nothing is asked of a cycle's first reading, and the others are held against that one.
    """

    def __init__(self, job: WeightsJob) -> None:
        self._job = job
        self._noise = _noise(job)
        self._seen: dict[tuple[Load, Load], Decimal] = {}
        self._last: dict[Load, Decimal] = {}

    def of(self, load: Load, first: Load, shown: Decimal) -> Expect:
        """For `load`, in a cycle that began with `first` showing `shown`."""
        tolerance = plausible_difference(self._job, first, load)
        offset = Decimal(0) if load == first else self._seen.get((first, load))
        if offset is None:
            offset = decimal(load.nominal) - decimal(first.nominal)
        elif self._noise and not self._job.comparator.query_limit:
            # What was weighed before must repeat, unless the comparator's own scatter is unknown.
            tolerance = min(tolerance, max(self._noise, load.mpe or tolerance, first.mpe or tolerance))
        return self._expect(shown + offset, tolerance)

    def as_before(self, load: Load) -> Expect | None:
        """A hint for the start of a cycle, by which hands-free mode sees the weight arrive."""
        if load not in self._last:
            return None
        return self._expect(self._last[load], plausible_difference(self._job, load, load))

    def learn(self, loads: Sequence[Load], values: Sequence[Decimal]) -> None:
        for load, value in zip(loads, values, strict=True):
            self._seen[loads[0], load] = value - values[0]
            self._last[load] = value

    def _expect(self, value: Decimal, tolerance: float) -> Expect:
        return Expect(Quantity(value, self._job.unit), Quantity(significant(tolerance, 3), self._job.unit))
