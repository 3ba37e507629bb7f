import pytest

from procedures.steps import ReadAir
from procedures.weights import PROCEDURE
from station.errors import InputError
from station.files import validate
from tests.procedures.weights.jobs import (
    EXAMPLES,
    MEASURED,
    NO_POOL,
    REFERENCE,
    TODAY,
    data,
    example,
    make,
    planned,
    weight,
)

DESIGN = {"weights": ["S", "X", "Y"], "matrix": "1,1,1", "restraint": "S"}


def designed(**keys):
    return {"comparison": None, "design": [DESIGN | keys]}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"comparison": None}, "either"),
        ({"design": [DESIGN]}, "either"),
        ({"comparison": {"test": ["Q"]}}, 'no weight has the id "Q"'),
        ({"comparison": {"test": ["S"]}}, "named twice"),
        ({"comparison": {"test": ["X+Y"]}}, "same nominal value"),
        ({"comparison": {"cycles": 20_000, "test": ["X", "Y"]}}, "cycles.*160000 readings.*limit is 100000"),
        ({"comparison": {"repeats": 1}}, "scatter_limit"),
        ({"comparison": {"drift": "linear"}}, "circular"),
        ({"comparison": {"scheme": "circular", "cycles": 2, "drift": "quadratic"}}, "too few"),
        ({"comparison": {"check": {"weight": "Y"}}}, "accepted"),
        ({"comparator": {"pooled_dof": None}}, "degrees of freedom"),
        ({"air": None, "weights": [REFERENCE, weight("X", density=None, u_density=None)]}, 'density of "X"'),
        ({"air": MEASURED | {"density": "1.2 g/cm3"}}, "check the unit"),
        ({"air": {"buoyancy_limit": 1}}, "fraction"),
        ({"weights": [weight("S", accuracy_class=None), weight("X")]}, "has no MPE"),
        ({"timing": {"settling": "20 s", "interval": "10 s"}}, "interval"),
        ({"handler": {"positions": {"S": 1}}}, '"X" has no position'),
        ({"handler": {"positions": {"S": 1, "X": 1}}}, "one position"),
        (
            designed(weights=["S", "X", "Y", "Z"], matrix=["+-00", "0+-0", "++--", "00+-"])
            | {"handler": {"positions": {"S": 1, "X": 2, "Y": 3, "Z": 4}}},
            r'a position of its own, but "S" is part of both "S" and "S\+X"',
        ),
        (designed(matrix=["+-0", "+-0"]), "does not determine Y"),
        (designed(weights=["S", "X", "Y", "Z"], matrix=["+-00", "00+-", "00-+"]), "does not determine Y, Z"),
        (designed(matrix=["+--"]), "same nominal value"),
        (designed(matrix=[[1, -1]]), "2 entries"),
        (designed(matrix=[[2, -1, -1]]), "only 1, -1 and 0"),
        (designed(matrix="7,7"), "no design"),
        (designed(restraint="Z"), "one of this design's weights"),
        (designed(restraint="S+X+Y"), "calibrates nothing"),
        (designed(check={"weight": "S"}), "cannot check itself"),
        (
            {
                "comparison": None,
                "design": [DESIGN, DESIGN | {"weights": ["X", "Z", "S"], "restraint": "X+Z"}],
            },
            "as a whole",
        ),
    ],
)
def test_nonsense_is_refused(tables, message):
    with pytest.raises(InputError, match=message):
        validate(PROCEDURE.job, data(**tables), "job.toml")


def of_class(name):
    return [
        REFERENCE | {"class": "E1", "U": "0.05 mg", "drift_limit": "0 mg"},
        weight("X", accuracy_class=name),
    ]


@pytest.mark.parametrize(
    ("name", "scheme", "least"),
    [("E1", "ABBA", 3), ("E1", "ABA", 5), ("E2", "ABBA", 2), ("E2", "AB1..BnA", 3), ("F1", "ABA", 2)],
)
def test_too_few_cycles_for_the_class_are_refused(name, scheme, least):
    def refusals(cycles):
        job = make(comparison={"scheme": scheme, "cycles": cycles}, weights=of_class(name))
        return [each.key for each in PROCEDURE.check(job, TODAY) if each.refuses]

    assert refusals(least - 1) == ["comparison.cycles"]
    assert refusals(least) == []


@pytest.mark.parametrize(
    ("tables", "words", "refuses"),
    [
        ({"comparison": {"cycles": 1}, "comparator": NO_POOL}, "Nothing shows the scatter", True),
        (designed(matrix=["+-0", "+0-"]) | {"comparator": NO_POOL}, "Nothing shows the scatter", True),
        (
            {
                "comparison": {"scheme": "AB1..BnA", "test": list("UVWXYZ")},
                "weights": [REFERENCE, *(weight(n, accuracy_class="M1") for n in "UVWXYZ")],
            },
            "five test weights at most",
            True,
        ),
        ({"comparison": {"scheme": "AB1..BnA", "test": ["X", "Y"]}}, "automatic weight changer", False),
        ({"weights": [REFERENCE | {"due": "2025-12-31"}, weight("X")]}, "overdue", False),
        ({"weights": [REFERENCE | {"U": "6 mg"}, weight("X")]}, "too coarse", False),
        ({"weights": [REFERENCE | {"class": "F2"}, weight("X")]}, "better class", False),
        ({"weights": of_class("E2")}, "air density", False),
        ({"weights": of_class("F1"), "comparator": NO_POOL}, "at least 5 cycles", False),
        ({"weights": [REFERENCE, weight("X", accuracy_class="M1-2")]}, "no verdict", False),
    ],
)
def test_findings(tables, words, refuses):
    (finding,) = PROCEDURE.check(make(**tables), TODAY)
    assert words in str(finding.message)
    assert finding.refuses == refuses


@pytest.mark.parametrize("name", sorted(p.name for p in EXAMPLES.glob("*.toml") if p.name != "bench.toml"))
def test_the_examples_are_free_of_warnings_and_come_back_equal_from_a_record(name):
    job = PROCEDURE.job.model_validate(example(name))
    assert PROCEDURE.check(job, TODAY) == []
    assert PROCEDURE.job.model_validate(job.model_dump(mode="json", by_alias=True)) == job


@pytest.mark.parametrize(
    ("air", "needs_bench"),
    [
        ({"u_temperature": "0.1 K"}, True),
        ({"u_temperature": "0.1 K", "u_pressure": "1 hPa", "u_humidity": "2 %"}, False),
        ({"u_density": "0.001 kg/m3"}, False),
    ],
)
def test_the_bench_is_asked_beforehand_for_the_sensor_uncertainties_that_the_job_lacks(air, needs_bench):
    (first, *_) = planned(make(air={"buoyancy_limit": None} | air), ReadAir)
    assert first.step.with_uncertainty == needs_bench
