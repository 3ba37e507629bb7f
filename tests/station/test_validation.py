import json
import re
import shutil
from importlib.resources import files

import pytest
from click.testing import CliRunner
from pypdf import PdfReader

import station
from procedures.registry import NAMES
from station import validation
from station.cli import station as command


def validate(*arguments):
    return CliRunner().invoke(command, ["validate", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def own_case(tmp_path, monkeypatch):
    """A laboratory's own case, run without the many included ones."""
    monkeypatch.setattr(validation, "NAMES", ())
    return shutil.copytree(files("procedures") / "weights/examples/published/ea-4-02-10kg", tmp_path / "case")


def test_every_included_example_agrees():
    done = validate("--json")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["agrees"], found["version"]) == (0, True, station.__version__)
    assert {case["name"].split("/")[0] for case in found["cases"]} > set(NAMES)


@pytest.mark.parametrize(
    "expect",
    [
        {"weights.0.U": {"value": 0.060, "abs": 0.0005}},
        {"weights.0.nothing": {"value": 0, "abs": 1}},
        {"weights.0.U.deeper": {"value": 0, "abs": 1}},
        {"weights.0.differences.*": {"value": [0.01, 0.03], "abs": 1e-9}},
        {"weights.0.differences": {"value": [0.01, 0.03, 0.02, 0], "abs": 1e-9}},
        {},
    ],
)
def test_any_difference_fails(own_case, expect):
    assert validate(own_case).exit_code == 0
    (own_case / "expected.json").write_text(json.dumps({"expect": expect}), encoding="utf-8")
    done = validate(own_case)
    assert (done.exit_code, "NOT VALIDATED" in done.stdout) == (1, True)


def test_a_wrong_formula_or_a_lost_file_fails(own_case, monkeypatch):
    monkeypatch.setattr(validation, "air_density", lambda *_: 1.2)
    (own_case / "readings.csv").unlink()
    air, case = json.loads(validate(own_case, "--json").stdout)["cases"]
    assert (air["agrees"], case["agrees"], "no such file" in case["error"]) == (False, False, True)


def test_the_pdf_shows_expected_beside_obtained(own_case, tmp_path):
    pdf = tmp_path / "validation.pdf"
    assert validate(own_case, "--pdf", pdf).exit_code == 0
    text = "".join("".join(page.extract_text() for page in PdfReader(pdf).pages).split())
    assert station.__version__ in text
    assert "weights.0.U0.0580.05837" in text
    assert re.search(r"installationat\d{4}-\d\d-\d\d", text)
    assert "airdensity(CIPM-2007)120yes" in text
    assert validate(own_case, "--pdf", pdf).exit_code == 2
