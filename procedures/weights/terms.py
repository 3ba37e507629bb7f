"""The terms of the budget that comparisons and designs have in common (R 111 C.6)."""

import math

from procedures.budget import Term
from procedures.quantities import Quantity
from procedures.text import Text
from procedures.weights.job import WeightsJob

LABELS = {
    "weighing": Text("Weighing", "Wägung"),
    "weighing_handed_down": Text("Weighing, earlier designs", "Wägung, frühere Schemata"),
    "between_days": Text("Between days", "Zwischen Tagen"),
    "reference": Text("Reference", "Normal"),
    "drift": Text("Drift of reference", "Drift des Normals"),
    "reference_sum": Text("Adding the references", "Addition der Normale"),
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


def u_rounding(job: WeightsJob, d: Quantity | None) -> float:
    """d/√6 (R 111 C.6), or nothing where the job states no scale interval."""
    return d.number(job.unit) / math.sqrt(6) if d else 0.0
