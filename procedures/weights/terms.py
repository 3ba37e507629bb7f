"""The terms of the budget that comparisons and designs have in common (R 111 C.6)."""

import math
from collections.abc import Sequence
from decimal import Decimal

from procedures.budget import Term
from procedures.quantities import Quantity
from procedures.text import Text
from procedures.weights.cycles import Cycle
from procedures.weights.job import WeightsJob

LABELS = {
    "weighing": Text("Weighing", "Wägung"),
    "weighing_handed_down": Text("Weighing, earlier designs", "Wägung, frühere Schemata"),
    "between_days": Text("Between days", "Zwischen Tagen"),
    "reference": Text("Reference", "Normal"),
    "drift": Text("Drift of reference", "Drift des Normals"),
    "buoyancy": Text("Buoyancy, uncorrected", "Auftrieb, unkorrigiert"),
    "air_density": Text("Air density", "Luftdichte"),
    "test_density": Text("Density of weight", "Dichte des Prüflings"),
    "reference_density": Text("Density of reference", "Dichte des Normals"),
    "densities": Text("Densities of weights", "Dichten der Gewichte"),
    "buoyancy_second_order": Text("Buoyancy, 2nd order", "Auftrieb, 2. Ordnung"),
    "sensitivity": Text("Sensitivity", "Empfindlichkeit"),
    "rounding": Text("Rounding", "Rundung"),
    "eccentricity": Text("Eccentricity, magnetism", "Ecklast, Magnetismus"),
}


def limit_term(name: str, half_width: float) -> Term:
    return Term.from_limit(name, LABELS[name], half_width)


def u_rounding(job: WeightsJob, d: Quantity | None, cycles: Sequence[Cycle], s: float) -> float | None:
    """d/√6 (R 111 C.6). Readings that never vary are still no finer than their last digit."""
    if d:
        return d.number(job.unit) / math.sqrt(6)
    if not hidden_scatter(cycles, s):
        return None
    return _last_digit(cycles) / math.sqrt(6)


def hidden_scatter(cycles: Sequence[Cycle], s: float) -> bool:
    """Whether `s` is nothing but the noise of arithmetic."""
    return s < 1e-3 * _last_digit(cycles)


def _last_digit(cycles: Sequence[Cycle]) -> float:
    return float(Decimal(1).scaleb(min(int(v.as_tuple().exponent) for cycle in cycles for v in cycle.values)))
