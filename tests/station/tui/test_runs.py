"""Runs as an operator makes them: by keys, reading the screen."""

import pytest
from textual.events import Key

from procedures import steps
from procedures.registry import NAMES, procedure_named
from station import history, session
from station.errors import Interrupted
from station.record import summary
from station.results import evaluate
from station.runner.operator import Operator
from station.tui import foot_switch
from station.tui.home import HomePage
from station.tui.result import ResultPage
from station.tui.run import RunPage
from tests.station.runner.people import events
from tests.station.tui.driving import opened, piloted, run_page
from tests.station.tui.setups import example, weights

pytestmark = pytest.mark.usefixtures("hurried")
SHORT_TORQUE = {"loading": {"count": 2, "preloads": 1, "steps": ["20 Nm", "100 Nm"]}}
SWITCH = {name: getattr(foot_switch, name) for name in ("REST", "GAP", "GLANCE")}  # as it is shipped
TYPED_TOOL = {"tool": {"driver": "manual"}}


def after_readings(user, count):
    return lambda prompt: len(user.app.screen.state.readings) >= count


@pytest.mark.parametrize("name", NAMES)
@piloted
async def test_each_procedure_goes_from_the_home_screen_to_its_result(name):
    async with opened() as user:
        await user.choose("Try a demo")
        await user.choose(str(procedure_named(name).title))
        result = await user.go_on()
        await user.sees("SIMULATED", "1 Result", str(result.report.summary[0])[:40])
        assert (result.procedure.name, result.deviations) == (name, [])
        user.press("2")
        await user.sees("┗")
        user.press("3")
        await user.sees("▆", " %")
        user.press("escape")
        await user.page(HomePage)
    assert [run.state for run in history.runs(simulated=True)] == ["finished"]


@piloted
async def test_hands_free_needs_no_key_and_rings_for_each_weight(tmp_path):
    page = run_page(weights(tmp_path), tmp_path / "run.jsonl")
    async with opened(page, "de", (140, 45)) as user:
        rung = []
        user.app.bell = lambda: rung.append(page.state.prompt)
        await user.prompt()
        await user.sees("E2-1kg (1 kg) auflegen", "vorne", "✗ Unterlast", "0 von 8 Werten")
        user.press("h")
        result = (await user.page(ResultPage)).result
        await user.sees("KONFORM", "Unsicherheit")
    assert len(result.observations.readings) == 8
    assert sum(bool(prompt and prompt.hands_free) for prompt in rung) == 8


@piloted
async def test_a_repeat_keeps_both_cycles_and_a_note_is_never_markup(tmp_path):
    record, note = tmp_path / "run.jsonl", "[/b] [red]{x}"
    async with opened(run_page(weights(tmp_path), record)) as user:
        await user.go_on(after_readings(user, 2))
        user.press("n")
        await user.sees("A note for the record")
        await user.until(lambda: user.app.focused)
        user.press(*note, "enter")
        await user.page(RunPage)
        user.press("r")
        await user.choose("All of it: Cycle 1 of 2")
        await user.choose("Draught")
        await user.sees("✗ void")
        result = await user.go_on()
        user.press("4")
        await user.sees(f"Note: {note}", "Draught, vibration")
    [void] = events(record, "void")
    assert void["seqs"] == [event["seq"] for event in events(record, "reading")[:2]]
    assert (len(events(record, "reading")), len(result.observations.readings)) == (10, 8)


@piloted
async def test_a_pause_in_a_timed_cycle_starts_it_again(tmp_path):
    record = tmp_path / "run.jsonl"
    async with opened(run_page(weights(tmp_path), record)) as user:
        await user.go_on(after_readings(user, 5))
        user.press("p")
        paused = await user.prompt()
        await user.sees("PAUSED", "Cycle 2 of 2 will start again")
        await user.answer(paused)
        await user.prompt()
        await user.sees("Place E2-1kg", "▶ 1  E2-1kg", "4 of 8 readings")
    assert [(event["cause"], len(event["seqs"])) for event in events(record, "void")] == [("pause", 1)]


@piloted
async def test_a_pulled_cable_shows_its_cause_and_the_run_goes_on_after_a_retry(tmp_path):
    record, simulations = tmp_path / "run.jsonl", []
    async with opened(run_page(weights(tmp_path), record, simulations.append)) as user:
        await user.go_on(after_readings(user, 1))
        simulations[0].laboratory.inject("dropped_link")
        fault = await user.prompt()
        await user.sees(
            "! FAULT", "Fault: Balance", str(fault.detail)[:30], "1 Try again", "Stop, and resume later"
        )
        user.press("i")
        await user.sees("The run waits", "✗ ", "balance → ")
        user.press("escape")
        await user.page(RunPage)
        await user.answer(fault)
        result = await user.go_on()
    assert {event["kind"] for event in events(record, "fault")} == {"link"}
    assert len(result.observations.readings) == 8


@piloted
async def test_a_value_can_be_typed_when_its_instrument_is_silent(tmp_path):
    record, simulations = tmp_path / "run.jsonl", []
    page = run_page(example(tmp_path, "torque", SHORT_TORQUE), record, simulations.append)
    page.attendant.live = False  # so that the fault meets a reading, and no glance
    async with opened(page) as user:
        await user.answer(await user.prompt())
        tool = next(each for each in simulations[0].laboratory._served.values() if each.role == "tool")
        tool.fall_silent(1e6)
        await user.go_on(lambda prompt: prompt.topic == "fault")
        await user.sees("2 Type the value")
        user.press("2")
        await user.answer(await user.prompt(), "20,1")
        await user.prompt()
        await user.sees("20.1 N·m  typed")
    assert [(event["reading"], event["source"]) for event in events(record, "reading")] == [
        ("20.1", "keyboard")
    ]


@piloted
async def test_typed_readings_are_queried_and_give_the_unattended_result(tmp_path):
    setup = example(tmp_path, "torque", SHORT_TORQUE, TYPED_TOOL)
    session.start(setup, tmp_path / "alone.jsonl", Operator())
    readings = [event["reading"] for event in events(tmp_path / "alone.jsonl", "reading")]
    page = run_page(setup, tmp_path / "run.jsonl")

    def reading_due(prompt):
        return isinstance(page.state.began.step, steps.Read)

    async with opened(page) as user:
        await user.answer(await user.go_on(reading_due), readings[0].replace(".", ","))
        await user.answer(await user.go_on(reading_due), "2,0, Nm")
        for wrong, why in (("20.05", "no multiple of the scale interval"), ("200", "does not fit the load")):
            await user.answer(await user.prompt(), wrong)
            query = await user.prompt()
            await user.sees("! CHECK", why, "▶ Type it again")
            user.press("2")  # as if to type the value again at once
            await user.answer(query)
        for reading in readings[1:]:
            await user.answer(await user.go_on(reading_due), reading)
        guided = await user.go_on()
    assert guided.as_json()["steps"] == evaluate(tmp_path / "alone.jsonl").as_json()["steps"]
    assert len(events(page.record, "query")) == 2


@piloted
async def test_a_stop_is_confirmed_first_and_the_home_screen_then_offers_the_run(tmp_path):
    page = run_page(weights(tmp_path), tmp_path / "run.jsonl")
    async with opened(page) as user:
        await user.go_on(after_readings(user, 5))
        user.press("escape")
        await user.choose("No, go on")
        await user.page(RunPage)
        assert page.attendant.stop_reason is None
        user.press("escape")
        await user.choose("Yes, stop")
        await user.until(lambda: not page.attendant.busy)
    assert isinstance(page.attendant.failure(), Interrupted)
    assert summary(page.record).state == "stopped"
    async with opened() as user:
        await user.sees("▶ 1  Continue: 1 kg class F1 weight")
        user.press("enter")
        result = await user.go_on()
        user.press("d")
        await user.sees("✓ Written")
    assert len(result.observations.readings) == 8
    assert b"digitalCalibrationCertificate" in page.record.with_suffix(".xml").read_bytes()


@piloted
async def test_a_held_foot_switch_confirms_one_instruction(tmp_path, monkeypatch):
    for name, seconds in SWITCH.items():
        monkeypatch.setattr(foot_switch, name, seconds)
    page = run_page(weights(tmp_path), tmp_path / "run.jsonl")
    async with opened(page) as user:
        await user.prompt()
        down = Key("enter", None).time + 1000

        async def strike(*times):
            for after in times:
                key = Key("enter", None)
                key.time = down + after
                user.app.post_message(key)

        await strike(0)
        second = await user.prompt()
        await strike(0.02, *(0.66 + 0.04 * n for n in range(60)))
        await user.sees("Too soon")
        user.press("p")
        assert (await user.prompt()).topic == "pause"
    assert "F1-1kg" in str(second.text)
    assert len(events(page.record, "placed")) == 1


@piloted
async def test_a_small_window_says_so_and_keeps_the_way_out_in_sight(tmp_path):
    async with opened(run_page(weights(tmp_path), tmp_path / "run.jsonl"), size=(50, 16)) as user:
        await user.sees("Enlarge to 80×24", "Place E2-1kg", "Esc Stop")
        await user.pilot.resize_terminal(80, 24)
        await user.sees("P Pause")
        await user.until(lambda: "Enlarge" not in user.text)


@piloted
async def test_the_climate_of_a_failed_sensor_does_not_pass_for_the_present_one(tmp_path):
    page = run_page(weights(tmp_path), tmp_path / "run.jsonl")
    async with opened(page) as user:
        await user.prompt()
        await user.sees("°C ✓")
        assert "sensor fault" not in user.text
        page.state.note(
            {"event": "fault", "utc": "2030-01-01", "instrument": "climate", "message": "No reply"}
        )
        await user.sees("✗ sensor fault")
