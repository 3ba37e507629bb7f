"""What every driver is built on."""

from typing import ClassVar, Self

from drivers.link import Link
from drivers.roles import Identity
from drivers.settings import Settings


class Driver:
    """An instrument on a link. A subclass annotates `settings` with its model and adds its role's methods.

    A driver from another package also lists its `roles`, the default first.
    """

    roles: ClassVar[tuple[str, ...]] = ()
    settings: Settings

    def __init__(self, link: Link, settings: Settings, *, shared: bool = False) -> None:
        self.link = link
        self.clock = link.clock
        self.settings = settings
        self._shared = shared

    def deadline(self, timeout: float | None = None) -> float:
        """When an exchange that begins now must have ended."""
        return self.clock.now() + (self.settings.timeout if timeout is None else timeout)

    def send(self, command: str) -> None:
        self.link.send(command + self.settings.terminator)

    def pause(self, seconds: float) -> None:
        self.clock.sleep_until(self.clock.now() + seconds)

    def identify(self) -> Identity:
        return Identity()

    def confirm_undisturbed(self) -> None:
        """Raise if there was a sign, too weak to refuse a single value, that the last ones do not compare."""

    def reconnect(self) -> None:
        self.link.reopen()

    def close(self) -> None:
        """Release the port, unless it is another instrument's."""
        if not self._shared:
            self.link.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
