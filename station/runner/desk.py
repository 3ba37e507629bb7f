"""Waiting and asking: the only places where the operator's commands take effect."""

from collections.abc import Callable
from decimal import Decimal

from procedures import steps
from procedures.numerals import parse_number
from procedures.text import Text
from station.errors import BenchError
from station.runner.journal import Journal
from station.runner.operator import Choice, Closed, Note, Operator, Pause, Prompt, Repeat, Reply, Waiting
from station.runner.signals import Pausing, Repeating, StoppableClock
from station.simulation import Simulation

_LISTEN = 0.05  # real seconds
_QUIET = 0.1  # s before a deadline, in which nothing may hold up the reading that follows
_LONG_WAIT = 300.0  # s; longer waits are recorded, so that `station status` can name them
YES_NO = (Choice("yes", Text("Yes", "Ja")), Choice("no", Text("No", "Nein")))

# A side job for idle time. It must be done before the deadline, if there is one, and gives the time at
# which it next has something to do.
Chore = Callable[[float | None], float]


class Desk:
    def __init__(
        self, operator: Operator, journal: Journal, clock: StoppableClock, simulation: Simulation | None
    ) -> None:
        self.operator = operator
        self.journal = journal
        self.simulation = simulation
        self.chores: list[Chore] = []
        self._clock = clock

    @property
    def attended(self) -> bool:
        return self.operator.attended

    def serve(self, timeout: float = 0.0) -> Reply | None:
        """Acts on the commands that have come in, up to the first reply."""
        self._clock.check()
        while command := self.operator.listen(timeout):
            match command:
                case Reply():
                    return command
                case Note():
                    self.journal.write("note", text=command.text)
                case Pause():
                    raise Pausing
                case Repeat():
                    raise Repeating(command)
        return None

    def sleep_until(self, until: float) -> None:
        self._clock.sleep_until(until + self.journal.origin)
        while self.journal.now() < until:  # the sum above may have rounded down
            self._clock.sleep_until(self._clock.now() + 1e-6)

    def wait(self, until: float, reason: Text, remaining: float | None = None) -> None:
        """`remaining` is the time that the run still needs, for the record of a long wait."""
        length = until - self.journal.now()
        if length > _LONG_WAIT and remaining is not None:
            self.journal.write("wait", until=until, reason=str(reason), remaining=remaining)
        while (left := until - self.journal.now()) > _QUIET:
            self.operator.tell(Waiting(reason, left, length))
            self.serve()
            due = [chore(until) for chore in self.chores]
            self.sleep_until(min(until - _QUIET / 2, self.journal.now() + self._clock.slice, *due))
        self.sleep_until(until)
        if length > _QUIET:
            self.operator.tell(Waiting(reason, 0.0, length))

    def ask(self, prompt: Prompt, watch: Callable[[], bool] | None = None) -> str | None:
        """The reply; or None if `watch`, which is called over and over, saw the thing done.

        The watch of a hands-free prompt keeps its own pace.
        """
        if not self.attended:
            raise BenchError(f'The run needs a person for "{prompt.text}", and nobody is there.')
        self.operator.tell(prompt)
        try:
            while True:
                if self.simulation and prompt.topic == "fault":  # a simulated fault passes only with time
                    self.sleep_until(self.journal.now() + min(1.0, self._clock.slice / 2))
                reply = self.serve(0.0 if prompt.hands_free else _LISTEN)
                if reply and reply.prompt is prompt:
                    keys = [choice.key for choice in prompt.choices]
                    if reply.text in keys or not keys:
                        return reply.text
                    self.operator.tell(prompt)
                if watch and watch():
                    return None
                for chore in self.chores:
                    chore(None)
        finally:
            self.operator.tell(Closed(prompt))

    def ask_number(self, text: Text, unit: str, detail: Text | None = None) -> Decimal:
        while True:
            typed = self.ask(Prompt("number", text, detail, unit)) or ""
            try:
                return parse_number(typed.strip().removesuffix(unit), ".,")
            except ValueError:
                detail = Text(
                    '"{typed}" is not a number. Type the digits only.',
                    "„{typed}“ ist keine Zahl. Nur die Ziffern eingeben.",
                    typed=typed,
                )

    def by_hand(self, step: steps.Step, text: Text) -> None:
        """Has a person do it: the operator, the simulated one, or the second at the word of the first."""
        if self.attended or not self.simulation:
            self.ask(Prompt("confirm", text))
        if self.simulation:
            self.sleep_until(self.simulation.act(step))

    def answer(self, step: steps.Ask, text: Text) -> str:
        if self.simulation and not self.attended:
            self.by_hand(step, text)
            return step.assumed
        hint = self.simulated_hint(step.assumed)
        if step.kind == "number":
            return f"{self.ask_number(text, '', hint):f}"
        if step.kind == "text":
            return (self.ask(Prompt("text", text, hint)) or "").strip()
        return self.ask(Prompt("choice", text, choices=YES_NO)) or ""

    def simulated_hint(self, shown: str) -> Text | None:
        """What a person at a simulated bench would see, since there is nothing to look at."""
        if not (self.simulation and shown):
            return None
        return Text("On the simulated bench: {shown}", "Am simulierten Messplatz: {shown}", shown=shown)
