import signal
import socket
import subprocess
import sys

import pytest
from click.testing import CliRunner

from simulators.standalone import standalone
from station.cli.simulate import simulate
from station.errors import BenchError, InputError
from tests.simulators.client import tcp_port


def ask(address, command):
    with socket.create_connection(("127.0.0.1", tcp_port(address)), 20) as wire, wire.makefile("rb") as lines:
        wire.sendall(command + b"\r\n")
        return lines.readline().decode()


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_prints_its_address_serves_and_stops_cleanly(stop):
    program = "from station.cli.simulate import simulate; simulate()"
    arguments = [sys.executable, "-c", program, "sbi", "--port=0", "--line-length=16", "--load=20 g"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            line = ask(address, b"\x1bP")
        finally:
            process.send_signal(stop)
        rest, remarks = process.communicate(timeout=30)
    assert address.startswith("socket://127.0.0.1:")
    assert (len(line), float(line[1:10])) == (16, pytest.approx(20, abs=0.001))
    assert (process.returncode, rest, "Traceback" in remarks) == (0, "", False)


@pytest.mark.parametrize(
    ("driver", "role", "command", "expected"),
    [("mt-sics", None, b"S", 100), ("scpi", "tool", b"MEAS:SIGN?", 60), ("scpi", None, b"MEAS:SIGN?", 1)],
)
def test_there_is_a_load_on_it_from_the_start(driver, role, command, expected):
    options = {"faults": {}, "seed": 1, "listen_at": ("127.0.0.1", 0), "settings": {}}
    with standalone(driver, role, None, **options) as served:
        value = ask(served.address, command).removeprefix("S S").split()[0]
    assert float(value) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("sbi", "--port"),
        ("sbi --pty --port 0", "--port"),
        ("manual --port 0", "mt-sics"),
        ("sbi --port 0 --role tool", "balance"),
        ("sbi --port 0 --load 5kN", "100 g"),
        ("scpi --port 0 --load 5Nm", "5 kN"),
        ("sbi --port 0 --fault jam", "late_reply=0.1"),
        ("sbi --port 0 --fault jamm=1", "jamm"),
        ("sbi --port 0 --fault jam=7", "jam"),
        ("mt-sics --port 0 --auto-print", "sbi"),
    ],
)
def test_bad_input(arguments, named):
    error = CliRunner().invoke(simulate, arguments).exception
    assert isinstance(error, InputError) and named in str(error)


def test_a_port_in_use():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        error = CliRunner().invoke(simulate, f"sbi --port {taken.getsockname()[1]}").exception
    assert isinstance(error, BenchError) and "in use" in str(error)
