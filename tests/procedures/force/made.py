"""Jobs and readings for the tests, made without the plan."""

from dataclasses import replace
from decimal import Decimal

from procedures.force import PROCEDURE
from procedures.observations import Observations, Reading
from procedures.quantities import Quantity

PRIOR = {"case": "III", "reproducibility": 2e-4, "repeatability": 1e-4, "reversibility": 3e-4}
LACKS = {
    "A": "",
    "B": "reproducibility",
    "C": "reproducibility repeatability",
    "D": "reproducibility reversibility",
}
ORDER = {
    "A": "P1 P2 P3 X1 X2 P4 X3+X4' P5 X5+X6'",
    "B": "P1 P2 P3 X1+X2' X3+X4'",
    "C": "P1 P2 P3 X1+X2'",
    "D": "P1 P2 P3 X1 X2",
}


def job_data(sequence="A", **tables):
    """A 100 kN transducer. Each table given is merged in, and None takes one away."""
    data = {
        "procedure": "force",
        "unit": "kN",
        "instrument": {"kind": "transducer", "capacity": "100 kN"},
        "loading": {"sequence": sequence, "direction": "tension", "steps": ["20 kN", "60 kN", "100 kN"]},
        "machine": {"W": "0.02 %"},
        "amplifier": {"W": "0.002 %"},
    }
    if LACKS[sequence]:
        data["prior"] = {key: PRIOR[key] for key in ["case", *LACKS[sequence].split()]}
    for key, table in tables.items():
        data[key] = {**data.get(key, {}), **table} if isinstance(table, dict) else table
    return {key: value for key, value in data.items() if value is not None}


def make_job(sequence="A", **tables):
    return PROCEDURE.job.model_validate(job_data(sequence, **tables))


def rows(sequence, series=None, *, forces=(20, 60, 100), zero="0.01", drift="0", preload=None, order=None):
    """(series, force, reading) from deflections, 0.02 per unit of force unless `series` has them."""
    ideal = [Decimal("0.02") * force for force in forces]
    series = {name: [Decimal(str(each)) for each in values] for name, values in (series or {}).items()}
    zero, found = Decimal(zero), []
    for cycle in (order or ORDER[sequence]).split():
        up, _, down = cycle.partition("+")
        found.append((up, 0, zero))
        if up.startswith("P"):
            top = Decimal(preload) if preload else series.get("X1", ideal)[-1]
            found += [(up, forces[-1], zero + top), (up, 0, zero)]
            continue
        found += [(up, force, zero + x) for force, x in zip(forces, series.get(up, ideal), strict=True)]
        if down:
            falling = list(zip(forces[:-1], series.get(down, ideal), strict=False))
            found += [(down, force, zero + x) for force, x in reversed(falling)]
        found.append((down or up, 0, zero + Decimal(drift)))
    return found


def observe(found, unit="mV/V", **columns):
    return Observations(
        [
            Reading(
                columns={"series": name, "force": Quantity(force, "kN"), **columns},
                value=Quantity(value, unit),
                seq=seq,
                where=f"row {seq}",
            )
            for seq, (name, force, value) in enumerate(found, 2)
        ]
    )


def edited(observations, index, **changes):
    readings = list(observations.readings)
    readings[index] = replace(readings[index], **changes)
    return replace(observations, readings=readings)


def result(job, observations):
    return PROCEDURE.evaluate(job, observations).parts[""]


def codes(job, observations):
    return [deviation.code for deviation in PROCEDURE.evaluate(job, observations).deviations]
