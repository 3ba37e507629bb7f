"""Calibration of indicating torque tools, evaluated to PTB's uncertainty annex."""

from typing import Any

from procedures.directions import DIRECTIONS
from procedures.procedure import Procedure, SheetColumn
from procedures.results import Evaluation
from procedures.text import Text
from procedures.torque.evaluate import TorqueResult, evaluate
from procedures.torque.job import TorqueJob, check
from procedures.torque.plan import plan
from procedures.torque.report import report
from procedures.tracking import Tracked

__all__ = ["PROCEDURE"]


def _scene(job: TorqueJob) -> dict[str, Any]:
    instrument = job.instrument
    digit = instrument.display.digit if instrument.display else instrument.r
    transducer = {
        "capacity": instrument.capacity.si,
        "rated_output": instrument.capacity.number(job.unit),
        "resolution": digit.number(job.unit),
    }
    return {"transducer": {**transducer, "unit": job.unit, "load_unit": job.unit}}


def _track(job: TorqueJob, evaluation: Evaluation[TorqueResult]) -> list[Tracked]:
    item = job.certificate.item.serial
    return [
        Tracked(
            "item",
            item,
            "error",
            step.error,
            job.unit,
            at=f"{torque} {result.direction}",
            U=step.k * step.w * step.reference,
        )
        for result in evaluation.parts.values()
        for torque, step in zip(job.steps, result.steps, strict=True)
        if item
    ]


PROCEDURE = Procedure(
    name="torque",
    title=Text("Indicating torque tool", "Anzeigendes Drehmomentwerkzeug"),
    job=TorqueJob,
    columns=(
        SheetColumn("torque", "quantity"),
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
