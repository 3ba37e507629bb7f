"""Whole runs on the simulated bench: each test finds what was put into the balance."""

import csv

import pytest
from click.testing import CliRunner

import station
from station.cli.planning import sheet
from tests.procedures.balance.jobs import LOADS, column, read_csv, run, term

DRIVERS = ["mt-sics", "sbi", "manual"]
D = 1e-3
GAIN, BEND = 1e-4, 8e-6
CROOKED = {"sensitivity_error": GAIN, "nonlinearity": BEND}
RANGES = {"intervals": None, "ranges": [{"max": "100 g", "d": "1 mg"}, {"max": "200 g", "d": "2 mg"}]}
PER_RANGE = {"instrument": RANGES, "errors": {"loads": None}, "repeatability": {"loads": None}}


def crooked(grams):
    return GAIN * grams + BEND * 1000 * 4 * grams / 200 * (1 - grams / 200)


def assert_crooked(result, within=D):
    expected = [crooked(grams) for grams in column(result, "nominal")]
    assert column(result, "error") == pytest.approx(expected, abs=within * 0.51)


@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize(
    ("method", "loads"),
    [
        (1, [0, 50, 100, 150, 200]),
        (2, [0, 50, 100, 150, 200]),
        (3, [0, 50, 100, 150, 200, 150, 100, 50, 0]),
        (4, [200, 150, 100, 50, 0]),
    ],
)
def test_each_method_finds_the_errors_and_the_corner_load(method, loads, driver, tmp_path):
    tables = {"errors": {"method": method}, "eccentricity": {"method": method}}
    result = run(tmp_path, driver, {**CROOKED, "corner_error": 7e-5}, **tables).as_json()
    assert column(result, "nominal") == loads
    assert_crooked(result)
    assert result["eccentricity"]["max_difference"] == pytest.approx(0.007, abs=D * 0.51)
    assert result["repeatability"][0]["s"] == 0


def test_repeatability_finds_the_scatter(tmp_path):
    result = run(tmp_path, balance={"sd": 5e-6}, repeatability={"count": 30}).as_json()
    assert result["repeatability"][0]["s"] == pytest.approx(0.005, rel=0.3)


def test_the_polynomial_finds_the_sensitivity_and_the_bend(tmp_path):
    result = run(tmp_path, balance=CROOKED, fit={"model": "polynomial", "degree": 2}).as_json()
    assert result["fit"]["coefficients"][1:] == pytest.approx([GAIN + 0.032 / 200, -0.032 / 200**2], rel=0.02)


def test_creep_shows_at_the_return_to_zero_and_on_the_way_down(tmp_path):
    results = []
    for method in (2, 3):
        (folder := tmp_path / str(method)).mkdir()
        errors = {"method": method, "loads": [*LOADS, "0"]}
        results.append(
            run(folder, balance={"creep": 3e-4}, errors=errors, readings={"dwell": "20 s"}).as_json()
        )
    rising, both = results
    assert abs(rising["zero_return"]) > 3 * D
    assert term(rising["points"][-1], "creep") > 0
    assert abs(both["points"][6]["error"] - both["points"][2]["error"]) > 3 * D


def test_the_drift_correction_removes_a_drifting_zero(tmp_path):
    worst = {}
    for key in ("no_load", "drift_correction"):
        (folder := tmp_path / key).mkdir()
        tables = {"readings": {key: True, "dwell": "30 s"}, "eccentricity": {"method": 3}}
        result = run(folder, balance={"drift": 1e-7}, **tables).as_json()
        worst[key] = max(map(abs, column(result, "error")[1:]))
    assert worst["drift_correction"] <= D < 3 * D <= worst["no_load"]


@pytest.mark.parametrize(
    ("driver", "method"), [("mt-sics", "internal"), ("sbi", "internal"), ("manual", None)]
)
def test_the_adjustment_removes_the_error_that_was_found(driver, method, tmp_path):
    adjustment = {"as_found": True, "method": method}
    found, left = run(tmp_path, driver, {"sensitivity_error": GAIN}, adjustment=adjustment).as_json()["parts"]
    assert (found["fit"]["a1"], left["fit"]["a1"]) == (pytest.approx(GAIN, rel=0.01), 0)


def test_net_loads_find_the_slope_at_their_tare(tmp_path):
    errors = {"tares": [{"tare": "100g+50g", "loads": ["20g"]}, {"tare": "100 g", "loads": ["50g"]}]}
    result = run(tmp_path, balance=CROOKED, errors=errors, readings={"no_load": True}).as_json()
    expected = [crooked(170) - crooked(150), crooked(150) - crooked(100)]
    assert column(result, "error")[5:] == pytest.approx(expected, abs=D * 0.6)


def test_substitution_reaches_beyond_the_weights(tmp_path):
    errors = {
        "method": 3,
        "substitutes": ["box"],
        "loads": ["0", "50g", "100g", "box", "box+50g", "box+100g"],
    }
    result = run(tmp_path, balance=CROOKED, errors=errors).as_json()
    assert column(result, "nominal") == [0, 50, 100, 150, 200, 150, 100, 50, 0]
    assert_crooked(result, within=3 * D)


@pytest.mark.parametrize("finer", [{"d_test": "0.1 mg"}, {"changeover_steps": 10}])
def test_a_finer_resolution_finds_what_is_smaller_than_d(finer, tmp_path):
    result = run(tmp_path, balance={"sensitivity_error": 2e-6}, instrument=finer).as_json()
    assert column(result, "error") == pytest.approx([0, 1e-4, 2e-4, 3e-4, 4e-4], abs=1.1e-4)


def test_each_range_is_a_part_with_its_own_interval(tmp_path):
    weights = [{"id": f"{g}g", "nominal": f"{g} g", "class": "E1"} for g in (5, 10, 20, 50, 100, 200)]
    small, large = run(tmp_path, balance={"corner_error": 8e-5}, weights=weights, **PER_RANGE).as_json()[
        "parts"
    ]
    assert (small["name"], column(small, "nominal")[-1], large["name"]) == ("range 1", 100, "range 2")
    assert term(large["points"][1], "rounding_zero") == 2 * term(small["points"][1], "rounding_zero")
    assert small["eccentricity"] == large["eccentricity"]
    assert large["eccentricity"]["max_difference"] == 0.008


def test_six_positions_a_rolling_load_and_the_magnetism_check(tmp_path):
    eccentricity = {"positions": ["centre", *(f"support {n}" for n in range(1, 7))], "rolling_load": "150 g"}
    magnetism = {"load": "100g", "spacer": "10 g"}
    result = run(
        tmp_path, balance={"corner_error": 1e-4}, eccentricity=eccentricity, magnetism=magnetism
    ).as_json()
    placed, rolled = result["eccentricity"]["tests"]
    assert (len(placed["positions"]), len(rolled["positions"])) == (7, 6)
    assert 0 < rolled["max_difference"] <= 0.015
    assert result["magnetism"]["significant"] is False


def test_a_reading_that_is_not_the_load_stops_an_unattended_run(tmp_path):
    with pytest.raises(station.StationError, match="expected"):
        run(tmp_path, balance={"sensitivity_error": -0.2})


@pytest.mark.parametrize(
    "tables",
    [
        {},
        {"errors": {"method": 3, "runs": 2}, "eccentricity": {"method": 4}},
        {"errors": {"tares": [{"tare": "100g", "loads": ["20g"]}]}, "readings": {"drift_correction": True}},
        {"adjustment": {"as_found": True}, "magnetism": {"load": "100g", "spacer": "10 g"}},
        {"instrument": {"changeover_steps": 5}},
    ],
)
def test_the_empty_sheet_filled_in_gives_the_result_of_the_run(tables, tmp_path):
    result = run(tmp_path, balance={**CROOKED, "sd": 1e-6, "corner_error": 3e-5}, in_use={}, **tables)
    job, path = tmp_path / "job.toml", tmp_path / "sheet.csv"
    assert CliRunner().invoke(sheet, [str(job), "--out", str(path)]).exit_code == 0
    taken = []
    for reading in result.observations.readings:
        cells = {"reading": reading.value.value, "unit": reading.value.unit}
        if reading.text("test") == "changeover":
            cells["added"] = taken.pop()["added"] + 1 if "added" in taken[-1] else 1
        taken.append(cells)
    rows = [{**row, **cells} for row, cells in zip(read_csv(path), taken, strict=True)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    from_sheet, from_run = station.evaluate(job, path).as_json(), result.as_json()
    for key in ("parts", "repeatability", "eccentricity", "points", "fit", "in_use"):
        assert from_sheet.get(key) == from_run.get(key)


@pytest.mark.parametrize("driver", ["mt-sics", "manual"])
def test_samples_show_the_drift_and_their_means_the_errors(driver, tmp_path):
    readings = {"samples": 3, "dwell": "5 s", "sample_interval": "10 s", "drift_correction": True}
    result = run(tmp_path, driver, {**CROOKED, "drift": 1e-7}, readings=readings).as_json()
    assert_crooked(result, within=2 * D)
    assert result["fluctuation"]["drift"] == pytest.approx(2 * D, abs=1.01 * D)


def test_a_changeover_that_never_comes_is_queried_at_the_bench(tmp_path):
    instrument, intervals = {"changeover_steps": 5}, [[0.2, 9e-6]]
    with pytest.raises(station.StationError, match="does not fit"):
        run(tmp_path, balance={"intervals": intervals}, instrument=instrument)
