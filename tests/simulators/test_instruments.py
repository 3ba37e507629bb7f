import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulators.instruments import INSTRUMENTS
from tests.simulators.client import COMPARATOR, IDEAL, Rig

LOADED = {"transducer": IDEAL | {"load": 5000, "signed": True}}


def numbers(line):
    return [float(number) for number in re.findall(r"-?\d+\.\d+", line)]


def test_fluke_forms_units_and_freshness(rig):
    bench = rig()
    dewk, air = bench.connect("fluke-1620a", end="\r"), bench.lab.air()
    assert dewk.ask("*IDN?").startswith("HART,1620,")
    assert numbers(dewk.ask("MEAS?")) == pytest.approx([air["temperature"], air["humidity"]] * 2, abs=0.15)
    dewk.send("UNIT:TEMP F;:FORM:TDST:STAT 1")
    fields = dewk.ask("fetch? 2").split(",")
    assert (fields[:2], fields[3], fields[5], len(fields)) == (["0", "2"], "F", "%", 12)
    assert float(fields[2]) == pytest.approx(air["temperature"] * 1.8 + 32, abs=0.02)
    bench.wait(2)
    assert dewk.ask("READ? 2").startswith("1,2,")


def test_scpi_headers_and_the_error_queue(rig):
    meter = rig(LOADED).connect("scpi")
    assert meter.ask("measure:signal?;ref?;*OPC?").split(";")[::2] == ["1.000000", "1"]
    for _ in range(11):
        assert meter.ask("MEASU:SIGN?") is None
    assert meter.ask("*STB?") == "4"
    codes = [meter.ask("SYST:ERR?").split(",")[0] for _ in range(11)]
    assert codes == ["-113"] * 9 + ["-350", "+0"]


def test_generic_climate_serves_only_what_the_bench_asks_of_it(rig):
    bench = rig()
    barometer = bench.connect("scpi", "climate", settings={"pressure_query": "P?"})
    assert "temperature_query" not in bench.served.settings
    pressure = float(barometer.ask(bench.served.settings["pressure_query"]))
    assert pressure == pytest.approx(bench.lab.air()["pressure"], abs=0.03)


def test_vaisala_echo_prompt_and_format(rig):
    bench = rig()
    ptu, air = bench.connect("vaisala-ptu300", end="\r"), bench.lab.air()
    assert ptu.ask("send") == "send"
    line = ptu.line()
    assert re.fullmatch(r"P= *[\d.]+ hPa T= *[\d.]+ 'C RH= *[\d.]+ %RH", line)
    assert numbers(line) == pytest.approx([air["pressure"], air["temperature"], air["humidity"]], abs=0.15)
    assert [ptu.ask("ECHO OFF"), ptu.line()] == [">ECHO OFF", "Echo           : OFF"]
    assert ptu.ask('FORM 3.0 "T " T U2 " " ERR #r #n') == "OK"
    assert re.fullmatch(r"T +2[01]'C 0000", ptu.ask("SEND"))
    assert ptu.ask("FORM").endswith(r"\r \n")


def test_vaisala_obeys_only_stop_while_it_streams(rig):
    ptb = rig().connect("vaisala-ptb330", end="\r")
    assert ptb.ask("R") == "R"
    assert all(line.startswith("P=") for line in (ptb.line(), ptb.ask("ERRS"), ptb.line()))
    assert ptb.ask("S") == ">"
    lines = [ptb.ask("?"), *iter(ptb.line, ">")]
    assert (lines[1], lines[-1][:8]) == ("PTB330 / 1.01", "Module 4")


def test_dmp41_dialogue(rig):
    dmp = rig(LOADED).connect("hbm-dmp41", end="\n")
    dialogue = [
        ("cof0", "0"),
        ("ENU?", '1,"MV/V"'),
        ("XST?", "0"),
        ("MSV?1", "1.000000,1,0"),
        ("TAR", "0"),
        ("MSV?2", "0.000000,1,0"),
        ("MSV?99", "?"),
        ("RAR1", "?"),
        ("SRB2", "SRB2;0"),
        ("SRB0;COF1;MSV?15", "1.000000"),
        ("COF2;MSV?1", "#14" + (3_072_000).to_bytes(3).decode("latin-1") + "\0"),
        ("CHS2;XST?", "258"),
    ]
    assert [(command, dmp.ask(command)) for command, _ in dialogue] == dialogue


def test_the_second_channel_of_a_dmp41_is_the_reference(rig):
    bench = rig(LOADED)
    dmp = bench.connect("hbm-dmp41")
    reference = bench.lab.serve("hbm-dmp41", "reference", share=bench.served)
    assert (reference.address, dmp.ask(f"CHS{reference.settings['channel']}")) == (None, "0")
    signal, channel, _ = dmp.ask("MSV?1").split(",")
    assert (float(signal) * reference.settings["coefficients"][0], channel) == (
        pytest.approx(5, abs=1e-4),
        "2",
    )


def test_keysight_measures_a_ratio_only_once_it_is_told_to(rig):
    meter = rig(LOADED).connect("keysight-3446x", end="\n")
    assert meter.ask("READ?") == "+4.00000000E-03"
    assert meter.ask("CONF:VOLT:DC:RAT 0.1;:VOLT:DC:NPLC 100;:INIT;FETC?") == "+1.00000000E-03"
    assert meter.ask("MEAS:VOLT:DC:RAT? AUTO,0.001") is None
    assert meter.ask("SYST:ERR?").startswith("-221")


def test_overload_of_either_sign(rig):
    bench = rig(LOADED)
    keysight, generic, dmp = (bench.connect(name) for name in ("keysight-3446x", "scpi", "hbm-dmp41"))
    for direction, sign in (("tension", 1), ("compression", -1)):
        bench.apply(15_000, direction)
        assert float(keysight.ask("READ?")) == float(generic.ask("MEAS:SIGN?")) == sign * 9.9e37
        assert dmp.ask("MSV?1") == f"{sign * 2.5:.6f},1,32"
    assert keysight.ask("SYST:ERR?") == '+0,"No error"'


def test_the_machine_ramps_at_a_finite_rate(rig):
    bench = rig()
    machine = bench.connect("text-machine")
    assert machine.ask("APPLY 8 compression") == "OK"
    bench.wait(3)
    assert bench.lab.true_load() == pytest.approx(-3000)
    assert machine.ask("STATUS") == "MOVING"
    bench.wait(5)
    assert (machine.ask("STATUS"), bench.lab.true_load()) == ("READY", -8000)
    assert machine.ask("APPLY 50 tension").startswith("FAULT")
    assert machine.ask("UNLOAD") == "OK"
    bench.wait(8.1)
    assert bench.lab.true_load() == 0


def test_an_h1006_on_the_port_of_its_comparator(rig):
    bench = rig(COMPARATOR)
    port = bench.connect("mt-sics")
    bench.lab.serve("mettler-h1006", share=bench.served)
    assert re.fullmatch(r"H1006, serial number #\d{4}, software V \d\.\d\d\. ready", port.ask("IDENTIFY"))
    assert port.ask("LIFT") == "ERROR: In top position already. ready"
    assert port.ask("SINK") == "ready"
    first = port.weigh()
    began = bench.clock.now()
    assert (port.ask("MOVE 2"), bench.lab.on_pan()) == ("ready", [])
    assert bench.clock.now() - began == pytest.approx(4 + 3, abs=0.1)
    assert [port.ask("SINK"), port.ask("STATUS")] == ["ready", "2 in weighing position. ready"]
    assert port.weigh() - first == pytest.approx(1, abs=0.01)


def test_an_h10005_has_four_heights(rig):
    bench = rig(COMPARATOR)
    handler, seen = bench.connect("mettler-h10005"), []
    for command in ("SINK", "SINK", "SINK", "LIFT", "LIFT"):
        assert handler.ask(command) == "ready"
        seen.append((handler.ask("STATUS").split()[2], bench.lab.on_pan()))
    assert seen == [
        ("panbraking", []),
        ("weighing", ["A"]),
        ("calibration", []),
        ("weighing", ["A"]),
        ("top", []),
    ]


def test_a_text_handler_shares_an_sbi_port_and_keeps_to_its_own_settings(rig):
    bench = rig(COMPARATOR)
    port = bench.connect("sbi")
    words = bench.lab.serve("text-handler", share=bench.served, settings={"positions": 6}).settings
    assert port.ask(words["move_command"].format(position=6)) == words["done_reply"]
    assert re.fullmatch(words["error_reply"], port.ask(words["move_command"].format(position=7)))
    assert [port.ask("HANDLER MOVE 2"), port.ask(words["lower_command"])] == ["DONE", "DONE"]
    assert re.fullmatch(words["lowered_reply"], port.ask(words["status_command"]))["position"] == "2"
    bench.wait(10)
    assert numbers(port.ask("\x1bP")) == pytest.approx([1], abs=0.01)


WORDS = b"S|TA|M21|WS|I10|FORM|MSV?|CHS|MEAS?|CONF:RAT|VOLT:NPLC|MOVE|APPLY|\x1bP|\x1b"
MARKS = b'1|0|nan|1e99|,|;|\r|\n| |"|\xb2|g'
FRAGMENTS = st.sampled_from(WORDS.split(b"|") + MARKS.split(b"|")) | st.binary()
QUESTIONS = {"mt-sics": "I4", "sbi": "\x1bx2_", "text-handler": "HANDLER ID"}


@pytest.mark.parametrize("driver", INSTRUMENTS)
@settings(max_examples=25)
@given(parts=st.lists(FRAGMENTS, max_size=30))
def test_no_bytes_bring_a_simulator_down(driver, parts):
    with Rig() as bench:
        client = bench.connect(driver)
        client.write(b"".join(parts) + b"\r\n")
        bench.wait(60)
        client.reconnect()
        assert client.ask(QUESTIONS.get(driver, "*IDN?"))
