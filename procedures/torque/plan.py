"""Preloads, then repeated loadings at each torque. The annex gives no sequence, so the job sets it."""

from decimal import Decimal

from procedures.applied_loads import FAR_OFF
from procedures.directions import DIRECTIONS, part_columns
from procedures.numerals import decimal
from procedures.observations import Change
from procedures.quantities import Quantity
from procedures.steps import (
    ApplyForce,
    Checkpoint,
    Columns,
    Expect,
    Fitted,
    Hold,
    Instruct,
    Mark,
    Mount,
    Plan,
    Read,
    ReadAir,
    Wait,
)
from procedures.text import Text
from procedures.torque.job import TorqueJob


class _EitherSign(Expect):
    def fits(self, reading: Quantity) -> bool:
        return super().fits(Quantity(abs(reading.value), reading.unit))


def plan(job: TorqueJob) -> Plan:
    for direction in job.loading.direction:
        yield from _preloads(job, direction)
        yield from _loadings(job, direction)
    yield Checkpoint(Text("Closing climate", "Umgebungsbedingungen am Ende"))
    yield ReadAir()


def _preloads(job: TorqueJob, direction: str) -> Plan:
    sense = DIRECTIONS[direction]
    yield from _begin(job, direction, Text("Preloads, {sense}", "Vorbelastungen, {sense}", sense=sense))
    if not job.setup.mounted:
        instruction = Text(
            "Mount the tool for {sense} torque, with the load at its handle's centre or mark",
            "Werkzeug einspannen ({sense}), Krafteinleitung in Griffmitte oder an der Markierung",
            sense=sense,
        )
        yield Mount(0, instruction)
    yield ReadAir(needed=() if job.setup.mounted else ("temperature",))
    for _ in range(job.loading.preloads):
        yield from _hold(job, direction, job.steps[-1], job.timing.preload)
        yield from _unload(job, direction)
    if not job.setup.mounted:
        yield Instruct(
            Text(
                "Set the unloaded tool's display to zero",
                "Anzeige des unbelasteten Werkzeugs auf null stellen",
            )
        )


def _loadings(job: TorqueJob, direction: str) -> Plan:
    """Only a reading shows which sign this tool gives to this direction. All after it must keep that sign."""
    digit = job.instrument.display.digit if job.instrument.display else None
    last: Decimal | None = None
    for torque in job.steps:
        yield from _begin(job, direction, Text.join(", ", [torque, DIRECTIONS[direction]]))
        if (yield Fitted("reference")):
            # No driver tares, and the reference's zero would count in full as the tool's error.
            zero = _columns(job, direction, job.no_torque)
            yield Read("tool", job.unit, zero, resolution=digit, reference=True)
        columns = _columns(job, direction, torque)
        tolerance = Quantity(torque.value * decimal(FAR_OFF) + job.instrument.r.to(job.unit).value, job.unit)
        for _ in range(job.loading.count):
            yield from _hold(job, direction, torque, job.timing.dwell)
            expect: Expect = _EitherSign(torque, tolerance)
            if last:
                expect = Expect(Quantity(torque.value.copy_sign(last), job.unit), tolerance)
            reading = yield Read("tool", job.unit, columns, expect=expect, resolution=digit, reference=True)
            last = reading.value.value
            yield from _unload(job, direction)


def _begin(job: TorqueJob, direction: str, name: Text) -> Plan:
    mark: Mark = yield Checkpoint(name)
    if mark.attempt > 1:
        yield from _unload(job, direction)
    yield Hold()


def _unload(job: TorqueJob, direction: str) -> Plan:
    yield from _hold(job, direction, job.no_torque, job.timing.rest)


def _hold(job: TorqueJob, direction: str, torque: Quantity, duration: Quantity) -> Plan:
    columns = _columns(job, direction, torque)
    change: Change = yield ApplyForce(torque, direction=direction, columns=columns)
    reason = Text("Holding the torque", "Drehmoment halten") if torque.value else Text("Resting", "Pause")
    yield Wait(change.ended + duration.si, reason)


def _columns(job: TorqueJob, direction: str, torque: Quantity) -> Columns:
    return {"torque": torque, **part_columns(job.loading.direction, direction)}
