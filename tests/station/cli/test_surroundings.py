"""Odd files, closed streams and benches that lack something: a message, and never a traceback."""

import os
import subprocess
import sys

import pytest

from simulators import Laboratory
from station.record import summary
from tests.station.command import TEN_KG, command, process, station
from tests.station.night import write_night

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")
RUN = "run", TEN_KG / "job.toml", "--simulate", "--unattended"


@posix_only
def test_a_pipe_is_refused_as_a_record_and_left_in_place(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    assert "ordinary file" in station(*RUN, "--record", pipe, status=2).stderr
    assert pipe.exists()


@pytest.mark.parametrize("trace", ["no/folder", "run.jsonl"])
def test_a_trace_that_cannot_be_written_is_refused(tmp_path, trace):
    done = station(*RUN, "--record", tmp_path / "run.jsonl", "--trace", tmp_path / trace, status=2)
    assert "another file" in done.stderr
    assert not (tmp_path / "run.jsonl").exists()


@posix_only
def test_a_name_that_the_system_refuses_gets_a_message(tmp_path):
    done = station("sheet", TEN_KG / "job.toml", "--out", tmp_path / ("x" * 300), status=2)
    assert "too long" in done.stderr


@posix_only
def test_a_run_needs_no_standard_streams(tmp_path):
    process(
        *RUN[:3], "--unattended", "--record", tmp_path / "r.jsonl", preexec_fn=lambda: os.closerange(0, 2)
    )
    assert summary(tmp_path / "r.jsonl").state == "finished"


@posix_only
def test_a_queue_outlives_the_reader_of_its_output(tmp_path):
    job, bench = write_night(tmp_path, 1)
    arguments = command("queue", job, job, "--simulate", "--bench", bench, "--records", tmp_path)
    with subprocess.Popen(arguments, stdout=subprocess.PIPE) as running:
        running.stdout.close()
    assert [summary(record).state for record in tmp_path.glob("*.jsonl")] == ["finished"] * 2


@pytest.mark.parametrize("arguments", [["check"], ["run", "--unattended", "--start", "03:00"]])
def test_a_night_without_a_barometer_is_refused_at_once(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    job, bench = write_night(tmp_path, 1, job_tables='[air]\nu_density = "0.001 kg/m3"\n')
    with Laboratory() as laboratory:
        balance = laboratory.serve("mt-sics")
        laboratory.serve("mettler-h1006", share=balance)
        fluke = laboratory.serve("fluke-1620a")
        bench.write_text(
            f'balance = {{ driver = "mt-sics", address = "{balance.address}" }}\n'
            'handler = { driver = "mettler-h1006" }\n'
            f'climate = {{ driver = "fluke-1620a", address = "{fluke.address}" }}\n',
            encoding="utf-8",
        )
        done = station(*arguments, job, "--bench", bench, status=2)
    assert "no instrument gives the pressure" in done.stderr
    assert "It can run unattended" not in done.stdout
