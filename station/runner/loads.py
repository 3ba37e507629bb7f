"""Changing the load: by a handler or a machine where the bench has one, and else by hand."""

from collections.abc import Callable
from decimal import Decimal
from typing import cast

from drivers.errors import InstrumentError
from drivers.roles import Balance, ForceMachine, Handler, Meter
from procedures import steps
from procedures.quantities import Quantity
from procedures.text import Text
from station.instruments import Fault, Instruments, blaming
from station.record import Event
from station.runner.desk import Desk
from station.runner.live import LiveView
from station.runner.operator import Notice, Prompt, Watching
from station.runner.watch import ForceWatch, PanWatch, Watch, si_value
from station.runner.wording import describe
from station.setup import by_handler

_GLANCE = 0.15  # s between glances at a changing load
_UNLOAD = Text("Unload the device now.", "Das Gerät jetzt entlasten.")


class Loader:
    def __init__(
        self, instruments: Instruments, fitted: frozenset[str], desk: Desk, live: LiveView, tolerance: float
    ) -> None:
        self._instruments = instruments
        self._fitted = fitted
        self._desk = desk
        self._journal = desk.journal
        self._live = live
        self._tolerance = tolerance
        # What is really on the bench, which after a rewind is not what the plan last asked for.
        self._on_pan: steps.PlaceLoad | None = None
        self._pan_known = False
        self._force = 0.0
        self._force_known = False
        self._under_force = False
        self.level: float | None = None  # what the balance shows for the present load, in kg

    def assume(self, step: steps.PlaceLoad | steps.ApplyForce | None) -> None:
        """A resumed run cannot know what became of its last load."""
        self._under_force = isinstance(step, steps.ApplyForce)
        self._pan_known = self._force_known = step is None

    def place(self, step: steps.PlaceLoad) -> Event:
        automatic = by_handler(step, self._fitted)
        fields = {
            **self._journal.columns(step, step.columns),
            "pieces": [piece.id for piece in step.pieces],
            "position": step.position,
            "by": "handler" if automatic else "operator",
        }
        ordered = self._journal.write("place", **fields, place=step.place)["t"]
        if automatic:
            handler = cast(Handler, self._instruments.get("handler"))
            with blaming("handler"):
                handler.lift()  # also where the same load follows: setting it down anew is what centres it
                if step.place is not None and step.pieces:
                    handler.load(step.place)
        else:
            self._place_by_hand(step)
        self._on_pan, self._pan_known = step, True
        self.level = step.expect.value.si if step.expect else None
        began = ordered if automatic else self._journal.now()
        return self._journal.close_step(step, **fields, ordered=ordered, began=began)

    def _place_by_hand(self, step: steps.PlaceLoad) -> None:
        balance = cast(Balance | None, self._instruments.get("balance"))
        if balance is None:
            self._desk.by_hand(step, describe(step))
            return
        with blaming("balance"):
            balance.shield(opened=True)
        # If a change is broken off, any load may be on the pan: only a person can say which.
        known, self._pan_known = self._pan_known, False
        motorised = bool(self._instruments.connected["balance"].settings.get("shield"))
        watch = PanWatch(self._on_pan, step, self.level, self._live.shown.get("balance"), draught=motorised)
        if known and watch.possible and self._desk.attended:
            self._watched(step, watch, "balance")
        else:
            self._desk.by_hand(step, describe(step))
        with blaming("balance"):
            balance.shield(opened=False)

    def _watched(self, step: steps.Step, watch: Watch, role: str) -> None:
        """Until the operator confirms or, in hands-free mode, the watch sees the load in place."""
        desk, simulation, operator = self._desk, self._desk.simulation, self._desk.operator
        done_at: float | None = None
        told: Text | None = None

        def look() -> bool:
            nonlocal told
            if operator.hands_free != prompt.hands_free:
                return True
            # The dwell at a force counts from when the reference saw it begin to change, key or no key.
            if not (prompt.hands_free or (role == "reference" and not simulation)):
                return False
            desk.sleep_until(self._journal.now() + _GLANCE)
            arrived = watch.arrived(self._live.glance(role, needed=prompt.hands_free), self._journal.now())
            if prompt.hands_free and watch.awaiting is not told:
                told = watch.awaiting
                operator.tell(Watching(told))
            return arrived and prompt.hands_free

        while True:
            prompt, told = Prompt("confirm", describe(step), hands_free=operator.hands_free), None
            if prompt.hands_free and simulation and done_at is None:
                done_at = simulation.act(step)
            confirmed = desk.ask(prompt, look) is not None
            if confirmed or operator.hands_free == prompt.hands_free:
                break
        if simulation and confirmed:
            desk.sleep_until(simulation.act(step) if done_at is None else done_at)

    def apply(self, step: steps.ApplyForce) -> Event:
        machine = cast(ForceMachine | None, self._instruments.get("machine"))
        fields = {
            **self._journal.columns(step, step.columns),
            "target": str(step.force),
            "direction": step.direction,
            "by": "machine" if machine else "operator",
        }
        watch = ForceWatch(self._force, step.force.si, self._tolerance, step.force.dimension)
        watched = "reference" in self._fitted
        ordered = self._journal.write("load", **fields)["t"]
        known, self._force_known, self._under_force = self._force_known, False, True
        if machine:
            began = self._journal.now()
            with blaming("machine"):
                machine.apply(step.force.value, step.force.unit, step.direction)
        else:
            if watched and known and watch.possible and self._desk.attended:
                self._watched(step, watch, "reference")
            else:
                self._desk.by_hand(step, describe(step))
            began = self._journal.now() if watch.began is None else watch.began
        if watched:
            self._confirm_force(step, watch, by_machine=machine is not None)
        self._force, self._under_force = step.force.si, bool(step.force.value)
        self._force_known = True
        return self._journal.close_step(step, **fields, ordered=ordered, began=began)

    def _confirm_force(self, step: steps.ApplyForce, watch: ForceWatch, *, by_machine: bool) -> None:
        with blaming("reference"):
            seen = cast(Meter, self._instruments.get("reference")).read(stable=False)
        if si_value(seen, step.force.dimension) is None:
            message = f"The reference reads in {seen.unit}, which is no {step.force.dimension}."
            remedy = "Give its coefficients and load_unit in the bench file."
            raise Fault("reference", InstrumentError("device", message, remedy, fatal=True))
        if not watch.at_target(seen):
            shown = Quantity(Decimal(seen.value), seen.unit or "")
            message = f"The reference shows {shown}, and the step is {step.force}."
            remedy = "Check the machine." if by_machine else "Correct the load."
            error = InstrumentError("device", message, f"{remedy} The bench's force_tolerance is the limit.")
            raise Fault("machine" if by_machine else "reference", error)

    def operate(self, step: steps.Operate) -> Event:
        if step.action == "adjust":  # from here on the balance may have changed, confirmed or not
            self._journal.write("adjusting")
        balance = cast(Balance | None, self._instruments.get("balance"))
        if balance is None or step.instruction:
            self._desk.by_hand(step, describe(step))
            if balance is not None:
                self._forget_disturbance()
        else:
            with blaming("balance"):
                {"zero": balance.zero, "tare": balance.tare, "adjust": balance.adjust}[step.action]()
        self.level = None if step.action == "adjust" else 0.0
        by = "operator" if balance is None or step.instruction else "instrument"
        return self._journal.close_step(step, action=step.action, text=str(describe(step)), by=by)

    def _forget_disturbance(self) -> None:
        """The balance may have announced what the operator did, which was wanted and is no fault."""
        with blaming("balance"):
            self._instruments.recover("balance")

    def take_off(self, *, lift: bool) -> str:
        """Takes off the force and, with `lift`, the weights. Gives what is left for a person to do."""
        undone = []
        handler = cast(Handler | None, self._instruments.get("handler"))
        if lift and handler and (failure := self._insist("handler", handler.lift)):
            undone.append(f"The weights could not be lifted ({failure}): look at the comparator.")
        if self._under_force:
            machine = cast(ForceMachine | None, self._instruments.get("machine"))
            failure = self._insist("machine", machine.unload) if machine else None
            if failure or not machine:
                self._force_known = False
                self._desk.operator.tell(Notice(_UNLOAD, urgent=True))
                undone.append(
                    f"The machine could not be unloaded ({failure}). {_UNLOAD}" if failure else str(_UNLOAD)
                )
            else:
                self._force, self._under_force = 0.0, False
        return " ".join(undone)

    def _insist(self, name: str, action: Callable[[], None]) -> str | None:
        """Tries once more over a fresh link. Gives the failure, if that fails too."""
        try:
            action()
        except InstrumentError:
            try:
                self._instruments.recover(name)
                action()
            except InstrumentError as error:
                return error.message.rstrip(".")
        return None
