import json
import math
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from click.testing import CliRunner

import station
from station import history
from station.cli import station as command
from station.record import RecordWriter
from tests.station.history.records import JOB, simulated_events, write_record


@pytest.fixture(scope="module")
def events(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STATION_HOME", str(tmp_path_factory.mktemp("home")))
        return simulated_events(tmp_path_factory.mktemp("run"))


@pytest.fixture
def add(tmp_path, events):
    def add(day, lines=None, **changes):
        path = write_record(tmp_path / f"day-{day}.jsonl", events[:lines], day=day, **changes)
        history.remember(path)
        return path

    return add


def invoke(*arguments):
    return CliRunner().invoke(command, ["history", *map(str, arguments)], catch_exceptions=False)


def errors(**options):
    return [round((each.figure.value - 1000) * 1000, 6) for each in history.figures("=X", **options)]


def test_a_run_enters_the_history_by_itself(tmp_path):
    simulated_events(tmp_path)
    [run] = history.runs(simulated=True)
    assert (run.path.name, run.procedure, run.state, run.simulated) == (
        "run.jsonl",
        "weights",
        "finished",
        True,
    )
    assert history.runs() == []


def test_simulated_and_real_figures_never_mix(add):
    add(1)
    add(2, simulated=True, errors=(7, 8, 9))
    assert (errors(), errors(simulated=True)) == ([2], [8])
    assert "SIMULATED" in invoke("--simulated", "--item", "=X").stdout
    assert "SIMULATED" not in invoke().stdout


def test_listing_and_searching(add):
    first, second, third = add(0), add(40), add(80, lines=5)
    assert [(run.path, run.state) for run in history.runs()] == [
        (third, "interrupted"),
        (second, "finished"),
        (first, "finished"),
    ]
    assert [run.path for run in history.runs("MÜLLER finished", since=date(2020, 2, 10))] == [second]
    assert [run.path for run in history.runs(until=date(2020, 1, 1))] == [first]
    assert history.runs("Meier") == history.runs(procedure="force") == []
    assert "=1+1 Müller [b] Żółć" in invoke().stdout
    assert [run["path"] for run in json.loads(invoke("--json", "--limit", 1).stdout)["runs"]] == [str(third)]


def test_a_killed_run_does_not_stay_running(add):
    path = add(0, lines=5)
    with RecordWriter.reopen(path):
        history.remember(path)
        assert history.runs()[0].state == "running"
    assert history.runs()[0].state == "interrupted"


def test_an_altered_record_stops_counting_even_with_its_size_and_date_kept(add):
    path, _ = add(0), add(1, errors=(4, 5, 6))
    sound, status = path.read_bytes(), path.stat()
    path.write_bytes(sound.replace(b'"0.0010"', b'"0.0090"'))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert errors() == [5]
    assert history.runs()[1].state == "altered"
    assert "altered or missing" in invoke("--item", "=X").stderr
    assert invoke("--rebuild", path.parent).exit_code == 1
    path.write_bytes(sound)
    assert errors() == [2, 5]


def test_copies_count_once_and_a_missing_record_not_at_all(add, tmp_path, events):
    path = add(0)
    history.remember(write_record(tmp_path / "early copy", events[:9]))
    history.remember(shutil.copy(path, tmp_path / "backup"))
    assert (errors(), [run.path for run in history.runs()]) == ([2], [path])
    path.unlink()
    assert errors() == [2]
    (tmp_path / "backup").unlink()
    assert errors() == []


@pytest.mark.parametrize("damage", [None, b"not a database" * 100])
def test_the_index_is_rebuilt_from_the_records(add, home, tmp_path, damage):
    add(0), add(1, simulated=True), add(2, lines=5)
    before = history.runs(simulated=None)
    (home / "history.sqlite").unlink()
    if damage:
        (home / "history.sqlite").write_bytes(damage)
        assert (invoke().exit_code, "--rebuild" in invoke().stderr) == (2, True)
    assert json.loads(invoke("--rebuild", tmp_path, "--json").stdout)["records"] == 3
    assert history.runs(simulated=None) == before


def test_a_damaged_index_does_not_stop_a_run(home, tmp_path, caplog):
    (home / "history.sqlite").write_bytes(b"not a database" * 100)
    assert simulated_events(tmp_path)[-1]["event"] == "end"
    assert "not added to the history" in caplog.text


def test_writers_at_the_same_time_lose_nothing(tmp_path, events):
    paths = [write_record(tmp_path / f"{day}.jsonl", events[:3], day=day) for day in range(40)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(history.remember, paths))
    assert [run.path for run in history.runs()] == paths[::-1]


def test_the_control_chart_shows_a_jump(add):
    for year, error in enumerate((2.0, 2.2, 1.8, 2.0, 2.1, 9.0)):
        add(365 * year, errors=(error - 1, error, error + 1))
    [series] = json.loads(invoke("--item", "=X", "--json").stdout)["series"]
    assert [point["standing"] for point in series["points"]][-2:] == ["in control", "out of control"]
    assert series["drift"]["limit"] == pytest.approx(0.0069)
    assert series["limits"]["mean"] == pytest.approx(1000.00202, abs=1e-9)
    assert any(
        ">" in line and "out of control" in line for line in invoke("--item", "=X").stdout.splitlines()
    )
    assert 'Did you mean "=X"' in invoke("--item", "=x").stderr


def test_a_later_job_takes_the_pooled_standard_deviation_into_its_record(add, tmp_path):
    add(0, simulated=True), add(1, simulated=True, errors=(0, 2, 4)), add(2, errors=(0, 50, 100))
    pooled = math.sqrt((1 + 4) / 2) / 1000
    [series] = json.loads(invoke("--simulated", "--item", "C1", "--json").stdout)["series"]
    assert series["pooled"] == {"s": pytest.approx(pooled), "dof": 4, "runs": 2}
    events = simulated_events(tmp_path, JOB.replace('id = "C1"', 'id = "C1"\npooled_sd = "history"'))
    assert events[0]["job"]["comparator"]["pooled_dof"] == 4
    assert station.evaluate(tmp_path / "run.jsonl").job.comparator.pooled_sd.number("g") == pytest.approx(
        pooled, 1e-3
    )


def test_weights_of_one_name_are_charted_apart_and_found_by_their_serial(add, tmp_path):
    add(0)
    other = simulated_events(tmp_path, JOB + 'serial = "SN-77"')
    history.remember(write_record(tmp_path / "other.jsonl", other, day=1))

    def serials(*words):
        return [
            each["serial"] for each in json.loads(invoke(*words, "--item", "=X", "--json").stdout)["series"]
        ]

    assert (serials(), serials("sn-77")) == (["", "SN-77"], ["SN-77"])
    assert "=X (item, 1 kg, serial SN-77)" in invoke("--item", "=X").stdout
