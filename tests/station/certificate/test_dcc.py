from decimal import Decimal

import pytest
from dsi_unit import DsiUnit

from procedures import quantities
from procedures.observations import Observations
from procedures.quantities import Quantity
from procedures.report import Column, Table, WeighingRange
from procedures.text import Text
from station.certificate.dsi import dsi_unit
from tests.station.certificate.samples import COMPLETE, assert_valid, find, issue, report, result


def written(folder, *tables):
    return issue(result(folder, report=report(*tables)), folder / "c.xml").path


def test_a_result_carries_its_uncertainty_in_its_own_unit(tmp_path):
    measured = "//dcc:quantity[@refType='basic_measuredValue']/si:real"
    assert [
        [each.text for each in real.iter() if not len(each)] for real in find(written(tmp_path), measured)
    ] == [
        ["-0.00012", "\\gram", "0.00017", "2.87", "0.95"],
        ["10000.00405", "\\gram", "0.00025", "2.00", "0.95"],
    ]


def test_a_relative_uncertainty_is_not_taken_for_an_absolute_one(tmp_path, shared):
    columns = [
        Column(Text("First"), "mV/V", "measured"),
        Column(Text("Second"), "kN", "measured"),
        Column(Text("W"), "%", "uncertainty"),
    ]
    path = written(tmp_path, Table(columns, [[Decimal("1.5"), Decimal("2.0"), Decimal("0.03")]]))
    assert not find(path, "//si:expandedMU")
    assert find(path, "//dcc:quantity[dcc:relativeUncertainty]//si:value/text()") == ["2.0", "0.03"]
    assert_valid(path, shared)


def test_a_bridge_signal_is_a_ratio_but_its_percentage_is_still_relative(tmp_path):
    columns = [Column(Text("Mean"), "mV/V", "measured"), Column(Text("W"), "%", "uncertainty")]
    path = written(tmp_path, Table(columns, [[Decimal("1.5"), Decimal("0.03")]]))
    assert find(path, "//dcc:relativeUncertaintySingle/*/text()") == ["0.03", "\\percent"]


def test_a_number_in_a_unit_outside_the_si_stays_text(tmp_path):
    path = written(tmp_path, Table([Column(Text("Signal"), "digits")], [[Decimal(12)], [None]]))
    assert find(path, "//dcc:result//dcc:noQuantity/*[@lang='en']/text()") == ["12 digits"]


def test_a_full_certificate_with_awkward_text_is_valid(tmp_path, shared):
    name = 'Müller & Söhne <b> #import "x" $5 Ζυγός Łódź'
    administration = COMPLETE | {
        "customer": {"name": name, "city": " a\x00b\r\n", "country": "Polska", "street": " "},
        "item": COMPLETE["item"] | {"inventory": "=1+1", "components": [{}], "markable": False},
        "received": "2024-03-01",
        "on_site": True,
    }
    ranges = [WeighingRange(Quantity.parse(top), Quantity.parse("1 g")) for top in ("6 kg", "12 kg")]
    made = result(tmp_path, administration, report=report(ranges=ranges))
    path = issue(made, tmp_path / "c.xml", language="de", replaces="C-0000", reason="Typo").path
    assert find(path, "//dcc:customer/dcc:name/*/text()") == [name]
    assert find(path, "//dcc:customer//dcc:city/text()") == ["a[U+0000]b"]
    assert find(path, "//dcc:mandatoryLangCodeISO639_1/text()") == ["de"]
    assert find(path, "//dcc:replacedUniqueIdentifier/text()") == ["C-0000"]
    assert find(path, "//dcc:conformity/text()") == ["fail"]
    assert find(path, "//*[@refType='NAWI_range1']//si:value/text()") == ["6", "1"]
    assert find(path, "//*[@refType='basic_temperature']//si:value/text()") == ["20.10", "20.40"]
    assert "Minimum weight 3 g" in find(path, "//*[@refType='basic_contentOutsideDCC']//text()")
    assert_valid(path, shared)


def test_a_draft_marks_its_placeholders_and_is_valid(tmp_path, shared):
    made = result(tmp_path, {}, observations=Observations([]), simulated=True)
    path = issue(made, tmp_path / "c.xml", laboratory=None).path
    assert find(path, "//dcc:uniqueIdentifier/text()") == ["[MISSING]"]
    assert find(path, "//dcc:beginPerformanceDate/text()") == ["0001-01-01"]
    assert find(path, "//dcc:statement[1]/dcc:name/*[@lang='en']/text()") == ["SIMULATED, DRAFT"]
    assert_valid(path, shared)


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("mg", r"\milli\gram"),
        ("kg/m3", r"\kilogram\metre\tothe{-3}"),
        ("mNm", r"\milli\newton\metre"),
        ("kN·m", r"\kilo\newton\metre"),
        ("1/Nm", r"\newton\tothe{-1}\metre\tothe{-1}"),
        ("(Nm)/(Nm)²", r"\newton\metre\newton\tothe{-2}\metre\tothe{-2}"),
        ("g²", r"\gram\tothe{2}"),
        ("(mV/V)/kN^2", r"\milli\volt\volt\tothe{-1}\kilo\newton\tothe{-2}"),
        ("kN/(mV/V)³", r"\kilo\newton\milli\volt\tothe{-3}\volt\tothe{3}"),
        ("min", r"\minute"),
        ("", r"\one"),
        ("digits", None),
        ("g//", None),
    ],
)
def test_units(unit, expected):
    assert dsi_unit(unit) == expected


def test_every_unit_of_the_station_has_a_form_that_dsi_units_accepts():
    for unit in quantities._UNITS:
        assert DsiUnit(dsi_unit(unit)).valid, unit
