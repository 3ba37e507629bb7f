"""A laboratory's own procedure. Its plan comes from a script, and its result is the list of its readings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import Field, JsonValue, model_validator

from procedures.fields import AboveZero, Table, quantity_of, unit_of
from procedures.job import Job
from procedures.numerals import decimal, to_place
from procedures.observations import DataError, Observations
from procedures.procedure import Procedure
from procedures.quantities import Quantity
from procedures.report import Chart, Column, Report, Section, Series
from procedures.report import Table as ReportTable
from procedures.results import Evaluation
from procedures.standards import Weight, by_id
from procedures.steps import Plan
from procedures.text import Text

_TITLE = Text("The laboratory's own procedure", "Eigenes Verfahren des Laboratoriums")
_Amount = Annotated[Quantity, quantity_of(None), AboveZero]


class Instrument(Table):
    """Sizes the simulated instrument."""

    capacity: _Amount
    resolution: _Amount | None = None


class ScriptJob(Job):
    procedure: Literal["script"]
    unit: Annotated[str, unit_of("mass", "force", "torque")]
    instrument: Instrument | None = None
    parameters: dict[str, JsonValue] = Field({})
    weights: list[Weight] = Field([])

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        by_id(self.weights)
        return self

    def weight(self, id: str) -> Weight:
        return by_id(self.weights)[id]


@dataclass(frozen=True)
class Readings:
    readings: list[dict[str, Any]]


def _no_plan(job: Job) -> Plan:
    raise DataError("this job has no plan of its own: run it with --script FILE")


def _evaluate(job: Job, observations: Observations) -> Evaluation[Readings]:
    rows = [
        {**each.columns, "t": each.t, "reading": f"{each.value.value:f}", "unit": each.value.unit}
        for each in observations.readings
    ]
    return Evaluation({"": Readings(rows)})


def _report(job: Job, evaluation: Evaluation[Readings], observations: Observations) -> Report:
    readings = observations.readings
    names = list(dict.fromkeys(name for each in readings for name in each.columns))
    time, value = Text("Time", "Zeit"), Text("Reading", "Anzeige")
    table = ReportTable(
        [
            Column(time, "s"),
            *(Column(Text("{name}", name=name), meaning="label") for name in names),
            Column(value),
        ],
        [[to_place(each.t or 0.0, decimal(0.1)), *map(each.text, names), each.value] for each in readings],
    )
    blocks: list[ReportTable | Chart] = [table]
    if len({each.value.dimension for each in readings}) == 1:
        unit = readings[0].value.unit
        series = Series(
            value, [each.t or 0.0 for each in readings], [float(each.to(unit)) for each in readings]
        )
        blocks.append(Chart(value, Text("t / s"), Text("{unit}", unit=unit), [series]))
    count = Text(
        "{count} readings, not evaluated", "{count} Messwerte, nicht ausgewertet", count=len(readings)
    )
    return Report(_TITLE, _TITLE, [count], [Section(Text("Readings", "Messwerte"), "results", blocks)])


def _scene(job: ScriptJob) -> Mapping[str, Any]:
    scene: dict[str, Any] = {"pieces": {weight.id: {"mass": weight.value.si} for weight in job.weights}}
    if job.instrument is None:
        return scene
    capacity, resolution = job.instrument.capacity, job.instrument.resolution
    if capacity.dimension == "mass":
        d = resolution.si if resolution else 10.0 ** (capacity.to("kg").value.adjusted() - 5)
        return scene | {"balance": {"intervals": [(capacity.si, d)], "unit": job.unit}}
    transducer: dict[str, Any] = {"capacity": capacity.si, "load_unit": capacity.unit}
    if resolution and resolution.dimension == capacity.dimension:
        shown = {"rated_output": float(capacity.value), "resolution": resolution.number(capacity.unit)}
        transducer |= {"unit": capacity.unit, **shown}
    return scene | {"transducer": transducer}


PROCEDURE: Procedure[ScriptJob, Readings] = Procedure(
    name="script",
    title=_TITLE,
    job=ScriptJob,
    columns=(),
    check=lambda job, today: (),
    plan=_no_plan,
    evaluate=_evaluate,
    report=_report,
    scene=_scene,
    track=lambda job, evaluation: (),
)
