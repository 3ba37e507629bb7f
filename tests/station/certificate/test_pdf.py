import tomllib
from datetime import date
from decimal import Decimal

import matplotlib
import pytest
from pypdf import PdfReader

from procedures.job import Job
from procedures.observations import Observations
from procedures.report import Chart, Column, Facts, Paragraph, Series, Table, Verdict
from procedures.text import Text
from station.certificate import write_report
from station.errors import InputError
from station.version import __version__
from tests.station.certificate import samples
from tests.station.certificate.samples import CHART, COMPLETE, RESULTS, issue, pages, report, result, text

NAMES = [
    'Müller & Söhne <b> #import "x" $5',
    "=1+1",
    "Ζυγός ακριβείας Ω",
    "Zakład Łódź: żółć gęślą",
    "office fluff -- it's *m_c* `x` \\u{41} @a {b} // c ... ~",
]


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    folder = tmp_path_factory.mktemp("full")
    made = result(folder, report=report(RESULTS, CHART))
    issued = issue(made, folder / "c.pdf", budgets=True, readings=True)
    assert (issued.missing, issued.warnings) == ((), ())
    return made, issued.path


def test_the_first_page_identifies_everything_and_has_the_signatures(full):
    first = pages(full[1])[0]
    for expected in [
        "Example Calibration Laboratory",
        "Example Accreditation Body, accreditation number X-K-00000-00-00",
        "Example Customer Road 2 11111 Sampleton",
        "Serial number S-42",
        "2024-03-04 to 2024-03-05",
        "Room 1",
        "Guide 1, edition 2020",
        "All in a line",
        "reproduced only in full",
        "Example operator Example signatory",
    ]:
        assert expected in first


def test_every_page_has_the_number_and_its_place_and_no_stamp(full):
    all_pages = pages(full[1])
    for index, page in enumerate(all_pages, 1):
        assert f"Page {index} of {len(all_pages)}" in page
        assert "C-0001" in page
        assert "DRAFT" not in page
        assert "SIMULATED" not in page


def test_the_body_has_verdict_rule_deviations_shares_and_provenance(full):
    made, path = full
    for expected in [
        "It is out of tolerance. Decision rule: Guard band of U",
        "Too few cycles (5.1)",
        "Drift 64.0 % Scatter 36.0 %",
        "stated with each result",
        f"calibration-station {__version__}",
        made.digest,
        "1.2575 g",
    ]:
        assert expected in text(path)


def test_use_is_an_annex_after_the_end_of_the_certificate(full):
    *_, before, last = pages(full[1])
    assert "End of the certificate" in before
    assert "Minimum weight 3 g" in last
    assert "not part of the calibration certificate" in last


def test_it_is_pdf_a3_with_the_dcc_the_sheet_and_the_job(full, tmp_path):
    made, path = full
    assert b"<pdfaid:part>3</pdfaid:part>" in PdfReader(path).trailer["/Root"]["/Metadata"].get_data()
    attached = samples.attachments(path)
    assert attached["dcc.xml"] == issue(made, tmp_path / "c.xml").path.read_bytes()
    assert attached["readings.csv"] == made.source.read_bytes()
    assert Job.model_validate(tomllib.loads(attached["job.toml"].decode())) == made.job


def test_the_bytes_depend_on_the_date_of_issue_and_not_on_the_machine(full, tmp_path, monkeypatch):
    made = result(tmp_path, report=report(RESULTS, CHART))
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with matplotlib.rc_context({"lines.linewidth": 9, "font.family": "monospace"}):
        again = issue(made, tmp_path / "a.pdf", budgets=True, readings=True)
    later = issue(made, tmp_path / "b.pdf", budgets=True, readings=True, issue_date=date(2024, 3, 7))
    assert again.path.read_bytes() == full[1].read_bytes() != later.path.read_bytes()
    assert PdfReader(again.path).metadata.creation_date.date() == date(2024, 3, 6)


def test_german_has_its_words_and_the_decimal_comma_and_annexes_are_optional(tmp_path):
    german = text(issue(result(tmp_path), tmp_path / "c.pdf", language="de").path)
    assert "Kalibrierschein" in german
    assert "50 \u22120,000 12 0,17 2,87 10 000 10 000,004 05 0,25 2,00" in german
    assert "Bilanzen" not in german
    assert "1,2575" not in german


def test_users_words_appear_literally(tmp_path):
    item = dict(zip(["description", "manufacturer", "model", "serial", "inventory"], NAMES, strict=True))
    cells = Table([Column(Text("Name"))], [[Text("{name}", name=name)] for name in NAMES])
    chart = Chart(Text("C"), Text("x"), Text("y"), [Series(Text("s"), [0], [1])], ["<a> $5 & $6"])
    made = result(tmp_path, COMPLETE | {"item": item}, report=report(cells, chart))
    first, second, *_ = PdfReader(issue(made, tmp_path / "c.pdf").path).pages
    for name in NAMES:
        assert name in first.extract_text()
        assert name in second.extract_text()
    assert "<a> $5 & $6" in second.extract_text()


def test_a_character_of_no_font_is_shown_by_its_code_with_a_warning(tmp_path):
    made = result(tmp_path, COMPLETE | {"place": "中 a\x07b \ue000\ufeff\u200b."})
    issued = issue(made, tmp_path / "c.pdf")
    assert "[U+4E2D] a[U+0007]b [U+E000]" in text(issued.path)
    assert "[U+4E2D]" in issued.warnings[0]
    assert "中" in samples.attachments(issued.path)["dcc.xml"].decode()


def test_a_long_table_repeats_its_header_and_every_page_is_stamped(tmp_path):
    rows = [[Decimal(7000 + n), Decimal("1.5"), Decimal("0.2"), Decimal(2)] for n in range(130)]
    made = result(tmp_path, {}, report=report(Table(samples.COLUMNS, rows)), simulated=True)
    all_pages = pages(issue(made, tmp_path / "c.pdf").path)
    with_rows = [page for page in all_pages if " 1.5 0.2 2" in page]
    assert len(with_rows) >= 3
    assert all("Load Indication U k g g mg" in page for page in with_rows)
    assert sum(page.count(" 1.5 0.2 2") for page in with_rows) == 130
    assert all("SIMULATED" in page and "DRAFT" in page for page in all_pages)
    assert "coverage factor k = 2" in " ".join(all_pages)


def test_a_wide_table_is_split_and_loses_no_figure(tmp_path):
    figures = [Decimal(f"1234.5678{n:02}") for n in range(24)]
    table = Table([Column(Text("Step")), *[Column(Text("X"), "mV/V")] * 24], [["first", *figures]])
    path = issue(result(tmp_path, report=report(table)), tmp_path / "c.pdf").path
    assert set(figures) <= set(samples.printed_numbers(path))
    assert text(path).count("Step") == text(path).count("first") > 1


def test_a_tiny_coefficient_has_a_power_of_ten_and_symbols_lose_their_underscore(tmp_path):
    table = Table([Column(Text("a_3"))], [[Decimal("-6.5987e-13")]])
    printed = text(issue(result(tmp_path, report=report(table)), tmp_path / "c.pdf").path)
    assert "a3\u22126.5987×10⁻¹³" in printed.replace(" ", "")


def test_each_separable_part_gets_the_same_mark(tmp_path):
    item = COMPLETE["item"] | {"components": [{"description": "Cable"}, {"description": "Case"}]}
    issue(result(tmp_path, COMPLETE | {"item": item}), tmp_path / "c.xml", marks=tmp_path / "m.pdf")
    marks = text(tmp_path / "m.pdf")
    for name in ("Test piece, Maker, M1, S-42", "Cable", "Case"):
        assert f"C-0001 X-K-00000-00-00 2024-03 {name}" in marks


def test_the_jobs_further_words_are_printed(tmp_path):
    words = {key: f"Words on {key}." for key in ("conditions", "traceability", "agreements", "remarks")}
    item = {
        "condition": "Scratched",
        "components": [{"description": "Cable", "serial": "7"}],
        "markable": False,
    }
    printed = text(issue(result(tmp_path, words | {"item": item}), tmp_path / "c.pdf").path)
    for expected in [*words.values(), "Scratched", "Cable, 7", "do not allow a calibration mark"]:
        assert expected in printed


def test_a_template_of_ones_own_keeps_the_stamps_and_the_attachments(tmp_path):
    (tmp_path / "motto.typ").write_text("Ours", encoding="utf-8")
    template = tmp_path / "own.typ"
    template.write_text('#import "/blocks.typ": *\n#include "motto.typ"\n\n#data.number', encoding="utf-8")
    path = issue(result(tmp_path, simulated=True), tmp_path / "c.pdf", template=template).path
    assert text(path).split() == ["Ours", "C-0001", "SIMULATED"]
    assert "dcc.xml" in samples.attachments(path)


def test_a_broken_template_is_named_and_nothing_is_written(tmp_path):
    template = tmp_path / "own.typ"
    template.write_text("#nonsense", encoding="utf-8")
    with pytest.raises(InputError, match=r"(?s)own\.typ.*nonsense"):
        issue(result(tmp_path), tmp_path / "c.pdf", template=template)
    assert not list(tmp_path.glob("c.*"))


def test_any_report_makes_a_plain_pdf(tmp_path):
    blocks = Paragraph(Text("Compared")), Facts([(Text("Version"), "1.2")]), RESULTS
    write_report(report(*blocks), tmp_path / "r.pdf")
    assert "Compared Version 1.2 Errors" in text(tmp_path / "r.pdf")
    assert "certificate" not in text(tmp_path / "r.pdf")


@pytest.mark.parametrize(
    ("outcomes", "expected"),
    [
        ([False], "Statement of conformity Piece 0"),
        ([True, False, True], "1 of 3 not confirmed"),
        ([True] * 3, "All 3 confirmed"),
    ],
)
def test_the_first_page_shows_verdicts_and_that_there_are_deviations(tmp_path, outcomes, expected):
    verdicts = [Verdict(each, Text("Piece {n}", n=n), Text("Rule")) for n, each in enumerate(outcomes)]
    first = pages(issue(result(tmp_path, report=report(verdicts=verdicts)), tmp_path / "c.pdf").path)[0]
    assert expected in first
    assert "Deviations from the method 1, see" in first


def test_a_bare_sheet_claims_no_more_than_was_checked(tmp_path):
    printed = text(
        issue(result(tmp_path, deviations=[], observations=Observations([])), tmp_path / "c.pdf").path
    )
    assert "was found. The readings were evaluated from a sheet, so only what it shows" in printed
    assert "Ambient conditions [missing]" in printed
