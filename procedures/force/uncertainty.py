"""The budget of one force step (DKD-R 3-3, tables 6 and 9), and its uncertainty interval."""

from dataclasses import replace

from procedures.budget import Budget, Distribution, Term
from procedures.force.characteristics import Estimate
from procedures.force.job import ForceJob
from procedures.text import Text

K = 2.0
LABELS = {
    "indication": Text("Resolution, loaded", "Auflösung, belastet"),
    "zero_indication": Text("Resolution, at zero", "Auflösung, unbelastet"),
    "signal": Text("Amplifier, loaded", "Verstärker, belastet"),
    "zero_signal": Text("Amplifier, at zero", "Verstärker, unbelastet"),
    "machine": Text("Force machine", "Krafteinrichtung"),
    "end_value": Text("End value", "Endwertabweichung"),
    "zero": Text("Zero error", "Nullpunktabweichung"),
    "repeatability": Text("Repeatability", "Wiederholpräzision"),
    "reproducibility": Text("Reproducibility", "Vergleichspräzision"),
    "reversibility": Text("Reversibility", "Umkehrspanne"),
}


def budget(
    job: ForceJob, index: int, estimate: Estimate, zero_error: float, end_value_error: float
) -> Budget:
    """In force for an indicating instrument (7.6), and relative for a transducer (7.14)."""
    shares = job.half_widths
    scale = float(job.steps[index].value) if job.indicating else 1.0
    limits: dict[str, tuple[float, Distribution]] = {
        "end_value": (shares.end_value * end_value_error, "rectangular"),
        "zero": (zero_error, "rectangular"),
        "repeatability": (shares.repeatability * estimate.repeatability, "rectangular"),
    }
    if shares.count_reproducibility_twice or not job.layout.borrowed:
        limits["reproducibility"] = (shares.reproducibility * estimate.reproducibility, "u-shaped")
    if job.loading.evaluation == "standard":
        limits["reversibility"] = (shares.reversibility * estimate.reversibility, "rectangular")
    machine = Term("machine", LABELS["machine"], job.machine.w(index) * scale, sensitivity=-1.0)
    influences = [
        Term.from_limit(name, LABELS[name], a * scale, shape) for name, (a, shape) in limits.items()
    ]
    return Budget((*_display(job, index), machine, *influences), job.unit if job.indicating else "1")


def _display(job: ForceJob, index: int) -> tuple[Term, Term]:
    """A deflection is the difference of two readings, and each has a row in the tables."""
    if job.indicating:
        assert job.instrument.resolution is not None
        half_width = job.half_widths.resolution * job.instrument.resolution.number(job.unit)
        term = Term.from_limit("indication", LABELS["indication"], half_width)
    else:
        assert job.amplifier is not None
        term = Term("signal", LABELS["signal"], job.amplifier.w(index))
    return term, replace(term, name=f"zero_{term.name}", label=LABELS[f"zero_{term.name}"])


def systematic(job: ForceJob, estimate: Estimate) -> float | None:
    """What the interval adds to W: b/2 in B to D (7.8, 7.16), and v/2 in the mean evaluation (annex B)."""
    parts = [estimate.reproducibility / 2] if job.layout.borrowed else []
    if job.loading.evaluation == "mean":
        parts.append(job.half_widths.reversibility_in_interval * estimate.reversibility)
    return sum(parts) if parts else None
