"""Sequences A to D with the guideline's clock (DKD-R 3-3, 5 and figures 4 to 7)."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

from procedures.directions import DIRECTIONS, part_columns
from procedures.force.job import ForceJob
from procedures.force.preparation import prepare
from procedures.force.rules import ROOM, SHORTEST, Position
from procedures.observations import Change, Reading
from procedures.quantities import Quantity
from procedures.steps import (
    ApplyForce,
    Checkpoint,
    Columns,
    Expect,
    Fitted,
    Hold,
    Mark,
    Mount,
    Plan,
    Read,
    ReadAir,
    Step,
    Wait,
)
from procedures.text import Text

# Every wait is this much longer, so that times rounded for the record still show the rule kept.
MARGIN = 0.02
# A fault that lasts longer spoils the position's timing.
MAX_GAP = 10.0
# The least time that a step leaves a person for setting the force, and for typing the reading.
SETTING, TYPING = 20.0, 10.0

_AT_FORCE = Text("Settling at the force", "Wartezeit unter Last")
_AT_ZERO = Text("Settling at zero", "Wartezeit nach Entlastung")
_PRELOAD = Text("Holding the preload", "Vorbelastung halten")
_PAUSE = Text("Pause at zero", "Pause ohne Last")
_INTERVAL = Text("Keeping the steps equal", "Gleiche Stufenzeit einhalten")


def plan(job: ForceJob) -> Plan:
    yield from prepare(job)
    clock = _Timekeeper(job, machine=(yield Fitted("machine")), typed=not (yield Fitted("amplifier")))
    for direction in job.loading.direction:
        yield from clock.calibrate(direction)


@dataclass(frozen=True)
class _Rehearsal:
    """What the last preload showed: the signal's span, and the seconds that loading and reading took."""

    span: Decimal = Decimal(0)
    travel: float = 0.0
    reading: float = 0.0


@dataclass
class _Timekeeper:
    job: ForceJob
    machine: bool
    typed: bool
    direction: str = ""
    unloaded: float = -math.inf
    rehearsal: _Rehearsal = _Rehearsal()
    zero: Decimal | None = None

    def calibrate(self, direction: str) -> Plan:
        job = self.job
        reversal, self.direction, self.rehearsal = bool(self.direction), direction, _Rehearsal()
        count, done = max(job.loading.preloads or 0, job.fewest_preloads(reversal=reversal)), 0
        for position in job.layout.positions:
            preloads = [f"P{done + number}" for number in range(1, count + 1)]
            paused = job.timing.pause_before_turning if done else reversal
            yield from self._position(position, preloads, job.timing.pause.si if paused else 0.0)
            count, done = 1, done + count
        yield Checkpoint(Text("Closing temperature", "Abschlusstemperatur"))
        yield self._air(needed=True)

    def _position(self, position: Position, preloads: list[str], pause: float) -> Plan:
        job = self.job
        values: dict[str, Any] = {"angle": position.degrees, "sense": DIRECTIONS[self.direction]}
        name = Text("Position {angle}, {sense}", "Einbaustellung {angle}, {sense}", **values)
        mark: Mark = yield Checkpoint(name, max_gap=MAX_GAP)
        if mark.attempt > 1:
            self.unloaded = (yield from self._apply(preloads[0], self.job.no_force)).ended
        if len(job.layout.positions) > 1 or not job.setup.mounted:
            instruction = Text(
                "Mount the item at {angle} for {sense}, and leave it unloaded",
                "Gegenstand in Stellung {angle} für {sense} einbauen und unbelastet lassen",
                **values,
            )
            yield Mount(position.angle, instruction)
        self.zero = None  # the fittings may now weigh on the item differently
        yield Hold(ROOM)
        yield self._air(needed=True)
        for preload in preloads:
            yield from self._preload(preload, pause if preload == preloads[0] else 0.0)
        for rising, falling in position.series:
            yield from self._series(rising, falling)

    def _preload(self, name: str, pause: float) -> Plan:
        timing, top = self.job.timing, self.job.steps[-1]
        zero = yield from self._open(name, pause)
        change = yield from self._apply(name, top)
        # The reading comes late in the hold, but early enough not to lengthen one of 90 s.
        read_after = max(SHORTEST["preload"], timing.preload.si - TYPING)
        yield Wait(max(change.ended + read_after, change.began + timing.dwell.si) + MARGIN, _PRELOAD)
        reading = yield from self._read(name, top)
        yield Wait(change.ended + timing.preload.si + MARGIN, _PRELOAD)
        self.rehearsal = _Rehearsal(
            reading.to(self.job.signal_unit) - zero,
            change.ended - change.ordered,
            (reading.t or 0.0) - (reading.asked or 0.0),
        )
        yield from self._close(name)

    def _series(self, rising: str, falling: str | None) -> Plan:
        timing, forces = self.job.timing, self.job.steps
        yield from self._open(rising, timing.pause.si if self.job.loading.sequence == "A" else 0.0)
        dwell, slot = self._pace()
        way = [(rising, force) for force in forces]
        way += [(falling, force) for force in reversed(forces[:-1]) if falling]
        for name, force in way:
            change = yield from self._apply(name, force)
            yield Wait(max(change.began + dwell, change.ended + timing.settling.si) + MARGIN, _AT_FORCE)
            yield from self._read(name, force)
            yield Wait(max(change.ordered + slot, change.began + timing.interval.si) + MARGIN, _INTERVAL)
        yield from self._close(falling or rising)

    def _pace(self) -> tuple[float, float]:
        """The dwell, and the time from one order to the next, that the slowest step of a series needs."""
        timing, seen = self.job.timing, self.rehearsal
        typing = max(TYPING, 1.25 * seen.reading) if self.typed else 0.0
        if self.machine:
            dwell = max(timing.dwell.si, seen.travel * max(self._gaps) + timing.settling.si)
            return dwell, dwell + typing
        setting = max(SETTING, 1.25 * seen.travel)
        return timing.dwell.si, setting + max(timing.dwell.si + typing, timing.interval.si)

    def _open(self, name: str, pause: float) -> Generator[Step, Any, Decimal]:
        """The zero before loading is read at the end of the pause, when the transducer has recovered."""
        yield Wait(max(0.0, self.unloaded + max(pause, self.job.timing.zero.si) + MARGIN), _PAUSE)
        zero = self.zero = (yield from self._read(name, self.job.no_force)).to(self.job.signal_unit)
        return zero

    def _close(self, name: str) -> Plan:
        self.unloaded = (yield from self._apply(name, self.job.no_force)).ended
        yield self._air(needed=False)
        yield Wait(self.unloaded + self.job.timing.zero.si + MARGIN, _AT_ZERO)
        yield from self._read(name, self.job.no_force)

    def _apply(self, name: str, force: Quantity) -> Generator[Step, Any, Change]:
        change: Change = yield ApplyForce(force, direction=self.direction, columns=self._columns(name, force))
        return change

    def _read(self, name: str, force: Quantity) -> Generator[Step, Any, Reading]:
        # The job's W is for the machine's own force, so a reference beside a machine only watches.
        reading: Reading = yield Read(
            "amplifier",
            self.job.signal_unit,
            self._columns(name, force),
            expect=self._expect(force),
            reference=not self.machine,
        )
        return reading

    def _expect(self, force: Quantity) -> Expect | None:
        """A line through the last preload. It catches a slip or a wrong step, and no real non-linearity."""
        zero, span, unit = self.zero, self.rehearsal.span, self.job.signal_unit
        if zero is None or not span:
            return None
        value = (zero + span * force.value / self.job.steps[-1].value).quantize(span)
        tolerance = abs(span) * Decimal(max(3, round(40 * min(self._gaps)))) / 100
        return Expect(Quantity(value, unit), Quantity(tolerance, unit))

    def _air(self, *, needed: bool) -> ReadAir:
        asks = needed and self.job.setup.ask_temperature
        columns = part_columns(self.job.loading.direction, self.direction)
        return ReadAir(columns, needed=("temperature",) if asks else ())

    def _columns(self, name: str, force: Quantity) -> Columns:
        return {"series": name, "force": force, **part_columns(self.job.loading.direction, self.direction)}

    @property
    def _gaps(self) -> list[float]:
        """The size of each step, as a share of the top force."""
        forces = [0.0, *(step.si for step in self.job.steps)]
        return [(upper - lower) / forces[-1] for lower, upper in pairwise(forces)]
