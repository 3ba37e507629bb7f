"""From the readings of a weights job to its results and deviations."""

from collections.abc import Sequence
from dataclasses import replace

from procedures.observations import Air, DataError, Observations
from procedures.results import Evaluation
from procedures.weights import audit, rules
from procedures.weights.comparison import ComparisonEvaluation
from procedures.weights.cycles import Cycle, sort_into_cycles
from procedures.weights.job import WeightsJob
from procedures.weights.results import WeightsResult
from procedures.weights.room import room_of


def evaluate(job: WeightsJob, observations: Observations) -> Evaluation[WeightsResult]:
    if key := rules.lacks_scatter(job):
        raise DataError(str(rules.NO_SCATTER), key)
    weighed = sort_into_cycles(job, observations)
    cycles = sorted((each for found in weighed.values() for each in found), key=lambda c: c.readings[0].seq)
    air = _air_while_weighing(cycles, observations.air)
    room = room_of(job, cycles, air)
    if job.comparison:
        comparison = ComparisonEvaluation(job, job.comparison, weighed, room)
        result, remarks = comparison.result(), comparison.deviations
    else:
        # Imported here because it needs numpy, which a plain comparison should not wait for.
        from procedures.weights.design import evaluate_designs

        result, remarks = evaluate_designs(job, weighed, room)
    if job.air.corrected:
        result = replace(result, air_density=room.density(cycles), u_air_density=room.u_density)
    failures = list(audit.out_of_control(job, weighed, result))
    if failures:
        result = replace(
            result, in_control=False, weights=[replace(w, conforms=None) for w in result.weights]
        )
    day = job.day_of(observations)
    deviations = [
        *failures,
        *audit.implausible(job, weighed),
        *audit.thousandfold(job, weighed),
        *audit.unchanging(weighed),
        *(breach.deviation for breach in rules.breaches(job, day)),
        *audit.timing(weighed),
        *audit.climate(job, air),
        *room.deviations,
        *audit.uncorrected_buoyancy(job, air),
        *audit.inconsistent_references(job),
        *remarks,
    ]
    return Evaluation({"": result}, deviations)


def _air_while_weighing(cycles: Sequence[Cycle], log: Sequence[Air]) -> list[Air]:
    """What the room did while the run waited for it, or before it began, is no fault of the weighings."""
    spans = [(min(e.seq for e in (*cycle.air, *cycle.readings)), cycle.readings[-1].seq) for cycle in cycles]
    found, index = [], 0
    for each in log:
        while index < len(spans) and spans[index][1] < each.seq:
            index += 1
        if each.columns.get("cycle") or (index < len(spans) and spans[index][0] <= each.seq):
            found.append(each)
    return found
