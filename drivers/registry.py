"""Drivers by name. A driver's module is loaded only when it is used."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import partial
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, get_type_hints

from drivers.clock import Clock, RealClock
from drivers.errors import SettingsError

if TYPE_CHECKING:
    from pydantic import ValidationError

    from drivers.base import Driver
    from drivers.link import Trace
    from drivers.settings import Settings

ENTRY_POINTS = "calibration_station.drivers"

_BUILT_IN: dict[str, dict[str, str]] = {
    "mt-sics": {"balance": "mt_sics:MtSics"},
    "sbi": {"balance": "sbi:Sbi"},
    "fluke-1620a": {"climate": "fluke_1620a:Fluke1620A"},
    "vaisala-ptu300": {"climate": "vaisala:Ptu300"},
    "vaisala-ptb330": {"climate": "vaisala:Ptb330"},
    "scpi": {
        "amplifier": "scpi:ScpiMeter",
        "tool": "scpi:ScpiMeter",
        "reference": "scpi:ScpiMeter",
        "climate": "scpi:ScpiClimate",
    },
    "hbm-dmp41": {"amplifier": "hbm_dmp41:Dmp41", "reference": "hbm_dmp41:Dmp41"},
    "keysight-3446x": {"amplifier": "keysight_3446x:RatioMeter", "reference": "keysight_3446x:RatioMeter"},
    "mettler-h1006": {"handler": "mettler_handler:H1006"},
    "mettler-h10005": {"handler": "mettler_handler:H10005"},
    "text-handler": {"handler": "text_handler:TextHandler"},
    "text-machine": {"machine": "text_machine:TextMachine"},
}


def names(role: str | None = None) -> list[str]:
    """The drivers that are installed, or those of them that can take `role`."""
    everything = [*_BUILT_IN, *_added()]
    return everything if role is None else [name for name in everything if _can_take(name, role)]


def roles(driver: str) -> tuple[str, ...]:
    """The roles that a driver can take, the default first."""
    return tuple(_BUILT_IN[driver]) if driver in _BUILT_IN else _load_added(driver).roles


def resolve(driver: str, role: str | None, settings: Mapping[str, object]) -> dict[str, Any]:
    """Check the settings without opening anything, and return them all, with their defaults."""
    return prepare(driver, role, settings)[1].model_dump(mode="json")


def connect(
    driver: str,
    address: str | None = None,
    *,
    role: str | None = None,
    clock: Clock | None = None,
    trace: Trace | None = None,
    share: object = None,
    **settings: object,
) -> Any:
    """Open an instrument, which has the methods of its role (see `drivers.roles`) and is a context manager.

    `share` is an open instrument whose port, clock and trace to use. `trace` is called with "sent" or
    "received" and the bytes. All other keywords are the driver's settings.
    """
    from drivers.base import Driver
    from drivers.link import Link
    from drivers.wires import describe, is_serial, open_wire

    kind, checked = prepare(driver, role, settings)
    if share is not None:
        if address or not isinstance(share, Driver):
            message = f"{driver} can share only the port of a connected instrument, and then has no address."
            raise SettingsError(message, "address")
        return kind(share.link, checked, shared=True)
    if not address:
        raise SettingsError(f"{driver} needs an address, such as COM3 or socket://host:port.", "address")
    opener = partial(open_wire, address, checked)
    link = Link(opener, describe(address, checked), clock or RealClock(), trace, serial=is_serial(address))
    return kind(link, checked)


def prepare(driver: str, role: str | None, settings: Mapping[str, object]) -> tuple[type[Driver], Settings]:
    """The driver's class for this role, and its checked settings."""
    from pydantic import ValidationError

    possible = roles(driver)
    role = role or possible[0]
    if role not in possible:
        others = ", ".join(names(role)) or "none"
        message = f"{driver} is a driver for {' or '.join(possible)}, not for {role}. For {role}: {others}."
        raise SettingsError(message, "driver")
    kind = resolve_name(f"drivers.{_BUILT_IN[driver][role]}") if driver in _BUILT_IN else _load_added(driver)
    model: type[Settings] = get_type_hints(kind)["settings"]
    for key in settings:
        if key not in model.model_fields:
            raise SettingsError(f"{driver} has no setting {key!r}. {_hint(key, model.model_fields)}", key)
    try:
        return kind, model.model_validate(dict(settings), context={"role": role})
    except ValidationError as error:
        raise _refusal(driver, error) from None


def _refusal(driver: str, error: ValidationError) -> SettingsError:
    first = error.errors()[0]
    key = str(first["loc"][0]) if first["loc"] else ""
    if first["type"] == "missing":
        missing = ", ".join(str(each["loc"][0]) for each in error.errors() if each["type"] == "missing")
        return SettingsError(f"{driver} needs a value for: {missing}.", key)
    reason = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    subject = f"{key} = {first['input']!r} does not suit {driver}" if key else driver
    return SettingsError(f"{subject}: {reason}.", key)


def _hint(word: str, known: Iterable[str]) -> str:
    nearest = get_close_matches(word.lower(), list(known), n=1)
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(known)}."


def _can_take(driver: str, role: str) -> bool:
    try:
        return role in roles(driver)
    except SettingsError:  # one broken package must not hide the other drivers
        return False


def _added() -> dict[str, str]:
    from importlib.metadata import entry_points

    return {each.name: each.value for each in entry_points(group=ENTRY_POINTS) if each.name not in _BUILT_IN}


def _load_added(driver: str) -> type[Driver]:
    from drivers.base import Driver

    target = _added().get(driver)
    if target is None:
        raise SettingsError(f"There is no driver {driver!r}. {_hint(driver, [*names(), 'manual'])}", "driver")
    try:
        kind = resolve_name(target)
    except Exception as error:
        raise SettingsError(f"The driver {driver!r} ({target}) does not load: {error}", "driver") from error
    if not (isinstance(kind, type) and issubclass(kind, Driver) and kind.roles):
        raise SettingsError(f"{target} must be a subclass of drivers.Driver that lists its roles.", "driver")
    return kind
