"""The steps of single weighings, each with what the display should then show."""

import statistics
from collections.abc import Generator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Literal

from procedures.balance.loads import NO_LOAD, Load, Loading
from procedures.balance.parts import Part, columns_of
from procedures.balance.plausibility import scatter, tolerance
from procedures.balance.readings import CHANGEOVER, SAMPLE
from procedures.balance.tables import CENTRE
from procedures.observations import Reading
from procedures.quantities import Quantity
from procedures.steps import Expect, Operate, Piece, PlaceLoad, Plan, Read, Step, Wait
from procedures.text import Text

# The tests in which a load is read again, and should show much as it did the first time.
_SAME_LOAD = ("repeatability", "eccentricity", "rolling")
# A balance that never settles does not carry out the commands for these.
_BY_HAND = {
    "zero": Text("Set the display to zero", "Anzeige auf null stellen"),
    "tare": Text("Tare the balance", "Waage tarieren"),
}


@dataclass
class Weighing:
    """One stretch of a test, with every load on top of `under`.

    `shown_empty` is what the display shows with nothing on the load receptor, which taring changes.
    """

    part: Part
    test: str
    under: Load = NO_LOAD
    shown_empty: Decimal = Decimal(0)
    _on: tuple[Piece, ...] = ()
    _position: str = CENTRE
    _no_load: Decimal = Decimal(0)
    _last: Decimal = Decimal(0)
    _shifts: dict[str, Decimal] = field(default_factory=dict)
    _first: dict[str, Decimal] = field(default_factory=dict)

    def start(self, *, read: bool) -> Plan:
        """Clears the load receptor and sets the display to zero, on the tare load if there is one."""
        yield from replace(self, under=NO_LOAD).place(NO_LOAD)
        self._on, self._position = (), CENTRE
        yield self._operate("zero")
        self.shown_empty = self._no_load = Decimal(0)
        if not self.under.empty:
            yield from self.place(NO_LOAD)
            yield from self.tare(self.under)
        if read:
            yield from self.read(NO_LOAD)

    def tare(self, load: Load) -> Plan:
        yield self._operate("tare")
        self.shown_empty = -load.nominal

    def _operate(self, action: Literal["zero", "tare"]) -> Operate:
        return Operate(action, instruction=_BY_HAND[action] if self.part.job.readings.samples > 1 else None)

    def singly(self, steps: Sequence[tuple[Loading, str]]) -> Plan:
        """Loads at their positions, with unloading between them. At no load the display is read or zeroed."""
        listed = any(step.role == "no-load" for step, _ in steps)
        recorded = self.part.job.reads_no_load or listed
        yield from self.start(read=recorded and not steps[0][0].load.empty)
        keep = not self.under.empty
        for index, (step, position) in enumerate(steps):
            yield from self.weigh(step, position, place=not step.load.empty, keep=keep)
            following = steps[index + 1][0].load if index + 1 < len(steps) else None
            if not step.load.empty and (following or recorded):
                yield from self.place(NO_LOAD, keep=keep)
                if following and following.empty:
                    continue
                if recorded:
                    yield from self.read(NO_LOAD)
                else:
                    yield self._operate("tare" if keep else "zero")

    def weigh(self, step: Loading, position: str = "", *, place: bool, keep: bool) -> Plan:
        before, instruction = self._last, None
        if step.new:
            instruction = Text(
                "Put {new} in the place of {weights}, and trim it to about {shown}",
                "{weights} durch {new} ersetzen und auf etwa {shown} abgleichen",
                new=step.new,
                weights=" + ".join(weight.id for weight in step.replaced),
                shown=self.part.mass(before),
            )
        if place:
            rough = bool(step.new)
            yield from self.place(
                step.load, position=position or CENTRE, keep=keep, rough=rough, instruction=instruction
            )
        shown = yield from self.read(step.load, position, rough=bool(step.new))
        if step.new:
            self._shifts[step.new] = shown - before
        if not step.load.empty:
            self._last = shown

    def place(
        self,
        load: Load,
        *,
        position: str = CENTRE,
        keep: bool = False,
        rough: bool = False,
        instruction: Text | None = None,
    ) -> Plan:
        self._on, self._position = (*self.under.pieces, *load.pieces), position
        change = yield PlaceLoad(
            self._on,
            position=position,
            keep=keep,
            expect=self._expect(load, rough),
            instruction=instruction,
            columns=columns_of(self.part, self.test, load, tare=self.under),
        )
        if dwell := self.part.job.readings.dwell.si:
            yield Wait(change.ended + dwell, Text("Dwell time", "Wartezeit"))

    def read(self, load: Load, position: str = "", *, rough: bool = False) -> Generator[Step, Any, Decimal]:
        """Returns what was displayed, in the job's unit."""
        columns = columns_of(self.part, self.test, load, position, self.under)
        shown = yield from self._sample(columns, self._expect(load, rough))
        if load.empty:
            self._no_load = shown
        elif self.test in _SAME_LOAD:
            self._first.setdefault(load.text, shown - self._no_load)
        if steps := self.part.job.instrument.changeover_steps:
            yield from self._find_changeover(shown, steps, {**columns, "test": CHANGEOVER, "added": ""})
        return shown

    def _sample(self, columns: dict[str, str], expect: Expect) -> Generator[Step, Any, Decimal]:
        """One stable value or, where the display never settles, the mean of several (4.4.1)."""
        unit, table = self.part.job.unit, self.part.job.readings
        read = Read(
            "balance",
            unit,
            columns,
            expect=expect,
            resolution=self._resolution(expect),
            stable=table.samples == 1,
        )
        readings: list[Reading] = [(yield read)]
        for _ in range(1, table.samples):
            yield Wait((readings[-1].t or 0) + table.sample_interval.si, Text("Next sample", "Nächster Wert"))
            readings.append((yield replace(read, columns={**columns, "test": SAMPLE})))
        return statistics.mean(reading.to(unit) for reading in readings)

    def _expect(self, load: Load, rough: bool) -> Expect:
        part, under = self.part, self.under
        if load.text in self._first:
            return Expect(part.mass(self._no_load + self._first[load.text]), part.mass(scatter(part, load)))
        value = self.shown_empty + self._no_load + under.nominal + load.nominal
        value += sum(self._shifts.get(name, 0) for name in load.substitutes)
        allowed = tolerance(part, load, rough=rough)
        if not (under.empty or self.shown_empty):
            allowed = tolerance(part, under)
        elif load.empty and under.empty and self.shown_empty:
            # The tared load has come off, and it was known only as well as any load of its size.
            allowed = tolerance(part, part.catalogue.load(str(part.mass(-self.shown_empty))))
        return Expect(part.mass(value), part.mass(allowed))

    def _resolution(self, expect: Expect) -> Quantity | None:
        """None where the reading may fall into either of two partial weighing ranges."""
        if service := self.part.job.instrument.d_test:
            return service
        net, allowed = abs(expect.value.value), expect.tolerance.value
        values = (max(Decimal(0), net - allowed), net + allowed - self.shown_empty)
        low, high = (self.part.scale_at(value).d for value in values)
        return self.part.mass(low) if low == high else None

    def _find_changeover(self, shown: Decimal, steps: int, columns: dict[str, str]) -> Plan:
        """4.4.2: small weights go on one by one until the display rises, and then come off again."""
        part, unit = self.part, self.part.job.unit
        scale = part.scale_at(shown + part.scales[0].d_test)
        small = [Piece(f"small weight {n}", part.mass(scale.d_test)) for n in range(1, 3 * steps + 1)]
        add = Text("Add one small weight of {d}", "Ein Zulagegewicht von {d} auflegen", d=small[0].nominal)
        for count in range(1, len(small) + 1):
            # The last weight must have raised the display, and a reading that says otherwise is queried.
            rise = 1 if count < len(small) else 6
            expect = Expect(part.mass(shown + rise * scale.d), part.mass(5 * scale.d))
            yield PlaceLoad((*self._on, *small[:count]), position=self._position, keep=True, instruction=add)
            if (yield Read("balance", unit, columns, expect=expect)).to(unit) > shown:
                break
        remove = Text("Take the small weights off", "Zulagegewichte abnehmen")
        yield PlaceLoad(self._on, position=self._position, keep=True, instruction=remove)
