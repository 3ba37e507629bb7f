"""station run, queue and resume."""

from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

import click

from procedures import steps
from procedures.text import Language, Text
from station import session
from station.cli import complain, options
from station.errors import InputError, Interrupted, StationError
from station.fitness import admit, check_instruments
from station.interrupts import stopping_on_signals
from station.live_bench import Options
from station.paths import new_record_path
from station.plain import PlainPrompts, Printer
from station.record import summary
from station.restoring import restore
from station.results import evaluate
from station.runner.operator import Notice, Operator
from station.setup import Setup, prepare
from station.terminal import print_result

_bench = click.option(
    "--bench", type=options.FILE, help="The bench file. With --simulate, its drivers are simulated."
)
_simulate = click.option("--simulate", is_flag=True, help="Run on a simulated bench.")
_start = click.option(
    "--start", type=click.DateTime(["%H:%M"]), help="Check the bench now, and begin at this local time."
)
_hands_free = click.option(
    "--hands-free", is_flag=True, help="Go on when the load is seen in place, without a key."
)


def attend(
    action: Callable[[Operator], None],
    setup: Setup,
    record: Path,
    language: Language,
    *,
    unattended: bool,
    plain: bool = False,
    as_json: bool = False,
    hands_free: bool = False,
) -> None:
    """Carries out a start or a resumption with the front end that fits, and prints the result."""
    if not (unattended or plain or as_json) and options.on_terminal():
        from station.tui import attend_run

        attend_run(action, setup, record, language, hands_free=hands_free)
    else:
        operator = (Printer if unattended else PlainPrompts)(as_json=as_json, language=language)
        operator.hands_free = hands_free
        with stopping_on_signals(operator.stop):
            action(operator)
    if not as_json:
        click.echo()
        print_result(evaluate(record), language)
    click.echo(f"Record: {record}", err=as_json)


def _prepare(
    job: Path,
    bench: Path | None,
    simulate: bool,
    seed: int | None,
    speed: float | None,
    script: Path | None = None,
) -> Setup:
    if not (bench or simulate):
        raise click.UsageError("Give --bench FILE for real instruments, or --simulate.")
    if not simulate and (seed is not None or speed):
        raise click.UsageError("--seed and --speed go with --simulate: a real bench keeps real time.")
    return prepare(job, bench, simulate=simulate, seed=1 if seed is None else seed, script=script)


def _seconds_until(start: datetime | None) -> float:
    if start is None:
        return 0.0
    now = datetime.now()  # noqa: DTZ005 - local on purpose: timestamp() then allows for summer time
    then = datetime.combine(now.date(), start.time())
    return (then if then > now else then + timedelta(days=1)).timestamp() - now.timestamp()


@click.command()
@click.argument("job", type=options.FILE)
@_bench
@_simulate
@options.unattended
@click.option("--record", type=options.FILE, help="Where to write the record.  [default: in ./records]")
@options.seed
@options.speed
@_start
@options.script
@options.plain
@_hands_free
@options.trace
@options.language
@options.as_json
def run(
    job: Path,
    bench: Path | None,
    simulate: bool,
    unattended: bool,
    record: Path | None,
    seed: int | None,
    speed: float | None,
    start: datetime | None,
    script: Path | None,
    plain: bool,
    hands_free: bool,
    trace: Path | None,
    language: str | None,
    as_json: bool,
) -> None:
    """Run JOB, recording every reading, and show its result."""
    setup = _prepare(job, bench, simulate, seed, speed, script)
    admit(setup, attended=not unattended)
    path = record or new_record_path(setup)
    attend(
        lambda operator: session.start(setup, path, operator, Options(speed, trace), _seconds_until(start)),
        setup,
        path,
        options.chosen_language(language),
        unattended=unattended,
        plain=plain,
        as_json=as_json,
        hands_free=hands_free,
    )


@click.command()
@click.argument("record", type=options.FILE)
@options.unattended
@click.option("--bench", type=options.FILE, help="A bench file with the same instruments at new addresses.")
@options.speed
@options.plain
@_hands_free
@options.trace
@options.language
@options.as_json
def resume(
    record: Path,
    unattended: bool,
    bench: Path | None,
    speed: float | None,
    plain: bool,
    hands_free: bool,
    trace: Path | None,
    language: str | None,
    as_json: bool,
) -> None:
    """Continue the interrupted run in RECORD, from the last point at which its measurement is still valid."""
    found = summary(record)
    if found.state == "finished":
        complain(f"{record}: this run is already finished. `station evaluate` gives its result.")
        return
    if speed and not found.simulated:
        raise click.UsageError("--speed is for simulated runs: a real bench keeps real time.")
    attend(
        lambda operator: session.resume(record, operator, Options(speed, trace), bench),
        restore(found.header, record, bench),
        record,
        options.chosen_language(language),
        unattended=unattended,
        plain=plain,
        as_json=as_json,
        hands_free=hands_free,
    )


@click.command()
@click.argument("jobs", nargs=-1, required=True, type=options.FILE)
@_bench
@_simulate
@click.option("--records", type=options.FOLDER, help="The folder for the records.  [default: ./records]")
@options.seed
@options.speed
@_start
def queue(
    jobs: tuple[Path, ...],
    bench: Path | None,
    simulate: bool,
    records: Path | None,
    seed: int | None,
    speed: float | None,
    start: datetime | None,
) -> None:
    """Run JOBS unattended, in turn. All are checked first, and one that fails does not stop the rest."""
    setups = [_prepare(job, bench, simulate, seed, speed) for job in jobs]
    for setup in setups:
        admit(setup, attended=False)
    _refuse_shared_positions(setups)
    for setup in setups:
        check_instruments(setup)
    operator, outcomes, results, status = Printer(), [], [], 0
    begin = datetime.now().astimezone() + timedelta(seconds=_seconds_until(start))
    with stopping_on_signals(operator.stop):
        for setup in setups:
            path = new_record_path(setup, records)
            delay = (begin - datetime.now().astimezone()).total_seconds()
            try:
                session.start(setup, path, operator, Options(speed), max(0.0, delay))
                results.append(evaluate(path))
                outcomes.append(f"finished     {setup.job_path}: {path}")
            except StationError as error:
                operator.tell(Notice(Text("{job}: {error}", job=str(setup.job_path), error=str(error))))
                outcomes.append(f"stopped      {setup.job_path}: {str(error).splitlines()[0]}")
                status = max(status, error.exit_status)
                if isinstance(error, Interrupted):
                    break
    outcomes += [f"not started  {setup.job_path}" for setup in setups[len(outcomes) :]]
    for result in results:  # only now, so that a closed output cannot cost the jobs that follow
        print_result(result)
    click.echo("\n".join(["", *outcomes]))
    click.get_current_context().exit(status)


def _refuse_shared_positions(setups: list[Setup]) -> None:
    """Nobody will change the weights between jobs."""
    standing: dict[int, tuple[list[str], Path]] = {}
    for setup in setups:
        for step in (each.step for each in setup.planned()):
            if isinstance(step, steps.PlaceLoad) and step.place is not None and step.pieces:
                ids = sorted(piece.id for piece in step.pieces)
                there, job = standing.setdefault(step.place, (ids, setup.job_path))
                if there != ids:
                    raise InputError(
                        f"Position {step.place} holds {' + '.join(there)} in {job}, and {' + '.join(ids)} in "
                        f"{setup.job_path}. In a queue every job must find its weights in place."
                    )
