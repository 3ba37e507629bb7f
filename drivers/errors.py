"""What a driver raises."""

from typing import Literal

FaultKind = Literal["overload", "underload", "busy", "device", "timeout", "link"]


class InstrumentError(Exception):
    """An instrument gave no value. The message names the port, its settings and the cause.

    `disturbed`: the instrument restarted or adjusted itself, so earlier readings do not continue into later
    ones. `fatal`: trying again cannot help, and may do harm (a jammed handler, another instrument).
    """

    def __init__(
        self, kind: FaultKind, message: str, remedy: str = "", *, disturbed: bool = False, fatal: bool = False
    ) -> None:
        super().__init__(f"{message} {remedy}".strip())
        self.kind: FaultKind = kind
        self.message = message
        self.remedy = remedy
        self.disturbed = disturbed
        self.fatal = fatal


class SettingsError(ValueError):
    """A driver's name, address or setting is wrong. `key` is the setting, where one is to blame."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key
