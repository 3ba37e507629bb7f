"""Holds the recorded times against the rules of DKD-R 3-3, 5. It knows nothing of the plan that made them."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import pairwise
from statistics import median

from procedures.force.job import ForceJob, Timing
from procedures.force.rules import GUIDELINE, LONGEST_PRELOAD
from procedures.force.series import Cycle, series_of
from procedures.numerals import decimal
from procedures.observations import Change, Reading
from procedures.quantities import Quantity
from procedures.results import Deviation
from procedures.text import Text

CLAUSE = f"{GUIDELINE}, 5"
# Differences of recorded times carry binary noise, and no order takes effect in no time at all.
_NOISE, _LATENCY = 1e-6, 0.5

_WHAT = {
    "early_reading": (
        "read {time} after the force began to change",
        "Ablesung {time} nach Beginn des Kraftwechsels",
    ),
    "unsettled": ("read {time} after the force was reached", "Ablesung {time} nach Erreichen der Kraft"),
    "early_zero": ("zero read {time} after unloading", "Nullablesung {time} nach der Entlastung"),
    "short_preload": ("preload held for {time}", "Vorbelastung {time} gehalten"),
    "short_interval": ("step lasted {time}", "Stufendauer {time}"),
    "short_pause": ("pause at zero of {time}", "Pause ohne Last von {time}"),
}
_WHAT |= {"late_zero": _WHAT["early_zero"], "long_preload": _WHAT["short_preload"]}


def evidence(cycles: Sequence[Cycle], changes: Sequence[Change]) -> str:
    """A sheet's times show when each value was read, but not when the force changed."""
    if changes:
        return "checked"
    return "partly checked" if any(reading.t is not None for reading in _readings(cycles)) else "not checked"


def audit_timing(
    job: ForceJob, cycles: Sequence[Cycle], previous: Cycle | None, changes: Sequence[Change]
) -> Iterator[Deviation]:
    """`previous` is the last cycle of the direction before this one."""
    untimed = sum(reading.t is None for reading in _readings(cycles))
    if untimed:
        message = Text(
            "The timing was not checked: {count} of {all} readings have no time",
            "Der Zeitablauf wurde nicht geprüft: {count} von {all} Messwerten haben keine Uhrzeit",
            count=untimed,
            all=len(_readings(cycles)),
        )
        yield Deviation("timing_not_checked", message, CLAUSE)
    record = _Record(job.timing, sorted(changes, key=lambda change: change.seq))
    for before, cycle in pairwise([previous, *cycles]):
        assert cycle is not None
        turned = before is not None and before.angle != cycle.angle and job.timing.pause_before_turning
        paused = before is previous or turned or (job.loading.sequence == "A" and not cycle.preload)
        pause = job.timing.pause.si if before and paused else 0.0
        if changes:
            yield from record.audit(cycle, before, pause)
        else:
            yield from _audit_sheet(job.timing, cycle, before, pause)


@dataclass(frozen=True)
class _Record:
    """Each bound takes the time least in the run's favour: a reading may be as early as it was asked for."""

    timing: Timing
    changes: Sequence[Change]

    def audit(self, cycle: Cycle, before: Cycle | None, pause: float) -> Iterator[Deviation]:
        timing = self.timing
        readings = (*cycle.loaded, cycle.closing)
        changes = [change for reading in readings if (change := self._change(reading))]
        if len(changes) < len(readings):
            message = Text(
                "{series}: the timing was not checked, because a change of force is not in the record",
                "{series}: Der Zeitablauf wurde nicht geprüft, weil ein Kraftwechsel im Protokoll fehlt",
                series=cycle.name,
            )
            yield Deviation("timing_not_checked", message, CLAUSE)
            return
        if unloading := self._change(cycle.opening):
            yield from _at_least(
                "early_zero", cycle.opening, _asked(cycle.opening) - unloading.ended, timing.zero.si
            )
        if pause and before and (unloading := self._change(before.closing)):
            yield from _at_least("short_pause", cycle.opening, changes[0].ordered - unloading.ended, pause)
        for reading, change in zip(cycle.loaded, changes, strict=False):
            yield from _at_least("early_reading", reading, _asked(reading) - change.began, timing.dwell.si)
            if _asked(reading) - change.began >= timing.dwell.si:
                yield from _at_least("unsettled", reading, _asked(reading) - change.ended, 0.0)
        if cycle.preload:
            up, down = changes
            yield from _at_least("short_preload", cycle.rising[0], down.ordered - up.ended, timing.preload.si)
            yield from _at_most("long_preload", cycle.rising[0], down.began - up.ended, LONGEST_PRELOAD)
        else:
            intervals = [later.began - earlier.began for earlier, later in pairwise(changes)]
            yield from _steps(timing, cycle.loaded, intervals)
        closing, unloaded = cycle.closing, changes[-1].ended
        yield from _at_least("early_zero", closing, _asked(closing) - unloaded, timing.zero.si)
        latest = timing.zero.si + timing.zero_tolerance.si
        yield from _at_most("late_zero", closing, (closing.t or 0.0) - unloaded, latest)

    def _change(self, reading: Reading) -> Change | None:
        """The last change before the reading, provided that it led to the reading's force."""
        index = bisect_left(self.changes, reading.seq, key=lambda change: change.seq)
        if index and self.changes[index - 1].columns.get("force") == reading.columns.get("force"):
            return self.changes[index - 1]
        return None


def _audit_sheet(timing: Timing, cycle: Cycle, before: Cycle | None, pause: float) -> Iterator[Deviation]:
    """The force changed between two readings, so the waits must fit into the time between them."""
    loaded = cycle.loaded
    gaps = [("early_reading", *pair, timing.dwell.si) for pair in pairwise((cycle.opening, *loaded))]
    gaps.append(("early_zero", loaded[-1], cycle.closing, timing.zero.si))
    if cycle.preload:
        gaps.append(("short_preload", cycle.opening, cycle.closing, timing.preload.si + timing.zero.si))
    if pause and before:
        gaps.append(("short_pause", before.loaded[-1], loaded[0], pause + timing.dwell.si))
    for code, earlier, later, least in gaps:
        if earlier.t is not None and later.t is not None and later.t - earlier.t < least - _NOISE:
            message = Text(
                "{where}: read {time} after {earlier}; the waits between them need at least {least}",
                "{where}: Ablesung {time} nach {earlier}; die Wartezeiten dazwischen erfordern mindestens "
                "{least}",
                where=_where(later),
                time=_seconds(later.t - earlier.t),
                earlier=_where(earlier),
                least=_seconds(least),
            )
            yield Deviation(code, message, CLAUSE)
    times = [reading.t for reading in loaded if reading.t is not None]
    if len(times) == len(loaded) > 1:
        yield from _uneven(timing, loaded[1:], [later - earlier for earlier, later in pairwise(times)])


def _steps(timing: Timing, readings: Sequence[Reading], intervals: Sequence[float]) -> Iterator[Deviation]:
    for reading, interval in zip(readings, intervals, strict=True):
        yield from _at_least("short_interval", reading, interval, timing.interval.si)
    yield from _uneven(timing, readings, intervals)


def _uneven(timing: Timing, readings: Sequence[Reading], intervals: Sequence[float]) -> Iterator[Deviation]:
    usual = median(intervals) if len(intervals) > 2 else min(intervals)
    for reading, interval in zip(readings, intervals, strict=True):
        if abs(interval - usual) > timing.interval_tolerance.si + _NOISE:
            message = Text(
                "{where}: uneven interval of {time}, against {usual} in the rest of the series",
                "{where}: ungleiche Stufendauer von {time} gegenüber {usual} in der übrigen Messreihe",
                where=_where(reading),
                time=_seconds(interval),
                usual=_seconds(usual),
            )
            yield Deviation("unequal_intervals", message, CLAUSE)


def _at_least(code: str, reading: Reading, seconds: float, least: float) -> Iterator[Deviation]:
    if seconds < least - _NOISE:
        rule = Text("at least {limit} required", "mindestens {limit} gefordert", limit=_seconds(least))
        yield _breach(code, reading, _seconds(seconds), rule)


def _at_most(code: str, reading: Reading, seconds: float, most: float) -> Iterator[Deviation]:
    if seconds > most + _LATENCY:
        rule = Text("at most {limit} allowed", "höchstens {limit} zulässig", limit=_seconds(most))
        yield _breach(code, reading, _seconds(seconds, ROUND_CEILING), rule)


def _breach(code: str, reading: Reading, time: Quantity, rule: Text) -> Deviation:
    what = Text(*_WHAT[code], time=time)
    return Deviation(
        code, Text("{where}: {what}; {rule}", where=_where(reading), what=what, rule=rule), CLAUSE
    )


def _where(reading: Reading) -> Text:
    cell = reading.quantity("force")
    force = Quantity(cell.value.normalize(), cell.unit)
    return Text("{series} at {force}", "{series} bei {force}", series=series_of(reading), force=force)


def _seconds(seconds: float, rounding: str = ROUND_FLOOR) -> Quantity:
    """Rounded away from the limit, so that 29.97 s never reads as 30 s."""
    return Quantity(decimal(round(seconds, 6)).quantize(Decimal("0.1"), rounding).normalize(), "s")


def _asked(reading: Reading) -> float:
    return min((time for time in (reading.asked, reading.t) if time is not None), default=0.0)


def _readings(cycles: Sequence[Cycle]) -> list[Reading]:
    return [reading for cycle in cycles for reading in (cycle.opening, *cycle.loaded, cycle.closing)]
