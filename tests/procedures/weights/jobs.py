"""Jobs and readings for the tests of the weights procedure."""

import tomllib
from datetime import date
from importlib.resources import files
from pathlib import Path

from procedures import steps
from procedures.observations import Air, Observations, Reading
from procedures.preview import preview
from procedures.quantities import Quantity
from procedures.weights import PROCEDURE

EXAMPLES = Path(str(files("procedures.weights"))) / "examples"
TODAY = date(2026, 1, 1)
REFERENCE = {
    "id": "S",
    "nominal": "1 kg",
    "class": "E2",
    "conventional_mass": "1000.0004 g",
    "U": "0.5 mg",
    "drift_limit": "0.1 mg",
    "density": "8000 kg/m3",
    "u_density": "10 kg/m3",
}


def weight(name, nominal="1 kg", accuracy_class="F2", **keys):
    return {
        "id": name,
        "nominal": nominal,
        "class": accuracy_class,
        "density": "7800 kg/m3",
        "u_density": "50 kg/m3",
    } | keys


def data(**tables):
    """Three ABBA cycles of X against S. A table is merged into its default, and None takes a key out."""
    job = {
        "procedure": "weights",
        "unit": "mg",
        "comparison": {"scheme": "ABBA", "cycles": 3, "reference": "S", "test": ["X"]},
        "comparator": {"pooled_sd": "0.1 mg", "pooled_dof": 30},
        "air": {"buoyancy_limit": 1e-7},
        "weights": [REFERENCE, weight("X"), weight("Y"), weight("Z")],
    }
    for name, table in tables.items():
        job[name] = job.get(name, {}) | table if isinstance(table, dict) else table
    return _without_none(job)


def _without_none(value):
    if isinstance(value, dict):
        return {key: _without_none(item) for key, item in value.items() if item is not None}
    return [_without_none(item) for item in value] if isinstance(value, list) else value


def make(**tables):
    return PROCEDURE.job.model_validate(data(**tables))


def example(name):
    return tomllib.loads((EXAMPLES / name).read_text(encoding="utf-8"))


NO_POOL = {"pooled_sd": None, "pooled_dof": None}
MEASURED = {"buoyancy_limit": None, "u_density": "0.001 kg/m3"}


def sheet(*cycles, air=None, times=None, numbers=None):
    """A cycle is a text such as "S 0.0 X 1.0 S 0.1", in mg. `air` has (°C, hPa, %) or None for each."""
    readings, states = [], []
    for index, text in enumerate(cycles):
        words, number = text.split(), numbers[index] if numbers else index + 1
        if air and air[index]:
            state = dict(zip(("temperature", "pressure", "humidity"), air[index], strict=True))
            states.append(Air(columns={"cycle": number}, seq=len(readings), **state))
        for name, value in zip(words[::2], words[1::2], strict=True):
            seq = len(readings)
            columns = {"cycle": number, "weight": name}
            t = times[seq] if times else None
            readings.append(
                Reading(
                    columns=columns, seq=seq, t=t, where=f"row {seq + 2}", value=Quantity.parse(value, "mg")
                )
            )
    return Observations(readings, states)


def abba(*differences):
    return [f"S 0.00 X {each:.2f} X {each:.2f} S 0.00" for each in differences]


def evaluated(job, observations):
    """The result and its deviations' codes. The report is made too, as every result must have one."""
    evaluation = PROCEDURE.evaluate(job, observations)
    assert PROCEDURE.report(job, evaluation, observations).summary
    return evaluation.parts[""], [each.code for each in evaluation.deviations]


def planned(job, kind=object):
    return [each for each in preview(PROCEDURE.plan(job)) if isinstance(each.step, kind)]


def order(job):
    """Such as "1:S 1:X"."""
    return " ".join("{cycle}:{weight}".format(**each.step.columns) for each in planned(job, steps.Read))
