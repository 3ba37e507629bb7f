"""The units that simulated instruments show, and a display's rounding."""

from decimal import Decimal
from functools import lru_cache

KILOGRAMS = {
    "ug": Decimal("1e-9"),
    "µg": Decimal("1e-9"),
    "mg": Decimal("1e-6"),
    "g": Decimal("1e-3"),
    "kg": Decimal(1),
    "t": Decimal(1000),
    "ct": Decimal("2e-4"),
    "lb": Decimal("0.45359237"),
    "oz": Decimal("0.028349523125"),
    "ozt": Decimal("0.0311034768"),
    "GN": Decimal("0.00006479891"),
}

_PREFIXES = {"m": 1e-3, "c": 1e-2, "d": 0.1, "": 1.0, "da": 10.0, "k": 1e3, "M": 1e6}
# Newtons or newton metres
LOADS = {
    prefix + base: factor for prefix, factor in _PREFIXES.items() for base in ("N", "Nm", "N m", "N·m")
} | {"Ncm": 1e-2, "N·cm": 1e-2, "Nmm": 1e-3, "N·mm": 1e-3, "kgf": 9.80665, "lbf": 4.4482216152605}


@lru_cache
def tidy(number: float) -> Decimal:
    """A scale interval without the binary dust that a conversion to SI leaves on it."""
    return Decimal(f"{number:.9g}").normalize()


def rounded(value: float, step: Decimal) -> Decimal:
    """The nearest multiple of `step`, with its decimals. Never a negative zero."""
    return round(value / float(step)) * step


@lru_cache
def mass_step(d: float, unit: str) -> Decimal:
    """The scale interval `d` (kg) in `unit`. Where that is no plain number, the next lower power of ten."""
    step = (tidy(d) / KILOGRAMS[unit]).normalize()
    return step if len(step.as_tuple().digits) <= 2 else Decimal(1).scaleb(step.adjusted())


def decimals(step: Decimal) -> int:
    return len(f"{step:f}".partition(".")[2])
