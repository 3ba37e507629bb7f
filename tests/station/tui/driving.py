"""Drives the interface through Textual's pilot. It waits for states, never for a length of time."""

import asyncio
import time
from contextlib import asynccontextmanager
from functools import partial, wraps

from textual import events

from station import session
from station.live_bench import Options
from station.tui.app import StationApp
from station.tui.dialogs import Menu
from station.tui.result import ResultPage
from station.tui.run import RunPage

PATIENCE = 120  # s
AT_ONCE = 1e9  # simulated seconds a second


def piloted(test):
    """Lets a test be a coroutine."""
    return wraps(test)(lambda *args, **kwargs: asyncio.run(test(*args, **kwargs)))


class Driver:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self._answered = None

    async def until(self, condition, pause=0.005):
        deadline = time.monotonic() + PATIENCE
        while not (found := condition()):
            assert self.app.is_running, "the interface has ended"
            assert time.monotonic() < deadline, self.text
            await asyncio.sleep(pause)
        return found

    @property
    def text(self):
        """What is on the screen."""
        strips = self.app.screen._compositor.render_strips()
        return "\n".join(strip.text for strip in strips).replace("\u00a0", " ")

    async def sees(self, *words):
        await self.until(lambda: all(each in self.text for each in words), pause=0.03)

    async def page(self, kind):
        await self.until(lambda: isinstance(self.app.screen, kind) and self.app.screen.is_mounted)
        return self.app.screen

    def press(self, *keys):
        for key in keys:
            self.app.post_message(events.Key("space" if key == " " else key, key if len(key) == 1 else None))

    async def choose(self, words):
        """Takes the menu's line that holds these words."""

        def line():
            options = [each for menu in self.app.screen.query(Menu) for each in menu.options]
            return [index for index, option in enumerate(options) if words in option.prompt.plain]

        index = (await self.until(line))[0]
        menu = self.app.screen.query_one(Menu)
        await self.until(lambda: menu.has_focus)
        menu.highlighted = index
        self.press("enter")

    async def prompt(self):
        """The next prompt that needs an answer, once it is on the screen; None at the result."""

        def shown():
            page = self.app.screen
            prompt = page.prompt if isinstance(page, RunPage) else None
            fresh = prompt and prompt is not self._answered and not prompt.hands_free
            return isinstance(page, ResultPage) or (fresh and prompt)

        found = await self.until(shown)
        self._answered = None if found is True else found
        return self._answered

    async def answer(self, prompt, typed=None):
        if prompt.kind == "number":
            typed = typed or str(prompt.detail).rpartition(" ")[2]
        self.press(*typed or "", "enter")

    async def go_on(self, until=lambda prompt: False):
        """Answers as the screen suggests, up to the result or to a prompt that `until` picks."""
        while (prompt := await self.prompt()) and not until(prompt):
            await self.answer(prompt)
        return prompt or (await self.page(ResultPage)).result


@asynccontextmanager
async def opened(run=None, language="en", size=(80, 24)):
    app = StationApp(language, run)
    try:
        async with app.run_test(size=size, notifications=True) as pilot:
            yield Driver(pilot)
    finally:
        await app.release_bench()


def run_page(setup, record, observe=None, **more):
    options = Options(speed=AT_ONCE, observe=observe)
    return RunPage(partial(session.start, setup, record, options=options), setup, record, **more)
