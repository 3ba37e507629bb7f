"""Jobs, sheets and simulated runs for the balance tests."""

import copy
import csv
from datetime import date
from pathlib import Path

import tomli_w

import procedures.balance
import station
from procedures import steps
from procedures.balance import PROCEDURE
from procedures.observations import Observations, Reading
from procedures.preview import preview
from procedures.quantities import Quantity
from procedures.results import to_json

EXAMPLES = Path(procedures.balance.__file__).parent / "examples"
LOADS = ["0", "50g", "100g", "100g+50g", "200g"]
# Exact to far below d, so that every error that is found is the instrument's.
WEIGHTS = [
    {"id": f"{g}g", "nominal": f"{g} g", "class": "E2", "conventional_mass": f"{g} g", "U": "0.001 mg"}
    for g in (20, 50, 100, 200)
]
_JOB = {
    "procedure": "balance",
    "unit": "g",
    "instrument": {"intervals": [{"max": "200 g", "d": "1 mg"}], "zero_tracking": False},
    "preparation": {"confirmed": True},
    "repeatability": {"loads": ["100g"]},
    "eccentricity": {"load": "100g"},
    "errors": {"loads": LOADS},
    "uncertainty": {"drift_factor": 1},
    "weights": WEIGHTS,
}
POSITIONS = ["centre", "front-left", "back-left", "back-right", "front-right"]
REPEATABILITY = [
    f"repeatability,100g,,{value}" for value in ("100.000", "100.001", "100.002", "100.001", "100.001")
]
ECCENTRICITY = [f"eccentricity,100g,{at},100.00{digit}" for at, digit in zip(POSITIONS, "13102", strict=True)]
ERRORS = ["0,,0.000", "50g,,50.001", "100g,,100.002", "100g+50g,,150.003", "200g,,200.004"]
FLAWLESS = dict.fromkeys(("sd", "drift", "sensitivity_error", "nonlinearity", "corner_error", "creep"), 0.0)


def data(**tables):
    """The basic job, with `tables` merged over its own. None takes a table or a key away."""
    merged = copy.deepcopy(_JOB)
    for name, table in tables.items():
        if isinstance(table, dict):
            table = {key: v for key, v in {**merged.get(name, {}), **table}.items() if v is not None}
        merged[name] = table
    return {name: table for name, table in merged.items() if table is not None}


def job(**tables):
    return PROCEDURE.job.model_validate(data(**tables))


def findings(**tables):
    return {(each.key, each.refuses) for each in PROCEDURE.check(job(**tables), date(2030, 1, 1))}


def observations(rows, air=()):
    """Rows are `test,load,position,reading[,tare[,part[,added]]]`, in grams, and are numbered from 1."""
    readings = []
    for number, row in enumerate(rows, 1):
        cells = dict(
            zip(
                ("test", "load", "position", "reading", "tare", "part", "added"), row.split(","), strict=False
            )
        )
        value = Quantity.parse(cells.pop("reading"), "g")
        readings.append(
            Reading(columns={k: v for k, v in cells.items() if v}, value=value, where=f"row {number}")
        )
    return Observations(readings, air)


def sheet(errors=ERRORS, repeatability=REPEATABILITY, eccentricity=ECCENTRICITY, more=()):
    """The errors come first, so that their rows have the same numbers as in `errors`."""
    return [*(f"errors,{row}" for row in errors), *repeatability, *eccentricity, *more]


def evaluated(rows=None, logged=(), **tables):
    return to_json(PROCEDURE.evaluate(job(**tables), observations(rows or sheet(), logged)))


def reported(rows=None, **tables):
    made, observed = job(**tables), observations(rows or sheet())
    return PROCEDURE.report(made, PROCEDURE.evaluate(made, observed), observed)


def column(result, key):
    return [point[key] for point in result["points"]]


def term(point, name):
    return next((each["u"] for each in point["budget"] if each["name"] == name), None)


def codes(result):
    return [each["code"] for each in result["deviations"]]


def outline(stretch="", **tables):
    """The plan in a few words a step: all of it, or the stretches whose names begin with `stretch`."""
    words, name = [], ""
    for step in (planned.step for planned in preview(PROCEDURE.plan(job(**tables)))):
        if isinstance(step, steps.Checkpoint):
            name = str(step.name)
        elif name.startswith(stretch):
            words.append(_word(step))
    return ", ".join(words)


def _word(step):
    match step:
        case steps.PlaceLoad():
            load = "+".join(piece.id for piece in step.pieces) or "empty"
            return (
                ("to " if step.keep else "")
                + load
                + ("" if step.position == "centre" else f" {step.position}")
            )
        case steps.Operate():
            return step.action
    return type(step).__name__.lower()


def write(path, content):
    path.write_text(tomli_w.dumps(content), encoding="utf-8")
    return path


def run(folder, driver="mt-sics", balance=None, seed=1, **tables):
    """A simulated run on a balance that has no errors but those in `balance`."""
    bench = {"balance": {"driver": driver}, "simulation": {"balance": {**FLAWLESS, **(balance or {})}}}
    return station.run(
        write(folder / "job.toml", data(**tables)),
        write(folder / "bench.toml", bench),
        simulate=True,
        seed=seed,
        record=folder / "run.jsonl",
    )


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
