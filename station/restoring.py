"""From a record's first line back to its job and its bench."""

from pathlib import Path

from procedures.job import Job
from procedures.procedure import AnyProcedure
from procedures.registry import SCRIPT, procedure_named
from station.bench import ROLES, Bench, load_bench
from station.errors import InputError
from station.files import validate
from station.record import Event
from station.script import Script
from station.setup import Setup


def recorded_job(header: Event, source: Path) -> tuple[AnyProcedure, Job]:
    try:
        procedure = procedure_named(header["job"]["procedure"])
    except KeyError:
        raise InputError(f"{source} is the record of a procedure that this release does not have.") from None
    return procedure, validate(procedure.job, header["job"], str(source))


def evaluating_procedure(procedure: AnyProcedure, *, scripted: bool) -> AnyProcedure:
    """A script's readings follow no guideline's order, so no guideline's evaluation may take them."""
    return procedure_named(SCRIPT) if scripted else procedure


def restore(header: Event, record: Path, bench: Path | None) -> Setup:
    """The setup of a recorded run. A `bench` file may give its instruments new addresses."""
    procedure, job = recorded_job(header, record)
    recorded = validate(Bench, header["bench"], str(record))
    files = header["files"]
    script = (
        Script.load(Path(header["script"]["path"]), header["script"]["sha256"])
        if "script" in header
        else None
    )
    # A password is not in the record, and a command is run only on the word of a bench file.
    present, bench_path = recorded.model_copy(update={"on_end": []}), bench
    if bench is None and files["bench"] and Path(files["bench"]).is_file():
        bench_path = Path(files["bench"])
    if bench_path:
        present = _updated(present, bench_path, simulated=header["simulated"], named=bench is not None)
    return Setup(procedure, job, present, Path(files["job"]), bench, header["seed"], script)


def _updated(recorded: Bench, path: Path, *, simulated: bool, named: bool) -> Bench:
    """A file that the user has not `named` counts only as far as it still agrees with the record."""
    try:
        current = load_bench(path, simulated=simulated)
    except InputError:
        if named:
            raise
        return recorded
    current = current.model_copy(update={role: None for role in ROLES if not getattr(recorded, role)})
    if not named:
        agrees = current.as_json() | {"on_end": []} == recorded.as_json()
        return current if agrees else recorded.model_copy(update={"on_end": current.on_end})
    before, now = ({name: entry.driver for name, _, entry in each.entries()} for each in (recorded, current))
    if before != now:
        wanted = ", ".join(f"{name}: {driver}" for name, driver in before.items())
        raise InputError(f"{path} must have the drivers with which the run began ({wanted}).")
    return current
