"""A user's table, from CSV or xlsx: its columns by name, and its cells as values."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date, time
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

from procedures.dates import Order, order_shown_by, parse_moment
from procedures.numerals import decimal_sign_shown_by, parse_number
from procedures.quantities import Quantity, canonical_unit, is_unit, split_quantity
from station.errors import InputError
from station.files import limits
from station.files.delimited import read_delimited
from station.files.grid import EMPTY, Cell, Grid, Row, column_letter
from station.files.headers import Heading, Headings, Title
from station.files.text import decode, read_bytes

T = TypeVar("T")

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
ZIP_MARK = b"PK\x03\x04"
_NUMBER = re.compile(r"\d[\d.,]*")


def read_table(path: Path, headings: Sequence[Heading]) -> "UserTable":
    """The file's content, not its name, says whether it is a workbook."""
    known = Headings(headings)
    content = read_bytes(path, limits.TABLE_BYTES)
    if content.startswith(_OLD_WORKBOOK):
        raise InputError(
            f"{path}: this is an .xls workbook, or has a password. Save it as plain .xlsx or CSV."
        )
    if content.startswith(ZIP_MARK):
        from station.files.workbook import read_workbook

        grids = read_workbook(content, path)
    else:
        grids = [read_delimited(decode(content, path), path, known.count)]
    return UserTable(path, _only_table(path, grids, known), known)


def _only_table(path: Path, grids: Sequence[Grid], known: Headings) -> Grid:
    """The grid that has the columns, from its header on."""

    def count(row: Row) -> int:
        return known.count([cell.text for cell in row.cells])

    headers = [(grid, max(grid.rows[: limits.ROWS_ABOVE_HEADER], key=count)) for grid in grids if grid.rows]
    columns = ", ".join(known.required)
    if not headers:
        raise InputError(f"{path}: the file is empty. It needs a header with the columns {columns}.")
    complete = [
        (grid, header)
        for grid, header in headers
        if {each.name for cell in header.cells if (each := known.title(cell.text).heading)}
        >= {*known.required}
    ]
    filled = [(grid, header) for grid, header in complete if header is not grid.rows[-1]]
    if len(filled) > 1:
        names = " and ".join(f'"{grid.worksheet}"' for grid, _ in filled)
        raise InputError(
            f"{path}: the worksheets {names} each hold such a table. Hide or remove all but one."
        )
    grid, header = max(filled or complete or headers, key=lambda found: count(found[1]))
    if not count(header):
        raise InputError(
            f"{path}: no header was found. A row above the values must name the columns {columns}, "
            "with commas, semicolons or tabs between them."
        )
    return Grid([row for row in grid.rows if row.number >= header.number], grid.worksheet, grid.delimiter)


class UserTable:
    """Each accessor gives None for an empty cell or an absent column, and raises InputError for a bad one."""

    def __init__(self, path: Path, grid: Grid, known: Headings) -> None:
        self.path = path
        self.header, *rows = grid.rows
        self.titles = [known.title(cell.text) for cell in self.header.cells]
        self._grid = grid
        self._index: dict[str, int] = {}
        self._signs: dict[str, str | None] = {}
        self.rows = [row for row in rows if not self._is_remark(row)]
        self._name_columns(known)
        if self.rows and self._take_units(self.rows[0]):
            del self.rows[0]
        for row in self.rows:
            self._check_width(row)

    def __contains__(self, name: str) -> bool:
        return name in self._index

    def title(self, name: str) -> Title:
        return self.titles[self._index[name]] if name in self else Title("", None)

    def where(self, row: Row) -> str:
        sheet = f', worksheet "{self._grid.worksheet}"' if self._grid.worksheet else ""
        return f"{self.path}{sheet}, row {row.number}"

    def fault(self, row: Row, column: str | int, message: str) -> InputError:
        """`column` is a name of ours, or an index."""
        index = self._index.get(column) if isinstance(column, str) else column
        if index is None:
            return InputError(f"{self.where(row)}, {column}: {message}")
        title = f'column "{text}", ' if (text := self.header.cell(index).text) else ""
        return InputError(f"{self.where(row)}, {title}cell {column_letter(index)}{row.number}: {message}")

    def text(self, row: Row, name: str) -> str | None:
        return self._parsed(row, name, lambda cell: cell.text)

    def number(self, row: Row, name: str) -> Decimal | None:
        return self._parsed(row, name, lambda cell: parse_number(cell.text, self._sign(name, cell)))

    def integer(self, row: Row, name: str) -> int | None:
        number = self.number(row, name)
        if number is not None and number != int(number):
            raise self.fault(row, name, f'"{self.text(row, name)}" is not a whole number')
        return None if number is None else int(number)

    def unit(self, row: Row, name: str) -> str | None:
        return self._parsed(row, name, lambda cell: canonical_unit(cell.text))

    def quantity(self, row: Row, name: str, unit: str | None = None) -> Quantity | None:
        """In the cell's own unit, else in the header's, else in `unit`."""

        if (stated := self.title(name).unit) and not is_unit(stated):
            message = (
                f'"{stated}" is not a known unit. Give only the unit in brackets, in its own letter case'
            )
            raise self.fault(self.header, name, message)

        def parse(cell: Cell) -> Quantity:
            number, written = split_quantity(cell.text)
            value = parse_number(number, self._sign(name, cell))
            if not (chosen := written or stated or unit):
                raise ValueError(
                    f'"{cell.text}" has no unit. Put it in the cell, or in the header: {name} [unit]'
                )
            return Quantity(value, chosen)

        return self._parsed(row, name, parse)

    def moment(self, row: Row, name: str) -> tuple[date | None, time | None]:
        return self._parsed(row, name, lambda cell: parse_moment(cell.text, self._date_order)) or (None, None)

    def _cell(self, row: Row, name: str) -> Cell:
        return row.cell(self._index[name]) if name in self else EMPTY

    def _parsed(self, row: Row, name: str, parse: Callable[[Cell], T]) -> T | None:
        cell = self._cell(row, name)
        if cell.fault:
            raise self.fault(row, name, cell.fault)
        try:
            return parse(cell) if cell else None
        except ValueError as error:
            raise self.fault(row, name, str(error)) from None

    def _sign(self, name: str, cell: Cell) -> str | None:
        """The decimal sign that the column's plain cases have, or else those of the whole table."""
        if cell.numeric:
            return "."
        if name not in self._signs:
            shown = self._signs_shown[name] or sum(self._signs_shown.values(), Counter())
            self._signs[name] = ("," if shown[","] > shown["."] else ".") if shown else self._implied(name)
        return self._signs[name]

    def _implied(self, name: str) -> str | None:
        """The decimal sign of a column in which each point or comma could be grouping thousands."""
        texts = {cell.text for row in self.rows if (cell := self._cell(row, name)) and not cell.numeric}
        numbers = [found[0] for text in texts if (found := _NUMBER.search(text))]
        # Semicolons stand between cells where the comma is taken as the decimal sign.
        if self._grid.delimiter == ";" and len(numbers) > 1 and all("," in each for each in numbers):
            return ","
        # A display keeps its decimals, so 998 beside 1.002 suggests that the point groups: it is refused.
        if self._grid.delimiter != "," and {"." in each for each in numbers} == {True, False}:
            return None if any("," in each for each in numbers) else ","
        return None

    @cached_property
    def _signs_shown(self) -> dict[str, Counter[str]]:
        return {
            heading.name: Counter(
                sign
                for row in self.rows
                if not (cell := row.cell(index)).numeric and (sign := decimal_sign_shown_by(cell.text))
            )
            for index, title in enumerate(self.titles)
            if (heading := title.heading) and heading.numeric
        }

    @cached_property
    def _date_order(self) -> Order | None:
        names = [each.heading.name for each in self.titles if each.heading and each.heading.dated]
        return order_shown_by(self._cell(row, name).text for name in names for row in self.rows)

    def _is_remark(self, row: Row) -> bool:
        """A comment, or the header once more, as on each page of a printout."""
        texts = [cell.text for cell in row.cells if cell]
        comment = texts[0].startswith("#") and (len(texts) == 1 or row.cell(0).text.startswith("# "))
        return comment or texts == [cell.text for cell in self.header.cells if cell]

    def _take_units(self, row: Row) -> bool:
        """Whether the row holds the header's units, or dashes for none, and nothing else."""
        units = [cell.text.strip("[]()-–") for cell in row.cells]
        titles = list(zip(self.titles, units, strict=False))
        if any(cell.fault for cell in row.cells) or not all(
            is_unit(unit) and not unit.isdigit() and (title.heading is None or title.heading.numeric)
            for title, unit in titles
            if unit
        ):
            return False
        for index, (title, unit) in enumerate(titles):
            if unit and title.unit not in ("", unit):
                raise self.fault(row, index, f"the header gives another unit, {title.unit}. Remove one")
            self.titles[index] = Title(title.text, title.heading, title.unit or unit)
        return True

    def _name_columns(self, known: Headings) -> None:
        for index, title in enumerate(self.titles):
            if title.heading and self._index.setdefault(title.heading.name, index) != index:
                message = f'two columns give "{title.heading.name}". Remove or rename one'
                raise self.fault(self.header, index, message)
        for index, title in enumerate(self.titles):
            if title.heading is None and (meant := known.resembled(title, list(self._index))):
                message = f'unknown column. Did you mean "{meant}"? If not, give it a title less alike'
                raise self.fault(self.header, index, message)
        if missing := [name for name in known.required if name not in self]:
            raise InputError(
                f'{self.where(self.header)}: the header has no column "{missing[0]}". '
                f"It needs {', '.join(known.required)}."
            )

    def _check_width(self, row: Row) -> None:
        """A cell too many shifts its neighbours into the wrong columns."""
        if not self._grid.delimiter:
            return
        width = len(self.titles)
        if self._grid.delimiter == ",":
            for index, (left, right) in enumerate(pairwise(row.cells[: width + 1])):
                heading = self.titles[index].heading
                suspect = (
                    heading
                    and heading.numeric
                    and (len(row.cells) > width or not self.header.cell(index + 1))
                )
                if suspect and re.fullmatch(r"[-+−]?[\d ]+,\d[\d ]*[^\d.]*", f"{left.text},{right.text}"):
                    raise self.fault(
                        row,
                        index,
                        f'the row has more cells than the header, and "{left.text},{right.text}" may be one '
                        "number. Use a decimal point, or semicolons between the cells",
                    )
        if any(row.cells[width:]):
            raise InputError(
                f"{self.where(row)}: the row has more cells than the header. Give each column a title, "
                f"and put quotes around a cell that holds {self._grid.delimiter!r}."
            )
