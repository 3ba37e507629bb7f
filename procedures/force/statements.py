"""Statements over a range: the single value (DKD-R 3-3, 7.7), conformity (10) and the test of annex A."""

import math
from collections.abc import Sequence
from decimal import Decimal

from procedures.force.figures import Conformity, ForceStep, Margin, SingleValueStatement
from procedures.force.job import Earlier, ForceJob
from procedures.quantities import Quantity

# The guideline asks for "plain numbers" and names none.
_PLAIN = ("1", "1.2", "1.5", "2", "2.5", "3", "4", "5", "6", "8", "10")


def plain_above(value: float) -> float:
    if not value:
        return 0.0
    decade = math.floor(math.log10(value))
    return next(plain for text in _PLAIN if (plain := float(Decimal(text).scaleb(decade))) >= value)


def _margins(steps: Sequence[ForceStep], chosen: Sequence[int], coefficient: float) -> list[Margin]:
    """W' = |ΔE/E| + W (7.17)."""
    deviations = [
        (steps[index], steps[index].mean / steps[index].force / coefficient - 1) for index in chosen
    ]
    return [Margin(step.force, deviation, abs(deviation) + step.stated) for step, deviation in deviations]


def single_value(job: ForceJob, steps: Sequence[ForceStep], sensitivity: float) -> SingleValueStatement:
    """The user of an indicating instrument takes its display as it is, which is a coefficient of 1."""
    coefficient = 1.0 if job.indicating else sensitivity
    margins = _margins(steps, job.steps_within(job.single_value.range), coefficient)
    top = margins[-1].force
    return SingleValueStatement(
        coefficient,
        margins,
        plain_above(max(margin.W_interval for margin in margins)),
        plain_above(max(margin.W_interval * margin.force / top for margin in margins)),
        (margins[0].force, top),
    )


def conformity(job: ForceJob, steps: Sequence[ForceStep], sensitivity: float) -> Conformity | None:
    """The deviation together with its uncertainty must keep the limit at every step of the range."""
    specification, rated = job.specification, job.instrument.rated_output
    if specification is None:
        return None
    capacity = job.instrument.capacity.number(job.unit)
    coefficient = 1.0 if job.indicating else sensitivity
    if rated and specification.about == "rated output":
        coefficient = math.copysign(rated.number(job.signal_unit) / capacity, sensitivity)
    margins = _margins(steps, job.steps_within(specification.range), coefficient)
    of_reading = specification.relative_to == "reading"
    limits = [specification.limit * (1.0 if of_reading else capacity / margin.force) for margin in margins]
    conforms = all(margin.W_interval <= limit for margin, limit in zip(margins, limits, strict=True))
    return Conformity(conforms, margins, limits, (margins[0].force, margins[-1].force))


def outside_earlier(job: ForceJob, earlier: Earlier, means: Sequence[float]) -> list[Quantity]:
    """The steps whose value today is outside the spread of the earlier certificate's positions (annex A)."""
    outside = []
    for step, mean, *bounds in zip(job.steps, means, earlier.lowest, earlier.highest, strict=True):
        low, high = sorted(abs(bound.number(job.signal_unit)) for bound in bounds)
        if not low * (1 - 1e-12) <= abs(mean) <= high * (1 + 1e-12):
            outside.append(step)
    return outside
