"""The steps of a weights job, by hand or on an automatic comparator."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from procedures.climate import AIR_UNITS, ClimateLimits
from procedures.numerals import significant
from procedures.observations import Change, Reading
from procedures.quantities import Quantity
from procedures.steps import Checkpoint, Hold, Mark, PlaceLoad, Plan, Read, ReadAir, Step, Void, Wait
from procedures.text import Text
from procedures.weights.expectation import Expectation
from procedures.weights.job import WeightsJob
from procedures.weights.loads import Load
from procedures.weights.rules import class_limits
from procedures.weights.scatter import Scatter
from procedures.weights.series import Series

_SETTLING = Text("Settling", "Beruhigung")
# Without a stated interval, a stretch allows each change of weights a little longer than its first took.
# A first change of over a minute was a break, and sets no pace.
_MARGIN, _LONGEST_CHANGE, _READING = 1.25, 60.0, 1.0


def plan(job: WeightsJob) -> Plan:
    yield from _preparation(job)
    weighing = _Weighing(job)
    for series in job.series:
        yield from weighing.series(series)
    if job.handler:
        yield Checkpoint(Text("End", "Ende"))
        yield PlaceLoad()


def _preparation(job: WeightsJob) -> Plan:
    """Each deadline is fixed before its checkpoint, so that a resumed run waits only for what is left."""
    ready = job.timing.delay.si
    if ready:
        name = Text("Delayed start", "Startverzögerung")
        yield Checkpoint(name)
        yield Wait(ready, name)
    if job.handler and job.handler.centring:
        for load, place in _places(job).items():
            yield Checkpoint(Text("Centring {load}", "Zentrieren von {load}", load=str(load)))
            for _ in range(job.handler.centring):
                change = yield PlaceLoad(load.pieces, place=place)
                ready = change.ended + job.timing.settling.si
                yield Wait(ready, _SETTLING)
    if acclimatisation := job.timing.acclimatisation.si:
        name = Text("Acclimatisation", "Temperaturangleich")
        yield Checkpoint(name)
        if job.handler and job.handler.centring:
            yield PlaceLoad()
        yield Wait(ready + acclimatisation, name)


def _places(job: WeightsJob) -> dict[Load, int]:
    positions = job.handler.positions if job.handler else {}
    places = {job.load(name): place for name, place in positions.items()}
    return {load: places[load] for series in job.series for load in series.loads if load in places}


@dataclass
class _Pace:
    """Deadlines that keep the readings of one timed stretch equally far apart."""

    interval: float | None
    due: float = 0.0
    count: int = 0

    def next(self, change: Change, settled: float) -> float:
        if self.count == 0:
            moved = change.ended - change.ordered
            planned = _MARGIN * min(moved, _LONGEST_CHANGE) + settled - change.ended + _READING
            self.interval, self.due = self.interval or planned, settled
        else:
            previous, self.due = self.due, max(self.due + (self.interval or 0.0), settled)
            if self.count == 1:
                # Drift cancels when the last interval equals the first: a slow first one sets the pace.
                self.interval = self.due - previous
        self.count += 1
        return self.due


class _Weighing:
    def __init__(self, job: WeightsJob) -> None:
        self._job = job
        self._places = _places(job)
        self._limits = class_limits(job) if job.timing.hold_for_class else ClimateLimits()
        self._expectation = Expectation(job)
        self._move_time = job.handler.move_time.si if job.handler else 0.0

    def series(self, series: Series) -> Plan:
        for count in range(series.pre_cycles):
            name = Text(
                "Pre-cycle {n} of {all}", "Vorzyklus {n} von {all}", n=count + 1, all=series.pre_cycles
            )
            yield from self._begin(name)
            yield from self._cycle(series, 0, series.order(0), self._pace())
        for repeats_left in reversed(range(series.table.repeats + 1)):
            start, scatter = yield from self._attempt(series)
            if not (repeats_left and scatter.too_wide):
                return
            reason = Text(
                "the standard deviation of {s} exceeds the scatter limit of {limit}",
                "die Standardabweichung von {s} überschreitet die Streugrenze von {limit}",
                s=Quantity(significant(scatter.sd, 3), self._job.unit),
                limit=series.table.scatter_limit,
            )
            yield Void(start, reason)
            self._expectation = Expectation(self._job)

    def _attempt(self, series: Series) -> Generator[Step, Any, tuple[Mark, Scatter]]:
        scatter, pace = Scatter(series), self._pace()
        start = yield from self._begin(self._name(series, 0))
        for index in range(len(series)):
            # A circular weighing fits one drift to all its cycles, so they are a single timed stretch.
            if index and series.scheme != "circular":
                yield from self._begin(self._name(series, index))
                pace = self._pace()
            loads = series.order(index)
            values = yield from self._cycle(series, series.first + index, loads, pace)
            scatter.add(loads, values)
        return start, scatter

    def _begin(self, name: Text) -> Generator[Step, Any, Mark]:
        mark: Mark = yield Checkpoint(name, max_gap=0)
        yield Hold(self._limits)
        return mark

    def _cycle(
        self, series: Series, number: int, loads: Sequence[Load], pace: _Pace
    ) -> Generator[Step, Any, list[Decimal]]:
        job = self._job
        needed = tuple(AIR_UNITS) if number and job.air.measured else ()
        yield ReadAir({"cycle": number}, needed=needed, with_uncertainty=job.air.leaves_uncertainty_to_bench)
        values: list[Decimal] = []
        for load in loads:
            columns: dict[str, str | int] = {"cycle": number, "weight": str(load)}
            expect = self._expectation.of(load, loads[0], values[0]) if values else None
            hint = expect or self._expectation.as_before(load)
            change = yield PlaceLoad(load.pieces, place=self._places.get(load), expect=hint, columns=columns)
            settled = max(change.ended, change.ordered + self._move_time) + job.timing.settling.si
            yield Wait(pace.next(change, settled), _SETTLING)
            reading: Reading = yield Read(
                "balance", job.unit, columns, expect=expect, resolution=job.d(series)
            )
            values.append(reading.to(job.unit))
        # A weight that is still settling into its place in a pre-cycle says little about the real ones.
        if number:
            self._expectation.learn(loads, values)
        return values

    def _pace(self) -> _Pace:
        return _Pace(self._job.timing.interval.si if self._job.timing.interval else None)

    def _name(self, series: Series, index: int) -> Text:
        if series.for_sensitivity:
            return Text("Sensitivity", "Empfindlichkeit")
        if series.scheme == "circular":
            return Text("Circular weighing", "Zyklische Wägung")
        last = self._job.series[-1]
        total = last.first + len(last) - 1
        return Text("Cycle {n} of {all}", "Zyklus {n} von {all}", n=series.first + index, all=total)
