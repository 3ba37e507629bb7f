"""A force or torque machine whose commands and answers are written in the bench file."""

import re
from decimal import Decimal
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from drivers.errors import InstrumentError
from drivers.loads import checked_unit, convert, parse_load
from drivers.settings import Command, Pattern, RequiredCommand, Timeout
from drivers.text_commands import TextDriver, TextSettings, check_template, matches

Direction = Literal["tension", "compression", "clockwise", "anticlockwise"]
_SIGNS = {"tension": 1, "clockwise": 1, "compression": -1, "anticlockwise": -1}


class _Plain(Decimal):
    """Formats without an exponent, unless the template says otherwise."""

    def __format__(self, specifier: str, context: object = None, /) -> str:
        return super().__format__(specifier or "f")


class MachineSettings(TextSettings):
    move_timeout: Timeout = 300.0
    apply_command: RequiredCommand
    unload_command: RequiredCommand
    ready_reply: Pattern = ""
    unit: Annotated[str, AfterValidator(checked_unit)] | None = None
    directions: dict[Direction, Command] = Field({})
    capacity: str | None = None

    @field_validator("apply_command")
    @classmethod
    def _names_the_force(cls, template: str) -> str:
        example = {"force": _Plain(1), "signed_force": _Plain(1), "unit": "N", "direction": "tension"}
        if not re.search(r"\{(signed_)?force\b", template):
            raise ValueError("it must use {force} or {signed_force}")
        return check_template(template, example)

    @field_validator("capacity")
    @classmethod
    def _is_a_load(cls, text: str | None) -> str | None:
        if text is not None:
            parse_load(text)
        return text

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if bool(self.status_command) != bool(self.ready_reply):
            raise ValueError("status_command and ready_reply go together")
        if not self.done_reply and not self.status_command:
            raise ValueError("give done_reply or status_command, to show when the force is reached")
        if self.unit is None and "{unit" not in self.apply_command:
            raise ValueError("give the unit of the machine's commands, or use {unit} in apply_command")
        return self


class TextMachine(TextDriver):
    settings: MachineSettings

    def apply(self, force: Decimal, unit: str, direction: str) -> None:
        try:
            command = self._command_for(force, unit, direction)
        except ValueError as error:
            message = f"The machine on {self.link.name} was not told to apply {force:f} {unit}: {error}."
            raise InstrumentError("device", message, "Check the job against the bench.", fatal=True) from None
        self._drive(command)

    def unload(self) -> None:
        self._drive(self.settings.unload_command)

    def _command_for(self, force: Decimal, unit: str, direction: str) -> str:
        settings = self.settings
        if not force.is_finite() or force < 0 or direction not in _SIGNS:
            raise ValueError(f"it takes a magnitude, and one of {', '.join(_SIGNS)}")
        if settings.capacity and force > convert(*parse_load(settings.capacity), unit):
            raise ValueError(f"that is above its capacity of {settings.capacity}")
        if settings.unit:
            force, unit = convert(force, unit, settings.unit), settings.unit
        words: dict[str, str] = {str(name): word for name, word in settings.directions.items()}
        if words and direction not in words:
            raise ValueError(f"its setting directions has no word for {direction}")
        return settings.apply_command.format(
            force=_Plain(force),
            signed_force=_Plain(force * _SIGNS[direction] + 0),  # adding zero turns -0 into 0
            unit=unit,
            direction=words.get(direction, direction),
        )

    def _is_known(self, line: str) -> bool:
        return super()._is_known(line) or bool(matches(self.settings.ready_reply, line))

    def _drive(self, command: str) -> None:
        deadline = self.deadline(self.settings.move_timeout)
        if self.settings.status_command:
            self._unconfirmed = 0  # the status decides, so a late confirmation can do no harm
        self._perform(command, deadline)
        if self.settings.status_command:
            self._standstill(partial(matches, self.settings.ready_reply), deadline, self.settings.timeout)
