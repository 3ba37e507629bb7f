"""The results of a balance calibration, from its readings alone."""

import statistics
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from procedures.balance.check import departures
from procedures.balance.curve import Curve, characteristic_curve
from procedures.balance.eccentricity import EccentricityResult, eccentricity
from procedures.balance.in_use import InUseResult, in_use
from procedures.balance.indications import indications
from procedures.balance.job import BalanceJob
from procedures.balance.parts import Part, parts_of
from procedures.balance.points import Calibration, Point, Substitute
from procedures.balance.preconditions import PRECONDITIONS
from procedures.balance.readings import Fluctuation, Log, logs_of
from procedures.balance.reference import Buoyancy, Standards, buoyancy
from procedures.balance.repeatability import MagnetismResult, RepeatabilityResult, magnetism, repeatability
from procedures.observations import Air, Observations
from procedures.results import Deviation, Evaluation
from procedures.text import Text
from procedures.traceability import overdue_weights

T = TypeVar("T")


@dataclass(frozen=True)
class BalanceResult:
    """`zero_return` is E0 after a continuous run of rising loads."""

    adjusted_before: bool
    repeatability: tuple[RepeatabilityResult, ...]
    eccentricity: EccentricityResult | None
    magnetism: MagnetismResult | None
    buoyancy: Buoyancy
    substitutes: tuple[Substitute, ...]
    zero_return: Decimal | None
    fluctuation: Fluctuation | None
    points: tuple[Point, ...]
    fit: Curve
    in_use: InUseResult | None


def evaluate(job: BalanceJob, observations: Observations) -> Evaluation[BalanceResult]:
    parts = parts_of(job)
    logs = logs_of(parts, observations.readings)
    repeated = {log.part.name: repeatability(log) for log in logs}
    eccentric = {log.part.name: eccentricity(log) for log in logs}
    results = {}
    for log in logs:
        # As left may rest on the tests as found (example H1/B), and every range on the largest's (5.3).
        same_range = [part for part in parts if part.range_index == log.part.range_index]
        same_stage = [part for part in parts if part.stage == log.part.stage]
        results[log.part.name] = _result(
            log,
            _first(repeated, [log.part, *same_range]) or (),
            _first(eccentric, [*same_stage, *parts]),
            observations.air,
        )
    deviations = [*departures(job), *_preconditions(observations)]
    overdue = overdue_weights(job.standards, job.day_of(observations))
    deviations += [Deviation("standard_overdue", message) for message in overdue]
    for log in logs:
        deviations += [*log.deviations, *_doubts(log.part, results[log.part.name])]
    return Evaluation(results, deviations)


def _first(results: Mapping[str, T], parts: Sequence[Part]) -> T | None:
    return next((results[part.name] for part in parts if results[part.name]), None)


def _result(
    log: Log,
    repeated: tuple[RepeatabilityResult, ...],
    eccentric: EccentricityResult | None,
    air: Sequence[Air],
) -> BalanceResult:
    part, job = log.part, log.part.job
    loads, returns = indications(log)
    zero_return = statistics.mean(returns) if returns else None
    lift = buoyancy(part, air, [weight for each in loads for weight in each.step.load.weights])
    calibration = Calibration(
        part,
        Standards(job, lift),
        repeated,
        eccentric.relative if eccentric else None,
        None if zero_return is None else float(abs(zero_return) / part.max),
    )
    points = calibration.points(loads)
    curve = characteristic_curve(points, job.fit, float(part.scales[0].d_test))
    return BalanceResult(
        adjusted_before=part.adjusted,
        repeatability=repeated,
        eccentricity=eccentric,
        magnetism=magnetism(log, repeated),
        buoyancy=lift,
        substitutes=tuple(calibration.substitutes.values()),
        zero_return=zero_return,
        fluctuation=log.fluctuation(),
        points=points,
        fit=curve,
        in_use=in_use(job.in_use, calibration, points, curve) if job.in_use else None,
    )


def _preconditions(observations: Observations) -> Iterator[Deviation]:
    for key, value in observations.answered.items():
        if key in PRECONDITIONS and value == "no":
            message = Text("Not confirmed: {what}", "Nicht bestätigt: {what}", what=PRECONDITIONS[key])
            yield Deviation("precondition", message, "4.1.3")


def _doubts(part: Part, result: BalanceResult) -> Iterator[Deviation]:
    if not result.fit.passed:
        message = Text(
            "With the stated s_m the characteristic curve fails its test of fit, "
            "so its uncertainty is too small",
            "Mit dem vorgegebenen s_m besteht die Kennlinie den Anpassungstest nicht; "
            "ihre Unsicherheit ist zu klein",
        )
        yield Deviation("curve_does_not_fit", part.titled(message), "C2.2")
    if result.magnetism and result.magnetism.significant:
        message = Text(
            "The instrument interacts magnetically with its load",
            "Die Waage zeigt eine magnetische Wechselwirkung mit der Last",
        )
        yield Deviation("magnetism", part.titled(message), "5.4")
