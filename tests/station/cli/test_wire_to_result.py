"""EA-4/02 example S2, from a scripted comparator's wire through `station run` to the result."""

import contextlib
import json
import os
import socket
import threading

import pytest

from tests.station.command import TEN_KG, process, station
from tests.station.night import counting_readings

READINGS = [line.split(",")[2] for line in (TEN_KG / "readings.csv").read_text("utf-8").splitlines()[1:]]


def converse(receive, send, answer):
    pending = b""
    with contextlib.suppress(OSError):
        while chunk := receive():
            *lines, pending = (pending + chunk).split(b"\r\n")
            for line in lines:
                if reply := answer(line.decode()):
                    send(reply.encode() + b"\r\n")


@pytest.fixture
def mt_sics():
    tty = pytest.importorskip("tty", reason="ptys are POSIX only")
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    left = list(READINGS)
    fixed = {"I4": 'I4 A "B123"', "I2": 'I2 A "XP10003S 10100.000 g"'}

    def answer(line):
        return f"S S {left.pop(0):>10} g" if line == "S" else fixed.get(line, "ES")

    arguments = (lambda: os.read(ours, 99), lambda data: os.write(ours, data), answer)
    threading.Thread(target=converse, args=arguments, daemon=True).start()
    yield f'driver = "mt-sics"\naddress = "{os.ttyname(theirs)}"'
    os.close(theirs)


@contextlib.contextmanager
def listening(answer):
    def serve():
        with contextlib.suppress(OSError), server.accept()[0] as client:
            converse(lambda: client.recv(99), client.sendall, answer)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield f"socket://127.0.0.1:{server.getsockname()[1]}"


@pytest.fixture
def sbi():
    left = list(READINGS)
    fixed = {"\x1bx1_": "CCE10000", "\x1bx2_": "SerNo.    0012345678", "\x1bx3_": "BAC:        00-39-21"}
    with listening(lambda line: f"+{left.pop(0):>9} g  " if line == "\x1bP" else fixed.get(line)) as address:
        yield f'driver = "sbi"\naddress = "{address}"'


def files(folder, balance):
    job = (TEN_KG / "job.toml").read_text("utf-8") + '\n[timing]\nsettling = "0 s"\ninterval = "0.05 s"\n'
    (folder / "job.toml").write_text(job, "utf-8")
    (folder / "bench.toml").write_text(f"[balance]\n{balance}\n", "utf-8")
    return folder / "job.toml", "--bench", folder / "bench.toml", "--record", folder / "run.jsonl"


@pytest.mark.parametrize("comparator", ["mt_sics", "sbi"])
def test_the_ten_kilogram_weight(tmp_path, request, comparator):
    done = process("run", *files(tmp_path, request.getfixturevalue(comparator)), typed="\n" * 12)
    assert "10 000.025 g, U = 0.058 g" in done.stdout
    assert "SIMULATED" not in done.stdout
    result = json.loads(station("evaluate", tmp_path / "run.jsonl", "--json").stdout)
    assert result["simulated"] is False
    assert result["weights"][0]["differences"] == pytest.approx([0.01, 0.03, 0.02])
    events = [json.loads(line) for line in (tmp_path / "run.jsonl").read_text("utf-8").splitlines()]
    readings = [event for event in events if event["event"] == "reading"]
    assert [(each["reading"], each["source"]) for each in readings] == [
        (each, "instrument") for each in READINGS
    ]
    assert all(each["reading"] in each["raw"] for each in readings)
    assert events[0]["instruments"]["balance"]["serial"] in ("B123", "0012345678")


def test_typed_readings_survive_the_end_of_the_input(tmp_path):
    answers = [f"\n{value}\n" for value in READINGS]
    stopped = process("run", *files(tmp_path, 'driver = "manual"'), typed="".join(answers[:6]), status=130)
    assert "station resume" in stopped.stderr
    done = process("resume", tmp_path / "run.jsonl", typed="/note after lunch\n" + "".join(answers[4:]))
    assert "10 000.025 g, U = 0.058 g" in done.stdout
    assert "after lunch" in done.stdout


def test_a_missing_port_is_named(tmp_path):
    done = process(
        "run", *files(tmp_path, f'driver = "sbi"\naddress = "{tmp_path.as_posix()}/ttyUSB9"'), status=3
    )
    assert "ttyUSB9" in done.stderr
    assert not (tmp_path / "run.jsonl").exists()


def test_a_bench_may_ask_for_two_values_that_agree(tmp_path):
    left = ["0.900", "0.011", "0.010"]
    with listening(lambda line: f"+{left.pop(0):>9} g  " if line == "\x1bP" else "CCE10000") as address:
        arguments = files(tmp_path, f'driver = "sbi"\naddress = "{address}"')
        arguments[2].write_text('agreement = "1 mg"\n' + arguments[2].read_text("utf-8"), "utf-8")
        process("run", *arguments, typed="\n", status=130)
    assert [each["reading"] for each in counting_readings(tmp_path / "run.jsonl")] == ["0.010"]


@pytest.mark.parametrize("driver", ["mt-sics", "sbi"])
def test_a_silent_instrument_is_named(tmp_path, driver):
    with listening(lambda line: None) as address:
        job, *bench = files(tmp_path, f'driver = "{driver}"\naddress = "{address}"\ntimeout = 0.1')[:3]
        assert address in station("check", job, *bench, status=3).stderr


def test_a_run_does_not_resume_on_another_instrument(tmp_path, sbi):
    process("run", *files(tmp_path, sbi), typed="\n" * 2, status=130)
    before = (tmp_path / "run.jsonl").read_bytes()
    with listening(lambda line: "SerNo.    0099999999" if line == "\x1bx2_" else "CCE10000") as address:
        files(tmp_path, f'driver = "sbi"\naddress = "{address}"')
        done = process("resume", tmp_path / "run.jsonl", "--bench", tmp_path / "bench.toml", status=3)
    assert "0099999999" in done.stderr
    assert (tmp_path / "run.jsonl").read_bytes() == before
