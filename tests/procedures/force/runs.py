"""Simulated runs through the station, its drivers and their wires."""

import csv
import io

import tomli_w
from click.testing import CliRunner

import station
from station.cli.planning import sheet
from station.record import read_events

# A transducer with no error but those that a test puts in.
FLAWLESS = dict.fromkeys(
    ("sensitivity_error", "nonlinearity", "hysteresis", "creep", "zero_return", "rotation", "noise"), 0.0
)


def simulate(folder, job, bench=None):
    """The result, and the record's events."""
    for name, data in (("job", job), ("bench", bench or {})):
        (folder / f"{name}.toml").write_text(tomli_w.dumps(data), encoding="utf-8")
    record = folder / "run.jsonl"
    result = station.run(folder / "job.toml", bench and folder / "bench.toml", simulate=True, record=record)
    return result, list(read_events(record))


def by_sheet(folder, events):
    """Fills the empty sheet of the job in `folder` with a run's readings, and evaluates it."""
    empty = CliRunner().invoke(sheet, [str(folder / "job.toml")], catch_exceptions=False).stdout
    rows = list(csv.DictReader(io.StringIO(empty)))
    readings = [event for event in events if event["event"] == "reading" and event.get("series") != "S0"]
    with (folder / "sheet.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(
            {**row, "reading": event["reading"]} for row, event in zip(rows, readings, strict=True)
        )
    return station.evaluate(folder / "job.toml", folder / "sheet.csv")
