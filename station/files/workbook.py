"""The cells of an xlsx workbook, as the text that they show, with no digit lost."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from procedures.quantities import is_unit
from station.errors import InputError
from station.files import limits
from station.files.grid import EMPTY, Cell, Grid, Row

_NO_VALUE = (
    "the cell holds a formula without a value. Open the workbook in a spreadsheet program, "
    "recalculate it and save it, or type the value"
)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


def read_workbook(content: bytes, path: Path) -> list[Grid]:
    """A grid for each worksheet that is not hidden."""
    try:
        with warnings.catch_warnings():
            # They tell of styles and extensions that openpyxl would drop on saving.
            warnings.simplefilter("ignore")
            return _grids(content, path)
    except InputError:
        raise
    # openpyxl lets through whatever its zip and XML readers raise, of a dozen kinds.
    except Exception:
        raise InputError(
            f"{path}: this is not an xlsx workbook, or it is damaged. Save it again as .xlsx or as CSV."
        ) from None


def _grids(content: bytes, path: Path) -> list[Grid]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile unpacks no more than a member declares.
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(
                f"{path}: unpacked, the workbook is larger than the limit of "
                f"{limits.UNPACKED_BYTES // 10**6} MB. Copy the table into a new workbook."
            )
        # A program that cannot calculate stores 0 for each formula, and asks for a calculation on opening.
        uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
    with (
        closing(load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as values,
        closing(load_workbook(io.BytesIO(content), read_only=True)) as formulas,
    ):
        return [
            Grid(list(_rows(sheet, formulas[sheet.title], uncalculated, path)), sheet.title)
            for sheet in values.worksheets
            if sheet.sheet_state == "visible"
        ]


def _rows(values: Any, formulas: Any, uncalculated: bool, path: Path) -> Iterator[Row]:
    # Some programs state a size that is too small, which would cut the table short.
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows = cells = 0
    for number, (shown, written) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        row = [
            _cell(each, source.data_type == "f", uncalculated)
            for each, source in zip(shown, written, strict=True)
        ]
        rows += any(row)
        cells += len(row) or 1
        if rows > limits.ROWS or cells > limits.CELLS:
            raise InputError(
                f'{path}: the worksheet "{values.title}" is larger than the limit of {limits.ROWS} rows '
                f"or {limits.CELLS} cells. Copy the table into a new workbook."
            )
        if any(row):
            yield Row(number, row)


def _cell(cell: Any, formula: bool, uncalculated: bool) -> Cell:
    value = cell.value
    if formula and ((value is None and cell.data_type != "str") or (uncalculated and value == 0)):
        return Cell(fault=_NO_VALUE)
    if cell.data_type == "e":
        return Cell(fault=f"the cell shows the error {value}. Mend its formula, or type the value")
    match value:
        case None:
            return EMPTY
        case bool():
            return Cell(str(value).upper())
        case int() | float():
            return Cell(_number(value, cell.number_format or ""), numeric=True)
        case datetime() if value.time() == time() and "h" not in cell.number_format.lower():
            return Cell(value.date().isoformat())
        case date() | time():
            return Cell(value.isoformat())
        case timedelta():
            return Cell(str(value))
    return Cell(unicodedata.normalize("NFC", str(value)).strip())


def _number(value: float, number_format: str) -> str:
    """A format adds the zeros, the percent sign or the unit that it shows, but never rounds."""
    # A spreadsheet keeps fifteen digits; any further ones are the noise of binary arithmetic.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    section = number_format.split(";")[0]
    suffix = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(section)).strip()
    pattern = _LITERAL.sub("", section)
    if "%" in pattern:
        number, suffix = number.scaleb(2), "%"
    whole, _, fraction = f"{number:f}".partition(".")
    if (shown := re.search(r"\.(0+)", pattern)) and "E" not in pattern.upper().replace("[RED]", ""):
        fraction = fraction.ljust(len(shown[1]), "0")
    elif re.fullmatch("0+", pattern):
        whole = whole.zfill(len(pattern))
    return whole + (f".{fraction}" if fraction else "") + (f" {suffix}" if is_unit(suffix) else "")
