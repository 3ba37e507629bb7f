"""A weight handler whose commands and answers are written in the bench file."""

import re
from typing import Annotated

from pydantic import Field, field_validator

from drivers.handler import HandlerDriver, HandlerSettings, Place
from drivers.settings import Pattern, RequiredCommand
from drivers.text_commands import TextDriver, TextSettings, check_template, matches


class TextHandlerSettings(TextSettings, HandlerSettings):
    positions: Annotated[int, Field(ge=1, le=1000)]
    move_command: RequiredCommand
    lower_command: RequiredCommand
    lift_command: RequiredCommand
    status_command: RequiredCommand
    lifted_reply: Pattern
    lowered_reply: Pattern

    @field_validator("move_command")
    @classmethod
    def _names_the_position(cls, template: str) -> str:
        return check_template(template, {"position": 1})

    @field_validator("lifted_reply", "lowered_reply")
    @classmethod
    def _gives_the_position(cls, pattern: str) -> str:
        if "position" not in re.compile(pattern).groupindex:
            raise ValueError(r"it must hold the group (?P<position>\d+)")
        return pattern


class TextHandler(TextDriver, HandlerDriver):
    settings: TextHandlerSettings

    @property
    def positions(self) -> int:
        return self.settings.positions

    def _place(self, line: str) -> Place | None:
        lifted, lowered = (
            matches(self.settings.lifted_reply, line),
            matches(self.settings.lowered_reply, line),
        )
        match = lifted or lowered
        if not match or (lifted and lowered) or not (match["position"] or "").isdecimal():
            return None
        return Place(int(match["position"]), "top" if lifted else "weighing")

    def _is_known(self, line: str) -> bool:
        return super()._is_known(line) or self._place(line) is not None

    def _where(self) -> Place:
        timeout = self.settings.move_timeout
        return self._standstill(self._place, self.deadline(timeout), timeout)

    def _turn(self, position: int) -> None:
        self._move(self.settings.move_command.format(position=position))

    def _step_down(self) -> None:
        self._move(self.settings.lower_command)

    def _step_up(self) -> None:
        self._move(self.settings.lift_command)

    def _move(self, command: str) -> None:
        self._perform(command, self.deadline(self.settings.move_timeout))
