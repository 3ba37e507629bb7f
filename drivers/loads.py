"""Units of force and torque, for a machine's commands and its capacity."""

import re
from decimal import Decimal

_PREFIXES = {"m": -3, "c": -2, "d": -1, "": 0, "da": 1, "k": 3, "M": 6}


def _split(unit: str) -> tuple[int, bool]:
    """The power of ten, and whether it is a torque."""
    match = re.fullmatch(r"(da|[mcdkM]?)N([ ·.*]?m)?", unit.strip())
    if not match:
        raise ValueError(f"{unit!r} is not a unit of force or torque, such as N, kN, MN or N·m")
    return _PREFIXES[match[1]], bool(match[2])


def checked_unit(unit: str) -> str:
    _split(unit)
    return unit


def convert(value: Decimal, unit: str, to: str) -> Decimal:
    (power, torque), (to_power, to_torque) = _split(unit), _split(to)
    if torque != to_torque:
        raise ValueError(f"{unit} cannot be converted to {to}")
    return value.scaleb(power - to_power)


def parse_load(text: str) -> tuple[Decimal, str]:
    match = re.fullmatch(r"\s*([0-9]+(?:\.[0-9]+)?)\s*([A-Za-z].*?)\s*", text)
    if not match:
        raise ValueError('write a number with its unit, such as "100 kN"')
    return Decimal(match[1]), checked_unit(match[2])
