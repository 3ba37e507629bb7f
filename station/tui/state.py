"""What is known of a run, gathered from the runner's updates. It draws nothing."""

import time
from collections import deque
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal

from procedures import steps
from procedures.climate import AIR_UNITS, ClimateLimits
from procedures.numerals import decimal
from procedures.observations import Air
from procedures.quantities import Quantity
from procedures.text import Printable, Text
from station.record import Event
from station.record.entries import columns_of
from station.runner.operator import Began, Closed, Live, Notice, Prompt, Recorded, Update, Waiting, Watching
from station.runner.wording import load_name
from station.setup import Setup
from station.tui.outline import Outline

_READINGS_KEPT = 400
_AIR_KEPT = 400
_FRESH = 1.5  # s for which a glance passes for the present value


@dataclass
class Taken:
    seq: int
    value: Quantity
    label: Printable
    typed: bool
    stretch: Text | None = None
    timed: bool = False
    void: bool = False


@dataclass
class BenchState:
    """By each instrument's name: who it said it is, what it last showed, and its last fault."""

    identities: dict[str, Event] = field(default_factory=dict)
    live: dict[str, Live] = field(default_factory=dict)
    air: dict[str, dict[str, float]] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)


class RunState:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.outline = Outline(setup.planned())
        self.bench = BenchState()
        self.began: Began | None = None
        self.prompt: Prompt | None = None
        self.waiting: Waiting | None = None
        self.watching: Text | None = None
        self.warning: Text | None = None
        self.notices: list[Text] = []
        self.live: Live | None = None
        self.placing: steps.PlaceLoad | None = None
        self.angle: int | None = None
        self.direction = ""
        self.readings: deque[Taken] = deque(maxlen=_READINGS_KEPT)
        self.air: deque[Air] = deque(maxlen=_AIR_KEPT)
        self.limits: ClimateLimits = setup.job.climate.limits
        self._load: Printable = None
        self._timed = False
        self._glanced_at = 0.0
        self._utc: datetime | None = None

    def take(self, update: Update) -> None:
        match update:
            case Began():
                self._begin(update)
            case Prompt():
                self.prompt, self.waiting, self.watching = update, None, None
            case Closed() if update.prompt is self.prompt:
                self.prompt = self.watching = self.warning = None
            case Waiting():
                self.waiting = update if update.left else None
            case Watching():
                self.watching = update.text
            case Live():
                self.live = self.bench.live[update.role] = update
                self._glanced_at = time.monotonic()
                if update.measurement:
                    self.bench.faults.pop(update.role, None)
            case Notice(urgent=True):
                self.warning = update.text
            case Notice():
                self.notices.append(update.text)
            case Recorded():
                self.note(update.event)

    def _begin(self, began: Began) -> None:
        # A step begins anew after a fault or a pause.
        if self.began is None or began.step is not self.began.step:
            self.outline.follow(began.step, began.done)
        self.began, self.waiting = began, None
        match began.step:
            case steps.PlaceLoad() as step:
                self.placing, self._load = step, load_name(step)
            case steps.Checkpoint(max_gap=gap):
                self._timed = gap is not None
            case steps.Mount(angle=angle):
                self.angle = angle
            case steps.ApplyForce() as step:
                self.direction, self._load = step.direction, load_name(step)
            case steps.Hold(limits=limits):
                self.limits = limits + self.setup.job.climate.limits

    def note(self, event: Event) -> None:
        self._utc = datetime.fromisoformat(event["utc"])
        match event["event"]:
            case "start" | "resume":
                self.bench.identities = event["instruments"]
                self.bench.faults.clear()
            case "reading":
                value = Quantity(Decimal(event["reading"]), event["unit"])
                typed = event["source"] == "keyboard"
                stretch = self.began.stretch if self.began else None
                self.readings.append(
                    Taken(event["seq"], value, self._label(event), typed, stretch, self._timed)
                )
                if not typed:
                    self.bench.faults.pop(event["role"], None)
            case "void":
                for taken in self.readings:
                    taken.void |= taken.seq in event["seqs"]
            case "air":
                self._note_air(event)
            case "fault":
                self.bench.faults[event["instrument"]] = event["message"]
            case "placed" | "loaded":
                self.bench.faults.pop(event["by"], None)

    def _label(self, event: Event) -> Text:
        """The record's own words serve for what was read before this sitting."""
        if self.began is None:
            cells = columns_of(event).values()
            return Text.join(
                " · ", (decimal(c).normalize() if isinstance(c, float) else str(c) for c in cells)
            )
        stretch = self.began.stretch
        named = str(stretch).startswith(f"{self._load},")
        return Text.join(
            " · ", filter(None, [None if named else self._load, stretch if str(stretch) else None])
        )

    def _note_air(self, event: Event) -> None:
        values: dict[str, float] = {name: event[name] for name in AIR_UNITS if name in event}
        if not values:
            return
        t, p, h = (values.get(name) for name in AIR_UNITS)
        self.air.append(Air(t=event["t"], temperature=t, pressure=p, humidity=h))
        for name, _, entry in self.setup.bench.entries():
            sensors = getattr(entry, "sensors", ())
            if logged := {q: values[q] for q in event.get("raw", ()) if q in sensors}:
                self.bench.air[name] = logged
                self.bench.faults.pop(name, None)

    @property
    def stale(self) -> bool:
        """The runner takes no glance while a machine moves, or just before a timed reading."""
        return bool(self.live and self.live.measurement) and time.monotonic() - self._glanced_at > _FRESH

    @property
    def air_is_old(self) -> bool:
        """A climate instrument has failed, and what it last said may no longer hold."""
        return any(
            role == "climate" and name in self.bench.faults for name, role, _ in self.setup.bench.entries()
        )

    @property
    def last_reading(self) -> Taken | None:
        return next((taken for taken in reversed(self.readings) if not taken.void), None)

    @property
    def remaining(self) -> float:
        waited = self.waiting.length - self.waiting.left if self.waiting else 0.0
        return max(0.0, self.began.remaining - waited) if self.began else 0.0

    @property
    def expected_end(self) -> datetime:
        """In local time. A simulated run has a clock of its own."""
        if self.setup.simulated and self._utc and self.began:
            return self._utc.astimezone() + timedelta(seconds=self.began.remaining)
        return datetime.now().astimezone() + timedelta(seconds=self.remaining)
