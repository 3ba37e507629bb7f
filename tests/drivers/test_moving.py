"""Weight handlers and the force machine, line by line."""

from decimal import Decimal

import pytest

from drivers import SettingsError
from tests.drivers.scripted import attach, failure, scripted

READY = (4, "ready\r\n")
HANDLER = {
    **{"positions": 2, "move_command": "GO {position:02d}", "lower_command": "DN", "lift_command": "UP"},
    **{"status_command": "ST", "lifted_reply": r"U(?P<position>\d+)", "lowered_reply": r"D(?P<position>\d+)"},
    **{"moving_reply": "BUSY", "error_reply": "ERR.*"},
}
MACHINE = {"apply_command": "F {signed_force}", "unload_command": "OFF", "done_reply": "OK", "unit": "N"}


def at(position, height):
    return ("STATUS", f"{position} in {height} position. ready\r\n")


def test_h1006_lifts_turns_rests_and_sinks():
    steps = [at(1, "weighing"), ("LIFT", READY), at(1, "top"), ("MOVE3", "\r\r\n", READY), at(3, "top")]
    steps += [("SINK", READY), at(3, "weighing"), at(3, "weighing"), at(3, "weighing")]
    with scripted("mettler-h1006", *steps) as (handler, script):
        handler.load(3)
        assert script.time > 3 * 4 + 5
        handler.load(3)
        assert handler.loaded() == 3


def test_h10005_comes_up_from_calibration_and_sinks_twice():
    steps = [at(2, "calibration"), ("LIFT", READY), at(2, "weighing"), ("LIFT", READY), at(2, "top")]
    steps += [("SINK", READY), at(2, "panbraking"), ("SINK", READY), at(2, "weighing")]
    with scripted("mettler-h10005", *steps) as (handler, _):
        handler.load(2)
        with pytest.raises(SettingsError, match="1 to 4"):
            handler.load(5)


def test_a_move_whose_answer_is_late_is_not_made_again():
    steps = at(1, "top"), ("SINK", (70, "ready\r\n")), ("STATUS", (11, at(1, "weighing")[1]))
    with scripted("mettler-h1006", *steps) as (handler, _):
        assert failure(handler.load, 1).kind == "timeout"
        handler.load(1)


@pytest.mark.parametrize(
    "steps",
    [[("SINK", "FATAL ERROR: Light barriers not connected!\r\n")], [("SINK", READY), at(1, "top")]],
)
def test_a_fault_or_a_move_without_effect_is_fatal(steps):
    with scripted("mettler-h1006", at(1, "top"), *steps) as (handler, _):
        assert failure(handler.load, 1).fatal


def test_the_balance_learns_of_a_restart_that_the_handler_read():
    steps = ("I2", "ES\r\n"), ("S", "S S 1.0 g\r\n"), ("STATUS", 'I4 A "B1"\r\n', at(1, "top")[1])
    with scripted("mt-sics", *steps) as (balance, script):
        balance.read()
        with attach(script, "mettler-h1006", share=balance) as handler:
            assert handler.loaded() is None
        assert failure(balance.read).disturbed


def test_a_silent_text_handler_is_polled():
    steps = [("ST", "U1\n"), ("GO 02",), ("ST", "BUSY\n"), ("ST", "U2\n"), ("DN",), ("ST", "D2\n")]
    with scripted("text-handler", *steps, ("ST", "D2\n"), ("UP", "ERR 7\n"), **HANDLER) as (handler, _):
        handler.load(2)
        assert failure(handler.lift).fatal


def test_the_force_is_converted_and_signed():
    steps = ("F -2500000", (9, "OK\n")), ("F 0", "OK\n"), ("OFF", "OK\n")
    with scripted("text-machine", *steps, **MACHINE, capacity="2500 kN") as (machine, script):
        machine.apply(Decimal("2.5"), "MN", "compression")
        assert script.time == 9
        machine.apply(Decimal(0), "kN", "compression")
        machine.unload()


@pytest.mark.parametrize(
    ("force", "unit", "direction"),
    [("10.001", "kN", "tension"), ("1", "N·m", "clockwise"), ("-1", "kN", "tension"), ("1", "kN", "up")],
)
def test_nothing_is_sent_for_a_load_that_the_machine_must_not_apply(force, unit, direction):
    with scripted("text-machine", **MACHINE, capacity="10 kN") as (machine, _):
        assert failure(machine.apply, Decimal(force), unit, direction).fatal


def test_a_late_confirmation_is_not_the_next_one():
    steps = ("F 1", (12, "OK\n")), ("F 2", (8, "OK\n"))
    with scripted("text-machine", *steps, **MACHINE, move_timeout=10) as (machine, script):
        failure(machine.apply, Decimal(1), "N", "tension")
        machine.apply(Decimal(2), "N", "tension")
        assert script.time == 18


def test_a_machine_that_never_arrives():
    with scripted("text-machine", **MACHINE, status_command="ST", ready_reply="AT") as (machine, script):
        script.write = lambda data: script.say("RAMP\n" if data.startswith(b"ST") else "OK\n")
        assert "has not arrived" in failure(machine.unload).message
        assert script.time <= 300
