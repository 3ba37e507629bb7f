"""Takes a plan through its steps. Going back is the same as resuming: a new plan replays the record."""

import contextlib
import math

from procedures import steps
from procedures.quantities import Quantity
from procedures.text import Text
from station.errors import InputError
from station.instruments import Fault, Instruments, blaming
from station.record import Event
from station.runner.air import AirDesk
from station.runner.desk import Desk
from station.runner.journal import OUTCOMES
from station.runner.live import LiveView
from station.runner.loads import Loader
from station.runner.operator import Began, Notice, Prompt
from station.runner.progress import Progress
from station.runner.readings import Reader
from station.runner.recovery import Recoverer
from station.runner.safety import make_safe
from station.runner.signals import Pausing, Repeating, Rewinding
from station.runner.wording import as_text, describe
from station.setup import Setup

_NOTHING_TO_REPEAT = Text(
    "Nothing can be repeated: no reading was taken since the bench was last set up.",
    "Nichts zu wiederholen: Seit dem letzten Einrichten wurde kein Messwert aufgenommen.",
)


class Engine:
    def __init__(self, setup: Setup, instruments: Instruments, desk: Desk) -> None:
        job, bench = setup.job, setup.bench
        self._plan = setup.plan
        self._unit = job.unit
        self._fitted = bench.fitted
        self._instruments = instruments
        self._desk = desk
        self._journal = desk.journal
        self._progress = Progress(setup.planned())
        self._live = live = LiveView(instruments, desk)
        self._air = AirDesk(bench, job.climate, instruments, desk)
        self._reader = Reader(bench, instruments, desk)
        self.loader = Loader(instruments, self._fitted, desk, live, bench.force_tolerance)
        self._recoverer = Recoverer(bench.recovery, instruments, desk, self.loader)
        self._at_the_keys = False
        self._display_in_doubt = False
        desk.chores += [self._air.log, self._show]

    def _show(self, deadline: float | None) -> float:
        """A balance that the operator is adjusting or setting would pass for a disturbed one."""
        return math.inf if self._at_the_keys else self._live.show(deadline)

    def run(self, *, resumed: bool, not_before: float) -> None:
        self.loader.assume(None)
        self._display_in_doubt = resumed
        while True:
            try:
                if not_before > self._journal.now():
                    self._attempt(steps.Wait(not_before, Text("Delayed start", "Verzögerter Start")))
                return self._pass(resumed=resumed)
            except Rewinding as order:
                self._journal.rewind(order)
                self._display_in_doubt |= order.cause == "fault"
                resumed = False

    def _pass(self, *, resumed: bool) -> None:
        """One plan from its first step: through the record, and then on the bench."""
        journal, plan = self._journal, self._plan()
        journal.begin_replay()
        recorded = journal.replay()
        outcome: object = None
        while (step := _next(plan, outcome)) is not None:
            if isinstance(step, steps.Fitted):
                outcome = step.role in self._fitted
            elif recorded is None:
                if resumed:
                    self._take_up(step)
                    resumed = False
                outcome = self._attempt(step)
            elif isinstance(step, steps.Wait):
                outcome = None
            else:
                journal.follow(step, recorded)
                outcome = journal.outcome(step, recorded)
                if resumed:
                    self._restore(step)
                recorded = journal.replay()
        if resumed:
            self._take_up(None)
        self._attempt(None)

    def _restore(self, step: steps.Step) -> None:
        """A mounting and an adjustment outlast an interruption, so a resumed simulation does them again."""
        simulation = self._desk.simulation
        if simulation and (isinstance(step, steps.Mount) or getattr(step, "action", "") == "adjust"):
            self._desk.sleep_until(simulation.act(step))

    def _take_up(self, step: steps.Step | None) -> None:
        """An interruption voids the stretch that it fell in, unless that was complete and sound."""
        trail = self._journal.trail
        self.loader.assume(steps.PlaceLoad())  # some load, which nobody knows
        if trail.spoiled or (trail.steps and not _is_between(step)):
            raise trail.restart("interruption", "The run was interrupted.")

    def _attempt(self, step: steps.Step | None) -> object:
        """Performs a step, or with None ends the plan, through whatever breaks into it."""
        between = _is_between(step)
        began = self._journal.now()
        typed = paused = False
        while True:
            try:
                if paused:
                    self._pause(between=between)
                    paused = False
                if between:
                    self._confirm_instruments()
                return None if step is None else self._perform(step, typed=typed)
            except Fault as fault:
                typed = self._recoverer.handle(fault, None if between else step, began)
            except Pausing:
                paused = True
            except Repeating as wish:
                if order := self._journal.trail.repeat(wish.request):
                    raise order from None
                self._desk.operator.tell(Notice(_NOTHING_TO_REPEAT))

    def _pause(self, *, between: bool) -> None:
        trail = self._journal.trail
        breaks = trail.stretch.timed and not between
        self._journal.write("pause")
        undone = make_safe(self.loader, self._journal, lift=False) if breaks else ""
        detail = Text(
            "{stretch} will start again.", "{stretch} beginnt danach von vorn.", stretch=trail.stretch.name
        )
        prompt = Prompt(
            "confirm",
            Text("Paused", "Pause"),
            Text("{detail} {undone}", detail=detail, undone=undone) if breaks else None,
            topic="pause",
        )
        with contextlib.suppress(Pausing):  # the key that paused also goes on
            self._desk.ask(prompt)
        self._journal.write("continue")
        if breaks:
            raise trail.restart("pause", "The run was paused.")

    def _confirm_instruments(self) -> None:
        """A stretch counts only if the same instruments answer at its end, and show no sign of a restart."""
        for name in sorted(self._journal.trail.meters):
            meter = self._instruments.connected[name]
            with blaming(name):
                meter.instrument.confirm_undisturbed()
                if meter.identity.serial:
                    meter.confirm_identity()

    def _confirm_display(self, step: steps.Step) -> None:
        """A balance that was switched off has forgotten its range and its finer interval."""
        desk, display = self._desk, self._journal.trail.display
        if isinstance(step, steps.PlaceLoad) and self._display_in_doubt and display:
            if desk.attended or desk.simulation:
                self._at_the_keys = True
                desk.by_hand(display, describe(display))
            self._display_in_doubt = False
        elif isinstance(step, steps.SetDisplay):
            self._display_in_doubt = False

    def _perform(self, step: steps.Step, *, typed: bool) -> object:
        journal, desk, trail = self._journal, self._desk, self._journal.trail
        self._confirm_display(step)
        self._at_the_keys = isinstance(step, steps.Operate | steps.SetDisplay)
        now = journal.now()
        waiting = max(0.0, step.until - now) if isinstance(step, steps.Wait) else 0.0
        remaining = self._progress.remaining(trail.readings, now - trail.last_reading_at, waiting)
        text = describe(step)
        stretch = text if isinstance(step, steps.Checkpoint) else trail.stretch.name
        desk.operator.tell(Began(step, text, stretch, trail.readings, self._progress.total, remaining))
        if isinstance(step, steps.Wait):
            desk.wait(step.until, text, remaining)
            return None
        if not isinstance(step, steps.Read):  # nothing comes between a wait and its reading
            desk.serve()
        event = self._act(step, text, remaining, typed=typed)
        self._recoverer.note_progress()
        return journal.outcome(step, event)

    def _act(self, step: steps.Step, text: Text, remaining: float, *, typed: bool) -> Event:
        journal = self._journal
        match step:
            case steps.Checkpoint():
                outlook = {
                    "done": journal.trail.readings,
                    "total": self._progress.total,
                    "remaining": remaining,
                }
                return journal.close_step(step, name=str(text), attempt=journal.attempt(), **outlook)
            case steps.Void():
                since, reason = step.since.seq, as_text(step.reason)
                words = {"reason": str(reason), "reason_de": reason.render("de")}
                return journal.close_step(
                    step, seqs=journal.readings_since(since), since=since, cause="plan", **words
                )
            case steps.PlaceLoad():
                return self.loader.place(step)
            case steps.ApplyForce():
                return self.loader.apply(step)
            case steps.Operate():
                return self.loader.operate(step)
            case steps.Read():
                event = self._reader.read(step, self._unit, typed=typed)
                self._progress.note_reading(journal.trail.readings, event["t"])
                if step.role == "balance":
                    self.loader.level = Quantity.parse(event["reading"], event["unit"]).si
                return event
            case steps.ReadAir():
                return self._air.read(step, typed=typed)
            case steps.Hold():
                return self._air.hold(step)
            case steps.Ask():
                value = self._desk.answer(step, text)
                columns = journal.columns(step, step.columns)
                return journal.close_step(step, **columns, key=step.key, question=str(text), value=value)
        self._desk.by_hand(step, text)
        return journal.close_step(step, action=type(step).__name__.lower(), text=str(text), by="operator")


def _is_between(step: steps.Step | None) -> bool:
    """Whether the stretch before this step, or before the plan's end, is complete."""
    return step is None or isinstance(step, steps.Checkpoint | steps.Void)


def _next(plan: steps.Plan, outcome: object) -> steps.Step | None:
    try:
        step = plan.send(outcome)
    except StopIteration:
        return None
    if type(step) not in OUTCOMES and not isinstance(step, steps.Wait | steps.Fitted):
        raise InputError(f"A plan must yield steps, not {step!r}.")
    return step
