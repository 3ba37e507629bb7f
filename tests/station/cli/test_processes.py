"""What needs a process of its own: signals, a second process, and a full disk."""

import contextlib
import json
import signal
import subprocess
import sys

import pytest

from station.record import summary
from tests.station.command import command, json_lines, process, station
from tests.station.night import faults_in, write_night

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


def night(folder, cycles):
    job, bench = write_night(folder, cycles)
    return (
        "run",
        job,
        "--simulate",
        "--bench",
        bench,
        "--unattended",
        "--json",
        "--record",
        folder / "r.jsonl",
    )


@contextlib.contextmanager
def past_its_first_reading(arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command(*arguments, "--speed", 60), **pipes, encoding="utf-8") as running:
        try:
            assert any(json.loads(line)["event"] == "reading" for line in running.stdout)
            yield running
        finally:
            running.kill()


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_run_with_its_reason_and_it_resumes(tmp_path, number):
    with past_its_first_reading(night(tmp_path, 10)) as running:
        running.send_signal(number)
        assert running.wait() == 130
        assert "station resume" in running.stderr.read()
    assert number.name in summary(tmp_path / "r.jsonl").last["reason"]
    station("resume", tmp_path / "r.jsonl", "--unattended")
    assert faults_in(tmp_path / "r.jsonl", 10) == []


def test_a_live_run_can_be_watched_but_not_joined(tmp_path):
    record = tmp_path / "r.jsonl"
    with past_its_first_reading(night(tmp_path, 50)):
        status = json.loads(station("status", record, "--json").stdout)
        assert (status["state"], status["readings_planned"]) == ("running", 400)
        assert status["expected_end"] > status["last_event"]["utc"]
        assert "another process" in station("resume", record, "--unattended", status=2).stderr
        assert "still going on" in station("verify", record, status=1).stderr
    assert "interrupted" in station("status", record).stdout


@posix_only
def test_a_full_disk_stops_the_run_and_nothing_reported_is_lost(tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    done = process(*night(tmp_path, 10), status=3, preexec_fn=limit)
    assert "cannot write the record" in done.stderr
    station("resume", tmp_path / "r.jsonl", "--unattended")
    assert faults_in(tmp_path / "r.jsonl", 10, json_lines(done.stdout)) == []


def test_a_closed_output_does_not_cost_the_run(tmp_path):
    with subprocess.Popen(command(*night(tmp_path, 3)), stdout=subprocess.PIPE) as running:
        running.stdout.close()
        assert running.wait() == 0
    assert faults_in(tmp_path / "r.jsonl", 3) == []
