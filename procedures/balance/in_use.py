"""The uncertainty of a weighing result (7.4, 7.5) and the minimum weight (annex G). No calibration result."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from procedures.air import REFERENCE_DENSITY
from procedures.balance.curve import Curve
from procedures.balance.parts import Part, Scale
from procedures.balance.points import Calibration, Point
from procedures.balance.reference import AIR_TO_STEEL, air_variation
from procedures.balance.repeatability import valid_in_range
from procedures.balance.tables import InUse, Specification
from procedures.budget import Budget, Term
from procedures.observations import DataError
from procedures.quantities import Quantity
from procedures.text import Text

TERMS = {
    "temperature": Text("Temperature", "Temperatur"),
    "buoyancy": Text("Air buoyancy", "Luftauftrieb"),
    "adjustment": Text("Drift of the adjustment", "Drift der Justierung"),
    "tare": Text("Taring", "Tarieren"),
    "creep": Text("Creep and hysteresis", "Kriechen und Hysterese"),
    "eccentricity": Text("Eccentricity", "Außermittigkeit"),
}
_GRID = 200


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


def in_use(use: InUse, calibration: Calibration, points: Sequence[Point], curve: Curve) -> InUseResult:
    part = calibration.part
    budget = Budget((*_environment(use, part), *_operation(use, calibration, points)), "1")
    largest = float(max(abs(point.error) for point in points))
    intervals = []
    for below, scale in zip((Decimal(0), *(each.max for each in part.scales)), part.scales, strict=False):
        low, high = max(below, part.span[0]), min(scale.max, part.span[1])
        if low < high:
            grid = _grid(float(low), float(high))
            intervals.append(_interval(use, calibration, scale, grid, budget.u, curve, largest))
    minimum, unmet = (
        minimum_weight(intervals, use.tolerance / use.safety_factor) if use.tolerance else (None, ())
    )
    conformity = (_conformity(each, intervals, points, curve, part) for each in use.conformity)
    uncovered = {
        point.nominal
        for each in intervals
        for point in _measured(part, points, each.min, each.max, each.d)
        if abs(point.error) > each.U_global(float(point.nominal))
    }
    return InUseResult(
        budget, tuple(intervals), minimum, unmet, tuple(sorted(uncovered)), tuple(filter(None, conformity))
    )


def _measured(part: Part, points: Sequence[Point], low: float, high: float, d: float) -> list[Point]:
    """The points from `low` to `high` whose loads lie in a partial weighing range with this `d`."""
    return [p for p in points if low <= float(p.nominal) <= high and float(part.scale_at(p.nominal).d) == d]


def _within(name: str, limit: float) -> Term:
    return Term.from_limit(name, TERMS[name], limit)


def _environment(use: InUse, part: Part) -> list[Term]:
    """7.4.3."""
    terms = []
    if use.temperature_coefficient and use.temperature_range:
        limit = use.temperature_coefficient * use.temperature_range.si / 2
        terms.append(_within("temperature", limit))
    if use.buoyancy:
        terms.append(_buoyancy(use))
    if use.drift:
        limit = use.drift.number(part.job.unit) / float(part.max)
        terms.append(_within("adjustment", limit))
    return terms


def _buoyancy(use: InUse) -> Term:
    """(7.4.3-2) to (7.4.3-5). The first is printed with ρc, but only ρc² makes it relative."""
    label, change = TERMS["buoyancy"], use.air_density_change
    if change and use.u_adjustment_density:
        return Term("buoyancy", label, change.si * use.u_adjustment_density.si / REFERENCE_DENSITY**2)
    if change:
        return _within("buoyancy", change.si / REFERENCE_DENSITY)
    if use.temperature_range:
        return Term("buoyancy", label, air_variation(use.temperature_range.si) * AIR_TO_STEEL)
    return _within("buoyancy", 0.1 * AIR_TO_STEEL)


def _operation(use: InUse, calibration: Calibration, points: Sequence[Point]) -> list[Term]:
    """7.4.4. A load that is centred with care has half the eccentricity, as in (7.4.1-5)."""
    terms = []
    if use.tare:
        slopes = _slopes(points)
        terms.append(_within("tare", (max(slopes) - min(slopes)) / 2))
    if use.creep or use.creep_limit:
        terms.append(_within("creep", _creep(use, calibration, points)))
    if calibration.eccentricity is not None:
        limit = calibration.eccentricity / (2 if use.centred else 1)
        terms.append(_within("eccentricity", limit))
    return terms


def _errors_by_load(points: Sequence[Point], direction: str) -> dict[Decimal, tuple[Decimal, Decimal]]:
    """The mean indication and error at each gross load, rising."""
    chosen = [point for point in points if point.direction == direction and not point.tare]
    found = {}
    for nominal in sorted({point.nominal for point in chosen}):
        same = [point for point in chosen if point.nominal == nominal]
        found[nominal] = statistics.mean(p.indication for p in same), statistics.mean(p.error for p in same)
    return found


def _slopes(points: Sequence[Point]) -> list[float]:
    """(7.4.4-4), between neighbouring loads that were reached from the same side."""
    slopes = [
        float((error - last_error) / (indication - last))
        for direction in ("up", "down")
        for (last, last_error), (indication, error) in pairwise(_errors_by_load(points, direction).values())
        if indication != last
    ]
    if not slopes:
        raise DataError("[in_use] tare = true needs the errors at two gross loads at least")
    return slopes


def _creep(use: InUse, calibration: Calibration, points: Sequence[Point]) -> float:
    """The relative half-width of (7.4.4-9), (7.4.4-6) or (7.4.4-7)."""
    part = calibration.part
    if use.creep_limit:
        return use.creep_limit.number(part.job.unit) / float(part.max)
    up, down = _errors_by_load(points, "up"), _errors_by_load(points, "down")
    if both := [nominal for nominal in up if nominal and nominal in down]:
        return float(max(abs(down[nominal][1] - up[nominal][1]) / nominal for nominal in both)) / 2
    if calibration.creep is None:
        raise DataError('[in_use] creep needs creep_limit, or method 3, or method 2 with a closing "0"')
    return calibration.creep


def _grid(low: float, high: float) -> list[float]:
    return [*(low + (high - low) * step / _GRID for step in range(_GRID)), high]


def _cover(xs: Sequence[float], ys: Sequence[float], least_slope: float = -math.inf) -> Line:
    """The line through the ends, raised until it lies below no point."""
    slope = max(least_slope, (ys[-1] - ys[0]) / (xs[-1] - xs[0]))
    return Line(max(y - slope * x for x, y in zip(xs, ys, strict=True)), slope)


def _interval(
    use: InUse,
    calibration: Calibration,
    scale: Scale,
    grid: Sequence[float],
    relative: float,
    curve: Curve,
    largest_error: float,
) -> IntervalInUse:
    """(7.4.5-1b). A curve with an offset or a bend is bounded in the form of (7.4.5-2)."""
    part = calibration.part
    s = max(test.s for test in valid_in_range(part, calibration.repeatability, scale.max))
    of_curve = _cover([r**2 for r in grid], [curve.variance(r) for r in grid], least_slope=0)
    alpha2 = float(part.scales[0].d ** 2 + scale.d**2) / 12 + s**2 + max(0, of_curve.offset)
    beta2 = relative**2 + of_curve.slope
    u = [math.sqrt(alpha2 + beta2 * r**2) for r in grid]
    combine = _global_uncertainty(use.global_formula, curve, largest_error, float(part.max))
    expanded = _cover(grid, [2 * each for each in u])
    overall = _cover(grid, list(map(combine, grid, u)))
    return IntervalInUse(grid[0], grid[-1], float(scale.d), s, alpha2, beta2, expanded, overall)


def _global_uncertainty(
    formula: str, curve: Curve, largest: float, top: float
) -> Callable[[float, float], float]:
    """(7.5.2-2a) to (7.5.2-3c), from R and u(W). E⁰ is the largest error, over √3 under the root (C3.2)."""
    squared = formula.startswith("2")
    typical = largest / math.sqrt(3) if squared else largest

    def combine(reading: float, u: float) -> float:
        error = {"a": curve.error(reading), "b": typical, "c": typical * reading / top}[formula[1]]
        return 2 * math.hypot(u, error) if squared else 2 * u + abs(error)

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
    curve: Curve,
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
