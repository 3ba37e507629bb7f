"""PTB's "Anhang Messunsicherheit" for indicating torque tools, formula by formula."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev

from procedures.applied_loads import far_off, magnitude, reference, require_near, require_references
from procedures.budget import Budget, Term
from procedures.directions import by_part, titled
from procedures.observations import DataError, Observations, Reading
from procedures.polynomials import fit_through_origin, polynomial
from procedures.quantities import Quantity
from procedures.results import Deviation, Evaluation
from procedures.text import Text
from procedures.torque.job import TorqueJob

K = 2.0


@dataclass(frozen=True, kw_only=True)
class TorqueStep:
    """`reference` is the mean torque really applied: the step's own, unless a reference was read."""

    torque: float
    reference: float
    mean: float
    s: float
    error: float
    relative_error: float
    interpolation_error: float
    w: float
    k: float
    W: float
    W_interval: float
    W_single: float
    budget: Budget


@dataclass(frozen=True)
class Curve:
    degree: int
    coefficients: Sequence[float]


@dataclass(frozen=True)
class TorqueResult:
    """`conforms` is None without a specification."""

    direction: str
    resolution: float
    steps: Sequence[TorqueStep]
    fit: Curve
    conforms: bool | None


@dataclass(frozen=True)
class Loadings:
    """The magnitudes shown and applied at one step, in the job's unit."""

    shown: Sequence[float]
    applied: Sequence[float]

    @property
    def worst(self) -> float:
        """The largest relative error of one reading: in a mean, a slipped decimal point can hide."""
        return max((x / torque - 1 for x, torque in zip(self.shown, self.applied, strict=True)), key=abs)


def evaluate(job: TorqueJob, observations: Observations) -> Evaluation[TorqueResult]:
    parts = {}
    deviations = []
    if day := job.day_of(observations):
        deviations += [
            Deviation("standard_overdue", each.message) for each in job.machine.overdue("machine", day)
        ]
    for name, direction, readings in by_part(job.loading.direction, observations.readings):
        found = [_loadings(job, *pair) for pair in zip(job.steps, by_step(job, readings), strict=True)]
        parts[name] = _calibration(job, direction, found)
        for torque, loadings in zip(job.steps, found, strict=True):
            deviations += [
                replace(each, message=titled(each.message, name)) for each in far_off(torque, loadings.worst)
            ]
    return Evaluation(parts, deviations)


def _loaded(job: TorqueJob, readings: Sequence[Reading]) -> Iterator[Reading]:
    """A reference without torque is that transducer's zero, and is taken off the references after it."""
    zero = job.no_torque.value
    for reading in readings:
        if reference(reading, job.unit) is None:
            yield reading
            continue
        shown = reading.quantity("reference").to(job.unit).value
        if magnitude(reading, "torque", job.unit):
            yield replace(reading, columns={**reading.columns, "reference": Quantity(shown - zero, job.unit)})
        else:
            zero = shown


def by_step(job: TorqueJob, readings: Sequence[Reading]) -> list[list[Reading]]:
    """The readings may come in any order, so a sheet may also go through the steps again and again."""
    groups: dict[Quantity, list[Reading]] = {step: [] for step in job.steps}
    readings = list(_loaded(job, readings))
    for reading in readings:
        torque = magnitude(reading, "torque", job.unit)
        step = next((step for step in groups if math.isclose(step.value, torque, rel_tol=1e-9)), None)
        if step is None:
            steps = ", ".join(map(str, job.steps))
            raise DataError(f"{reading.quantity('torque')} is not a step of this job: {steps}", reading.where)
        if reading.value.value * readings[0].value.value <= 0:
            message = (
                f"{reading.value} is zero, or its sign is not that of the first reading in this direction"
            )
            raise DataError(message, reading.where)
        groups[step].append(reading)
    for step, group in groups.items():
        if len(group) != job.loading.count:
            raise DataError(
                f"there are {len(group)} readings at {step}, and the job asks for {job.loading.count}: "
                "correct the readings, or loading.count"
            )
    return list(groups.values())


def _loadings(job: TorqueJob, step: Quantity, readings: Sequence[Reading]) -> Loadings:
    require_references(readings, f"reading at {step}")
    applied = []
    for reading in readings:
        shown = reference(reading, job.unit)
        applied.append(float(step.value) if shown is None else abs(shown))
        require_near(applied[-1], step, reading)
    return Loadings([abs(float(reading.to(job.unit))) for reading in readings], applied)


def _calibration(job: TorqueJob, direction: str, found: Sequence[Loadings]) -> TorqueResult:
    torques, means = [fmean(each.applied) for each in found], [fmean(each.shown) for each in found]
    curve = Curve(job.fit.degree, fit_through_origin(torques, means, job.fit.degree))
    steps = [_step(job, index, loadings, curve) for index, loadings in enumerate(found)]
    worst = max(step.W_interval for step in steps)
    conforms = worst <= job.specification.limit if job.specification else None
    return TorqueResult(direction, job.instrument.r.number(job.unit), steps, curve, conforms)


def _step(job: TorqueJob, index: int, loadings: Loadings, curve: Curve) -> TorqueStep:
    torque, mean = fmean(loadings.applied), fmean(loadings.shown)
    # Each reading is scaled to the mean torque, or the scatter of the loading would count as the tool's.
    s = stdev(
        shown * (torque / applied) for shown, applied in zip(loadings.shown, loadings.applied, strict=True)
    )
    device = Term("machine", Text("Calibration device", "Kalibriereinrichtung"), job.machine.w(index))
    scatter = Term(
        "repeatability", Text("Repeatability", "Wiederholpräzision"), s / mean, dof=job.loading.count - 1
    )
    resolution = Term.from_limit(
        "resolution", Text("Resolution", "Auflösung"), job.instrument.r.number(job.unit) / (2 * torque)
    )
    budget = Budget((device, scatter, resolution), "1")
    f_q, f_a = (mean - torque) / torque, mean / polynomial(curve.coefficients, torque) - 1
    return TorqueStep(
        torque=float(job.steps[index].value),
        reference=torque,
        mean=mean,
        s=s,
        error=mean - torque,
        relative_error=f_q,
        interpolation_error=f_a,
        w=budget.u,
        k=K,
        W=math.hypot(f_a, K * budget.u),
        W_interval=abs(f_q) + K * budget.u,
        W_single=K * math.hypot(resolution.u, device.u),
        budget=budget,
    )
