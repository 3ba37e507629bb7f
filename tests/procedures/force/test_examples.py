"""The constructed examples, and a laboratory's record, through the files that a user would give."""

import json
from importlib.resources import files
from pathlib import Path

import pytest
from pytest import approx

import station
from tests.procedures.force import oracle

CONSTRUCTED = sorted(Path(str(files("procedures.force"))).glob("examples/published/*"))


def assert_agrees(folder):
    found = station.evaluate(folder / "job.toml", folder / "readings.csv").as_json()
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))["expect"]
    for key, rule in expected.items():
        *path, name = key.split(".")
        got = (
            [step[name] for step in found["steps"]]
            if "*" in path
            else (found[path[0]] if path else found)[name]
        )
        assert got == approx(rule["value"], rel=rule.get("rel", 0), abs=rule.get("abs", 0)), key
    return expected


@pytest.mark.parametrize("folder", CONSTRUCTED, ids=lambda folder: folder.name)
def test_constructed_example_agrees_with_the_gtc_model(folder):
    stored = {key: approx(rule["value"], rel=1e-8) for key, rule in assert_agrees(folder).items()}
    assert oracle.expected(folder) == stored


def test_2500_kn_transducer(shared):
    folder = shared / "cases/force-2500kn-a"
    assert oracle.expected(folder)["steps.*.W"] == approx(
        assert_agrees(folder)["steps.*.W"]["value"], rel=1e-4
    )
