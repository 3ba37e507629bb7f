"""station evaluate, log, verify and status: what can be learnt from a record."""

import json
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import click

from station import record as records
from station.cli import options
from station.printable import harmless


@click.command()
@options.source
@options.sheet
@options.language
@options.as_json
def evaluate(source: Path, sheet: Path | None, language: str | None, as_json: bool) -> None:
    """Give the results and budgets of a RECORD, or of a JOB with its sheet of readings."""
    from station import results

    result = results.evaluate(source, sheet)
    if as_json:
        click.echo(json.dumps(result.as_json(), indent=2))
    else:
        from station.terminal import print_result

        print_result(result, options.chosen_language(language))


@click.command()
@click.argument("record", type=options.FILE)
@options.as_json
def log(record: Path, as_json: bool) -> None:
    """List the events of RECORD in time order."""
    from station.logbook import event_line

    for event in records.read_events(record):
        click.echo(json.dumps(event) if as_json else harmless(event_line(event)))


@click.command()
@click.argument("record", type=options.FILE)
def verify(record: Path) -> None:
    """Exit with 0 only if RECORD is complete and unaltered."""
    found = records.verify(record)
    mark = "SIMULATED run, " if found.simulated else ""
    click.echo(harmless(f"{record}: {mark}complete and unaltered: {found.last['seq'] + 1} events."))
    click.echo(f"Last hash: {found.last['hash']}")


@click.command()
@click.argument("record", type=options.FILE)
@options.as_json
def status(record: Path, as_json: bool) -> None:
    """Show where the run in RECORD stands, and when it will end. The run is not disturbed."""
    from station.logbook import event_text

    found = records.summary(record)
    facts = _status(found)
    if as_json:
        click.echo(json.dumps(facts, indent=2))
        return
    lines = {
        "State": facts["state"]
        + " (SIMULATED)" * found.simulated
        + ", holding for the room" * facts["holding"],
        "Procedure": facts["procedure"],
        "Started": _local(facts["started"]),
        "At": facts["stretch"],
        "Readings": f"{facts['readings']} of {facts['readings_planned']}"
        if facts["readings_planned"]
        else facts["readings"],
        "Last event": f"{_local(found.last['utc'])}, {found.last['event']} {event_text(found.last)}",
        "Expected end": facts["expected_end"]
        and _local(facts["expected_end"]) + ", or later by the hold" * facts["holding"],
        "Go on with": f"station resume {record}" if found.state in ("stopped", "interrupted") else None,
    }
    for name, value in lines.items():
        if value is not None:
            click.echo(harmless(f"{name + ':':<14}{value}"))


def _status(found: records.Summary) -> dict[str, Any]:
    running = found.state == "running"
    outlook, checkpoint = found.outlook, found.checkpoint
    end = None
    if running and outlook:
        end = datetime.fromisoformat(outlook["utc"]) + timedelta(seconds=outlook["remaining"])
        end = max(end, datetime.fromisoformat(found.last["utc"]))
    return {
        "state": found.state,
        "simulated": found.simulated,
        "procedure": found.header["job"]["procedure"],
        "started": found.header["utc"],
        "stretch": checkpoint["name"] if checkpoint and found.state != "finished" else None,
        "holding": running and found.holding,
        "readings": found.readings,
        "readings_planned": checkpoint["total"] if checkpoint else None,
        "expected_end": end and end.isoformat(timespec="seconds"),
        "last_event": found.last,
    }


def _local(utc: str) -> str:
    return f"{datetime.fromisoformat(utc).astimezone():%Y-%m-%d %H:%M:%S}"
