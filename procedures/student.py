"""Quantiles of Student's t for whole degrees of freedom.

Nearly every evaluation needs one, and importing scipy for it would take longer than all the rest of the
evaluation. The tests hold these against scipy's.
"""

import math
from functools import cache
from statistics import NormalDist

_SERIES_LIMIT = 1000  # degrees of freedom; above it the expansion is as exact as the finite series


@cache
def student_t(dof: int, coverage: float) -> float:
    """The t for which the interval from -t to t has the probability `coverage`."""
    if dof > _SERIES_LIMIT:
        return _expansion(dof, NormalDist().inv_cdf((1 + coverage) / 2))
    low, high = 0.0, math.pi / 2
    while low < (angle := (low + high) / 2) < high:
        low, high = (angle, high) if _probability(dof, angle) < coverage else (low, angle)
    return math.sqrt(dof) * math.tan(angle)


def _probability(dof: int, angle: float) -> float:
    """Of |T| < √dof · tan(angle): Abramowitz and Stegun, 26.7.3 and 26.7.4."""
    odd, cosine = dof % 2, math.cos(angle)
    term, total = cosine if odd else 1.0, 0.0
    for power in range(odd, dof - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    return (angle + math.sin(angle) * total) * 2 / math.pi if odd else math.sin(angle) * total


def _expansion(dof: int, x: float) -> float:
    """From the normal quantile `x`: Abramowitz and Stegun, 26.7.5."""
    terms = (
        (x**3 + x) / 4,
        (5 * x**5 + 16 * x**3 + 3 * x) / 96,
        (3 * x**7 + 19 * x**5 + 17 * x**3 - 15 * x) / 384,
        (79 * x**9 + 776 * x**7 + 1482 * x**5 - 1920 * x**3 - 945 * x) / 92160,
    )
    return x + sum(term / dof**power for power, term in enumerate(terms, 1))
