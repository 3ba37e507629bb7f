"""Vaisala's PTU300 transmitter and PTB330 barometer, whose output is laid out by their FORM setting."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import ClassVar, Literal

from drivers.air import ClimateDriver, to_standard
from drivers.querying import QuerySettings
from drivers.roles import Identity, Measurement
from drivers.settings import Baudrate, Command, Parity, Terminator

_FIELD = re.compile(
    r"\s*(?:(?P<label>[A-Za-z][A-Za-z0-9]*) *= *)?(?P<value>[-+]?[0-9]{1,12}(?:\.[0-9]{1,12})?|\*[*.]*)"
    r"(?: *(?P<unit>[A-Za-z%'°][A-Za-z0-9%'/]*+)(?! *=))?(?=\s|$)"
)
_LABELS = {"pressure": "P", "temperature": "T", "humidity": "RH"}
_PROMPT = "> "

Values = dict[str, tuple[Decimal | None, str]]


def parse(line: str) -> Values | None:
    """Each quantity's value (None where it failed) and unit. The whole line must consist of such fields.

    A field is known by its label. Without any labels, it is known by a unit that no other field could have.
    """
    text, fields = line.lstrip(_PROMPT).rstrip(), []
    while text:
        if not (match := _FIELD.match(text)):
            return None
        fields.append(match)
        text = text[match.end() :]
    labelled = any(field["label"] for field in fields)
    values: Values = {}
    for name, label in _LABELS.items():
        if labelled:
            found = [field for field in fields if (field["label"] or "").upper() == label]
        else:
            found = [each for each in fields if to_standard(name, Decimal(0), each["unit"] or "") is not None]
        if len(found) == 1:
            value = found[0]["value"]
            values[name] = (None if value.startswith("*") else Decimal(value), found[0]["unit"] or "")
    return values or None


def parse_heading(line: str) -> tuple[str, str] | None:
    match = re.fullmatch(r"(PT[A-Z][0-9]{3}\w*) */ *(\S+) *", line.lstrip(_PROMPT))
    return (match[1], match[2]) if match else None


def _parse_serial(line: str) -> str | None:
    match = re.fullmatch(r"Serial number *: *(.*?) *", line)
    return match[1] if match else None


def _parse_errors(line: str) -> str | None:
    text = line.lstrip(_PROMPT).strip()
    return None if not text or text.upper() in ("ERRS", "PASS") else text


def _parse_form_answer(line: str) -> bool | None:
    return line.lstrip(_PROMPT).startswith(("OK", "Output format")) or None


class VaisalaSettings(QuerySettings):
    baudrate: Baudrate = 4800
    bytesize: Literal[7, 8] = 7
    parity: Parity = "even"
    terminator: Terminator = "\r"
    form: Command = ""


class _Vaisala(ClimateDriver):
    """Works with echo on or off, and changes no setting unless `form` is given."""

    settings: VaisalaSettings
    _quantities: ClassVar[tuple[str, ...]]

    def ask_identity(self, deadline: float) -> Identity:
        self.send("S")  # while it streams, it obeys nothing else
        self.send("?")
        (model, software), _ = self.expect(parse_heading, "answer to ?", deadline)
        serial, _ = self.expect(_parse_serial, "serial number", deadline)
        self.wait_for_quiet(deadline)
        return Identity(model, serial, software)

    def set_up(self, deadline: float) -> None:
        if self.settings.form:
            self.query(f"FORM {self.settings.form}", _parse_form_answer, deadline)

    def measure(self, deadline: float) -> Mapping[str, Measurement]:
        values, raw = self.query("SEND", parse, deadline)
        errors, _ = self.query("ERRS", _parse_errors, deadline)
        if errors.lower() != "no errors":
            raise self.fault(f"reports {errors!r} when asked for its errors", "Look at its display.")
        air = {}
        for name in self._quantities:
            if name not in values:
                raise self.fault(f"sent no {name} in {raw!r}", "Lay out its output with the setting form.")
            value, unit = values[name]
            if value is None:
                raise self.fault(f"cannot measure the {name}: it sent {raw!r}", "Check the probe.")
            air[name] = self.quantity(name, value, unit, raw)
        return air


class Ptu300(_Vaisala):
    _quantities = ("temperature", "pressure", "humidity")


class Ptb330(_Vaisala):
    _quantities = ("pressure",)
