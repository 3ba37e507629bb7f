"""The examples H1 to H4 of DKD-R 7-2."""

import json
import subprocess
import sys

import pytest

import station
from procedures.balance import PROCEDURE
from procedures.results import to_json
from station.files import load_job
from tests.procedures.balance.jobs import EXAMPLES, codes, column, evaluated, sheet

CASES = sorted((EXAMPLES / "published").iterdir())


def pick(node, path):
    if not path:
        return [node]
    return [x for each in (node if path[0] == "*" else [node[path[0]]]) for x in pick(each, path[1:])]


def published(name, **tables):
    """An example's result, with some tables of its job replaced."""
    folder = EXAMPLES / "published" / f"dkd-r-7-2-{name}"
    result = station.evaluate(folder / "job.toml", folder / "readings.csv")
    changed = PROCEDURE.job.model_validate({**result.job.model_dump(mode="json", by_alias=True), **tables})
    return to_json(PROCEDURE.evaluate(changed, result.observations))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_printed_figures_come_out(case):
    result = station.evaluate(case / "job.toml", case / "readings.csv").as_json()
    for path, rule in json.loads((case / "expected.json").read_text(encoding="utf-8"))["expect"].items():
        wanted = rule["value"] if isinstance(rule["value"], list) else [rule["value"]]
        tolerance = {"abs": rule.get("abs", 0), "rel": rule.get("rel", 0)}
        assert pick(result, path.split(".")) == pytest.approx(wanted, **tolerance), path
    assert codes(result) == []


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_each_example_runs_on_a_simulated_bench(case, tmp_path):
    result = station.run(case / "job.toml", simulate=True, record=tmp_path / "run.jsonl")
    printed = station.evaluate(case / "job.toml", case / "readings.csv")
    assert column(result.as_json(), "load") == column(printed.as_json(), "load")


@pytest.mark.parametrize("path", [EXAMPLES / "job.toml", *(case / "job.toml" for case in CASES)])
def test_a_job_comes_back_equal_from_its_record(path):
    _, job = load_job(path)
    assert PROCEDURE.job.model_validate(job.model_dump(mode="json", by_alias=True)) == job


def test_h4_fails_the_test_of_fit_without_a_model_uncertainty():
    result = published("h4", fit={"correlated": True, "model_sd": "0 mg"})
    assert (result["fit"]["chi2"], result["fit"]["dof"]) == (pytest.approx(12.5, abs=0.15), 8)
    assert result["fit"]["u_a1"] ** 2 == pytest.approx(5.109e-14, rel=0.005, abs=0)
    assert codes(result) == ["curve_does_not_fit"]


def test_h4_finds_the_printed_model_uncertainty_by_itself():
    assert published("h4", fit={"correlated": True})["fit"]["model_sd"] == pytest.approx(0.05e-3)


def test_h4_with_the_test_of_residuals():
    strict = {"correlated": True, "test": "residuals"}
    assert not published("h4", fit={**strict, "model_sd": "0.05 mg"})["fit"]["passed"]
    fit = published("h4", fit={**strict, "model_sd": "0.25 mg"})["fit"]
    assert fit["passed"]
    assert fit["u_a1"] ** 2 == pytest.approx(1.745e-13, rel=0.005, abs=0)
    assert 0.2e-3 < published("h4", fit=strict)["fit"]["model_sd"] <= 0.25e-3


def test_h2_global_uncertainty_of_each_interval():
    lines = [(each["min"], each["U_global"]) for each in published("h2a")["in_use"]["intervals"]]
    starts = [line["offset"] + line["slope"] * start for start, line in lines]
    assert starts == pytest.approx([2.733, 10.190, 20.311], rel=2e-3)
    assert [line["slope"] for _, line in lines] == pytest.approx([4.291e-4, 5.151e-4, 5.641e-4], rel=2e-3)


def test_h3_substitutes_and_the_minimum_weight_with_a_safety_factor():
    use = {"temperature_coefficient": 2e-6, "temperature_range": "40 K", "buoyancy": False, "drift": "30 kg"}
    result = published("h3a", in_use={**use, "tolerance": "1 %", "safety_factor": 2})
    assert [each["value"] for each in result["substitutes"]] == [10000, 10010]
    assert result["zero_return"] == 4
    assert result["in_use"]["minimum_weight"] == pytest.approx(6950, rel=0.005)


def test_h3_rolling_load():
    readings = zip(
        ["left", "centre", "right", "right", "centre", "left"], [60, 57, 81, 77, 57, 62], strict=True
    )
    rows = [f"rolling,150 g,{at},150.0{digits}" for at, digits in readings]
    found = evaluated(sheet(more=rows), eccentricity={"rolling_load": "150 g"})["eccentricity"]
    assert [test["max_difference"] for test in found["tests"]] == [0.002, 0.024]
    assert (found["max_difference"], found["relative"]) == (0.024, pytest.approx(0.024 / 150))


def test_importing_the_procedure_does_not_load_numpy():
    code = "import sys, procedures.balance; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
