"""The bench of a weights job, as the simulators are told it."""

from typing import Any

from procedures.standards import Weight
from procedures.weights.job import WeightsJob
from procedures.weights.loads import ids_of


def scene(job: WeightsJob) -> dict[str, Any]:
    loads = [load for series in job.series for load in series.loads]
    heaviest = max(load.nominal_value.si for load in loads)
    steps = [each.si for each in (job.comparator.d, *(design.d for design in job.design)) if each]
    sds = [
        each.si for each in (job.comparator.pooled_sd, *(design.within_sd for design in job.design)) if each
    ]
    finest = min((w.permissible_error or 1e-5 * w.nominal.si for w in job.used), default=1e-6)
    d = min(steps, default=_power_of_ten_below(min(sds, default=finest / 30) / 3))
    # One ABBA difference scatters like one reading, and one ABA difference √1.5 times as much.
    ratio = 1.0 if job.series[0].scheme in ("ABBA", "circular") else 1.5**0.5
    balance = {
        "intervals": [(1.1 * heaviest, d)],
        "comparator": True,
        "unit": "g" if heaviest > 0.005 else "mg",
    }
    balance["sd"] = min(sds) / ratio if sds else 2 * d
    positions = job.handler.positions if job.handler else {}
    return {
        "pieces": {weight.id: _piece(job, weight) for weight in job.used},
        "positions": {place: ids_of(name) for name, place in positions.items()},
        "balance": balance,
    }


def _power_of_ten_below(value: float) -> float:
    return float(f"1e{f'{value:e}'.partition('e')[2]}")


def _piece(job: WeightsJob, weight: Weight) -> dict[str, float]:
    """A standard lies within what the job says of it, and a test weight somewhere inside its class."""
    piece = {"mass": weight.value.si}
    if weight.known_density:
        piece["density"], piece["u_density"] = weight.known_density
    if any(weight.id in load.ids for load in job.references):
        return piece | {"u": weight.u_value(), "limit": weight.drift(job.uncertainty.drift_factor)}
    if weight.U and not any(weight.id in load.ids for load in job.items):
        return piece | {"u": weight.u_value()}
    return piece | {
        "mass": weight.nominal.si,
        "limit": (weight.permissible_error or 1e-5 * weight.nominal.si) / 2,
    }
