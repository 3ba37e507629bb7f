"""From a record, or from a job and its sheet, to the result."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from dataclasses import replace as changed
from functools import cached_property
from pathlib import Path
from typing import Any

from procedures.job import Job
from procedures.observations import DataError, Observations
from procedures.procedure import AnyProcedure
from procedures.report import Report
from procedures.results import Deviation, Evaluation, to_json
from station import account
from station.ambient import climate_deviations
from station.errors import InputError
from station.files import load_job, read_sheet
from station.incidents import incidents
from station.record import Event, read_events, verify
from station.record.entries import Entries
from station.restoring import evaluating_procedure, recorded_job
from station.version import __version__


@dataclass(frozen=True)
class Result:
    """`source` is the record or the sheet, and `digest` the record's last hash or the sheet's SHA-256."""

    procedure: AnyProcedure
    job: Job
    observations: Observations
    evaluation: Evaluation[Any]
    deviations: Sequence[Deviation]
    source: Path
    digest: str
    header: Event | None = None
    notes: Sequence[str] = ()

    @property
    def simulated(self) -> bool:
        return bool(self.header and self.header["simulated"])

    @cached_property
    def report(self) -> Report:
        report = self.procedure.report(self.job, self.evaluation, self.observations)
        added = account.sections(self.header, self.observations, self.notes)
        return changed(report, sections=[*report.sections, *added])

    def as_json(self) -> dict[str, Any]:
        """What `station evaluate --json` prints."""
        about = {"procedure": self.procedure.name, "unit": self.job.unit, "simulated": self.simulated}
        origin = {"software": __version__, "sha256": self.digest}
        figures = self.evaluation.as_json() | {"deviations": self.deviations, "notes": self.notes}
        converted: dict[str, Any] = to_json(about | origin | figures)
        return converted


def evaluate(source: Path | str, readings: Path | str | None = None) -> Result:
    """Evaluates a finished, unaltered record; or, with `readings`, a job and its sheet."""
    if readings is not None:
        sheet = Path(readings)
        procedure, job = load_job(Path(source))
        observations = read_sheet(sheet, procedure, job)
        return _result(procedure, job, observations, sheet, hashlib.sha256(sheet.read_bytes()).hexdigest())
    record = Path(source)
    found = verify(record)
    procedure, job = recorded_job(found.header, record)
    procedure = evaluating_procedure(procedure, scripted="script" in found.header)
    observations = Entries(procedure, job.unit).observations(record)
    result = _result(procedure, job, observations, record, found.last["hash"])
    deviations, notes = incidents(found.header, read_events(record), observations)
    return changed(result, header=found.header, deviations=[*result.deviations, *deviations], notes=notes)


def _result(
    procedure: AnyProcedure, job: Job, observations: Observations, source: Path, digest: str
) -> Result:
    try:
        evaluation = procedure.evaluate(job, observations)
    except DataError as error:
        named = str(error).startswith(str(source))
        raise InputError(f"{'' if named else f'{source}: '}{str(error).rstrip('.')}.") from None
    deviations = [*evaluation.deviations, *climate_deviations(job, observations)]
    return Result(procedure, job, observations, evaluation, deviations, source, digest)
