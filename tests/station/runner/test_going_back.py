"""What a resumed or repeated stretch may take for granted, and what it may not."""

import pytest

from drivers import Identity
from drivers.hbm_dmp41 import Dmp41
from drivers.mt_sics import MtSics
from station import BenchError, Interrupted
from station.examples import write_example
from station.runner.operator import Live, Repeat
from tests.station.command import TEN_KG
from tests.station.night import counting_readings, write_night
from tests.station.runner.people import Onlooker, Person, after, codes, events

SCRIPT = """
from procedures.quantities import Quantity
from procedures.steps import *

LOAD = (Piece("A", Quantity.parse("1 kg")),)

def plan(job):
"""


@pytest.fixture
def record(tmp_path):
    return tmp_path / "run.jsonl"


def script(folder, *steps):
    path = folder / "plan.py"
    path.write_text(SCRIPT + "".join(f"    yield {step}\n" for step in steps), encoding="utf-8")
    return path


def cut_after(record, event):
    """As a kill would leave it."""
    record.write_bytes(b"".join(record.read_bytes().splitlines(keepends=True)[: event["seq"] + 1]))


def test_a_kill_between_a_fault_and_its_void_does_not_save_the_cycle(tmp_path, record, monkeypatch):
    identify, other = MtSics.identify, Identity("Another", "one")
    exchange = after("reading", 4, lambda _: monkeypatch.setattr(MtSics, "identify", lambda _: other))
    with pytest.raises(BenchError, match="Another instrument"):
        Onlooker(exchange).run(*write_night(tmp_path, 1), record)
    monkeypatch.setattr(MtSics, "identify", identify)
    cut_after(record, events(record, "fault")[0])
    Onlooker().resume(record)
    assert events(record, "void")[0]["seqs"] == [each["seq"] for each in events(record, "reading")[:4]]


def test_an_exchanged_amplifier_voids_the_position(tmp_path, record):
    job, _ = write_example("force", tmp_path)
    exchange = after("reading", 6, lambda operator: operator.laboratory.inject("other_instrument"))
    bench = tmp_path / "by-hand.toml"
    bench.write_text('amplifier = { driver = "hbm-dmp41" }\n', encoding="utf-8")
    with pytest.raises(BenchError, match="Another instrument"):
        Onlooker(exchange).run(job, bench, record)
    assert {each["series"] for each in counting_readings(record)} <= {"S0"}


@pytest.mark.parametrize(("action", "voided"), [("tare", [2]), ("adjust", [])])
def test_what_a_voided_stretch_did_to_the_balance_still_limits_a_repeat(tmp_path, record, action, voided):
    weigh = "PlaceLoad(LOAD)", "Read('balance', 'g')"
    steps = "Checkpoint('1')", *weigh, *weigh, "Checkpoint('2')", f"Operate('{action}')", "Instruct('On')"
    plan = script(tmp_path, *steps)
    Onlooker().run(TEN_KG / "job.toml", None, record, script=plan)
    cut_after(record, events(record, "done")[0])
    repeat = after("rewind", 1, lambda person: person.send(Repeat("reading", "doubtful")))
    Person(on_event=repeat).resume(record)
    assert [len(void["seqs"]) for void in events(record, "void")] == voided


def test_a_resumed_run_has_the_display_set_again(tmp_path, record):
    steps = "Checkpoint('1')", "SetDisplay('Choose range 2')", "Checkpoint('2')", "PlaceLoad(LOAD)"
    plan = script(tmp_path, *steps, "Read('balance', 'g')")
    Onlooker().run(TEN_KG / "job.toml", None, record, script=plan)
    cut_after(record, events(record, "placed")[0])
    person = Person()
    person.resume(record)
    assert [str(prompt.text)[:7] for prompt in person.prompts] == ["Choose ", "Place A"]


def test_a_repeated_torque_is_reached_from_zero(tmp_path, record):
    repeat = after("reading", 2, lambda person: person.send(Repeat("reading", "slipped")))
    Person(on_event=repeat).run(write_example("torque", tmp_path)[0], None, record)
    [void] = events(record, "void")
    assert len(void["seqs"]) == 1
    assert next(each["torque"] for each in events(record, "load") if each["seq"] > void["seq"]) == 0


def test_a_force_that_was_only_ordered_before_a_kill_is_taken_off(tmp_path, record):
    job, _ = write_example("force", tmp_path)
    bench = tmp_path / "by-hand.toml"
    bench.write_text('amplifier = { driver = "hbm-dmp41" }\n', encoding="utf-8")
    with pytest.raises(Interrupted):
        Onlooker(after("load", 1, lambda operator: operator.stop("Enough."))).run(job, bench, record)
    cut_after(record, events(record, "load")[0])
    with pytest.raises(Interrupted, match="Unload the device now"):
        Onlooker(after("resume", 1, lambda operator: operator.stop("Enough."))).resume(record)


def test_with_nobody_there_no_force_stays_on_while_the_amplifier_is_silent(tmp_path, record, monkeypatch):
    loads = []

    def on_event(operator, event):
        if event["event"] == "loaded" and event["force"]:
            monkeypatch.setattr(Dmp41, "send", lambda *_: None)
        if event["event"] == "fault":
            loads.append(operator.laboratory.true_load())

    with pytest.raises(BenchError, match="Gave up"):
        Onlooker(on_event).run(write_example("force", tmp_path)[0], None, record)
    assert loads[0] != 0
    assert set(loads[2:]) == {0}
    unloading = next(each for each in events(record, "loaded") if "step" not in each)
    assert (unloading["series"], unloading["force"]) == ("P1", 0)


def test_a_run_can_be_typed_to_its_end_after_the_balance_fell_silent(record, monkeypatch):
    silence = after("reading", 2, lambda _: monkeypatch.setattr(MtSics, "send", lambda *_: None))

    def answer(person, prompt):
        if prompt.topic == "fault":
            assert len(prompt.choices) == 3
            return prompt.choices[1].key
        return person.laboratory.display("balance")[0] if prompt.kind == "number" else None

    result = Person(answer, silence).run(TEN_KG / "job.toml", None, record)
    assert [each["source"] for each in counting_readings(record)] == ["keyboard"] * 12
    assert {"typed", "void"} <= codes(result)


def test_a_typed_value_is_no_change_of_the_instruments_unit(tmp_path, record):
    def answer(person, prompt):
        return "type" if prompt.topic == "fault" else "1" if prompt.kind == "number" else None

    plan = script(tmp_path, "Checkpoint('1')", "PlaceLoad(LOAD)", *["Read('balance', 'kg')"] * 3)
    person = Person(answer, after("reading", 1, lambda person: person.laboratory.inject("no_reply")))
    person.run(TEN_KG / "job.toml", None, record, script=plan)
    assert [each["unit"] for each in events(record, "reading")] == ["g", "kg", "g"]
    assert events(record, "unit") == []


def test_the_live_view_leaves_a_balance_alone_that_is_adjusted_by_hand(tmp_path, record):
    class Slow(Person):
        live, glances, looks = True, 0, 0

        def tell(self, update):
            self.glances += isinstance(update, Live)
            super().tell(update)

        def listen(self, timeout):
            self.looks += bool(self.prompts)
            return super().listen(timeout) if self.looks > 1 else None

    def glances_during(step, record):
        person = Slow()
        person.run(TEN_KG / "job.toml", None, record, script=script(tmp_path, step, "Read('balance', 'g')"))
        return person.glances

    assert glances_during("Instruct('Level it')", tmp_path / "other.jsonl") > 0
    assert glances_during("Operate('adjust', instruction='Adjust it')", record) == 0


def test_no_reading_is_repeated_once_an_adjustment_has_been_asked_for(tmp_path, record):
    steps = "Checkpoint('as found')", "PlaceLoad(LOAD)", "Read('balance', 'g')", "Checkpoint('adjustment')"
    plan = script(tmp_path, *steps, "Operate('adjust', instruction='Adjust it')")
    wishes = [Repeat("reading", "doubtful")]
    person = Person(lambda _, prompt: wishes.pop() if wishes and str(prompt.text) == "Adjust it" else None)
    person.run(TEN_KG / "job.toml", None, record, script=plan)
    assert (wishes, events(record, "void")) == ([], [])
