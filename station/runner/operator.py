"""What passes between the runner and whoever attends it. Any front end is an `Operator`."""

import queue
from dataclasses import dataclass
from typing import Literal

from drivers.roles import Measurement
from procedures.steps import Step
from procedures.text import Text
from station.record import Event


@dataclass(frozen=True)
class Choice:
    key: str
    label: Text


@dataclass(frozen=True, eq=False)
class Prompt:
    """Open until it is `Closed`. Reply to "confirm" with anything, and to "choice" with a choice's key.

    `detail` is a fault's cause, or why the last reply was not taken. While `hands_free`, the runner is
    watching for the load, and closes the prompt by itself.
    """

    kind: Literal["confirm", "choice", "number", "text"]
    text: Text
    detail: Text | None = None
    unit: str = ""
    choices: tuple[Choice, ...] = ()
    topic: Literal["step", "query", "fault", "pause", "hold"] = "step"
    hands_free: bool = False


@dataclass(frozen=True)
class Closed:
    prompt: Prompt


@dataclass(frozen=True)
class Began:
    """A step begins. `done` of the plan's `total` readings count so far; `remaining` is in seconds."""

    step: Step
    text: Text
    stretch: Text
    done: int
    total: int
    remaining: float


@dataclass(frozen=True)
class Waiting:
    """Sent several times a second during a wait, and with no seconds `left` at its end."""

    reason: Text
    left: float
    length: float


@dataclass(frozen=True)
class Watching:
    """What hands-free mode has yet to see, while its prompt is open."""

    text: Text


@dataclass(frozen=True)
class Live:
    """What an instrument shows now, or why it shows nothing. It is no reading and is not recorded."""

    role: str
    measurement: Measurement | None
    fault: str = ""


@dataclass(frozen=True)
class Recorded:
    """The event is safely in the record."""

    event: Event


@dataclass(frozen=True)
class Traffic:
    role: str
    direction: str
    data: bytes


@dataclass(frozen=True)
class Notice:
    """One that is `urgent` must not be missed, such as an order to unload."""

    text: Text
    urgent: bool = False


Update = Prompt | Closed | Began | Waiting | Watching | Live | Recorded | Traffic | Notice


@dataclass(frozen=True)
class Reply:
    """It counts only for the prompt that it names, so an early key press confirms nothing."""

    prompt: Prompt
    text: str = ""


@dataclass(frozen=True)
class Pause:
    pass


@dataclass(frozen=True)
class Repeat:
    """`reading` is the `seq` of the reading that is meant, since the run goes on while a reason is typed.

    None means the last.
    """

    what: Literal["reading", "cycle"]
    reason: str
    reading: int | None = None


@dataclass(frozen=True)
class Note:
    text: str


Command = Reply | Pause | Repeat | Note


class Operator:
    """As it stands, nobody. A front end overrides `tell`, and may `send` and `stop` from any thread.

    `attended`: somebody answers prompts. `live`: it wants live readings and the raw traffic. `hands_free`
    may be switched at any time.
    """

    attended = False
    live = False
    hands_free = False

    def __init__(self) -> None:
        self.stop_reason: str | None = None
        self._commands: queue.SimpleQueue[Command] = queue.SimpleQueue()

    def tell(self, update: Update) -> None:
        """Called in the runner's thread, so it must return at once."""

    def send(self, command: Command) -> None:
        self._commands.put(command)

    def stop(self, reason: str) -> None:
        """End the run at the next safe moment, leaving a record that resumes."""
        self.stop_reason = reason

    def listen(self, timeout: float) -> Command | None:
        try:
            return self._commands.get(timeout=timeout) if timeout else self._commands.get_nowait()
        except queue.Empty:
            return None
