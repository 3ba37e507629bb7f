"""A run from its start, or its resumption, to its end: instruments, record, teardown."""

import contextlib
import os
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from drivers.clock import Clock, RealClock
from drivers.errors import InstrumentError
from drivers.trace import TraceFile
from procedures.text import Text
from station import history
from station.bench import MANUAL
from station.errors import BenchError, InputError, Interrupted, StationError
from station.fitness import require_fit
from station.instruments import Connected, Fault, Instruments, identity_in
from station.record import FORMAT_VERSION, RecordWriter, summary
from station.record.entries import Entries
from station.record.system import is_locked
from station.record.writer import DiskError
from station.runner.desk import Desk
from station.runner.engine import Engine
from station.runner.journal import Journal
from station.runner.operator import Notice, Operator, Traffic
from station.runner.safety import make_safe
from station.runner.signals import StoppableClock, Stopping
from station.runner.wording import describe
from station.setup import Setup, evaluating_procedure, restore
from station.simulation import Simulation
from station.version import __version__

GUIDED_SPEED = 20.0  # simulated seconds a second, where somebody watches
_SIMULATED_OUTAGE = 60.0  # s
_COMMAND_TIMEOUT = 60.0  # s


@dataclass(frozen=True)
class Options:
    """`speed` is for simulated runs. `observe` is given the simulation before it starts, for tests."""

    speed: float | None = None
    trace: Path | None = None
    observe: Callable[[Simulation], None] | None = None


@dataclass(frozen=True)
class _Bench:
    clock: StoppableClock
    origin: float
    simulation: Simulation | None
    instruments: Instruments


@contextlib.contextmanager
def _bench(setup: Setup, operator: Operator, options: Options, t: float = 0.0) -> Iterator[_Bench]:
    """With no instrument open yet, and the run's time at `t`."""
    with contextlib.ExitStack() as stack:
        simulation = None
        inner: Clock = RealClock()
        speed: float | None = 1.0
        if setup.seed is not None:
            speed = options.speed or (GUIDED_SPEED if operator.attended else None)
            simulation = Simulation(setup.scene, setup.seed, speed, t)
            stack.callback(simulation.close)
            inner = simulation.clock
            if options.observe:
                options.observe(simulation)
        clock = StoppableClock(inner, operator, speed)
        trace = stack.enter_context(_open_trace(options.trace, inner)) if options.trace else None

        def tracer(name: str) -> Callable[[str, bytes], None]:
            to_file = trace.channel(name) if trace else None

            def note(direction: str, data: bytes) -> None:
                if to_file:
                    to_file(direction, data)
                if operator.live:
                    operator.tell(Traffic(name, direction, data))

            return note

        instruments = Instruments(clock, simulation, tracer)
        stack.callback(instruments.close)
        stack.callback(setattr, clock, "armed", False)
        try:
            yield _Bench(clock, clock.now() - t, simulation, instruments)
        except Fault as fault:
            raise BenchError(str(fault)) from fault
        except Stopping as stop:
            raise Interrupted(f"Stopped: {stop}") from None


def _open_trace(path: Path, clock: Clock) -> TraceFile:
    if is_locked(path):
        raise InputError(f"{path} is a record that is being written. Name another file for the trace.")
    try:
        return TraceFile(path, clock)
    except OSError as error:
        raise InputError(f"Cannot write the trace {path}: {error.strerror}. Name another file.") from None


@contextlib.contextmanager
def inspect(
    setup: Setup, operator: Operator | None = None
) -> Iterator[dict[str, Connected | InstrumentError]]:
    """Opens each instrument and asks who it is. One that fails does not keep the others shut."""
    with _bench(setup, operator or Operator(), Options()) as bench:
        found: dict[str, Connected | InstrumentError] = {}
        for name, role, entry in setup.bench.entries():
            if entry.driver != MANUAL:
                try:
                    found[name] = opened = bench.instruments.open(name, role, entry)
                    opened.prove_alive()
                except InstrumentError as error:
                    found[name] = error
        yield found


def check_instruments(setup: Setup) -> None:
    """Raises what would stop the run at its start."""
    with _bench(setup, Operator(), Options()) as bench:
        bench.instruments.open_all(setup.bench, {}, attended=False)
        require_fit(setup, bench.instruments.connected, attended=False)


def admit(setup: Setup, *, attended: bool) -> list[Text]:
    """Raises what keeps the job from running here, and gives the warnings."""
    findings = setup.findings()
    worded = [(Text("{key}: {text}", key=f.key, text=f.message) if f.key else f.message, f) for f in findings]
    if refusals := [f"{setup.job_path}: {text}" for text, finding in worded if finding.refuses]:
        raise InputError("\n".join(refusals))
    _refuse_if_person_needed(setup, attended=attended)
    return [text for text, _ in worded]


def _refuse_if_person_needed(setup: Setup, *, attended: bool, done: int = 0) -> None:
    if not (attended or setup.simulated) and (step := setup.needs_person(done)):
        raise InputError(
            f'{setup.job_path} cannot run unattended on this bench: "{describe(step)}" needs a person. '
            "Run it without --unattended."
        )


def new_record_path(setup: Setup, folder: Path | None = None) -> Path:
    """In `folder`, or else in the bench's `records`, or else in `records` under the working folder."""
    if folder is None:
        stated = setup.bench_path and setup.bench.records
        folder = setup.bench_path.parent / stated if setup.bench_path and stated else Path("records")
    job = setup.job_path.resolve()
    name = job.parent.name if job.stem == "job" and job.parent.name else job.stem
    stem = f"{datetime.now().astimezone():%Y%m%d-%H%M%S}-{name}{'-simulated' * setup.simulated}"
    return unused_path(folder / f"{stem}.jsonl")


def unused_path(wanted: Path) -> Path:
    """`wanted`, or else the same with a number."""
    path, number = wanted, 1
    while path.exists():
        number += 1
        path = wanted.with_stem(f"{wanted.stem}-{number}")
    return path


def start(
    setup: Setup, record: Path, operator: Operator, options: Options = Options(), delay: float = 0.0
) -> None:
    """Runs to the end, or raises a StationError that says why not. The first step comes after `delay` s."""
    warnings = admit(setup, attended=operator.attended)
    for warning in warnings:
        operator.tell(Notice(Text("Warning: {text}", "Warnung: {text}", text=warning)))
    with (
        _ending(setup, record, operator),
        RecordWriter.create(record) as writer,
        _bench(setup, operator, options) as bench,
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
            job=setup.job.model_dump(mode="json", by_alias=True),
            bench=setup.bench.as_json(),
            instruments=bench.instruments.as_json(),
            warnings=[str(warning) for warning in warnings],
            **({"script": setup.script.as_json()} if setup.script else {}),
        )
        history.remember(record)
        _drive(setup, journal, operator, bench, resumed=False, not_before=delay)


def resume(
    record: Path, operator: Operator, options: Options = Options(), bench_file: Path | None = None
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
        _refuse_if_person_needed(setup, attended=operator.attended, done=found.readings)
        ending.enter_context(_ending(setup, record, operator))
        away = (datetime.now(UTC) - datetime.fromisoformat(last["utc"])).total_seconds()
        t = last["t"] + (_SIMULATED_OUTAGE if setup.simulated else max(0.0, away))
        with _bench(setup, operator, options, t) as bench:
            known = {name: identity_in(each) for name, each in header["instruments"].items()}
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
    setup: Setup, writer: RecordWriter, operator: Operator, bench: _Bench, began: datetime
) -> Journal:
    entries = Entries(
        evaluating_procedure(setup.procedure, scripted=setup.script is not None), setup.job.unit
    )
    return Journal(writer, entries, operator, bench.clock, bench.origin, began if setup.simulated else None)


def _drive(
    setup: Setup, journal: Journal, operator: Operator, bench: _Bench, *, resumed: bool, not_before: float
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
        if setup.bench.on_end and (failure := _call(setup, record, state, message)):
            operator.tell(Notice(Text("The bench's on_end command failed: {why}", why=failure)))


def _call(setup: Setup, record: Path, state: str, message: str) -> str:
    told = {
        "RECORD": str(record.resolve()),
        "STATE": state,
        "MESSAGE": message.replace("\0", ""),
        "SIMULATED": str(int(setup.simulated)),
    }
    try:
        done = subprocess.run(
            setup.bench.on_end,
            env=os.environ | {f"STATION_{name}": value for name, value in told.items()},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=_COMMAND_TIMEOUT,
            check=False,
        )
    except (OSError, ValueError, subprocess.TimeoutExpired) as error:
        return str(error)
    return f"exit status {done.returncode}" if done.returncode else ""
