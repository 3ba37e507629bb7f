"""The settings that every driver has, and the kinds of value that settings take."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

_SECONDS = {"ms": 0.001, "s": 1, "min": 60, "h": 3600}
_PARITIES = {"n": "none", "o": "odd", "e": "even"}
_TERMINATORS = {"crlf": "\r\n", "cr": "\r", "lf": "\n", r"\r\n": "\r\n", r"\r": "\r", r"\n": "\n"}


def _seconds(value: object) -> object:
    if not isinstance(value, str | bool):
        return value
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*(ms|s|min|h)?\s*", str(value))
    if not match:
        raise ValueError('write a number of seconds, or a time such as "30 s" or "2 min"')
    return float(match[1]) * _SECONDS[match[2] or "s"]


def _pattern(text: str) -> str:
    try:
        re.compile(text)
    except re.error as error:
        raise ValueError(f"this is not a regular expression ({error})") from None
    return text


def _command(text: str) -> str:
    if re.search(r"[\r\n]|[^\x00-\xff]", text):
        raise ValueError("a command is one line of Latin-1 characters, without its terminator")
    return text


def _parity(value: object) -> object:
    return _PARITIES.get(value.lower(), value.lower()) if isinstance(value, str) else value


def _terminator(text: str) -> str:
    return _TERMINATORS.get(text.lower(), text)


Seconds = Annotated[float, Field(ge=0, le=86_400, allow_inf_nan=False), BeforeValidator(_seconds)]
Timeout = Annotated[float, Field(gt=0, le=86_400, allow_inf_nan=False), BeforeValidator(_seconds)]
Pattern = Annotated[str, AfterValidator(_pattern)]
Command = Annotated[str, AfterValidator(_command)]
RequiredCommand = Annotated[str, Field(min_length=1), AfterValidator(_command)]
Baudrate = Annotated[int, Field(ge=50, le=4_000_000)]
Parity = Annotated[Literal["none", "odd", "even"], BeforeValidator(_parity)]
Terminator = Annotated[str, Field(pattern=r"^[\x00-\x7f]*$"), AfterValidator(_terminator)]


class Settings(BaseModel):
    """What a bench file may set. A driver subclasses this to add keys and to change defaults."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, coerce_numbers_to_str=True)

    timeout: Timeout = 5.0
    baudrate: Baudrate = 9600
    bytesize: Literal[7, 8] = 8
    parity: Parity = "none"
    stopbits: Literal[1, 2] = 1
    handshake: Literal["none", "xonxoff", "rtscts", "dsrdtr"] = "none"
    terminator: Terminator = "\r\n"

    @property
    def framing(self) -> str:
        """The serial settings as a balance's menu writes them: "9600 8N1"."""
        text = f"{self.baudrate} {self.bytesize}{self.parity[0].upper()}{self.stopbits}"
        return text if self.handshake == "none" else f"{text} {self.handshake}"
