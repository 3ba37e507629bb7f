"""Whole runs on the simulated bench, through the real drivers."""

from itertools import pairwise

import pytest
from pytest import approx

from tests.procedures.force.made import job_data
from tests.procedures.force.runs import FLAWLESS, by_sheet, simulate

AUTOMATIC = {"machine": {"driver": "text-machine"}, "climate": [{"driver": "vaisala-ptu300"}]}


def bench(amplifier="hbm-dmp41", others=AUTOMATIC, **errors):
    return {"amplifier": {"driver": amplifier}, **others, "simulation": {"transducer": FLAWLESS | errors}}


def length_over_least(sequence, events):
    """From the first load to the last reading, over the required waits and the machine's travel."""
    loads = [event for event in events if event["event"] == "load"]
    arrivals = [event for event in events if event["event"] == "loaded"]
    least = sum(end["t"] - start["t"] for start, end in zip(loads, arrivals, strict=True))
    least += sum(60 if load["force"] and load["series"][0] == "P" else 30 for load in loads)
    # A's pauses hold the 30 s before a zero reading, so each adds only the rest.
    least += 4 * 150 * (sequence == "A")
    return (max(event["t"] for event in events if event["event"] == "reading") - loads[0]["t"]) / least


@pytest.mark.parametrize(
    ("sequence", "amplifier"),
    [("A", "hbm-dmp41"), ("B", "keysight-3446x"), ("C", "scpi"), ("D", "hbm-dmp41")],
)
def test_a_sequence_finds_the_transducer_in_time(tmp_path, sequence, amplifier):
    errors = {"sensitivity_error": 1e-3, "nonlinearity": 2e-4, "hysteresis": 3e-4}
    result, events = simulate(tmp_path, job_data(sequence), bench(amplifier, **errors))
    found = result.as_json()
    assert found["deviations"] == []
    for step in found["steps"]:
        x = step["force"] / 100
        bow = 4 * x * (1 - x)
        assert step["mean"] == approx(2 * (1.001 * x + 2e-4 * bow), abs=2e-6)
        if sequence != "D":
            assert step["reversibility"] == approx(2 * 3e-4 * bow / step["mean"], abs=5e-6)
    assert length_over_least(sequence, events) <= 1.02
    on_paper = by_sheet(tmp_path, events).as_json()
    assert all(on_paper[key] == found[key] for key in ("steps", "fit", "zero_error", "end_value_error"))


def test_sequence_a_averages_the_rotation_out(tmp_path):
    result, _ = simulate(tmp_path, job_data("A"), bench(rotation=4e-4, zero_signal=0.0123))
    found = result.as_json()
    assert (found["sensitivity"], found["zero_signal"]) == approx((0.02, 0.0123), rel=2e-6)
    # Three points of a sine, 120° apart, span between 1.5 and √3 times its amplitude.
    assert 1.5 * 4e-4 <= found["steps"][-1]["reproducibility"] <= 1.74 * 4e-4


def test_a_slow_machine_keeps_unequal_steps_equally_long(tmp_path):
    result, _ = simulate(tmp_path, job_data("C"), bench(ramp_time=120))
    assert result.as_json()["deviations"] == []


def test_an_indicating_instrument_in_both_directions(tmp_path):
    instrument = {"kind": "indicating", "resolution": "1 N"}
    job = job_data("C", instrument=instrument, amplifier=None, loading={"direction": "both"})
    result, events = simulate(tmp_path, job, bench("scpi", sensitivity_error=2e-3, signed=True))
    for found in (result.as_json(), by_sheet(tmp_path, events).as_json()):
        assert [part["steps"][-1]["error"] for part in found["parts"]] == approx([0.2, 0.2])


def test_by_hand_with_a_reference_and_typed_readings(tmp_path):
    others = {"reference": {"driver": "scpi"}}
    result, events = simulate(tmp_path, job_data("C"), bench("manual", others, sensitivity_error=1e-3))
    found = result.as_json()
    assert found["deviations"] == []
    assert found["sensitivity"] == approx(0.02002, rel=1e-5)
    assert all("reference" in event for event in events if event["event"] == "reading")
    loads = [event["t"] for event in events if event["event"] == "load" and event["series"][0] == "X"]
    assert [later - earlier for earlier, later in pairwise(loads)] == approx([60] * 5, abs=0.1)


def test_a_job_in_decanewtons_drives_the_machine(tmp_path):
    result, _ = simulate(tmp_path, job_data("C", unit="daN"), bench())
    assert result.as_json()["sensitivity"] == approx(2e-4)
