"""The air while the readings were taken, and whether it kept the job's limits."""

from collections.abc import Sequence

from procedures.climate import AIR_NAMES
from procedures.job import Job
from procedures.observations import Air, Observations, values_in
from procedures.results import Deviation
from procedures.text import Text


def air_while_measuring(observations: Observations) -> Sequence[Air]:
    """From the last air reading before the first reading that counts. Holds before that did no harm."""
    if not observations.readings:
        return observations.air
    first = observations.readings[0].seq
    before = [air for air in observations.air if air.seq < first]
    return [*before[-1:], *(air for air in observations.air if air.seq >= first)]


def climate_deviations(job: Job, observations: Observations) -> list[Deviation]:
    air, limits = air_while_measuring(observations), job.climate.limits
    found = [Deviation("job_climate", breach) for breach in limits.breaches(air)]
    for limit in limits.ranges:
        if not values_in(air, limit.quantity):
            text = Text(
                "{name} was not recorded, so the job's limits for it were not checked",
                "{name} wurde nicht aufgezeichnet; die Grenzen des Auftrags sind ungeprüft",
                name=AIR_NAMES[limit.quantity],
            )
            found.append(Deviation("job_climate_not_checked", text))
    return found
