"""Walks a plan on an ideal bench whose operator, machine and amplifier take the times they are given."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import cycle

from procedures import steps
from procedures.force import PROCEDURE
from procedures.observations import Air, Answer, Change, Observations, Reading
from procedures.quantities import Quantity


@dataclass
class Walk:
    """`log` holds (what, series, force, from, to) for every change of force and every reading."""

    observations: Observations
    log: list = field(default_factory=list)
    steps: list = field(default_factory=list)


def walk(
    job, *, fitted=("machine", "amplifier"), moves=(4.0,), reads=(0.1,), others=(2.0,), attempt=1, no=()
):
    moves, reads, others = cycle(moves), cycle(reads), cycle(others)
    seen = Observations([], [], [], [])
    done, plan, now, outcome, force = Walk(seen), PROCEDURE.plan(job), 0.0, None, Decimal(0)
    while True:
        try:
            step = plan.send(outcome)
        except StopIteration:
            return done
        done.steps.append(step)
        start, stamp = now, {"seq": len(done.steps), "columns": getattr(step, "columns", {})}
        match step:
            case steps.ApplyForce():
                now, force = now + next(moves), step.force.to("kN").value
                began = start if "machine" in fitted else now
                outcome = Change(**stamp, t=now, ordered=start, began=began, ended=now)
                seen.changes.append(outcome)
                done.log.append(("load", step.columns["series"], force, start, now))
            case steps.Read():
                now += next(reads)
                outcome = Reading(
                    **stamp, t=now, asked=start, value=Quantity(force * Decimal("0.02000"), "mV/V")
                )
                seen.readings.append(outcome)
                done.log.append(("read", step.columns["series"], force, start, now))
            case steps.ReadAir():
                now += next(reads)
                outcome = Air(**stamp, t=now, temperature=21.0)
                seen.air.append(outcome)
            case steps.Ask():
                now += next(others)
                outcome = Answer(**stamp, t=now, key=step.key, value=dict(no).get(step.key, step.assumed))
                seen.answers.append(outcome)
            case steps.Wait():
                now = max(now, step.until)
            case steps.Checkpoint():
                outcome = steps.Mark(stamp["seq"], now, attempt)
            case steps.Fitted():
                outcome = step.role in fitted
            case steps.Hold():
                outcome = 0.0
            case _:
                outcome = now = now + next(others)
