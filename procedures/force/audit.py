"""The rules other than timing: fitness of the item, preloads, and the room (DKD-R 3-3, 3.1, 4 and 5)."""

from collections.abc import Iterator, Sequence

from procedures.force.check import overdue, prior_findings
from procedures.force.job import ForceJob
from procedures.force.preparation import CHECKS
from procedures.force.rules import GUIDELINE, ROOM
from procedures.force.series import Cycle
from procedures.observations import Air, Observations
from procedures.results import Deviation
from procedures.text import Text


def audit_job(job: ForceJob, observations: Observations) -> Iterator[Deviation]:
    given = observations.answered
    for key, topic in CHECKS.items():
        if given.get(key, "yes") != "yes":
            failed = Text("{check} not passed", "{check} nicht bestanden", check=topic.name)
            message = Text.join(": ", filter(None, [failed, given.get(f"{key}_remark")]))
            yield Deviation("precondition", message, f"{GUIDELINE}, {'5' if key == 'equilibrium' else '3.1'}")
    for finding in prior_findings(job):
        code = "prior_factor" if finding.key == "prior.factor" else "prior_not_tested"
        yield Deviation(code, finding.message, f"{GUIDELINE}, 7.4")
    if day := job.day_of(observations):
        yield from (Deviation("standard_overdue", finding.message) for finding in overdue(job, day))


def audit_course(
    job: ForceJob, direction: str, cycles: Sequence[Cycle], observations: Observations, *, reversal: bool
) -> Iterator[Deviation]:
    for position in job.layout.positions:
        done = sum(cycle.preload for cycle in cycles if cycle.angle == position.angle)
        needed = 1 if position.angle else job.fewest_preloads(reversal=reversal)
        if done < needed:
            message = Text(
                "Preloads at {angle}: {done} instead of {needed}",
                "Vorbelastungen bei {angle}: {done} statt {needed}",
                angle=position.degrees,
                done=done,
                needed=needed,
            )
            yield Deviation("preloads", message, f"{GUIDELINE}, 5")
    air = _air_of(cycles, [each for each in observations.air if each.text("part") in ("", direction)])
    if not air:
        message = Text(
            "The temperature was not checked: none was recorded",
            "Die Temperatur wurde nicht geprüft: Sie wurde nicht aufgezeichnet",
        )
        yield Deviation("climate_not_checked", message, f"{GUIDELINE}, 4")
    yield from (Deviation("climate", breach, f"{GUIDELINE}, 4") for breach in ROOM.breaches(air))


def _air_of(cycles: Sequence[Cycle], air: Sequence[Air]) -> list[Air]:
    """From the last temperature before this calibration's first reading to the first after its last."""
    known = sorted((each for each in air if each.temperature is not None), key=lambda each: each.seq)
    first, last = cycles[0].opening.seq, cycles[-1].closing.seq
    start = max((each.seq for each in known if each.seq <= first), default=first)
    end = min((each.seq for each in known if each.seq >= last), default=last)
    return [each for each in known if start <= each.seq <= end]
