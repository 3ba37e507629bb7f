import csv
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from station.errors import InputError
from station.files import write_table
from tests.station.files.samples import read

NAMES = [
    "=1+1",
    "-5",
    "+A",
    "@x",
    "'=1",
    "007",
    "#N/A",
    "a;=1",
    "a\nb",
    'a" ,b',
    'Müller & Söhne <b> #import "x" $5',
    "Żółć Ωμ",
]
HEADER = ["cycle", "series", "reading", "unit"]


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize("digits", ["-0.0100", "12345678.123456789"])
def test_what_is_written_reads_back(tmp_path, name, digits):
    write_table(tmp_path / name, HEADER, [[1, text, Decimal(digits), "µg"] for text in NAMES])
    readings = read(tmp_path / name).readings
    assert [each.text("series") for each in readings] == NAMES
    assert {str(each.value) for each in readings} == {f"{digits} µg"}


def test_text_is_never_a_formula(tmp_path, capsys):
    write_table(tmp_path / "out.xlsx", ["name"], [[text] for text in NAMES])
    cells = [row[0] for row in load_workbook(tmp_path / "out.xlsx").active.iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in NAMES]
    write_table(None, ["name", "number"], [["=1+1", -1.5], ["\t@x", None]])
    assert list(csv.reader(capsys.readouterr().out.splitlines()))[1:] == [["'=1+1", "-1.5"], ["'\t@x", ""]]


@pytest.mark.parametrize(
    ("name", "message"), [("no/out.csv", "cannot be written"), ("out.xls", "End the name in")]
)
def test_a_file_that_cannot_be_written_is_explained(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        write_table(tmp_path / name, HEADER, [])
