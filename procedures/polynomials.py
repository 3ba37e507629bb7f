"""Polynomials through the origin: their fit, their value, and their coefficients in a report."""

import math
from collections.abc import Sequence
from decimal import Decimal

from procedures import report
from procedures.numerals import decimal, to_place
from procedures.quantities import symbol
from procedures.text import Text, to_power


def coefficient_table(
    letter: str, coefficients: Sequence[float], top: float, units: tuple[str, str], title: Text
) -> report.Table:
    """A polynomial from `units[0]` to `units[1]`. Each power keeps the digits that count at `top`."""
    given, found = (f"({unit})" if {"/", "·"} & set(symbol(unit)) else unit for unit in units)
    step = decimal(polynomial(coefficients, top)) / 10**7
    columns, row = [], []
    for power, coefficient in enumerate(coefficients, 1):
        columns.append(report.Column(Text(f"{letter}_{power}"), f"{found}/{to_power(given, power)}"))
        row.append(to_place(coefficient, Decimal(1).scaleb((step / decimal(top) ** power).adjusted())))
    return report.Table(columns, [row], title)


def polynomial_terms(letter: str, variable: str, degree: int) -> str:
    """`a_1 F + a_2 F²`, whose coefficients `coefficient_table` gives."""
    return " + ".join(f"{letter}_{power} {to_power(variable, power)}" for power in range(1, degree + 1))


def fit_through_origin(x: Sequence[float], y: Sequence[float], degree: int) -> tuple[float, ...]:
    """Least squares without a constant term (DKD-R 3-3, 6). Coefficients from the first power up."""
    if degree == 1:
        return (math.fsum(a * b for a, b in zip(x, y, strict=True)) / math.fsum(a * a for a in x),)
    import numpy as np

    # Scaled to 1, the powers of a force in newtons stay well conditioned.
    scale = max(map(abs, x))
    powers = np.arange(1, degree + 1)
    solution = np.linalg.lstsq((np.array(x)[:, None] / scale) ** powers, np.array(y), rcond=None)[0]
    return tuple(float(each) for each in solution / scale**powers)


def polynomial(coefficients: Sequence[float], x: float) -> float:
    return math.fsum(coefficient * x**power for power, coefficient in enumerate(coefficients, 1))
