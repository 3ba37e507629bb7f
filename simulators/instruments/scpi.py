"""The rules that SCPI instruments share: headers, chained commands and the error queue."""

import re
from abc import abstractmethod
from collections.abc import Callable
from functools import cache

from simulators.instruments.base import Answer, Instrument

# Takes the parameters; returns the reply, or None if there is none.
Action = Callable[[str], str | None]

ERROR_QUEUE = 10
OVERLOAD = 9.9e37


class ScpiError(Exception):
    """An entry for the error queue."""


UNDEFINED_HEADER = '-113,"Undefined header"'
ILLEGAL_VALUE = '-224,"Illegal parameter value"'


@cache
def _pattern(header: str) -> re.Pattern[str]:
    """From the manuals' spelling: `MEASure` is MEAS or MEASURE, and what is in brackets may be left out."""
    text = re.escape(header).replace(r"\[", "(?:").replace(r"\]", ")?")
    return re.compile(re.sub(r"[a-z]+", lambda rest: f"(?:{rest[0]})?", text), re.IGNORECASE)


def on_or_off(parameter: str) -> bool:
    if parameter.upper() not in ("0", "1", "ON", "OFF"):
        raise ScpiError(ILLEGAL_VALUE)
    return parameter.upper() in ("1", "ON")


class ScpiInstrument(Instrument):
    visa = True
    serial_line = False
    line_end = "\n"
    latency = 0.005
    stray_lines: tuple[str, ...] = ('+0,"No error"', "Ready")

    @abstractmethod
    def identity(self) -> str: ...

    @abstractmethod
    def commands(self) -> dict[str, Action]: ...

    def reset(self) -> None:
        """What `*RST` does."""

    def switch_on(self) -> None:
        self.measuring_time = 0.0  # an action that measures says here how long it takes
        self._errors: list[str] = []
        self._actions: dict[str, Action] = {
            "*IDN?": lambda _: self.identity(),
            "*RST": lambda _: self.reset(),
            "*CLS": lambda _: self._errors.clear(),
            "*OPC?": lambda _: "1",
            "*STB?": lambda _: "4" if self._errors else "0",
            "SYSTem:ERRor[:NEXT]?": lambda _: self._errors.pop(0) if self._errors else '+0,"No error"',
            **self.commands(),
        }
        self.reset()

    def answer(self, command: str) -> Answer:
        replies, path = [], ""
        for part in filter(None, map(str.strip, command.split(";"))):
            header, _, parameters = part.partition(" ")
            if not header.startswith("*"):
                header = header[1:] if header.startswith(":") else path + header
                path = header[: header.rfind(":") + 1]
            if (reply := self._carry_out(header, parameters.strip())) is not None:
                replies.append(reply)
        if self.measuring_time:
            duration, self.measuring_time = self.measuring_time, 0.0
            yield duration
        if replies:
            yield ";".join(replies)

    def _carry_out(self, header: str, parameters: str) -> str | None:
        try:
            for spelling, action in self._actions.items():
                if _pattern(spelling).fullmatch(header):
                    return action(parameters)
            raise ScpiError(UNDEFINED_HEADER)
        except ScpiError as error:
            if len(self._errors) < ERROR_QUEUE:
                self._errors.append(str(error))
            else:
                self._errors[-1] = '-350,"Queue overflow"'
            return None
