"""The job's instrument and weights, for a simulated bench."""

from typing import Any

from procedures.air import REFERENCE_DENSITY, air_density
from procedures.balance.job import BalanceJob
from procedures.balance.parts import parts_of
from procedures.standards import Weight

_ROOM = {"temperature": 21.0, "pressure": 1000.0, "humidity": 50.0}


def scene(job: BalanceJob) -> dict[str, Any]:
    pieces = {weight.id: _piece(weight) for weight in job.weights}
    for part in parts_of(job):
        for step in part.errors:
            if step.new:
                # Trimmed by the display, so to within an interval.
                mass = sum(weight.nominal.si for weight in step.replaced)
                pieces[step.new] = {"mass": mass, "limit": job.instrument.scales[0].d.si}
    room = dict(_ROOM)
    if density := job.air.assumed_density:
        room["pressure"] *= density / air_density(**_ROOM)
    intervals = [(each.max.si, each.d.si) for each in job.instrument.scales]
    unit = "kg" if job.unit == "t" else job.unit
    return {"balance": {"intervals": intervals, "unit": unit}, "pieces": pieces, "room": room}


def _piece(weight: Weight) -> dict[str, float]:
    density, u_density = weight.known_density or (REFERENCE_DENSITY, 0.0)
    spread = {"u": weight.u_value()} if weight.U else {"limit": weight.permissible_error or 0.0}
    return {"mass": weight.value.si, "density": density, "u_density": u_density, **spread}
