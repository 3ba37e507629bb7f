"""Real sockets and ptys, on the real clock."""

import socket
import sys
from types import SimpleNamespace

import pytest
import pyvisa

import drivers
from drivers import SettingsError, ports
from drivers.visa import VisaMessageWire
from drivers.wires import plain
from tests.drivers.scripted import HANG_UP, failure, only, served

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")
WEIGHT = "S S     1.2340 g\r\n"


def as_visa(address):
    return f"TCPIP0::127.0.0.1::{address.rsplit(':', 1)[1]}::SOCKET"


@posix
def test_a_port_opens_exclusively_and_again_with_parity():
    with served(only("S", [WEIGHT] * 2, "ES\r\n"), pty=True) as (address, _):
        for name in (address, f"ASRL{address}::INSTR"):
            with drivers.connect("mt-sics", name, bytesize=7, parity="E") as balance:
                assert balance.read().raw == WEIGHT.strip()
                assert "in use" in failure(drivers.connect, "sbi", address).message


@posix
def test_an_unplugged_port_is_a_link_error():
    with served(only("S", []), pty=True) as (address, _):
        balance = drivers.connect("mt-sics", address)
    with balance:
        assert failure(balance.read).kind == "link"


@posix
def test_an_adapter_is_found_by_its_serial_number(monkeypatch):
    with served(only("S", [WEIGHT], "ES\r\n"), pty=True) as (address, _):
        monkeypatch.setattr(ports, "list_ports", lambda: [ports.Port(address, "", "FT12AB")])
        with drivers.connect("mt-sics", "usb:ft12ab") as balance:
            assert balance.read().unit == "g"
        assert "usb:FT12AB" in failure(drivers.connect, "mt-sics", "usb:other").message


def test_a_missing_port_is_named_with_its_settings(tmp_path):
    error = failure(drivers.connect, "sbi", str(tmp_path / "tty"))
    assert (error.kind, "tty (1200 7O1)" in error.message) == ("link", True)


@pytest.mark.parametrize("spell", [str, as_visa])
def test_a_refused_connection_fails_on_opening(spell):
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))
        address = spell(f"socket://127.0.0.1:{taken.getsockname()[1]}")
        assert failure(drivers.connect, "mt-sics", address, timeout=0.5).kind == "link"


@pytest.mark.parametrize("spell", [str, as_visa])
def test_a_closed_connection_is_no_timeout_and_spares_other_instruments(spell):
    with (
        served(only("S", [HANG_UP], "ES\r\n")) as (first, _),
        served(only("S", ["S S      1.234 \xb5g\r"], "ES\r\n")) as (second, _),
        drivers.connect("mt-sics", spell(second)) as other,
    ):
        with drivers.connect("mt-sics", spell(first)) as balance:
            assert failure(balance.read).kind == "link"
        assert other.read().unit == "µg"


@pytest.mark.parametrize(
    "address",
    ["", "socket://127.0.0.1", "socket://127.0.0.1:99999", "tcp://127.0.0.1:1", "127.0.0.1:8001", "X::Y"],
)
def test_not_an_address(address):
    with pytest.raises(SettingsError) as caught:
        drivers.connect("mt-sics", address)
    assert caught.value.key == "address"


def test_visa_serial_names():
    assert [plain(name) for name in ("ASRL3::INSTR", "ASRLCOM3::INSTR", "COM3")] == ["COM3"] * 3


def test_a_message_bus_is_read_only_when_an_answer_is_awaited():
    answers = [b"1.5", pyvisa.VisaIOError(pyvisa.constants.StatusCode.error_timeout), ValueError("gone")]

    def read_raw():
        if isinstance(answer := answers.pop(0), Exception):
            raise answer
        return answer

    wire = VisaMessageWire(SimpleNamespace(read_raw=read_raw))
    assert [wire.read(0), wire.read(1), wire.read(1)] == [b"", b"1.5\n", b""]
    with pytest.raises(OSError, match="gone"):
        wire.read(1)
