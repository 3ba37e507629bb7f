import csv
import math
from importlib.resources import files

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

import station
from procedures.registry import NAMES
from station.cli import station as command
from tests.station.history.records import simulated_events, write_record


def export(*arguments):
    return CliRunner().invoke(command, ["export", *map(str, arguments)], catch_exceptions=False)


def table(name, *source):
    return list(csv.DictReader(export(*source, "--table", name).stdout.splitlines()))


def at(node, key):
    for part in key.split("."):
        node = node[int(part)] if isinstance(node, list) else node[part]
    return node


@pytest.mark.parametrize("name", NAMES)
def test_figures_and_budgets_are_those_of_evaluate(name):
    case = min((files("procedures") / name / "examples" / "published").iterdir())
    source = (case / "job.toml", "--readings", case / "readings.csv")
    result = station.evaluate(source[0], source[2])
    expected = result.as_json()
    numbers = [row for row in table("figures", *source) if isinstance(at(expected, row["key"]), float)]
    assert numbers
    assert all(float(row["value"]) == at(expected, row["key"]) for row in numbers)
    combined = [row for row in table("budgets", *source) if row["term"] == "combined"]
    assert combined
    for row in combined:
        terms = at(expected, row["key"])
        variance = sum(math.copysign(term["contribution"] ** 2, term["share"]) for term in terms)
        assert float(row["contribution"]) == pytest.approx(math.sqrt(variance))
    readings = table("readings", *source)
    assert [row["reading"] for row in readings] == [
        f"{each.value.value:f}" for each in result.observations.readings
    ]
    assert {row["simulated"] for row in readings} == {"false"}


def test_a_workbook_marks_simulation_and_keeps_text_as_text(tmp_path):
    simulated_events(tmp_path)
    assert export(tmp_path / "run.jsonl", "--out", tmp_path / "out.xlsx").exit_code == 0
    book = load_workbook(tmp_path / "out.xlsx")
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert {"=1+1 Müller [b] Żółć", "=X"} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert book["Results"]["A2"].value.startswith("SIMULATED")
    for name in ("About", "Readings", "Figures", "Budgets"):
        assert {row[-1] for row in book[name].values} == {"simulated", "true"}


def test_voided_readings_are_marked_and_an_unfinished_run_gives_its_readings(tmp_path):
    events = simulated_events(tmp_path)
    sixth = [event["seq"] for event in events if event["event"] == "reading"][5]
    record = write_record(tmp_path / "cut.jsonl", events[: sixth + 1], simulated=True)
    assert (len(table("readings", record)), export(record, "--table", "budgets").exit_code) == (6, 2)
    station.resume(record)
    rows = table("readings", record)
    assert [row["voided"] for row in rows] == ["false"] * 4 + ["true"] * 2 + ["false"] * 8
    assert all(bool(row["reason"]) == (row["voided"] == "true") for row in rows)


def test_nothing_is_overwritten_unasked_and_an_altered_record_gives_nothing(tmp_path):
    simulated_events(tmp_path)
    record, out = tmp_path / "run.jsonl", tmp_path / "out.csv"
    out.write_text("mine", encoding="utf-8")
    assert (export(record, "--out", out).exit_code, out.read_text(encoding="utf-8")) == (2, "mine")
    assert export(record, "--out", out, "--overwrite").exit_code == 0
    assert "# budgets" in out.read_text(encoding="utf-8-sig")
    record.write_bytes(record.read_bytes().replace(b'"cycle": 2', b'"cycle": 3'))
    assert (export(record).exit_code, export(record).stdout) == (1, "")


def test_times_carry_no_binary_noise(tmp_path):
    events = [event | {"t": 0.1 + 0.2} for event in simulated_events(tmp_path)]
    record = write_record(tmp_path / "noisy.jsonl", events[:-1], simulated=True)
    assert {row["t"] for name in ("readings", "air") for row in table(name, record)} == {"0.3"}
