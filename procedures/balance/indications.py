"""Holds the rows of the test for errors against the job's sequence, and gives each load's indications."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from procedures.balance.loads import NO_LOAD, Loading
from procedures.balance.readings import Log, Row


@dataclass
class Indications:
    """Those of one load from all runs. For a substitution, `shifts` are the ΔI of (4.3.3-3)."""

    step: Loading
    values: list[Decimal] = field(default_factory=list)
    shifts: list[Decimal] = field(default_factory=list)


def indications(log: Log) -> tuple[list[Indications], list[Decimal]]:
    """In the order of first loading; and the indications at each return to zero of method 2."""
    rows = log.of("errors")
    steps = _match(log, rows)
    found: dict[object, Indications] = {}
    returns: list[Decimal] = []
    shifts: dict[str, Decimal] = {}
    previous = Decimal(0)
    for (_, step), row, value in zip(steps, rows, _values(log, rows, steps), strict=True):
        expected = row.load.nominal + sum(shifts[name] for name in row.load.substitutes if name != step.new)
        if not row.load.empty:
            # What was taken off as the no-load indication is no error of the load.
            expected += row.value - value
        log.verify(row, expected, rough=bool(step.new))
        if step.role == "return":
            returns.append(value)
        elif step.role != "no-load":
            key = (step.role, step.load.ids, step.tare.nominal, step.direction)
            found.setdefault(key, Indications(step)).values.append(value)
            if step.new:
                shifts[step.new] = value - previous
                found[key].shifts.append(value - previous)
        if not row.load.empty:
            previous = value
    return list(found.values()), returns


def _match(log: Log, rows: Sequence[Row]) -> list[tuple[int, Loading]]:
    """The run and step of each row. No-load readings may stand wherever the method unloads."""
    errors = log.part.job.errors
    pending = deque((run, step) for run in range(errors.runs) for step in log.part.loadings)
    matched: list[tuple[int, Loading]] = []
    zeros: list[Row] = []
    run, last = -1, Loading(NO_LOAD)
    for row in rows:
        if row.load.empty:
            zeros.append(row)
            continue
        due, next_run, step = _take(log, pending, row, len(zeros))
        next_run = run if next_run is None else next_run
        if zeros and errors.method != 1 and next_run == run and row.tare.empty and last.tare.empty:
            raise log.fault(f"method {errors.method} does not unload between the steps of a run", zeros[0])
        matched += [(run if _closes(each) else next_run, each) for each in _zeros(log, zeros, due, last, row)]
        run, last, zeros = next_run, replace(step, tare=row.tare), []
        matched.append((run, last))
    if missing := next((each for each in pending if not each[1].load.empty), None):
        raise log.fault(f"the test for errors ends before {_named(log, *missing)}", rows[-1])
    due = [step for _, step in pending]
    return matched + [(run, each) for each in _zeros(log, zeros, due, last, rows[-1])]


def _take(
    log: Log, pending: deque[tuple[int, Loading]], row: Row, zeros: int
) -> tuple[list[Loading], int | None, Loading]:
    """Takes a loaded row's step from `pending`: the steps at no load before it, its run, and itself."""
    ahead = next((each for each in pending if not each[1].load.empty), None)
    fits = ahead is not None and _fits(log, row, ahead[1])
    # 5.2 allows further tests after taring, and a job that plans none leaves them to the sheet.
    further = not (fits or row.tare.empty or log.part.net)
    if not (fits or further):
        due_here = _named(log, *ahead) if ahead else "no more loading"
        tare = "" if row.tare.empty else f' on the tare "{row.tare.text}"'
        raise log.fault(f'the job has {due_here} here, not "{row.load.text}"{tare}', row)
    due: list[Loading] = []
    while pending and pending[0][1].load.empty and not (further and len(due) == zeros):
        due.append(pending.popleft()[1])
    return (due, None, _further(log, row)) if further else (due, *pending.popleft())


def _closes(step: Loading) -> bool:
    """Whether a step at no load is the end of a continuous run."""
    return step.role == "return" or step.direction == "down"


def _fits(log: Log, row: Row, step: Loading) -> bool:
    return row.load.ids == step.load.ids and (not log.part.net or row.tare.nominal == step.tare.nominal)


def _further(log: Log, row: Row) -> Loading:
    try:
        if len(row.load.weights) < len(row.load.pieces):
            raise ValueError(f'a net load must be standard weights: name "{row.load.text}" by their ids')
        for weight in row.load.weights:
            log.part.job.demand_data(weight)
    except ValueError as error:
        raise log.fault(str(error), row) from None
    return Loading(row.load)


def _named(log: Log, run: int, step: Loading) -> str:
    tare = "" if step.tare.empty else f' on the tare "{step.tare.text}"'
    return f'the load "{step.load.text}"{tare}' + (
        f" of run {run + 1}" if log.part.job.errors.runs > 1 else ""
    )


def _zeros(log: Log, rows: Sequence[Row], due: Sequence[Loading], last: Loading, near: Row) -> list[Loading]:
    """The steps for a stretch of readings at no load, of which the job asks for `due`."""
    if len(rows) < len(due):
        raise log.fault('a reading of the load "0" is missing next to this row', near)
    steps = list(due)
    if len(rows) > len(due) and not last.load.empty:
        # The first of them follows a load, and belongs to that load unless the job has a use for it.
        claimed = bool(due) and (due[0].role == "no-load" or _closes(due[0]))
        closes = log.part.job.errors.method == 2 and last.tare.empty and rows[0].tare.empty
        if not claimed:
            steps.insert(0, Loading(NO_LOAD, "return" if closes else "no-load"))
    return steps + [Loading(NO_LOAD, "no-load")] * (len(rows) - len(steps))


def _values(log: Log, rows: Sequence[Row], steps: Sequence[tuple[int, Loading]]) -> list[Decimal]:
    """(4.4.1-1a) and (4.4.1-1b). A continuous run has one no-load indication: the one before it.

    Where no-load readings are taken off the loads, they come off the point at zero too, or the errors would
    not share one origin.
    """
    job, drift = log.part.job, log.part.job.readings.drift_correction
    # Without no-load readings of its own, method 1 zeroes before every load, whatever the point "0" showed.
    recorded = job.reads_no_load or any(step.role == "no-load" for _, step in steps)
    values: list[Decimal] = []
    starts: dict[int, Decimal] = {}
    for index, (row, (run, step)) in enumerate(zip(rows, steps, strict=True)):
        if job.errors.method != 1 and row.tare.empty:
            if row.load.empty and not _closes(step):
                starts[run] = row.value
            values.append(row.value - starts.get(run, 0))
        elif not recorded:
            values.append(row.value)
        else:
            values.append(Decimal(0) if row.load.empty else log.less_no_load(rows, index, drift=drift))
    return values
