"""The home screen, and the ways that lead from it."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import OptionList

from procedures.registry import ALL_NAMES, NAMES, procedure_named
from procedures.text import Printable, Text
from station import examples, history, session
from station.errors import StationError
from station.history import Run
from station.paths import new_record_path, short_path
from station.record import summary
from station.restoring import restore
from station.setup import prepare
from station.tui import shelves
from station.tui.attendant import Attendant
from station.tui.dialogs import CHOOSE, Choose, Entry, Menu, Message, Write
from station.tui.instruction import Headline
from station.tui.instruments import InstrumentsPage
from station.tui.job_form import JobPage
from station.tui.monitor import bench_alone, monitor
from station.tui.page import SIMULATED, Key, Page
from station.tui.preview import PreviewPage
from station.tui.run import STOPPED, RunPage
from station.tui.state import BenchState
from station.version import __version__

Way = Callable[[], Awaitable[None]]
_UNFINISHED = ("stopped", "interrupted")
_OFFERED = 2  # unfinished runs on the home screen; the others are among the past runs
_LISTED = 500
_STATES = {
    "finished": Text("✓ finished", "✓ abgeschlossen"),
    "running": Text("▶ running", "▶ läuft"),
    "stopped": Text("! stopped", "! angehalten"),
    "interrupted": Text("! interrupted", "! unterbrochen"),
    "altered": Text("✗ altered", "✗ verändert"),
    "missing": Text("✗ missing", "✗ fehlt"),
}
_ANOTHER_FILE = Text("Another file: type its path", "Andere Datei: Pfad eingeben")
_PATH = Text("The path of the file:", "Der Pfad der Datei:")
_KEPT = Text(
    "All readings so far are kept. The home screen offers to continue this run.",
    "Alle bisherigen Messwerte sind gesichert. Der Startbildschirm bietet an, diesen Lauf fortzusetzen.",
)
_CANNOT = Text("✗ This cannot be done", "✗ Das geht nicht")


def _name(run: Run) -> Printable:
    return run.title or (
        procedure_named(run.procedure).title if run.procedure in ALL_NAMES else run.procedure
    )


def _about(run: Run) -> Text:
    mark = SIMULATED if run.simulated else None
    return Text.join(" · ", filter(None, [f"{run.started:%Y-%m-%d %H:%M}", _STATES[run.state], mark]))


def _cause(error: StationError, warning: Text | None) -> str:
    """The error, less what the screen says anyway in the operator's language."""
    lines = [line for line in str(error).splitlines() if "Go on with: station resume" not in line]
    return "\n".join(lines).removeprefix(STOPPED).removesuffix(str(warning or "")).strip()


class HomePage(Page[None]):
    def __init__(self) -> None:
        super().__init__()
        self._ways: list[Entry[Way]] = []
        self._under_way = False

    def heading(self) -> Printable:
        return Text("Calibration station {version}", "Kalibrierstation {version}", version=__version__)

    def keys(self) -> Sequence[Key]:
        return [
            *CHOOSE,
            Key("l", Text("Deutsch", "English"), "language"),
            Key("q", Text("Quit", "Beenden"), "app.quit"),
        ]

    def body(self) -> ComposeResult:
        with Vertical(classes="sheet"):
            yield Headline()
            yield Menu()

    def on_mount(self) -> None:
        self.query_one(Headline).candidates = (Text("Calibration station", "Kalibrierstation"), "Station")
        self._fill()

    def _fill(self) -> None:
        try:
            unfinished = [run for run in history.runs(simulated=None) if run.state in _UNFINISHED]
        except StationError as error:
            unfinished = []
            self.tell(str(error), bad=True)
        # A real run comes before any demo that was left half done.
        self._ways = [
            (
                partial(self._resume, run.path),
                Text("Continue: {name}", "Fortsetzen: {name}", name=_name(run)),
                _about(run),
            )
            for run in sorted(unfinished, key=lambda run: run.simulated)[:_OFFERED]
        ]
        self._ways += [
            (
                self._new_job,
                Text("New job", "Neuer Auftrag"),
                Text("Fill in a form", "Ein Formular ausfüllen"),
            ),
            (
                self._open_job,
                Text("Start a job", "Auftrag starten"),
                Text("From a job file", "Aus einer Auftragsdatei"),
            ),
            (
                self._past,
                Text("Past runs", "Frühere Läufe"),
                Text("Results and certificates", "Ergebnisse und Kalibrierscheine"),
            ),
            (
                self._demo,
                Text("Try a demo", "Demo ausprobieren"),
                Text("On a simulated bench", "An einem simulierten Messplatz"),
            ),
            (
                self._instruments,
                Text("Instruments", "Geräte"),
                Text("Live readings and raw traffic", "Anzeigen und Rohdaten"),
            ),
        ]
        self.query_one(Menu).fill([(name, about) for _, name, about in self._ways])

    def action_language(self) -> None:
        self.station.language = "de" if self.language == "en" else "en"
        self._fill()
        self.refresh_bars()
        self.query_one(Headline).refresh()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if not self._under_way:
            self._under_way = True
            self.app.run_worker(self._follow(self._ways[event.option_index][0]))

    async def _follow(self, way: Way) -> None:
        try:
            await way()
        except StationError as error:
            await self.app.push_screen_wait(Message(_CANNOT, str(error)))
        self._fill()
        self._under_way = False

    async def _procedure(self, title: Text) -> str | None:
        entries: list[Entry[str]] = [(name, procedure_named(name).title, None) for name in NAMES]
        return await self.app.push_screen_wait(Choose(title, entries))

    async def _file(
        self, title: Text, entries: Sequence[Entry[Path | str]], intro: Printable = None
    ) -> Path | str | None:
        chosen = await self.app.push_screen_wait(Choose(title, [*entries, ("", _ANOTHER_FILE, None)], intro))
        if chosen != "":
            return chosen
        typed = await self.app.push_screen_wait(Write(title, _PATH))
        return shelves.typed_path(typed) if typed else None

    async def _bench(self, job: Path | None) -> Path | str | None:
        """A file, or "simulated"."""
        entries: list[Entry[Path | str]] = []
        for path, data in shelves.find("bench", job).items():
            roles = ", ".join(
                f"{role}: {table['driver']}"
                for role, table in data.items()
                if isinstance(table, dict) and "driver" in table
            )
            entries.append((path, short_path(path), str(data.get("name") or roles)))
        if job:
            entries.append(
                (
                    "typed",
                    Text("No instrument is connected", "Kein Gerät ist angeschlossen"),
                    Text("You type the readings", "Die Messwerte werden eingegeben"),
                )
            )
        entries.append(
            (
                "simulated",
                Text("A simulated bench", "Ein simulierter Messplatz"),
                Text("For practice", "Zum Üben"),
            )
        )
        chosen = await self._file(Text("Which bench?", "Welcher Messplatz?"), entries)
        return shelves.typed_bench() if chosen == "typed" else chosen

    async def _new_job(self) -> None:
        if not (name := await self._procedure(Text("New job", "Neuer Auftrag"))):
            return
        # Coming back from the bench or the preview finds the form as it was left.
        page = JobPage(name)
        while (job := await self.app.push_screen_wait(page)) and not await self._start(job):
            page = page.again()

    async def _open_job(self) -> None:
        entries: list[Entry[Path | str]] = [
            (path, str(data.get("title") or data["procedure"]), short_path(path))
            for path, data in shelves.find("job").items()
        ]
        none = Text(
            "No job file is in this folder or just below it.",
            "In und direkt unter diesem Ordner liegt keine Auftragsdatei.",
        )
        job = await self._file(Text("Start a job", "Auftrag starten"), entries, None if entries else none)
        if isinstance(job, Path):
            await self._start(job)

    async def _start(self, job: Path) -> bool:
        """Whether it came to a run. Coming back from the preview offers the benches again."""
        shelves.remember(job)
        while bench := await self._bench(job):
            if await self._start_on(job, bench if isinstance(bench, Path) else None):
                return True
        return False

    async def _start_on(self, job: Path, bench: Path | None) -> bool:
        try:
            setup = await asyncio.to_thread(prepare, job, bench, simulate=bench is None)
            preview = PreviewPage(setup)
        except StationError as error:
            await self.app.push_screen_wait(Message(_CANNOT, str(error)))
            return False
        started = await self.app.push_screen_wait(preview)
        await self.station.release_bench()
        if started:
            if bench:
                shelves.remember(bench)
            record = new_record_path(setup)
            await self._attend(
                RunPage(partial(session.start, setup, record), setup, record, hands_free=preview.hands_free)
            )
        return bool(started)

    async def _attend(self, page: RunPage) -> None:
        if error := await self.station.attend(page):
            warning = page.state.warning
            words = [warning, _cause(error, warning), _KEPT if page.record.exists() else None]
            title = Text("! The run has stopped", "! Der Lauf ist angehalten")
            await self.app.push_screen_wait(Message(title, Text.join("\n\n", filter(None, words))))

    async def _resume(self, record: Path) -> None:
        setup = restore(summary(record).header, record, None)
        await self._attend(RunPage(partial(session.resume, record), setup, record))

    async def _demo(self) -> None:
        if name := await self._procedure(Text("Try a demo", "Demo ausprobieren")):
            setup = examples.prepare_demo(name)
            record, options = examples.demo_record(setup), examples.guided_demo_options(setup)
            await self._attend(RunPage(partial(session.start, setup, record, options=options), setup, record))

    async def _past(self) -> None:
        runs = history.runs(simulated=None, limit=_LISTED)
        entries: list[Entry[Path | str]] = [(run.path, _name(run), _about(run)) for run in runs]
        none = Text("There is no run on this computer yet.", "Auf diesem Rechner gibt es noch keinen Lauf.")
        record = await self._file(Text("Past runs", "Frühere Läufe"), entries, None if runs else none)
        if not isinstance(record, Path):
            return
        if summary(record).state not in _UNFINISHED:
            await self.station.show_result(record)
            return
        go_on: list[Entry[bool]] = [(True, Text("Continue it now", "Jetzt fortsetzen"), None)]
        if await self.app.push_screen_wait(
            Choose(Text("This run is unfinished", "Dieser Lauf ist nicht abgeschlossen"), go_on)
        ):
            await self._resume(record)

    async def _instruments(self) -> None:
        if bench := await self._bench(None):
            setup, state = bench_alone(bench if isinstance(bench, Path) else None), BenchState()
            if isinstance(bench, Path):
                shelves.remember(bench)
            attendant = Attendant(partial(monitor, setup, state, poll=True))
            self.station.employ(attendant)
            await self.app.push_screen_wait(InstrumentsPage(setup, attendant, state))
            await self.station.release_bench()
