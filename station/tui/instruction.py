"""The top of the run screen: what to do now, in large letters, and the means to answer."""

import math
from dataclasses import dataclass
from typing import Literal

from rich.style import Style
from rich.text import Text as RichText
from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Input, Static

from procedures import steps
from procedures.quantities import symbol
from procedures.text import Printable, Text
from station.runner.operator import Prompt
from station.runner.wording import gist
from station.tui import drawings
from station.tui.lettering import lettered
from station.tui.page import Speaking
from station.tui.state import RunState

Mood = Literal["act", "wait", "alarm"]
_YOUR_TURN = Text("Your turn", "Bitte handeln")
_WAIT = Text("Wait", "Warten")
_TOPICS: dict[str, tuple[Mood, Text]] = {
    "query": ("alarm", Text("Check", "Prüfen")),
    "fault": ("alarm", Text("Fault", "Störung")),
    "hold": ("alarm", Text("Climate", "Klima")),
    "pause": ("act", Text("Paused", "Pause")),
}
_MARKS: dict[Mood, str] = {"act": "▶", "wait": "■", "alarm": "!"}
_HOW = {
    "confirm": Text("Enter or Space when it is done", "Enter oder Leertaste, wenn erledigt"),
    "choice": Text("Its number, or ←→ and Enter", "Nummer, oder ←→ und Enter"),
    "number": Text(
        "Type it, with a point or a comma, then Enter", "Mit Komma oder Punkt eingeben, dann Enter"
    ),
    "text": Text("Type the answer, then Enter", "Antwort eingeben, dann Enter"),
}
_GO_ON = Text("Enter to go on", "Weiter mit Enter")
_ARROWS = Text("←→ and Enter", "←→ und Enter")
_NO_KEY = Text("Hands-free: no key is needed", "Freihand: keine Taste nötig")
_KEY_NEEDED = Text("Hands-free cannot see this: press Enter", "Freihand erkennt das nicht: Enter drücken")


@dataclass(frozen=True)
class Wording:
    """`headlines` are in order of preference: the first that fits is set large."""

    mood: Mood
    title: Printable
    headlines: tuple[Printable, ...]
    sentence: Printable
    detail: Printable = None
    how: Printable = None
    waited: float | None = None


def numbered(prompt: Prompt) -> list[str]:
    """The digits that pick its choices. A query has none, or typing the value again could accept it."""
    return [] if prompt.topic == "query" else [str(index + 1) for index in range(len(prompt.choices))]


def countdown(seconds: float) -> str:
    minutes, rest = divmod(math.ceil(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes >= 60 else f"{minutes}:{rest:02}"


def wording(state: RunState, *, hands_free: bool, stopping: bool) -> Wording:
    if stopping:
        return Wording("wait", _WAIT, (_WAIT,), Text("The run is being stopped", "Der Lauf wird angehalten"))
    if state.prompt:
        return _asking(state, state.prompt, hands_free=hands_free)
    if waiting := state.waiting:
        left = countdown(waiting.left)
        headlines = (Text.join(" ", [_WAIT, left]), left)
        return Wording("wait", _WAIT, headlines, waiting.reason, waited=1 - waiting.left / waiting.length)
    connecting = Text("Connecting the instruments", "Die Geräte werden verbunden")
    # What a machine is doing must not be mistaken for an instruction.
    doing = (
        Text("In progress: {step}", "In Arbeit: {step}", step=state.began.text) if state.began else connecting
    )
    return Wording("wait", _WAIT, (_WAIT,), doing if not state.began or str(state.began.text) else None)


def _asking(state: RunState, prompt: Prompt, *, hands_free: bool) -> Wording:
    if prompt.topic != "step":
        mood, word = _TOPICS[prompt.topic]
        how = {"pause": _GO_ON, "query": _ARROWS}.get(prompt.topic, _HOW[prompt.kind])
        return Wording(mood, word, (word,), prompt.text, prompt.detail, how)
    step = state.began.step if state.began else None
    headlines = (prompt.text, *(gist(step) if step else ()), _YOUR_TURN)
    how = _HOW[prompt.kind]
    if hands_free and isinstance(step, steps.PlaceLoad | steps.ApplyForce):
        how = _NO_KEY if prompt.hands_free else _KEY_NEEDED
    return Wording("act", _YOUR_TURN, headlines, prompt.text, state.watching or prompt.detail, how)


class Headline(Speaking):
    candidates: tuple[Printable, ...] = ()

    def render(self) -> RichText:
        texts = [self.say(each) for each in self.candidates]
        rows = lettered(texts, self.size.width, self.size.height) or texts[-1:]
        return RichText("\n".join(row.center(self.size.width) for row in rows), no_wrap=True)


class Answer(Input):
    """Until the first digit of a number is typed, letters stay the keys of the footer."""

    numeric = False

    def check_consume_key(self, key: str, character: str | None) -> bool:
        return super().check_consume_key(key, character) and not self._is_command(character)

    def _is_command(self, character: str | None) -> bool:
        return self.numeric and not self.value and character is not None and character.isalpha()

    def on_key(self, event: events.Key) -> None:
        if self._is_command(event.character):
            event.prevent_default()


class Instruction(Vertical, Speaking):
    def __init__(self) -> None:
        super().__init__()
        self.chosen = 0
        self._prompt: Prompt | None = None
        self._shown: Wording | None = None

    def compose(self) -> ComposeResult:
        yield Headline()
        yield Static(id="sentence")
        yield Static(id="detail")
        yield Static(id="choices")
        with Horizontal(id="entry"):
            yield Answer(compact=True, max_length=500, disabled=True)
            yield Static(id="unit")

    def show(self, words: Wording, prompt: Prompt | None) -> None:
        if prompt is not self._prompt:
            self._open(prompt)
        before, self._shown = self._shown, words
        if words == before:
            return
        if before is None or (words.mood, words.title, words.how) != (before.mood, before.title, before.how):
            for mood in _MARKS:
                self.set_class(mood == words.mood, mood)
            self.border_title = RichText(f"{_MARKS[words.mood]} {self.say(words.title).upper()}")
            self.border_subtitle = self.rich(words.how)
        headline = self.query_one(Headline)
        if headline.candidates != words.headlines:
            headline.candidates = words.headlines
            headline.refresh()
        if before is None or before.sentence != words.sentence:
            self._write("#sentence", self.rich(words.sentence))
        if words.waited is None:
            self._write("#detail", self.rich(words.detail))
        else:
            self._write("#detail", drawings.bar(words.waited, min(60, self.size.width), "#6cb6ff"))

    def _write(self, selector: str, text: RichText) -> None:
        """A new layout draws the whole screen again, so it is asked for only if the rows may have changed."""
        line = self.query_one(selector, Static)
        one_row = line.size.height == 1 and text.cell_len <= line.size.width and "\n" not in text.plain
        line.update(text, layout=not one_row)

    def _open(self, prompt: Prompt | None) -> None:
        self._prompt, self.chosen = prompt, 0
        typed = prompt is not None and prompt.kind in ("number", "text")
        self.set_class(typed, "typed")
        self.set_class(prompt is not None and prompt.kind != "confirm" and not prompt.detail, "terse")
        self.set_class(prompt is not None and bool(prompt.choices), "choice")
        answer = self.query_one(Answer)
        answer.value, answer.disabled = "", not typed
        if prompt and typed:
            answer.numeric = prompt.kind == "number"
            self.query_one("#unit", Static).update(self.rich(symbol(prompt.unit)))
            self.screen.set_focus(answer)
        self.choose(0)

    def choose(self, move: int) -> None:
        if not (self._prompt and self._prompt.choices):
            return
        self.chosen = (self.chosen + move) % len(self._prompt.choices)
        line = RichText()
        for index, choice in enumerate(self._prompt.choices):
            mark, style = ("▶", "bold reverse") if index == self.chosen else (" ", "bold")
            number = f"{index + 1} " if numbered(self._prompt) else ""
            # One choice is never broken over two lines.
            label = f"{mark} {number}{self.say(choice.label)} ".replace(" ", "\u00a0")
            line.append(" " * bool(index)).append(label, Style.parse(style) + Style(meta={"choice": index}))
        self.query_one("#choices", Static).update(line)

    def on_click(self, event: events.Click) -> None:
        if (index := event.style.meta.get("choice")) is not None:
            self.choose(index - self.chosen)
            self.app.post_message(events.Key("enter", None))
