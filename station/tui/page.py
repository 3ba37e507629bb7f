"""What every screen has: a title, its keys in the footer, and words in the operator's language."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar, cast

from rich.style import Style
from rich.text import Text as RichText
from textual import events
from textual.app import ComposeResult
from textual.screen import Screen
from textual.widget import Widget

from procedures.text import Language, Printable, Text, render
from station.printable import harmless
from station.terminal import plain

if TYPE_CHECKING:
    from station.tui.app import StationApp

T = TypeVar("T")
SIMULATED = Text("SIMULATED", "SIMULIERT")
_LEAST, _LARGE = (80, 24), (120, 38)  # columns and rows
_TOO_SMALL = Text("! Enlarge to {w}×{h}", "! Auf {w}×{h} vergrößern", w=_LEAST[0], h=_LEAST[1])
_KEY_NAMES: dict[str, Printable] = {
    "escape": "Esc",
    "enter": "Enter",
    "ctrl+s": Text("Ctrl+S", "Strg+S"),
    "right": "←→",
    "down": "↑↓",
}


@dataclass(frozen=True)
class Key:
    """`action` is a method's name without "action_". Without one, the key is only named in the footer."""

    key: str
    label: Text
    action: str = ""


BACK = Key("escape", Text("Back", "Zurück"), "back")


class Speaking(Widget):
    """Users' words pass through here as text, and are never read as markup."""

    @property
    def station(self) -> "StationApp":
        return cast("StationApp", self.app)

    @property
    def language(self) -> Language:
        return self.station.language

    def say(self, words: Printable) -> str:
        return harmless(render(words, self.language))

    def rich(self, words: Printable, style: str = "") -> RichText:
        """The style is the words' own, and does not pass to what is joined to them."""
        return RichText.assemble(plain(words, self.language, style), overflow="fold")


class TitleBar(Speaking):
    def render(self) -> RichText:
        page = cast("Page[object]", self.screen)
        mark = RichText(f" {self.say(SIMULATED)} " * page.simulated, "bold #101418 on #ff9f5a")
        heading = page.heading() if page.has_room(_LEAST) else Text.join(" · ", [_TOO_SMALL, page.heading()])
        title = RichText(" " + " ".join(self.say(heading).split()), "bold")
        title.truncate(max(1, self.size.width - len(mark)), overflow="ellipsis", pad=True)
        return title + mark


class KeyBar(Speaking):
    """A click or a touch does what the key does."""

    def render(self) -> RichText:
        keys = cast("Page[object]", self.screen).keys()
        names = [self.say(_KEY_NAMES.get(each.key, each.key.upper())) for each in keys]
        labels = [f" {self.say(each.label)}" for each in keys]
        # In a window that is too narrow the first keys lose their words, so that the way out stays in sight.
        for index in range(len(keys)):
            if (spare := self.size.width - sum(map(len, [*names, *labels]))) >= len(keys) - 1:
                break
            labels[index] = ""
        gap = " " * max(1, min(3, spare // max(1, len(keys))))
        line = RichText(" " * (spare > len(keys)), no_wrap=True)
        for each, name, label in zip(keys, names, labels, strict=True):
            part = RichText.assemble((name, "bold #ffd54a"), label)
            part.stylize(Style(meta={"key": each.key}))
            line += part + gap
        return line

    def on_click(self, event: events.Click) -> None:
        if key := event.style.meta.get("key"):
            self.app.post_message(events.Key(key, None))


class Page(Screen[T], Speaking):
    simulated = False

    def heading(self) -> Printable:
        raise NotImplementedError

    def keys(self) -> Sequence[Key]:
        return [BACK]

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        yield TitleBar()
        yield from self.body()
        yield KeyBar()

    def has_room(self, size: tuple[int, int]) -> bool:
        return self.app.size.width >= size[0] and self.app.size.height >= size[1]

    @property
    def large(self) -> bool:
        return self.has_room(_LARGE)

    def on_mount(self) -> None:
        self.set_class(self.large, "large")

    def on_resize(self) -> None:
        self.set_class(self.large, "large")
        self.refresh_bars()

    def refresh_bars(self) -> None:
        for each in self.query("TitleBar, KeyBar"):
            each.refresh()

    async def on_key(self, event: events.Key) -> None:
        # With Caps Lock on, too.
        found = (each for each in self.keys() if each.action and each.key == event.key.lower())
        if each := next(found, None):
            event.stop()
            await self.run_action(each.action)

    def action_back(self) -> None:
        self.dismiss()

    def tell(self, words: Printable, *, bad: bool = False) -> None:
        self.notify(
            self.say(words), severity="error" if bad else "information", timeout=8 if bad else 4, markup=False
        )
