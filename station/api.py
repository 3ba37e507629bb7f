"""Running a job from Python."""

from pathlib import Path

from station import session
from station.errors import InputError
from station.paths import new_record_path
from station.results import Result, evaluate
from station.runner.operator import Operator
from station.setup import prepare


def run(
    job: Path | str,
    bench: Path | str | None = None,
    *,
    simulate: bool = False,
    seed: int = 1,
    record: Path | str | None = None,
    script: Path | str | None = None,
) -> Result:
    """Runs a job with nobody attending, as `station run --unattended` does, and evaluates it."""
    if not (bench or simulate):
        raise InputError("Give a bench file, or simulate=True.")
    setup = prepare(
        Path(job),
        Path(bench) if bench else None,
        simulate=simulate,
        seed=seed,
        script=Path(script) if script else None,
    )
    path = Path(record) if record else new_record_path(setup)
    session.start(setup, path, Operator())
    return evaluate(path)


def resume(record: Path | str) -> Result:
    """Continues an interrupted run with nobody attending, and evaluates it."""
    session.resume(Path(record), Operator())
    return evaluate(record)
