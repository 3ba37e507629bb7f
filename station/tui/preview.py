"""The screen before the start: the plan, its duration, who answers on the bench, and any warnings."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from rich.console import Group
from rich.text import Text as RichText
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from procedures import steps
from procedures.results import Finding
from procedures.text import Printable, Text
from station.errors import StationError
from station.runner.progress import Progress
from station.runner.wording import clock_time, describe
from station.setup import Setup
from station.tui.attendant import Attendant
from station.tui.drawings import DONE, FAINT, MARK
from station.tui.instruments import bench_table
from station.tui.monitor import monitor
from station.tui.page import BACK, Key, Page
from station.tui.panels import BAD
from station.tui.state import BenchState

_STEPS_LISTED = 1500
_TICK = 0.1  # s


class PreviewPage(Page[bool | None]):
    """Ends with True to start. Raises InputError if the job has no plan."""

    AUTO_FOCUS = "#plan"

    def __init__(self, setup: Setup) -> None:
        super().__init__()
        self.simulated = setup.simulated
        self.hands_free = False
        self._setup = setup
        self._findings = sorted(setup.findings(), key=lambda finding: not finding.refuses)
        self._progress = Progress(setup.planned())
        self._bench = BenchState()
        self._asking: Attendant | None = None
        self._failure: StationError | None = None
        self._wanted = False

    def heading(self) -> Printable:
        job = self._setup.job.title or self._setup.procedure.title
        return Text("Before the start · {job}", "Vor dem Start · {job}", job=job)

    @property
    def _barred(self) -> bool:
        return bool(self._failure or self._bench.faults) or any(finding.refuses for finding in self._findings)

    def keys(self) -> Sequence[Key]:
        start = [] if self._barred else [Key("enter", Text("Start"), "start")]
        mode = Text("on", "ein") if self.hands_free else Text("off", "aus")
        return [
            *start,
            Key("h", Text("Hands-free: {mode}", "Freihand: {mode}", mode=mode), "hands_free"),
            Key("r", Text("Ask again", "Neu abfragen"), "ask"),
            Key("down", Text("Plan")),
            BACK,
        ]

    def body(self) -> ComposeResult:
        with VerticalScroll(id="plan", classes="sheet"):
            summary = Text(
                "{readings} readings, about {time}",
                "{readings} Messwerte, etwa {time}",
                readings=self._progress.total,
                time=clock_time(self._progress.duration),
            )
            lines = [self.rich(summary, "bold"), self.rich(str(self._setup.job_path), FAINT)]
            yield Static(Group(*lines, *map(self._finding, self._findings)), classes="block")
            yield Static(self.rich(Text("Instruments", "Geräte"), "bold #6cb6ff"))
            yield Static(id="identities", classes="block")
            yield Static(self.rich(Text("Plan"), "bold #6cb6ff"))
            yield Static(RichText("\n").join(self._steps()))
        yield Static(id="readiness")

    def _finding(self, finding: Finding) -> RichText:
        mark = Text("✗ Refused", "✗ Abgelehnt") if finding.refuses else Text("! Warning", "! Warnung")
        return self.rich(
            Text.join(": ", filter(None, [mark, finding.key, finding.message])),
            BAD if finding.refuses else MARK,
        )

    def _steps(self) -> Iterator[RichText]:
        planned = self._setup.planned()
        for each in islice(planned, _STEPS_LISTED):
            words = describe(each.step)
            if isinstance(each.step, steps.Checkpoint):
                yield self.rich(words, "bold")
            elif str(words) and not isinstance(each.step, steps.Wait):
                yield self.rich(f"{clock_time(each.t):>13}  ", FAINT) + self.rich(words)
        if next(planned, None):
            yield self.rich(
                Text("… `station check` lists the rest.", "… `station check` zeigt den Rest."), FAINT
            )

    def on_mount(self) -> None:
        self.action_ask()
        self.set_interval(_TICK, self._tick)

    def action_ask(self) -> None:
        if self._asking is None:
            self._bench = BenchState()
            self._asking = Attendant(partial(monitor, self._setup, self._bench, poll=False))
            self.station.employ(self._asking)
            self._show(Text("… Asking the instruments who they are", "… Die Geräte werden abgefragt"), MARK)

    def _tick(self) -> None:
        if self._asking is None or self._asking.busy:
            return
        self._failure, self._asking = self._asking.failure(), None
        if self._failure:
            self._show(f"✗ {self._failure}", BAD)
        elif self._barred:
            self._show(Text("✗ It cannot start: see above", "✗ Start nicht möglich: siehe oben"), BAD)
        elif self._wanted:
            self.dismiss(True)
        else:
            self._show(
                Text("✓ Ready: Enter starts the run", "✓ Bereit: Enter startet den Lauf"), f"bold {DONE}"
            )
        self._wanted = False

    def _show(self, readiness: Printable, style: str) -> None:
        self.query_one("#identities", Static).update(bench_table(self._setup, self._bench, self.language))
        self.query_one("#readiness", Static).update(self.rich(readiness, style))
        self.refresh_bars()

    def action_start(self) -> None:
        # The ports are free only once the instruments have answered.
        self._wanted = True
        if self._asking is None:
            self.dismiss(True)

    def action_hands_free(self) -> None:
        self.hands_free = not self.hands_free
        self.refresh_bars()
