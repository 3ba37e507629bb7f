"""Non-automatic weighing instruments, to DKD-R 7-2 (EURAMET cg-18 v4.0)."""

from procedures.balance.check import check
from procedures.balance.evaluate import evaluate
from procedures.balance.history import recall, track
from procedures.balance.job import BalanceJob
from procedures.balance.plan import plan
from procedures.balance.report import TITLE, report
from procedures.balance.scene import scene
from procedures.balance.wording import POSITIONS, TESTS
from procedures.procedure import Procedure, SheetColumn

__all__ = ["PROCEDURE"]

PROCEDURE = Procedure(
    name="balance",
    title=TITLE,
    job=BalanceJob,
    columns=(
        SheetColumn("part", optional=True),
        SheetColumn("test", words=TESTS),
        SheetColumn("load"),
        SheetColumn("position", words=POSITIONS),
        SheetColumn("tare", optional=True),
        SheetColumn("added", optional=True),
    ),
    check=check,
    plan=plan,
    evaluate=evaluate,
    report=report,
    scene=scene,
    track=track,
    recall=recall,
)
