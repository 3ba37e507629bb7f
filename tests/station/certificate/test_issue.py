from datetime import date

import pytest

from procedures.observations import Observations
from procedures.text import Text
from station.certificate import EXAMPLE_LABORATORY
from station.errors import CheckFailed, InputError
from tests.station.certificate.samples import COMPLETE, find, issue, report, result, text


def test_what_is_missing_is_listed_with_its_key(tmp_path):
    lacking = report(missing=[("machine.certificate", Text("Traceability"))])
    made = result(tmp_path, COMPLETE | {"number": " "}, observations=Observations([]), report=lacking)
    assert issue(made, tmp_path / "c.xml").missing == (
        "Certificate number (certificate.number in the job)",
        "Date of calibration (certificate.calibrated in the job)",
        "Ambient conditions (certificate.conditions in the job)",
        "Traceability (machine.certificate in the job)",
    )


def test_details_complete_a_draft_and_keep_what_the_job_says(tmp_path):
    details = tmp_path / "details.toml"
    details.write_text(
        '[certificate]\ncalibrated = "1.3.2024"\nconditions = "21 °C"\ncustomer.name = "Renamed"',
        encoding="utf-8",
    )
    made = result(tmp_path, observations=Observations([]))
    issued = issue(made, tmp_path / "c.xml", details=details, number="C-9")
    assert not issued.draft
    assert find(issued.path, "//dcc:customer//dcc:content/text()|//dcc:customer//dcc:city/text()") == [
        "Renamed",
        "Sampleton",
    ]
    assert find(issued.path, "//dcc:uniqueIdentifier/text()|//dcc:endPerformanceDate/text()") == [
        "C-9",
        "2024-03-01",
    ]


def test_a_fact_of_the_guideline_can_be_supplied_only_if_it_is_missing(tmp_path):
    administration = COMPLETE | {"supplied": {"setup.cable": "3 m"}}
    with pytest.raises(InputError, match=r'"setup\.cable" is not missing'):
        issue(result(tmp_path, administration), tmp_path / "c.pdf")
    lacking = report(missing=[("setup.cable", Text("Cable length"))])
    issued = issue(result(tmp_path, administration, report=lacking), tmp_path / "c.pdf")
    assert not issued.draft
    assert "Cable length 3 m" in text(issued.path)


def test_the_readings_date_goes_before_the_jobs_and_odd_dates_are_warned_of(tmp_path):
    made = result(tmp_path, COMPLETE | {"calibrated": date(2020, 1, 1)})
    issued = issue(made, tmp_path / "c.xml", issue_date=date(2024, 3, 4))
    assert find(issued.path, "//dcc:beginPerformanceDate/text()") == ["2024-03-04"]
    assert "before the end of the calibration" in issued.warnings[0]
    assert "2020-01-01" in issued.warnings[1]


def test_settings_are_found_beside_the_readings_and_else_at_home(tmp_path, home):
    def laboratory_name():
        path = issue(result(tmp_path), tmp_path / "c.xml", laboratory=None, overwrite=True).path
        return find(path, "string(//dcc:calibrationLaboratory//dcc:content)")

    assert laboratory_name() == "[MISSING]"
    for folder, name in ((home, "At home"), (tmp_path, "Beside")):
        (folder / "laboratory.toml").write_text(f'name = "{name}"', encoding="utf-8")
        assert laboratory_name() == name


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('nme = "x"', "name"),
        ('logo = "gone.png"', "logo: there is no file"),
        ('logo = "bad.png"', "pictures"),
        ('logo = "laboratory.toml"', "use a picture"),
        ('fonts = ["bad.png"]', "not a font"),
        ('country_code = "Germany"', "two letters"),
    ],
)
def test_wrong_settings_are_explained(tmp_path, settings, message):
    (tmp_path / "bad.png").write_bytes(b"no picture")
    (tmp_path / "laboratory.toml").write_text(settings, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        issue(result(tmp_path), tmp_path / "c.pdf", laboratory=None)


def test_a_laboratory_without_accreditation_claims_none(tmp_path):
    settings = EXAMPLE_LABORATORY.read_text(encoding="utf-8").partition("[accreditation]")[0]
    (tmp_path / "laboratory.toml").write_text(settings.replace('"logo.svg"', '""'), encoding="utf-8")
    issued = issue(result(tmp_path), tmp_path / "c.pdf", laboratory=None)
    assert not issued.draft
    assert "ccredit" not in text(issued.path)


def test_the_examples_accreditation_in_a_laboratorys_own_settings_gives_a_draft(tmp_path):
    settings = EXAMPLE_LABORATORY.read_text(encoding="utf-8").replace("Example Calibration", "Our")
    (tmp_path / "laboratory.toml").write_text(settings.replace('"logo.svg"', '""'), encoding="utf-8")
    [missing] = issue(result(tmp_path), tmp_path / "c.xml", laboratory=None).missing
    assert "accreditation.number" in missing


def test_a_reissue_says_what_it_replaces(tmp_path):
    path = issue(
        result(tmp_path), tmp_path / "c.pdf", number="C-2", replaces="C-0001", reason="New name"
    ).path
    assert "replaces certificate C-0001, which is no longer valid. Reason: New name" in text(path)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("c.docx", {}, r"\.pdf or \.xml"),
        ("nowhere/c.xml", {}, "cannot be written"),
        ("c.xml", {"replaces": "C-0001"}, "number of its own"),
        ("c.xml", {"reason": "Typo"}, "--replaces"),
        ("c.xml", {"language": "fr"}, "language"),
        ("c.xml", {"details": EXAMPLE_LABORATORY}, r"no \[certificate\] table"),
    ],
)
def test_wrong_arguments_write_nothing(tmp_path, name, options, message):
    with pytest.raises(InputError, match=message):
        issue(result(tmp_path), tmp_path / name, **options)
    assert [path.name for path in tmp_path.iterdir()] == ["sheet.csv"]


def test_an_existing_file_is_replaced_only_on_request(tmp_path):
    out = tmp_path / "c.xml"
    out.write_bytes(b"signed")
    with pytest.raises(InputError, match="--overwrite"):
        issue(result(tmp_path), out)
    assert out.read_bytes() == b"signed"
    issue(result(tmp_path), out, overwrite=True)
    assert out.read_bytes().startswith(b"<?xml")


def test_a_sheet_that_changed_after_its_evaluation_is_refused(tmp_path):
    made = result(tmp_path)
    made.source.write_bytes(b"reading,unit\n1.26,g\n")
    with pytest.raises(CheckFailed, match="has changed"):
        issue(made, tmp_path / "c.pdf")
