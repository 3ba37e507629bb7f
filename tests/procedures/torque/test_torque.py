import json
import tomllib
from datetime import date
from decimal import Decimal
from importlib.resources import files
from math import hypot, sqrt
from pathlib import Path

import pytest
from pydantic import ValidationError
from pytest import approx

import station
from procedures import steps
from procedures.observations import DataError, Observations, Reading
from procedures.preview import preview
from procedures.quantities import Quantity
from procedures.torque import PROCEDURE
from tests.procedures.force.runs import FLAWLESS, by_sheet, simulate

EXAMPLES = Path(str(files("procedures.torque"))) / "examples"
SHOWN = {50: ["50.4", "50.5", "50.6"], 100: ["99.8", "100.0", "100.2"]}


def job_data(instrument=None, **tables):
    loading = {
        "direction": "clockwise",
        "steps": ["50 Nm", "100 Nm"],
        "count": 3,
        **tables.pop("loading", {}),
    }
    return {
        "procedure": "torque",
        "unit": "Nm",
        "instrument": {
            "capacity": "100 Nm",
            **({"resolution": "0.1 Nm"} if instrument is None else instrument),
        },
        "loading": loading,
        "machine": {"W": "0.2 %"},
        **tables,
    }


def make_job(instrument=None, **tables):
    return PROCEDURE.job.model_validate(job_data(instrument, **tables))


def observe(shown, unit="Nm"):
    """A value is a reading, or a reading and its reference joined by "@"."""
    readings = []
    for torque, values in shown.items():
        for value, _, applied in (each.partition("@") for each in values):
            columns = {"torque": Quantity(torque, "Nm")} | (
                {"reference": Quantity.parse(applied, "Nm")} if applied else {}
            )
            readings.append(Reading(columns=columns, value=Quantity(Decimal(value), unit)))
    return Observations(readings)


def result(job, shown, unit="Nm"):
    return PROCEDURE.evaluate(job, observe(shown, unit)).parts[""]


def test_the_shipped_example():
    folder = EXAMPLES / "published/torque-100nm"
    found = station.evaluate(folder / "job.toml", folder / "readings.csv").as_json()["steps"]
    for key, rule in json.loads((folder / "expected.json").read_text(encoding="utf-8"))["expect"].items():
        assert [step[key.rpartition(".")[2]] for step in found] == approx(rule["value"], rel=rule["rel"])


@pytest.mark.parametrize("sign", ["", "-"])
def test_the_annex_by_hand(sign):
    shown = {torque: [sign + value for value in values] for torque, values in SHOWN.items()}
    step = result(make_job(), shown).steps[0]
    w_r = 0.1 / (2 * sqrt(3) * 50)
    w = sqrt(0.001**2 + (0.1 / 50.5) ** 2 + w_r**2)
    f_a = 50.5 / (50 * (50 * 50.5 + 100 * 100) / 12_500) - 1
    assert (step.mean, step.relative_error, step.interpolation_error) == approx((50.5, 0.01, f_a))
    assert (step.w, step.W_interval, step.W, step.W_single) == approx(
        (w, 0.01 + 2 * w, hypot(f_a, 2 * w), hypot(2 * w_r, 0.002))
    )


def test_the_scatter_of_the_applied_torque_is_not_the_tools():
    step = result(make_job(), {**SHOWN, 50: ["50.5@50", "51.51@51", "52.52@52"]}).steps[0]
    assert (step.torque, step.reference, step.relative_error, step.s) == approx((50, 51, 0.01, 0))


@pytest.mark.parametrize(
    ("instrument", "r"),
    [
        ({"scale": {"division": "2 Nm", "spacing": "1.25 mm", "pointer_width": "0.12 mm"}}, 0.2),
        ({"scale": {"division": "2 Nm", "spacing": "1.2 mm", "pointer_width": "0.12 mm"}}, 0.4),
        ({"scale": {"division": "2 Nm", "spacing": "2.5 mm", "pointer_width": "0.5 mm"}}, 0.4),
        ({"scale": {"division": "2 Nm", "spacing": "2 mm", "pointer_width": "0.5 mm"}}, 1),
        ({"display": {"digit": "10 cNm"}}, 0.1),
        ({"display": {"digit": "0.1 Nm", "fluctuation": "0.5 Nm"}}, 0.25),
    ],
)
def test_resolution(instrument, r):
    assert result(make_job(instrument), SHOWN).resolution == approx(r)


@pytest.mark.parametrize(
    ("instrument", "tables", "message"),
    [
        ({}, {}, "exactly one of"),
        (None, {"loading": {"steps": ["50 Nm", "101 Nm"]}}, "above the item's capacity"),
        (None, {"loading": {"count": 1}}, "greater than or equal to 2"),
        (None, {"fit": {"degree": 3}}, "at least 5 steps"),
        ({"resolution": "0.1 kNm"}, {}, "not above the resolution"),
    ],
)
def test_a_bad_job_is_refused(instrument, tables, message):
    with pytest.raises(ValidationError, match=message):
        make_job(instrument, **tables)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({50: ["50.4", "50.5"]}, "2 readings at 50 Nm"),
        ({70: ["70"]}, "70 Nm is not a step"),
        ({50: ["50.4", "-50.5", "50.6"]}, "its sign"),
        ({50: ["50.4@50", "50.5", "50.6@50"]}, "for every reading"),
        ({50: ["50.4@5", "50.5@5", "50.6@5"]}, "far from the step"),
    ],
)
def test_readings_that_do_not_fit_are_refused(change, message):
    with pytest.raises(DataError, match=message):
        result(make_job(), SHOWN | change)


def test_readings_in_the_wrong_unit_are_listed():
    deviations = PROCEDURE.evaluate(make_job(), observe(SHOWN, "cNm")).deviations
    assert [deviation.code for deviation in deviations] == ["implausible_indication"] * 2


@pytest.mark.parametrize(("limit", "conforms"), [("1.5 %", True), ("1.4 %", False)])
def test_conformity_counts_the_uncertainty(limit, conforms):
    job, observations = make_job(specification={"limit": limit, "source": "Customer"}), observe(SHOWN)
    report = PROCEDURE.report(job, PROCEDURE.evaluate(job, observations), observations)
    assert [verdict.conforms for verdict in report.verdicts] == [conforms]
    assert "No conformity with DKD-R 3-7" in str(report.method)


def test_every_loading_starts_from_zero_after_the_preloads():
    planned = [each.step for each in preview(PROCEDURE.plan(make_job(loading={"preloads": 2})))]
    torques = [step.force.value for step in planned if isinstance(step, steps.ApplyForce)]
    assert torques == [100, 0] * 2 + [50, 0] * 3 + [100, 0] * 3


def test_the_example_runs_clean(tmp_path):
    data = tomllib.loads((EXAMPLES / "job.toml").read_text(encoding="utf-8"))
    assert not PROCEDURE.check(PROCEDURE.job.model_validate(data), date.max)
    run, _ = simulate(tmp_path, data)
    assert (list(run.deviations), list(run.report.missing), run.as_json()["conforms"]) == ([], [], True)


def test_a_run_in_both_directions_finds_the_error_and_equals_its_sheet(tmp_path):
    transducer = FLAWLESS | {"sensitivity_error": 0.02, "signed": True}
    bench = {"tool": {"driver": "scpi"}, "simulation": {"transducer": transducer}}
    run, events = simulate(tmp_path, job_data(loading={"direction": "both"}), bench)
    parts = run.as_json()["parts"]
    assert [part["name"] for part in parts] == ["clockwise", "anticlockwise"]
    assert [step["relative_error"] for part in parts for step in part["steps"]] == approx([0.02] * 4)
    assert by_sheet(tmp_path, events).as_json()["parts"] == parts


def test_a_typed_display_with_a_reference_transducer(tmp_path):
    bench = {"tool": {"driver": "manual"}, "reference": {"driver": "hbm-dmp41"}}
    bench["simulation"] = {"transducer": FLAWLESS | {"sensitivity_error": -0.01}}
    run, events = simulate(tmp_path, job_data(), bench)
    assert all("reference" in event for event in events if event["event"] == "reading")
    assert [step["relative_error"] for step in run.as_json()["steps"]] == approx([-0.01] * 2, abs=1e-5)
    assert "Torques applied" in [
        str(getattr(block, "title", "")) for section in run.report.sections for block in section.blocks
    ]


def test_the_zero_of_a_reference_is_not_the_tools_error(tmp_path):
    shown = {0: ["0.0@0.3"], 50: ["50.0@50.3"] * 3, 100: ["100.0@100.3"] * 3}
    assert [step.relative_error for step in result(make_job(), shown).steps] == approx([0, 0])
    bench = {"tool": {"driver": "scpi"}, "reference": {"driver": "scpi"}}
    _, events = simulate(tmp_path, job_data(), bench)
    assert [event["torque"] for event in events if event["event"] == "reading"] == [
        0,
        50,
        50,
        50,
        0,
        100,
        100,
        100,
    ]


def test_one_slipped_decimal_point_is_listed():
    shown = {50: ["50.4", "5.05", "50.6", "50.5", "50.5"], 100: ["100.0"] * 5}
    (deviation,) = PROCEDURE.evaluate(make_job(loading={"count": 5}), observe(shown)).deviations
    assert "At 50 N·m the indication is off by -90 %" in str(deviation.message)


def test_the_first_reading_is_queried_by_its_size_and_the_others_by_their_sign_too():
    planned = [each.step for each in preview(PROCEDURE.plan(make_job()))]
    first, *_, next_step, _, _ = [step.expect for step in planned if isinstance(step, steps.Read)]
    assert [first.fits(Quantity.parse(x, "Nm")) for x in ("50.4", "-50.4", "5.04", "0")] == [
        True,
        True,
        False,
        False,
    ]
    assert [next_step.fits(Quantity.parse(x, "Nm")) for x in ("100.2", "-100.2")] == [True, False]


@pytest.mark.parametrize("loading", [{}, {"preloads": 3}])
def test_a_sheets_report_names_only_preloads_that_the_job_states(loading):
    job, observations = make_job(loading=loading), observe(SHOWN)
    report = PROCEDURE.report(job, PROCEDURE.evaluate(job, observations), observations)
    (method,) = [section for section in report.sections if section.role == "method"]
    assert ("Preloads" in [str(name) for name, _ in method.blocks[0].rows]) is bool(loading)


@pytest.mark.parametrize(("shown", "warned"), [(SHOWN, True), ({50: ["50.1"] * 3, 100: ["99.9"] * 3}, False)])
def test_the_report_brackets_its_units_and_says_where_k_2_covers_too_little(shown, warned):
    job, observations = make_job(), observe(shown)
    report = PROCEDURE.report(job, PROCEDURE.evaluate(job, observations), observations)
    blocks = [block for section in report.sections for block in section.blocks]
    (curve,) = [block for block in blocks if "of X(M)" in str(getattr(block, "title", ""))]
    assert curve.columns[0].unit == "(Nm)/(Nm)"
    assert any("covers less than 95 %" in str(getattr(block, "text", "")) for block in blocks) is warned
