"""The run screen. It shows what the runner tells, and sends back what the operator says."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from procedures.text import Printable, Text
from station.errors import StationError
from station.record import read_events
from station.runner.operator import Note, Operator, Pause, Prompt, Repeat, Reply
from station.setup import Setup
from station.tui import panels
from station.tui.attendant import Attendant
from station.tui.charts import RunningPlot
from station.tui.dialogs import Choose, Entry, Write
from station.tui.foot_switch import FootSwitch
from station.tui.instruction import Answer, Instruction, numbered, wording
from station.tui.instruments import InstrumentsPage
from station.tui.page import Key, Page
from station.tui.state import RunState

T = TypeVar("T")
_TICK = 0.05  # s
_DOZED_OFF = 10.0  # s without an instruction, after which the next one rings the bell
_KEYS = (
    Key("p", Text("Pause"), "pause"),
    Key("r", Text("Repeat", "Wiederholen"), "repeat"),
    Key("n", Text("Note", "Notiz"), "note"),
    Key("h", Text("Hands-free", "Freihand"), "hands_free"),
    Key("i", Text("Instruments", "Geräte"), "instruments"),
)
_STOP = Key("escape", Text("Stop", "Abbruch"), "stop")
STOPPED = "The operator stopped the run."
_TOO_SOON = Text("! Too soon: let go, and press again", "! Zu früh: loslassen und erneut drücken")
_GOES_ON = Text("The run goes on meanwhile.", "Der Lauf geht inzwischen weiter.")
_REASONS = (
    Text("The load was wrong or badly placed", "Last falsch oder schlecht aufgebracht"),
    Text("Draught, vibration or a knock", "Luftzug, Erschütterung oder Stoß"),
    Text("Misread or mistyped", "Falsch abgelesen oder vertippt"),
)


class RunPage(Page[StationError | None]):
    """Ends with the error that stopped the run, or with None once it is finished."""

    AUTO_FOCUS = ""

    def __init__(
        self, action: Callable[[Operator], None], setup: Setup, record: Path, *, hands_free: bool = False
    ) -> None:
        super().__init__()
        self.simulated = setup.simulated
        self.state = RunState(setup)
        self.attendant = Attendant(action, real_time=not setup.simulated)
        self.attendant.hands_free = hands_free
        self.record = record
        self._switch = FootSwitch(time.monotonic())
        self.prompt: Prompt | None = None
        self._too_soon = False
        self._attended_at = time.monotonic()
        self._plotted: object = None
        self._warning: Text | None = None
        self._bars: object = None

    def heading(self) -> Printable:
        setup, began = self.state.setup, self.state.began
        mode = Text("HANDS-FREE", "FREIHAND") if self.attendant.hands_free else None
        parts = [began and began.stretch, mode, setup.job.title or setup.procedure.title]
        return Text.join(" · ", [part for part in parts if part and str(part)])

    def keys(self) -> Sequence[Key]:
        if self.prompt and self.prompt.kind == "text":  # letters are the answer now
            return [*(replace(each, key=f"f{number}") for number, each in enumerate(_KEYS, 2)), _STOP]
        return [Key("enter", Text("OK")), *_KEYS, _STOP]

    def body(self) -> ComposeResult:
        state = self.state
        yield Static(id="warning")
        yield Instruction()
        with Horizontal(id="middle"):
            with Vertical(id="left"):
                yield panels.LivePanel(state)
                with Horizontal(id="readings") as readings:
                    readings.border_title = self.rich(Text("Readings", "Messwerte"))
                    yield panels.ReadingsPanel(state)
                    yield RunningPlot()
            with Vertical(id="right"):
                yield panels.PlacePanel(state)
                yield panels.SequencePanel(state)
        yield panels.ProgressLine(state)
        yield panels.ClimateLine(state)

    def on_mount(self) -> None:
        try:
            for event in read_events(self.record):
                self.state.note(event)
        except StationError:
            pass  # a new run has no record yet, and the runner reports on a damaged one
        self._panels = list(self.query(panels.Panel))
        self.station.employ(self.attendant)
        self._timer = self.set_interval(_TICK, self._tick)

    def on_screen_resume(self) -> None:
        self._switch.used_elsewhere(time.monotonic())

    def _tick(self) -> None:
        if self.attendant.hushed:
            return
        ended = not self.attendant.busy
        if self.prompt:
            self._attended_at = time.monotonic()
        for update in self.attendant.drain():
            self.state.take(update)
            if isinstance(update, Prompt):
                self._ring(update)
        while self.state.notices:
            self.tell(self.state.notices.pop(0), bad=True)
        if not ended:
            self._draw()
        elif self.is_active:
            self._timer.stop()
            self.app.bell()
            self.dismiss(self.attendant.failure())
        elif isinstance(dialog := self.app.screen, Page):
            dialog.action_back()  # it has nothing left to act on

    def _draw(self) -> None:
        state, attendant = self.state, self.attendant
        stopping = attendant.stop_reason is not None
        if state.prompt is not self.prompt:
            self.prompt, self._too_soon = state.prompt, False
            self._switch.instruction_shown(time.monotonic())
        words = wording(state, hands_free=attendant.hands_free, stopping=stopping)
        if self._too_soon:
            words = replace(words, how=_TOO_SOON)
        self.query_one(Instruction).show(words, None if stopping else state.prompt)
        for panel in self._panels:
            panel.update()
        if (plotted := (state.last_reading, self.large)) != self._plotted:
            self._plotted = plotted
            counting = [taken.value for taken in state.readings if not taken.void]
            self.query_one(RunningPlot).show(counting, large=self.large)
        if state.warning is not self._warning:
            self._warning, strip = state.warning, self.query_one("#warning", Static)
            strip.display = state.warning is not None
            strip.update(self.rich(Text("! {warning}", warning=state.warning)))
        if (bars := (self.heading(), self.keys())) != self._bars:
            self._bars = bars
            self.refresh_bars()

    def _ring(self, prompt: Prompt) -> None:
        """For an operator who may be looking elsewhere."""
        away = time.monotonic() - self._attended_at > _DOZED_OFF or not self.is_active
        if self.attendant.hands_free or away or prompt.topic not in ("step", "pause"):
            self.app.bell()

    async def on_key(self, event: events.Key) -> None:
        prompt, instruction = self.prompt, self.query_one(Instruction)
        if event.key in ("enter", "space"):
            event.stop()
            typed = self.query_one(Answer).value.strip()
            if prompt and typed:
                self._switch.typed()
            wanted = prompt is not None and (bool(typed) or prompt.kind != "number")
            if self._counts(event, wanted=wanted) and prompt:
                text = prompt.choices[instruction.chosen].key if prompt.choices else typed
                self.attendant.send(Reply(prompt, text))
        elif prompt and event.key in numbered(prompt):
            if self._counts(event, wanted=True):
                self.attendant.send(Reply(prompt, prompt.choices[int(event.key) - 1].key))
        elif event.key in ("left", "up", "right", "down"):
            instruction.choose(-1 if event.key in ("left", "up") else 1)

    def _counts(self, press: events.Key, *, wanted: bool) -> bool:
        """A press that the foot switch's guard holds back is not dropped without a word."""
        counts = self._switch.pressed(press.time, wanted=wanted)
        self._too_soon = wanted and not counts
        return counts

    def _ask(self, dialog: Page[T | None], then: Callable[[T], None]) -> None:
        dialog.simulated = self.simulated
        self.app.push_screen(dialog, lambda answer: None if answer is None else then(answer))

    def action_pause(self) -> None:
        self.attendant.send(Pause())

    def action_hands_free(self) -> None:
        self.attendant.hands_free = not self.attendant.hands_free

    def action_instruments(self) -> None:
        self.app.push_screen(InstrumentsPage(self.state.setup, self.attendant, self.state.bench, self.state))

    def action_note(self) -> None:
        def send(text: str) -> None:
            self.attendant.send(Note(text))
            self.tell(Text("The note goes into the record.", "Die Notiz kommt ins Protokoll."))

        intro = Text("A note for the record. {more}", "Eine Notiz für das Protokoll. {more}", more=_GOES_ON)
        self._ask(Write(Text("Note", "Notiz"), intro), send)

    def action_repeat(self) -> None:
        if (last := self.state.last_reading) is None:
            self.tell(Text("There is no reading to repeat yet.", "Es gibt noch keinen Messwert."), bad=True)
            return
        title = Text("Repeat", "Wiederholen")
        which = Text("{value} ({label})", value=last.value, label=last.label)
        cycle = Text("its cycle or series", "sein Zyklus oder seine Messreihe")
        whole = Text(
            "All of it: {name}", "Alles: {name}", name=last.stretch if str(last.stretch or "") else cycle
        )
        why = Text(
            "Timed readings are repeated only together", "Getaktete Messwerte nur gemeinsam wiederholbar"
        )
        scopes: list[Entry[Literal["reading", "cycle"]]] = [("cycle", whole, why if last.timed else None)]
        if not last.timed:
            scopes.insert(0, ("reading", Text("The last reading", "Den letzten Messwert"), which))
        intro = Text(
            "Old and new readings both stay in the record. {more}",
            "Alte und neue Messwerte bleiben im Protokoll. {more}",
            more=_GOES_ON,
        )

        def repeat(what: Literal["reading", "cycle"]) -> None:
            self._ask_reason(title, lambda reason: self.attendant.send(Repeat(what, reason, last.seq)))

        self._ask(Choose(title, scopes, intro), repeat)

    def _ask_reason(self, title: Text, then: Callable[[str], None]) -> None:
        why = Text("Why? The reason is recorded.", "Warum? Der Grund wird protokolliert.")
        reasons: list[Entry[str]] = [(self.say(each), each, None) for each in _REASONS]
        reasons.append(("", Text("Another reason: type it", "Anderer Grund: eingeben"), None))
        self._ask(
            Choose(title, reasons, why),
            lambda said: then(said) if said else self._ask(Write(title, why), then),
        )

    def action_stop(self) -> None:
        kept = Text("All readings are kept", "Alle Messwerte bleiben erhalten")
        entries: list[Entry[bool]] = [
            (False, Text("No, go on", "Nein, weitermachen"), None),
            (True, Text("Yes, stop; it can be resumed later", "Ja, abbrechen; später fortsetzbar"), kept),
        ]

        def stop(sure: bool) -> None:
            if sure:
                self.attendant.stop(STOPPED)

        self._ask(Choose(Text("Stop the run?", "Lauf abbrechen?"), entries, _GOES_ON), stop)
