"""Tables of OIML R 111-1:2004, as laboratories' summaries of it give them."""

import math
import unicodedata
from decimal import Decimal
from functools import cache

from procedures.climate import ClimateLimits, Range, Stability
from procedures.quantities import Quantity

CLASSES = ("E1", "E2", "F1", "F2", "M1", "M1-2", "M2", "M2-3", "M3")

# Table 1, in mg, a column for each class.
_MPE = """
5000 kg        -       -   25000   80000  250000  500000  800000 1600000 2500000
2000 kg        -       -   10000   30000  100000  200000  300000  600000 1000000
1000 kg        -    1600    5000   16000   50000  100000  160000  300000  500000
500 kg         -     800    2500    8000   25000   50000   80000  160000  250000
200 kg         -     300    1000    3000   10000   20000   30000   60000  100000
100 kg         -     160     500    1600    5000   10000   16000   30000   50000
50 kg         25      80     250     800    2500    5000    8000   16000   25000
20 kg         10      30     100     300    1000       -    3000       -   10000
10 kg        5.0      16      50     160     500       -    1600       -    5000
5 kg         2.5     8.0      25      80     250       -     800       -    2500
2 kg         1.0     3.0      10      30     100       -     300       -    1000
1 kg         0.5     1.6     5.0      16      50       -     160       -     500
500 g       0.25     0.8     2.5     8.0      25       -      80       -     250
200 g       0.10     0.3     1.0     3.0      10       -      30       -     100
100 g       0.05    0.16     0.5     1.6     5.0       -      16       -      50
50 g        0.03    0.10     0.3     1.0     3.0       -      10       -      30
20 g       0.025    0.08    0.25     0.8     2.5       -     8.0       -      25
10 g       0.020    0.06    0.20     0.6     2.0       -     6.0       -      20
5 g        0.016    0.05    0.16     0.5     1.6       -     5.0       -      16
2 g        0.012    0.04    0.12     0.4     1.2       -     4.0       -      12
1 g        0.010    0.03    0.10     0.3     1.0       -     3.0       -      10
500 mg     0.008   0.025    0.08    0.25     0.8       -     2.5       -       -
200 mg     0.006   0.020    0.06    0.20     0.6       -     2.0       -       -
100 mg     0.005   0.016    0.05    0.16     0.5       -     1.6       -       -
50 mg      0.004   0.012    0.04    0.12     0.4       -       -       -       -
20 mg      0.003   0.010    0.03    0.10     0.3       -       -       -       -
10 mg      0.003   0.008   0.025    0.08    0.25       -       -       -       -
5 mg       0.003   0.006   0.020    0.06    0.20       -       -       -       -
2 mg       0.003   0.006   0.020    0.06    0.20       -       -       -       -
1 mg       0.003   0.006   0.020    0.06    0.20       -       -       -       -
"""

# Table B.7: density and its expanded uncertainty (k = 2), in kg/m³.
MATERIALS = {
    "platinum": (21400, 150),
    "nickel silver": (8600, 170),
    "brass": (8400, 170),
    "stainless steel": (7950, 140),
    "carbon steel": (7700, 200),
    "iron": (7800, 200),
    "white cast iron": (7700, 400),
    "grey cast iron": (7100, 600),
    "aluminium": (2700, 130),
}

# C.6: the standard uncertainty of an air density that is taken as 1.2 kg/m³ without being measured.
U_UNMEASURED_AIR = 0.12 / math.sqrt(3)

# Table C.1: the change of temperature in K within 1 h and 12 h, and of humidity in % within 4 h.
_CLIMATE = {
    "E1": (0.3, 0.5, 5),
    "E2": (0.7, 1, 10),
    "F1": (1.5, 2, 15),
    "F2": (2, 3.5, 15),
    "M1": (3, 5, None),
}
# Table C.3: the least number of ABBA cycles, and of ABA or AB1..BnA cycles. Other classes need one.
_CYCLES = {"E1": (3, 5), "E2": (2, 3), "F1": (1, 2)}


def canonical_class(text: str) -> str:
    """`E2` for `e₂`; ValueError if there is no such class."""
    name = unicodedata.normalize("NFKC", text).upper().replace(" ", "").replace("–", "-").replace("−", "-")
    if name not in CLASSES:
        raise ValueError(f'"{text}" is not a class of OIML R 111: use {", ".join(CLASSES)}')
    return name


@cache
def _mpe_table() -> dict[tuple[Quantity, str], Quantity]:
    return {
        (Quantity(Decimal(value), unit), name): Quantity(Decimal(cell), "mg")
        for value, unit, *cells in map(str.split, _MPE.strip().splitlines())
        for name, cell in zip(CLASSES, cells, strict=True)
        if cell != "-"
    }


def maximum_permissible_error(nominal: Quantity, accuracy_class: str) -> Quantity | None:
    """None where the class has no weight of that nominal value."""
    return _mpe_table().get((nominal, accuracy_class))


def minimum_cycles(accuracy_class: str, *, abba: bool) -> int:
    return _CYCLES.get(accuracy_class, (1, 1))[0 if abba else 1]


def climate_limits(accuracy_class: str) -> ClimateLimits:
    """Table C.1. A change of ±x is read as a rise or a fall of x, which is the stricter reading."""
    if accuracy_class not in _CLIMATE:
        return ClimateLimits()
    hourly, half_daily, humidity = _CLIMATE[accuracy_class]
    limits = ClimateLimits(
        (Range("temperature", 18, 27),) if accuracy_class.startswith("E") else (),
        (Stability("temperature", hourly, 3600), Stability("temperature", half_daily, 12 * 3600)),
    )
    if humidity:
        limits += ClimateLimits((Range("humidity", 40, 60),), (Stability("humidity", humidity, 4 * 3600),))
    return limits
