"""Short questions: a menu, a line of text, a message."""

from collections.abc import Sequence
from typing import TypeVar

from rich.text import Text as RichText
from textual import events
from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll
from textual.widgets import Input, OptionList, Static

from procedures.text import Printable, Text
from station.tui.drawings import FAINT, MARK
from station.tui.page import BACK, Key, Page, Speaking

T = TypeVar("T")
CHOOSE = (Key("down", Text("Move", "Wählen")), Key("enter", Text("OK")))
# What is chosen, its name, and a second line about it.
Entry = tuple[T, Printable, Printable]


class Menu(OptionList, Speaking):
    """Enter or Space takes the marked line, and a digit the line of that number."""

    def fill(self, entries: Sequence[tuple[Printable, Printable]], *, numbered: bool = True) -> None:
        self._numbered = numbered
        self._entries = entries
        self.set_options([self._line(index, marked=False) for index in range(len(entries))])
        self._marked: int | None = None
        self.highlighted = 0 if entries else None
        self._mark()

    def _line(self, index: int, *, marked: bool) -> RichText:
        name, about = self._entries[index]
        number = f"{index + 1 if index < 9 else ' '}  " * self._numbered
        line = RichText.assemble(("▶ " if marked else "  ", MARK), (number, MARK), self.rich(name, "bold"))
        if about:
            line += self.rich(Text("\n{gap}{about}", gap=" " * (2 + len(number)), about=about), FAINT)
        return line

    def _mark(self) -> None:
        for index in {self._marked, self.highlighted}:
            if index is not None:
                self.replace_option_prompt_at_index(
                    index, self._line(index, marked=index == self.highlighted)
                )
        self._marked = self.highlighted

    def on_option_list_option_highlighted(self) -> None:
        self._mark()

    def on_key(self, event: events.Key) -> None:
        if self._numbered and event.key in list("123456789")[: self.option_count]:
            self.highlighted = int(event.key) - 1
        elif event.key != "space":
            return
        event.stop()
        self.action_select()


class Choose(Page[T | None]):
    def __init__(self, title: Printable, entries: Sequence[Entry[T]], intro: Printable = None) -> None:
        super().__init__()
        self._title, self._entries, self._intro = title, entries, intro

    def heading(self) -> Printable:
        return self._title

    def keys(self) -> Sequence[Key]:
        return [*CHOOSE, BACK]

    def body(self) -> ComposeResult:
        with Vertical(classes="sheet"):
            if self._intro:
                yield Static(self.rich(self._intro), classes="intro")
            yield Menu()

    def on_mount(self) -> None:
        self.query_one(Menu).fill([(name, about) for _, name, about in self._entries])

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if self.is_active:
            self.dismiss(self._entries[event.option_index][0])


class Write(Page[str | None]):
    """It takes no empty line."""

    def __init__(self, title: Printable, intro: Printable) -> None:
        super().__init__()
        self._title, self._intro = title, intro

    def heading(self) -> Printable:
        return self._title

    def keys(self) -> Sequence[Key]:
        return [Key("enter", Text("OK")), BACK]

    def body(self) -> ComposeResult:
        with Vertical(classes="sheet"):
            yield Static(self.rich(self._intro), classes="intro")
            yield Input(max_length=2000)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.value.strip() and self.is_active:
            self.dismiss(event.value.strip())


class Message(Page[None]):
    def __init__(self, title: Printable, message: Printable) -> None:
        super().__init__()
        self._title, self._message = title, message

    def heading(self) -> Printable:
        return self._title

    def body(self) -> ComposeResult:
        with VerticalScroll(classes="sheet"):
            yield Static(self.rich(self._message), classes="message")
