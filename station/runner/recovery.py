"""What follows a fault: try again, void the stretch, take a typed value, or stop."""

from drivers.errors import InstrumentError
from procedures import steps
from procedures.text import Text
from station.bench import Recovery as Policy
from station.errors import BenchError
from station.instruments import ANSWERED, Fault, Instruments
from station.runner.desk import Desk
from station.runner.loads import Loader
from station.runner.operator import Choice, Prompt
from station.runner.readings import RESTART
from station.runner.safety import make_safe
from station.runner.signals import Pausing, Repeating
from station.runner.wording import role_name

_RETRY = Choice("retry", Text("Try again", "Erneut versuchen"))
_TYPE = Choice("type", Text("Type the value", "Wert eingeben"))
_STOP = Choice("stop", Text("Stop, and resume later", "Anhalten und später fortsetzen"))
_LONGEST_PAUSE = 300.0


class Recoverer:
    def __init__(self, policy: Policy, instruments: Instruments, desk: Desk, loader: Loader) -> None:
        self._policy = policy
        self._instruments = instruments
        self._desk = desk
        self._journal = desk.journal
        self._loader = loader
        self._failures = 0
        self._furthest = 0

    def note_progress(self) -> None:
        """The count of failures starts anew once the plan is further than it has ever been."""
        if self._journal.trail.steps > self._furthest:
            self._furthest, self._failures = self._journal.trail.steps, 0

    def handle(self, fault: Fault, step: steps.Step | None, began: float) -> bool:
        """Returns when the step may be tried again: True if its value is to be typed.

        `step` is None at the end of a stretch, when only a disturbed instrument spoils it.
        """
        trail = self._journal.trail
        try:
            if self._overcome(fault, step):
                return True
        except BaseException:
            if trail.spoiled:  # whatever comes next, these readings must not count
                self._journal.rewind(trail.restart("fault", str(fault)))
            raise
        gap = trail.stretch.max_gap
        if trail.spoiled or (step is not None and gap is not None and self._journal.now() - began >= gap):
            raise trail.restart("fault", str(fault))
        return False

    def _overcome(self, fault: Fault, step: steps.Step | None) -> bool:
        while True:
            error = fault.error
            # With nobody there, no force stays on through the pause that follows a second failure.
            waits = self._failures > 0 and not self._desk.attended
            unload = fault.name == "machine" or (waits and self._journal.force is not None)
            # Whatever happened behind a dead link, a balance may have lost its zero by it.
            spoils = unload or error.disturbed or (fault.name, error.kind) == ("balance", "link")
            said = {"kind": error.kind, "message": str(error), "disturbed": error.disturbed}
            self._journal.write("fault", instrument=fault.name, **said, spoils=spoils)
            if unload:
                make_safe(self._loader, self._journal, lift=False)
            if self._decide(fault, step):
                return True
            try:
                if fault.name in self._instruments.connected and (
                    error.kind not in ANSWERED or error.disturbed
                ):
                    self._instruments.recover(fault.name)
                return False
            except InstrumentError as again:
                fault = Fault(fault.name, again)

    def _decide(self, fault: Fault, step: steps.Step | None) -> bool:
        self._failures += 1
        while True:
            try:
                return self._ask(fault, step) if self._desk.attended else self._back_off(fault)
            except (Pausing, Repeating):
                continue  # the run already stands still, and the fault comes first

    def _ask(self, fault: Fault, step: steps.Step | None) -> bool:
        typeable = (isinstance(step, steps.Read) and step.role == fault.name) or isinstance(
            step, steps.ReadAir
        )
        trail = self._journal.trail
        # A stretch whose instrument stays silent at its end can be done again, with typed values.
        ways_out = [_TYPE] if typeable else [RESTART] if step is None and trail.meters else []
        choices = (_RETRY, *([] if trail.spoiled else ways_out), _STOP)
        text = Text("Fault: {name}", "Störung: {name}", name=role_name(fault.name))
        detail = Text("{cause}", cause=str(fault.error))
        chores, self._desk.chores = self._desk.chores, []
        try:
            choice = self._desk.ask(Prompt("choice", text, detail, choices=choices, topic="fault"))
        finally:
            self._desk.chores = chores
        if choice == _STOP.key:
            raise BenchError(f"The operator stopped the run after a fault. {fault}")
        if choice == RESTART.key:
            raise trail.restart("fault", str(fault))
        return choice == _TYPE.key

    def _back_off(self, fault: Fault) -> bool:
        if fault.error.fatal:
            raise BenchError(str(fault))
        if self._failures > self._policy.retries:
            raise BenchError(f"Gave up after {self._failures} tries. {fault}")
        if self._failures > 1:
            pause = min(
                self._policy.pause.si * 2 ** (self._failures - 2), max(_LONGEST_PAUSE, self._policy.pause.si)
            )
            self._desk.wait(
                self._journal.now() + pause, Text("Waiting after a fault", "Warten nach einer Störung")
            )
        return False
