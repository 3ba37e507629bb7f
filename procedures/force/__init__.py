"""Static calibration of force measuring devices to DKD-R 3-3 (09/2018)."""

import math
from typing import Any

from procedures.directions import DIRECTIONS
from procedures.force.check import check
from procedures.force.evaluate import evaluate
from procedures.force.figures import ForceResult
from procedures.force.job import ForceJob
from procedures.force.plan import plan
from procedures.force.report import report
from procedures.force.tables import per_force
from procedures.procedure import Procedure, SheetColumn
from procedures.results import Evaluation
from procedures.text import Text
from procedures.tracking import Tracked

__all__ = ["PROCEDURE"]

# What a simulated transducer gives at its capacity where the job states no rated output.
_USUAL_OUTPUT = {"V/V": 2e-3, "mV/V": 2.0, "µV/V": 2e3, "V": 10.0, "mV": 20.0, "A": 0.016, "mA": 16.0}


def _scene(job: ForceJob) -> dict[str, Any]:
    instrument, unit = job.instrument, job.signal_unit
    if job.indicating and instrument.resolution:
        output, resolution = instrument.capacity.number(unit), instrument.resolution.number(unit)
    else:
        rated = instrument.rated_output
        output = rated.number(unit) if rated else _USUAL_OUTPUT.get(unit, 5000.0)
        resolution = 10.0 ** (math.floor(math.log10(abs(output))) - 6)
    transducer = {"capacity": instrument.capacity.si, "rated_output": output, "resolution": resolution}
    if instrument.zero_signal is not None:
        transducer["zero_signal"] = instrument.zero_signal.number(unit)
    elif unit == "mA":
        transducer["zero_signal"] = 4.0
    return {"transducer": {**transducer, "unit": unit, "load_unit": job.unit}}


def _track(job: ForceJob, evaluation: Evaluation[ForceResult]) -> list[Tracked]:
    """The guideline wants the sensitivity and the zero signal watched over the years (7.4)."""
    item, unit = job.certificate.item.serial, job.signal_unit
    figures = []
    for result in evaluation.parts.values():
        for force, step in zip(job.steps, result.steps, strict=True):
            name, value = ("deflection", step.mean) if step.error is None else ("error", step.error)
            uncertainty = step.stated * (step.force if job.indicating else abs(step.mean))
            figures.append(
                Tracked("item", item, name, value, unit, at=f"{force} {result.direction}", U=uncertainty)
            )
        if not job.indicating:
            figures.append(
                Tracked("item", item, "sensitivity", result.sensitivity, per_force(job), at=result.direction)
            )
    if (zero_signal := result.zero_signal) is not None:
        figures.append(Tracked("item", item, "zero signal", zero_signal, unit))
    return figures if item else []


PROCEDURE = Procedure(
    name="force",
    title=Text("Force device (DKD-R 3-3)", "Kraftmessgerät (DKD-R 3-3)"),
    job=ForceJob,
    columns=(
        SheetColumn("series"),
        SheetColumn("force", "quantity"),
        SheetColumn("reference", "quantity", optional=True),
        SheetColumn("part", optional=True, words=DIRECTIONS),
    ),
    check=check,
    plan=plan,
    evaluate=evaluate,
    report=report,
    scene=_scene,
    track=_track,
)
