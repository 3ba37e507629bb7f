"""The room: reading its air, logging it through the run, and holding while it is out of limits."""

import math
from collections import deque
from typing import Any, cast

from drivers.errors import InstrumentError
from drivers.roles import Climate
from procedures import steps
from procedures.climate import AIR_NAMES, AIR_UNITS, PLAUSIBLE_AIR, AirQuantity, JobClimate
from procedures.observations import Air
from procedures.text import Text
from station.bench import MANUAL, Bench, ClimateEntry, Sensor
from station.errors import BenchError
from station.instruments import Fault, Instruments, blaming
from station.record import Event, read_events
from station.runner.desk import Desk
from station.runner.operator import Choice, Notice, Prompt

_TIMEOUT = 3.0  # s for a reading that nothing depends on
_ROOM_TO_LOG = 8.0  # s that such a reading may take from each instrument, at worst
_MEMORY = 12 * 3600.0  # s; the longest window of any limit
_SPACING = 240.0  # s between the readings kept for those windows; an evaluation sees all
_RECHECK = 60.0  # s


class AirDesk:
    def __init__(self, bench: Bench, climate: JobClimate, instruments: Instruments, desk: Desk) -> None:
        self._climate = climate
        self._instruments = instruments
        self._desk = desk
        self._journal = desk.journal
        self._interval = bench.climate_interval.si
        self._loggers = {
            name: entry
            for name, _, entry in bench.entries()
            if isinstance(entry, ClimateEntry) and entry.driver != MANUAL
        }
        self._typed = {
            q: s for entry in bench.climate if entry.driver == MANUAL for q, s in entry.sensors.items()
        }
        self._history: deque[Air] = deque()
        self._dead: set[str] = set()
        self._logged_at = self._typed_at = -math.inf
        self._waived = False
        for event in read_events(self._journal.path):
            if event["event"] == "air":
                self._remember(event)

    def read(self, step: steps.ReadAir, *, typed: bool = False) -> Event:
        """With `typed`, the operator gives what the instruments fail to."""
        fields = self._measure(() if typed else step.needed)
        due = self._journal.now() - self._typed_at >= self._interval
        offered = self._typed if due and (self._desk.attended or self._desk.simulation) else {}
        for quantity in AIR_UNITS:
            if quantity not in fields and (quantity in step.needed or quantity in offered):
                sensor = self._typed.get(quantity) or self._sensor(quantity)
                fields |= _corrected(quantity, self._type(quantity), sensor)
                fields.setdefault("typed", []).append(quantity)
                self._typed_at = self._journal.now()
        event = self._journal.close_step(step, **self._journal.columns(step, step.columns), **fields)
        self._remember(event)
        return event

    def log(self, deadline: float | None) -> float:
        """A chore: logs the air at the bench's interval, where that cannot delay a reading."""
        now = self._journal.now()
        if not self._loggers or (deadline is not None and deadline - now < _ROOM_TO_LOG * len(self._loggers)):
            return math.inf
        if now >= self._logged_at + self._interval:
            self._log()
        return self._logged_at + self._interval

    def hold(self, step: steps.Hold) -> Event:
        limits = step.limits + self._climate.limits
        began = self._journal.now()
        if not self._loggers or self._waived or not (limits.ranges or limits.stabilities):
            return self._journal.close_step(step, held=0.0)
        if began - self._logged_at > _RECHECK:
            self._log()
        breaches = limits.present_breaches(list(self._history))
        if not breaches:
            return self._journal.close_step(step, held=0.0)
        self._journal.write("hold", reason=str(Text.join("; ", breaches)))
        while breaches and not self._waived:
            why = Text.join("; ", breaches)
            if self._journal.now() - began > self._climate.max_hold.si:
                raise BenchError(f"The room was out of limits for more than {self._climate.max_hold}: {why}.")
            self._wait_for_room(why)
            self._log()
            breaches = limits.present_breaches(list(self._history))
        return self._journal.close_step(step, held=self._journal.now() - began, waived=self._waived)

    def _wait_for_room(self, why: Text) -> None:
        until = self._journal.now() + _RECHECK
        text = Text("Holding until the room is within limits", "Warten, bis das Raumklima stimmt")
        if self._desk.simulation or not self._desk.attended:
            self._desk.wait(until, Text("{text}: {why}", text=text, why=why))
            return
        waive = Choice("waive", Text("Go on regardless (a deviation)", "Trotzdem fortfahren (Abweichung)"))
        prompt = Prompt(
            "choice",
            text,
            why,
            choices=(Choice("wait", Text("Check again", "Erneut prüfen")), waive),
            topic="hold",
        )
        self._waived = self._desk.ask(prompt, lambda: self._journal.now() >= until) == waive.key

    def _log(self) -> None:
        if fields := self._measure(()):
            self._remember(self._journal.write("air", **fields))

    def _measure(self, needed: tuple[AirQuantity, ...]) -> dict[str, Any]:
        """An instrument's failure is raised if something `needed` is its to give, and else only recorded."""
        fields: dict[str, Any] = {}
        raw: dict[str, str] = {}
        for name, entry in self._loggers.items():
            vital = any(quantity in entry.sensors for quantity in needed)
            try:
                with blaming(name):
                    values, lines = self._measure_with(name, entry, None if vital else _TIMEOUT)
            except Fault as fault:
                if vital:
                    raise
                if name not in self._dead:
                    self._dead.add(name)
                    self._journal.write(
                        "fault", instrument=name, kind=fault.error.kind, message=str(fault.error)
                    )
                    self._desk.operator.tell(Notice(Text("{fault}", fault=str(fault))))
                continue
            fields |= values
            raw |= lines
        self._logged_at = self._journal.now()
        return fields | ({"raw": raw} if raw else {})

    def _measure_with(
        self, name: str, entry: ClimateEntry, timeout: float | None
    ) -> tuple[dict[str, float], dict[str, str]]:
        if name in self._dead:
            self._instruments.recover(name)
        measured = cast(Climate, self._instruments.get(name)).read_air(timeout=timeout)
        values: dict[str, float] = {}
        lines: dict[str, str] = {}
        for quantity, sensor in entry.sensors.items():
            if quantity not in measured:
                if entry.stated:
                    remedy = f"Take {quantity} out of its table in the bench file."
                    raise InstrumentError("device", f"The {name} instrument gives no {quantity}.", remedy)
                continue
            value, (low, high) = float(measured[quantity].value), PLAUSIBLE_AIR[quantity]
            if not low <= value <= high:
                message = f"A {quantity} of {value} {AIR_UNITS[quantity]} is not plausible."
                raise InstrumentError("device", message, "Check the sensor and its unit.")
            values |= _corrected(quantity, value, sensor)
            lines[quantity] = measured[quantity].raw
        self._dead.discard(name)
        return values, lines

    def _sensor(self, quantity: AirQuantity) -> Sensor:
        """A value typed in place of a logger's is read off that logger's display."""
        found = (entry.sensors[quantity] for entry in self._loggers.values() if quantity in entry.sensors)
        return next(found, Sensor())

    def _type(self, quantity: AirQuantity) -> float:
        simulation = self._desk.simulation
        shown = round(simulation.laboratory.air()[quantity], 2) if simulation else None
        if shown is not None and not self._desk.attended:
            return shown
        low, high = PLAUSIBLE_AIR[quantity]
        detail = self._desk.simulated_hint(str(shown))
        while (
            not low
            <= (value := self._desk.ask_number(AIR_NAMES[quantity], AIR_UNITS[quantity], detail))
            <= high
        ):
            detail = Text(
                "{value} is not plausible. Mind the unit.",
                "{value} ist nicht plausibel. Einheit beachten.",
                value=value,
            )
        return float(value)

    def _remember(self, event: Event) -> None:
        if not any(quantity in event for quantity in AIR_UNITS):
            return
        history, air = self._history, self._journal.entries.air(event)
        if len(history) > 1 and (history[-1].t or 0) - (history[-2].t or 0) < _SPACING:
            history.pop()
        history.append(air)
        while event["t"] - (history[0].t or 0) > _MEMORY:
            history.popleft()


def _corrected(quantity: AirQuantity, value: float, sensor: Sensor) -> dict[str, float]:
    u = sensor.u(quantity)
    return {quantity: round(value + sensor.offset(quantity), 9)} | ({} if u is None else {f"u_{quantity}": u})
