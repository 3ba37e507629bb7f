from datetime import date

import pytest
from pydantic import ValidationError

from procedures.force import PROCEDURE
from tests.procedures.force.made import make_job

FIVE = {"steps": ["20 kN", "40 kN", "60 kN", "80 kN", "100 kN"]}


@pytest.mark.parametrize(
    ("sequence", "tables", "message"),
    [
        ("A", {"loading": {"steps": ["20 kN", "100 kN"]}}, "at least 3 steps"),
        ("A", {"fit": {"degree": 3}}, "at least 5 steps"),
        ("C", {"fit": {"degree": 3}, "loading": FIVE}, "only degree 1"),
        ("A", {"loading": {"steps": ["20 kN", "60 kN", "100001 N"]}}, "above the item's capacity"),
        ("A", {"machine": {"capacity": "50 kN"}}, "above the machine's capacity"),
        ("A", {"loading": {"steps": ["60 kN", "20 kN", "100 kN"]}}, "list the steps rising"),
        ("A", {"loading": {"preloads": 2}, "instrument": {"bidirectional": False}}, "only in B to D"),
        (
            "A",
            {"loading": {"direction": "both"}, "instrument": {"bidirectional": False}},
            "not bidirectional",
        ),
        ("A", {"loading": {"direction": ["tension", "tension"]}}, "a list of the two"),
        ("A", {"amplifier": None}, r"needs \[amplifier\]"),
        ("A", {"instrument": {"kind": "indicating"}}, "needs its resolution"),
        ("A", {"instrument": {"zero_signal": "4 mA"}}, "readings are in mV/V"),
        ("A", {"machine": {"W": [1e-4, 1e-4]}}, "2 values for 3 steps"),
        ("A", {"machine": {"W": 0.5}}, "means 50 %"),
        ("A", {"single_value": {"range": ["70 kN", "90 kN"]}}, "no step lies"),
        ("B", {"prior": None}, "does not measure the reproducibility"),
        ("C", {"prior": {"repeatability": None}}, "does not measure the repeatability"),
        ("B", {"prior": {"case": "I"}}, "number of specimens"),
        ("D", {"loading": {"evaluation": "mean"}}, "no falling series"),
        *[("A", {"timing": {key: "29.9 s"}}, "never shorten") for key in ("dwell", "interval", "zero")],
        ("A", {"timing": {"preload": "59 s"}}, "at least 60 s"),
        ("A", {"timing": {"pause": "2.9 min"}}, "at least 180 s"),
    ],
)
def test_what_the_guideline_forbids_is_refused(sequence, tables, message):
    with pytest.raises(ValidationError, match=message):
        make_job(sequence, **tables)


@pytest.mark.parametrize(
    ("tables", "keys"),
    [
        ({}, []),
        ({"loading": {"steps": ["5 kN", "10 kN", "100 kN"]}}, ["loading.steps"]),
        ({"timing": {"preload": "2 min"}}, ["timing.preload"]),
        ({"prior": {"reversibility": 1e-4}}, ["prior.reversibility"]),
        ({"prior": {"case": "II"}}, ["prior.tension"]),
        ({"machine": {"due": "2029-12-31"}}, ["machine.due"]),
        ({"setup": {"mounted": True}}, ["instrument.zero_signal"]),
    ],
)
def test_what_it_advises_against_is_a_warning(tables, keys):
    findings = PROCEDURE.check(make_job("B", **tables), date(2030, 1, 1))
    assert [(finding.key, finding.refuses) for finding in findings] == [(key, False) for key in keys]


def test_a_job_comes_back_equal_from_its_record():
    signals = ["1 V", "2 V", "3 V"]
    job = make_job(
        "C",
        instrument={"signal_unit": "V"},
        loading={"direction": "both"},
        prior={"case": "II", "tension": {"lowest": signals, "highest": signals}},
    )
    assert PROCEDURE.job.model_validate(job.model_dump(mode="json", by_alias=True)) == job
