import csv
import io
import json
import subprocess
import sys

import pytest

from procedures.registry import NAMES
from station.cli import COMMANDS
from tests.station.command import TEN_KG, json_lines, station
from tests.station.night import counting_readings, write_night


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_its_help(name):
    assert f"station {name}" in station(name, "--help").stdout


def test_the_help_loads_no_heavy_library():
    program = """
import sys, station.cli
station.cli.station(["--help"], standalone_mode=False)
print(*sys.modules, file=sys.stderr)
"""
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stderr.split()
    assert "station.cli" in loaded
    assert not {"numpy", "pydantic", "rich", "scipy", "serial", "textual"}.intersection(loaded)


@pytest.mark.parametrize("kind", NAMES)
def test_a_demo_ends_with_a_result_and_a_certificate(tmp_path, kind):
    shown = station("demo", kind, "--record", "demo.jsonl").stdout
    assert "SIMULATED" in shown
    assert (tmp_path / "demo.pdf").read_bytes().startswith(b"%PDF")
    assert json.loads(station("evaluate", "demo.jsonl", "--json").stdout)["simulated"] is True
    for name in ("verify", "log", "status"):
        assert "SIMULATED" in station(name, "demo.jsonl").stdout


@pytest.mark.parametrize("kind", NAMES)
def test_new_files_run_as_they_are(kind):
    station("new", kind, "lab")
    checked = station("check", "lab/job.toml")
    assert "Expected duration" in checked.stdout
    assert checked.stderr == ""
    run = station(
        "run",
        "lab/job.toml",
        "--simulate",
        "--bench",
        "lab/bench.toml",
        "--unattended",
        "--json",
        "--record",
        "r.jsonl",
    )
    assert json_lines(run.stdout) == json_lines(station("log", "r.jsonl", "--json").stdout)
    assert "exists" in station("new", kind, "lab", status=2).stderr


def test_a_seed_gives_the_same_readings_and_another_seed_others():
    def readings(seed):
        run = station("run", TEN_KG / "job.toml", "--simulate", "--unattended", "--json", "--seed", seed)
        return [each["reading"] for each in json_lines(run.stdout) if each["event"] == "reading"]

    assert readings(7) == readings(7) != readings(8)


def test_an_empty_sheet_has_the_rows_of_the_example_and_is_not_overwritten(tmp_path):
    rows = list(csv.DictReader(io.StringIO(station("sheet", TEN_KG / "job.toml").stdout)))
    wanted = list(csv.DictReader(io.StringIO((TEN_KG / "readings.csv").read_text("utf-8"))))
    assert rows == [row | {"reading": ""} for row in wanted]
    station("sheet", TEN_KG / "job.toml", "--out", "sheet.xlsx")
    assert "exists" in station("sheet", TEN_KG / "job.toml", "--out", "sheet.xlsx", status=2).stderr
    assert "row 2" in station("evaluate", TEN_KG / "job.toml", "--readings", "sheet.xlsx", status=2).stderr


def test_too_few_cycles_are_refused_by_check_and_by_run(tmp_path):
    job = (TEN_KG / "job.toml").read_text("utf-8").replace("cycles = 3", "cycles = 1").replace('"M1"', '"E2"')
    (tmp_path / "job.toml").write_text(job, "utf-8")
    assert "comparison.cycles" in station("check", "job.toml", status=1).stderr
    assert "comparison.cycles" in station("run", "job.toml", "--simulate", "--unattended", status=2).stderr


@pytest.mark.parametrize(
    ("bench", "said"),
    [
        ('[balance]\ndriver = "mtsics"\naddress = "COM3"', "mt-sics"),
        ('[balance]\ndriver = "sbi"\naddress = "COM3"\nbaudrat = 1200', "baudrate"),
        ('[balance]\ndriver = "sbi"', "balance.address"),
        ('[balanse]\ndriver = "manual"', "balance"),
        ('[tool]\ndriver = "manual"', "has no [balance]"),
        ('on_end = "mail me"', "as a list"),
        ('[[climate]]\ndriver = "manual"\n[[climate]]\ndriver = "manual"', "two instruments"),
        ('[climate]\ndriver = "manual"\npressure = { U = "1 K" }', "pressure"),
    ],
)
def test_a_wrong_bench_is_named_with_its_key(tmp_path, bench, said):
    (tmp_path / "bench.toml").write_text(bench, "utf-8")
    message = station("run", TEN_KG / "job.toml", "--bench", "bench.toml", "--plain", status=2).stderr
    assert "bench.toml" in message
    assert said in message


def test_a_job_cannot_name_a_command(tmp_path):
    (tmp_path / "job.toml").write_text('on_end = ["x"]\n' + (TEN_KG / "job.toml").read_text("utf-8"), "utf-8")
    assert "on_end" in station("check", "job.toml", status=2).stderr


def test_a_real_bench_cannot_be_sped_up():
    assert (
        "real time" in station("run", TEN_KG / "job.toml", "--bench", "b.toml", "--speed", 9, status=2).stderr
    )


def test_an_altered_record_gives_no_result(tmp_path):
    station("run", TEN_KG / "job.toml", "--simulate", "--unattended", "--record", "r.jsonl")
    record = tmp_path / "r.jsonl"
    record.write_bytes(record.read_bytes().replace(b"10000.005 g", b"10000.006 g"))
    for name in ("verify", "evaluate", "resume", "log"):
        assert "line 1" in station(name, record, status=1).stderr


def test_a_password_stays_out_of_the_record(tmp_path):
    station("new", "force", "lab")
    (tmp_path / "b.toml").write_text('[amplifier]\ndriver = "hbm-dmp41"\npassword = "1234"\n', "utf-8")
    station("run", "lab/job.toml", "--simulate", "--bench", "b.toml", "--unattended", "--record", "r.jsonl")
    assert '"1234"' not in (tmp_path / "r.jsonl").read_text("utf-8")


def test_users_text_cannot_steer_the_terminal(tmp_path):
    job = (TEN_KG / "job.toml").read_text("utf-8").replace('"X"', '"[red]X\\u001b[2J"')
    (tmp_path / "job.toml").write_text(job, "utf-8")
    shown = station("run", "job.toml", "--simulate", "--unattended").stdout
    assert "\x1b" not in shown
    assert "[red]X\\x1b[2J: conventional mass" in shown


def test_a_delayed_start_waits_for_its_time_of_day():
    run = station("run", TEN_KG / "job.toml", "--simulate", "--unattended", "--json", "--start", "03:00")
    start, *events = json_lines(run.stdout)
    assert 0 < start["not_before"] <= 25 * 3600
    assert min(each["t"] for each in events if each["event"] == "place") >= start["not_before"]


def test_in_a_queue_one_failure_does_not_lose_the_rest(tmp_path):
    cold = '[climate]\ntemperature = ["5 °C", "6 °C"]\nmax_hold = "1 min"\n'
    jobs = [
        write_night(tmp_path / name, 1, job_tables=tables)[0]
        for name, tables in (("a", ""), ("b", cold), ("c", ""))
    ]
    shown = station("queue", *jobs, "--simulate", "--records", "night", status=3).stdout
    assert [line.split()[0] for line in shown.splitlines()[-3:]] == ["finished", "stopped", "finished"]
    assert sorted(len(counting_readings(each)) for each in (tmp_path / "night").iterdir()) == [0, 8, 8]


def test_a_queue_refuses_two_weights_on_one_position(tmp_path):
    first, second = (write_night(tmp_path / name, 1)[0] for name in "ab")
    second.write_text(second.read_text("utf-8").replace("A = 2, B = 3", "A = 3, B = 2"), "utf-8")
    assert "Position 3 holds B" in station("queue", first, second, "--simulate", status=2).stderr
    assert not (tmp_path / "records").exists()


@pytest.mark.parametrize(
    ("kind", "name"), [("weights", "F1-1kg"), ("weights", "E2-1kg"), ("balance", "100g")]
)
def test_an_id_may_hold_a_plus_sign(tmp_path, kind, name):
    station("new", kind, ".")
    job = tmp_path / "job.toml"
    job.write_text(job.read_text("utf-8").replace(name, "=1+1"), "utf-8")
    station("run", job, "--simulate", "--unattended", "--record", "r.jsonl")
    station("certificate", "r.jsonl", "--out", "c.xml")
    assert "=1+1" in (tmp_path / "c.xml").read_text("utf-8")


def test_an_id_that_reads_as_a_sum_is_refused(tmp_path):
    (tmp_path / "job.toml").write_text(
        (TEN_KG / "job.toml").read_text("utf-8").replace('"X"', '"S+X"'), "utf-8"
    )
    assert "reads as a sum" in station("check", "job.toml", status=2).stderr


@pytest.mark.parametrize(("kind", "name"), [("weights", "E2-1kg"), ("balance", "100g")])
@pytest.mark.parametrize(("due", "overdue"), [("2001-01-01", True), ("2199-01-01", False)])
def test_an_overdue_weight_is_a_deviation_of_the_run(tmp_path, kind, name, due, overdue):
    station("new", kind, ".")
    job = tmp_path / "job.toml"
    job.write_text(job.read_text("utf-8").replace(f'id = "{name}"', f'id = "{name}"\ndue = {due}'), "utf-8")
    station("run", job, "--simulate", "--unattended", "--record", "r.jsonl")
    deviations = json.loads(station("evaluate", "r.jsonl", "--json").stdout)["deviations"]
    assert ("standard_overdue" in [each["code"] for each in deviations]) == overdue


def test_a_date_that_a_record_could_not_hold_is_refused_before_the_run(tmp_path):
    job = (TEN_KG / "job.toml").read_text("utf-8").replace('id = "S"', 'id = "S"\ndue = 9999-12-31')
    (tmp_path / "job.toml").write_text(job, "utf-8")
    assert "due" in station("check", "job.toml", status=2).stderr
