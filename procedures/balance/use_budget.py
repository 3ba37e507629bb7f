"""The relative terms that the conditions of use add to a weighing result (7.4.3, 7.4.4)."""

import statistics
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from procedures.air import REFERENCE_DENSITY
from procedures.balance.parts import Part
from procedures.balance.points import Calibration, Point
from procedures.balance.reference import AIR_TO_STEEL, air_variation
from procedures.balance.tables import InUse
from procedures.budget import Budget, Term
from procedures.observations import DataError
from procedures.text import Text

TERMS = {
    "temperature": Text("Temperature", "Temperatur"),
    "buoyancy": Text("Air buoyancy", "Luftauftrieb"),
    "adjustment": Text("Drift of the adjustment", "Drift der Justierung"),
    "tare": Text("Taring", "Tarieren"),
    "creep": Text("Creep and hysteresis", "Kriechen und Hysterese"),
    "eccentricity": Text("Eccentricity", "Außermittigkeit"),
}


def relative_budget(use: InUse, calibration: Calibration, points: Sequence[Point]) -> Budget:
    return Budget((*_environment(use, calibration.part), *_operation(use, calibration, points)), "1")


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
        raise DataError(
            '[in_use] creep needs creep_limit, a load in both directions of method 3, or a closing "0" in '
            "method 2"
        )
    return calibration.creep
