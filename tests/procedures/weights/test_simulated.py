"""Whole calibrations through the runner and the real drivers, held against the simulators' hidden truth."""

import pytest
import tomli_w

import station
from procedures.weights import PROCEDURE
from simulators import Laboratory, VirtualClock
from tests.procedures.weights.jobs import MEASURED, REFERENCE, data, example, weight


def run(folder, job, seed=1):
    """The result, and each weight's true conventional mass in the job's unit."""
    path = folder / "job.toml"
    path.write_text(tomli_w.dumps(job), encoding="utf-8")
    result = station.run(path, simulate=True, seed=seed, record=folder / f"{seed}.jsonl")
    with Laboratory(PROCEDURE.scene(result.job), seed, VirtualClock()) as laboratory:
        per_kg = {"g": 1e3, "mg": 1e6}[job["unit"]]
        return result, {
            each.id: per_kg * laboratory.true_conventional_mass(each.id) for each in result.job.used
        }


@pytest.mark.timeout(900)
def test_the_uncertainty_covers_the_hidden_mass_but_not_without_the_buoyancy_correction(
    tmp_path, monkeypatch
):
    """Reference, scatter and densities all matter in this budget, and the correction is about 2 U."""
    # It touches no result, and would add much to the time.
    monkeypatch.setattr("station.history.remember", lambda record: None)
    job = data(
        comparison={"scheme": "ABA", "cycles": 2},
        comparator={"d": "0.01 mg"},
        air={"buoyancy_limit": None},
        weights=[REFERENCE | {"U": "0.15 mg"}, weight("X", density="7100 kg/m3", u_density="100 kg/m3")],
    )
    covered = uncorrected = 0
    for seed in range(1, 201):
        result, truth = run(tmp_path, job, seed)
        (found,) = result.evaluation.parts[""].weights
        covered += abs(found.conventional_mass - truth["X"]) <= found.U
        uncorrected += abs(found.conventional_mass - found.buoyancy_correction - truth["X"]) <= found.U
    print(f"covered: {covered} of 200; without the buoyancy correction: {uncorrected}")
    assert 0.93 * 200 <= covered < 200
    assert uncorrected < 0.93 * 200


def short_night():
    job = example("night.toml")
    job["comparison"] |= {"cycles": 3, "pre_cycles": 1}
    return job | {"timing": {"delay": "10 min", "acclimatisation": "10 min", "settling": "25 s"}}


RIDER = {"id": "s", "nominal": "100 mg", "conventional_mass": "100.001 mg", "U": "0.004 mg"}
DESIGN = {"weights": ["S", "X", "Y"], "matrix": "1,1,1", "restraint": "S", "sensitivity_weight": "s"}
WITH_RIDER = {"air": MEASURED, "weights": [REFERENCE, weight("X"), weight("Y"), RIDER]}


@pytest.mark.parametrize(
    "job",
    [
        example("job.toml"),
        short_night(),
        example("subdivision.toml"),
        data(comparison={"scheme": "circular", "cycles": 4, "test": ["X", "Y"]}, air=MEASURED),
        data(comparison={"sensitivity_weight": "s"}, **WITH_RIDER),
        data(comparison=None, design=DESIGN, **WITH_RIDER),
    ],
    ids=["demo", "night", "subdivision", "circular", "sensitivity", "double substitution"],
)
def test_a_run_finds_the_hidden_masses_with_nothing_to_remark(tmp_path, job):
    result, truth = run(tmp_path, job)
    assert [each.code for each in result.deviations] == []
    for found in result.evaluation.parts[""].weights:
        assert abs(found.conventional_mass - truth[found.id]) <= 1.5 * found.U


def test_a_series_that_fails_every_attempt_says_so(tmp_path):
    result, _ = run(tmp_path, data(comparison={"scatter_limit": "0.001 mg", "repeats": 1}))
    events = [each["event"] for each in station.record.read_events(result.source)]
    assert (events.count("reading"), events.count("void")) == (24, 1)
    assert len(result.observations.readings) == 12
    assert result.as_json()["in_control"] is False


@pytest.mark.parametrize("stretch", ["Delayed start", "Acclimatisation"])
def test_a_resumed_night_waits_only_for_what_is_left(tmp_path, stretch):
    def first_reading(events):
        return next(each["t"] for each in events if each["event"] == "reading")

    job = data(
        comparison={"cycles": 1},
        handler={"positions": {"S": 1, "X": 2}, "centring": 1},
        timing={"delay": "1 h", "acclimatisation": "1 h"},
    )
    record = run(tmp_path, job)[0].source
    whole = list(station.record.read_events(record))
    began = next(each["t"] for each in whole if each.get("name") == stretch)
    kept = sum(each["t"] < began + 1800 for each in whole)
    record.write_bytes(b"".join(record.read_bytes().splitlines(keepends=True)[:kept]))
    station.resume(record)
    assert first_reading(station.record.read_events(record)) == pytest.approx(first_reading(whole), abs=30)


def test_the_handler_may_hold_weights_that_the_job_does_not_weigh(tmp_path):
    result, _ = run(tmp_path, data(comparison={"cycles": 1}, handler={"positions": {"S": 1, "Y": 2, "X": 3}}))
    assert [each.text("weight") for each in result.observations.readings] == ["S", "X", "X", "S"]
