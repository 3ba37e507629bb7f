"""Tables as CSV and xlsx, in which text stays text and numbers keep their digits."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from station.errors import InputError
from station.files.delimited import guard
from station.files.grid import column_letter

Rows = Iterable[Sequence[object]]

# XML cannot hold these, and they would make a CSV file look like no text at all.
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SPREADSHEET_DIGITS = 15


def write_table(path: Path | str | None, header: Sequence[str], rows: Rows) -> None:
    """A workbook if the name ends in .xlsx, else CSV; None is standard output. It replaces an existing file.

    A cell is None for empty, a number, or anything else as its text.
    """
    if path is None:
        sys.stdout.write(_delimited([header, *rows], "\n"))
    elif is_workbook(Path(path)):
        write_workbook(Path(path), {"Readings": [header, *rows]})
    else:
        text = _delimited([header, *rows], "\r\n")
        # Excel takes UTF-8 for the local code page unless it is marked; other programs are best off without.
        _save(Path(path), text.encode("ascii" if text.isascii() else "utf-8-sig"))


def is_workbook(path: Path) -> bool:
    if path.suffix.lower() in (".xls", ".xlsm", ".ods"):
        raise InputError(f"{path}: this format cannot be written. End the name in .xlsx or .csv.")
    return path.suffix.lower() == ".xlsx"


def write_workbook(path: Path, worksheets: Mapping[str, Rows]) -> None:
    """The first row of each worksheet is its header."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for title, rows in worksheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        widths: dict[int, int] = {}
        for number, row in enumerate(rows, 1):
            for index, value in enumerate(row):
                if not (text := _text(value)):
                    continue
                cell = sheet.cell(number, index + 1)
                if _fits_a_number_cell(value):
                    cell.value = value
                    if isinstance(value, Decimal) and (places := len(text.partition(".")[2])):
                        cell.number_format = "0." + "0" * places
                else:
                    cell.value = text
                    cell.data_type, cell.number_format = "s", "@"
                if number == 1:
                    cell.font = Font(bold=True)
                widths[index] = max(widths.get(index, 10), len(text))
        for index, width in widths.items():
            sheet.column_dimensions[column_letter(index)].width = min(width, 70) + 2
    content = io.BytesIO()
    workbook.save(content)
    _save(path, content.getvalue())


def _is_number(value: object) -> bool:
    return (
        isinstance(value, int | float | Decimal)
        and not isinstance(value, bool)
        and Decimal(value).is_finite()
    )


def _fits_a_number_cell(value: object) -> bool:
    too_long = isinstance(value, Decimal) and len(value.as_tuple().digits) > _SPREADSHEET_DIGITS
    return _is_number(value) and not too_long


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else _CONTROL.sub("\ufffd", str(value))


def _delimited(rows: Rows, line_end: str) -> str:
    lines = []
    for row in rows:
        texts = [_text(value) if _is_number(value) else guard(_text(value)) for value in row]
        # A spreadsheet that splits at semicolons or tabs would find a formula in the unquoted cell.
        risky = re.search(r"[;\t]\s*[-=+@]", " ".join(texts))
        line = io.StringIO()
        csv.writer(line, quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL).writerow(texts)
        lines.append(line.getvalue().removesuffix("\r\n") + line_end)
    return "".join(lines)


def _save(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"{path}: the file cannot be written ({error.strerror}). Check that its folder exists and has "
            "room, and close the file in other programs."
        ) from None
