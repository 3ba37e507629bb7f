"""A run from its start, or its resumption, to its end: instruments, record, teardown."""

import contextlib
import os
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from procedures.text import Text
from station import history
from station.errors import Interrupted, StationError
from station.fitness import admit, refuse_if_person_needed, require_fit
from station.instruments import identity_in
from station.live_bench import LiveBench, Options, live_bench
from station.on_end import call_on_end
from station.record import FORMAT_VERSION, RecordWriter, summary
from station.record.entries import Entries
from station.record.writer import DiskError
from station.restoring import evaluating_procedure, recorded_job, restore
from station.runner.desk import Desk
from station.runner.engine import Engine
from station.runner.journal import Journal
from station.runner.operator import Notice, Operator
from station.runner.safety import make_safe
from station.runner.signals import Stopping
from station.setup import Setup
from station.version import __version__

_NO_OPTIONS = Options()
_SIMULATED_OUTAGE = 60.0  # s


def start(
    setup: Setup, record: Path, operator: Operator, options: Options = _NO_OPTIONS, delay: float = 0.0
) -> None:
    """Runs to the end, or raises a StationError that says why not. The first step comes after `delay` s."""
    warnings = admit(setup, attended=operator.attended)
    job = setup.job.model_dump(mode="json", by_alias=True)
    # The result comes from this copy. Were it unreadable, that must show now and not after the readings.
    recorded_job({"job": job}, setup.job_path)
    for warning in warnings:
        operator.tell(Notice(Text("Warning: {text}", "Warnung: {text}", text=warning)))
    with (
        _ending(setup, record, operator),
        RecordWriter.create(record) as writer,
        live_bench(setup, operator, options) as bench,
    ):
        began = datetime.now(UTC)
        bench.instruments.open_all(setup.bench, {}, attended=operator.attended)
        require_fit(setup, bench.instruments.connected, attended=operator.attended)
        journal = _journal(setup, writer, operator, bench, began)
        journal.write(
            "start",
            format=FORMAT_VERSION,
            software=__version__,
            simulated=setup.simulated,
            seed=setup.seed,
            utc_offset=round((began.astimezone().utcoffset() or timedelta()).total_seconds()),
            not_before=delay,
            files={
                "job": str(setup.job_path.resolve()),
                "bench": setup.bench_path and str(setup.bench_path.resolve()),
            },
            job=job,
            bench=setup.bench.as_json(),
            instruments=bench.instruments.as_json(),
            warnings=[str(warning) for warning in warnings],
            **({"script": setup.script.as_json()} if setup.script else {}),
        )
        history.remember(record)
        _drive(setup, journal, operator, bench, resumed=False, not_before=delay)


def resume(
    record: Path, operator: Operator, options: Options = _NO_OPTIONS, bench_file: Path | None = None
) -> None:
    """Goes on with an unfinished run. A finished one is left as it is."""
    if summary(record).state == "finished":
        return
    with contextlib.ExitStack() as ending, RecordWriter.reopen(record) as writer:
        found = summary(record)
        header, last = found.header, found.last
        if last["event"] == "end":
            return
        setup = restore(header, record, bench_file)
        refuse_if_person_needed(setup, attended=operator.attended, done=found.readings)
        ending.enter_context(_ending(setup, record, operator))
        away = (datetime.now(UTC) - datetime.fromisoformat(last["utc"])).total_seconds()
        t = last["t"] + (_SIMULATED_OUTAGE if setup.simulated else max(0.0, away))
        with live_bench(setup, operator, options, t) as bench:
            known = {name: identity_in(each) for name, each in header["instruments"].items()}
            # A seeded fault here would strike every attempt alike, as a failed one changes nothing.
            simulation = bench.simulation
            with simulation.laboratory.without_faults() if simulation else contextlib.nullcontext():
                bench.instruments.open_all(setup.bench, known, attended=operator.attended)
            journal = _journal(setup, writer, operator, bench, found.started - timedelta(seconds=header["t"]))
            if writer.torn:
                journal.write(
                    "set_aside",
                    reason="The last line was half written.",
                    text=writer.torn.decode("utf-8", "replace"),
                )
            moved = {"bench": setup.bench.as_json()} if bench_file else {}
            journal.write("resume", software=__version__, instruments=bench.instruments.as_json(), **moved)
            _drive(setup, journal, operator, bench, resumed=True, not_before=header["not_before"])


def _journal(
    setup: Setup, writer: RecordWriter, operator: Operator, bench: LiveBench, began: datetime
) -> Journal:
    entries = Entries(
        evaluating_procedure(setup.procedure, scripted=setup.script is not None), setup.job.unit
    )
    return Journal(writer, entries, operator, bench.clock, bench.origin, began if setup.simulated else None)


def _drive(
    setup: Setup, journal: Journal, operator: Operator, bench: LiveBench, *, resumed: bool, not_before: float
) -> None:
    engine = Engine(setup, bench.instruments, Desk(operator, journal, bench.clock, bench.simulation))
    try:
        engine.run(resumed=resumed, not_before=not_before)
        bench.clock.armed = False
        undone = make_safe(engine.loader, journal, lift=True)
        journal.write("end", readings=journal.trail.readings, **({"undone": undone} if undone else {}))
    except BaseException as error:
        bench.clock.armed = False
        undone = make_safe(engine.loader, journal, lift=True)
        interrupted = isinstance(error, Stopping | KeyboardInterrupt)
        expected = interrupted or isinstance(error, StationError)
        reason = " ".join(filter(None, [(str(error) or "Interrupted.") if expected else repr(error), undone]))
        with contextlib.suppress(DiskError):
            journal.write("stop", cause="interrupted" if interrupted else "fault", reason=reason)
        if not expected:
            raise
        kind = type(error) if isinstance(error, StationError) else Interrupted
        raise kind(
            f"{reason}\nAll readings so far are kept. Go on with: station resume {journal.path}"
        ) from error


@contextlib.contextmanager
def _ending(setup: Setup, record: Path, operator: Operator) -> Iterator[None]:
    """Once the record is closed: brings the history up to date, and calls the bench's command."""
    state, message = "finished", ""
    try:
        yield
    except BaseException as error:
        state, message = "stopped", str(error)
        raise
    finally:
        if os.path.isfile(record):  # noqa: PTH113 - unlike Path.is_file, it never raises
            history.remember(record)
        if setup.bench.on_end and (failure := call_on_end(setup, record, state, message)):
            operator.tell(Notice(Text("The bench's on_end command failed: {why}", why=failure)))
