"""Nights on an automatic comparator, held against the simulator's hidden truth."""

import sys
from pathlib import Path

import pytest

from simulators import FAULTS
from station import BenchError, CheckFailed, Interrupted, evaluate, resume, session
from station.live_bench import Options
from station.record import summary
from tests.benchmarks.campaign import campaign
from tests.station.night import counting_readings, faults_in, write_night
from tests.station.runner.people import Onlooker, after, codes, events

FATAL = ("jam", "other_instrument")


def injecting(name, readings=6):
    return Onlooker(after("reading", readings, lambda operator: operator.laboratory.inject(name)))


@pytest.mark.parametrize("bench", ["mt-sics", "sbi"])
@pytest.mark.parametrize("fault", [name for name in FAULTS if name not in FATAL])
def test_a_night_survives(tmp_path, bench, fault):
    operator, record = injecting(fault), tmp_path / "run.jsonl"
    operator.run(*write_night(tmp_path, 2, bench), record)
    assert [name for _, name in operator.laboratory.injected] == [fault]
    assert faults_in(record, 2, operator.events) == []


def test_a_gap_voids_the_whole_cycle_and_both_attempts_stay(tmp_path):
    operator, record = injecting("no_reply"), tmp_path / "run.jsonl"
    result = operator.run(*write_night(tmp_path, 2), record)
    readings = events(record, "reading")
    assert [void["seqs"] for void in events(record, "void")] == [[each["seq"] for each in readings[4:6]]]
    assert [(each["cycle"], each["weight"]) for each in readings[6:8]] == [
        (each["cycle"], each["weight"]) for each in readings[4:6]
    ]
    assert len(readings) == 18
    assert "void" in codes(result)


@pytest.mark.parametrize("fault", FATAL)
def test_a_fatal_fault_stops_the_run_and_it_resumes(tmp_path, fault):
    operator, record = injecting(fault), tmp_path / "run.jsonl"
    with pytest.raises(BenchError, match="station resume"):
        operator.run(*write_night(tmp_path, 2), record)
    assert summary(record).state == "stopped"
    with pytest.raises(CheckFailed, match="unfinished"):
        evaluate(record)
    resume(record)
    assert faults_in(record, 2, operator.events) == []


def test_retries_are_bounded_and_the_weights_are_lifted(tmp_path):
    job, bench = write_night(tmp_path, 2, faults={"never_settles": 1.0}, top="recovery = { retries = 2 }")
    on_pan = []
    operator = Onlooker(after("stop", 1, lambda operator: on_pan.append(operator.laboratory.on_pan())))
    with pytest.raises(BenchError, match="after 3 tries"):
        operator.run(job, bench, tmp_path / "run.jsonl")
    assert len(operator.named("fault")) == 3
    assert on_pan == [[]]


def test_a_stop_after_any_event_resumes_with_nothing_lost_or_doubled(tmp_path):
    whole = tmp_path / "whole.jsonl"
    injecting("no_reply", 2).run(*write_night(tmp_path, 1), whole)
    lines = whole.read_bytes().splitlines(keepends=True)
    for count in range(1, len(lines)):
        record = tmp_path / f"{count}.jsonl"
        kept = b"".join(lines[:count])
        record.write_bytes(kept + lines[count][: count % 2 * 50])
        resume(record)
        assert record.read_bytes().startswith(kept)
        assert faults_in(record, 1) == []
        assert len(events(record, "set_aside")) == count % 2


def test_a_complete_cycle_is_not_voided_by_an_interruption(tmp_path):
    operator = Onlooker(after("reading", 4, lambda operator: operator.stop("Enough.")))
    with pytest.raises(Interrupted):
        operator.run(*write_night(tmp_path, 2), tmp_path / "run.jsonl")
    resume(tmp_path / "run.jsonl")
    assert len(events(tmp_path / "run.jsonl", "reading")) == 16


EXCURSION = "room.excursion = { start = 300, duration = 3000, temperature = 4 }"
LIMITS = '[climate]\ntemperature = ["19 °C", "22 °C"]\n'


def test_the_run_holds_for_the_room_and_goes_on_by_itself(tmp_path):
    job, bench = write_night(tmp_path, 12, job_tables=LIMITS, simulation=EXCURSION)
    record = tmp_path / "run.jsonl"
    Onlooker().run(job, bench, record)
    [hold] = events(record, "hold")
    [cleared] = [each for each in events(record, "cleared") if each["held"]]
    during = [each for each in events(record, "air") if hold["seq"] < each["seq"] < cleared["seq"]]
    assert max(each["temperature"] for each in during) > 22 >= during[-1]["temperature"]
    assert not [each for each in counting_readings(record) if hold["seq"] < each["seq"] < cleared["seq"]]
    assert faults_in(record, 12) == []


def test_a_hold_has_an_end(tmp_path):
    job, bench = write_night(tmp_path, 12, job_tables=LIMITS + 'max_hold = "5 min"', simulation=EXCURSION)
    with pytest.raises(BenchError, match="out of limits for more than 5 min"):
        Onlooker().run(job, bench, tmp_path / "run.jsonl")


def test_the_climate_is_logged_through_a_long_wait(tmp_path):
    job, bench = write_night(tmp_path, 1)
    job.write_text(job.read_text("utf-8").replace("[timing]", '[timing]\ndelay = "2 h"'), "utf-8")
    Onlooker().run(job, bench, tmp_path / "run.jsonl")
    times = [each["t"] for each in events(tmp_path / "run.jsonl", "air")]
    assert max(later - earlier for earlier, later in zip([0, *times], times, strict=False)) < 320
    assert events(tmp_path / "run.jsonl", "reading")[0]["t"] > 7200


def test_the_benchs_command_is_told_how_the_run_ended(tmp_path):
    told = tmp_path / "told"
    program = "import os, sys; open(sys.argv[1], 'a').write(os.environ['STATION_STATE'] + ' ')"
    top = f'on_end = ["{Path(sys.executable).as_posix()}", "-c", "{program}", "{told.as_posix()}"]'
    with pytest.raises(BenchError):
        injecting("jam", 2).run(*write_night(tmp_path, 1, top=top), tmp_path / "run.jsonl")
    resume(tmp_path / "run.jsonl")
    assert told.read_text(encoding="utf-8") == "stopped finished "


def test_a_command_is_never_run_on_a_records_word_alone(tmp_path):
    job, bench = write_night(tmp_path, 1, top='on_end = ["no-such-program"]')
    first, second = injecting("jam", 2), Onlooker()
    with pytest.raises(BenchError):
        first.run(job, bench, tmp_path / "run.jsonl")
    bench.unlink()
    second.resume(tmp_path / "run.jsonl")
    assert any("on_end" in notice for notice in first.notices)
    assert not any("on_end" in notice for notice in second.notices)


def test_a_slice_of_the_campaign(tmp_path):
    tally = campaign(tmp_path, faults=40, kills=3, seed=5000)
    assert tally.problems == []
    assert tally.voided > 0


def test_the_campaigns_check_sees_a_misbooked_reading(tmp_path):
    job, bench = write_night(tmp_path, 1)
    job.write_text(job.read_text("utf-8").replace("A = 2, B = 3", "A = 3, B = 2"), "utf-8")
    bench.write_text(bench.read_text("utf-8") + 'positions = { 2 = ["A"], 3 = ["B"] }\n', "utf-8")
    Onlooker().run(job, bench, tmp_path / "run.jsonl")
    assert len(faults_in(tmp_path / "run.jsonl", 1)) == 4


@pytest.mark.parametrize(("setting", "voided"), [("restart", 1), ("ignore", 0)])
def test_an_sbi_restart_between_two_readings_shows_by_its_stray_bytes(tmp_path, setting, voided):
    job, bench = write_night(tmp_path, 1, "auto-print")
    text = bench.read_text("utf-8").replace("auto_print", f'stray_bytes = "{setting}"\nauto_print')
    bench.write_text(text, "utf-8")
    operator = injecting("restart", 2)
    operator.run(job, bench, tmp_path / "run.jsonl")
    assert len(operator.named("void")) == voided
    assert bool(faults_in(tmp_path / "run.jsonl", 1)) != bool(voided)


def test_a_simulated_fault_does_not_keep_a_run_from_being_resumed(tmp_path):
    with pytest.raises(BenchError):
        injecting("jam", 2).run(*write_night(tmp_path, 1, "auto-print"), tmp_path / "run.jsonl")
    exchange = Options(observe=lambda simulation: simulation.laboratory.inject("other_instrument"))
    with pytest.raises(BenchError, match="Another instrument"):
        session.resume(tmp_path / "run.jsonl", Onlooker(), exchange)
    assert len(events(tmp_path / "run.jsonl", "resume")) == 1
