"""Quantities, over a small closed table of units."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from procedures.numerals import SPACES, decimal, parse_number

# Each unit's size in the first unit of its dimension.
_DIMENSIONS = {
    "mass": {"kg": "1", "g": "1e-3", "mg": "1e-6", "µg": "1e-9", "t": "1e3"},
    "force": {"N": "1", "mN": "1e-3", "daN": "10", "kN": "1e3", "MN": "1e6"},
    "torque": {"Nm": "1", "mNm": "1e-3", "cNm": "1e-2", "dNm": "0.1", "kNm": "1e3"},
    "time": {"s": "1", "ms": "1e-3", "min": "60", "h": "3600", "d": "86400"},
    "length": {"m": "1", "cm": "1e-2", "mm": "1e-3"},
    "volume": {"m3": "1", "cm3": "1e-6"},
    "density": {"kg/m3": "1", "g/cm3": "1e3", "mg/cm3": "1"},
    "temperature": {"°C": "1"},
    "temperature difference": {"K": "1", "mK": "1e-3"},
    "pressure": {"Pa": "1", "hPa": "100", "kPa": "1e3", "mbar": "100", "bar": "1e5"},
    "ratio": {"1": "1", "%": "1e-2", "ppm": "1e-6"},
    "bridge signal": {"V/V": "1", "mV/V": "1e-3", "µV/V": "1e-6"},
    "voltage": {"V": "1", "mV": "1e-3"},
    "current": {"A": "1", "mA": "1e-3"},
    "frequency": {"Hz": "1", "kHz": "1e3"},
    "angle": {"°": "1"},
}
_UNITS = {
    unit: (dimension, Decimal(size).normalize())
    for dimension, units in _DIMENSIONS.items()
    for unit, size in units.items()
}
_SPELLINGS = {
    **{"ug": "µg", "mcg": "µg", "uV/V": "µV/V", "Ncm": "cNm", "Nmm": "mNm", "sec": "s", "deg": "°"},
    **{"degC": "°C", "C": "°C", "%RH": "%", "%rH": "%", "%rh": "%", "%rF": "%"},
    # Capitals only where no other unit could be meant: MN is not mN, and Mg is not mg.
    **{"Kg": "kg", "KG": "kg", "G": "g", "KN": "kN", "kn": "kN", "NM": "Nm", "KNm": "kNm", "KNM": "kNm"},
    **{"MV/V": "mV/V", "mv/v": "mV/V", "mV/v": "mV/V", "hpa": "hPa", "HPA": "hPa"},
}
_SYMBOLS = {"kg/m3": "kg/m³", "g/cm3": "g/cm³", "mg/cm3": "mg/cm³", "m3": "m³", "cm3": "cm³", "1": ""}
_PARTS = re.compile(r"\s*([-+\u2212]?[\d\s.,'’]*\d[.,]?(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL | re.ASCII)


@lru_cache(maxsize=256)
def canonical_unit(text: str) -> str:
    """The table's spelling of a unit, such as `Nm` for `N·m`; ValueError if it is not in the table."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("\u03bc", "µ")
    plain = re.sub(r"[\s·⋅*^.]", "", plain)
    unit = _SPELLINGS.get(plain, plain)
    if unit not in _UNITS:
        near = [known for known in _UNITS if known.lower() == plain.lower()]
        hint = f' Did you mean "{near[0]}"? Letter case matters.' if near else " Use an SI unit."
        raise ValueError(f'"{text.strip()[:40]}" is not a known unit.{hint}'.rstrip("."))
    return unit


def is_unit(text: str) -> bool:
    try:
        canonical_unit(text)
    except ValueError:
        return False
    return True


def dimension_of(unit: str) -> str:
    return _UNITS[canonical_unit(unit)][0]


def units_of(dimension: str) -> list[str]:
    return list(_DIMENSIONS[dimension])


def symbol(unit: str) -> str:
    """A unit as it is printed."""
    return _SYMBOLS.get(unit, re.sub(r"\b([mcdk]?N)m\b", r"\1·m", unit))


def split_quantity(text: str) -> tuple[str, str]:
    """The number and the unit of `10 000,005 g`, both still as text. The unit may be empty."""
    found = _PARTS.fullmatch(SPACES.sub(" ", text)) if len(text) < 200 else None
    if not found:
        raise ValueError(f'"{text.strip()[:40]}" is not a number with its unit')
    return found[1], found[2]


@dataclass(frozen=True, eq=False)
class Quantity:
    """A value with its digits as written. Quantities are equal when they are the same amount."""

    value: Decimal
    unit: str

    def __post_init__(self) -> None:
        if self.unit not in _UNITS:
            object.__setattr__(self, "unit", canonical_unit(self.unit))
        object.__setattr__(
            self, "value", Decimal(self.value) if isinstance(self.value, int) else decimal(self.value)
        )

    @classmethod
    def parse(cls, text: str, unit: str | None = None, decimal_sign: str | None = None) -> "Quantity":
        """Read `"45 mg"`. A bare number is in `unit`, or is refused if there is none."""
        number, written = split_quantity(text)
        value = parse_number(number, decimal_sign)
        if not (written or unit):
            raise ValueError(f'"{text.strip()}" needs a unit')
        return cls(value, written or unit or "")

    @property
    def dimension(self) -> str:
        return _UNITS[self.unit][0]

    @property
    def si(self) -> float:
        """In kg, N, N m, s, m, kg/m³, °C, K, Pa, V/V, V or A; a ratio as a fraction."""
        return float(self._base)

    @property
    def _base(self) -> Decimal:
        return self.value * _UNITS[self.unit][1]

    def to(self, unit: str) -> "Quantity":
        """The same amount with the same digits; ValueError for a unit of another kind."""
        dimension, size = _UNITS[unit if unit in _UNITS else canonical_unit(unit)]
        if dimension != self.dimension:
            raise ValueError(f"{self} is a {self.dimension}, and cannot be given in {unit}")
        return Quantity(self.value * (_UNITS[self.unit][1] / size), unit)

    def number(self, unit: str) -> float:
        return float(self.to(unit).value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quantity) and (self.dimension, self._base) == (other.dimension, other._base)

    def __hash__(self) -> int:
        return hash((self.dimension, self._base))

    def __str__(self) -> str:
        return f"{self.value:f} {self.unit}".removesuffix(" 1")
