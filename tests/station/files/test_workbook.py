import zipfile
from datetime import UTC, datetime

import pytest

from station.errors import InputError
from station.files import limits
from tests.station.files.samples import read, saved, workbook

HEADER = ["cycle", "series", "Reading [g]"]


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))
    return path


@pytest.mark.parametrize(
    ("value", "number_format", "expected"),
    [
        (0.01, "0.000", "0.010 g"),
        (100.00012, "0.00", "100.00012 g"),
        (10000, "#,##0.0", "10000.0 g"),
        (1e-7, "General", "0.0000001 g"),
        (0.1 + 0.2, "General", "0.3 g"),
        (20.5, '0.00 "mg"', "20.50 mg"),
        (20.125, "0.00E+00", "20.125 g"),
        ("10 000,005", "@", "10000.005 g"),
    ],
)
def test_a_number_has_the_digits_shown_and_loses_none(tmp_path, value, number_format, expected):
    path = workbook(tmp_path, [HEADER, [1, "A", value]], formats={"C2": number_format})
    assert str(read(path).readings[0].value) == expected


def test_percentages_dates_titles_and_other_worksheets(tmp_path):
    moment = datetime(2024, 3, 4, 10, 30, tzinfo=UTC).replace(tzinfo=None)
    rows = [["Bench 2"], [], [None, *HEADER, "humidity", "time"], [None, 1.0, "A", 1, 0.455, moment]]
    found = read(workbook(tmp_path, [["Notes"]], rows, formats={"E4": "0.0%"}))
    assert (found.air[0].humidity, found.started.replace(tzinfo=None)) == (45.5, moment)
    assert found.readings[0].where.endswith('worksheet "Sheet1", row 4')


@pytest.mark.parametrize(
    ("value", "message"), [("=1+1", "formula without a value"), ("#DIV/0!", "error #DIV/0!")]
)
def test_a_cell_without_a_value_is_named(tmp_path, value, message):
    with pytest.raises(InputError, match=f"cell C2: .*{message}"):
        read(workbook(tmp_path, [HEADER, [1, "A", value]]))


def test_a_formula_counts_only_once_it_was_calculated(tmp_path):
    path = workbook(tmp_path, [[*HEADER, "note"], [1, "A", "=1-1", "=A1"]])
    with zipfile.ZipFile(path) as archive:
        empty = b"<v />" if b"<v />" in archive.read("xl/worksheets/sheet1.xml") else b"<v></v>"
    rewritten(path, b"1-1</f>" + empty, b"1-1</f><v>0</v>")
    with pytest.raises(InputError, match="formula without a value"):
        read(path)
    assert str(read(rewritten(path, b'fullCalcOnLoad="1"', b"")).readings[0].value) == "0 g"


def test_a_wrongly_stated_size_loses_no_row(tmp_path):
    path = workbook(tmp_path, [HEADER, [1, "A", 1], [2, "A", 2]])
    assert len(read(rewritten(path, b'ref="A1:C3"', b'ref="A1:C2"')).readings) == 2


def test_two_tables_are_not_chosen_between(tmp_path):
    with pytest.raises(InputError, match="each hold such a table"):
        read(workbook(tmp_path, [HEADER, [1, "A", 1]], [HEADER, [1, "A", 2]]))


def test_a_damaged_or_inflating_workbook_is_refused(tmp_path):
    path = workbook(tmp_path, [HEADER, [1, "A", 1]])
    with pytest.raises(InputError, match="damaged"):
        read(saved(tmp_path, path.read_bytes()[:-100], "cut.xlsx"))
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(limits.UNPACKED_BYTES))
    with pytest.raises(InputError, match="unpacked, the workbook is larger"):
        read(path)
