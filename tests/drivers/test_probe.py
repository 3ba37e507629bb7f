import sys

import pytest

from drivers import probe
from tests.drivers.scripted import Script, failure


def examine(monkeypatch, answer):
    """Probe a serial port whose instrument answers `answer(framing, command)`."""
    script, sent = Script([]), []

    def open_wire(address, settings):
        def write(data):
            sent.append(data)
            script.say(answer(settings.framing, data))

        script.write = write
        return script

    monkeypatch.setattr(probe, "open_wire", open_wire)
    return probe.probe("COM3", clock=script), sent


def test_the_framing_is_found_with_harmless_questions(monkeypatch):
    def answer(framing, command):
        return b"+   123.56 g  \r\n" * (command == b"\x1bP\r\n") if framing == "19200 8O1" else b"\xf8\x00"

    finding, sent = examine(monkeypatch, answer)
    assert (finding.driver, finding.settings) == ("sbi", {"baudrate": 19200, "bytesize": 8, "parity": "odd"})
    harmless = {b"*IDN?", b"\x12*IDN?", b"I4", b"?", b"\x1bx1_", b"\x1bx2_", b"\x1bP"}
    assert {command.strip() for command in sent} <= harmless


def test_parity_is_read_from_the_bytes(monkeypatch):
    finding, _ = examine(monkeypatch, lambda *_: bytes(b | b.bit_count() % 2 << 7 for b in b"ET\r\n"))
    assert (finding.driver, finding.settings) == (
        "mt-sics",
        {"baudrate": 9600, "bytesize": 7, "parity": "even"},
    )


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda framing, command: b"ST,+00123.45  g\r\n", "another protocol"),
        (lambda framing, command: b"\xf8\x00\x80", "baud rate"),
        (lambda framing, command: command, "came back"),
    ],
)
def test_what_no_driver_understands_is_explained(monkeypatch, answer, words):
    finding, _ = examine(monkeypatch, answer)
    assert finding.driver == ""
    assert words in finding.notes[-1]


def test_silence(monkeypatch):
    assert "Nothing answers on COM3" in failure(examine, monkeypatch, lambda *_: b"").message


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permission")
def test_missing_permission(monkeypatch):
    def refuse(*args, **keywords):
        raise OSError(13, "could not open port")

    monkeypatch.setattr("serial.Serial", refuse)
    assert "dialout" in failure(probe.probe, "COM3").remedy
