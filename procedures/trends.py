"""What earlier runs say: a comparator's pooled standard deviation, a weight's drift, and control limits.

Each function takes one figure's values, oldest first, and raises ValueError if they are too few.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise
from statistics import fmean, linear_regression, stdev
from typing import Literal

from procedures.budget import whole_dof
from procedures.numerals import decimal
from procedures.quantities import Quantity
from procedures.student import student_t
from procedures.tracking import Past

Standing = Literal["not judged", "in control", "warning", "out of control"]

# Fewer values say too little of their scatter to judge another by.
FEWEST_FOR_LIMITS = 4
_YEAR = timedelta(days=365.25)
# Runs closer together than this differ by their scatter, and say nothing of a change with time.
_SHORTEST_FOR_RATE = timedelta(days=30)
# The shares of a normal distribution within two and three standard deviations.
_WARNING, _ACTION = math.erf(2 / math.sqrt(2)), math.erf(3 / math.sqrt(2))


def in_unit(value: float, given: str, wanted: str) -> float:
    """Also for a unit outside the table, such as (mV/V)/kN, as long as it stays the same."""
    return value if given == wanted else Quantity(decimal(value), given).number(wanted)


def values_of(past: Sequence[Past], unit: str) -> list[float]:
    return [in_unit(each.figure.value, each.figure.unit, unit) for each in past]


@dataclass(frozen=True)
class Pooled:
    s: float
    dof: int
    runs: int


def pooled_sd(past: Sequence[Past], unit: str) -> Pooled:
    """s² = Σ ν_i s_i² / Σ ν_i, over the standard deviations that have degrees of freedom."""
    usable = [each for each in past if each.figure.dof and math.isfinite(each.figure.dof)]
    dofs = [each.figure.dof or 0.0 for each in usable]
    if not usable:
        raise ValueError("the history has no standard deviation to pool")
    variance = fmean([s**2 for s in values_of(usable, unit)], dofs)
    return Pooled(math.sqrt(variance), whole_dof(sum(dofs)), len({each.record for each in usable}))


@dataclass(frozen=True)
class Drift:
    """`limit` is the largest change from one calibration to the next, as DKD-R 7-2 (7.1.2.3) suggests for D.

    `per_year` is the slope of a straight line through the values, or None if they span less than 30 days.
    """

    limit: float
    per_year: float | None
    days: float
    runs: int


def drift(past: Sequence[Past], unit: str) -> Drift:
    # A run may give a value twice, as a chain of designs does; their difference is no drift.
    past = list({each.record: each for each in past}.values())
    if len(past) < 2:
        raise ValueError(f"a drift needs two calibrations, and the history has {len(past)}")
    values = values_of(past, unit)
    span = past[-1].when - past[0].when
    years = [(each.when - past[0].when) / _YEAR for each in past]
    return Drift(
        limit=max(abs(later - earlier) for earlier, later in pairwise(values)),
        per_year=linear_regression(years, values).slope if span >= _SHORTEST_FOR_RATE else None,
        days=span / timedelta(days=1),
        runs=len(past),
    )


@dataclass(frozen=True)
class Limits:
    """Half-widths about `mean`, from `count` values."""

    mean: float
    s: float
    count: int
    warning: float
    action: float

    def judge(self, value: float) -> Standing:
        distance = abs(value - self.mean)
        return (
            "out of control"
            if distance > self.action
            else "warning"
            if distance > self.warning
            else "in control"
        )


@dataclass(frozen=True)
class ControlChart:
    """`limits` are those by which the last value was judged."""

    standings: Sequence[Standing]
    limits: Limits | None


def control_chart(values: Sequence[float]) -> ControlChart:
    """Judges each value by the ones before it, less those that were out of control.

    Limits that include the value itself could never be broken by one of ten or fewer.
    """
    accepted: list[float] = []
    standings: list[Standing] = []
    limits = None
    for value in values:
        limits = _limits(accepted)
        standings.append(limits.judge(value) if limits else "not judged")
        if standings[-1] != "out of control":
            accepted.append(value)
    return ControlChart(standings, limits)


def _limits(values: Sequence[float]) -> Limits | None:
    """The prediction interval for one more value, t s √(1 + 1/n); it tends to 2 s and 3 s."""
    count = len(values)
    if count < FEWEST_FOR_LIMITS or not (s := stdev(values)):
        return None
    warning, action = (
        student_t(count - 1, share) * s * math.sqrt(1 + 1 / count) for share in (_WARNING, _ACTION)
    )
    return Limits(fmean(values), s, count, warning, action)
