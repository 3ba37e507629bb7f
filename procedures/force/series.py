"""Sorts one direction's readings into its preloads and series, and refuses what is not the sequence."""

import math
import re
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from procedures.applied_loads import magnitude, reference, require_near, require_references
from procedures.force.job import ForceJob
from procedures.force.rules import ZERO_SIGNAL
from procedures.observations import DataError, Reading
from procedures.quantities import Quantity, dimension_of


@dataclass(frozen=True)
class Cycle:
    """From zero up and back to zero: a preload, or a rising series with the falling one that follows it."""

    name: str
    falling_name: str | None
    angle: int
    opening: Reading
    rising: tuple[Reading, ...]
    falling: tuple[Reading, ...]
    closing: Reading

    @property
    def preload(self) -> bool:
        return self.name.startswith("P")

    @property
    def loaded(self) -> tuple[Reading, ...]:
        return self.rising + self.falling


def series_of(reading: Reading) -> str:
    """The name, with whichever prime a spreadsheet made of the apostrophe."""
    return re.sub("[′’‘´`]", "'", reading.text("series")).strip().upper()


def cycles_of(job: ForceJob, readings: Sequence[Reading]) -> list[Cycle]:
    rows = _Rows(job, deque(each for each in readings if series_of(each) != ZERO_SIGNAL))
    cycles: list[Cycle] = []
    for position in job.layout.positions:
        # Too few preloads are a deviation, but without any there is no end value to compare.
        while not cycles or re.fullmatch(r"P\d+", rows.next_series):
            name = f"P{1 + sum(cycle.preload for cycle in cycles)}"
            name = rows.next_series if re.fullmatch(r"P\d+", rows.next_series) else name
            cycles.append(rows.cycle(name, None, position.angle, job.steps[-1:]))
        cycles += [rows.cycle(*names, position.angle, job.steps) for names in position.series]
    if rows.left:
        message = f"sequence {job.loading.sequence} has ended before this reading: check the job's sequence"
        raise DataError(message, rows.left[0].where)
    return cycles


@dataclass
class _Rows:
    job: ForceJob
    left: deque[Reading]

    @property
    def next_series(self) -> str:
        return series_of(self.left[0]) if self.left else ""

    def cycle(self, name: str, falling_name: str | None, angle: int, forces: Sequence[Quantity]) -> Cycle:
        zero = self.job.no_force
        opening = self._take(name, zero)
        rising = tuple(self._take(name, force) for force in forces)
        falling = tuple(self._take(falling_name, force) for force in reversed(forces[:-1]) if falling_name)
        return Cycle(
            name, falling_name, angle, opening, rising, falling, self._take(falling_name or name, zero)
        )

    def _take(self, name: str, force: Quantity) -> Reading:
        wanted = f"sequence {self.job.loading.sequence} goes on with {name} at {force}"
        if not self.left:
            raise DataError(f"the readings end too soon: {wanted}")
        reading = self.left.popleft()
        same_force = math.isclose(magnitude(reading, "force", self.job.unit), force.value, rel_tol=1e-9)
        if series_of(reading) != name or not same_force:
            found = f"{reading.text('series')} at {reading.quantity('force')}"
            raise DataError(f"{wanted}, but this is {found}: a row is missing or out of order", reading.where)
        if reading.value.dimension != dimension_of(self.job.signal_unit):
            key = "kind" if self.job.indicating or reading.value.dimension == "force" else "signal_unit"
            raise DataError(
                f"{reading.value} cannot be given in {self.job.signal_unit}: correct its unit, or the job's "
                f"instrument.{key}",
                reading.where,
            )
        return reading


def deflections(job: ForceJob, cycle: Cycle) -> dict[str, list[float]]:
    """Each series of the cycle less the zero before loading (7.4, 7.12), in the order of the rising steps.

    A falling series shares the top step, and the zero, of its rising one.
    """
    require_references(cycle.loaded, f"loaded reading of {cycle.name}")
    rising = [_deflection(job, cycle, reading) for reading in cycle.rising]
    found = {cycle.name: rising}
    if cycle.falling_name:
        falling = [_deflection(job, cycle, reading) for reading in reversed(cycle.falling)]
        found[cycle.falling_name] = [*falling, rising[-1]]
    return found


def _deflection(job: ForceJob, cycle: Cycle, reading: Reading) -> float:
    """Where a reference transducer gave the force really applied, it is scaled to the step's own."""
    deflection = float(reading.to(job.signal_unit) - cycle.opening.to(job.signal_unit))
    shown = reference(reading, job.unit)
    if shown is None:
        return deflection
    applied = abs(shown - (reference(cycle.opening, job.unit) or 0.0))
    nominal = magnitude(reading, "force", job.unit)
    require_near(applied, Quantity.parse(f"{nominal:.10g}", job.unit), reading)
    return deflection * nominal / applied


def require_response(job: ForceJob, cycles: Sequence[Cycle], sign: float) -> None:
    """Every step must give more signal than the one below it, and all in one sense."""
    for cycle in cycles:
        ways = (cycle.rising, (*reversed(cycle.falling), cycle.rising[-1]))
        for (name, values), readings in zip(deflections(job, cycle).items(), ways, strict=False):
            for (lower, upper), reading in zip(pairwise([0.0, *values]), readings, strict=True):
                if sign * (upper - lower) <= 0:
                    raise DataError(
                        f"in {name} the signal does not grow with the force up to {reading.value}: check "
                        "this reading, the step below it, the zero, and their signs",
                        reading.where,
                    )
