"""The uncertainty of a weighing result (7.4, 7.5) and the minimum weight (annex G). No calibration result."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from procedures.balance.curve import Curve, Interpolation
from procedures.balance.parts import Part, Scale
from procedures.balance.points import Calibration, Point
from procedures.balance.repeatability import valid_in_range
from procedures.balance.tables import InUse, Specification
from procedures.balance.use_budget import relative_budget
from procedures.budget import Budget, Term, coverage_by_rule
from procedures.quantities import Quantity
from procedures.text import Text

_GRID = 200
Errors = Curve | Interpolation


@dataclass(frozen=True)
class Line:
    """offset + slope · R."""

    offset: float
    slope: float

    def __call__(self, x: float) -> float:
        return self.offset + self.slope * x


@dataclass(frozen=True)
class IntervalInUse:
    """From `min` to `max`, u²(W) = `alpha2` + `beta2` R² (7.4.5-2). The lines are (7.5.2-3d) to (3f)."""

    min: float
    max: float
    d: float
    s: float
    alpha2: float
    beta2: float
    U: Line
    U_global: Line

    def u(self, reading: float) -> float:
        return math.sqrt(self.alpha2 + self.beta2 * reading**2)


@dataclass(frozen=True)
class Conformity:
    """At the reading `worst`, where the margin is least, |E| + U(W) is `used` of a tolerance of `limit`."""

    tolerance: str
    min: float
    max: float
    conforms: bool
    worst: float
    used: float
    limit: float


@dataclass(frozen=True)
class TypicalError:
    """E⁰ of annex C3. `s` is the scatter of the errors about their mean (C3.1-2), and else zero."""

    value: float
    s: float = 0.0


@dataclass(frozen=True)
class AsCalibrated:
    """`U` is U(W*): that of one ordinary reading, taken as in the calibration and corrected by `error`."""

    reading: Decimal
    error: Decimal
    u: float
    k: float
    U: float


@dataclass(frozen=True)
class InUseResult:
    """`budget` holds the relative terms beside the curve's.

    `minimum_weight` is None if there is none, or no tolerance was given. Where a coarser interval breaks the
    requirement again above it, `unmet` has those stretches. At the `uncovered` loads the measured error is
    larger than the global uncertainty, which knows only the curve.
    """

    budget: Budget
    intervals: tuple[IntervalInUse, ...]
    minimum_weight: float | None
    unmet: tuple[tuple[float, float], ...]
    uncovered: tuple[Decimal, ...]
    conformity: tuple[Conformity, ...]
    typical_error: TypicalError | None
    as_calibrated: tuple[AsCalibrated, ...]


def errors_in_use(use: InUse, points: Sequence[Point], curve: Curve) -> Errors:
    """What gives E(R) and u(E) between the calibrated loads (7.4.2)."""
    return Interpolation.through(points) if use.errors_from == "interpolation" else curve


def in_use(use: InUse, calibration: Calibration, points: Sequence[Point], curve: Curve) -> InUseResult:
    part, errors = calibration.part, errors_in_use(use, points, curve)
    budget, typical = relative_budget(use, calibration, points), _typical_error(use, points)
    combine = _global_uncertainty(use.global_formula, errors, typical, float(part.max))
    # An interpolation bends at each of its loads, and ends with them.
    knots = errors.loads if isinstance(errors, Interpolation) else ()
    start, end = (knots[0], knots[-1]) if knots else (0.0, math.inf)
    intervals = []
    for below, scale in zip((Decimal(0), *(each.max for each in part.scales)), part.scales, strict=False):
        low, high = max(float(max(below, part.span[0])), start), min(float(min(scale.max, part.span[1])), end)
        if low < high:
            grid = sorted({*_grid(low, high), *(knot for knot in knots if low < knot < high)})
            intervals.append(_interval(calibration, scale, grid, budget.u, errors, combine))
    minimum, unmet = (
        minimum_weight(intervals, use.tolerance / use.safety_factor) if use.tolerance else (None, ())
    )
    conformity = (_conformity(each, intervals, points, errors, part) for each in use.conformity)
    uncovered = {
        point.nominal
        for each in intervals
        for point in _measured(part, points, each.min, each.max, each.d)
        if abs(point.error) > each.U_global(float(point.nominal))
    }
    return InUseResult(
        budget=budget,
        intervals=tuple(intervals),
        minimum_weight=minimum,
        unmet=unmet,
        uncovered=tuple(sorted(uncovered)),
        conformity=tuple(filter(None, conformity)),
        typical_error=typical,
        as_calibrated=tuple(_as_calibrated(calibration, p) for p in points if p.nominal and not p.tare),
    )


def _as_calibrated(calibration: Calibration, point: Point) -> AsCalibrated:
    """(7.4.5-1a) and (7.5.1-2a). One estimate s serves the error and the new reading, so it is one term."""
    part = calibration.part
    terms = [
        replace(term, u=term.u * math.sqrt(point.n + 1)) if term.name == "repeatability" else term
        for term in point.budget.terms
    ]
    limits = (
        float(part.scales[0].d) / 2,
        float(part.scale_at(point.indication).d) / 2,
        float(point.indication) * (calibration.eccentricity or 0) / 2,
    )
    terms += [Term.from_limit("reading", Text("Reading", "Ablesung"), limit) for limit in limits]
    budget = Budget(tuple(terms), part.job.unit)
    k = coverage_by_rule(budget, part.job.uncertainty.coverage)
    return AsCalibrated(point.nominal, point.error, budget.u, k, k * budget.u)


def _typical_error(use: InUse, points: Sequence[Point]) -> TypicalError | None:
    """C3.1, which counts the point at zero, or C3.2, with a rectangular distribution under the root."""
    if use.global_formula.endswith("a"):
        return None
    errors = [float(point.error) for point in points]
    if use.typical_error == "mean":
        if all(point.nominal for point in points):
            errors.append(0.0)
        return TypicalError(statistics.fmean(errors), statistics.stdev(errors))
    return TypicalError(max(map(abs, errors)) / (math.sqrt(3) if use.global_formula.startswith("2") else 1))


def _measured(part: Part, points: Sequence[Point], low: float, high: float, d: float) -> list[Point]:
    """The points from `low` to `high` whose loads lie in a partial weighing range with this `d`."""
    return [p for p in points if low <= float(p.nominal) <= high and float(part.scale_at(p.nominal).d) == d]


def _grid(low: float, high: float) -> list[float]:
    return [*(low + (high - low) * step / _GRID for step in range(_GRID)), high]


def _cover(xs: Sequence[float], ys: Sequence[float], least_slope: float = -math.inf) -> Line:
    """The line through the ends, raised until it lies below no point."""
    slope = max(least_slope, (ys[-1] - ys[0]) / (xs[-1] - xs[0]))
    return Line(max(y - slope * x for x, y in zip(xs, ys, strict=True)), slope)


def _interval(
    calibration: Calibration,
    scale: Scale,
    grid: Sequence[float],
    relative: float,
    errors: Errors,
    combine: Callable[[float, float], float],
) -> IntervalInUse:
    """(7.4.5-1b). A curve with an offset or a bend is bounded in the form of (7.4.5-2)."""
    part = calibration.part
    s = max(test.s for test in valid_in_range(part, calibration.repeatability, scale.max))
    of_curve = _cover([r**2 for r in grid], [errors.variance(r) for r in grid], least_slope=0)
    alpha2 = float(part.scales[0].d ** 2 + scale.d**2) / 12 + s**2 + max(0, of_curve.offset)
    beta2 = relative**2 + of_curve.slope
    u = [math.sqrt(alpha2 + beta2 * r**2) for r in grid]
    expanded = _cover(grid, [2 * each for each in u])
    overall = _cover(grid, list(map(combine, grid, u)))
    return IntervalInUse(grid[0], grid[-1], float(scale.d), s, alpha2, beta2, expanded, overall)


def _global_uncertainty(
    formula: str, errors: Errors, typical: TypicalError | None, top: float
) -> Callable[[float, float], float]:
    """(7.5.2-2a) to (7.5.2-3c), from R and u(W)."""

    def combine(reading: float, u: float) -> float:
        if typical is None:
            error = errors.error(reading)
        else:
            error, u = (
                typical.value * (reading / top if formula.endswith("c") else 1),
                math.hypot(u, typical.s),
            )
        return 2 * math.hypot(u, error) if formula.startswith("2") else 2 * u + abs(error)

    return combine


def minimum_weight(
    intervals: Sequence[IntervalInUse], requirement: float
) -> tuple[float | None, tuple[tuple[float, float], ...]]:
    """(G-9), for a `requirement` of Req / SF, in the first interval that holds its own solution."""
    met = []
    for interval in intervals:
        line, low, high = interval.U_global, interval.min, interval.max
        fits_low, fits_high = line(low) <= requirement * low, line(high) <= requirement * high
        if fits_low and fits_high:
            met.append((low, high))
        elif fits_low or fits_high:
            crossing = line.offset / (requirement - line.slope)
            met.append((low, crossing) if fits_low else (crossing, high))
    if not met:
        return None, ()
    top = intervals[-1].max
    gaps = [(end, start) for (_, end), (start, _) in pairwise([*met, (top, top)]) if start > end]
    return met[0][0], tuple(gaps)


def _conformity(
    specification: Specification,
    intervals: Sequence[IntervalInUse],
    points: Sequence[Point],
    curve: Errors,
    part: Part,
) -> Conformity | None:
    """(7.5.3-1) as |E| + U ≤ Tol, since a negative error must not cancel its uncertainty.

    It must hold for the curve and for each measured error, which a smooth curve may pass below.
    """
    tolerance, unit = Quantity.parse(specification.tolerance), part.job.unit
    low = specification.min.number(unit) if specification.min else 0.0
    high = specification.max.number(unit) if specification.max else math.inf

    def limit(reading: float, d: float) -> float:
        if tolerance.unit == "d":
            return float(tolerance.value) * d
        return tolerance.si * reading if tolerance.dimension == "ratio" else tolerance.number(unit)

    samples = []
    for each in intervals:
        start, end = max(low, each.min), min(high, each.max)
        # A reading at the end of an interval belongs to that interval, not to the next.
        if start <= end and (end > each.min or each is intervals[0]):
            errors = [(reading, curve.error(reading)) for reading in _grid(start, end)]
            errors += [
                (float(p.nominal), float(p.error)) for p in _measured(part, points, start, end, each.d)
            ]
            samples += [(r, abs(error) + 2 * each.u(r), limit(r, each.d)) for r, error in errors]
    if not samples:
        return None
    worst, used, allowed = max(samples, key=lambda sample: sample[1] / sample[2])
    first, last = min(samples)[0], max(samples)[0]
    return Conformity(specification.tolerance, first, last, used <= allowed, worst, used, allowed)
