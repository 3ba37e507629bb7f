"""What section 8 asks a certificate to say."""

import dataclasses

import pytest

from procedures.report import Chart, Table
from procedures.text import Text, render
from tests.procedures.balance.jobs import ERRORS, WEIGHTS, reported, sheet

USE = {"tolerance": "0.1 %", "conformity": [{"tolerance": "20 mg"}, {"tolerance": "2 d"}]}


def words(node, language="en"):
    if isinstance(node, list | tuple):
        return " | ".join(words(each, language) for each in node)
    if dataclasses.is_dataclass(node) and type(node).__module__ == "procedures.report":
        return words([getattr(node, field.name) for field in dataclasses.fields(node)], language)
    return render(node, language)


def said(report, *roles, language="en"):
    return words([section for section in report.sections if section.role in roles], language)


def blocks(report, kind):
    return [block for section in report.sections for block in section.blocks if isinstance(block, kind)]


def test_the_table_of_errors():
    (table,) = (
        each
        for each in blocks(reported(), Table)
        if each.title == Text("Errors of indication", "Abweichungen der Anzeige")
    )
    assert [each.meaning for each in table.columns] == [
        "nominal",
        "reference",
        "measured",
        "error",
        "uncertainty",
        "coverage",
    ]
    assert words(table.rows[4]) == "200 | 200.0000 | 200.004 | 0.0040 | 0.0046 | 2.01"


@pytest.mark.parametrize("runs", [1, 3])
def test_each_printed_row_adds_up(runs):
    weights = [{**each, "conventional_mass": each["nominal"].replace(" g", ".00005 g")} for each in WEIGHTS]
    rows = sheet(ERRORS * (runs - 1) + [*ERRORS[:4], "200g,,200.005"])
    tables = blocks(reported(rows, weights=weights, errors={"runs": runs}), Table)
    (table,) = (each for each in tables if str(each.title) == "Errors of indication")
    assert [shown - reference for _, reference, shown, *_ in table.rows] == [row[3] for row in table.rows]


def test_the_chart_has_the_errors_with_their_uncertainty_and_the_curve():
    points, curve, upper, lower = blocks(reported(), Chart)[0].series
    assert (points.y[4], points.error[4]) == (0.004, pytest.approx(0.00455, abs=1e-5))
    assert lower.y[-1] < curve.y[-1] == pytest.approx(0.004) and upper.y[-1] > 0.004


@pytest.mark.parametrize(
    ("tables", "rows", "phrase"),
    [
        ({}, None, "200 g / 1 mg"),
        ({}, None, "not stated; evaluated as not adjusted"),
        ({}, None, "with unloading between them (5.2, method 1)"),
        ({}, None, "Where k is above 2"),
        ({}, None, "U(E) holds only where E is taken into account"),
        ({"instrument": {"settings": "filter {slow}"}}, None, "filter {slow}"),
        ({"air": {"temperature_range": "5 K"}}, None, "(7.1.2-5e) for a temperature range of 5 K"),
        ({"instrument": {"d_test": "0.1 mg"}}, None, "finer resolution than d. The stated uncertainty is"),
        ({"errors": {"runs": 2}}, sheet(ERRORS * 2), "are means of up to 2 readings"),
        ({"errors": {"range": ["0 g", "200 g"]}}, None, "Agreed range | 0 g to 200 g"),
        ({}, sheet(more=["sample,100g,,100.005"]), "spread over up to 0.003 g and drifted by up to 0.003 g"),
        ({"fit": {"model": "line"}}, None, "g² −"),
        (
            {"instrument": {"adjusted_before": True}, "adjustment": {"method": "external", "weight": "200g"}},
            None,
            "immediately before the calibration, with the external weight 200g",
        ),
        (
            {"magnetism": {"load": "100g", "spacer": "10 g"}},
            sheet(more=["magnetism,100g,spacer-below,110.000", "magnetism,100g,spacer-above,110.020"]),
            "Warning: the instrument interacts magnetically",
        ),
    ],
)
def test_the_certificate_says(tables, rows, phrase):
    assert phrase in said(reported(rows, **tables), "item", "method", "results")


def test_figures_for_use_stay_in_their_annex():
    report = reported(in_use=USE)
    for phrase in ("U(W)", "U(W*)", "U_gl", "(annex G) | 1.71 g"):
        assert phrase in said(report, "in_use")
        assert phrase not in said(report, "item", "method", "standards", "results") + words(report.summary)
    assert "(Anhang G) | 1,71 g" in said(report, "in_use", language="de")
    assert [verdict.conforms for verdict in report.verdicts] == [True, False]


def test_it_is_said_where_there_is_no_minimum_weight():
    assert "There is no minimum weight" in said(reported(in_use={"tolerance": "0.001 %"}), "in_use")


def test_only_the_weights_that_were_used_need_a_certificate():
    assert [key for key, _ in reported().missing] == [f"weights.{g}g.certificate" for g in (50, 100, 200)]
