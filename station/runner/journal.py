"""The record as the runner uses it: written step by step, and read back to bring a new plan up to date."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from drivers.clock import Clock
from procedures import steps
from procedures.text import Text
from station.errors import CheckFailed
from station.record import Event, RecordWriter, read_events
from station.record.entries import Entries, Spans
from station.runner.operator import Operator, Recorded, Repeat
from station.runner.signals import Rewinding
from station.runner.wording import describe

# The event that closes each kind of step. Other steps leave none.
OUTCOMES: dict[type, str] = {
    steps.Checkpoint: "checkpoint",
    steps.Void: "void",
    steps.PlaceLoad: "placed",
    steps.ApplyForce: "loaded",
    steps.Mount: "done",
    steps.SetDisplay: "done",
    steps.Operate: "done",
    steps.Instruct: "done",
    steps.Ask: "answer",
    steps.Read: "reading",
    steps.ReadAir: "air",
    steps.Hold: "cleared",
}
_UNNAMED = Text("")
_REPEATABLE = 100  # readings; the run goes on while the operator words the reason


@dataclass(frozen=True)
class Stretch:
    """From one checkpoint to the next. A plan without checkpoints is one stretch."""

    seq: int = 1
    name: Text = _UNNAMED
    max_gap: float | None = None

    @property
    def timed(self) -> bool:
        return self.max_gap is not None


class Trail:
    """Where the plan stands, and how far back it may be taken."""

    def __init__(self) -> None:
        self.steps = 0
        self.readings = 0
        self.last_reading_at = 0.0
        self.stretch = Stretch()
        self.stretch_has_readings = False
        self.meters: set[str] = set()  # the roles whose drivers gave readings in this stretch
        self.units: dict[str, tuple[str, str]] = {}  # each driver's last reading and unit
        self.display: steps.SetDisplay | None = None
        self.spoiled = False  # by a fault that no void has followed yet
        self._load_seq: int | None = None  # from where the present load can be brought on again
        self._force_seq: int | None = None
        # For each of the latest readings that can be repeated: where its "cycle" and its "reading" began.
        self._back: dict[int, dict[str, int]] = {}

    def follow(self, step: steps.Step, event: Event) -> None:
        self.steps += 1
        match step:
            case steps.Checkpoint():
                self.stretch = Stretch(event["seq"], describe(step), step.max_gap)
                self.stretch_has_readings = False
                self.meters = set()
                self._load_seq = self._force_seq = None
            case steps.PlaceLoad():
                self._load_seq = event["seq"]
            case steps.ApplyForce():  # for hysteresis, it must be reached from the force before it again
                self._load_seq, self._force_seq = self._force_seq, event["seq"]
            case steps.Read():
                self.readings += 1
                self.last_reading_at = event["t"]
                self.stretch_has_readings = True
                if event["source"] != "keyboard":
                    self.meters.add(step.role)
                    self.units[step.role] = event["reading"], event["unit"]
                alone = self.stretch.seq if self.stretch.timed else self._load_seq
                self._back[event["seq"]] = {"cycle": self.stretch.seq, "reading": alone or self.stretch.seq}
                if len(self._back) > _REPEATABLE:
                    del self._back[min(self._back)]
            case steps.Void():
                self.readings -= len(event["seqs"])
                # Going back before it would bring its readings to life again.
                self.stretch = Stretch(event["seq"] + 1)
                self._back = {}
            case steps.SetDisplay():
                self.display = step

    def witness(self, event: Event) -> None:
        """Takes note of what became of the bench, which no void undoes."""
        match event:
            case {"event": "fault", "spoils": True}:
                self.spoiled = True
                self._lose_zero()
            case {"event": "void" | "rewind"}:
                self.spoiled = False
            case {"event": "adjusting"} | {"event": "done", "action": "mount" | "setdisplay"}:
                self._back = {}
            case {"event": "done", "action": "zero" | "tare"} | {"event": "resume"}:
                self._lose_zero()

    def _lose_zero(self) -> None:
        """An earlier reading cannot be taken again by itself from a new zero."""
        for back in self._back.values():
            back["reading"] = back["cycle"]

    def repeat(self, request: Repeat) -> Rewinding | None:
        """None if nothing was read yet, or if the bench has since been set up differently."""
        back = self._back.get(request.reading or max(self._back, default=0))
        return Rewinding(back[request.what], "repeat", request.reason) if back else None

    def restart(self, cause: str, reason: str) -> Rewinding:
        return Rewinding(self.stretch.seq, cause, reason)


class Journal:
    """`origin` is the clock's time at t = 0. A simulated run's UTC follows its clock from `epoch`."""

    def __init__(
        self,
        writer: RecordWriter,
        entries: Entries,
        operator: Operator,
        clock: Clock,
        origin: float,
        epoch: datetime | None,
    ) -> None:
        self.path = writer.path
        self.entries = entries
        self.origin = origin
        self.trail = Trail()
        self.force: Event | None = None  # the last change of force, unless it has ended at zero
        self._writer = writer
        self._operator = operator
        self._clock = clock
        self._epoch = epoch
        self._attempts: dict[int, int] = {}
        self._recorded: Iterator[Event] = iter(())

    def now(self) -> float:
        return self._clock.now() - self.origin

    def write(self, event: str, /, **fields: Any) -> Event:
        t = self.now()
        utc = self._epoch + timedelta(seconds=t) if self._epoch else datetime.now(UTC)
        written = self._writer.append(t, utc.isoformat(timespec="milliseconds"), event, **fields)
        self.trail.witness(written)
        self._note_force(written)
        self._operator.tell(Recorded(written))
        return written

    def _note_force(self, event: Event) -> None:
        if event["event"] == "load":
            self.force = event
        elif event["event"] == "loaded" and not float(event["target"].split()[0]):
            self.force = None

    def close_step(self, step: steps.Step, /, **fields: Any) -> Event:
        """Writes the event that says how a step came out."""
        event = self.write(OUTCOMES[type(step)], **fields, step=self.trail.steps)
        self.trail.follow(step, event)
        return event

    def columns(self, step: steps.Step, columns: steps.Columns) -> dict[str, Any]:
        return self.entries.encode(OUTCOMES[type(step)], columns)

    def attempt(self) -> int:
        """At the checkpoint that comes next."""
        return self._attempts.get(self.trail.steps, 0) + 1

    def readings_since(self, since: int) -> list[int]:
        """Those that still count."""
        counting: dict[int, None] = {}
        for event in read_events(self.path):
            if event["event"] == "reading" and event["seq"] >= since:
                counting[event["seq"]] = None
            for seq in event["seqs"] if event["event"] == "void" else ():
                counting.pop(seq, None)
        return list(counting)

    def rewind(self, order: Rewinding) -> None:
        seqs = self.readings_since(order.since)
        fields = {"since": order.since, "cause": order.cause, "reason": order.reason}
        self.write("void", seqs=seqs, **fields) if seqs else self.write("rewind", **fields)

    def begin_replay(self) -> None:
        self.trail = Trail()
        taken_back = Spans()
        for event in read_events(self.path):
            self._note_force(event)
            # A plan's own Void is a step like any other; only what the runner took back is skipped.
            if "step" not in event:
                taken_back.add(event)
        self._recorded = self._outcomes(taken_back)

    def _outcomes(self, taken_back: Spans) -> Iterator[Event]:
        for event in read_events(self.path):
            self.trail.witness(event)
            if "step" in event and event["seq"] not in taken_back:
                yield event
            elif event["event"] == "checkpoint":
                self._attempts[event["step"]] = event["attempt"]

    def replay(self) -> Event | None:
        """The next outcome in the record, or None once the plan has caught up with it."""
        return next(self._recorded, None)

    def follow(self, step: steps.Step, event: Event) -> None:
        """Takes a recorded outcome for this step's, if it is."""
        wanted = {"event": OUTCOMES[type(step)], "step": self.trail.steps}
        if columns := getattr(step, "columns", None):
            wanted |= self.columns(step, columns)
        if any(event.get(key) != value for key, value in wanted.items()):
            raise CheckFailed(
                f"{self.path}: event {event['seq']} is not what the plan does at this point. Resume the run "
                "with the release that began it; a script must do the same each time for the same readings."
            )
        self.trail.follow(step, event)

    def outcome(self, step: steps.Step, event: Event) -> object:
        """What the plan is sent. It comes from the event alone, so a replay sends the very same."""
        match step:
            case steps.Checkpoint():
                return steps.Mark(event["seq"], event["t"], event["attempt"])
            case steps.PlaceLoad() | steps.ApplyForce():
                return self.entries.change(event)
            case steps.Read():
                return self.entries.reading(event)
            case steps.ReadAir():
                return self.entries.air(event)
            case steps.Ask():
                return self.entries.answer(event)
            case steps.Hold():
                return event["held"]
            case steps.Void():
                return None
        return event["t"]
