"""Calibration of weights by comparison and by weighing design (OIML R 111-1:2004, annex C)."""

from procedures.procedure import Procedure, SheetColumn
from procedures.text import Text
from procedures.weights.evaluate import evaluate
from procedures.weights.history import recall, track
from procedures.weights.job import WeightsJob
from procedures.weights.plan import plan
from procedures.weights.report import report
from procedures.weights.rules import check
from procedures.weights.scene import scene

__all__ = ["PROCEDURE"]

PROCEDURE = Procedure(
    name="weights",
    title=Text("Weights (OIML R 111)", "Gewichtstücke (OIML R 111)"),
    job=WeightsJob,
    columns=(SheetColumn("cycle", "integer"), SheetColumn("weight")),
    check=check,
    plan=plan,
    evaluate=evaluate,
    report=report,
    scene=scene,
    track=track,
    recall=recall,
)
