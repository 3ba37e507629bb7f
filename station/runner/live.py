"""Glances at an instrument between readings. The runner's own thread takes them, so they take no reply
that belongs to a reading."""

import math
import time
from typing import cast

from drivers.errors import InstrumentError
from drivers.roles import Measurement, Meter
from station.bench import METERS
from station.instruments import Fault, Instruments
from station.runner.desk import Desk
from station.runner.operator import Live

_EVERY = 0.25  # real seconds; this paces the screen, and no measurement
_AFTER_FAULT = 3.0  # real seconds
_TIMEOUT = 1.0
_MARGIN = 2.5  # s before a deadline that are left alone: a timeout, and the way back into step


class LiveView:
    def __init__(self, instruments: Instruments, desk: Desk) -> None:
        self._instruments = instruments
        self._desk = desk
        self._role = next((role for role in METERS if role in instruments.connected), None)
        self._next = 0.0
        self._longest = 0.0
        self._failing = False

    def glance(self, role: str) -> Measurement | InstrumentError:
        """An error that means more than a missed glance is raised."""
        began = self._desk.journal.now()
        try:
            seen = cast(Meter, self._instruments.get(role)).read(stable=False, timeout=_TIMEOUT)
        except InstrumentError as error:
            self._desk.operator.tell(Live(role, None, error.kind))
            if error.disturbed or error.fatal:
                raise Fault(role, error) from error
            self._failing = error.kind in ("timeout", "link")
            self._next = time.monotonic() + (_AFTER_FAULT if self._failing else _EVERY)
            return error
        self._longest = max(self._longest, self._desk.journal.now() - began)
        self._next, self._failing = time.monotonic() + _EVERY, False
        self._desk.operator.tell(Live(role, seen))
        return seen

    def show(self, deadline: float | None) -> float:
        """A chore: keeps a front end's live reading fresh."""
        if self._role and self._desk.operator.live and time.monotonic() >= self._next:
            margin = (_MARGIN + self._longest) * (4 if self._failing else 1)
            if deadline is None or deadline - self._desk.journal.now() > margin:
                self.glance(self._role)
        return math.inf
