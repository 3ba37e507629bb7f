"""Relative figures, rounded for print."""

from collections.abc import Iterable
from decimal import Decimal
from statistics import median

from procedures.numerals import significant
from procedures.quantities import Quantity


def percent(fraction: float) -> Quantity:
    """A figure that a job stated, without the zeros that rounding would add."""
    return Quantity(significant(100 * fraction, 4).normalize(), "%")


def in_percent(fraction: float) -> Decimal:
    """A relative result for a column in %. Below 1e-9 it is the arithmetic's noise."""
    return significant(100 * round(fraction, 9))


def percent_place(fractions: Iterable[float]) -> Decimal:
    """One decimal place for a table of percentages: that which gives the middle one two digits."""
    sizes = [abs(fraction) for fraction in fractions if in_percent(fraction)]
    return in_percent(median(sizes)) if sizes else Decimal("0.001")
