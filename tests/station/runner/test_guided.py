"""A person at the bench: typed readings, repeats, pauses and faults."""

import csv

import pytest

from station import BenchError, InputError, Interrupted
from station.examples import write_example
from station.runner.operator import Note, Pause, Repeat
from tests.station.command import TEN_KG
from tests.station.night import counting_readings
from tests.station.runner.people import Onlooker, Person, after, codes, events


@pytest.fixture
def record(tmp_path):
    return tmp_path / "run.jsonl"


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def once_after_readings(count, command):
    waiting = [command]
    return lambda person, prompt: waiting.pop() if waiting and len(person.named("reading")) == count else None


def typing(values):
    left = list(values)
    return lambda person, prompt: left.pop(0) if prompt.kind == "number" else None


def ten_kg_readings():
    with (TEN_KG / "readings.csv").open(encoding="utf-8") as file:
        return [row["reading"] for row in csv.DictReader(file)]


def test_typed_readings_take_a_comma_and_a_slip_is_queried(tmp_path, record):
    bench = written(tmp_path / "bench.toml", 'balance = { driver = "manual" }\n')
    values = [each.replace(".", ",") for each in ten_kg_readings()]
    person = Person(typing([values[0], "abc", "250", *values[1:]]))
    result = person.run(TEN_KG / "job.toml", bench, record)
    assert result.as_json()["weights"][0]["conventional_mass"] == pytest.approx(10000.025, abs=1e-9)
    assert [each["value"] for each in events(record, "query")] == ["250 g"]
    assert {each["source"] for each in events(record, "reading")} == {"keyboard"}
    assert codes(result) == set()


def test_an_accepted_query_is_a_deviation(tmp_path, record):
    job = written(
        tmp_path / "job.toml",
        (TEN_KG / "job.toml").read_text("utf-8").replace("[comparator]", '[comparator]\nd = "5 mg"'),
    )
    typist = typing([*ten_kg_readings()[:-1], "0.021"])
    person = Person(lambda person, prompt: "accept" if prompt.topic == "query" else typist(person, prompt))
    result = person.run(job, written(tmp_path / "bench.toml", 'balance = { driver = "manual" }\n'), record)
    [deviation] = [each for each in result.deviations if each.code == "query_accepted"]
    assert "0.021 g is no multiple" in str(deviation.message)


@pytest.mark.parametrize(("readings", "voided"), [(6, slice(4, 6)), (4, slice(0, 4))])
def test_a_repeat_voids_the_cycle_of_the_last_reading_and_keeps_the_reason(record, readings, voided):
    result = Person(once_after_readings(readings, Repeat("cycle", "door {slammed}"))).run(
        TEN_KG / "job.toml", None, record
    )
    [void] = events(record, "void")
    assert void["seqs"] == [each["seq"] for each in events(record, "reading")[voided]]
    assert [each["cycle"] for each in counting_readings(record)] == [1] * 4 + [2] * 4 + [3] * 4
    assert any("door {slammed}" in str(each.message) for each in result.deviations)


def test_a_single_reading_of_a_balance_test_can_be_repeated(tmp_path, record):
    job, _ = write_example("balance", tmp_path)
    undisturbed = Onlooker().run(job, None, tmp_path / "undisturbed.jsonl")
    result = Person(once_after_readings(3, Repeat("reading", "touched"))).run(job, None, record)
    assert [void["seqs"] for void in events(record, "void")] == [[events(record, "reading")[2]["seq"]]]
    assert [each.columns for each in result.observations.readings] == [
        each.columns for each in undisturbed.observations.readings
    ]


def test_nothing_to_repeat_is_said(record):
    person = Person(once_after_readings(0, Repeat("reading", "too soon")))
    person.run(TEN_KG / "job.toml", None, record)
    assert any("Nothing can be repeated" in notice for notice in person.notices)
    assert events(record, "void") == []


def test_a_pause_voids_a_broken_cycle(record):
    Person(once_after_readings(5, Pause())).run(TEN_KG / "job.toml", None, record)
    assert [(void["cause"], len(void["seqs"])) for void in events(record, "void")] == [("pause", 1)]
    assert len(counting_readings(record)) == 12


def test_a_note_reaches_the_result(record):
    result = Person(on_event=after("reading", 2, lambda person: person.send(Note("a scratch")))).run(
        TEN_KG / "job.toml", None, record
    )
    assert result.as_json()["notes"] == ["a scratch"]


def test_after_a_fault_the_value_can_be_typed(record):
    def answer(person, prompt):
        if prompt.topic == "fault":
            return "type"
        return person.laboratory.display("balance")[0] if prompt.kind == "number" else None

    person = Person(answer, after("reading", 2, lambda person: person.laboratory.inject("no_reply")))
    result = person.run(TEN_KG / "job.toml", None, record)
    assert [each["source"] for each in counting_readings(record)[1:4]] == [
        "simulator",
        "keyboard",
        "simulator",
    ]
    assert "typed" in codes(result)


def test_after_a_restart_of_the_balance_no_value_can_be_typed(record):
    person = Person(
        lambda person, prompt: "stop" if prompt.topic == "fault" else None,
        after("reading", 2, lambda person: person.laboratory.inject("restart")),
    )
    with pytest.raises(BenchError, match="restarted"):
        person.run(TEN_KG / "job.toml", None, record)
    assert [choice.key for choice in person.prompts[-1].choices] == ["retry", "stop"]
    assert counting_readings(record) == []


def under_load(operator, event):
    return event["event"] == "reading" and event["series"] == "X1" and event["force"] > 0


def test_an_abort_unloads_the_machine_and_the_run_resumes_from_the_preloads(tmp_path, record):
    left = []

    def on_event(operator, event):
        if under_load(operator, event):
            operator.stop("Enough.")
        if event["event"] == "stop":
            left.append(operator.laboratory.true_load())

    with pytest.raises(Interrupted):
        Onlooker(on_event).run(write_example("force", tmp_path)[0], None, record)
    assert left == [0]
    later = Onlooker()
    later.resume(record)
    assert later.named("reading")[0]["series"] == "P1"
    assert (
        events(record, "reading")[-len(later.named("reading")) - 1]["seq"] in later.named("void")[0]["seqs"]
    )


def test_without_a_machine_the_operator_is_told_to_unload(tmp_path, record):
    bench = written(tmp_path / "by-hand.toml", 'amplifier = { driver = "hbm-dmp41" }\n')
    operator = Onlooker(lambda operator, event: under_load(operator, event) and operator.stop("Enough."))
    with pytest.raises(Interrupted, match="Unload the device now"):
        operator.run(write_example("force", tmp_path)[0], bench, record)


def test_a_job_that_needs_a_person_is_refused_before_a_port_is_opened(tmp_path, record):
    bench = written(tmp_path / "bench.toml", 'balance = { driver = "mt-sics", address = "/no/such/port" }\n')
    with pytest.raises(InputError, match=r"Place S .* needs a person"):
        Onlooker().run(TEN_KG / "job.toml", bench, record, simulate=False)
    assert not record.exists()


def test_air_comes_from_two_instruments_with_their_corrections(tmp_path, record):
    bench = written(
        tmp_path / "two.toml",
        """
        balance = { driver = "sbi" }
        [[climate]]
        driver = "fluke-1620a"
        temperature = { correction = "-1.5 K", U = "0.1 K" }
        humidity = { U = "3 %", k = 3 }
        [[climate]]
        driver = "vaisala-ptb330"
        pressure = { correction = "700 Pa", U = "0.2 hPa" }
        """,
    )
    true = []
    operator = Onlooker(after("air", 1, lambda operator: true.append(operator.laboratory.air())))
    operator.run(write_example("weights", tmp_path)[0], bench, record)
    air = operator.named("air")[0]
    assert air["temperature"] == pytest.approx(true[0]["temperature"] - 1.5, abs=0.2)
    assert air["pressure"] == pytest.approx(true[0]["pressure"] + 7, abs=0.4)
    assert (air["u_temperature"], air["u_pressure"], air["u_humidity"]) == (0.05, 0.1, 1.0)


def test_air_without_uncertainties_is_refused_before_the_start(tmp_path, record):
    bench = written(
        tmp_path / "bare.toml", 'balance = { driver = "sbi" }\nclimate = { driver = "vaisala-ptu300" }\n'
    )
    with pytest.raises(InputError, match="Give U for humidity, pressure, temperature"):
        Onlooker().run(write_example("weights", tmp_path)[0], bench, record)
