"""What a procedure gives the station.

Each procedure's package has a `PROCEDURE`, and in its folder `examples/` a commented `job.toml` and
`bench.toml` (for `station new` and the demo) and under `examples/published/` the worked examples that
`station validate` runs.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Generic, Literal, TypeVar

from procedures.job import Job
from procedures.observations import Observations
from procedures.report import Report
from procedures.results import Evaluation, Finding
from procedures.steps import Plan
from procedures.text import Text
from procedures.tracking import Recall, Tracked

J = TypeVar("J", bound=Job)
R = TypeVar("R")


@dataclass(frozen=True)
class SheetColumn:
    """A column beside `reading` and `unit`. A bare "quantity" is in the job's unit, as it is in events.

    A sheet must have the column unless it is `optional`. An empty cell is absent from a reading's columns.
    `words` says how a certificate prints the column's fixed words.
    """

    name: str
    kind: Literal["text", "integer", "quantity"] = "text"
    optional: bool = False
    words: Mapping[str, Text] = field(default_factory=dict, compare=False)


@dataclass(frozen=True, kw_only=True)
class Procedure(Generic[J, R]):
    """`job` refuses what makes no sense; `check` refuses or warns of what the guideline forbids or advises.

    `evaluate` raises DataError for readings that are incomplete, out of order or not this job's, and lists
    as deviations the rules that were broken. `scene` describes the job's bench to the simulators.
    """

    name: str
    title: Text
    job: type[J]
    columns: Sequence[SheetColumn]
    check: Callable[[J, date], Sequence[Finding]]
    plan: Callable[[J], Plan]
    evaluate: Callable[[J, Observations], Evaluation[R]]
    report: Callable[[J, Evaluation[R], Observations], Report]
    scene: Callable[[J], Mapping[str, Any]]
    track: Callable[[J, Evaluation[R]], Sequence[Tracked]]
    recall: Callable[[dict[str, Any], Recall], dict[str, Any]] | None = None


AnyProcedure = Procedure[Any, Any]
