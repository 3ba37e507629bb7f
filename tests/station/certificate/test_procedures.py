"""Every procedure's certificate, against the figures of `station evaluate --json`."""

import csv
import json
import re
import tomllib
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import pytest
import tomli_w
from click.testing import CliRunner
from dsi_unit import DsiUnit
from openpyxl import load_workbook

import procedures
import station
from station import cli
from station.certificate.dsi import dsi_unit
from tests.station.certificate import samples
from tests.station.certificate.samples import find, issue

PROCEDURES = Path(procedures.__file__).parent
DOCS = Path(__file__).parents[3] / "docs" / "certificates.md"
SHEETS = sorted(PROCEDURES.glob("*/examples/published/*/readings.csv"))
# Each job, with the value, U and k of every result in its JSON.
JOBS = {
    "weights/examples/job.toml": lambda j: [(w["conventional_mass"], w["U"], w["k"]) for w in j["weights"]],
    "weights/examples/subdivision.toml": lambda j: [
        (w["conventional_mass"], w["U"], w["k"]) for w in j["weights"]
    ],
    "balance/examples/job.toml": lambda j: [(p["error"], p["U"], p["k"]) for p in j["points"]],
    "force/examples/job.toml": lambda j: [(s["mean"], s["W"] * s["mean"], 2) for s in j["steps"]],
    "torque/examples/job.toml": lambda j: [(s["error"], 2 * s["w"] * s["torque"], 2) for s in j["steps"]],
}


def command(*arguments):
    return CliRunner().invoke(cli.station, [str(each) for each in arguments])


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STATION_HOME", str(folder / "home"))
        return {
            job: station.run(PROCEDURES / job, simulate=True, record=folder / f"{index}.jsonl").source
            for index, job in enumerate(JOBS)
        }


@pytest.fixture
def record(records, tmp_path):
    copy = tmp_path / "run.jsonl"
    copy.write_bytes(records["weights/examples/job.toml"].read_bytes())
    return copy


def stated_results(path, unit):
    """Value, U and k of each result that has an uncertainty, in `unit`."""
    for real in find(path, "//dcc:result//si:real[.//si:expandedMU]"):
        value, its_unit, expanded, factor, _ = (each.text for each in real.iter() if not len(each))
        scale = Decimal("1e-3") if (its_unit, unit) == (dsi_unit("mg"), "g") else 1
        yield Decimal(value) * scale, Decimal(expanded) * scale, Decimal(factor)


def is_rounded(shown, exact):
    return abs(shown - Decimal(exact)) <= Decimal("0.500001").scaleb(shown.as_tuple().exponent)


def digits(number):
    return number.as_tuple()[:2]


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize("job", JOBS)
def test_pdf_and_dcc_hold_the_figures_of_the_evaluation(records, tmp_path, job, language):
    evaluated = json.loads(command("evaluate", records[job], "--json").stdout)
    issued = issue(station.evaluate(records[job]), tmp_path / "c.pdf", language=language)
    assert (issued.missing, issued.warnings) == ((), ())
    attached = samples.attachments(issued.path)
    assert attached["record.jsonl"] == records[job].read_bytes()
    assert evaluated["sha256"] in samples.pages(issued.path)[0]
    (tmp_path / "c.xml").write_bytes(attached["dcc.xml"])
    stated = list(stated_results(tmp_path / "c.xml", evaluated["unit"]))
    printed = [digits(number) for number in samples.printed_numbers(issued.path, language)]
    expected = JOBS[job](evaluated)
    assert expected
    for shown, exact in zip(stated[: len(expected)], expected, strict=True):
        assert all(map(is_rounded, shown, exact))
        value, expanded, _ = shown
        assert len(expanded.as_tuple().digits) == 2
        assert value.as_tuple().exponent == expanded.as_tuple().exponent
        assert (digits(value), digits(expanded)) in pairwise(printed)
    in_dcc = {digits(Decimal(each)) for each in find(tmp_path / "c.xml", "//dcc:data//si:value/text()")}
    assert in_dcc <= set(printed)


@pytest.fixture(scope="module")
def dccs(records, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dccs")
    results = [
        *map(station.evaluate, records.values()),
        *(station.evaluate(sheet.with_name("job.toml"), sheet) for sheet in SHEETS),
    ]
    return [issue(result, folder / f"{index}.xml").path for index, result in enumerate(results)]


def test_every_dcc_is_valid(dccs, shared):
    for path in dccs:
        samples.assert_valid(path, shared)


def test_every_unit_passes_dsi_units(dccs):
    units = {unit for path in dccs for unit in find(path, "//si:unit/text()")}
    assert len(units) > 8
    assert [unit for unit in units if not DsiUnit(str(unit)).valid] == []


def test_only_confirmed_ref_types_are_used_and_the_docs_list_them(dccs, shared):
    used = {term for path in dccs for term in find(path, "//@refType")}
    for page in (shared / "dcc" / "README.md", DOCS):
        assert used <= set(re.findall(r"`(\w+)`", page.read_text(encoding="utf-8")))


def test_a_record_alone_gives_a_draft_and_says_what_is_missing(record, tmp_path):
    done = command("certificate", record, "--out", tmp_path / "c.pdf")
    assert done.exit_code == 0
    assert "Name of the laboratory (name in laboratory.toml)" in done.stdout
    assert all("DRAFT" in page and "SIMULATED" in page for page in samples.pages(tmp_path / "c.pdf"))
    assert command("certificate", record, "--out", tmp_path / "c.pdf").exit_code == 2


def test_new_settings_work_as_they_are_and_are_not_written_twice(record, tmp_path):
    assert command("certificate", "--new-settings", tmp_path).exit_code == 0
    assert command("certificate", "--new-settings", tmp_path).exit_code == 2
    dated = ("certificate", record, "--issue-date", "2031-02-03", "--out")
    assert "DRAFT" not in command(*dated, tmp_path / "a.pdf").stdout
    command(*dated, tmp_path / "b.pdf", "--template", tmp_path / "certificate.typ")
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()
    assert "2031-02-03" in samples.text(tmp_path / "a.pdf")


@pytest.mark.parametrize(
    "damage",
    [lambda lines: lines[:-1], lambda lines: [lines[0].replace(b"Example", b"Exampel"), *lines[1:]]],
    ids=["unfinished", "altered"],
)
def test_a_damaged_record_gives_no_certificate(record, tmp_path, damage):
    result = station.evaluate(record)
    record.write_bytes(b"".join(damage(record.read_bytes().splitlines(keepends=True))))
    assert command("certificate", record, "--out", tmp_path / "c.xml").exit_code == 1
    with pytest.raises(station.CheckFailed):
        issue(result, tmp_path / "c.xml")
    assert not (tmp_path / "c.xml").exists()


@pytest.mark.parametrize("procedure", ["weights", "balance", "force", "torque"])
def test_the_attached_job_and_sheet_give_the_result_again(tmp_path, procedure):
    sheet = next(each for each in SHEETS if each.parents[3].name == procedure)
    job, out = sheet.with_name("job.toml"), tmp_path / "c.pdf"
    annexes = ("--with-budgets", "--with-readings")
    assert command("certificate", job, "--readings", sheet, "--out", out, *annexes).exit_code == 0
    for name, content in samples.attachments(out).items():
        (tmp_path / name).write_bytes(content)
    again = station.evaluate(tmp_path / "job.toml", tmp_path / "readings.csv")
    assert again.as_json() == station.evaluate(job, sheet).as_json()
    assert again.digest in samples.text(out)


def test_an_interval_is_not_passed_off_as_twice_a_standard_uncertainty(tmp_path):
    case = PROCEDURES / "force/examples/published/force-c-constructed"
    result = station.evaluate(case / "job.toml", case / "readings.csv")
    path = issue(result, tmp_path / "c.xml").path
    for stated, step in zip(find(path, "//si:expandedMU"), result.as_json()["steps"], strict=True):
        half_width, *coverage = (each.text for each in stated)
        assert is_rounded(Decimal(half_width), step["W_interval"] * step["mean"])
        assert coverage == ["1.732", "1", "rectangular"]
    assert "half-width of a rectangular" in find(path, "string(//*[@refType='basic_uncertainty'])")


@pytest.mark.parametrize(("day", "overdue"), [("2024-03-01", False), ("2024-03-02", True)])
def test_a_date_given_only_in_the_details_is_held_against_the_standards(tmp_path, day, overdue):
    case = PROCEDURES / "torque/examples/published/torque-100nm"
    job, details = tmp_path / "job.toml", tmp_path / "details.toml"
    text = (case / "job.toml").read_text(encoding="utf-8")
    job.write_text(text.replace("[machine]", "[machine]\ndue = 2024-03-01"), encoding="utf-8")
    details.write_text(f"[certificate]\ncalibrated = {day}", encoding="utf-8")
    path = issue(station.evaluate(job, case / "readings.csv"), tmp_path / "c.xml", details=details).path
    statements = find(path, "string(//dcc:statements)")
    assert ("was due on 2024-03-01" in statements, "No deviation" in statements) == (overdue, not overdue)


@pytest.mark.parametrize("name", ['Müller & Söhne <b> #import "x" $5', "=1+1", "Ζυγός Ω Łódź żółć"])
def test_a_users_words_are_the_same_in_all_four_outputs(tmp_path, name):
    case = PROCEDURES / "weights/examples/published/ea-4-02-10kg"
    job, sheet = tmp_path / "job.toml", tmp_path / "readings.csv"
    data = tomllib.loads((case / "job.toml").read_text(encoding="utf-8"))
    data |= {"title": f"{name} job", "certificate": {"customer": {"name": name}, "remarks": f"{name} said"}}
    job.write_text(tomli_w.dumps(data), encoding="utf-8")
    sheet.write_bytes((case / "readings.csv").read_bytes())
    for verb, suffix in [
        ("certificate", "pdf"),
        ("certificate", "xml"),
        ("export", "csv"),
        ("export", "xlsx"),
    ]:
        assert command(verb, job, "--readings", sheet, "--out", tmp_path / f"out.{suffix}").exit_code == 0
    for words in (f"{name} job", name, f"{name} said"):
        assert words in samples.text(tmp_path / "out.pdf")
        assert words in find(tmp_path / "out.xml", "//text()")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert ["customer", "'" * name.startswith("=") + name, "false"] in list(csv.reader(file))
    cells = [cell for row in load_workbook(tmp_path / "out.xlsx")["About"].rows for cell in row]
    assert [cell.data_type for cell in cells if cell.value == name] == ["s"]


def test_the_german_annex_of_readings_has_no_english_word_of_the_sheet(records, tmp_path):
    result = station.evaluate(records["balance/examples/job.toml"])
    printed = samples.text(issue(result, tmp_path / "c.pdf", language="de", readings=True).path)
    assert "Außermittigkeit 100g vorne links" in printed
    assert not re.search("repeatability|eccentricity|errors|centre|front-left", printed)


@pytest.mark.parametrize(
    ("key", "said"), [("", "not stated"), ("adjusted_before = false", "not adjusted before")]
)
def test_a_default_adjustment_is_not_certified_as_a_fact(tmp_path, key, said):
    case = PROCEDURES / "balance/examples/published/dkd-r-7-2-h1a"
    text = re.sub("adjusted_before.*", "", (case / "job.toml").read_text(encoding="utf-8"))
    (tmp_path / "job.toml").write_text(text.replace("[instrument]", f"[instrument]\n{key}"), encoding="utf-8")
    path = issue(station.evaluate(tmp_path / "job.toml", case / "readings.csv"), tmp_path / "c.xml").path
    assert said in find(path, "string(//dcc:measurementMetaData)")
