"""The front ends that need no screen: a running log, and plain prompts."""

import contextlib
import json
import os
import queue
import sys
import threading
from typing import TextIO

from procedures.text import Language, Text
from station.logbook import event_line
from station.printable import harmless
from station.runner.operator import (
    Closed,
    Command,
    Note,
    Notice,
    Operator,
    Pause,
    Prompt,
    Recorded,
    Repeat,
    Reply,
    Update,
    Waiting,
)
from station.runner.wording import clock_time

_QUIET_EVENTS = ("place", "placed", "load", "cleared", "rewind")
_LINES_AHEAD = 1000  # piped answers may have no end, as those of `yes`
_HELP = Text(
    "At any prompt: /pause, /note TEXT, /repeat REASON (the last reading), /cycle REASON, /stop",
    "Bei jeder Eingabe: /pause, /note TEXT, /repeat GRUND (letzter Messwert), /cycle GRUND, /stop",
)


class Printer(Operator):
    """Nobody is there; each event is printed once it is in the record."""

    def __init__(self, *, as_json: bool = False, language: Language = "en") -> None:
        super().__init__()
        self._as_json = as_json
        self._language = language

    def tell(self, update: Update) -> None:
        if isinstance(update, Notice):
            self._print(harmless(update.text.render(self._language)), sys.stderr)
        elif isinstance(update, Recorded):
            if self._as_json:
                self._print(json.dumps(update.event), sys.stdout)
            elif update.event["event"] not in _QUIET_EVENTS:
                self._print(harmless(event_line(update.event)), sys.stdout)

    def _print(self, line: str, stream: TextIO, end: str = "\n") -> None:
        # A closed terminal or a full log file must not cost the night's run.
        with contextlib.suppress(OSError):
            stream.write(line + end)
            stream.flush()


class PlainPrompts(Printer):
    """Asks on standard error and reads standard input, a line for each prompt."""

    attended = True

    def __init__(self, *, as_json: bool = False, language: Language = "en") -> None:
        super().__init__(as_json=as_json, language=language)
        self._prompt: Prompt | None = None
        self._lines: queue.Queue[str | None] = queue.Queue(_LINES_AHEAD)
        self._waiting = False
        threading.Thread(target=self._read_lines, daemon=True).start()
        self._print(_HELP.render(language), sys.stderr)

    def _read_lines(self) -> None:
        # Unbuffered, because a thread that holds sys.stdin's lock would break the interpreter's exit.
        pending = b""
        with contextlib.suppress(OSError, ValueError):
            while chunk := os.read(sys.stdin.fileno(), 4096):
                *lines, pending = (pending + chunk).split(b"\n")
                for line in lines:
                    self._lines.put(line.decode(os.device_encoding(0) or "utf-8", "replace").strip())
        if pending:
            self._lines.put(pending.decode("utf-8", "replace").strip())
        self._lines.put(None)

    def tell(self, update: Update) -> None:
        if self._waiting and isinstance(update, Prompt | Recorded | Notice):
            self._waiting = False
            self._print("\r\x1b[K", sys.stderr, end="")
        match update:
            case Prompt():
                self._open(update)
            case Closed():
                self._prompt = None
            case Waiting() if sys.stderr.isatty():
                self._waiting = update.left > 0
                line = f"{clock_time(update.left)}: {update.reason.render(self._language)}" * self._waiting
                self._print(f"\r\x1b[K{harmless(line)[:78]}", sys.stderr, end="")
            case _:
                super().tell(update)

    def _open(self, prompt: Prompt) -> None:
        # A key pressed during a wait confirms nothing. Piped answers, though, all come early.
        while sys.stdin.isatty() and not self._lines.empty():
            if self._lines.get() is None:
                self._lines.put(None)
                break
        self._prompt = prompt
        if prompt.hands_free and sys.stderr.isatty():
            self._print("\a", sys.stderr, end="")
        words = [each.render(self._language) for each in (prompt.detail, prompt.text) if each]
        options = [f"{n} {choice.label.render(self._language)}" for n, choice in enumerate(prompt.choices, 1)]
        hint = {"confirm": "Enter", "choice": " / ".join(options), "number": prompt.unit, "text": ""}[
            prompt.kind
        ]
        self._print(harmless("\n".join(words) + (f" [{hint}]" if hint else "") + " > "), sys.stderr, end="")

    def listen(self, timeout: float) -> Command | None:
        if self._prompt is None:
            return None
        try:
            line = self._lines.get(timeout=timeout)
        except queue.Empty:
            return None
        if not sys.stdin.isatty():
            self._print(harmless(line or ""), sys.stderr)
        if line is None:
            self.stop("The input ended. To run with nobody there, use --unattended.")
            return None
        return self._command(line, self._prompt) if line.startswith("/") else self._reply(line, self._prompt)

    def _reply(self, line: str, prompt: Prompt) -> Reply:
        for number, choice in enumerate(prompt.choices, 1):
            label = choice.label.render(self._language).lower()
            if line.lower() in (str(number), choice.key, label, label[0]) or (not line and number == 1):
                return Reply(prompt, choice.key)
        return Reply(prompt, line)

    def _command(self, line: str, prompt: Prompt) -> Command | None:
        match line.split(maxsplit=1):
            case ["/pause"]:
                return Pause()
            case ["/stop"]:
                self.stop("The operator stopped the run.")
                return None
            case ["/repeat", reason]:
                return Repeat("reading", reason)
            case ["/cycle", reason]:
                return Repeat("cycle", reason)
            case ["/note", text]:
                self._open(prompt)
                return Note(text)
        self._print(_HELP.render(self._language), sys.stderr)
        self._open(prompt)
        return None
