"""The characteristic curve E = f(I), by minimum χ² or by interpolation (6.2.2, 7.2, annex C)."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from procedures.balance.interpolation import interpolate
from procedures.balance.points import Point
from procedures.balance.tables import Fit
from procedures.observations import DataError

Vector = Sequence[float]


@dataclass(frozen=True)
class Curve:
    """`coefficients` and their `covariance` run from a0 upwards, with zeros where the model has no a0.

    `passed` is the outcome of the job's `test`: (C2.2-2a), which is `chi2` ≤ `dof`, or (C2.2-2b).
    """

    model: str
    a1: float
    u_a1: float
    coefficients: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...]
    residuals: tuple[float, ...]
    chi2: float
    dof: int
    model_sd: float
    test: str
    passed: bool

    def error(self, reading: float) -> float:
        """(C2.2-12)."""
        return _polynomial(self.coefficients, reading)

    def variance(self, reading: float) -> float:
        """(C2.2-13), less the term in u(R), which is smaller than u²(R) itself by the square of the slope."""
        return _quadratic_form(self.covariance, reading)


@dataclass(frozen=True)
class Interpolation:
    """C2.1, between the gross `loads`. One that was applied in both directions has the mean of its errors."""

    loads: tuple[float, ...]
    errors: tuple[float, ...]
    u: tuple[float, ...]

    @classmethod
    def through(cls, points: Sequence[Point]) -> "Interpolation":
        gross = [point for point in points if not point.tare]
        loads = sorted({point.nominal for point in gross})
        if len(loads) < 2:
            raise DataError("an interpolation needs the errors at two gross loads at least")
        groups = [[point for point in gross if point.nominal == load] for load in loads]
        return cls(
            tuple(map(float, loads)),
            tuple(statistics.fmean(point.error for point in group) for group in groups),
            tuple(max(point.u for point in group) for group in groups),
        )

    def error(self, reading: float) -> float:
        """(C2.1-1)."""
        return interpolate(reading, self.loads, self.errors)

    def variance(self, reading: float) -> float:
        """(C2.1-2), for the standard uncertainties that 7.4.2 takes from U."""
        return interpolate(reading, self.loads, self.u) ** 2


def _polynomial(coefficients: Vector, x: float) -> float:
    return math.fsum(a * x**power for power, a in enumerate(coefficients))


def _quadratic_form(matrix: Sequence[Vector], x: float) -> float:
    return max(0.0, _polynomial([_polynomial(row, x) for row in matrix], x))


def characteristic_curve(points: Sequence[Point], fit: Fit, resolution: float) -> Curve:
    """Unless it is fixed, s_m rises from zero in tenths of `resolution` until the test holds (C2.2.2.2)."""
    used = _fitted_points(points, fit)

    def solve(model_sd: float) -> Curve:
        return _solve(used, fit, model_sd)

    if fit.model_sd:
        return solve(fit.model_sd.number(points[0].budget.unit))
    if (curve := solve(0.0)).passed:
        return curve
    start = 0.0
    if fit.model_sd_rule == "std-fit":
        start = math.sqrt(math.fsum(v**2 for v in curve.residuals) / curve.dof)  # (C2.2-18b)
    return solve(
        start + resolution / 10 * _fewest(lambda steps: solve(start + resolution / 10 * steps).passed)
    )


def _fitted_points(points: Sequence[Point], fit: Fit) -> list[Point]:
    """Net indications are the mean gradient's to use (C2.2.2), unless there is little else."""
    if fit.model == "mean-gradient":
        used = [point for point in points if point.nominal]
    else:
        gross = [point for point in points if not point.tare]
        enough = len({point.nominal for point in gross}) > len(fit.powers) + 1
        used = gross if enough else list(points)
    if len({point.indication for point in used}) <= len(fit.powers):
        raise DataError(f'too few different indications for the curve "{fit.model}": choose a simpler [fit]')
    return used


def _fewest(enough: Callable[[int], bool]) -> int:
    """By doubling and bisection, since a bad instrument may need millions of steps."""
    low, high = -1, 0
    while not enough(high):
        low, high = high, 2 * high + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def _weighting(
    points: Sequence[Point], correlated: bool, model_sd: float
) -> Callable[[Vector, Vector], float]:
    """Gives aᵀ P b, for P of (C2.2-4).

    U(e) of (C2.2-3a) is a diagonal plus s sᵀ, whose inverse has a closed form (Sherman-Morrison).
    """
    shared = [point.u_reference if correlated else 0.0 for point in points]
    diagonal = [(point.u_indication if correlated else point.u) ** 2 + model_sd**2 for point in points]

    def plain(a: Vector, b: Vector) -> float:
        return math.fsum(x * y / variance for x, y, variance in zip(a, b, diagonal, strict=True))

    return lambda a, b: plain(a, b) - plain(a, shared) * plain(b, shared) / (1 + plain(shared, shared))


def _inverse(matrix: Sequence[Vector]) -> Sequence[Vector]:
    if len(matrix) == 1:
        return [[1 / matrix[0][0]]]
    import numpy as np

    inverse: list[list[float]] = np.linalg.inv(np.array(matrix)).tolist()
    return inverse


def _solve(points: Sequence[Point], fit: Fit, model_sd: float) -> Curve:
    """(C2.2-6) to (C2.2-9). The weighted mean gradient (C2.2-17a) is the line through zero, rewritten."""
    x, errors = [float(point.indication) for point in points], [float(point.error) for point in points]
    product, powers = _weighting(points, fit.correlated, model_sd), fit.powers
    # Powers of I / Imax keep the normal equations well conditioned.
    scale = max(map(abs, x))
    basis = [[(value / scale) ** power for value in x] for power in powers]
    inverse = _inverse([[product(a, b) for b in basis] for a in basis])
    right = [product(column, errors) for column in basis]
    coefficients = [0.0] * powers.stop
    covariance = [[0.0] * powers.stop for _ in coefficients]
    for i, row in zip(powers, inverse, strict=True):
        coefficients[i] = math.fsum(a * b for a, b in zip(row, right, strict=True)) / scale**i
        covariance[i][powers.start :] = [cell / scale ** (i + j) for j, cell in zip(powers, row, strict=True)]
    residuals = [_polynomial(coefficients, value) - error for value, error in zip(x, errors, strict=True)]
    chi2, dof = product(residuals, residuals), len(points) - len(powers)
    # A curve that is forced through zero has no uncertainty there, so (C2.2-2b) cannot apply to that point.
    covered = all(
        v**2 < 4 * _quadratic_form(covariance, value)
        for point, value, v in zip(points, x, residuals, strict=True)
        if not powers.start or (point.nominal and value)
    )
    return Curve(
        model=fit.model,
        a1=coefficients[1],
        u_a1=math.sqrt(covariance[1][1]),
        coefficients=tuple(coefficients),
        covariance=tuple(map(tuple, covariance)),
        residuals=tuple(residuals),
        chi2=chi2,
        dof=dof,
        model_sd=model_sd,
        test=fit.test,
        passed=chi2 <= dof if fit.test == "chi2" else covered,
    )
