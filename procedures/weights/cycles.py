"""Sorts readings into the job's cycles, and refuses any that are missing, extra or out of order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from procedures.observations import Air, DataError, Observations, Reading
from procedures.standards import ids_of
from procedures.weights.job import WeightsJob
from procedures.weights.loads import Load
from procedures.weights.series import Series


@dataclass(frozen=True)
class Cycle:
    """`values` are in the job's unit, and `differences` holds B - A for each B."""

    number: int
    loads: Sequence[Load]
    readings: Sequence[Reading]
    values: Sequence[Decimal]
    differences: dict[Load, Decimal]
    air: list[Air] = field(default_factory=list)


def sort_into_cycles(job: WeightsJob, observations: Observations) -> dict[Series, list[Cycle]]:
    """A sheet may number each series from 1, and may take the test weights of a comparison in any order."""
    found: dict[Series, list[Cycle]] = {series: [] for series in job.series}
    taken: list[Cycle] = []
    for number, rows in _numbered(observations.readings):
        start = 0
        while start < len(rows):
            series = _series_of(job, found, rows[start : start + 2])
            cycle = _cycle(job, series, found[series], number, rows, start)
            found[series].append(cycle)
            taken.append(cycle)
            start += len(cycle.readings)
    for series, cycles in found.items():
        if len(cycles) < len(series):
            order = " ".join(map(str, series.order(len(cycles))))
            raise DataError(
                f"the readings hold {len(cycles)} of the {len(series)} cycles that the job asks for "
                f"({order} is next). Add the missing readings, or change cycles in the job"
            )
    _attach_air(taken, observations.air)
    return found


def _numbered(readings: Sequence[Reading]) -> Iterator[tuple[int, list[Reading]]]:
    for number, group in groupby(readings, key=lambda reading: reading.integer("cycle")):
        rows = list(group)
        if number < 0:
            raise DataError("cycles count from 1, and pre-cycles are 0", rows[0].where)
        if number:
            yield number, rows


def _series_of(job: WeightsJob, found: dict[Series, list[Cycle]], opening: Sequence[Reading]) -> Series:
    """Designs follow each other. In a comparison the second reading tells whose cycle it is."""
    unfinished = [series for series, cycles in found.items() if len(cycles) < len(series)]
    own = [series for series in found if any(_names(opening[-1], load) for load in series.group(0)[1:])]
    series = own[0] if own and job.comparison else next(iter(unfinished), None)
    if series not in unfinished or series is None:
        raise DataError(
            "this cycle is one more than the job asks for. Remove it, or change cycles in the job",
            opening[0].where,
        )
    return series


def _cycle(
    job: WeightsJob, series: Series, before: Sequence[Cycle], number: int, rows: Sequence[Reading], start: int
) -> Cycle:
    planned = series.order(len(before))
    readings = rows[start : start + len(planned)]
    loads = _match(series, planned, readings, number)
    if len(before) % series.cycles and number <= before[-1].number:
        message = f"cycle {number} comes after cycle {before[-1].number}: list the cycles in the order taken"
        raise DataError(message, readings[0].where)
    values = [reading.to(job.unit) for reading in readings]
    return Cycle(number, loads, readings, values, series.differences(loads, values))


def _match(series: Series, planned: Sequence[Load], readings: Sequence[Reading], number: int) -> list[Load]:
    free = set(planned) - {planned[0]} if series.scheme in ("AB1..BnA", "circular") else set()
    unread = set(free)
    loads = []
    for load, reading in zip(planned, readings, strict=False):
        possible = unread if load in free else {load}
        found = next((each for each in possible if _names(reading, each)), None)
        if found is None:
            wanted = " or ".join(sorted(map(str, possible)))
            raise DataError(
                f'cycle {number} needs {wanted} here, not "{reading.text("weight")}": {_order(planned)}',
                reading.where,
            )
        unread.discard(found)
        loads.append(found)
    if len(loads) < len(planned):
        message = f"cycle {number} ends after {len(loads)} of its {len(planned)} readings: {_order(planned)}"
        raise DataError(message, readings[-1].where)
    return loads


def _order(planned: Sequence[Load]) -> str:
    return f"its order is {', '.join(map(str, planned))}"


def _names(reading: Reading, load: Load) -> bool:
    return sorted(ids_of(reading.text("weight"), load.ids)) == sorted(load.ids)


def _attach_air(cycles: Sequence[Cycle], air: Sequence[Air]) -> None:
    """Air belongs to the first cycle of its number that has not ended yet, or else to the last of them."""
    waiting: defaultdict[int, list[Cycle]] = defaultdict(list)
    for cycle in reversed(cycles):
        waiting[cycle.number].append(cycle)
    for each in air:
        number = each.columns.get("cycle")
        if isinstance(number, int) and (stack := waiting.get(number)):
            while len(stack) > 1 and stack[-1].readings[-1].seq < each.seq:
                stack.pop()
            stack[-1].air.append(each)
    # A sheet may give the air once for a cycle in which it weighs one test weight after the other.
    for _, group in groupby(cycles, key=lambda cycle: cycle.number):
        together = list(group)
        shared = [each for cycle in together for each in cycle.air]
        for cycle in together:
            if not cycle.air:
                cycle.air.extend(shared)
