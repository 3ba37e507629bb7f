"""Taking a reading, from an instrument or the keyboard, and querying one that does not fit."""

from decimal import Decimal
from typing import Any, cast

from drivers.errors import InstrumentError
from drivers.roles import Measurement, Meter
from procedures import steps
from procedures.quantities import Quantity, dimension_of
from procedures.text import Text
from station.bench import MANUAL, Bench
from station.instruments import Fault, Instruments, blaming
from station.record import Event
from station.runner.desk import Desk
from station.runner.operator import Choice, Prompt
from station.runner.watch import last_digit
from station.runner.wording import describe

_AGREEMENT_TRIES, _AGREEMENT_PAUSE = 5, 1.0
RESTART = Choice("restart", Text("Start this part again", "Diesen Abschnitt neu beginnen"))
_ACCEPT = Choice("accept", Text("Accept it", "Übernehmen"))


class Reader:
    def __init__(self, bench: Bench, instruments: Instruments, desk: Desk) -> None:
        self._typed_reference = bench.reference is not None and bench.reference.driver == MANUAL
        self._agreement = bench.agreement
        self._instruments = instruments
        self._desk = desk
        self._journal = desk.journal

    def read(self, step: steps.Read, job_unit: str, *, typed: bool = False) -> Event:
        """With `typed`, the operator gives the value although there is a driver."""
        meter = None if typed else cast(Meter | None, self._instruments.get(step.role))
        first_asked = self._journal.now()
        while True:
            asked = self._journal.now()
            if meter:
                with blaming(step.role):
                    seen = self._agreed(step, meter)
            else:
                seen = self._type(step.role, describe(step), step.unit)
            value = self._in_known_unit(step, seen) if meter else self._quantity(step, seen)
            doubt = _doubt(step, value, typed=meter is None)
            if doubt is None or self._accepted(step, value, seen, doubt, typed=meter is None):
                break
            trail = self._journal.trail
            # The load may have been changed meanwhile, and has then had no time to settle.
            if (
                meter
                and trail.stretch.max_gap is not None
                and self._journal.now() - first_asked >= trail.stretch.max_gap
            ):
                raise trail.restart("query", str(doubt))
        columns = dict(step.columns)
        fields: dict[str, Any] = {}
        if step.reference and (reference := self._reference(job_unit)):
            columns["reference"], fields["reference_raw"] = reference
        if seen.samples > 1:
            fields |= {"samples": seen.samples, "spread": f"{seen.spread or 0:f}"}
        source = "keyboard" if meter is None else "simulator" if self._desk.simulation else "instrument"
        return self._journal.close_step(
            step,
            **self._journal.columns(step, columns),
            reading=f"{value.value:f}",
            unit=value.unit,
            role=step.role,
            source=source,
            raw=seen.raw,
            stable=seen.stable,
            asked=asked,
            **fields,
        )

    def _agreed(self, step: steps.Read, meter: Meter) -> Measurement:
        """A balance can call a value stable too early, so a bench may ask for two that agree."""
        seen = meter.read(stable=step.stable)
        if self._agreement is None or step.role != "balance" or not step.stable:
            return seen
        for _ in range(_AGREEMENT_TRIES):
            earlier = steps.Expect(self._quantity(step, seen), self._agreement)
            self._desk.sleep_until(self._journal.now() + _AGREEMENT_PAUSE)
            seen = meter.read()
            if earlier.fits(self._quantity(step, seen)):
                return seen
        message = f"No two stable values in a row agreed within {self._agreement}."
        raise InstrumentError("busy", message, "Allow a longer settling time.")

    def _type(self, role: str, text: Text, unit: str) -> Measurement:
        desk = self._desk
        hint = None
        if desk.simulation:
            digits, shown_unit = desk.simulation.laboratory.display(role)
            try:
                digits = f"{Quantity.parse(digits, shown_unit).to(unit).value:f}"
            except ValueError:
                error = InstrumentError("device", f'The simulated display shows "{digits}".')
                raise Fault(role, error) from None
            if not desk.attended:
                return Measurement(Decimal(digits), unit, True, digits)
            hint = desk.simulated_hint(digits)
        value = desk.ask_number(text, unit, hint)
        return Measurement(value, unit, True, f"{value:f}")

    def _quantity(self, step: steps.Read, seen: Measurement) -> Quantity:
        """SBI sends no unit with a moving value, which then has that of the reading before."""
        _, last_unit = self._journal.trail.units.get(step.role, ("", ""))
        try:
            value = Quantity(seen.value, seen.unit or last_unit)
            value.to(step.unit)
        except ValueError:
            kind = dimension_of(step.unit)
            message = f'The unit "{seen.unit or ""}" is not one that the station takes for a {kind}.'
            error = InstrumentError("device", message, f"Set the instrument to {last_unit or step.unit}.")
            raise Fault(step.role, error) from None
        return value

    def _in_known_unit(self, step: steps.Read, seen: Measurement) -> Quantity:
        """A changed unit is noted and later converted, provided that no digit is lost by it."""
        value = self._quantity(step, seen)
        digits, last_unit = self._journal.trail.units.get(step.role, ("", value.unit))
        if value.unit != last_unit:
            if step.resolution is None and last_digit(value) > last_digit(
                Quantity(Decimal(digits), last_unit)
            ):
                message = f"The unit changed from {last_unit} to {value.unit}, with fewer digits."
                raise Fault(step.role, InstrumentError("device", message, f"Set it to {last_unit} again."))
            self._journal.write("unit", instrument=step.role, before=last_unit, after=value.unit)
        return value

    def _accepted(
        self, step: steps.Read, value: Quantity, seen: Measurement, doubt: Text, *, typed: bool
    ) -> bool:
        journal = self._journal
        journal.write(
            "query",
            columns={k: str(v) for k, v in step.columns.items()},
            value=str(value),
            raw=seen.raw,
            reason=str(doubt),
        )
        if not self._desk.attended:
            raise Fault(step.role, InstrumentError("device", f"{doubt}.", "Check the load and the job."))
        again = Choice(
            "again", Text("Type it again", "Neu eingeben") if typed else Text("Read again", "Erneut ablesen")
        )
        question = Text("Is this reading right?", "Stimmt dieser Messwert?")
        # What was expected may rest on an earlier reading, and that one may be the wrong one.
        choices = (again, _ACCEPT, RESTART) if journal.trail.stretch_has_readings else (again, _ACCEPT)
        choice = self._desk.ask(Prompt("choice", question, doubt, choices=choices, topic="query"))
        if choice == RESTART.key:
            raise journal.trail.restart("query", str(doubt))
        if choice != _ACCEPT.key:
            return False
        journal.write("accepted", reason=str(doubt), reason_de=doubt.render("de"))
        return True

    def _reference(self, unit: str) -> tuple[Quantity, str] | None:
        if meter := cast(Meter | None, self._instruments.get("reference")):
            with blaming("reference"):
                seen = meter.read()
        elif self._typed_reference:
            seen = self._type("reference", Text("Read the reference", "Referenz ablesen"), unit)
        else:
            return None
        try:
            return Quantity(seen.value, seen.unit or "").to(unit), seen.raw
        except ValueError as error:
            remedy = "Give the reference's coefficients and load_unit in the bench file."
            raise Fault("reference", InstrumentError("device", f"{error}.", remedy, fatal=True)) from None


def _doubt(step: steps.Read, value: Quantity, *, typed: bool) -> Text | None:
    if step.expect and not step.expect.fits(value):
        return Text(
            "{value} does not fit the load: about {expected} was expected",
            "{value} passt nicht zur Last: erwartet wurde etwa {expected}",
            value=value,
            expected=step.expect.value,
        )
    if (d := step.resolution) is None or not d.value:
        return None
    if typed and (steps_of_d := value.to(d.unit).value / d.value) != steps_of_d.to_integral_value():
        return Text(
            "{value} is no multiple of the scale interval {d}",
            "{value} ist kein Vielfaches des Teilungswerts {d}",
            value=value,
            d=d,
        )
    if not typed and step.role == "balance" and last_digit(value) > d.si * (1 + 1e-9):
        return Text(
            "{value} has too few digits for the scale interval {d}",
            "{value} hat zu wenige Stellen für den Teilungswert {d}",
            value=value,
            d=d,
        )
    return None
