import tomllib
from datetime import date
from importlib.resources import files

import pytest

from procedures.force import PROCEDURE
from procedures.report import BudgetView, Chart, Facts, Paragraph, Table
from procedures.text import render
from tests.procedures.force.bench import walk
from tests.procedures.force.made import make_job, observe, result, rows


def reported(job, observations=None):
    observations = observations or walk(job).observations
    return PROCEDURE.report(job, PROCEDURE.evaluate(job, observations), observations)


def blocks(report, kind):
    return [block for section in report.sections for block in section.blocks if isinstance(block, kind)]


def words(report, language="en"):
    cells = [report.method, *report.summary, *(verdict.statement for verdict in report.verdicts)]
    cells += [block.text for block in blocks(report, Paragraph)]
    cells += [block.title for block in blocks(report, Table | Chart | BudgetView)]
    cells += [cell for block in blocks(report, Table | Facts) for row in block.rows for cell in row]
    return "\n".join(render(cell, language) for cell in cells)


def test_the_example_has_all_that_section_8_asks_for():
    text = (files("procedures.force") / "examples/job.toml").read_text(encoding="utf-8")
    job = PROCEDURE.job.model_validate(tomllib.loads(text))
    report = reported(job)
    assert not report.missing
    assert not PROCEDURE.check(job, date.max)
    for fact in (
        "edition 09/2018, sequence A",
        "EXAMPLE-M-12, W = 0.02 %",
        "Load button",
        "compression",
        "5 V\n",
        "6-wire",
        "3 m\n",
        "225 Hz",
        "Bessel",
        "Zero signal",
        "rising forces",
        "least-squares line through the origin",
        "amplifier of the same design",
        "Source of the limit: Example data sheet",
    ):
        assert fact in words(report)


def test_what_a_bare_job_lacks_is_named():
    keys = [key for key, _ in reported(make_job("B"), observe(rows("B"))).missing]
    assert {"machine.certificate", "prior.source", "instrument.zero_signal", "setup.wires"} <= set(keys)


def test_the_interval_is_the_stated_uncertainty_of_a_short_sequence():
    report = reported(make_job("C", prior={"source": "Sheet {7}"}))
    table = blocks(report, Table)[0]
    stated = next(index for index, column in enumerate(table.columns) if column.meaning == "interval")
    # W' = 0.02 % + 0.0366 % of 2 mV/V.
    assert (str(table.columns[stated].title), str(table.rows[-1][stated])) == ("U′", "0.0011")
    assert "(case III, factor 2): Sheet {7}" in words(report)


@pytest.mark.parametrize(("evaluation", "branches"), [("standard", 1), ("mean", 1), ("separate", 2)])
def test_every_direction_and_branch_is_reported_in_both_languages(evaluation, branches):
    job = make_job(
        "B",
        loading={"direction": "both", "evaluation": evaluation},
        half_widths={"end_value": 1},
        specification={"limit": "0.01 %", "source": "Customer"},
    )
    report = reported(job)
    assert [verdict.conforms for verdict in report.verdicts] == [False] * 2 * branches
    assert len(blocks(report, BudgetView)) == 6 * branches
    assert len(blocks(report, Chart)) == 2 + 2 * branches
    assert all(len(row) == len(table.columns) for table in blocks(report, Table) for row in table.rows)
    assert "end_value = 1" in words(report)
    assert "Kennlinie (Druck)" in words(report, "de")


def test_long_readings_of_sequence_a_are_split_to_fit_the_page():
    for zero, tables in (("0.01000", [7]), ("0.01000000", [3, 5])):
        found = blocks(reported(make_job("A"), observe(rows("A", zero=zero))), Table)
        assert [len(table.columns) for table in found if str(table.title).startswith("Readings")] == tables


def test_printed_coefficients_give_the_fitted_curve_back():
    forces = (20, 40, 60, 80, 100)
    job = make_job("B", unit="N", fit={"degree": 3}, loading={"steps": [f"{force} kN" for force in forces]})
    curved = dict.fromkeys(("X1", "X3"), ("0.40013", "0.80031", "1.20038", "1.60029", "2.00001"))
    observations = observe(rows("B", curved, forces=forces))
    (table,) = [each for each in blocks(reported(job, observations), Table) if "X(F)" in str(each.title)]
    assert [column.unit for column in table.columns] == ["(mV/V)/N", "(mV/V)/N²", "(mV/V)/N³"]
    top = result(job, observations).steps[-1]
    printed = sum(float(a) * top.force**power for power, a in enumerate(table.rows[0], 1))
    assert printed == pytest.approx(top.mean / (1 + top.interpolation_error), rel=2e-7)


def test_history_follows_only_an_item_with_a_serial_number():
    for serial, quantities in (("", set()), ("7", {"deflection", "sensitivity", "zero signal"})):
        job = make_job("C", certificate={"item": {"serial": serial}})
        tracked = PROCEDURE.track(job, PROCEDURE.evaluate(job, walk(job).observations))
        assert {figure.quantity for figure in tracked} == quantities


def test_budgets_are_sorted_by_their_shares():
    job, observations = make_job("D"), observe(rows("D"))
    report = PROCEDURE.report(job, PROCEDURE.evaluate(job, observations), observations)
    names = [term.name for term in report.sections[-1].blocks[0].budget.terms]
    assert names[:3] == ["reversibility", "reproducibility", "machine"]
