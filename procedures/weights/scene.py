"""The bench of a weights job, as the simulators are told it."""

from decimal import Decimal
from typing import Any

from procedures.numerals import decimal
from procedures.standards import Weight, ids_of
from procedures.weights.job import WeightsJob


def scene(job: WeightsJob) -> dict[str, Any]:
    loads = [load for series in job.series for load in series.loads]
    heaviest = max(load.nominal_value.si for load in loads)
    steps = [each.si for each in (job.comparator.d, *(design.d for design in job.design)) if each]
    sds = [
        each.si for each in (job.comparator.pooled_sd, *(design.within_sd for design in job.design)) if each
    ]
    finest = min(_spread(weight) for load in job.items for weight in load.weights)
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
    pieces = _pieces(job)
    return {
        "pieces": pieces,
        "positions": {
            place: ids_of(name, pieces) for name, place in positions.items() if job.load(name) in loads
        },
        "balance": balance,
    }


def _power_of_ten_below(value: float) -> float:
    return float(Decimal(1).scaleb(decimal(value).adjusted()))


def _pieces(job: WeightsJob) -> dict[str, dict[str, float]]:
    accepted = [table.check for _, table in job.weighings if table.check and table.check.accepted]
    pieces = {weight.id: _mass(job, weight, exact=bool(accepted)) | _density(weight) for weight in job.used}
    for check in accepted:
        plus, minus = ids_of(check.weight, pieces), ids_of(check.against, pieces) if check.against else []
        for name in plus + minus:
            pieces[name]["limit"] = 0.0
        present = sum(pieces[name]["mass"] for name in plus) - sum(pieces[name]["mass"] for name in minus)
        pieces[plus[0]]["mass"] += check.accepted.si - present if check.accepted else 0.0
    return pieces


def _mass(job: WeightsJob, weight: Weight, *, exact: bool) -> dict[str, float]:
    """A standard lies within what the job says of it, and a test weight somewhere inside its class.

    A check standard's accepted value rests on the reference's value, so with one the standards are `exact`.
    """
    if any(weight.id in load.ids for load in job.items) or not (weight.U or weight.permissible_error):
        return {"mass": weight.nominal.si, "limit": _spread(weight) / 2}
    if exact:
        return {"mass": weight.value.si}
    is_reference = any(weight.id in load.ids for load in job.references)
    drift = weight.drift(job.uncertainty.drift_factor) if is_reference else 0.0
    return {"mass": weight.value.si, "u": weight.u_value(), "limit": drift}


def _density(weight: Weight) -> dict[str, float]:
    return dict(zip(("density", "u_density"), weight.known_density or (), strict=False))


def _spread(weight: Weight) -> float:
    return weight.permissible_error or 1e-5 * weight.nominal.si
