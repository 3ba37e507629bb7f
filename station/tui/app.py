"""The application: its look, and its duty to leave the bench safe however it ends."""

import asyncio
import contextlib
from pathlib import Path
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.theme import Theme

from procedures.text import Language, Text
from station.errors import Interrupted, StationError
from station.interrupts import stopping_on_signals
from station.results import Result, evaluate
from station.tui.attendant import Attendant
from station.tui.dialogs import Message
from station.tui.home import HomePage
from station.tui.result import ResultPage
from station.tui.run import RunPage

_THEME = Theme(
    name="bench",
    primary="#6cb6ff",
    secondary="#8794a3",
    accent="#ffd54a",
    success="#5fd38d",
    error="#ff7b72",
    foreground="#f0f3f6",
    background="#101418",
    surface="#101418",
    panel="#26303b",
)
_CLOSED = "The interface was closed."


def _evaluated(record: Path) -> Result:
    result = evaluate(record)
    _ = result.report  # made here, off the screen's thread
    return result


class StationApp(App[None]):
    """Opens at the home screen, or with `run` on that run alone."""

    CSS_PATH = "station.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c,ctrl+q", "quit", priority=True)]

    def __init__(self, language: Language = "en", run: RunPage | None = None) -> None:
        super().__init__()
        self.language: Language = language
        self.animation_level = "none"
        self._only_run = run
        self._attendant: Attendant | None = None
        self._events: asyncio.AbstractEventLoop | None = None

    def on_mount(self) -> None:
        self._events = asyncio.get_running_loop()
        self.register_theme(_THEME)
        self.theme = _THEME.name
        if self._only_run:
            self.run_worker(self._attend_and_leave(self._only_run))
        else:
            self.push_screen(HomePage())

    async def _attend_and_leave(self, page: RunPage) -> None:
        await self.attend(page)
        self.exit()

    async def attend(self, page: RunPage) -> StationError | None:
        """Shows a run and then its result, or gives the error that stopped it."""
        error = await self.push_screen_wait(page)
        if not self._only_run:
            self._attendant = None
        if error is None:
            await self.show_result(page.record)
        return error

    async def show_result(self, record: Path) -> None:
        self.push_screen(waiting := Message(Text("Result", "Ergebnis"), Text("Evaluating …", "Auswertung …")))
        try:
            page: Message | ResultPage = ResultPage(await asyncio.to_thread(_evaluated, record))
        except StationError as error:
            page = Message(Text("✗ There is no result", "✗ Es gibt kein Ergebnis"), str(error))
        if waiting.is_active:
            self.pop_screen()
        await self.push_screen_wait(page)

    def employ(self, attendant: Attendant) -> None:
        """Starts the one thread that may use the bench."""
        self._attendant = attendant
        attendant.start()

    async def release_bench(self) -> None:
        if self._attendant:
            await asyncio.to_thread(self._attendant.finish, _CLOSED)
        self._attendant = None

    def on_unmount(self) -> None:
        self._stop_work(_CLOSED)

    def _stop_work(self, reason: str) -> None:
        if self._attendant and self._attendant.stop_reason is None:
            self._attendant.stop(reason)

    def _on_signal(self, reason: str) -> None:
        # The bench comes first: after a hang-up the screen may never answer again.
        self._stop_work(reason)
        if self._events:
            with contextlib.suppress(RuntimeError):  # it has ended already
                self._events.call_soon_threadsafe(self.exit)

    def operate(self) -> None:
        """Runs until the user leaves. Raises what ended a run that was still on the screen."""
        with stopping_on_signals(self._on_signal):
            try:
                self.run()
            finally:
                if self._attendant:
                    self._attendant.finish(_CLOSED)
        if self._attendant and (error := self._attendant.failure()):
            raise error
        if self.return_code:
            raise StationError(
                "The interface failed. `station run` and `station resume` also work with --plain."
            )
        if self._only_run and not self._attendant:
            raise Interrupted("Stopped before the run began.")
