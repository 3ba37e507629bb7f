"""The plan keeps the clock, and the audit finds where a record or a sheet did not."""

from dataclasses import replace
from itertools import groupby, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from procedures import steps
from procedures.force import PROCEDURE
from procedures.force.preparation import zero_signal
from procedures.observations import Observations
from procedures.quantities import Quantity
from tests.procedures.force.bench import walk
from tests.procedures.force.made import codes, edited, make_job, result, rows

TOO_SOON = {"early_reading", "unsettled", "early_zero", "short_preload", "short_interval", "short_pause"}
BENCHES = [("machine", "amplifier"), ("machine",), ("amplifier",), ()]


def delays(longest):
    return st.lists(st.floats(0, longest), min_size=1, max_size=9)


@settings(max_examples=80)
@given(
    sequence=st.sampled_from("ABCD"),
    direction=st.sampled_from(["tension", "both"]),
    fitted=st.sampled_from(BENCHES),
    longer=st.integers(0, 25),
    attempt=st.integers(1, 2),
    moves=delays(100),
    reads=delays(40),
    others=delays(300),
)
def test_no_delay_makes_anything_early(sequence, direction, longer, **bench):
    least = {"dwell": 30 + longer, "zero": 30 + longer, "interval": 30 + 2 * longer, "preload": 60 + longer}
    timing = {key: f"{seconds} s" for key, seconds in least.items()}
    job = make_job(sequence, loading={"direction": direction}, timing=timing)
    done = walk(job, **bench)
    last = None
    for entry in done.log:
        what, series, force, start, _ = entry
        if last:
            _, last_series, last_force, ordered, reached = last
            # By hand, the force may have begun to change at any moment up to the confirmation.
            began = ordered if "machine" in bench["fitted"] else reached
            if what == "read":
                assert start >= (max(began + least["dwell"], reached) if force else reached + least["zero"])
            elif last_force:
                assert start >= (
                    reached + least["preload"] if last_series[0] == "P" else began + least["interval"]
                )
            elif sequence == "A" and series[0] == "X":
                assert start >= reached + 180
        last = entry if what == "load" else last
    assert not TOO_SOON & set(codes(job, done.observations))


@pytest.mark.parametrize("sequence", "ABCD")
@pytest.mark.parametrize(
    ("fitted", "moves", "reads"),
    [
        (BENCHES[0], (2, 9, 5), (0.1,)),
        (BENCHES[0], (45,), (0.1,)),
        (BENCHES[1], (2, 9, 5), (3, 9, 6)),
        (BENCHES[2], (11, 13, 14, 12), (0.1,)),
        (BENCHES[3], (11, 13, 14, 12), (3, 9, 6)),
    ],
)
def test_ordinary_delays_leave_equal_steps_and_no_deviation(sequence, fitted, moves, reads):
    job = make_job(sequence, loading={"direction": "both"})
    done = walk(job, fitted=fitted, moves=moves, reads=reads)
    assert codes(job, done.observations) == []
    loads = [entry for entry in done.log if entry[0] == "load"]
    intervals = [b[3] - a[3] for a, b in pairwise(loads) if a[1] in ("X1", "X2'") and a[2]]
    assert max(intervals[:3]) - min(intervals[:3]) < 0.1


@pytest.mark.parametrize("sequence", "ABCD")
def test_the_readings_are_those_of_the_sequence(sequence):
    read = [(series, force) for what, series, force, *_ in walk(make_job(sequence)).log if what == "read"]
    assert read == [("S0", 0)] + [(series, force) for series, force, _ in rows(sequence)]


def test_two_preloads_serve_only_the_first_direction():
    job = make_job("C", instrument={"last_direction": "tension"}, loading={"direction": "both"})
    names = [name for name, _ in groupby(entry[1] for entry in walk(job).log)]
    assert names == ["S0", "P1", "P2", "X1", "X2'", "P1", "P2", "P3", "X1", "X2'"]


def test_each_position_is_one_timed_stretch_that_restarts_unloaded():
    walked = walk(make_job("A"), attempt=2).steps
    timed = [
        index for index, step in enumerate(walked) if isinstance(step, steps.Checkpoint) and step.max_gap
    ]
    assert [(walked[i + 1].force.value, walked[i + 2].angle) for i in timed] == [(0, 0), (0, 120), (0, 240)]


def test_a_job_can_pause_before_turning_as_well():
    job = make_job("A", timing={"pause_before_turning": True})
    assert codes(job, walk(job).observations) == []
    assert codes(job, walk(make_job("A")).observations) == ["short_pause"] * 2


def test_a_prepared_job_needs_nobody():
    job = make_job(
        "B",
        instrument={"zero_signal": "0.01 mV/V"},
        checks={"condition": True, "function": True, "equilibrium": True},
        setup={"mounted": True, "ask_temperature": False, "orientation": "x", "amplifier_slot": "1"},
    )
    for step in walk(job).steps:
        assert not isinstance(step, steps.Ask | steps.Mount | steps.Instruct)
        assert not getattr(step, "needed", ())


def test_answers_reach_the_result():
    job = make_job("C")
    given = {"function": "no", "function_remark": "cable kinked", "zero_signal": "-0.0120"}
    observations = walk(job, fitted=(), no=given).observations
    (deviation,) = PROCEDURE.evaluate(job, observations).deviations
    assert str(deviation.message) == "Check of function not passed: cable kinked"
    assert str(zero_signal(job, observations)) == "-0.0120 mV/V"


def _find(entries, series, force, which=0):
    fits = [
        i for i, each in enumerate(entries) if (each.text("series"), each.text("force")) == (series, force)
    ]
    return fits[which]


def test_the_audit_catches_any_one_reading_moved_to_29_9_s():
    job = make_job("A")
    observations = walk(job).observations
    moved = 0
    for index, reading in enumerate(observations.readings):
        earlier = [change for change in observations.changes if change.seq < reading.seq]
        if earlier:
            loaded = reading.quantity("force").value
            t = (earlier[-1].began if loaded else earlier[-1].ended) + 29.9
            (deviation,) = PROCEDURE.evaluate(job, edited(observations, index, t=t)).deviations
            assert deviation.code == ("early_reading" if loaded else "early_zero")
            assert "29.9 s" in str(deviation.message)
            moved += 1
    assert moved == len(rows("A")) - 1


def _shifted(observations, seq, seconds):
    """Everything from that event on happens later."""

    def shift(entry, *times):
        return replace(entry, **{name: getattr(entry, name) + seconds * (entry.seq >= seq) for name in times})

    return replace(
        observations,
        readings=[shift(reading, "t", "asked") for reading in observations.readings],
        changes=[shift(change, "t", "ordered", "began", "ended") for change in observations.changes],
    )


@pytest.mark.parametrize(
    ("kind", "where", "seconds", "expected"),
    [
        ("changes", ("P2", "0 kN"), -0.5, ["short_preload"]),
        ("changes", ("P2", "0 kN"), 31, ["long_preload"]),
        ("changes", ("X2", "20 kN"), -0.5, ["short_pause"]),
        ("changes", ("X3", "60 kN"), -0.5, ["short_interval"]),
        ("changes", ("X3", "60 kN"), 6, ["unequal_intervals"]),
        ("changes", ("X3", "60 kN"), 4, []),
        ("readings", ("X4'", "0 kN"), 20, ["late_zero"]),
    ],
)
def test_the_audit_names_each_broken_rule(kind, where, seconds, expected):
    job = make_job("A")
    observations = walk(job).observations
    entries = getattr(observations, kind)
    assert codes(job, _shifted(observations, entries[_find(entries, *where)].seq, seconds)) == expected


def test_a_slow_operator_is_listed():
    job = make_job("C")
    done = walk(job, fitted=("amplifier",), moves=(10,) * 8 + (70,) + (10,) * 3)
    assert set(codes(job, done.observations)) == {"unequal_intervals"}


def test_a_change_missing_from_the_record_is_not_taken_on_trust():
    job = make_job("C")
    observations = walk(job).observations
    del observations.changes[_find(observations.changes, "X1", "60 kN")]
    assert codes(job, observations) == ["timing_not_checked"]


@pytest.mark.parametrize(
    ("where", "seconds", "expected"),
    [
        (("X1", "60 kN"), 0, []),
        (("X1", "60 kN"), -0.3, ["early_reading"]),
        (("X3", "60 kN"), 20, ["unequal_intervals"]),
        (("X1", "0 kN", 1), -5, ["early_zero", "short_pause"]),
        (("X2", "0 kN"), -60, ["short_pause"]),
        (("P1", "100 kN"), -20, ["short_preload"]),
    ],
)
def test_a_sheet_is_checked_as_far_as_its_times_allow(where, seconds, expected):
    job = make_job("A")
    run = walk(job).observations
    sheet = _shifted(
        Observations(run.readings, run.air), run.readings[_find(run.readings, *where)].seq, seconds
    )
    assert codes(job, sheet) == expected
    assert result(job, sheet).timing == "partly checked"


def test_a_sheet_names_the_two_readings_that_are_too_close():
    job = make_job("C")
    run = walk(job).observations
    top = run.readings[_find(run.readings, "X1", "100 kN")]
    sheet = edited(Observations(run.readings, run.air), run.readings.index(top), t=top.t - 2.12)
    assert [str(each.message) for each in PROCEDURE.evaluate(job, sheet).deviations] == [
        "X1 at 100 kN: read 28 s after X1 at 60 kN; the waits between them need at least 30 s"
    ]


def test_a_sheet_may_take_the_directions_in_another_order():
    def job(*order):
        return make_job("C", instrument={"last_direction": "tension"}, loading={"direction": order})

    run = walk(job("compression", "tension")).observations
    assert codes(job("tension", "compression"), Observations(run.readings, run.air)) == []


def test_every_reading_is_expected_once_a_preload_has_shown_the_span():
    reads = [
        step
        for step in walk(make_job("A", loading={"direction": "both"})).steps
        if isinstance(step, steps.Read)
    ]
    free = [(step.columns["series"], step.columns["force"].value) for step in reads if not step.expect]
    assert free == [("S0", 0), *[("P1", 0), ("P1", 100), ("P4", 0), ("P5", 0)] * 2]
    # A load left on, or a slipped decimal point, must not pass as a zero.
    zeros = [step.expect for step in reads if step.expect and not step.columns["force"].value]
    assert {
        (each.fits(Quantity.parse("0.01 mV/V")), each.fits(Quantity.parse("0.4 mV/V"))) for each in zeros
    } == {(True, False)}
