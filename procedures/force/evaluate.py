"""From readings to results, a direction at a time (DKD-R 3-3, 6 and 7)."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from procedures.applied_loads import far_off
from procedures.directions import by_part, titled
from procedures.force import characteristics, statements, uncertainty
from procedures.force.audit import audit_course, audit_job
from procedures.force.characteristics import Deflections, Estimate
from procedures.force.figures import Borrowed, Branch, Curve, ForceResult, ForceStep
from procedures.force.job import ForceJob
from procedures.force.preparation import zero_signal
from procedures.force.rules import GUIDELINE
from procedures.force.series import Cycle, cycles_of, deflections, require_response
from procedures.force.timing import audit_timing, evidence
from procedures.observations import Observations
from procedures.polynomials import fit_through_origin, polynomial
from procedures.results import Deviation, Evaluation
from procedures.text import Text


def evaluate(job: ForceJob, observations: Observations) -> Evaluation[ForceResult]:
    parts: dict[str, ForceResult] = {}
    deviations = list(audit_job(job, observations))
    found = [
        (name, direction, cycles_of(job, readings))
        for name, direction, readings in by_part(job.loading.direction, observations.readings)
    ]
    for name, direction, cycles in found:
        # A sheet need not take the directions in the job's order.
        previous = next(
            (other[-1] for *_, other in found if other[0].opening.seq < cycles[0].opening.seq), None
        )
        parts[name] = result = _calibration(job, direction, cycles, observations)
        own = [
            *_doubts(job, result),
            *audit_course(job, direction, cycles, observations, reversal=previous is not None),
            *audit_timing(job, cycles, previous, observations.changes),
        ]
        deviations += [replace(each, message=titled(each.message, name)) for each in own]
    return Evaluation(parts, deviations)


def _calibration(job: ForceJob, direction: str, cycles: Sequence[Cycle], seen: Observations) -> ForceResult:
    first = next(index for index, cycle in enumerate(cycles) if not cycle.preload)
    measured = [cycle for cycle in cycles if not cycle.preload]
    series = {name: values for cycle in measured for name, values in deflections(job, cycle).items()}
    sign = math.copysign(1, series["X1"][-1])
    require_response(job, [cycles[first - 1], *measured], sign)
    (end_value,) = deflections(job, cycles[first - 1])[cycles[first - 1].name]
    end_value_error = abs(end_value / series["X1"][-1] - 1)
    if job.indicating:
        # Many displays show compression as negative; the error is that of the force's magnitude.
        series = {name: [sign * value for value in values] for name, values in series.items()}
    rising = [characteristics.rising(job, series, index).mean for index in range(len(job.steps))]
    drifts = [cycle.closing.to(job.signal_unit) - cycle.opening.to(job.signal_unit) for cycle in measured]
    zero_error = float(max(map(abs, drifts))) / abs(rising[-1])
    prior = _borrowed(job, direction, rising)

    def branch(estimator: Callable[[ForceJob, Deflections, int], Estimate]) -> Branch:
        estimates = [estimator(job, series, index) for index in range(len(job.steps))]
        found = _branch(job, estimates, zero_error, end_value_error)
        # Conformity cannot be judged with uncertainties that do not hold.
        return replace(found, conformity=None) if prior and prior.valid is False else found

    evaluation, bare = job.loading.evaluation, zero_signal(job, seen)
    return ForceResult(
        **vars(branch(characteristics.halfway if evaluation == "mean" else characteristics.rising)),
        direction=direction,
        sequence=job.loading.sequence,
        evaluation=evaluation,
        signal_unit=job.signal_unit,
        zero_error=zero_error,
        end_value_error=end_value_error,
        zero_signal=float(bare.value) if bare else None,
        deflections=series,
        falling=branch(characteristics.falling) if evaluation == "separate" else None,
        prior=prior,
        timing=evidence(cycles, seen.changes),
    )


def _branch(
    job: ForceJob, estimates: Sequence[Estimate], zero_error: float, end_value_error: float
) -> Branch:
    forces, means = [float(step.value) for step in job.steps], [estimate.mean for estimate in estimates]
    degree = job.fit.degree
    curve = Curve(
        degree, fit_through_origin(forces, means, degree), fit_through_origin(means, forces, degree)
    )
    (sensitivity,) = fit_through_origin(forces, means, 1)
    steps = []
    for index, (force, estimate) in enumerate(zip(forces, estimates, strict=True)):
        budget = uncertainty.budget(job, index, estimate, zero_error, end_value_error)
        w = budget.u / force if job.indicating else budget.u
        added = uncertainty.systematic(job, estimate)
        interval = None if added is None else added + uncertainty.K * w
        steps.append(
            ForceStep(
                force=force,
                **vars(estimate),
                coefficient=None if job.indicating else estimate.mean / force,
                error=estimate.mean - force if job.indicating else None,
                interpolation_error=estimate.mean / polynomial(curve.coefficients, force) - 1,
                w=w,
                k=uncertainty.K,
                W=uncertainty.K * w,
                W_interval=interval,
                u=budget.u if job.indicating else None,
                U=uncertainty.K * budget.u if job.indicating else None,
                U_interval=interval * force if job.indicating and interval is not None else None,
                budget=budget,
            )
        )
    return Branch(
        steps=steps,
        sensitivity=sensitivity,
        fit=curve,
        single_value=statements.single_value(job, steps, sensitivity),
        conformity=statements.conformity(job, steps, sensitivity),
    )


def _borrowed(job: ForceJob, direction: str, means: Sequence[float]) -> Borrowed | None:
    if job.prior is None or not job.layout.borrowed:
        return None
    earlier = job.prior.earlier(direction)
    outside = earlier and [float(step.value) for step in statements.outside_earlier(job, earlier, means)]
    valid = None if earlier is None else not outside
    return Borrowed(job.prior.case, job.prior.applied_factor, job.layout.borrowed, valid, outside or ())


def _doubts(job: ForceJob, result: ForceResult) -> Iterator[Deviation]:
    if result.prior and result.prior.valid is False:
        message = Text(
            "At {steps} the values lie outside the spread of the earlier certificate, so the borrowed terms "
            "and the uncertainties do not hold: calibrate once by sequence A",
            "Bei {steps} liegen die Werte außerhalb der Spanne des früheren Kalibrierscheins; die "
            "übernommenen Beiträge und die Messunsicherheiten gelten nicht: einmalig nach Ablauf A "
            "kalibrieren",
            steps=Text.join("; ", [step for step in job.steps if float(step.value) in result.prior.outside]),
        )
        yield Deviation("prior_invalid", message, f"{GUIDELINE}, annex A")
    rated = job.instrument.rated_output
    if job.indicating or rated:
        nominal = (
            abs(rated.number(job.signal_unit)) / job.instrument.capacity.number(job.unit) if rated else 1
        )
        yield from far_off(job.steps[-1], abs(result.steps[-1].mean) / result.steps[-1].force / nominal - 1)
