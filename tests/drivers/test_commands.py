"""station read, probe and ports, against instruments that know the least."""

import json
import tomllib

import pytest
from click.testing import CliRunner

import drivers
from drivers import ports as port_list
from station.cli.instruments import ports, probe, read
from station.errors import InputError
from tests.drivers.scripted import HANG_UP, only, served


def run(command, *arguments, **keywords):
    return CliRunner().invoke(command, arguments, catch_exceptions=False, **keywords)


def lines(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_goes_on_after_each_error_and_then_exits_3():
    replies = ["S S -0.0000001 g\r\n", "S +\r\n", HANG_UP, "S S     2.0000 mg\r\n"]
    with served(only("S", replies[:2], "ES\r\n")) as (address, commands):
        result = run(read, "mt-sics", address, "--count", "2", "--json")
    assert lines(result)[0] == {"value": "-0.0000001", "unit": "g", "stable": True}
    assert (lines(result)[1]["error"], result.exit_code, commands) == ("overload", 3, ["I2", "S", "S"])
    assert address in result.stderr
    # After a lost answer, one that is not prompt is asked for again, as happens on a busy computer.
    with served(only("S", [*replies[2:], replies[-1]], "ES\r\n")) as (address, _):
        result = run(read, "mt-sics", address, "--count", "2", "--json", "--timeout", "10")
    assert [line.get("error") or line["unit"] for line in lines(result)] == ["link", "mg"]


def test_an_immediate_sbi_value_has_no_unit():
    with served(only("\x1bP", ["+   123.56    \r\n"])) as (address, commands):
        result = run(read, "sbi", address, "--immediate", "--json", "--set", "auto_print=false")
    assert (lines(result), commands) == ([{"value": "123.56", "unit": None, "stable": False}], ["\x1bP"])


def test_air_from_a_generic_instrument():
    settings = ["temperature_query=T?", "identity_query=", 'error_query=""']
    with served(only("T?", ["20.50\n"])) as (address, _):
        result = run(read, "scpi", address, "--role", "climate", *(f"--set={each}" for each in settings))
    assert result.stdout == "temperature 20.50 °C\n"


def test_a_typed_value():
    result = run(read, "manual", "--json", "--count", "2", input="12,3450 g\n-0.5\n")
    assert [(line["value"], line["unit"]) for line in lines(result)] == [("12.3450", "g"), ("-0.5", None)]


@pytest.mark.parametrize("typed", ["", "twelve", "10,000 g", "1e3", "1.2.3 g"])
def test_a_typed_value_is_never_guessed(typed):
    with pytest.raises(InputError):
        run(read, "manual", input=typed)


def test_a_trace_replays_and_holds_the_driver_to_it(tmp_path):
    path = tmp_path / "trace.jsonl"
    with served(only("S", ["S S     1.0000 \xb5g\r\n"], "ES\r\n")) as (address, _):
        assert run(read, "mt-sics", address, "--trace", str(path)).stdout == "1.0000 µg\n"
    with drivers.replay(path, "mt-sics") as balance:
        assert balance.read().raw == "S S     1.0000 µg"
    with (
        pytest.raises(AssertionError, match="where the trace sends"),
        drivers.replay(path, "mt-sics") as balance,
    ):
        balance.zero()
    with pytest.raises(AssertionError, match="goes on"), drivers.replay(path, "mt-sics"):
        pass


def test_probe_prints_a_bench_file():
    with served(only("I4", ['I4 A "B1"\r\n'], "ES\r\n")) as (address, _):
        result = run(probe, address)
    assert tomllib.loads(result.stdout) == {"balance": {"driver": "mt-sics", "address": address}}
    assert "serial number B1" in result.stdout


def test_ports_shows_the_address_of_an_adapter(monkeypatch):
    monkeypatch.setattr(port_list, "list_ports", lambda: [port_list.Port("COM3", "USB Serial", "FT12")])
    assert run(ports).stdout.split() == ["COM3", "usb:FT12", "USB", "Serial"]
