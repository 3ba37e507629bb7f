"""The cells of an xlsx workbook, as the text that they show, with no digit lost."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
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
        parts = [archive.read(name) for name in archive.namelist() if name.endswith(".xml")]
    # Counting the tags takes a moment, where parsing them would take a minute.
    if sum(part.count(b"</row>") for part in parts) > limits.ROWS:
        raise _too_large(path)
    with ExitStack() as stack:

        def opened(data_only: bool) -> Any:
            return stack.enter_context(closing(load_workbook(io.BytesIO(content), True, data_only=data_only)))

        # openpyxl gives a cell's formula or its value, never both.
        values = opened(True)
        formulas = opened(False) if any(re.search(rb"[<:]f[ />]", part) for part in parts) else None
        return [
            Grid(list(_rows(sheet, formulas and formulas[sheet.title], uncalculated, path)), sheet.title)
            for sheet in values.worksheets
            if sheet.sheet_state == "visible"
        ]


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: the workbook is larger than the limit of {limits.ROWS} rows or {limits.CELLS} cells. "
        "Copy the table into a new workbook."
    )


def _all_rows(sheet: Any, path: Path) -> Iterator[Any]:
    # Some programs state a size that is too small, which would cut the table short.
    sheet.reset_dimensions()
    cells = 0
    for row in sheet.rows:
        if (cells := cells + (len(row) or 1)) > limits.CELLS:
            raise _too_large(path)
        yield row


def _rows(values: Any, formulas: Any, uncalculated: bool, path: Path) -> Iterator[Row]:
    written = _all_rows(formulas, path) if formulas else ()
    calculated = {(cell.row, cell.column) for row in written for cell in row if cell.data_type == "f"}
    for number, shown in enumerate(_all_rows(values, path), 1):
        row = [
            _cell(each, (number, index) in calculated, uncalculated) for index, each in enumerate(shown, 1)
        ]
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
