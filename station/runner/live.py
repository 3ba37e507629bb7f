"""Glances at an instrument between readings. The runner's own thread takes them, so they take no reply
that belongs to a reading."""

import math
import time
from typing import cast

from drivers.errors import InstrumentError
from drivers.roles import Measurement, Meter
from procedures.quantities import Quantity, is_unit
from station.bench import DISPLAYS
from station.instruments import Fault, Instruments
from station.runner.desk import Desk
from station.runner.operator import Live

_EVERY = 0.25  # real seconds; this paces the screen, and no measurement
_AFTER_SILENCE = 3.0  # real seconds
_TIMEOUT = 1.0
_MARGIN = 2.5  # s before a deadline that are left alone: a timeout, and the way back into step
_SILENCES = 3  # in a row, after which a watch gives up


class LiveView:
    """`shown` holds each role's last glance that had a unit."""

    def __init__(self, instruments: Instruments, desk: Desk) -> None:
        self.shown: dict[str, Quantity] = {}
        self._instruments = instruments
        self._desk = desk
        self._role = next((role for role in DISPLAYS if role in instruments.connected), None)
        self._next = 0.0
        self._longest = 0.0
        self._silences = 0

    def glance(self, role: str, *, needed: bool = False) -> Measurement | InstrumentError:
        """An error that means more than a missed glance is raised, as is silence where it is `needed`."""
        began = self._desk.journal.now()
        try:
            seen = cast(Meter, self._instruments.get(role)).read(stable=False, timeout=_TIMEOUT)
        except InstrumentError as error:
            self._desk.operator.tell(Live(role, None, error.kind))
            self._silences = self._silences + 1 if error.kind in ("timeout", "link") else 0
            self._next = time.monotonic() + (_AFTER_SILENCE if self._silences else _EVERY)
            given_up = needed and self._silences >= _SILENCES
            if error.disturbed or error.fatal or error.kind == "link" or given_up:
                self._silences = 0
                raise Fault(role, error) from error
            return error
        self._longest = max(self._longest, self._desk.journal.now() - began)
        self._next, self._silences = time.monotonic() + _EVERY, 0
        if seen.unit and is_unit(seen.unit):
            self.shown[role] = Quantity(seen.value, seen.unit)
        self._desk.operator.tell(Live(role, seen))
        return seen

    def show(self, deadline: float | None) -> float:
        """A chore: keeps a front end's live reading fresh."""
        if self._role and self._desk.operator.live and time.monotonic() >= self._next:
            margin = (_MARGIN + self._longest) * (4 if self._silences else 1)
            if deadline is None or deadline - self._desk.journal.now() > margin:
                self.glance(self._role)
        return math.inf
