"""Repeatability (6.1), and the check for magnetism (5.4) that is judged against it."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from procedures.balance.parts import SPACER_POSITIONS, Part
from procedures.balance.readings import Log
from procedures.results import Deviation
from procedures.text import Text


@dataclass(frozen=True)
class RepeatabilityResult:
    """`s` is of a single indication."""

    load: str
    nominal: Decimal
    indications: tuple[Decimal, ...]
    n: int
    mean: Decimal
    s: float


@dataclass(frozen=True)
class MagnetismResult:
    """`difference` is the indication with the spacer on top less that with the weight on the spacer."""

    load: str
    difference: Decimal
    U: float
    significant: bool


def repeatability(log: Log) -> tuple[RepeatabilityResult, ...]:
    """(6.1-1) and (6.1-2), for each load."""
    job, loads = log.part.job, log.part.repeatability
    rows = log.of("repeatability", planned=bool(loads))
    found: dict[Decimal, list[Decimal]] = {load.nominal: [] for load in loads}
    for index, row in enumerate(rows):
        if not (row.load.empty or row.load.nominal in found):
            names = " and ".join(f'"{load.text}"' for load in loads)
            raise log.fault(f'repeatability is tested at {names}, not at "{row.load.text}"', row)
        log.verify(row, row.load.nominal)
        if not row.load.empty:
            found[row.load.nominal].append(log.less_no_load(rows, index, drift=job.readings.drift_correction))
    results = []
    for load in loads:
        values, count = tuple(found[load.nominal]), job.repeatability.count
        if len(values) < count:
            last = next((row for row in reversed(rows) if row.load.nominal == load.nominal), rows[-1])
            raise log.fault(f'repeatability at "{load.text}" has {len(values)} of its {count} readings', last)
        log.verify_alike([row for row in rows if row.load.nominal == load.nominal])
        if len(values) > count:
            message = Text(
                "Repeatability at {load} has {n} readings, where {count} were planned; all of them count",
                "Die Wiederholbarkeit bei {load} hat {n} statt der geplanten {count} Ablesungen; alle zählen",
                load=load.text,
                n=len(values),
                count=count,
            )
            log.deviations.append(Deviation("extra_readings", message))
        mean, s = statistics.mean(values), float(statistics.stdev(values))
        results.append(RepeatabilityResult(load.text, load.nominal, values, len(values), mean, s))
    return tuple(results)


def valid_in_range(
    part: Part, tests: Sequence[RepeatabilityResult], indication: Decimal
) -> list[RepeatabilityResult]:
    """7.1.1.3: the tests in that partial weighing range; without any, the nearest below, or else above."""
    scale = part.scale_at(indication)
    rising = sorted(tests, key=lambda test: test.nominal)
    own = [test for test in rising if part.scale_at(test.nominal) is scale]
    return own or [test for test in rising if test.nominal <= scale.max][-1:] or rising[:1]


def valid_at(
    part: Part, tests: Sequence[RepeatabilityResult], indication: Decimal, nominal: Decimal
) -> RepeatabilityResult:
    """7.1.1.3: of the tests that enclose the load, the one with the larger s."""
    near = valid_in_range(part, tests, indication)
    below = [test for test in near if test.nominal <= nominal][-1:]
    above = [test for test in near if test.nominal >= nominal][:1]
    return max(below + above, key=lambda test: test.s)


def magnetism(log: Log, tests: Sequence[RepeatabilityResult]) -> MagnetismResult | None:
    """5.4 leaves "significant" open. Here it is: beyond twice the standard uncertainty of the difference."""
    part, load = log.part, log.part.magnetism
    rows = log.of("magnetism", planned=load is not None)
    if load is None:
        return None
    values = {row.position: row.value for row in rows if row.load.nominal == load.nominal}
    if len(rows) != 2 or set(values) != set(SPACER_POSITIONS):
        positions = " and ".join(SPACER_POSITIONS)
        raise log.fault(f'the magnetism check needs "{load.text}" once each at {positions}', rows[-1])
    below, above = (values[position] for position in SPACER_POSITIONS)
    s, d = valid_at(part, tests, below, load.nominal).s, float(part.scale_at(below).d_test)
    expanded = 2 * math.sqrt(2 * (s**2 + d**2 / 12))
    return MagnetismResult(load.text, above - below, expanded, abs(above - below) > expanded)
